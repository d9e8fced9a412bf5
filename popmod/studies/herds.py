"""Many herds, from one template and a table with a row a herd."""

from collections.abc import Callable, Mapping
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from popmod import limits
from popmod.batches.statewide import statewide_tables
from popmod.batches.workers import Progress, in_order, worker_count
from popmod.errors import InputError, JobError, Place, PopmodError, quoted
from popmod.messages import Command, Message, caution, lines, warning
from popmod.records.words import canonical
from popmod.scenario import paths
from popmod.scenario.document import Document
from popmod.scenario.input_table import read_input_table
from popmod.scenario.scenario import Scenario, ScenarioLike, read_document, validate
from popmod.studies.common import combine
from popmod.studies.report import presentation, report_of_plan
from popmod.studies.result import Result
from popmod.tables.files import FilePath
from popmod.tables.grid import Cell
from popmod.tables.packed import PackedTable
from popmod.tables.sheet import Column, Sheet
from popmod.tables.table import StreamedTable, Table

Study = Callable[[Scenario], Result]
_FORETELLING_HERDS = 20


@dataclass(repr=False, eq=False)
class Herds(Result):
    """The tables of all the herds together. `each` has the results that they came from."""

    each: dict[str, Result] = field(default_factory=dict)

    @cached_property
    def units(self) -> dict[str, Result] | None:
        """A report of each herd that has one, for a state's page."""
        found = {name: unit for name, each in self.each.items() if (unit := as_unit(each))}
        return found or None


def as_unit(result: Result) -> Result | None:
    """The report of a herd. Runs and fits propose nothing, and have none."""
    if result.kind == "plan":
        return report_of_plan(result)
    return result if result.kind == "report" else None


def herds(
    template: ScenarioLike,
    table: FilePath,
    study: Study,
    *,
    values: Mapping[str, object] | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
    preview: Callable[[Result], object] | None = None,
) -> Result:
    """Do `study` (such as `popmod.run`) for each herd. A herd that fails stops no other.

    `preview` is shown the result's outline, and may raise to stop the work: once at the start, and
    once with the lengths of tables that the first herds foretell.
    """
    document = template.document if isinstance(template, Scenario) else read_document(template)
    document = paths.with_values(document, values or {}, Place(option="values"))
    base = validate(document, template=True)
    sheet, label, columns = read_input_table(table, document, labelled=True)
    assert label is not None
    if len(sheet.rows) > limits.HERDS:
        raise sheet.header_place.error(f"over the limit of {limits.HERDS:,} herds; split the table")

    found: dict[str, Result | PopmodError] = {}
    named: set[str] = set()
    documents: dict[str, Document] = {}
    for row in sheet.rows:
        cell = row[label.index]
        repeated = canonical(cell.text) in named
        named.add(canonical(cell.text))
        name = f"{cell.text} (line {cell.line})".strip() if repeated or not cell.text else cell.text
        try:
            if name != cell.text:
                raise sheet.place(cell).error("blank or repeated; give each herd its own name")
            documents[name] = _herd_document(document, sheet, row, columns, name)
            found[name] = JobError("not run")
        except InputError as error:
            found[name] = error
    _study_each(study, documents, found, [*base.sources, Path(table)], workers, progress, preview)
    result = _combined(base.name, found, base.sources)
    result.settings = result.settings | presentation(base)
    result.sources.append(Path(table))
    result.notes += [n for n in sheet.notes if n not in result.notes]
    result.warnings += sheet.warnings + _left_out(base, list(found))
    return result


def saved_herds(
    folder: FilePath,
    study: Study,
    *,
    values: Mapping[str, object] | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
    preview: Callable[[Result], object] | None = None,
) -> Result:
    """Do `study` for each herd in a folder that `--herds` with `--save` wrote."""
    folder = Path(folder)
    files = sorted(folder.glob("herd-*.yaml"))
    if not files:
        raise Place(str(folder)).error(
            "this folder has no saved herds (herd-NAME.yaml)",
            ("write them with ", Command("plan", saving=True), " and ", Command("herds")),
            "name a scenario file",
            code="no-saved-herds",
        )
    if len(files) > limits.HERDS:
        raise Place(str(folder)).error(
            f"over the limit of {limits.HERDS:,} herds; split the folder"
        )
    found: dict[str, Result | PopmodError] = {}
    documents: dict[str, Document] = {}
    for path in files:
        try:
            document = read_document(path, values)
            name = node.text("a name") if (node := document.get("name")) else path.stem
            if name in found:
                raise Place(str(path)).error(f"another file is of {quoted(name)} too; keep one")
            documents[name], found[name] = document, JobError("not run")
        except InputError as error:
            found[path.name] = error
    for aside in sorted(folder.glob("herd-*.yaml.outdated")):
        if aside.with_suffix("") not in files:
            found[aside.stem] = JobError(
                "nothing was saved for it last time; plan it again", code="not-saved"
            )
    _study_each(study, documents, found, files, workers, progress, preview)
    result = _combined(folder.resolve().name, found, files)
    for key in ("notes", "prepared", "words"):  # the state's are those that all its herds share
        if any(each.settings.get(key) != result.settings.get(key) for each in result.each.values()):
            result.settings = result.settings | {key: {}}
    return result


