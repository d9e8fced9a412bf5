"""A table that has been found in a file: its columns, its rows, and the place of each cell."""

from dataclasses import dataclass, field, replace

from popmod.errors import InputError, Place, Problems, quoted, suggest
from popmod.tables.grid import Cell
from popmod.tables.headers import squeeze
from popmod.tables.numbers import NumberStyle, looks_numeric


@dataclass(frozen=True)
class Column:
    """`name` is None for a column that is not recognised; `title` is the text above its header.

    `index` is its position in a row, and `cell` is where its header stands in the file.
    """

    name: str | None
    header: str
    index: int
    title: str = ""
    cell: Cell | None = None


@dataclass
class Sheet:
    """The data rows of a table, each as wide as its header.

    However it is reshaped, a cell keeps its place in the file. `headers` holds the file's own
    header for each of its columns, and `steps` says in words what was done to the rows.
    """

    source: str
    header_line: int
    columns: list[Column]
    rows: list[list[Cell]]
    style: NumberStyle
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    ragged: dict[int, InputError] = field(default_factory=dict)
    headers: dict[int, str] = field(default_factory=dict)
    steps: list[str] = field(default_factory=list)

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
                f"{name}; remove or rename one, or pick a range of cells"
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
        header = self.headers.get(cell.column, "")
        return Place(self.source, cell.line, f"{header} (cell {cell.address})".lstrip())

    def understood(self) -> str:
        """One line that says which column was taken as what."""
        taken = [
            column.header if column.header == column.name else f"{quoted(column.header)} as {name}"
            for column in self.columns
            if (name := column.name) not in (None, "ignored")
        ]
        listed = ", ".join(taken[:24]) + (f" and {len(taken) - 24} more" * (len(taken) > 24))
        return f"{self.source}: " + "; ".join([f"read {listed}", *self.steps]) + "."

    def number(self, cell: Cell) -> float | None:
        """The cell's value, or None if it is blank or marked as missing."""
        if cell.fault:
            raise self.place(cell).error(cell.fault)
        if cell.missing:
            return None
        try:
            return self.style.read(cell)
        except InputError as error:
            raise InputError(p.changed(place=self.place(cell)) for p in error.problems) from None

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
