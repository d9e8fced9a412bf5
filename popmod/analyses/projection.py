"""A one-sex projection as tables."""

from collections.abc import Sequence

import numpy as np

from popmod import limits
from popmod.arrays import Array, ratio
from popmod.errors import JobError
from popmod.tables.table import Table


def projection_tables(
    numbers: Array, years: Array, heading: str, classes: Sequence[object]
) -> dict[str, Table]:
    """`population` and `totals`, from [year, class] numbers."""
    beyond = ~(np.abs(numbers) <= limits.HERD).all(axis=1)
    if beyond.any():
        raise JobError(
            f"the population passes {limits.HERD:g} by year {min(years[beyond], key=abs)}; "
            "project fewer years",
            code="herd-too-large",
        )
    totals = numbers.sum(axis=1)
    growth = np.append(np.nan, ratio(totals[1:], totals[:-1]))
    population: dict[str, Sequence[object] | Array] = {
        "year": np.repeat(years, len(classes)),
        heading: list(classes) * len(years),
        "number": numbers.ravel(),
        "proportion": ratio(numbers, totals[:, None]).ravel(),
    }
    r = np.log(np.where(growth > 0, growth, np.nan))
    return {
        "population": Table(population),
        "totals": Table({"year": years, "total": totals, "lambda": growth, "r": r}),
    }
