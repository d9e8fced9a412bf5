"""Replicates: bands by year, and the chances of what a manager fears."""

import secrets
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from popmod import limits
from popmod.arrays import Array, ratio
from popmod.engine.seasons import simulate
from popmod.engine.streams import LOT, Streams
from popmod.errors import InputError, JobError, require_between
from popmod.scenario.build.chance import random_processes
from popmod.scenario.build.model import build_model, fates_for
from popmod.scenario.build.values import Overrides
from popmod.scenario.inputs import check_spreads
from popmod.scenario.scenario import Scenario
from popmod.studies.outcomes import EVENTS, EXTINCT_BELOW, MEASURES, Outcomes, measured
from popmod.tables.result import Result
from popmod.tables.table import Table

_Z = 1.959963984540054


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
    if replicates * scenario.years > limits.REPLICATE_YEARS:
        raise InputError(
            f"{replicates:,} replicates of {scenario.years} years are past the limit of "
            f"{limits.REPLICATE_YEARS:,} replicate-years; ask for fewer"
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
    """`outcomes` are [variant, replicate]; `yearly` measures are [year, variant, replicate]."""

    outcomes: dict[str, Array]
    lowest: Array
    yearly: dict[str, Array]


def replicate(
    scenario: Scenario,
    chance: Replication,
    overrides: Overrides | None = None,
    yearly: tuple[str, ...] = (),
) -> Replicates:
    """Run every replicate of each variant in `overrides`."""
    copies = max((len(column) for column in (overrides or {}).values()), default=1)
    kept = {name: np.empty((scenario.years + 1, copies, chance.replicates)) for name in yearly}
    lots = []
    for streams in chance.lots(copies):
        spread = {key: np.repeat(v, streams.replicates) for key, v in (overrides or {}).items()}
        model = build_model(scenario, spread, streams)
        outcomes = Outcomes(model)
        years = outcomes.watch(simulate(model, fates_for(scenario, streams)))
        part = slice(streams.lot * LOT, streams.lot * LOT + streams.replicates)
        for index, (_, values) in enumerate(
            measured(years) if yearly else ((y, {}) for y in years)
        ):
            for name, store in kept.items():
                store[index, :, part] = np.broadcast_to(values[name], model.size).reshape(
                    copies, -1
                )
        lots.append({**outcomes.columns(), "lowest": outcomes.lowest})
    joined = {name: np.hstack([lot[name].reshape(copies, -1) for lot in lots]) for name in lots[0]}
    return Replicates(joined, joined.pop("lowest"), kept)


def events(runs: Replicates, floor: float | None) -> dict[str, Array]:
    """Whether each thing feared happens in each replicate, in any projected year."""
    happened = {event: ~np.isnan(runs.outcomes[f"first_{event}_year"]) for event in EVENTS}
    return happened if floor is None else {"below_floor": runs.lowest < floor, **happened}


def chance_of(happened: Array) -> dict[str, Array]:
    """The share of replicates, its Monte Carlo SE, and Wilson's 95% limits, which hold at 0."""
    count, share = happened.shape[-1], happened.mean(axis=-1)
    variance, pull = share * (1 - share) / count, _Z**2 / count
    centre, reach = share + pull / 2, _Z * np.sqrt(variance + pull / (4 * count))
    lower, upper = (np.clip((centre + side * reach) / (1 + pull), 0, 1) for side in (-1, 1))
    return {"chance": share, "se": np.sqrt(variance), "lower": lower, "upper": upper}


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


def _spread(values: Array) -> dict[str, Array]:
    """The mean, SD and percentiles of each row."""
    mean, sd = mean_and_sd(values)
    ordered = np.sort(values, axis=1)  # NaN goes last
    last = np.maximum((~np.isnan(ordered)).sum(axis=1) - 1, 0)
    rows, columns = np.arange(len(values)), {"mean": mean, "sd": sd}
    for percent in (5, 25, 50, 75, 95):
        at = last * percent / 100
        below, above = (
            ordered[rows, np.floor(at).astype(int)],
            ordered[rows, np.ceil(at).astype(int)],
        )
        columns[f"p{percent}"] = below + (above - below) * (at % 1)
    return columns


def summarise(runs: Replicates, floor: float | None) -> dict[str, Array]:
    """One value a variant: means over replicates, and chances with their errors."""
    columns = {
        name: mean_and_sd(values)[0]
        for name, values in runs.outcomes.items()
        if not name.startswith("first_")
    }
    for name in ("final_total", "total_harvested"):
        columns[f"{name}_sd"] = mean_and_sd(runs.outcomes[name])[1]
    for event, happened in events(runs, floor).items():
        found = chance_of(happened)
        columns |= {f"chance_{event}": found["chance"], f"chance_{event}_se": found["se"]}
    overflowed = np.isnan(runs.outcomes["final_total"]).any(axis=1)
    return {name: np.where(overflowed, np.nan, column) for name, column in columns.items()}


def risk_tables(scenario: Scenario, chance: Replication) -> dict[str, Table]:
    return tables_of(replicate(scenario, chance, yearly=MEASURES), scenario, chance.floor)


def tables_of(runs: Replicates, scenario: Scenario, floor: float | None) -> dict[str, Table]:
    """The risk tables of one scenario's replicates."""
    if np.isnan(runs.outcomes["final_total"]).any():
        raise JobError(
            f"some replicates pass {limits.HERD:g} animals; project fewer years or add `density`"
        )
    years = np.arange(scenario.start_year, scenario.last_year + 1)
    yearly = {name: values[:, 0] for name, values in runs.yearly.items()}
    bands = [
        Table({"year": years, "measure": [name] * len(years), **_spread(values)})
        for name, values in yearly.items()
    ]
    risks = [
        Table({"event": [event], **chance_of(happened)})
        for event, happened in events(runs, floor).items()
    ]
    names = [name for name in runs.outcomes if "harvested" in name]
    harvests = _spread(np.vstack([runs.outcomes[name] for name in names]))
    categories = ["total", *scenario.spec.hunt_categories]
    return {
        "bands": Table.stack(bands),
        "risk": Table.stack(risks),
        "risk_by_year": Table({"year": years, **_yearly_chances(yearly, scenario, floor)}),
        "expected_harvest": Table({"category": categories, **harvests}),
    }


def _yearly_chances(
    yearly: Mapping[str, Array], scenario: Scenario, floor: float | None
) -> dict[str, Array]:
    happened = {"extinct": yearly["total"] < EXTINCT_BELOW}
    if floor is not None:
        happened["below_floor"] = yearly["total"] < floor
    if scenario.spec.objective and (ranges := scenario.spec.objective.ranges):
        inside = [(yearly[name] >= r.low) & (yearly[name] <= r.high) for name, r in ranges.items()]
        happened["within_objective"] = np.all(inside, axis=0)
    columns: dict[str, Array] = {}
    for event, flags in happened.items():
        found = chance_of(flags)
        columns |= {f"chance_{event}": found["chance"], f"chance_{event}_se": found["se"]}
    return columns
