"""Whether the parts that are added up make one whole: none twice over, and none left out."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from popmod.errors import quoted
from popmod.messages import Option
from popmod.records.reader.glossary import IGNORE
from popmod.records.reader.series import Series, SeriesTable
from popmod.records.vocabulary.keys import is_one_weapon, may_overlap
from popmod.tables.grid import Cell
from popmod.tables.layout import starts_as_a_number
from popmod.tables.runs import describe
from popmod.tables.sheet import listed
from popmod.tables.totals import says_total

# A part equals a sum of n by chance about once in n. These are the odds that rule chance out.
_LONG_ODDS = 1000
_LONGEST_SUBTOTAL = 12


class Entry(NamedTuple):
    series: Series
    number: float | None
    cell: Cell


# The numbers that would be added up, by their word under one column of parts.
_Sum = dict[str, list[Entry]]


class Parts:
    """One column of parts. `others` are the table's other such columns."""

    def __init__(self, table: SeriesTable, column: Series, others: Iterable[Series]) -> None:
        self._table, self._sheet, self._column = table, table.sheet, column
        at, beside = column.head.column, [s.head.column for s in others if s is not column]
        rows = table.sheet.rows
        self._word = {row[0].line: row[at].text.casefold() for row in rows}
        self._rest = {row[0].line: tuple(row[i].text.casefold() for i in beside) for row in rows}
        self._spelt = {row[at].text.casefold(): row[at].text for row in rows}

    def _where(self, words: Iterable[str]) -> Option:
        texts = [self._spelt[word] for word in words]
        return self._table.picking(self._column, texts if texts[1:] else texts[0])

    def _named(self, words: Iterable[str]) -> str:
        return listed(quoted(self._spelt[word]) for word in words)

    def totals(self, added: Iterable[list[Entry]]) -> set[int]:
        """The lines of the parts that are sums of other parts, whatever they are called."""
        sums: dict[object, _Sum] = {}
        for at, entry in ((at, entry) for at, alike in enumerate(added) for entry in alike):
            own = sums.setdefault((at, self._rest[entry.cell.line]), {})
            own.setdefault(self._word[entry.cell.line], []).append(entry)
        holding: dict[str, list[_Sum]] = {word: [] for word in self._spelt}
        for own in sums.values():
            for word in own:
                holding[word].append(own)
        lines: set[int] = set()
        for whole in (False, True):  # subtotals first, as they would spoil the sum of the others
            for word in list(holding):
                others = [other for other in holding if other != word]
                sets = [others] if whole else _runs_beside(list(holding), word)
                for parts in sets:
                    if found := self._total(word, parts, holding[word], whole):
                        lines |= found
                        del holding[word]
                        break
        return lines

    def _total(self, word: str, parts: list[str], sums: list[_Sum], whole: bool) -> set[int]:
        agree, differ, lines = [], 0, set[int]()
        for own in sums:
            numbers = [entry.number for part in parts for entry in own.get(part, ())]
            lines |= {entry.cell.line for entry in own[word] if numbers}
            if not numbers or None in numbers or (stated := own[word][0].number) is None:
                continue
            if abs(stated - sum(filter(None, numbers))) > min(len(numbers) / 2, stated / 200):
                differ += 1
                if not whole:
                    return set()
            elif sum(map(bool, numbers)) > 1:
                agree.append(stated)
        beyond_chance = len(agree) > 1 and math.prod(agree) >= _LONG_ODDS
        a_part = starts_as_a_number(word) or is_one_weapon(word)
        chosen = a_part or self._table.is_picked(self._column)
        sure = not differ and (says_total(word) or (beyond_chance and not chosen))
        if len(agree) <= differ or not (sure or beyond_chance or (whole and max(agree) >= 10)):
            return set()
        text = (
            f"{self._named([word])} under {quoted(self._column.heading)} is "
            f"{'mostly ' if differ else ''}the sum of {self._named(parts)}"
        )
        ignoring = self._table.saying({IGNORE: self._spelt[word]}) if word else self._where(parts)
        if not sure:
            text += ", but is added to them."
            self._sheet.warn("part-is-total", text, ("if it is their total, say ", ignoring))
            return set()
        stands_alone = len(lines) < list(self._word.values()).count(word)  # in some year
        self._sheet.warn(
            "part-is-total",
            f"{text}, so it is left out as their total.",
            *([] if stands_alone else [("if that is right, say ", ignoring)]),
            *([("to add it to them, say ", self._where(self._spelt))] if all(self._spelt) else []),
        )
        return lines

    def check_overlap(self) -> None:
        """Two methods, or two surveys in a year, may have counted the same animals."""
        table, column, words = self._table, self._column, [word for word in self._spelt if word]
        said = column.said and str(column.role) != "year"
        if said or table.is_picked(column) or len(words) < 2:
            return
        if may_overlap(column.heading, words, table.kind.of_the_living):
            as_parts = table.saying({"part": column.heading})
            self._sheet.warn(
                "parts-may-overlap",
                f"{self._named(words)} under {quoted(column.heading)} are added up, though they "
                "may count the same animals twice, or animals that do not belong together.",
                ("pick some with ", self._where(words[:1])),
                *([] if column.said else [("if they are parts of one whole, say ", as_parts)]),
            )

    def check_years(self, years: dict[int, int]) -> None:
        """`years` gives the year of each line. Dates differ every year, but weapons recur."""
        held = {(self._word[line], year) for line, year in years.items() if line in self._word}
        every, counts = {year for _, year in held}, Counter(word for word, _ in held)
        usual = [w for w in self._spelt if w and len(every) <= 2 * counts[w] < 2 * len(every)]
        if usual and len(every) in counts.values():
            gaps = (
                f"{self._named([w])} in {describe({y for y in every if (w, y) not in held})}"
                for w in usual
            )
            self._sheet.warn(
                "part-missing",
                f"{quoted(self._column.heading)} has no row for {listed(gaps)}, so it counts as 0.",
                "add the row, with zeros if there were none",
            )


def _runs_beside(words: list[str], word: str) -> Iterator[list[str]]:
    """The parts that a subtotal may be of: some, but not all, of those just above or below it."""
    at = words.index(word)
    for length in () if starts_as_a_number(word) else range(2, _LONGEST_SUBTOTAL):
        runs = words[max(at - length, 0) : at], words[at + 1 : at + 1 + length]
        yield from (run for run in runs if len(run) == length < len(words) - 1)
