"""What harvest and survey tables share: a year column, and perhaps rows of several herds."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from popmod import limits
from popmod.errors import Place, quoted, suggest
from popmod.records.vocabulary import yearly as vocabulary
from popmod.records.words import canonical
from popmod.records.year_shapes import find_yearly
from popmod.tables.files import read_bytes
from popmod.tables.grid import Cell, Grid, grid_from_rows, read_grids
from popmod.tables.headers import squeeze
from popmod.tables.reader import Layout
from popmod.tables.sheet import Sheet

# The tables last read, by their bytes and options, so that herds can share a file.
_RECENT: dict[tuple[bytes, str], "_Found"] = {}
_MOST_RECENT = 6


@dataclass(frozen=True)
class Source:
    """A table as it was asked for: a `file`, which is at `path`, or else its `rows`.

    `columns` gives, for a popmod name, the file's header, and `where`, for a header, the values
    of the rows to keep. `categories` and `estimated` are for harvest, `sex` is for its ages, and
    the rest are for surveys. A `derived` table was worked out from the user's.
    """

    place: Place
    file: str | None = None
    path: Path | None = None
    rows: list[list[str | None]] | None = None
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    where: Mapping[str, Sequence[str]] = field(default_factory=dict)
    cells: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    year_offset: int = 0
    categories: Sequence[str] = ()
    estimated: bool = False
    cv: float | None = None
    confidence: float | None = None
    ratios_per: int | None = None
    sightability: object = None
    of: str | None = None
    sex: str | None = None
    derived: bool = False


@dataclass(frozen=True)
class _Found:
    """A table with all its herds: their names as written, and the rows of each."""

    sheet: Sheet
    names: list[str]
    rows: dict[str, list[list[Cell]]]


@dataclass
class Reading:
    """What reading a scenario's tables leaves besides their numbers.

    `inlined` holds the rows of each source as plain text, for scenarios that must stand alone.
    `herds` are the herds that each file names. With `any_herd`, a file of several herds is
    checked only as far as its header, as for a template. `harvested` are the headers of each
    file and sheet read as harvest, and `aged` as its ages. `until` is, for a key, the last year of
    its tables to read, and `cut` are the keys that had later rows.
    `fitting` is true if the scenario has `fit`.
    """

    herd: str | None
    any_herd: bool = False
    until: Mapping[str, int] = field(default_factory=dict)
    fitting: bool = False
    cut: set[str] = field(default_factory=set)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    paths: list[Path] = field(default_factory=list)
    inlined: dict[str, list[list[list[str | None]]]] = field(default_factory=dict)
    herds: dict[str, list[str]] = field(default_factory=dict)
    harvested: dict[tuple[str, str | None], set[str]] = field(default_factory=dict)
    aged: dict[tuple[str, str | None], set[str]] = field(default_factory=dict)
    # By table, and by the file's own column, the names that its cells were read under.
    read_as: dict[str, dict[int, list[str]]] = field(default_factory=dict)
    _unread: list[tuple[str, list[str], set[str], str]] = field(default_factory=list)

    def sheet(
        self,
        key: str,
        source: Source,
        recognise: Callable[[str], str | None],
        needs: str,
        shape: Callable[[Sheet], Sheet] = lambda sheet: sheet,
    ) -> Sheet:
        """The rows of this herd, in the form that `shape` gives them.

        `recognise` must be the same for the same `key` and `needs`.
        """
        layout = Layout(
            lambda header: vocabulary.year_or_herd(header) or recognise(header),
            _enough,
            f"a year and {needs}",
            key="year",
        )
        sheet = self._keep_herd(self._find(key, source, layout, needs), source)
        sheet.check_rows()
        sheet.column("year")
        herd = [f"{quoted(column.header)} names the herd" for column in sheet.named("herd")]
        sheet = shape(sheet)
        if key in self.until:
            kept = [r for r in sheet.rows if year_of(sheet, r, source) <= self.until[key]]
            self.cut.update([key] * (len(kept) < len(sheet.rows)))
            sheet.rows = kept
        told = replace(
            sheet, columns=[c for c in sheet.columns if c.name != "herd"], steps=herd + sheet.steps
        )
        self.warnings += sheet.warnings
        as_named = all(c.name in (None, c.header) for c in sheet.columns) and not sheet.steps
        self.notes += [told.understood()] * (source.file is not None or not as_named)
        self.notes += [note for note in sheet.notes if note not in self.notes]
        self._inline(key, sheet)
        found = {} if source.derived else self.read_as.setdefault(sheet.source, {})
        for column in sheet.columns:
            if column.name not in (None, "ignored"):
                for at in {row[column.index].column for row in sheet.rows}:
                    found[at] = list(dict.fromkeys([*found.get(at, []), str(column.name)]))
        return sheet

    def harvest_headers(self, source: Source, by_sheet: bool) -> set[str]:
        """Those read as harvest in this file; `by_sheet` leaves out its other sheets."""
        return {
            header
            for (file, sheet), headers in self.harvested.items()
            if file == source.file
            and not (
                by_sheet and sheet and source.sheet and squeeze(sheet) != squeeze(source.sheet)
            )
            for header in headers
        }

    def unread(self, sheet: Sheet, headers: list[str], consequence: str) -> None:
        read = {column.header for column in sheet.columns} - set(headers)
        self._unread.append((sheet.source, headers, read, consequence))

    def finish(self) -> None:
        """Warn of the columns that nothing read. One file may hold both harvest and surveys."""
        settled: dict[str, set[str]] = {}
        for source, _, read, _ in self._unread:
            settled.setdefault(source, set()).update(read)
        for source, headers, _, consequence in self._unread:
            if left := [header for header in headers if header not in settled[source]]:
                self.warnings.append(f"{source}: not read: {', '.join(left)}; {consequence}.")
                settled[source].update(left)

    def _find(self, key: str, source: Source, layout: Layout, needs: str) -> _Found:
        if source.file is None or source.path is None:
            return _read(source, layout, needs)
        if not source.path.is_file():
            raise source.place.error(
                f"no file {quoted(source.file)}; paths are relative to the scenario file"
            )
        self.paths.append(source.path)
        options = repr((key, needs, replace(source, place=Place())))
        asked = read_bytes(source.path, limits.TABLE_BYTES), options
        found = _RECENT.pop(asked, None) or _read(source, layout, needs)
        _RECENT[asked] = found
        for stale in list(_RECENT)[:-_MOST_RECENT]:
            _RECENT.pop(stale, None)
        return found

    def _keep_herd(self, found: _Found, source: Source) -> Sheet:
        """A copy of the table, with the rows of this herd."""
        whole, herds = found.sheet, found.names
        sheet = replace(
            whole,
            columns=list(whole.columns),
            notes=list(whole.notes),
            warnings=list(whole.warnings),
            steps=list(whole.steps),
        )
        column = sheet.column("herd")
        if column is None:
            return sheet
        asked = () if self.any_herd else source.where
        if self.herd is None and any(squeeze(h) == squeeze(column.header) for h in asked):
            sheet.ignore([column])  # the units that were asked for make up the herd
            return sheet
        self.herds[sheet.source] = herds
        if self.any_herd:
            sheet.rows = []
        elif self.herd is not None:
            sheet.rows = found.rows.get(canonical(self.herd), [])
            if not sheet.rows:
                raise source.place.error(
                    f"{sheet.source} has no rows for herd {quoted(self.herd)}; "
                    + suggest(self.herd, herds)
                )
        elif len(herds) > 1:
            raise source.place.error(
                f"{sheet.source} holds {len(herds)} herds; add `herd_name: {herds[0]}` to the "
                "scenario to take one, or use --herds"
            )
        lines = {row[0].line for row in sheet.rows}
        sheet.ragged = {line: error for line, error in sheet.ragged.items() if line in lines}
        return sheet

    def _inline(self, key: str, sheet: Sheet) -> None:
        used = [column for column in sheet.columns if column.name not in (None, "herd", "ignored")]
        rows = [[column.name for column in used]]
        rows += [[_as_typed(sheet, row[column.index]) for column in used] for row in sheet.rows]
        self.inlined.setdefault(key, []).append(rows)


def _enough(names: set[str]) -> bool:
    rest = names - {"year", "herd", "season", vocabulary.VALUE, vocabulary.KILLED}
    return "year" in names and any(not name.startswith(vocabulary.UNSETTLED) for name in rest)


def _grids(source: Source) -> Iterable[Grid]:
    if source.file is None or source.path is None:
        return [grid_from_rows(source.rows or [], f"{source.place} row")]
    grids = read_grids(source.path, source.sheet, source.cells, source.encoding)
    return (replace(grid, source=source.file) for grid in grids)


def _read(source: Source, layout: Layout, needs: str) -> _Found:
    columns = {}
    for name, header in source.columns.items():
        meant = layout.recognise(name)
        if meant is None or meant in (vocabulary.ANIMALS, vocabulary.KILLED):
            raise source.place.error(f"columns: {quoted(name)} is not one of: year, {needs}")
        columns[meant] = header
    if source.rows and len(source.rows) == 1 and "year" in source.rows[0]:
        # A table that was saved with all its years held out.
        blank: list[str | None] = ["2000" if name == "year" else "NA" for name in source.rows[0]]
        padded = replace(source, rows=[*source.rows, blank])
        empty = replace(_read(padded, layout, needs).sheet, rows=[])
        empty.warnings.append(f"{source.place}: there are no rows of data under the header.")
        return _Found(empty, [], {})
    sheet = find_yearly(lambda: _grids(source), layout, columns, source.decimal, source.where)
    column = sheet.column("herd")
    written: dict[str, str] = {}
    rows: dict[str, list[list[Cell]]] = {}
    for row in sheet.rows if column else []:
        assert column is not None
        cell = row[column.index]
        if not cell.text:
            raise sheet.place(cell).error("blank; name the herd in every row")
        if cell.text not in written:
            written[cell.text] = canonical(cell.text)
        rows.setdefault(written[cell.text], []).append(row)
    return _Found(sheet, list(written), rows)


def _as_typed(sheet: Sheet, cell: Cell) -> str:
    try:
        return "NA" if cell.missing else sheet.plain(cell)
    except ValueError:  # reported, with the table's other faults, when the cell is read
        return cell.text


def year_of(sheet: Sheet, row: list[Cell], source: Source) -> int:
    column = sheet.column("year")
    assert column is not None
    cell = row[column.index]
    # A season written 2026-27 is the hunt of 2026.
    season = re.fullmatch(r"(\d{4}) ?[-/–] ?(\d\d|\d{4})", cell.text)
    if season and str(int(season[1]) + 1).endswith(season[2]):
        return int(season[1]) + source.year_offset
    if date := re.fullmatch(r"(\d{4})-(\d\d)-\d\d", cell.text):
        meant = f"{date[1]}-{date[2]}" if (int(date[1]) + 1) % 100 == int(date[2]) else None
        cause = f"a spreadsheet may have made it of the season {meant}" if meant else "not a year"
        raise sheet.place(cell).error(
            f"{quoted(cell.text)} is a date: {cause}; write the year of the hunt, like {date[1]}"
        )
    year = sheet.number(cell)
    if year is None or not year.is_integer() or abs(year) > limits.CALENDAR_YEAR:
        raise sheet.place(cell).error(f"{quoted(cell.text)} is not a year; write one like 2026")
    return int(year) + source.year_offset
