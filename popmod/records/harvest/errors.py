"""The SEs of an estimated harvest."""

import re

from popmod.errors import Problems, quoted
from popmod.messages import Option, Phrase
from popmod.records.reader.roles import COUNT, AsValue, number_cell
from popmod.records.reader.series import Series, SeriesTable
from popmod.records.vocabulary import keys
from popmod.records.vocabulary.animals import class_in
from popmod.tables.grid import Cell
from popmod.tables.headers import words_of
from popmod.tables.sheet import Sheet

ONLY_ESTIMATED = "it is only for an estimated harvest"
ESTIMATED: Phrase = (
    "to allow for SEs, missing years and animals of unknown sex, say ",
    Option("estimated", True),
)
_ERROR = re.compile(r"\b(?:(cv|c v)|se|s e|std err(?:or)?|standard error)\b")


def error_in(header: str) -> tuple[str, str] | None:
    """For a header like Bucks SE, what it is the error of, and "se" or "cv"."""
    words = " ".join(word for word in words_of(header) if word not in ("%", "percent", "pct"))
    if not (found := _ERROR.search(words)):
        return None
    rest = words[: found.start()] + words[found.end() :].removeprefix(" of ")
    return rest.strip(), "cv" if found[1] else "se"


def owners(table: SeriesTable) -> dict[Series, Series | None]:
    """For each error, the count that it names, or else the column on its left."""
    found: dict[Series, Series | None] = {}
    left = None
    for each in table.series:
        if not (isinstance(each.role, AsValue) and each.role.statistic):
            left = each
            continue
        of = each.role.fixed, each.role.animals
        counts, animals = table.measuring(COUNT), class_in((error_in(each.heading) or [""])[0])
        named = [s for s in counts if (s.value.fixed, s.value.animals) == of]
        named += [s for s in counts if animals and class_in(s.heading) == animals]
        is_bare = of == AsValue(COUNT).meaning[2:] and "total" not in each.heading.lower()
        found[each] = left if is_bare else next(iter(named), None)
    return found


def settle(table: SeriesTable, owned: dict[Series, Series | None]) -> None:
    """Make each error an SE in animals, with the keys of its count."""
    chosen: dict[Series, Series] = {}
    for error, count in sorted(owned.items(), key=lambda pair: pair[0].value.statistic == "cv"):
        if count is None or not isinstance(count.role, AsValue):
            of_total = count is None or keys.names_a_count(count.heading)
            exact = [each for each in table.measuring(COUNT) if each not in owned.values()]
            if of_total and exact:
                why = "it is of no one category, so those with no SE of their own count as exact"
                table.unread([error], why, "give each category a column like Bucks SE or Bucks CV")
            else:
                table.unread(
                    [error], "it is the error of no count that is read", harmless=bool(count)
                )
        elif (first := chosen.setdefault(count, error)) is not error:
            if first.value.statistic == error.value.statistic:
                raise table.both_mean(first, error, name=f"{count.role}_{first.value.statistic}")
            table.unread([error], "there is an SE as well", harmless=True)
    problems, sheet = Problems(), table.sheet
    for count, error in chosen.items():
        for row, cell in error.cells.items():
            with problems.gather():
                harvest = sheet.number(count.cells[row]) or 0 if row in count.cells else 0
                if not cell.missing:
                    error.cells[row] = number_cell(_se(sheet, error, cell, max(harvest, 0)), cell)
                elif harvest:
                    text = f"where {quoted(error.heading)} is blank, the harvest is taken as exact."
                    sheet.note("exact-harvest", text)
        error.role = AsValue(COUNT, "se", count.value.fixed, part=True)
    problems.check()


def _se(sheet: Sheet, error: Series, cell: Cell, harvest: float) -> float:
    value, place, shown = sheet.number(cell) or 0, sheet.place(cell), quoted(cell.text)
    in_percent = "%" not in cell.text and re.search("%|percent|pct", error.heading, re.I)
    if error.value.statistic == "cv" or in_percent or "%" in cell.text:
        if not 0 <= (cv := value / 100 if in_percent else value) <= 1.5:
            raise place.error(f"{shown} is not a CV", "write one like 0.1 or 10%")
        return cv * harvest
    if value < 0:
        raise place.error(f"{shown} is not an SE", "leave a missing one blank")
    if harvest and value and not min(1, harvest / 200) <= value <= 3 * harvest + 10:
        raise place.error(
            f"{shown} is far out of scale for the SE of {harvest:g}",
            "give it in animals, or head the column CV if it is one",
        )
    return value
