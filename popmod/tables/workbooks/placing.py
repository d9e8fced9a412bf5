"""Where the cells of a file's sheets will stand, counted before any of them is made."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate

from popmod import limits
from popmod.tables.ranges import CellRange
from popmod.tables.workbooks.merges import Spread, merges_within, spread
from popmod.tables.workbooks.worksheet import CellCount, Worksheet, unpacks_too_far

# A longer run of empty rows means no more than this one: a header is sought no further down.
_LONGEST_GAP = 200


@dataclass(frozen=True)
class Placed:
    """`widths` has the number of cells on each line that is kept, from the top down."""

    sheet: Worksheet
    merged: Spread
    widths: dict[int, int]


class Spans:
    """Whether a line or column is in any of some ranges, however long they are."""

    def __init__(self, spans: list[range]) -> None:
        spans = sorted(spans, key=lambda span: span.start)
        self._starts = [span.start for span in spans]
        self._reaches = [0, *accumulate((span.stop for span in spans), max)]

    def __contains__(self, member: int) -> bool:
        return member < self._reaches[bisect_right(self._starts, member)]


def place_cells(sheets: list[Worksheet], area: CellRange) -> list[Placed]:
    """The sheets' cells within `area`. The limits are for all the sheets together."""
    areas = [_filled_part(sheet, area) for sheet in sheets]
    merges = [list(merges_within(*each)) for each in zip(sheets, areas, strict=True)]
    covered, cells, empty_rows = CellCount(), CellCount(), CellCount()
    for sheet, its_merges in zip(sheets, merges, strict=True):
        covered.add(sum(merge.size for merge in its_merges), sheet)
    placed, letters = [], 0
    for sheet, its_merges, its_area in zip(sheets, merges, areas, strict=True):
        merged = spread(sheet, its_merges, its_area)
        widths = {}
        for line, width in _widths(sheet, merged, its_area):
            (cells if width else empty_rows).add(width or 1, sheet)
            widths[line] = width
        # A long text that is stored once can be used by every cell.
        rows = (*sheet.rows.values(), *merged.repeats.values())
        letters += sum(len(value) for row in rows for value in row.values() if type(value) is str)
        if letters > limits.WORKBOOK_UNPACKED_BYTES:
            raise unpacks_too_far(sheet.source)
        placed.append(Placed(sheet, merged, widths))
    return placed


def _filled_part(sheet: Worksheet, area: CellRange) -> CellRange:
    return area._replace(
        bottom=min(max(sheet.rows, default=0), area.bottom),
        right=min(max(map(max, sheet.rows.values()), default=-1), area.right),
    )


def _widths(sheet: Worksheet, merged: Spread, area: CellRange) -> Iterator[tuple[int, int]]:
    following = area.top
    for line in sorted(sheet.rows.keys() | merged.repeats.keys()):
        columns = (*sheet.rows.get(line, ()), *merged.repeats.get(line, ()))
        last = max((column for column in columns if area.holds(line, column)), default=None)
        if last is None:
            continue
        for empty in range(following, line)[:_LONGEST_GAP]:
            yield empty, 0
        if line not in merged.spare_lines:
            yield line, last + 1
        following = line + 1
