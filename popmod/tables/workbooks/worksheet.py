"""What a worksheet holds, whatever the format that it was saved in."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from popmod import limits
from popmod.errors import InputError, Place
from popmod.messages import Message, Option
from popmod.tables.ranges import CellRange

# Given each sheet's name and whether it is visible, the names of those to read.
Choose = Callable[[dict[str, bool]], list[str]]


class Percent(NamedTuple):
    """A number that is shown multiplied by 100."""

    fraction: float


class ErrorValue(NamedTuple):
    text: str


class Unsaved(NamedTuple):
    """A formula whose value is not in the file."""

    formula: str


def too_many_cells(source: str, sheet: str = "") -> InputError:
    return Place(source, field=sheet and f"sheet {sheet}").error(
        f"more than the limit of {limits.TABLE_CELLS:,} cells",
        "keep only what is needed",
        code="too-many-cells",
    )


def unpacks_too_far(source: str) -> InputError:
    return Place(source).error(
        "the workbook unpacks past the size limit", "save the table as CSV", code="file-too-large"
    )


def check_sheets(number: int, source: str) -> None:
    if number > limits.SHEETS:
        raise Place(source).error(
            f"more than the limit of {limits.SHEETS:,} sheets or tables",
            "keep only what is needed",
            code="too-many-sheets",
        )


@dataclass
class Worksheet:
    """`rows` has the cells that hold something, by line (from 1) and column (from 0)."""

    source: str
    name: str
    rows: dict[int, dict[int, object]] = field(default_factory=dict)
    merged: list[CellRange] = field(default_factory=list)
    hidden_lines: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)

    def put(self, line: int, column: int, value: object) -> None:
        if value is not None and value != "":
            self.rows.setdefault(line, {})[column] = value


class CellCount:
    """The cells of all the sheets that are read, counted before they are made."""

    def __init__(self) -> None:
        self._total = 0
        self._first: Worksheet | None = None

    def add_filled_in(self, filled: int, laid_out: int, sheet: Worksheet) -> None:
        """Count a sheet from a library that makes the empty cells too, at some cost."""
        self.add(max(filled, laid_out // 20), sheet)

    def add(self, cells: int, sheet: Worksheet) -> None:
        if not self._total:
            self._first = sheet
        self._total += cells
        if self._total <= limits.TABLE_CELLS:
            return
        if sheet is self._first:
            raise too_many_cells(sheet.source, sheet.name)
        raise Place(sheet.source).error(
            f"its sheets together have more than the limit of {limits.TABLE_CELLS:,} cells",
            "keep only what is needed",
            ("name the one to read with ", Option("sheet")),
            code="too-many-cells",
        )
