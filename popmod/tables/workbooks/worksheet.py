"""What a worksheet holds, whatever the format that it was saved in."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from popmod import limits
from popmod.errors import InputError, Place
from popmod.messages import Message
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
    _count: int = 0

    def count(self, cells: int) -> None:
        """Count cells towards the limit, before they are made."""
        self._count += cells
        if self._count > limits.TABLE_CELLS:
            raise too_many_cells(self.source, self.name)

    def put(self, line: int, column: int, value: object) -> None:
        if value is not None and value != "":
            self.rows.setdefault(line, {})[column] = value
