"""Setting a sweep's work up: its size, and the outcomes that it will give."""

import math
from dataclasses import replace

from popmod import limits
from popmod.batches.replicates import Replication
from popmod.batches.sweep.design import Design
from popmod.batches.sweep.parts import BLOCK_CELLS, Job, run_part
from popmod.errors import InputError, require_between


def make_job(
    design: Design, chance: Replication | None, trajectories: bool, block_size: int | None
) -> Job:
    work = len(design) * design.base.years * (chance.replicates if chance else 1)
    if work > limits.SWEEP_HERD_YEARS:
        raise InputError(
            f"{len(design):,} variants make {work:,} herd-years, past the limit of "
            f"{limits.SWEEP_HERD_YEARS:,}; take fewer variants, years or replicates"
        )
    if block_size is None:
        # A power of two divides a part evenly, and keeps each row of ages on the cache's lines.
        block_size = min(
            2 ** round(math.log2(BLOCK_CELLS / (design.base.spec.ages.oldest + 1))), 16_384
        )
    require_between("block_size", block_size, 1, 1_000_000)
    return Job(design.base, chance, trajectories, block_size)


def outcome_names(design: Design, job: Job) -> list[str]:
    """The columns that a part has, found by running one variant for one year."""
    brief = replace(job.scenario, spec=job.scenario.spec.model_copy(update={"years": 1}))
    trial = Job(brief, job.chance and replace(job.chance, replicates=1), False, 1)
    names = list(run_part(trial, design.overrides(0, 1)).outcomes)
    if clash := {*names, "variant", "variants", "label"} & set(design.inputs):
        raise InputError(f"{clash.pop()} is also the name of an outcome; rename the parameter")
    return names
