"""Survival from the fall of numbers with age: the manual's appendix B, and three alternatives."""

import math
from dataclasses import dataclass, field

import numpy as np

from popmod.arrays import Array
from popmod.demography.student import Z_95, t_95

_NAN = math.nan


@dataclass(frozen=True)
class Estimate:
    """A slope of ln n on age, with 95% limits on it. All NaN if `note` says it has none."""

    slope: float = _NAN
    se: float = _NAN
    slope_lower: float = _NAN
    slope_upper: float = _NAN
    intercept: float = _NAN
    statistics: dict[str, float] = field(default_factory=dict)
    note: str = ""

    def row(self) -> dict[str, float]:
        """The estimate as rates per unit of age."""
        with np.errstate(over="ignore"):
            survival, lower, upper = np.exp([self.slope, self.slope_lower, self.slope_upper])
        return {
            "slope": self.slope,
            "survival": survival,
            "lower": lower,
            "upper": upper,
            "slope_se": self.se,
            "slope_lower": self.slope_lower,
            "slope_upper": self.slope_upper,
            "mortality": 1 - survival,
            "mortality_lower": 1 - upper,
            "mortality_upper": 1 - lower,
            "intercept": self.intercept,
        }

    def fitted(self, ages: Array) -> Array:
        with np.errstate(over="ignore"):
            return np.asarray(np.exp(self.intercept + self.slope * ages))


STATISTICS = (
    *("points", "x_mean", "y_mean", "sum_x_squared", "sum_y_squared", "sum_cross_products"),
    *("explained_ss", "residual_ss", "residual_ms", "F", "df", "r_squared"),
)


def least_squares(x: Array, y: Array, weights: Array | None = None, note: str = "") -> Estimate:
    """The straight line through at least two points."""
    w = np.ones(len(x)) if weights is None else weights
    x_mean, y_mean = float(np.average(x, weights=w)), float(np.average(y, weights=w))
    dx, dy = x - x_mean, y - y_mean
    sxx, syy, sxy = (float((w * a * b).sum()) for a, b in ((dx, dx), (dy, dy), (dx, dy)))
    slope, df = sxy / sxx, len(x) - 2
    residual = float((w * (dy - slope * dx) ** 2).sum())
    if residual < 1e-24 * max(syy, 1.0):  # a perfect line, but for rounding error
        residual = 0.0
    mean_square = residual / df if df else _NAN
    se = math.sqrt(mean_square / sxx)
    explained = slope * sxy
    f = explained / mean_square if mean_square > 0 else _NAN
    r_squared = explained / syy if syy else _NAN
    values = (len(x), x_mean, y_mean, sxx, syy, sxy, explained, residual, mean_square, f, df)
    if not df:
        note = f"{note} Two ages give no confidence limits.".strip()
    reach = t_95(df) * se
    statistics = dict(zip(STATISTICS, (*values, r_squared), strict=True))
    return Estimate(
        slope, se, slope - reach, slope + reach, y_mean - slope * x_mean, statistics, note
    )


_TOO_FEW = Estimate(note="Too few points: at least two ages must have animals.")
_RISING = "Counts rise with age, so they give no survival rate."


def _falling(estimate: Estimate) -> Estimate:
    return Estimate(note=_RISING) if estimate.slope > 1e-12 else estimate


def _logged(ages: Array, counts: Array, plus_one: bool) -> tuple[Array, Array, str]:
    if plus_one:
        return ages, np.log1p(counts), ""
    zeros = ", ".join(f"{age:g}" for age in ages[counts <= 0])
    note = f"Zero counts (age {zeros}) are left out of the regression." if zeros else ""
    return ages[counts > 0], np.log(counts[counts > 0]), note


def regression(ages: Array, counts: Array, plus_one: bool = False) -> Estimate:
    """Least squares of ln n, or ln(n + 1), on age."""
    if (counts > 0).sum() < 2:
        return _TOO_FEW
    x, y, note = _logged(ages, counts, plus_one)
    return _falling(least_squares(x, y, note=note))


