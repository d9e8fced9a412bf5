"""Replicates, and the chances of what a manager fears."""

import secrets
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from popmod import limits
from popmod.arrays import Array, ratio
from popmod.demography.student import Z_95
from popmod.engine.seasons import simulate
from popmod.engine.streams import LOT, Streams
from popmod.errors import InputError, require_between
from popmod.scenario.assembly.chance import random_processes
from popmod.scenario.assembly.model import build_model, fates_for
from popmod.scenario.assembly.values import Overrides
from popmod.scenario.inputs import check_spreads
from popmod.scenario.scenario import Scenario
from popmod.studies.outcomes import EVENTS, Outcomes, measured
from popmod.tables.result import Result


@dataclass(frozen=True)
class Replication:
    """`floor` is the total that the herd should not fall below."""

    replicates: int
    seed: int
    floor: float | None = None

    def lots(self, copies: int = 1) -> Iterator[Streams]:
        for lot, first in enumerate(range(0, self.replicates, LOT)):
            yield Streams(self.seed, lot, min(LOT, self.replicates - first), copies)


def draw_seed() -> int:
    return 1 + secrets.randbelow(10**9)


def seed_drawn(seed: int) -> str:
    return f"The seed drawn is {seed}; --seed {seed} repeats these numbers."


def replication(
    scenario: Scenario, replicates: int | None, seed: int | None, floor: float | None = None
) -> Replication | None:
    """The checked settings, with a seed drawn if none was given; None for a deterministic run."""
    require_between("--seed", seed or 0, 0, limits.SEED)
    require_between("--floor", floor or 0, 0, limits.NUMBER)
    if replicates is None:
        return None
    require_between("--replicates", replicates, 1, limits.REPLICATES)
    for count, noun, most in (
        (scenario.years, "years", limits.REPLICATE_YEARS),
        (scenario.spec.ages.oldest + 1, "ages", limits.REPLICATE_AGES),
    ):
        if replicates * count > most:
            raise InputError(
                f"{replicates:,} replicates × {count} {noun} is past the limit of {most:,}; "
                f"ask for at most {most // count:,} replicates"
            )
    for item in scenario.parameters.values():
        if item.uses and item.parameter:
            check_spreads(item, np.array([item.value]), item.parameter.place)
    objective = scenario.spec.objective
    if floor is None and objective and objective.floor:
        floor = objective.floor.value
    return Replication(replicates, draw_seed() if seed is None else seed, floor)


def record(
    result: Result, scenario: Scenario, chance: Replication | None, seed: int | None
) -> None:
    """Put the seed with a result, and say if chance and the scenario do not go together."""
    processes = random_processes(scenario)
    if chance:
        result.seed = chance.seed
        result.settings |= {"replicates": chance.replicates, "floor": chance.floor}
        if seed is None:
            result.notes.append(seed_drawn(chance.seed))
        if not processes:
            result.warnings.append(
                "Nothing in the scenario is random, so all replicates are alike and show no risk. "
                "Give parameters an sd or a yearly_sd."
            )
    elif processes:
        result.notes.append(f"{', '.join(processes)}: these take effect only with --replicates.")
    elif seed is not None:
        result.warnings.append("--seed has no effect without --replicates.")


@dataclass(frozen=True)
class Replicates:
    """Each array is [variant, replicate]. `lowest` is the least total of the projected years."""

    outcomes: dict[str, Array]
    lowest: Array


def replicate(
    scenario: Scenario,
    chance: Replication,
    overrides: Overrides | None = None,
    observe: Callable[[dict[str, Array]], None] | None = None,
) -> Replicates:
    """Run every replicate of each variant in `overrides`.

    All lots go through a year together, and `observe` sees its measures, so no year is stored.
    """
    copies = max((len(column) for column in (overrides or {}).values()), default=1)
    sizes, tallies, runs = [], [], []
    for streams in chance.lots(copies):
        spread = {key: np.repeat(v, streams.replicates) for key, v in (overrides or {}).items()}
        model = build_model(scenario, spread, streams)
        sizes.append(model.size)
        tallies.append(Outcomes(model))
        runs.append(tallies[-1].watch(simulate(model, fates_for(scenario, streams))))

    def joined(lots: Sequence[Mapping[str, Array]]) -> dict[str, Array]:
        whole = {}
        for name in lots[0]:
            parts = [
                (lot[name] if len(lot[name]) == size else np.full(size, lot[name])).reshape(
                    copies, -1
                )
                for lot, size in zip(lots, sizes, strict=True)
            ]
            whole[name] = np.hstack(parts) if len(parts) > 1 else parts[0]
        return whole

    if observe:
        for year in zip(*map(measured, runs), strict=True):
            observe(joined([values for _, values in year]))
    for years in runs:
        deque(years, maxlen=0)
    outcomes = joined([{**tally.columns(), "lowest": tally.lowest} for tally in tallies])
    return Replicates(outcomes, outcomes.pop("lowest"))


def events(runs: Replicates, floor: float | None) -> dict[str, Array]:
    """Whether each thing feared happens in each replicate, in any projected year."""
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
        if not name.startswith("first_")
    }
    for name in ("final_total", "total_harvested"):
        columns[f"{name}_sd"] = mean_and_sd(runs.outcomes[name])[1]
    columns |= chance_columns(events(runs, floor))
    overflowed = np.isnan(runs.outcomes["final_total"]).any(axis=1)
    return {name: np.where(overflowed, np.nan, column) for name, column in columns.items()}
