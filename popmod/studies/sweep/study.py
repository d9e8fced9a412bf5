"""`popmod sweep`."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from popmod import limits
from popmod.arrays import Array
from popmod.errors import InputError, require_between
from popmod.scenario.build.values import Overrides
from popmod.scenario.cautions import cautions
from popmod.scenario.scenario import ScenarioLike
from popmod.studies import risk
from popmod.studies.outcomes import FIRST_YEARS, MEASURES
from popmod.studies.results import RESOLVED_SCENARIO, scenario_result
from popmod.studies.sweep import store as stores
from popmod.studies.sweep.design import TABLE, Design, check_design, make_design
from popmod.studies.sweep.digest import Influence, Shortlist
from popmod.studies.sweep.parts import BLOCK_CELLS, Job, Part, run_part
from popmod.studies.sweep.request import RESOLVED_VARIANTS, Request, resolve, vary_options
from popmod.studies.workers import Progress, in_order, worker_count
from popmod.tables.files import FilePath
from popmod.tables.result import Result
from popmod.tables.table import StreamedTable, Table
from popmod.version import __version__

# Below this many parts, starting other processes takes longer than the work.
_WORTH_WORKERS = 8


def sweep(
    scenario: ScenarioLike,
    vary: Mapping[str, str | Sequence[Any]] | None = None,
    *,
    samples: int | None = None,
    variants: FilePath | None = None,
    values: Mapping[str, Any] | None = None,
    replicates: int | None = None,
    seed: int | None = None,
    floor: float | None = None,
    trajectories: bool = False,
    where: Sequence[str] = (),
    rank: str | None = None,
    ascending: bool = False,
    top: int | None = None,
    workers: int | None = None,
    block_size: int | None = None,
    scheduler: str | None = None,
    checkpoint: FilePath | None = None,
    resume: bool = False,
    progress: Progress | None = None,
) -> Result:
    """Run every variant of a scenario, or of a sweep file.

    `vary` maps a parameter or path to a list, to "first:last:step", or with `samples` to
    "low:high". `where`, `rank` and `top` shape the `shortlist` table; `outcomes` has every row.
    Finished parts are kept in the folder `checkpoint`, from which `resume` goes on.
    """
    asked = Request(
        vary=vary_options(vary or {}),
        samples=samples,
        variants=None if variants is None else Path(variants),
        replicates=replicates,
        seed=seed,
        floor=floor,
        trajectories=trajectories,
        where=tuple(where),
        rank=rank,
        ascending=ascending,
        top=top,
    )
    scenario, request, files = resolve(scenario, asked, values or {})
    folder = None if checkpoint is None else Path(checkpoint)
    earlier = stores.read_manifest(folder) if resume else None
    if (seed := request.seed) is None:
        seed = (earlier or {}).get("seed") or risk.draw_seed()
    random = request.replicates is not None or request.samples is not None

    notes: list[str] = []
    design = make_design(scenario, request.vary, request.samples, request.variants, seed, notes)
    chance = risk.replication(design.base, request.replicates, seed, request.floor)
    check_design(design, replicated=chance is not None)
    job = _job(design, chance, request.trajectories, block_size)

    result = scenario_result("sweep", scenario, {})
    result.warnings += _cautions(design, result.warnings)
    result.notes += notes
    result.sources += files
    risk.record(result, scenario, chance, request.seed if chance else None)
    if random and not chance:
        result.seed = seed
        result.notes += [risk.seed_drawn(seed)] * (request.seed is None)
    result.inputs |= _resolved(design, replace(request, seed=seed if random else None))

    outcomes = _outcome_names(design, job)
    require_between("--top", 10 if request.top is None else request.top, 1, limits.SHORTLIST)
    known = [*design.inputs, *outcomes]
    shortlist = Shortlist(
        known,
        request.where,
        request.rank or "total_harvested",
        request.ascending,
        request.top or 10,
    )
    explained = [shortlist.rank] * (
        shortlist.rank in outcomes and shortlist.rank not in FIRST_YEARS
    )
    influence = Influence(design, [*explained, "final_total", "total_harvested"])

    store = stores.Store(folder, _manifest(result, request, chance), resume)
    if resume and not store.resumed:
        result.notes.append("There was nothing to resume, so the sweep ran from its start.")
    overflowed = 0
    for rows in _rows(design, job, store, workers, scheduler, progress):
        shortlist.add(rows)
        influence.add(rows)
        overflowed += int(np.isnan(rows["final_total"]).sum())
    if overflowed:
        result.warnings.append(
            f"{overflowed:,} variants pass {limits.HERD:g} animals, and their outcomes are empty."
        )

    result.tables = {
        "outcomes": _streamed_outcomes(design, job, store, outcomes),
        "shortlist": _outcome_table(design, shortlist.best),
        "influence": influence.shares(),
        "response": influence.response(),
    }
    if request.trajectories:
        result.tables["trajectories"] = _streamed_trajectories(design, job, store)
    result.settings |= {"variants": len(design), "varied": list(design.inputs)}
    result.settings |= {"rank": shortlist.rank, "ascending": request.ascending}
    result.settings |= {"where": list(request.where), "matched": shortlist.matched}
    return result


def _job(
    design: Design, chance: risk.Replication | None, trajectories: bool, block_size: int | None
) -> Job:
    work = len(design) * design.base.years * (chance.replicates if chance else 1)
    if work > limits.SWEEP_HERD_YEARS:
        raise InputError(
            f"{len(design):,} variants make {work:,} herd-years, past the limit of "
            f"{limits.SWEEP_HERD_YEARS:,}; take fewer variants, years or replicates"
        )
    if block_size is None:
        block_size = min(BLOCK_CELLS // (design.base.spec.ages.oldest + 1), 16_384)
    require_between("--block-size", block_size, 1, 1_000_000)
    return Job(design.base, chance, trajectories, block_size)


def _overrides(design: Design, values: Mapping[str, Array]) -> Overrides:
    return {design.inputs[name].key: column for name, column in values.items()}


def _outcome_names(design: Design, job: Job) -> list[str]:
    """The columns that a part has, found by running one variant for one year."""
    brief = replace(job.scenario, spec=job.scenario.spec.model_copy(update={"years": 1}))
    trial = Job(brief, job.chance and replace(job.chance, replicates=1), False, 1)
    names = list(run_part(trial, _overrides(design, design.values(0, 1))).outcomes)
    if clash := {*names, "variant", "variants", "label"} & set(design.inputs):
        raise InputError(f"{clash.pop()} is also the name of an outcome; rename the parameter")
    return names


def _cautions(design: Design, already: list[str]) -> list[str]:
    """The warnings that the lowest or highest value of each input would get if it were typed."""
    found = []
    for axis in design.axes:
        item, levels = design.inputs[axis.name], axis.levels
        typed = dict(zip(levels.numbers, levels.texts, strict=True))
        for end in levels.ends:
            with suppress(InputError):  # the two need not be a variant; real ones are checked
                cautioned = cautions(design.base.with_values({axis.name: typed[end]}))
                found += [c for c in cautioned if "cannot grow" in c or "less than one" in c]
        if item.uses and all(use.section in ("objective", "quota_limits") for use in item.uses):
            found.append(f"{axis.name} is used only in planning, so varying it changes nothing.")
    return [f"In some variants: {text}" for text in dict.fromkeys(found) if text not in already]


def _resolved(design: Design, request: Request) -> dict[str, str]:
    inputs = {"resolved-sweep.yaml": request.to_yaml()}
    if listed := [axis for axis in design.axes if axis.factor == TABLE]:
        columns = [[axis.name, *axis.levels.texts] for axis in listed]
        columns += [["label", *design.labels]] if design.labels else []
        inputs[RESOLVED_VARIANTS] = "".join("\t".join(r) + "\n" for r in zip(*columns, strict=True))
    return inputs


def _manifest(result: Result, request: Request, chance: risk.Replication | None) -> dict[str, Any]:
    def digest(*texts: object) -> str:
        return hashlib.sha256(repr(texts).encode()).hexdigest()

    varied = [(name, text) for name, (text, _) in request.vary.items()]
    return {
        "version": __version__,
        "scenario": digest(result.inputs[RESOLVED_SCENARIO]),
        "variants": digest(varied, request.samples, result.inputs.get(RESOLVED_VARIANTS)),
        "replicates": chance and [chance.replicates, chance.floor],
        "trajectories": request.trajectories,
        "seed": result.seed,
    }


def _bounds(design: Design, job: Job) -> list[tuple[int, int]]:
    size = job.part_size
    return [(start, min(start + size, len(design))) for start in range(0, len(design), size)]


def _columns(design: Design, bounds: tuple[int, int], part: Part) -> dict[str, Array]:
    return {"variant": np.arange(*bounds) + 1, **design.values(*bounds), **part.outcomes}


def _rows(
    design: Design,
    job: Job,
    store: stores.Store,
    workers: int | None,
    scheduler: str | None,
    progress: Progress | None,
) -> Iterator[dict[str, Array]]:
    """Every part's rows in order: from the store if it has them, and otherwise computed."""
    bounds = _bounds(design, job)
    missing = [not (store.resumed and store.holds(index)) for index in range(len(bounds))]
    tasks = (
        (job, _overrides(design, design.values(*each)))
        for each, needed in zip(bounds, missing, strict=True)
        if needed
    )
    few = workers is None and sum(missing) < _WORTH_WORKERS
    count = 1 if few else min(worker_count(workers), max(sum(missing), 1))
    with closing(in_order(run_part, tasks, count, scheduler)) as computed:
        for index, each in enumerate(bounds):
            part = next(computed) if missing[index] else store.load(index)
            if missing[index]:
                store.save(index, part)
            if progress:
                progress(each[1], len(design))
            yield _columns(design, each, part)


def _outcome_table(design: Design, columns: Mapping[str, Array]) -> Table:
    labels = {"label": design.names(columns["variant"] - 1)} if design.labels else {}
    return Table({"variant": columns["variant"], **labels, **columns}, FIRST_YEARS)


def _streamed_outcomes(design: Design, job: Job, store: stores.Store, names: list[str]) -> Table:
    def read() -> Iterator[Table]:
        for index, bounds in enumerate(_bounds(design, job)):
            yield _outcome_table(design, _columns(design, bounds, store.load(index)))

    front = ["variant", *["label"] * bool(design.labels), *design.inputs]
    return StreamedTable([*front, *names], len(design), read)


def _streamed_trajectories(design: Design, job: Job, store: stores.Store) -> Table:
    years = np.arange(design.base.start_year, design.base.last_year + 1)

    def read() -> Iterator[Table]:
        for index, (start, stop) in enumerate(_bounds(design, job)):
            yearly = {name: values.ravel() for name, values in store.load(index).yearly.items()}
            variants = np.repeat(np.arange(start, stop) + 1, len(years))
            yield Table({"variant": variants, "year": np.tile(years, stop - start), **yearly})

    return StreamedTable(["variant", "year", *MEASURES], len(design) * len(years), read)
