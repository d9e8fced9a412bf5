"""Find a table in a file: the sheet or the way of cutting it, and then its header."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import count

from popmod.errors import InputError, quoted
from popmod.messages import Level, Option, Place
from popmod.tables.grid import SPACES, Cell, Grid
from popmod.tables.layout import HEADER_WITHIN, Chosen, Header, Layout, find_header
from popmod.tables.numbers import looks_numeric
from popmod.tables.rows import decimal_mark, is_total_or_note, read_rows
from popmod.tables.selection import Where
from popmod.tables.sheet import Sheet, listed

__all__ = ["Layout", "Where", "decimal_mark", "find_table", "has_header", "is_total_or_note"]


class Grids:
    """A file's grids, to go through many times. Each is cut once, and only if it is needed."""

    def __init__(self, grids: Iterable[Grid]) -> None:
        self._source, self._made = iter(grids), list[Grid | InputError]()

    def __iter__(self) -> Iterator[Grid]:
        for at in count():
            if at == len(self._made):
                try:
                    self._made.append(next(self._source))
                except StopIteration:
                    return
                except InputError as error:
                    self._made.append(error)
            if isinstance(grid := self._made[at], InputError):
                raise grid
            yield grid


def find_table(
    grids: Iterable[Grid],
    layout: Layout,
    chosen: Chosen | None = None,
    decimal: str | None = None,
    where: Where | None = None,
) -> Sheet:
    """The table of this layout. `chosen` gives, for a name, the headers to take as it."""
    grids = Grids(grids)
    if not (found := find_headers(grids, [layout], chosen or {})):
        grid, at = likeliest_header(grids)
        row = grid.rows[at] if grid.rows else []
        text = f"found no header row with {layout.needs}"
        if seen := listed((quoted(cell.text) for cell in row if cell.text), 12):
            text += f"; this line has {seen}"
        raise Place(grid.source, row[0].line if row else None).error(text, code="no-table")
    return with_rows(best_table(found, grids, decimal, where))


def has_header(grids: Iterable[Grid], layout: Layout, chosen: Chosen | None = None) -> bool:
    return bool(find_headers(grids, [layout], chosen or {}))


def with_rows(sheet: Sheet) -> Sheet:
    if not sheet.rows:
        raise sheet.header_place.error("there are no rows of data under the header", code="no-rows")
    return sheet


def best_table(
    found: list[Header], grids: Iterable[Grid], decimal: str | None, where: Where | None
) -> Sheet:
    """The table under the first of these headers. It says which other sheets could be meant."""
    header, *others = found
    name = header.grid.sheet
    sheet = read_rows(header, decimal, where, name if name and len(list(grids)) > 1 else "")
    if name and others:
        text = f"read sheet {quoted(name)}, not {listed(quoted(o.grid.sheet) for o in others)}."
        said = Place(sheet.source).warning("other-sheets", text, ("choose with ", Option("sheet")))
        if header.merit > 0 > others[0].merit:  # their names leave no doubt
            sheet.notes.append(said.changed(level=Level.NOTE))
        else:
            sheet.warnings.append(said)
    return sheet


def find_headers(grids: Iterable[Grid], layouts: Sequence[Layout], chosen: Chosen) -> list[Header]:
    """The best header of each sheet that has one, best first. Earlier `layouts` are preferred."""
    sheets: dict[str, tuple[int, Header]] = {}
    for rank, layout in enumerate(layouts):
        found = _headers(grids, replace(layout, recognise=cache(layout.recognise)), chosen)
        for header in sorted(found, key=lambda each: -each.named):
            _, held = sheets.setdefault(header.grid.sheet, (rank, header))
            if _is_a_title(held) and not _is_a_title(header):
                sheets[header.grid.sheet] = rank, header
        if "" in sheets and not _is_a_title(sheets[""][1]):
            break
    order = [grid.sheet for grid in grids] if len(sheets) > 1 else [*sheets]
    ranked = sorted(
        sheets.values(),
        key=lambda p: (-p[1].merit, p[0], -p[1].named, order.index(p[1].grid.sheet)),
    )
    return [header for _, header in ranked]


def _is_a_title(header: Header) -> bool:
    """True of words such as "Harvest by age", cut at spaces, that the next line does not fit."""
    lines = [row for row in header.grid.rows[header.at : header.at + 4] if any(c.text for c in row)]
    return header.grid.delimiter == SPACES and len({len(row) for row in lines[:2]}) > 1


def _headers(grids: Iterable[Grid], layout: Layout, chosen: Chosen) -> list[Header]:
    found: list[Header] = []
    tried: list[Grid] = []
    for grid in grids:
        header = find_header(grid, layout, chosen)
        if header is not None and not _is_cut_wrongly(header, tried):
            found.append(header)
            if not grid.sheet and header.named > 1:
                break
        tried.append(grid)
    return found


def _is_cut_wrongly(header: Header, tried: list[Grid]) -> bool:
    """True of a header cut at spaces, if its line and the next agree when cut at a delimiter."""
    lines = header.grid.rows[header.at : header.at + 2]
    if header.grid.delimiter != SPACES or len(lines) < 2:
        return False
    marks = [grid.delimiter for grid in tried if grid.delimiter not in (SPACES, "\t")]
    counts = [[sum(cell.text.count(mark) for cell in row) for row in lines] for mark in marks]
    uneven = len(lines[0]) != len(lines[1]) or len(lines[0]) == 1
    return uneven and any(0 < upper == lower for upper, lower in counts)


def likeliest_header(grids: Iterable[Grid], layout: Layout | None = None) -> tuple[Grid, int]:
    """The row that looks most like a header when its words are unknown, and its grid."""
    best: tuple[tuple[int, ...], Grid, int] | None = None
    for grid in grids:
        if grid.delimiter == SPACES and best and best[0][-1] > 1:
            continue
        merit = layout.merit(grid.sheet, set()) if layout else 0
        for at, row in enumerate(grid.rows[:HEADER_WITHIN] or [[]]):
            under = next((r for r in grid.rows[at + 1 : at + 4] if any(c.text for c in r)), [])
            over_numbers = _words(row) > 1 and any(looks_numeric(cell.text) for cell in under)
            score = (over_numbers, merit, _words(row))
            if best is None or score > best[0]:
                best = score, grid, at
            if over_numbers and len(under) <= len(row) and _filled(under) <= _filled(row) + 1:
                break
    assert best is not None
    return best[1:]


def _filled(row: list[Cell]) -> int:
    return sum(bool(cell.text) for cell in row)


def _words(row: list[Cell]) -> int:
    if any(len(cell.text) > 60 for cell in row):
        return 0
    if not any(cell.text and not looks_numeric(cell.text) for cell in row):
        return 0
    years = sum(len(cell.text) == 4 and cell.text[:2] in ("19", "20") for cell in row)
    worded = sum(bool(cell.text) and not looks_numeric(cell.text) for cell in row)
    return worded + years if years > 1 else worded
