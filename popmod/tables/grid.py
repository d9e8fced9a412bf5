"""A file's cells, before any of them has a meaning."""

import datetime
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from numbers import Real
from typing import NamedTuple

from popmod import limits
from popmod.errors import Place, quoted
from popmod.messages import Message
from popmod.tables.delimited import SPACES as SPACES
from popmod.tables.delimited import cuts
from popmod.tables.encodings import to_text
from popmod.tables.files import FilePath, plain_spaces, plain_text, read_bytes, source_name
from popmod.tables.ranges import CellRange, address, listed, read_range
from popmod.tables.workbooks.footnotes import without_marks
from popmod.tables.workbooks.opening import is_workbook, read_markup, read_workbook
from popmod.tables.workbooks.placing import Placed, Spans, place_cells
from popmod.tables.workbooks.worksheet import (
    ErrorValue,
    Percent,
    Unsaved,
    Worksheet,
    too_many_cells,
)

# #N/A is no fault: =NA() is how a spreadsheet says that a value is missing.
_MISSING = {
    *("", "-", "--", "–", "—", ".", "..", "...", "…", ":"),
    *("na", "n/a", "n.a.", "n.a", "#n/a", "nan", "null", "none", "n.d.", "n.d", "n. d."),
    *("no data", "nodata", "no_data", "not available", "no survey", "not surveyed"),
}
# Errors as they come out in CSV, with the commonest in German, French and Spanish.
_ERROR = re.compile(
    r"#(REF|DIV/0|VALUE|NUM|NULL|SPILL|CALC|BEZUG|WERT|ZAHL|VALEUR|NOMBRE|¡\w+(/0)?)!"
    r"|#(NAME|NOM|¿NOMBRE)\?|Err:\d{3}"
)
# Spreadsheets, and our own CSV files, mark text with an apostrophe or as ="text".
_TEXT_MARK = re.compile(r"""^'(?=[=+\-@\d])|^="(.*)"$""")
_FIGURES = re.compile(r"[\W\d]{1,40}")


class Cell(NamedTuple):
    """One cell. `line` (from 1) and `column` (from 0) are the file's own.

    `exact`: a workbook stored it as a number, which no local custom can alter.
    `hidden`: its row or column is hidden or filtered out.
    `merged`: it repeats the first cell of a merged range, or is blank if its column only does that.
    `fault`: why it has no value, if it is an error or a formula that was never calculated.
    `date`: it was stored as a date; its text is then like 2011-12-01.
    """

    text: str
    line: int
    column: int
    exact: bool = False
    hidden: bool = False
    merged: bool = False
    fault: str = ""
    date: bool = False

    @property
    def missing(self) -> bool:
        return not self.fault and self.text.lower() in _MISSING

    @property
    def address(self) -> str:
        return address(self.line, self.column)


@dataclass(frozen=True)
class Grid:
    """One way to cut a file into cells: by one delimiter, or as one sheet of a workbook.

    `row[i].column` is always `i`: under a cell range, the cells to its left are there, but blank.
    Only `Cell.line` tells a row's line, for some are left out: those outside the range, those that
    only repeat merged cells, and most of a long gap. Rows differ in length, and may be empty.
    `notes` and `warnings` are for the user, if this grid is taken.
    """

    source: str
    rows: list[list[Cell]]
    delimiter: str = ""
    sheet: str = ""
    notes: list[Message] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)


def read_grids(
    path: FilePath,
    sheet: str | None = None,
    cells: str | None = None,
    encoding: str | None = None,
    *,
    nameable: bool = True,
    content: bytes | None = None,
) -> Iterator[Grid]:
    """Every way to read the file, likeliest first. The caller takes the one that makes sense.

    `cells` is a range such as B3:F20, B:F or Sheet2!B3:F20. `encoding` is that of a text file,
    and `nameable` says whether the user could have named one.
    With `content`, `path` is only a name.
    """
    source = source_name(path)
    place = Place(source)
    named, area = (None, CellRange()) if cells is None else read_range(cells)
    if named and sheet and named.casefold() != sheet.casefold():
        raise place.error(
            f"the range is on sheet {quoted(named)}, not {quoted(sheet)}",
            "name one",
            code="two-sheets-named",
        )
    content = read_bytes(path, limits.TABLE_BYTES) if content is None else content
    guesses = []
    if is_workbook(content):
        sheets: list[Worksheet] | None = read_workbook(content, source, named or sheet)
    else:
        text, guess = to_text(content, source, encoding, nameable=nameable)
        text, guesses = plain_text(text), [guess.changed(place=place)] if guess else []
        if not text.strip():
            raise place.error(
                "the file is empty", "it needs a header row and rows of numbers", code="empty-file"
            )
        sheets = read_markup(text, source, named or sheet)
    if sheets is not None:
        placed = place_cells(sheets, area)
        grids: Iterator[Grid] = iter([_sheet_grid(each, area, guesses) for each in placed])
    else:
        grids = (
            _filled(Grid(source, [], delimiter, warnings=list(guesses)), rows, area)
            for delimiter, rows in cuts(text, source)
        )
    return grids if cells is None else _not_empty(grids, place, cells)


