"""`popmod matrix`."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from popmod import limits
from popmod.arrays import Array, ratio
from popmod.demography import matrix as matrices
from popmod.errors import InputError, JobError, Place, quoted, require_between, suggest
from popmod.scenario import numbers
from popmod.scenario.scenario import Scenario, as_scenario
from popmod.scenario.spans import parse_span
from popmod.studies.ages import headers, matrix_sources
from popmod.studies.ages.matrix_sources import Source
from popmod.studies.ages.project import projection_tables
from popmod.studies.ages.reading import ReadAs, TableLike, ages_from, grids_of
from popmod.studies.ages.schedules import Treatment
from popmod.studies.results import scenario_result
from popmod.studies.sweep.ranges import parse_values, split_assignment
from popmod.tables.grid import grid_from_rows
from popmod.tables.reader import has_header
from popmod.tables.result import Result
from popmod.tables.table import Table

_MOST_VARIED = 2_000


def is_scenario_file(path: object) -> bool:
    return isinstance(path, str | Path) and bool(
        {".yaml", ".yml"} & {*Path(str(path).lower()).suffixes}
    )


def matrix(
    source: TableLike | Scenario | Sequence[Sequence[float]] | Array,
    *,
    census: str = "post",
    open_last: bool = False,
    last_survival: float | None = None,
    vary: str | None = None,
    years: int = 0,
    start: Sequence[float] | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
) -> Result:
    """Analyse a stage matrix, a life table's Leslie matrix, or a scenario's females.

    `vary` is like "survival.1+=0.7:0.9:0.05". Negative `years` project backwards from `start`.
    """
    if census not in ("pre", "post"):
        raise Place("--census").error(f"{quoted(census)} is unknown; use pre or post")
    require_between("--years", years, -limits.YEARS, limits.YEARS)
    require_between("--last-survival", last_survival or 0, 0, 1)
    if start is not None and not years:
        raise Place("--start").error("it has no effect without --years; add that, like --years 10")
    treatment = Treatment(open_last=open_last, last_survival=last_survival)
    found, result, scenario = _open(
        source, ReadAs(columns or {}, sheet, decimal), treatment, census
    )
    result.settings = {"census": census, "open_last": open_last, "last_survival": last_survival}
    result.settings |= {
        "vary": vary,
        "years": years,
        "start": None if start is None else list(start),
    }

    analysis = matrices.analyse(found.matrix)
    result.tables = _tables(found, analysis)
    result.warnings += _cautions(found, analysis)
    if found.build:
        result.tables["vital_rates"] = _vital_rates(found, analysis.growth)
    if vary:
        result.tables["varied"] = _varied(found, vary, scenario)
    if years:
        result.tables |= _projection(found, years, start, result.warnings)
    return result


def _open(
    source: TableLike | Scenario | Sequence[Sequence[float]] | Array,
    how: ReadAs,
    treatment: Treatment,
    census: str,
) -> tuple[Source, Result, Scenario | None]:
    if isinstance(source, Scenario) or is_scenario_file(source):
        scenario = as_scenario(source)  # type: ignore[arg-type]
        result = scenario_result("matrix", scenario, {})
        result.notes.append(
            "This is the matrix of the females, from Fall to Fall, at the base rates: with no "
            "hunt, no yearly changes, no crowding, and enough males."
        )
        return matrix_sources.from_scenario(scenario), result, scenario
    paths: list[Path]
    if isinstance(source, Sequence | np.ndarray) and not isinstance(source, str):
        grids, paths = [grid_from_rows(source, "matrix")], []
    else:
        lazy, paths = grids_of(source, how.sheet)
        grids = list(lazy)
    if how.columns or has_header(grids, headers.LAYOUT):
        table = ages_from(grids, paths, how)
        if len(table.groups) > 1:
            raise InputError(f"{grids[0].source}: this holds several tables; keep one for a matrix")
        found = matrix_sources.from_life_table(table, table.groups[0], treatment, census)
        return found, table.result("matrix", {}, {}), None
    found = matrix_sources.from_stages(grids, how.decimal)
    text = "".join("\t".join(map(repr, row)) + "\n" for row in found.matrix.tolist())
    title = Path(grids[0].source).stem
    return (
        found,
        Result("matrix", title, {}, inputs={"resolved-matrix.tsv": text}, sources=paths),
        None,
    )


def _tables(found: Source, analysis: matrices.Analysis) -> dict[str, Table]:
    statistics = {
        "lambda": analysis.growth,
        "damping_ratio": analysis.damping_ratio,
        "r": math.log(analysis.growth) if analysis.growth else None,
        "largest_root": analysis.largest_root,
    }
    stages = found.stages
    cells: dict[str, Any] = {
        "from": [stage for stage in stages for _ in stages],
        "to": stages * len(stages),
        "sensitivity": analysis.sensitivity.T.ravel(),
        "elasticity": analysis.elasticity.T.ravel(),
        "entry": found.matrix.T.ravel(),
    }
    by_stage = {"stable": analysis.stable, "reproductive_value": analysis.reproductive_value}
    return {
        "statistics": Table.from_rows([statistics]),
        "sensitivities": Table(cells),
        "stages": Table({"stage": stages, **by_stage}),
    }


def _cautions(found: Source, analysis: matrices.Analysis) -> list[str]:
    if analysis.growth == 0:
        return ["No stage replaces itself, so λ is 0 and the rest is undefined."]
    cautions = []
    if analysis.outlasting:
        stages = ", ".join(str(found.stages[stage]) for stage in analysis.outlasting)
        cautions.append(
            f"λ is that of the breeding population. The largest root, {analysis.largest_root:.6g}, "
            f"is that of non-breeders (stage {stages}), which never lead back to the breeders. "
            "They come to outnumber the breeders, so their stable share is undefined."
        )
    if abs(analysis.damping_ratio - 1) < 1e-9:
        cautions.append(
            "Several roots share the largest modulus: numbers cycle for ever around the stable "
            "distribution, and λ is their average growth."
        )
    if (np.tril(found.matrix)[1:].sum(axis=0) > 1 + 1e-9).any():
        cautions.append(
            "More than all of a stage survives. If that is not meant, check its column, and that "
            'columns are "from" and rows are "to".'
        )
    return cautions


def _vital_rates(found: Source, growth: float) -> Table:
    assert found.build is not None
    parts = []
    for name, slopes in matrices.rate_sensitivities(found.build, found.rates).items():
        values = found.rates[name]
        columns = {"age": found.ages, "value": values, "sensitivity": slopes}
        elasticity = ratio(slopes * values, growth)
        parts.append(Table({**columns, "elasticity": elasticity}).labelled(rate=name))
    return Table.stack(parts)


def _varied(found: Source, vary: str, scenario: Scenario | None) -> Table:
    name, text = split_assignment(vary, "--vary")
    place = Place("--vary", field=name)
    levels = parse_values(text, numbers.ANY, place)
    if len(levels) > _MOST_VARIED:
        raise place.error(f"{len(levels):,} values are too many; give at most {_MOST_VARIED:,}")
    values = levels.at(np.arange(len(levels)))
    rate, _, span = name.partition(".")
    if scenario and not ((rate in found.rates and not span[:1].isalpha()) or span == "all"):
        varied = [
            matrix_sources.from_scenario(scenario.with_values({name: v})).matrix for v in values
        ]
    elif found.build is None:
        raise place.error("a stage matrix has no vital rates; give a life table or a scenario")
    elif rate not in found.rates:
        raise place.error(f"no rate {quoted(rate)}; {suggest(rate, found.rates)}")
    else:
        ages = parse_span(span or "all", place, "0, 1-3, 2+")
        chosen = np.array([age in ages for age in found.ages])
        if not chosen.any():
            raise place.error(f"no class has that age; the first is {found.ages[0]:g}")
        kind = numbers.CLUTCH if rate in ("mx", "clutch_size") else numbers.PROPORTION
        for value in (values.min(), values.max()):
            if complaint := kind.complaint(value, f"{value:g}"):
                raise place.error(complaint)
        rates = found.rates
        varied = [found.build({**rates, rate: np.where(chosen, v, rates[rate])}) for v in values]
    growth = [matrices.analyse(each).growth for each in varied]
    return Table({"value": values, "lambda": growth}).labelled(rate=name)


def _projection(
    found: Source, years: int, start: Sequence[float] | None, warnings: list[str]
) -> dict[str, Table]:
    first = found.start if start is None else np.array(start, dtype=float)
    size = len(found.stages)
    if first is None or first.shape != (size,) or not (np.isfinite(first) & (first >= 0)).all():
        raise Place("--start").error(f"give {size} starting numbers, one a stage, like 100,50")
    step = found.matrix if years > 0 else matrices.inverse(found.matrix)
    if step is None:
        raise JobError(
            "this matrix has no inverse, so it cannot be projected backwards: different pasts "
            "lead to the same present. For a life table, --census pre may have one."
        )
    order = 1 if years > 0 else -1
    path = matrices.project(step, first, abs(years))[::order]
    if (path < -1e-9).any():
        warnings.append("Going back gives negative numbers: these rates cannot have led here.")
    return projection_tables(
        path, np.arange(min(years, 0), max(years, 0) + 1), "stage", found.stages
    )
