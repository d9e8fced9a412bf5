"""Find the table in a file: its header, its rows, and what is only title, note or total."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from popmod.errors import InputError, Place, quoted
from popmod.tables.grid import SPACES, Cell, Grid
from popmod.tables.headers import squeeze
from popmod.tables.numbers import NumberStyle, looks_numeric, read_number
from popmod.tables.sheet import Column, Sheet

_HEADER_WITHIN = 60
_TOTAL = re.compile(r"((grand|sub|state|statewide) ?)?(totals?|sums?|[σ∑])( ?\(.*| all.*|:)?", re.I)
_NOTE = re.compile(r"[#*†]\D|(notes?|sources?)\b", re.I)
_REMARKS = re.compile("note|comment|remark", re.I)
_DECIMAL_MARKS = {".": ".", ",": ",", "point": ".", "comma": ","}


@dataclass(frozen=True)
class Layout:
    """What a kind of table looks like.

    `recognise` names a header, `enough` says whether the names make a table of this kind, and
    `key` is the column that every row of data has a number in, if there is one.
    """

    recognise: Callable[[str], str | None]
    enough: Callable[[set[str]], bool]
    needs: str
    key: str | None = None


def decimal_mark(word: str | None) -> str | None:
    if word is not None and word not in _DECIMAL_MARKS:
        raise InputError(f"{quoted(word)} is not a decimal mark; use point or comma")
    return None if word is None else _DECIMAL_MARKS[word]


def find_table(
    grids: Iterable[Grid],
    layout: Layout,
    columns: Mapping[str, str] | None = None,
    decimal: str | None = None,
) -> Sheet:
    """The table of this layout. `columns` gives, for a name, the header to take as it."""
    found: list[tuple[Grid, int, list[str | None]]] = []
    widest: list[Cell] = []
    source = ""
    for grid in grids:
        source = grid.source
        header = _find_header(grid, layout, columns or {})
        if header is not None:
            found.append((grid, *header))
        if grid.delimiter != SPACES or len(widest) < 2:
            widest = max([widest, *grid.rows[:_HEADER_WITHIN]], key=_words)
        if header is not None and not grid.sheet and _named(header[1]) > 1:
            break
    if not found:
        seen = ", ".join(quoted(cell.text) for cell in widest[:12] if cell.text)
        raise Place(source, widest[0].line if widest else None).error(
            f"found no header row with {layout.needs}" + (f"; this line has {seen}" if seen else "")
        )
    grid, at, names = max(found, key=lambda candidate: _named(candidate[2]))
    sheet = _read_rows(grid, at, names, layout, decimal_mark(decimal))
    for header_text in (columns or {}).values():
        sheet.headed(header_text)
    if grid.sheet and len(found) > 1:
        others = ", ".join(quoted(other.sheet) for other, _, _ in found if other is not grid)
        sheet.warnings.append(
            f"{source}: read sheet {quoted(grid.sheet)}, not {others}; name a sheet to choose"
        )
    return sheet


def has_header(grids: Iterable[Grid], layout: Layout) -> bool:
    return any(_find_header(grid, layout, {}) for grid in grids)


def _named(names: list[str | None]) -> int:
    return sum(name is not None for name in names)


def _words(row: list[Cell]) -> int:
    return sum(bool(cell.text) and not looks_numeric(cell.text) for cell in row) - any(
        len(cell.text) > 40 for cell in row
    ) * len(row)


def _find_header(
    grid: Grid, layout: Layout, chosen: Mapping[str, str]
) -> tuple[int, list[str | None]] | None:
    best: tuple[int, list[str | None]] | None = None
    for at, row in enumerate(grid.rows[:_HEADER_WITHIN]):
        if row and row[0].text.startswith("# ") and len(row) > 1 and grid.delimiter == SPACES:
            continue
        if best is not None and any(looks_numeric(cell.text) for cell in row):
            break
        names = _names([cell.text for cell in row], layout, chosen)
        fits = layout.enough({name for name in names if name})
        if fits and (best is None or _named(names) > _named(best[1])):
            best = at, names
    return best


def _names(headers: list[str], layout: Layout, chosen: Mapping[str, str]) -> list[str | None]:
    names = [layout.recognise(header) if header else None for header in headers]
    names = [None if name in chosen else name for name in names]
    for name, wanted in chosen.items():
        for index, header in enumerate(headers):
            if header == wanted or (wanted not in headers and squeeze(header) == squeeze(wanted)):
                names[index] = name
    return names


def _read_rows(
    grid: Grid, at: int, names: list[str | None], layout: Layout, decimal: str | None
) -> Sheet:
    header = grid.rows[at]
    width = max(cell.column for cell in header if cell.text) + 1
    above = {cell.column: cell.text for cell in grid.rows[at - 1]} if at else {}
    columns = [Column(names[i], header[i].text, i, above.get(i, "")) for i in range(width)]
    key = names.index(layout.key) if layout.key in names and layout.key else None
    rows: list[list[Cell]] = []
    skipped, ragged = [], {}
    after_gap = False
    for row in grid.rows[at + 1 :]:
        filled = [cell for cell in row if cell.text]
        if not filled or [c.text for c in row[:width]] == [c.text for c in header[:width]]:
            after_gap = bool(rows)
            continue
        line = row[0].line
        padded = row[:width] + [Cell("", line, i) for i in range(len(row), width)]
        if _is_aside(filled, None if key is None else padded[key], after_gap):
            skipped.append(line)
            continue
        if message := _misfit(row, filled, header, width, grid):
            ragged[line] = Place(grid.source, line).error(message)
        rows.append(padded)
        after_gap = False
    if not rows:
        raise Place(grid.source, header[0].line).error("there are no rows of data under the header")
    if key is not None and _is_unlabelled_total(rows, key):
        skipped.append(rows.pop()[0].line)
    used = (cell for row in rows for cell in row if names[cell.column])
    style = NumberStyle(used, grid.delimiter, decimal)
    sheet = Sheet(grid.source, header[0].line, columns, rows, style, ragged=ragged)
    if skipped:
        lines = ", ".join(map(str, skipped[:8])) + (", ..." if len(skipped) > 8 else "")
        sheet.notes.append(f"{grid.source}: left out as totals or notes: line {lines}.")
    return sheet


def _is_unlabelled_total(rows: list[list[Cell]], key: int) -> bool:
    """True if the last row has no age or year, and holds the sum of a column above it."""
    if len(rows) < 3 or rows[-1][key].text:
        return False
    columns = (
        [read_number(cell.text, ".") or 0 for cell in column] for column in zip(*rows, strict=True)
    )
    return any(last and math.isclose(last, sum(above)) for *above, last in columns)


def is_total_or_note(first_cell: str) -> bool:
    return bool(_TOTAL.fullmatch(first_cell) or _NOTE.match(first_cell))


def _is_aside(filled: list[Cell], key: Cell | None, after_gap: bool) -> bool:
    """True of a total or a note, as against a row of data, even one with a mistake in it."""
    first = filled[0].text
    if any(_TOTAL.fullmatch(cell.text) for cell in filled):
        return True
    has_numbers = any(looks_numeric(cell.text) for cell in filled)
    if key is None:
        return not has_numbers and (after_gap or bool(_NOTE.match(first)) or first.count(" ") > 3)
    if re.match(r"[<>≥]? ?-?\.?\d", key.text):
        return False
    return not has_numbers or bool(_NOTE.match(first + " ")) or (after_gap and first.count(" ") > 3)


def _misfit(row: list[Cell], filled: list[Cell], header: list[Cell], width: int, grid: Grid) -> str:
    if grid.delimiter == SPACES and len(row) != width:
        return (
            f"{len(row)} values under {width} headers, so the columns cannot be told apart; "
            "write NA in empty cells and no spaces inside a value"
        )
    beyond = [cell for cell in filled if cell.column >= width and looks_numeric(cell.text)]
    last = filled[-1]
    if grid.delimiter == "," and last.column < width and _REMARKS.match(header[last.column].text):
        split = re.search(r",\d{1,3},\d{3}(,|$)", ",".join(cell.text for cell in row))
        if split and looks_numeric(last.text):
            return f"{quoted(last.text)} is under remarks; a thousands comma splits a number in two"
    if beyond or (grid.delimiter == "," and last.column >= len(header)):
        cell = (beyond or filled)[-1]
        cause = "a comma inside a number splits it in two, so remove it, or " * (
            grid.delimiter == ","
        )
        return f"{quoted(cell.text)} in cell {cell.address} has no header; {cause}give it a header"
    return ""