def grid_from_rows(rows: Iterable[Sequence[object]], source: str, sheet: str = "") -> Grid:
    """A grid of values that are already in cells."""
    return _filled(Grid(source, [], sheet=sheet), enumerate(rows, start=1), CellRange())


def _not_empty(grids: Iterable[Grid], place: Place, cells: str) -> Iterator[Grid]:
    found = False
    for grid in grids:
        if any(cell.text for row in grid.rows for cell in row):
            found = True
            yield grid
    if not found:
        raise place.error(
            f"the cells {cells} are empty", "check the range and the sheet", code="empty-range"
        )


def _cell(value: object, line: int, column: int, footnoted: list[Cell]) -> Cell:
    """The cell of this value. It is added to `footnoted` if it had a footnote's mark."""
    if value is None:
        return Cell("", line, column)
    if not isinstance(value, str):
        if isinstance(value, datetime.date):
            return Cell(value.strftime("%Y-%m-%d"), line, column, date=True)
        if isinstance(value, Real) and not isinstance(value, bool):
            return Cell(str(value).removesuffix(".0"), line, column, exact=True)
        if isinstance(value, Percent):
            return Cell(f"{value.fraction * 100:.15g}%", line, column, exact=True)
        if isinstance(value, ErrorValue):
            return _error_cell(value.text, line, column)
        if isinstance(value, Unsaved):
            fault = "this formula has no saved value; open the file in a spreadsheet and save it"
            return Cell(f"={value.formula}", line, column, fault=fault)
    text = plain_spaces(str(value)).strip()
    if not text.isascii():
        text, marked = without_marks(text)
        text = text.strip()
        if marked:
            footnoted.append(Cell(text, line, column))
    if text.startswith(("'", "=")):
        text = _TEXT_MARK.sub(r"\1", text)
    elif text.startswith(("#", "Err:")) and _ERROR.fullmatch(text):
        return _error_cell(text, line, column)
    return Cell(text, line, column)


def _error_cell(text: str, line: int, column: int) -> Cell:
    fault = f"the cell holds the error {text}; mend its formula, or type the value"
    return Cell(text, line, column, fault="" if text.lower() in _MISSING else fault)


def _filled(grid: Grid, rows: Iterable[tuple[int, Sequence[object]]], area: CellRange) -> Grid:
    kept, count = [], 0
    for line, values in rows:
        if line > area.bottom:
            break
        if line >= area.top:
            values = list(values)[: area.right + 1]
            values[: area.left] = [None] * min(area.left, len(values))
            kept.append((line, values))
            count += max(1, len(values))
            if count > limits.TABLE_CELLS:
                raise too_many_cells(grid.source)
    footnoted: list[Cell] = []
    for line, values in kept:
        grid.rows.append([_cell(value, line, i, footnoted) for i, value in enumerate(values)])
    _tell_of_footnotes(grid, footnoted)
    return grid


def _sheet_grid(placed: Placed, area: CellRange, guesses: list[Message]) -> Grid:
    sheet, merged = placed.sheet, placed.merged
    warnings = guesses + sheet.warnings + merged.warnings
    grid = Grid(sheet.source, [], sheet=sheet.name, notes=merged.notes, warnings=warnings)
    hidden_lines, hidden_columns = Spans(sheet.hidden_lines), Spans(sheet.hidden_columns)
    hidden_at = {at for at in range(max(placed.widths.values(), default=0)) if at in hidden_columns}
    footnoted: list[Cell] = []
    for line, width in placed.widths.items():
        stored, repeated = sheet.rows.get(line, {}), merged.repeats.get(line, {})
        row, is_hidden = [], line in hidden_lines
        for column in range(width):
            value = repeated.get(column, stored.get(column)) if column >= area.left else None
            cell = _cell(value, line, column, footnoted)
            hidden = is_hidden or column in hidden_at
            if hidden or column in repeated:
                cell = cell._replace(hidden=hidden, merged=column in repeated)
            row.append(cell)
        grid.rows.append(row)
    _tell_of_footnotes(grid, footnoted)
    return grid


def _tell_of_footnotes(grid: Grid, footnoted: list[Cell]) -> None:
    place = Place(grid.source)
    if numbers := listed(
        f"{c.address} is {c.text}" for c in footnoted if _FIGURES.fullmatch(c.text)
    ):
        text = f"a raised mark is taken for a footnote's, and left out of the number ({numbers})"
        grid.warnings.append(
            place.warning("footnote-on-number", text, "see what the footnote says")
        )
    if words := listed(cell.address for cell in footnoted if not _FIGURES.fullmatch(cell.text)):
        grid.notes.append(place.note("footnote-marks", f"footnote marks are left out ({words})."))
