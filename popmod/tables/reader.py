"""Find the table in a file: its header, its rows, and what is only title, note or total."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace

from popmod.errors import InputError, Place, Problems, quoted, suggest
from popmod.tables.grid import SPACES, Cell, Grid
from popmod.tables.numbers import NumberStyle, looks_numeric

_HEADER_WITHIN = 60
_TOTAL = re.compile(r"((grand|sub|state|statewide) ?)?(totals?|sums?|[σ∑])( ?\(.*| all.*|:)?", re.I)
_NOTE = re.compile(r"[#*†]\D|(notes?|sources?)\b", re.I)
_DECIMAL_MARKS = {".": ".", ",": ",", "point": ".", "comma": ","}


def squeeze(header: str) -> str:
    """A header without the case, spaces and punctuation that its spellings differ by."""
    return re.sub(r"[^\w%+]|_", "", header).casefold()


def without_unit(header: str) -> str:
    """ "Age (years)" as "Age", but "n(x)" as it is."""
    return re.sub(r"[(\[][^)\]]{2,}[)\]]|, .*", "", header[:200]).strip()


def spellings(names: Mapping[str, str]) -> Callable[[str], str | None]:
    """A function from a header to its name, given each name's other spellings."""
    known = {
        squeeze(word): name for name, words in names.items() for word in (name, *words.split())
    }
    return lambda header: known.get(squeeze(header)) or known.get(squeeze(without_unit(header)))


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


@dataclass(frozen=True)
class Column:
    """`name` is None for a column that is not recognised; `title` is the text above its header."""

    name: str | None
    header: str
    index: int
    title: str = ""


@dataclass
class Sheet:
    """The data rows of a table, each as wide as its header."""

    source: str
    header_line: int
    columns: list[Column]
    rows: list[list[Cell]]
    style: NumberStyle
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    ragged: dict[int, InputError] = field(default_factory=dict)

    @property
    def header_place(self) -> Place:
        return Place(self.source, self.header_line)

    def named(self, name: str) -> list[Column]:
        return [column for column in self.columns if column.name == name]

    def column(self, name: str) -> Column | None:
        found = self.named(name)
        if len(found) > 1:
            raise self.header_place.error(
                f"columns {quoted(found[0].header)} and {quoted(found[1].header)} both mean "
                f"{name}; remove or rename one"
            )
        return found[0] if found else None

    def headed(self, header: str) -> Column:
        """The column that a user named."""
        exact = [column for column in self.columns if column.header == header]
        for column in exact or self.columns:
            if squeeze(column.header) == squeeze(header):
                return column
        headers = [column.header for column in self.columns if column.header]
        raise self.header_place.error(f"no column {quoted(header)}; {suggest(header, headers)}")

    def rename(self, columns: list[Column], name: str | None) -> None:
        for column in columns:
            self.columns[column.index] = replace(column, name=name)

    def ignore(self, columns: list[Column]) -> None:
        self.rename(columns, "ignored")

    def unread_headers(self) -> list[str]:
        """The headers of columns that hold something and were not recognised."""
        return [
            column.header or f"column {column.index + 1}"
            for column in self.columns
            if column.name is None and any(not row[column.index].missing for row in self.rows)
        ]

    def place(self, cell: Cell) -> Place:
        header = self.columns[cell.column].header
        return Place(self.source, cell.line, f"{header} (cell {cell.address})")

    def number(self, cell: Cell) -> float | None:
        """The cell's value, or None if it is blank or marked as missing."""
        if cell.missing:
            return None
        try:
            return self.style.read(cell)
        except ValueError as error:
            raise self.place(cell).error(str(error)) from None

    def plain(self, cell: Cell) -> str:
        """The cell as it would be typed in a scenario."""
        if not looks_numeric(cell.text):
            return cell.text
        if cell.text.endswith("%"):
            return f"{self.number(cell._replace(text=cell.text[:-1].strip()))!r}%"
        return repr(self.number(cell)).removesuffix(".0")

    def check_rows(self) -> None:
        """Refuse rows whose cells do not line up with the header."""
        Problems(found for error in self.ragged.values() for found in error.problems).check()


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
        if message := _misfit(row, filled, len(header), width, grid):
            ragged[line] = Place(grid.source, line).error(message)
        rows.append(padded)
        after_gap = False
    if not rows:
        raise Place(grid.source, header[0].line).error("there are no rows of data under the header")
    used = (cell for row in rows for cell in row if names[cell.column])
    style = NumberStyle(used, grid.delimiter, decimal)
    sheet = Sheet(grid.source, header[0].line, columns, rows, style, ragged=ragged)
    if skipped:
        lines = ", ".join(map(str, skipped[:8])) + (", ..." if len(skipped) > 8 else "")
        sheet.notes.append(f"{grid.source}: left out as totals or notes: line {lines}.")
    return sheet


def is_total_or_note(first_cell: str) -> bool:
    return bool(_TOTAL.fullmatch(first_cell) or _NOTE.match(first_cell))


def _is_aside(filled: list[Cell], key: Cell | None, after_gap: bool) -> bool:
    """True of a total or a note, as against a row of data, even one with a mistake in it."""
    first = filled[0].text
    if _TOTAL.fullmatch(first) or (key is not None and _TOTAL.fullmatch(key.text)):
        return True
    has_numbers = any(looks_numeric(cell.text) for cell in filled)
    if key is None:
        return not has_numbers and (after_gap or bool(_NOTE.match(first)) or first.count(" ") > 3)
    if re.match(r"[<>≥]? ?-?\.?\d", key.text):
        return False
    return not has_numbers or bool(_NOTE.match(first + " ")) or first.count(" ") > 3


def _misfit(row: list[Cell], filled: list[Cell], cells: int, width: int, grid: Grid) -> str:
    if grid.delimiter == SPACES and len(row) != width:
        return (
            f"{len(row)} values under {width} headers, so the columns cannot be told apart; "
            "write NA in empty cells and no spaces inside a value"
        )
    beyond = [cell for cell in filled if cell.column >= width and looks_numeric(cell.text)]
    if beyond or (grid.delimiter == "," and filled[-1].column >= cells):
        cell = (beyond or filled)[-1]
        cause = "a comma inside a number splits it in two, so remove it, or " * (
            grid.delimiter == ","
        )
        return f"{quoted(cell.text)} in cell {cell.address} has no header; {cause}give it a header"
    return ""
