"""Settle what a survey table's columns mean, where that depends on the columns beside them."""

import re
from itertools import pairwise

from popmod.errors import quoted
from popmod.records.reader.reading import Source
from popmod.records.vocabulary import surveys as vocabulary
from popmod.records.vocabulary.shared import CLASSES
from popmod.records.vocabulary.surveys import COUNTED, ERROR_NAME, FURTHER, SEEN, UNCLASSIFIED
from popmod.records.vocabulary.yearly import ANIMALS, KILLED, PROVISIONAL, class_words
from popmod.records.words import canonical
from popmod.tables.grid import Cell
from popmod.tables.headers import squeeze
from popmod.tables.numbers import looks_numeric
from popmod.tables.sheet import Column, Sheet

# The name of a total that is the herd's size although it equals the animals classified.
WHOLE_HERD = "population"
OTHERS_SEEN = re.compile(r"un(classified|known|cl|k|id\w*)|yearling|spike")
_NUMBER_SEEN = re.compile(r"(total|number|animals)(seen|counted|observed)")


def value_columns(sheet: Sheet) -> list[Column]:
    keys = (
        None,
        "ignored",
        "year",
        "herd",
        "season",
        UNCLASSIFIED,
        *PROVISIONAL,
        *vocabulary.MARKED,
    )
    return [column for column in sheet.columns if column.name not in keys]


def row_sum(sheet: Sheet, row: list[Cell], columns: list[Column]) -> float:
    cells = [row[column.index] for column in columns]
    return sum(sheet.number(cell) or 0 for cell in cells if looks_numeric(cell.text))


def _group(column: Column) -> str:
    return next(word for word in vocabulary.survey_words(column.header) if word in CLASSES)


def _could_classify(sheet: Sheet) -> bool:
    groups = [_group(column) for column in sheet.named(ANIMALS)]
    return "females" in groups and len(groups) > 1


def _has_finer_classes(sheet: Sheet) -> bool:
    unread = [column.header for column in sheet.columns if column.name is None]
    return any(class_words(header) or "spike" in squeeze(header) for header in unread)


def further_columns(sheet: Sheet, source: Source, asked: bool) -> None:
    """Settle counts of one class, indices and ratios to adults.

    Beside other surveys, they are read only if `asked` for, or headed with popmod's own name,
    so that an old scenario keeps its fit.
    """
    estimates = [c for c in value_columns(sheet) if not ERROR_NAME.fullmatch(str(c.name))]
    basic = [c for c in estimates if not FURTHER.fullmatch(str(c.name))]
    others = bool(basic) or _could_classify(sheet)
    with_errors = len(estimates) < len(value_columns(sheet))
    if not with_errors and (not others or (asked and basic == sheet.named("total"))):
        _young_and_adults(sheet)
    if source.sightability is not None and not sheet.named("total"):
        seen = [
            c for c in sheet.columns if not c.name and _NUMBER_SEEN.fullmatch(squeeze(c.header))
        ]
        sheet.rename(seen[:1], "total")
    plain = {column.index for column in sheet.named(ANIMALS)}
    if not _has_finer_classes(sheet):
        lone_class(sheet, source)
    if not _could_classify(sheet) or (asked and with_errors and not basic):
        _counts_of_classes(sheet)
    passed = []
    for column in value_columns(sheet):
        found = FURTHER.fullmatch(str(column.name))
        if not found or found[2] or not others or column.header in source.columns.values():
            continue
        if column.name == "index" and source.sightability != "index" and _is_serial(sheet, column):
            sheet.notes.append(f"{sheet.source}: {quoted(column.header)} only numbers rows.")
            sheet.rename([column], None)
        elif not asked and canonical(column.header) != column.name:
            passed.append(column)
    if passed:
        sheet.notes.append(
            f"{sheet.source}: to use {quoted(passed[0].header)} too, add `fit:` to the scenario, "
            f"or say `columns: {{{passed[0].name}: {passed[0].header}}}` beside `file:`."
        )
    for column in passed:
        sheet.rename([column], ANIMALS if column.index in plain else None)
    drop_strays(sheet, classified=True)


def _young_and_adults(sheet: Sheet) -> None:
    """Calves and Adults are a classification, as Calves and Cows are."""
    young = sheet.named(ANIMALS)
    adults = [
        column
        for column in sheet.columns
        if set(vocabulary.survey_words(column.header)) - {"count", "total", "seen"} == {"adult"}
    ]
    finer = [c for c in sheet.columns if not c.name and c not in adults and class_words(c.header)]
    parts, totals = [*young, *adults, *sheet.named(UNCLASSIFIED)], sheet.named("total")
    if [_group(column) for column in young] != ["young"] or len(adults) != 1 or finer:
        return
    if all(row_sum(sheet, row, totals) <= 1.25 * row_sum(sheet, row, parts) for row in sheet.rows):
        sheet.rename(young, "young_seen")
        sheet.rename(adults, "adults_seen")