def weighted(ages: Array, counts: Array, plus_one: bool = False) -> Estimate:
    """The regression again, weighted by its fitted ln n, so that sparse old ages count less."""
    first = regression(ages, counts, plus_one)
    if math.isnan(first.slope):
        return first
    x, y, note = _logged(ages, counts, plus_one)
    weights = first.intercept + first.slope * x
    if (weights > 0).sum() < 2:
        return Estimate(note="Not computed: its weights need counts above 1.")
    if (weights <= 0).any():
        note = f"{note} Ages fitted below one animal get the least positive weight.".strip()
    return _falling(least_squares(x, y, np.maximum(weights, weights[weights > 0].min()), note))


def poisson(ages: Array, counts: Array, counted: bool) -> Estimate:
    """Poisson regression, which keeps zeros. `counted` is false of rates and survivorship."""
    from scipy.optimize import brentq

    if (counts > 0).sum() < 2:
        return _TOO_FEW
    x = ages - ages[0]

    def expected(slope: float) -> Array:
        shape = np.exp(slope * x)
        return np.asarray(shape * counts.sum() / shape.sum())

    def excess_age(slope: float) -> float:
        return float(((expected(slope) - counts) * x).sum())

    if excess_age(0.0) < 0:
        return Estimate(note=_RISING)
    slope = float(brentq(excess_age, -200 / x[1], 0.0, xtol=1e-15))
    means, df = np.maximum(expected(slope), 1e-300), len(x) - 2
    scatter = float(((counts - means) ** 2 / means).sum()) / df if df else _NAN
    quantile, note = t_95(df), ""
    if not counted:
        note = "These are not whole counts, so the limits rest on their scatter alone."
    elif scatter > 1:
        note = (
            f"Counts scatter {scatter:.2f} times as much as Poisson, and the limits allow for it."
        )
    else:
        scatter, quantile = 1.0, Z_95
    se = math.sqrt(scatter / float((means * (x - np.average(x, weights=means)) ** 2).sum()))
    intercept = math.log(means[0]) - slope * float(ages[0])
    return Estimate(slope, se, slope - quantile * se, slope + quantile * se, intercept, note=note)


def chapman_robson(ages: Array, counts: Array, counted: bool) -> Estimate:
    """Survival from the mean age of the sample, assuming that it was not cut off at any age."""
    if not counted:
        return Estimate(note="Not computed: Chapman–Robson needs whole counts, not rates.")
    # An age with no row adds nothing to either sum. Where most are skipped, the ages are classes.
    steps = np.diff(ages)
    if not np.allclose(steps, np.round(steps)) or 2 * np.isclose(steps, 1).sum() < len(steps):
        return Estimate(note="Not computed: it needs ages one apart; enter 0 where none.")
    animals, years = float(counts.sum()), float((counts * (ages - ages[:1])).sum())
    if (counts > 0).sum() < 2 or animals + years <= 2:
        return _TOO_FEW
    if years / animals > (ages[-1] - ages[0]) / 2:
        return Estimate(note=_RISING)
    survival = years / (animals + years - 1)
    se = math.sqrt(survival * (survival - (years - 1) / (animals + years - 2)))
    lower, upper = max(survival - Z_95 * se, 1e-300), min(survival + Z_95 * se, 1.0)
    cut_off = counts[-1] > 0.05 * animals
    too_low = "The oldest age is still common. If older ones were left out, this is too low."
    note = too_low if cut_off else ""
    return Estimate(math.log(survival), se / survival, math.log(lower), math.log(upper), note=note)


def compare_slopes(first: Estimate, second: Estimate) -> dict[str, float]:
    """A two-sided test of equal slopes: t on the pooled residuals for regressions, else z."""
    from scipy.special import ndtr, stdtr

    difference, df = first.slope - second.slope, _NAN
    se = math.hypot(first.se, second.se)
    if first.statistics and second.statistics:
        both = (first.statistics, second.statistics)
        df = sum(fit["df"] for fit in both)
        pooled = sum(fit["residual_ss"] for fit in both) / df if df else _NAN
        se = math.sqrt(pooled * sum(1 / fit["sum_x_squared"] for fit in both))
    score = difference / se if se > 0 else _NAN
    tail = ndtr(-abs(score)) if math.isnan(df) else stdtr(df, -abs(score))
    return {"difference": difference, "se": se, "statistic": score, "df": df, "p_value": 2 * tail}
