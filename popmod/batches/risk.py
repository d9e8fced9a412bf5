"""The chances of what a manager fears, from replicates."""

from collections.abc import Mapping

import numpy as np

from popmod.arrays import Array, ratio
from popmod.batches.outcomes import EVENTS
from popmod.batches.replicates import Replicates
from popmod.demography.student import Z_95


def events(runs: Replicates, floor: float | None) -> dict[str, Array]:
    """Whether each thing feared happens in each replicate, in any year to come."""
    happened = {event: ~np.isnan(runs.outcomes[f"first_{event}_year"]) for event in EVENTS}
    return happened if floor is None else {"below_floor": runs.lowest < floor, **happened}


def _share_and_se(happened: Array) -> tuple[Array, Array]:
    share = np.array([np.count_nonzero(row) for row in happened]) / happened.shape[-1]
    return share, np.sqrt(share * (1 - share) / happened.shape[-1])


def chance_of(happened: Array) -> dict[str, Array]:
    """The share of replicates, its Monte Carlo SE, and Wilson's 95% limits, which hold at 0."""
    count, (share, se) = happened.shape[-1], _share_and_se(happened)
    pull = Z_95**2 / count
    centre, reach = share + pull / 2, Z_95 * np.sqrt(se**2 + pull / (4 * count))
    lower, upper = (np.clip((centre + side * reach) / (1 + pull), 0, 1) for side in (-1, 1))
    return {"chance": share, "se": se, "lower": lower, "upper": upper}


def chance_columns(happened: Mapping[str, Array]) -> dict[str, Array]:
    columns: dict[str, Array] = {}
    for event, flags in happened.items():
        share, se = _share_and_se(flags)
        columns |= {f"chance_{event}": share, f"chance_{event}_se": se}
    return columns


def mean_and_sd(values: Array) -> tuple[Array, Array]:
    """Over the last axis, of the replicates in which the value is defined."""
    defined = ~np.isnan(values)
    count = defined.sum(axis=-1)
    if defined.all():
        mean = values.mean(axis=-1)
        gaps = values - mean[..., None]
    else:
        mean = ratio(np.where(defined, values, 0.0).sum(axis=-1), count)
        gaps = np.where(defined, values - mean[..., None], 0.0)
    with np.errstate(over="ignore"):
        squares = np.square(gaps, out=gaps).sum(axis=-1)
    return mean, np.sqrt(ratio(squares, np.maximum(count - 1, 0)))


def summarise(runs: Replicates, floor: float | None) -> dict[str, Array]:
    """One value a variant: means over replicates, and chances with their errors."""
    columns = {
        name: mean_and_sd(values)[0]
        for name, values in runs.outcomes.items()
        if not name.startswith("first_") and name != "within_objective"
    }
    for name in ("final_total", "total_harvested"):
        columns[f"{name}_sd"] = mean_and_sd(runs.outcomes[name])[1]
    columns |= chance_columns(events(runs, floor))
    if (within := runs.outcomes.get("within_objective")) is not None:
        judged = chance_columns({"within_objective": within > 0})
        columns |= {name: np.where(np.isnan(within[:, 0]), np.nan, c) for name, c in judged.items()}
    overflowed = np.isnan(runs.outcomes["final_total"]).any(axis=1)
    return {name: np.where(overflowed, np.nan, column) for name, column in columns.items()}
