"""The one set of priors. Each is the function that turns a standard normal score into a value."""

import math
from collections.abc import Callable

import numpy as np
from scipy.special import betaincinv, gammaincinv, ndtr, ndtri

from popmod.arrays import Array
from popmod.estimation.parameters import Unknown

Prior = Callable[[Array], Array]
_SHAPE = 1.5


def gamma(mean: float) -> Prior:
    """Wide, and off zero, where a short series would often put a variance."""
    return lambda scores: np.asarray(gammaincinv(_SHAPE, ndtr(scores)) * mean / _SHAPE)


def exponential(mean: float) -> Prior:
    return lambda scores: np.asarray(-mean * np.log(ndtr(-scores)))


def uniform(low: float, high: float) -> Prior:
    return lambda scores: np.asarray(low + (high - low) * ndtr(scores))


def pert(low: float, likeliest: float, high: float) -> Prior:
    """The beta distribution that is usual for an expert's least, likeliest and greatest."""
    lean = 4 * (likeliest - low) / (high - low)
    return lambda scores: np.asarray(
        low + (high - low) * betaincinv(1 + lean, 5 - lean, ndtr(scores))
    )


def normal(mean: float, sd: float, low: float, high: float) -> Prior:
    """Cut at the bounds."""
    below, above = ndtr((low - mean) / sd), ndtr((high - mean) / sd)
    return lambda scores: np.clip(
        mean + sd * ndtri(below + (above - below) * ndtr(scores)), low, high
    )


def in_logarithms(prior: Prior) -> Prior:
    return lambda scores: np.asarray(np.exp(prior(scores)))


YEARLY = {"herd": gamma(0.05), "young": gamma(0.2), "males": gamma(0.05)}
YEARLY |= {"females": gamma(0.03), "yearlings": gamma(0.12)}
YEARLY_YOUNG_WITH_DRIFT = gamma(0.1)
# Many herds show no feedback over the sizes that were surveyed, so none is the likeliest value.
FEEDBACK = {"breeding": exponential(0.45), "survival": exponential(0.12)}


def feedback_present(scores: Array) -> Array:
    """What both feedbacks are multiplied by: 0 with a chance of a fifth, and 1 with two thirds."""
    return np.asarray(np.clip(8 * ndtr(scores) - 1.6, 0.0, 1.0))


DRIFT_SD = {"breeding": gamma(0.22), "survival": gamma(0.05)}
DRIFT_PERSISTENCE = {"breeding": uniform(0.5, 0.98), "survival": uniform(0.4, 0.95)}
LASTING_ERROR = {"counts": gamma(0.1), "ratios": gamma(0.15)}
ERROR_PERSISTENCE = uniform(0.1, 0.9)
UNSTATED_CV = 0.08
# One count or ratio in so many is wrong by this much more, in logarithms. So is a broken index.
OUTLIER_CHANCE, OUTLIER_SD, BREAK_SD = 0.003, 1.5, 1.0
SURVEY_WANDER = {"index": gamma(0.02), "ratio_bias": gamma(0.025)}
# In the arcsine of the root of a prevalence: tested animals do not come evenly from the range.
TEST_ERROR = gamma(0.02)
COLLAR_ERROR = gamma(0.03)
# Normal, in logarithms.
SIGHTABILITY_MEAN, SIGHTABILITY_SD, INDEX_SD = -0.2, 0.5, 1.4
SEASON_SD, RATIO_BIAS_SD = 0.2, 0.15

# With aged samples, the start's ages are free: each by itself, and all by a fall-off with age.
START_AGE_SD = 0.5
START_TILT = normal(0.1, 0.2, -math.inf, math.inf)
START_SIZE = in_logarithms(normal(0.0, 0.7, -math.inf, math.inf))
# The logarithm of young adults' hazard over that as written, and of the old's under it.
HAZARD_TILT = normal(0.0, 0.15, -math.inf, math.inf)
AGE_DISPERSION = in_logarithms(exponential(0.6))
USUAL_PRESSURE, CATCHABILITY_SD, CATCHABILITY_DRIFT = 0.25, 2.0, 0.03
CATCHABILITY_NOISE = {"effort": gamma(0.1), "rate": gamma(0.15)}
CATCHABILITY_WANDER = {"effort": gamma(0.03), "rate": gamma(0.04)}


def of_parameter(unknown: Unknown) -> Prior:
    """A user's parameter: its own prior, or else about its value, between its bounds."""
    item = unknown.input
    low, high = item.low, item.high
    if stated := item.parameter and item.parameter.prior:
        return normal(stated.mean, stated.sd, low, high)
    if item.is_slope:
        return normal(0.0, 1.0, low, high)
    if math.isfinite(high) and not unknown.logged:
        return pert(low, item.value, high)
    least = math.log(low) if low > 1e-6 else -math.inf
    if math.isfinite(high + least):
        return in_logarithms(uniform(least, math.log(high)))
    # With a side left open, the starting value is all that there is to go by.
    guess = math.log(item.value or 0.5)
    return in_logarithms(normal(guess, 1.5 if unknown.logged else 1.0, least, math.log(high)))
