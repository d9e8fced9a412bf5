"""What merged cells mean: a label for all that it covers, or only a wider or taller cell."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple

from popmod.errors import Place
from popmod.messages import Message
from popmod.tables.ranges import CellRange, address, listed
from popmod.tables.runs import runs
from popmod.tables.workbooks.footnotes import without_marks
from popmod.tables.workbooks.worksheet import Percent, Worksheet

_NUMBER = re.compile(r"[+-]?[.,]?\d[\d.,'\s]{0,30}%?")
_YEAR = re.compile(r"(1[89]|2[01])\d\d")
# Headings of numbers that name something, and count nothing.
_NAMING = re.compile(
    r"(\w+[ _])?(years?|yr|jahr|ann[ée]e|año|season|fall|date|period|cohort|age"
    r"|district|unit|zone|dau|gmu|wmu)( class| ?\(.*)?",
    re.I,
)
_REMARKS = re.compile("(note|comment|remark)s?", re.I)

_Rows = dict[int, dict[int, object]]


class Merge(NamedTuple):
    """A merged range with a value, and the part of it that is read."""

    whole: CellRange
    value: object
    lines: range
    columns: range

    @property
    def size(self) -> int:
        return len(self.lines) * len(self.columns)


@dataclass
class Spread:
    """`repeats` has the cells that repeat a range's first, by line and column.

    Those of a column that only widens its neighbour are None. `spare_lines` only heighten theirs.
    """

    repeats: _Rows = field(default_factory=dict)
    spare_lines: set[int] = field(default_factory=set)
    notes: list[Message] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)


def merges_within(sheet: Worksheet, area: CellRange) -> Iterator[Merge]:
    for whole in sheet.merged:
        value = sheet.rows.get(whole.top, {}).get(whole.left)
        lines = range(max(whole.top, area.top), min(whole.bottom, area.bottom) + 1)
        columns = range(max(whole.left, area.left), min(whole.right, area.right) + 1)
        if value is not None and lines and columns:
            yield Merge(whole, value, lines, columns)


def spread(sheet: Worksheet, merges: list[Merge], area: CellRange) -> Spread:
    """Give each value to all that it covers, but for rows and columns with nothing of their own."""
    found = Spread()
    if not merges:
        return found
    for merge in merges:
        for line in merge.lines:
            found.repeats.setdefault(line, {}).update(dict.fromkeys(merge.columns, merge.value))
        found.repeats.get(merge.whole.top, {}).pop(merge.whole.left, None)
    own = _own_columns(sheet, merges, found.repeats, area)
    found.spare_lines = _spare_lines(sheet, found.repeats, own)
    _blank_spare_columns(sheet, found.repeats, own)

    once, twice = [], []
    labels = _Labels(sheet, merges)
    for merge in merges:
        if merge.size > 1 and _is_number(merge.value):
            down = not found.spare_lines.issuperset(merge.lines[1:])
            across = any(
                found.repeats[merge.lines[0]].get(at) is not None for at in merge.columns[1:]
            )
            if not down and not across:
                once.append(merge)
            elif not labels.include(merge, down):
                twice.append(merge)
    place = Place(sheet.source)
    if once:
        text = (
            f"merged cells that only make a row taller or a column wider count once ({_at(once)})."
        )
        found.notes.append(place.note("merged-for-looks", text))
    if doubtful := _doubtful_lines(sheet, merges, found.spare_lines, area):
        found.warnings.append(
            place.warning(
                "merged-rows",
                f"rows with only merged cells are left out (line {listed(map(str, doubtful))})",
                "if each is a record, unmerge them and fill them in",
            )
        )
    if twice:
        text = f"a number in merged cells counts once for each ({_at(twice)})"
        found.warnings.append(place.warning("merged-number", text, "if it is a sum, split it"))
    return found


def _own_columns(
    sheet: Worksheet, merges: list[Merge], repeats: _Rows, area: CellRange
) -> dict[int, list[int]]:
    """For each line, the columns in which a value begins."""
    own = {
        line: [at for at in row if at not in repeats.get(line, ()) and area.holds(line, at)]
        for line, row in sheet.rows.items()
    }
    for merge in merges:
        if (merge.lines[0], merge.columns[0]) != merge.whole[:2]:
            own.setdefault(merge.lines[0], []).append(merge.columns[0])
    return own


def _spare_lines(sheet: Worksheet, repeats: _Rows, own: dict[int, list[int]]) -> set[int]:
    """Those that add nothing to the line above, or only go on with its remarks."""
    headed = {
        at: line
        for line, row in sheet.rows.items()
        for at, value in row.items()
        if isinstance(value, str) and _REMARKS.fullmatch(value)
    }
    return {
        line
        for line in repeats
        if all(
            headed.get(at, line) < line and _is_words(sheet.rows.get(line, {}).get(at))
            for at in own.get(line, ())
        )
    }


def _blank_spare_columns(sheet: Worksheet, repeats: _Rows, own: dict[int, list[int]]) -> None:
    """Blank those with no value of their own: in the sheet, or in one table, header and all."""
    # Words alone on their line are a title or a note, and of no column.
    held = {
        line: columns
        for line, columns in own.items()
        if len(columns) > 1
        or line in repeats
        or not all(_is_words(sheet.rows[line][at]) for at in columns)
    }
    anywhere = set(chain.from_iterable(held.values()))
    for table in runs(own.keys() | repeats.keys()):
        rows = [repeats[line] for line in table if line in repeats]
        here = {at for line in table for at in held.get(line, ())}
        numbers = {at for row in rows for at in row.keys() - here if _is_number(row[at])}
        words = {at for row in rows for at in row.keys() & numbers if _is_words(row[at])}
        for row in rows:
            row.update({at: None for at in row if at not in anywhere or at in words})


def _doubtful_lines(
    sheet: Worksheet, merges: list[Merge], spare: set[int], area: CellRange
) -> list[int]:
    """Where only some rows of numbers are taller, the rest of one may be a second, like animal."""
    numbers = (merge.lines for merge in merges if _is_number(merge.value))
    lines = spare.intersection(chain.from_iterable(numbers))
    below = spare | {merge.lines.stop for merge in merges if merge.whole.bottom > area.bottom}
    if lines and any(
        line + 1 not in below and area.holds(line, column) and _is_number(value)
        for line, row in sheet.rows.items()
        for column, value in row.items()
    ):
        return sorted(lines)
    return []


class _Labels:
    """Tells a merged year or age from a merged count, which may look just like one."""

    def __init__(self, sheet: Worksheet, merges: list[Merge]) -> None:
        self._rows = sheet.rows
        self._widened = {merge.whole[:2] for merge in merges if len(merge.columns) > 1}
        self._headings: dict[int, str] = {}
        self._first_numbers: dict[int, int] = {}
        self._known: dict[int, bool] = {}
        wanted = {merge.whole.left for merge in merges if _is_number(merge.value)}
        for line in sorted(sheet.rows) if wanted else ():
            for column in wanted.intersection(sheet.rows[line]):
                if _is_number(value := sheet.rows[line][column]):
                    self._first_numbers.setdefault(column, line)
                elif column not in self._first_numbers:
                    self._headings[column] = _text(value)

    def include(self, merge: Merge, down: bool) -> bool:
        top, left = merge.whole[:2]
        if down and left in self._headings:
            return _NAMING.fullmatch(self._headings[left]) is not None
        if not _YEAR.fullmatch(_text(merge.value)):
            return False
        if down:
            return left == min(self._rows[top])
        return self._first_numbers[left] == top and self._is_row_of_years(top)

    def _is_row_of_years(self, line: int) -> bool:
        if line not in self._known:
            numbers = {at: value for at, value in self._rows[line].items() if _is_number(value)}
            years = all(_YEAR.fullmatch(_text(value)) for value in numbers.values())
            self._known[line] = years and (line, min(numbers)) in self._widened
        return self._known[line]


def _text(value: object) -> str:
    return without_marks(str(value)[:100])[0].strip().removesuffix(".0")


def _is_number(value: object) -> bool:
    if isinstance(value, str):
        return _NUMBER.fullmatch(_text(value)) is not None
    return isinstance(value, int | float | Percent) and not isinstance(value, bool)


def _is_words(value: object) -> bool:
    return isinstance(value, str) and not _is_number(value)


def _at(merges: list[Merge]) -> str:
    ranges = sorted(merge.whole for merge in merges)
    return listed(f"{address(*each[:2])}:{address(*each[2:])}" for each in ranges)
