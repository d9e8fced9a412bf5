"""Cell addresses, and the range of cells that a user picks."""

import re
import sys
from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple

from popmod.errors import Place, quoted

_CORNER = r"\$?([A-Z]{1,3})?\$?([1-9]\d{0,6})?"
_RANGE = re.compile(rf"{_CORNER} ?(?::|\.\.) ?{_CORNER}", re.I | re.ASCII)


class CellRange(NamedTuple):
    """A rectangle with its edges. Lines count from 1, and columns from 0."""

    top: int = 1
    left: int = 0
    bottom: int = sys.maxsize
    right: int = sys.maxsize

    def holds(self, line: int, column: int) -> bool:
        return self.top <= line <= self.bottom and self.left <= column <= self.right


def address(line: int, column: int) -> str:
    letters, index = "", column + 1
    while index:
        index, letter = divmod(index - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{line}"


def listed(addresses: Iterable[str]) -> str:
    """The first few, for a message."""
    first = list(islice(addresses, 6))
    return ", ".join(first if len(first) < 6 else [*first[:5], "..."])


def column_index(letters: str) -> int:
    index = 0
    for letter in letters.upper():
        index = index * 26 + ord(letter) - ord("A") + 1
    return index - 1


def read_range(text: str) -> tuple[str | None, CellRange]:
    """The sheet, if one is named, and the cells of B3:F20, B3:F, B:F, 3:20 or Sheet2!B3:F20."""
    sheet, _, corners = text.strip().removeprefix("=").rpartition("!")
    found = _RANGE.fullmatch(corners.strip())
    left, top, right, bottom = found.groups() if found else (None,) * 4
    if not (left and right) and not (top and bottom and not left and not right):
        raise Place().error(
            f"{quoted(text)} is not a range of cells",
            "write it like B3:F20, B:F or Sheet2!B3:F20",
            code="not-a-range",
        )
    lines = sorted((int(top or 1), int(bottom or sys.maxsize)))
    columns = sorted(map(column_index, (left, right))) if left and right else (0, sys.maxsize)
    if sheet.startswith("'") and sheet.endswith("'"):
        sheet = sheet[1:-1].replace("''", "'")
    return sheet or None, CellRange(lines[0], columns[0], lines[1], columns[1])
