"""The tables that every fit gives, however it was solved."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from popmod.arrays import Array
from popmod.records.measures import STATE
from popmod.records.surveys.observations import Observation
from popmod.tables.table import Table


def correlation(covariance: Array) -> Array:
    covariance = np.atleast_2d(covariance)
    sds = np.maximum(np.sqrt(np.diag(covariance)), 1e-150)
    return np.asarray(covariance / np.outer(sds, sds))


def correlations_table(names: Sequence[str], covariance: Array) -> Table:
    matrix = correlation(covariance)
    rows = (
        {"first": names[i], "second": names[j], "correlation": matrix[i, j]}
        for i, j in combinations(range(len(names)), 2)
    )
    return Table.from_rows(rows, ("first", "second", "correlation"))


def fitted_table(
    seen: Sequence[Observation],
    predicted: Sequence[Array] | Array,
    residuals: Array,
    shares: Sequence[float],
) -> Table:
    """`residual` is the misfit in SDs, extra survey error included.

    `share` is how much of the true value the survey sees, and is a part of `predicted`.
    """
    return Table(
        {
            "year": [each.year for each in seen],
            "measure": [each.measure for each in seen],
            "observed": [each.value for each in seen],
            "predicted": np.array(predicted),
            "season": [each.season for each in seen],
            "se": [each.se for each in seen],
            "residual": residuals,
            "share": np.array(shares),
        }
    )


def reconstruction_table(years: Sequence[int], logs: Array) -> Table:
    """The post-hunt herd of every year, from the logarithms of its values and their 95% limits."""
    with np.errstate(over="ignore"):
        value, lower, upper = np.exp(logs)
    return Table(
        {
            "year": np.repeat(years, len(STATE)),
            "measure": STATE * len(years),
            "value": value,
            "lower": lower,
            "upper": upper,
        }
    )