def _study_each(
    study: Study,
    documents: dict[str, Document],
    found: dict[str, Result | PopmodError],
    sources: list[Path],
    workers: int | None,
    progress: Progress | None,
    preview: Callable[[Result], object] | None,
) -> None:
    """Put each herd's outcome in `found`."""
    tasks = ((study, each) for each in documents.values())
    count = min(worker_count(workers), max(len(documents), 1))
    if preview:
        preview(_outline(found, len(documents), sources))
    with closing(in_order(_attempt, tasks, count)) as outcomes:
        for done, (name, outcome) in enumerate(zip(documents, outcomes, strict=True), start=1):
            found[name] = outcome
            if preview and done == _FORETELLING_HERDS:
                preview(_outline(found, len(documents), sources))
            if progress:
                progress(done, len(documents))


def _outline(found: dict[str, Result | PopmodError], count: int, sources: list[Path]) -> Result:
    done = [each for each in found.values() if isinstance(each, Result)]
    tables = {
        name: StreamedTable.to_come(count * min(len(each.get(name, ())) for each in done))
        for name in (done[0] if done else ())
    }
    return Result("herds", "", tables | {"herds": Table({"herd": list(found)})}, sources=sources)


def _herd_document(
    template: Document, sheet: Sheet, row: list[Cell], columns: list[Column], name: str
) -> Document:
    if error := sheet.ragged.get(row[0].line):
        raise error
    document = template.set(("name",), name).set(("herd_name",), name)
    for column in columns:
        cell = row[column.index]
        if cell.missing:
            raise sheet.place(cell).error("the cell is blank; give every herd a value")
        origin = Place(sheet.source, cell.line)
        document = paths.filled_in(document, {column.header: sheet.plain(cell)}, origin)
    return document


def _attempt(study: Study, document: Document) -> Result | PopmodError:
    try:
        result = study(validate(document))
    except PopmodError as error:
        return error.with_traceback(None)
    return replace(result, tables={name: PackedTable(table) for name, table in result.items()})


def _left_out(base: Scenario, names: list[str]) -> list[Message]:
    listed = {canonical(name) for name in names}
    return [
        warning(
            "herds-left-out",
            f"{source} has herds that the table of herds does not: "
            f"{', '.join(map(quoted, extra))}.",
        )
        for source, found in base.reading.herds.items()
        if (extra := [herd for herd in found if canonical(herd) not in listed])
    ]


def _combined(title: str, found: dict[str, Result | PopmodError], sources: list[Path]) -> Herds:
    done = {name: each for name, each in found.items() if isinstance(each, Result)}
    errors = {
        name: error
        for name, each in found.items()
        if (error := each.failure if isinstance(each, Result) else each)
    }
    result = Herds(**vars(combine("herds", title, "herd", done)), each=done)
    result.scenarios = {name: each.scenario for name, each in done.items() if each.scenario}
    result.sources += sources
    status = [
        {
            "herd": name,
            "status": "failed" if name not in done else "incomplete" if name in errors else "done",
            "message": errors[name].said() if name in errors else None,
        }
        for name in found
    ]
    result.tables["herds"] = Table.from_rows(status)
    result.tables |= statewide_tables(result)
    if len(done) < len(found) and "summary" in result:
        result.warnings.append(
            caution(
                "totals-incomplete",
                f"Statewide totals hold only {len(done)} of the {len(found)} herds.",
            )
        )
    if "statewide" in result and len(set(result["statewide"]["herds"])) > 1:
        result.warnings.append(
            caution(
                "years-differ",
                "The herds cover different years: see `herds` in the statewide table.",
            )
        )
    if errors:
        each_herd = (m.about(f"herd {name}") for name, e in errors.items() for m in e.messages)
        text = Place().problem(lines(each_herd), code="herds-failed")
        bad_input = any(isinstance(error, InputError) for error in errors.values())
        result.failure = InputError(text) if bad_input else JobError(text)
    return result
