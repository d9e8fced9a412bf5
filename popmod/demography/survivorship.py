"""Survivorship from the forms that field data take."""

import numpy as np

from popmod.arrays import Array


def from_survival(px: Array) -> Array:
    return np.append(1.0, np.cumprod(px[:-1]))


def alive_from_deaths(deaths: Array) -> Array:
    """Every animal that died at an age or later was alive at its start."""
    return np.cumsum(deaths[::-1])[::-1]


def corrected_for_growth(ages: Array, counts: Array, growth: float) -> Array:
    """A standing distribution, or its deaths, as a cohort would show it."""
    return np.asarray(counts * np.exp(np.minimum((ages - ages[0]) * np.log(growth), 600)))


def smoothed(counts: Array) -> Array:
    """The nearest counts that never rise: neighbours that do are averaged."""
    from scipy.optimize import isotonic_regression

    return np.asarray(isotonic_regression(counts, increasing=False).x)


def composite(cohorts: Array) -> Array:
    """l(x) from [cohort, age] counts: each age over the cohorts old enough to reach it."""
    reached = ~np.isnan(cohorts)
    return np.asarray(np.nansum(cohorts, axis=0) / (reached * cohorts[:, :1]).sum(axis=0))
