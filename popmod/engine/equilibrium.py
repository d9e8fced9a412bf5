"""Where constant rates take an unhunted herd: its survivorship, stable ages and replacement."""

import numpy as np

from popmod.arrays import Array, bisect, ratio
from popmod.engine.census import Census, mating_success
from popmod.engine.model import FEMALES, Biology, Rates, sum_ages

# Stands in for the zero in 1 ÷ (1 − p) when a plus group never dies.
_NEVER = 1e-12
_ONE = np.ones(1)
_LARGE_BATCH = 200


def fall_survivorship(
    rates: Rates, biology: Biology, first: int = 0, growth: Array = _ONE
) -> Array:
    """Each Fall class from `first` on, relative to it, in a herd with this steady growth."""
    onward = rates.winter[:, first:-1] * rates.summer[:, first + 1 :] / growth
    curve = np.ones((2, biology.ages - first, onward.shape[-1]))
    if onward.shape[-1] < _LARGE_BATCH:
        curve[:, 1:] = np.cumprod(onward, axis=1)
    else:  # the same products, where NumPy's own order would leap about in memory
        for age in range(onward.shape[1]):
            np.multiply(curve[:, age], onward[:, age], out=curve[:, age + 1])
    if biology.plus_group:
        curve[:, -1] /= np.maximum(1 - rates.winter[:, -1] * rates.summer[:, -1] / growth, _NEVER)
    return curve


def steady_herd(rates: Rates, biology: Biology, growth: Array = _ONE) -> tuple[Array, Array]:
    """The Fall herd at this steady growth, and the females recruited for each one needed."""
    curve = fall_survivorship(rates, biology, 0, growth)
    mothers = curve[FEMALES] * rates.winter[FEMALES]
    recruits = sum_ages(mothers * rates.by_sex_of_young) * rates.summer[:, 0]
    herd = curve * ratio(recruits, recruits[0] + recruits[1], 0.5)[:, None]
    mating = herd * rates.winter if biology.spring_mating else herd
    success = mating_success(mating, Census.of(mating), biology, rates.critical_sex_ratio)
    return herd, recruits[FEMALES] * success / growth


def stable_herd(rates: Rates, biology: Biology) -> Array:
    """The stable shares of the Fall herd; NaN where there are none."""
    # Wide enough for any animal, narrow enough that growth to the power of age fits a float.
    reach = np.full(1, min(40.0, 600 / biology.ages))
    log_growth = bisect(lambda r: steady_herd(rates, biology, np.exp(r))[1] > 1, -reach, reach)
    herd, replacement = steady_herd(rates, biology, np.exp(log_growth))
    settles = np.abs(replacement - 1) < 1e-6
    if biology.plus_group:
        lingering = (rates.winter[:, -1] * rates.summer[:, -1]).max(axis=0)
        settles &= np.exp(log_growth) > lingering
    return np.where(settles, ratio(herd, Census.of(herd).total), np.nan)
