"""A list with a row an animal, tallied by age."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from popmod import limits
from popmod.arrays import Array
from popmod.errors import InputError, Problems, quoted
from popmod.records import reshape
from popmod.records.life_tables.headers import COUNTS, VALUES, numbers_in
from popmod.records.vocabulary import ages as words
from popmod.records.vocabulary.age_labels import AgeLabel, is_unaged, read_labels
from popmod.records.vocabulary.shared import is_serial
from popmod.tables.grid import Cell
from popmod.tables.sheet import Column, Sheet

_FEWEST_SERIALS = 5
_VAGUE = re.compile(r"(\w+[ _])?(number|no\.?|num|nr|#)", re.I)


def _distinct(sheet: Sheet, columns: Sequence[Column]) -> int:
    return len(reshape.grouped(sheet.rows, columns))


def _ages_repeat(sheet: Sheet) -> bool:
    """True if rows share an age, and every word that could name a group."""
    labels = [
        column
        for column in sheet.columns
        if column.name == "group"
        or (
            column.name is None
            and _distinct(sheet, [column]) <= len(sheet.rows) / 2
            and np.isnan(numbers_in(sheet, column)).all()
        )
    ]
    return _distinct(sheet, [*labels, sheet.named("age")[0]]) < len(sheet.rows)


def _runs_like_serials(values: Array) -> bool:
    if len(set(values.tolist())) < max(len(values), _FEWEST_SERIALS) or (values % 1 != 0).any():
        return False
    return bool((np.diff(values) > 0).all() or (np.diff(np.sort(values)) == 1).mean() >= 0.8)


def drop_false_counts(sheet: Sheet, tally: bool) -> None:
    """Where a row is an animal, a column headed Number may number it, or describe it."""
    if _distinct(sheet, sheet.named("age")[:1]) == len(sheet.rows):
        return
    tagged = any(
        is_serial(column.header) and _distinct(sheet, [column]) > 0.9 * len(sheet.rows)
        for column in sheet.columns
    )
    for column in sheet.named("nx"):
        values = numbers_in(sheet, column)
        vague = _VAGUE.fullmatch(column.header) and _ages_repeat(sheet)
        in_order = len(values) >= _FEWEST_SERIALS and (np.diff(values) == 1).all()
        describes = np.isnan(values).all() or words.counts_an_unknown_thing(column.header)
        if in_order or (vague and _runs_like_serials(values)):
            sheet.ignore([column])
            sheet.steps.append(f"{quoted(column.header)} is a serial number, and no count")
        elif tagged and (describes or (values == 1).all()) and _ages_repeat(sheet):
            sheet.rename([column], None)
        elif vague and len(values) >= 12 and len(set(values.tolist())) > 0.9 * len(values):
            if not tally:
                raise _count_or_not(sheet, column)
            sheet.rename([column], None)


def _count_or_not(sheet: Sheet, column: Column) -> InputError:
    header = quoted(column.header)
    return sheet.header_place.error(
        f"is {header} a number of animals? If so add --column nx={header}; if each row is one "
        "animal, add --tally"
    )


def lists_animals(sheet: Sheet) -> bool:
    """Whether a table of ages with no counts has a row an animal. It stops if that is unclear."""
    if _distinct(sheet, sheet.named("age")[:1]) == len(sheet.rows):
        return False
    unknown = [
        column
        for column in sheet.columns
        if column.name is None
        and not is_serial(column.header)
        and not np.isnan(values := numbers_in(sheet, column)).all()
        and not _runs_like_serials(values)
    ]
    age = sheet.named("age")[0]
    sizes = Counter(row[age.index].text for row in sheet.rows)
    rises = np.diff(numbers_in(sheet, age)) > 0
    # A table of groups has each age once a group, where a sample has many young and few old.
    regular = not _ages_repeat(sheet) or len(set(sizes.values())) == 1 or rises.mean() > 0.65
    if unknown and regular:
        raise _count_or_not(sheet, unknown[-1])
    if doubtful := [quoted(c.header) for c in unknown if not words.is_measurement(c.header)]:
        sheet.warnings.append(
            f"{sheet.source}: each row is taken as one animal. If {' or '.join(doubtful[:5])} "
            "counts animals, name it with --column nx=HEADER, and add --tally."
        )
    return True


def aged_rows(sheet: Sheet, listed: bool) -> list[list[Cell]]:
    """The rows of known age. In a list of animals, a blank or a code like 99 is unknown."""
    age = sheet.named("age")[0]
    codes: set[str] = set()
    if listed:
        texts = {row[age.index].text for row in sheet.rows}
        codes = {text for text in texts if re.fullmatch(r"-[19]+|99+(\.9+|\.0)?", text)}
        ages = numbers_in(sheet, age)
        codes = codes if not ((ages > 60) & (ages < 99)).any() else codes - {"99"}

    def unaged(cell: Cell) -> bool:
        return is_unaged(cell.text) or (listed and (cell.missing or cell.text in codes))

    aged = [row for row in sheet.rows if not unaged(row[age.index])]
    if not aged:
        raise sheet.header_place.error(f"no row has an age under {quoted(age.header)}")
    if codes:
        sheet.warnings.append(f"An age of {' or '.join(sorted(codes))} is taken to mean unknown.")
    return aged


def without_unaged(sheet: Sheet, listed: bool) -> None:
    aged = aged_rows(sheet, listed)
    if left := len(sheet.rows) - len(aged):
        sheet.notes.append(f"Left out for having no age: {left:,} of {len(sheet.rows):,} rows.")
    sheet.rows = aged


def tallied(sheet: Sheet) -> Sheet:
    """A row for each group and age, with 0 for an age between others at which there were none."""
    age, groups = sheet.named("age")[0], sheet.named("group")
    if len(sheet.named("age")) > 1:
        first, second = (quoted(column.header) for column in sheet.named("age")[:2])
        raise sheet.header_place.error(
            f"columns {first} and {second} both mean age; choose one with --column age=HEADER"
        )
    sheet.rename([c for c in sheet.columns if c.name in VALUES and c.name not in COUNTS], None)
    cells = list({row[age.index].text: row[age.index] for row in sheet.rows}.values())
    labels = _classes(sheet, read_labels(sheet, cells))
    label_of = {cell.text: label for cell, label in zip(cells, labels, strict=True)}
    for row in sheet.rows:
        cell = row[age.index]
        row[age.index] = cell._replace(text=str(label_of[cell.text]), exact=True)
        for column in groups:
            if row[column.index].missing:
                row[column.index] = row[column.index]._replace(text="unknown")
    name = "deaths" if words.speaks_of_death(age.header) else "nx"
    counts = reshape.tally(sheet, [*groups, age], name)
    known = {str(label): label for label in labels}
    for rows in reshape.grouped(counts.rows, counts.named("group")):
        *group, cell, count = rows[0]
        held = [known[row[-2].text] for row in rows]
        starts = {label.start for label in held}
        if not any(label.end for label in labels):
            for start in set(np.arange(min(starts), max(starts)).tolist()) - starts:
                none = cell._replace(text=str(AgeLabel(start)))
                counts.rows.append([*group, none, count._replace(text="0")])
    return counts


def _classes(sheet: Sheet, labels: list[AgeLabel]) -> list[AgeLabel]:
    """Labels that do not overlap: beside animals aged only as 3+, all older ones are 3+ too."""
    starts = np.array([label.start for label in labels])
    problems = Problems()
    if np.ptp(starts) > limits.TABLE_AGES:
        problems.add(sheet.header_place, f"over the limit of {limits.TABLE_AGES:,} ages; pool some")
    elif not any(label.end for label in labels) and np.ptp(starts % 1) > 1e-9:
        odd = starts[np.argmax(np.abs(starts % 1 - starts[0] % 1))]
        problems.add(
            sheet.header_place,
            f"ages {starts[0]:g} and {odd:g} are not a whole number apart, so they make no "
            "classes; round every age down to its class",
        )
    problems.check()
    opened = [label for label in labels if label.plus]
    if len(opened) == len(labels) > 1:  # fisheries write 2+ for a fish in its third year
        return [AgeLabel(label.start) for label in labels]
    if not opened:
        return labels
    pool = min(opened, key=lambda label: label.start)
    if any(label.start >= pool.start and label != pool for label in labels):
        sheet.warnings.append(
            f"Some animals are aged only as {pool}, so all of that age and older are pooled."
        )
    return [pool if label.start >= pool.start else label for label in labels]
