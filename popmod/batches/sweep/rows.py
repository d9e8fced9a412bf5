"""A sweep's rows, part by part: computed into the store, and read back from it as tables."""

from collections.abc import Iterator, Mapping
from contextlib import closing

import numpy as np

from popmod.arrays import Array
from popmod.batches.outcomes import FIRST_YEARS
from popmod.batches.sweep.checkpoint import Checkpoint
from popmod.batches.sweep.design import Design
from popmod.batches.sweep.parts import Job, Part, run_part
from popmod.batches.workers import Progress, in_order, worker_count
from popmod.tables.table import StreamedTable, Table

# Below this many parts, starting other processes takes longer than the work.
_WORTH_WORKERS = 8


def _bounds(design: Design, job: Job) -> list[tuple[int, int]]:
    size = job.part_size
    return [(start, min(start + size, len(design))) for start in range(0, len(design), size)]


def _columns(bounds: tuple[int, int], inputs: dict[str, Array], part: Part) -> dict[str, Array]:
    return {"variant": np.arange(*bounds) + 1, **inputs, **part.outcomes}


def computed(
    design: Design,
    job: Job,
    store: Checkpoint,
    workers: int | None,
    scheduler: str | None,
    progress: Progress | None,
) -> Iterator[dict[str, Array]]:
    """Every part's rows in order: from the store if it has them, and otherwise computed."""
    bounds = _bounds(design, job)
    missing = [not (store.resumed and store.holds(index)) for index in range(len(bounds))]
    under_way: dict[tuple[int, int], dict[str, Array]] = {}
    tasks = (
        (job, design.keyed(under_way.setdefault(each, design.values(*each))))
        for each, needed in zip(bounds, missing, strict=True)
        if needed
    )
    few = workers is None and sum(missing) < _WORTH_WORKERS
    count = 1 if few else min(worker_count(workers), max(sum(missing), 1))
    random = job.chance is not None
    with closing(in_order(run_part, tasks, count, scheduler, random)) as computed:
        for index, each in enumerate(bounds):
            part = next(computed) if missing[index] else store.load(index)
            if missing[index]:
                store.save(index, part)
            if progress:
                progress(each[1], len(design))
            inputs = under_way.pop(each) if missing[index] else design.values(*each)
            yield _columns(each, inputs, part)


def outcome_table(design: Design, columns: Mapping[str, Array]) -> Table:
    labels = {"label": design.names(columns["variant"] - 1)} if design.labels else {}
    table = Table({"variant": columns["variant"], **labels, **columns}, FIRST_YEARS)
    table.examples = {"label": [text for text in design.labels or () if not text.isascii()][:1]}
    return table


def streamed_outcomes(design: Design, job: Job, store: Checkpoint, names: list[str]) -> Table:
    def read() -> Iterator[Table]:
        for index, bounds in enumerate(_bounds(design, job)):
            yield outcome_table(design, _columns(bounds, design.values(*bounds), store.load(index)))

    front = ["variant", *(["label"] if design.labels else []), *design.inputs]
    return StreamedTable([*front, *names], len(design), read)


def streamed_trajectories(design: Design, job: Job, store: Checkpoint) -> Table:
    years = np.arange(design.base.start_year, design.base.last_year + 1)

    def read() -> Iterator[Table]:
        for index, (start, stop) in enumerate(_bounds(design, job)):
            yearly = {name: values.ravel() for name, values in store.load(index).yearly.items()}
            variants = np.repeat(np.arange(start, stop) + 1, len(years))
            yield Table({"variant": variants, "year": np.tile(years, stop - start), **yearly})

    return StreamedTable(["variant", "year", *job.yearly], len(design) * len(years), read)
