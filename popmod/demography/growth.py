"""Rates of increase, generation times and reproductive value from l(x) and m(x)."""

import math
from dataclasses import dataclass

import numpy as np

from popmod.arrays import Array, ratio
from popmod.messages import Message, note

STATISTICS = ("GRR", "R0", "T", "Tc", "Tbar", "lambda", "r", "r_approximate", "doubling_time")

# An r this small is rounding error, and dividing by it would give noise.
_STATIONARY = 1e-12


@dataclass(frozen=True)
class Schedule:
    """Survivorship and births by age.

    The last class is `last_width` wide. If `open_survival` is given, that share of it goes
    through the same interval again and again, breeding each time.
    """

    ages: Array
    lx: Array
    mx: Array | None = None
    last_width: float = 1.0
    open_survival: float | None = None

    @property
    def widths(self) -> Array:
        return np.append(np.diff(self.ages), self.last_width)

    def discounted(self, r: float) -> tuple[Array, float]:
        """λ^−x l(x), summed over the repeats of an open class, and that class's mean age."""
        with np.errstate(divide="ignore", over="ignore"):
            weights = np.exp(np.log(self.lx) - r * self.ages)
        if not self.open_survival or not self.lx[-1]:
            return weights, float(self.ages[-1])
        again = self.open_survival * math.exp(min(-r * self.last_width, 700))
        if again >= 1:
            weights[-1] = math.inf
            return weights, math.inf
        weights[-1] /= 1 - again
        return weights, float(self.ages[-1]) + self.last_width * again / (1 - again)

    def births(self, r: float) -> tuple[Array, Array]:
        """λ^−x l(x) m(x) by class, and the mean age at which each class bears them."""
        assert self.mx is not None
        weights, last_age = self.discounted(r)
        ages = np.append(self.ages[:-1], last_age if self.mx[-1] else self.ages[-1])
        return np.where(self.mx > 0, weights, 0.0) * self.mx, ages


def intrinsic_rate(schedule: Schedule) -> float:
    """The r that solves Euler's equation over ages above 0; NaN if nothing is born."""
    assert schedule.mx is not None
    counted = (schedule.ages > 0) & (schedule.lx > 0) & (schedule.mx > 0)
    if not counted.any():
        return math.nan

    def too_low(r: float) -> bool:
        with np.errstate(over="ignore"):
            return bool(schedule.births(r)[0][counted].sum() > 1)

    low, high = -1.0, 1.0
    while too_low(high):
        high *= 2
    while not too_low(low):
        low *= 2
    while high - low > 2e-17 + 3e-16 * abs(low):
        middle = (low + high) / 2
        low, high = (middle, high) if too_low(middle) else (low, middle)
    return 0.0 if abs(low) < _STATIONARY else (low + high) / 2


def growth_statistics(schedule: Schedule) -> tuple[dict[str, float], list[Message]]:
    """The manual's table A.3, and the reasons for any value that is undefined."""
    assert schedule.mx is not None
    notes = []
    lxmx, ages = schedule.births(0.0)
    r, net = intrinsic_rate(schedule), float(lxmx.sum())
    values = dict.fromkeys(STATISTICS, math.nan) | {"R0": net, "r": r}
    values["GRR"] = float(schedule.mx[schedule.lx > 0].sum())
    if schedule.open_survival and schedule.lx[-1] and schedule.mx[-1]:
        values["GRR"] = math.nan
        notes.append(
            note("grr-undefined", "GRR is undefined, since an open class has no last age.")
        )
    if math.isnan(r):
        return values, [
            *notes,
            note("no-births", "No young are born after age 0, so λ, r and T are undefined."),
        ]

    discounted, discounted_ages = schedule.births(r)
    values["lambda"] = math.exp(r) if r < 700 else math.inf
    values["Tbar"] = float((discounted_ages * discounted).sum())
    if math.isfinite(net):
        values["Tc"] = float((ages * lxmx).sum()) / net
        values["r_approximate"] = math.log(net) / values["Tc"]
        values["T"] = math.log(net) / r if r else math.nan
    if r > 0:
        values["doubling_time"] = math.log(2) / r
    elif r == 0:
        notes.append(
            note(
                "generation-time-undefined",
                "T = ln R0 ÷ r is undefined at r = 0; Tc and Tbar apply.",
            )
        )
    return values, notes


def reproductive_value(schedule: Schedule, r: float) -> Array:
    """Fisher's v(x), with v(0) = 1. Births at age 0 are left out, as in Euler's sum."""
    births = np.where(schedule.ages > 0, schedule.births(r)[0], 0.0)
    closed = Schedule(schedule.ages, schedule.lx)
    ahead = np.cumsum(births[::-1])[::-1]
    # The first sum is 1 but for rounding error, which dividing by it removes.
    return ratio(ahead / ahead[0], closed.discounted(r)[0])


def age_distribution(schedule: Schedule, r: float) -> Array:
    """Each class's share of a population growing at r, just after births."""
    weights = schedule.discounted(r)[0] * schedule.widths
    return ratio(weights, weights.sum()) if np.isfinite(weights).all() else weights * np.nan