def lone_class(sheet: Sheet, source: Source) -> None:
    """A table's only animals are its count, if it has `of` or a sightability."""
    animals = [column for column in sheet.columns if column.name in (ANIMALS, *SEEN)]
    if len(animals) != 1 or any(column.name in COUNTED for column in sheet.columns):
        return
    name = str(animals[0].name)
    group = _group(animals[0]) if name == ANIMALS else name.removesuffix("_seen")
    counts = source.of == group if source.of else source.sightability is not None
    if counts:
        sheet.rename(animals, f"{group}_only")


def _counts_of_classes(sheet: Sheet) -> None:
    for column in () if _has_finer_classes(sheet) else sheet.named(ANIMALS):
        sheet.rename([column], vocabulary.count_of_a_class(column.header) or ANIMALS)


def _is_serial(sheet: Sheet, column: Column) -> bool:
    held = [row[column.index].text for row in sheet.rows]
    if len(held) < 2 or not all(text.isdecimal() and len(text) < 10 for text in held):
        return False
    steps = {int(after) - int(before) for before, after in pairwise(held)}
    return steps == {1} if len(held) < 5 else len(steps) == 1 and min(steps) > 0


def drop_strays(sheet: Sheet, classified: bool = False) -> None:
    """Leave unread an error with no estimate, and an Unknown that is in no classification."""
    names = {column.name for column in sheet.columns}
    for column in sheet.columns:
        found = FURTHER.fullmatch(column.name or "")
        if found and found[1] not in names:
            sheet.rename([column], None)
    for column in sheet.named(UNCLASSIFIED):
        cells = [row[column.index] for row in sheet.rows]
        numbers = all(cell.missing or looks_numeric(cell.text) for cell in cells)
        if not numbers or not (classified or names & {*SEEN}):
            sheet.rename([column], None)


def total(sheet: Sheet, source: Source, chosen: bool) -> bool:
    """A Total that only adds up the animals classified or harvested is no herd size.

    Returns whether it adds up those classified. With a sightability, it is then the count.
    """
    column = sheet.column("total")
    if column is None:
        return False
    words = set(vocabulary.survey_words(column.header))
    has_error = any((c.name or "").startswith("total_") for c in sheet.columns)
    stated = chosen or has_error or bool(words & {"herd", "estimate"})
    others = [c for c in sheet.columns if not c.name and OTHERS_SEEN.match(squeeze(c.header))]
    others += sheet.named(UNCLASSIFIED)
    seen = SEEN
    if not sheet.named("young_seen"):
        seen = SEEN[:-1]
    elif sheet.named("females_seen"):  # adults may then be their sum with the males
        seen, others = SEEN[:-1], others + sheet.named("adults_seen")
    for names, what in ((seen, "classified"), ((ANIMALS,), "classified"), ((KILLED,), "harvested")):
        parts = [c for c in sheet.columns if c.name in names]
        if what == "harvested":
            parts += [c for c in sheet.columns if not c.name and class_words(c.header)]
        sums = [
            (whole, row_sum(sheet, row, parts), row_sum(sheet, row, others))
            for row in sheet.rows
            if (whole := row_sum(sheet, row, [column])) and row_sum(sheet, row, parts)
        ]
        agree = sum(least - 1 <= whole <= least + more + 1 for whole, least, more in sums)
        equal = 2 * agree > len(sums)
        near = bool(sums) and all(abs(whole / least - 1) < 0.25 for whole, least, _ in sums)
        header = quoted(column.header)
        remedy = f"If it is the herd's size, say `columns: {{total: {column.header}}}`"
        if what == "classified" and source.sightability is not None and (equal or near):
            return equal or not stated
        if equal and not stated:
            sheet.ignore([column])
            sheet.warnings.append(
                f"{sheet.source}: total equals the animals {what}, so {header} is not read. "
                f"{remedy}."
            )
            return what == "classified"
        if equal and names == seen:
            sheet.rename([column], WHOLE_HERD)
        elif near and not stated and names != seen:
            raise sheet.header_place.error(
                f"{header} is close to the animals {what}, and may be only their sum. {remedy}; "
                "if not, head it Sample"
            )
    return False


def classes(sheet: Sheet, counted: bool, may_be_counts: bool) -> None:
    """Cows, Calves and Bulls are a classification, if no estimate or finer class is beside them.

    A total is no estimate if it is the number `counted`.
    """
    beside = {str(column.name) for column in value_columns(sheet)} - set(SEEN)
    beside = {
        n for n in beside if not (FURTHER.fullmatch(n) or (counted and n.startswith("total")))
    }
    if _could_classify(sheet) and not beside and not _has_finer_classes(sheet):
        for column in sheet.named(ANIMALS):
            sheet.rename([column], f"{_group(column)}_seen")
    elif may_be_counts:
        _counts_of_classes(sheet)


def one_count_of_all(sheet: Sheet, index_wanted: bool) -> None:
    """A total and an index are two series, and a source is one."""
    totals = [c for c in sheet.columns if (c.name or "").startswith(("total", WHOLE_HERD))]
    if not (totals and (indices := sheet.named("index"))):
        return
    sheet.rename(totals if index_wanted else indices, None)
    if not index_wanted:
        sheet.notes.append(
            f"{sheet.source}: to use {quoted(indices[0].header)} as well as the total, list it as "
            "a table of its own, with `sightability: index`."
        )
