"""The work of a sweep, in parts that any process can do and that give the same result anywhere."""

from collections import deque
from dataclasses import dataclass

import numpy as np

from popmod.arrays import Array
from popmod.batches import risk
from popmod.batches.outcomes import MEASURES, Outcomes, measured
from popmod.batches.replicates import Replication, replicate
from popmod.batches.strategy_evaluation.management import variants_at_once
from popmod.engine.seasons import simulate
from popmod.memory import reuse_memory
from popmod.records.measures import PREVALENCES
from popmod.scenario.assembly.model import build_model
from popmod.scenario.assembly.values import Overrides
from popmod.scenario.scenario import Scenario

# Herds × age classes in a block: enough to hide Python's cost per call, and still in cache.
BLOCK_CELLS = 163_840
_PART_VARIANTS = 32_768
_PART_HERD_YEARS = 2_000_000
_PART_TRAJECTORY_ROWS = 250_000


@dataclass(frozen=True)
class Job:
    scenario: Scenario
    chance: Replication | None
    trajectories: bool
    block_size: int

    @property
    def yearly(self) -> tuple[str, ...]:
        """The columns of its trajectories."""
        return (*MEASURES, *PREVALENCES) if self.scenario.spec.disease else MEASURES

    @property
    def part_size(self) -> int:
        """Parts are what is saved and summed, so their size follows from the question alone."""
        years = self.scenario.years
        size = _PART_HERD_YEARS // (years * (self.chance.replicates if self.chance else 1))
        if self.trajectories:
            size = min(size, _PART_TRAJECTORY_ROWS // years)
        return max(1, min(size, _PART_VARIANTS))


@dataclass(frozen=True)
class Part:
    """`outcomes` have a value a variant; `yearly` measures are [variant, year]."""

    outcomes: dict[str, Array]
    yearly: dict[str, Array]


def run_part(job: Job, overrides: Overrides) -> Part:
    reuse_memory()
    count = len(next(iter(overrides.values())))
    step = max(1, job.block_size // (job.chance.replicates if job.chance else 1))
    if job.chance and job.scenario.spec.revise:
        step = min(step, variants_at_once(job.scenario))
    blocks = [
        _run_block(job, {key: values[start : start + step] for key, values in overrides.items()})
        for start in range(0, count, step)
    ]
    return Part(
        {name: np.concatenate([b.outcomes[name] for b in blocks]) for name in blocks[0].outcomes},
        {name: np.concatenate([b.yearly[name] for b in blocks]) for name in blocks[0].yearly},
    )


def _run_block(job: Job, overrides: Overrides) -> Part:
    years: list[dict[str, Array]] = []
    if job.chance:

        def observe(values: dict[str, Array]) -> None:
            years.append({name: risk.mean_and_sd(each)[0] for name, each in values.items()})

        runs = replicate(job.scenario, job.chance, overrides, observe if job.trajectories else None)
        columns = risk.summarise(runs, job.chance.floor)
    else:
        model = build_model(job.scenario, overrides)
        outcomes = Outcomes(model)
        steps = outcomes.watch(simulate(model))
        years = [values for _, values in measured(steps)] if job.trajectories else []
        deque(steps, maxlen=0)
        columns = outcomes.columns()
    overflowed = np.isnan(columns["final_total"])
    yearly = {
        name: np.column_stack([np.where(overflowed, np.nan, year[name]) for year in years])
        for name in (job.yearly if years else ())
    }
    return Part(columns, yearly)
