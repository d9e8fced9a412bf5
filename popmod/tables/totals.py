"""Rows that only add up other rows."""

import math
import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from itertools import chain

from popmod.tables.grid import Cell
from popmod.tables.numbers import read_number
from popmod.tables.sheet import Row, Sheet

TOTAL = re.compile(r"((grand|sub|state|statewide) ?)?(totals?|sums?|[σ∑])( ?\(.*| all.*|:)?", re.I)
_TOTAL_OF = re.compile(r"(.+) (sub)?total|all( [a-z]+s)?|both( sexes)?|combined|statewide", re.I)


def says_total(text: str) -> bool:
    """True of Total, and of words like All weapons, which may be one."""
    return bool(TOTAL.fullmatch(text) or _TOTAL_OF.fullmatch(text))


def total_rows(
    rows: list[Row], key: int | None, labels: Sequence[int], only: Sequence[int] | None = None
) -> set[int]:
    """The positions of the rows that are called totals, and are totals of others.

    `key` is the column of years or ages, and `labels` are the columns that name groups.
    With `only`, the word counts in those columns alone.
    """
    words = {text for text in {cell.text for row in rows for cell in row} if says_total(text)}
    called = {
        at: found
        for at, row in enumerate(rows if words else [])
        if (
            found := [
                i for i in (range(len(row)) if only is None else only) if row[i].text in words
            ]
        )
    }
    totals = set()
    peers: dict[int, dict[tuple[str, ...], list[Row]]] = {}
    for at, found in called.items():
        row = rows[at]
        first = next(i for i, cell in enumerate(row) if cell.text)
        for i in found:
            same = [c for c in (key, *labels) if c is not None and c != i]
            if i not in peers:
                peers[i] = defaultdict(list)
                for other in (other for other in rows if other[i].text not in words):
                    peers[i][tuple(other[c].text for c in same)].append(other)
            parts = peers[i].get(tuple(row[c].text for c in same), [])
            names_the_row = i in labels or i == key or (key is None and i == first)
            if (
                (names_the_row and peers[i] and TOTAL.fullmatch(row[i].text))
                or _adds_up(row, parts, {i, *same})
                or _adds_up(row, _alike(row, parts, i), {i, *same})
            ):
                totals.add(at)
    return totals


def _alike(row: Row, parts: list[Row], total: int) -> list[Row]:
    """The parts that share the row's other words, or the year of a `2021 Total`."""
    words = [i for i, c in enumerate(row) if i != total and c.text and _value(c) is None]
    of = _TOTAL_OF.fullmatch(row[total].text)
    return [
        part
        for part in parts
        if all(part[i].text == row[i].text for i in words)
        and (not of or not of[1] or part[total].text == of[1])
    ]


def _value(cell: Cell) -> float | None:
    value = read_number(cell.text, ".")
    return read_number(cell.text, ",") if value is None else value


def _adds_up(row: Row, parts: list[Row], skip: set[int]) -> bool:
    """True if half its numbers or more are the parts' sums, but for rounding. Rates are not."""
    pairs = [
        (whole, sum(_value(part[i]) or 0 for part in parts))
        for i, cell in enumerate(row)
        if i not in skip and (whole := _value(cell)) is not None
    ]
    pairs = [pair for pair in pairs if any(pair)] or pairs
    agree = [abs(whole - summed) <= min(len(parts) / 2, whole / 20) for whole, summed in pairs]
    return bool(parts and agree) and 2 * sum(agree) >= len(agree)


def is_unlabelled_total(rows: list[Row], key: int) -> bool:
    """True if the last row has no age, year or other word, and holds the sum of a column."""
    if len(rows) < 3 or rows[-1][key].text:
        return False
    if any(_value(cell) is None and not cell.missing for cell in rows[-1]):
        return False
    columns = (
        [read_number(cell.text, ".") or 0 for cell in column] for column in zip(*rows, strict=True)
    )
    return any(last and math.isclose(last, sum(above)) for *above, last in columns)


def unsummed(sheet: Sheet, totals: list[Row], rows: list[Row], keys: Sequence[int]) -> list[Cell]:
    """The numbers of Total rows that are the sum of no likely set of the other `rows`.

    A total may be of all of them, of those above or below it, or of those with its own `keys`.
    """
    parts = [row for row in rows if not any(says_total(row[i].text) for i in keys)]
    lines, ends = [row[0].line for row in parts], sorted(row[0].line for row in totals)
    alike: dict[tuple[int, ...], dict[tuple[str, ...], list[Row]]] = {}
    values = [c.index for c in sheet.columns if c.name and c.index not in keys]
    whole = {i: math.fsum(sheet.glance(row[i]) or 0 for row in parts) for i in values}
    found = []
    for total in totals:
        words = {i: _named(total[i].text) for i in keys}
        own = tuple(i for i in keys if words[i])
        if own not in alike:
            alike[own] = defaultdict(list)
            for row in parts:
                alike[own][tuple(row[i].text for i in own)].append(row)
        at = bisect_left(ends, total[0].line)
        edges = [ends[at - 1] if at else 0, ends[at], *ends[at + 1 : at + 2], math.inf]
        start, middle, end = (bisect_left(lines, edge) for edge in edges[:3])
        sets = [parts[start:middle], parts[middle:end]]
        if own:
            sets.append(alike[own].get(tuple(words[i] for i in own), []))
        for i in values:
            sums = (math.fsum(sheet.glance(row[i]) or 0 for row in each) for each in sets)
            stated = sheet.glance(total[i])
            if stated and not any(_agree(stated, each) for each in chain([whole[i]], sums)):
                found.append(total[i])
    return found


def _named(text: str) -> str:
    """What a total's cell says that it is of: 2021, in `2021 Total`."""
    if TOTAL.fullmatch(text):
        return ""
    return (found[1] or "") if (found := _TOTAL_OF.fullmatch(text)) else text


def _agree(stated: float, summed: float) -> bool:
    """Estimates are rounded before they are printed, so a large sum may be a little off."""
    return abs(stated - summed) <= max(stated / 500, 1e-6 if stated < 50 else 1)
