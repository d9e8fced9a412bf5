"""Running a scenario many times, each with its own draws."""

import secrets
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from popmod import limits
from popmod.arrays import Array
from popmod.batches.outcomes import Outcomes, measured, within_objective
from popmod.batches.rule_steps import StepUse
from popmod.batches.strategy_evaluation.management import Management, Policy
from popmod.batches.workers import in_step
from popmod.engine.seasons import Year, simulate
from popmod.engine.streams import LOT, Streams
from popmod.errors import InputError, require_between
from popmod.memory import reuse_memory
from popmod.messages import Message, Option, note
from popmod.scenario.assembly.model import build_model, demography_for
from popmod.scenario.assembly.values import Overrides
from popmod.scenario.inputs import check_spreads
from popmod.scenario.scenario import Scenario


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


def seed_drawn(seed: int) -> Message:
    return note(
        "seed-drawn", f"The seed drawn is {seed}", (Option("seed", seed), " repeats these numbers.")
    )


def replication(
    scenario: Scenario, replicates: int | None, seed: int | None, floor: float | None = None
) -> Replication | None:
    """The checked settings, with a seed drawn if none was given; None for a deterministic run."""
    require_between("seed", seed or 0, 0, limits.SEED)
    require_between("floor", floor or 0, 0, limits.NUMBER)
    if replicates is None:
        return None
    require_between("replicates", replicates, 1, limits.REPLICATES)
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


@dataclass(frozen=True)
class Replicates:
    """Each array is [variant, replicate]. `lowest` is the least total of the years to come."""

    outcomes: dict[str, Array]
    lowest: Array


def _judged(scenario: Scenario, years: Iterator[Year], found: dict[str, Array]) -> Iterator[Year]:
    """Notes who is within the objective in its year; NaN if the run stops short of that."""
    for year in years:
        if year.year in (scenario.start_year, scenario.objective_year):
            within = within_objective(scenario, year)
            if within is not None:
                found["within_objective"] = np.where(
                    year.year == scenario.objective_year, within, np.nan
                )
        yield year


def replicate(
    scenario: Scenario,
    chance: Replication,
    overrides: Overrides | None = None,
    observe: Callable[[dict[str, Array]], None] | None = None,
    threads: int = 1,
    steps: StepUse | None = None,
) -> Replicates:
    """Run every replicate of each variant in `overrides`.

    All lots go through a year together, on so many `threads`, and `observe` sees its measures, so
    no year is stored. `steps` counts the steps that rules use.
    """
    reuse_memory()
    copies = max((len(column) for column in (overrides or {}).values()), default=1)
    revising = scenario.spec.revise
    policy = Policy.learned(scenario, overrides or {}, chance.seed, copies) if revising else None
    # A risk is of the years to come, unless the run has none.
    past = scenario.present_year if scenario.present_year < scenario.last_year else None
    sizes, tallies, runs, managers = [], [], [], []
    extras: list[dict[str, Array]] = []
    for streams in chance.lots(copies):
        if policy:
            managers.append(Management(policy, streams))
            model, years = managers[-1].model, managers[-1].years()
        else:
            spread = {key: np.repeat(v, streams.replicates) for key, v in (overrides or {}).items()}
            model = build_model(scenario, spread, streams)
            years = simulate(model, demography_for(scenario, streams))
        if steps:
            years = steps.watch(years, model.size)
        sizes.append(model.size)
        tallies.append(Outcomes(model, past))
        extras.append({})
        runs.append(tallies[-1].watch(_judged(scenario, years, extras[-1])))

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
        for year in in_step([measured(run) for run in runs], threads):
            observe(joined([values for _, values in year]))
    for run in runs:
        deque(run, maxlen=0)
    for extra, each in zip(extras, managers, strict=False):
        extra |= each.changes()
    pairs = zip(tallies, extras, strict=True)
    outcomes = joined(
        [{**tally.columns(), **extra, "lowest": tally.lowest} for tally, extra in pairs]
    )
    return Replicates(outcomes, outcomes.pop("lowest"))
