"""The SEs of an estimated harvest.

Variances add as counts do, so a copy of the table that holds them is reshaped like the table.
"""

import math
import re

from popmod import limits
from popmod.errors import Problems, quoted
from popmod.records import reshape
from popmod.records.harvest.categories import ERROR, Categories
from popmod.records.vocabulary import yearly as vocabulary
from popmod.records.vocabulary.yearly import ANIMALS, VALUE
from popmod.tables.grid import Cell
from popmod.tables.headers import squeeze
from popmod.tables.sheet import Column, Sheet

REMEDY = (
    "To allow for SEs, missing years and animals of unknown sex, say `estimated: true` beside "
    "`file:`"
)


def split_errors(sheet: Sheet, categories: Categories, long: bool) -> tuple[Sheet, Sheet | None]:
    """The table without its errors, and if it has any, a copy with variances for its counts."""
    if not categories.estimated:
        return sheet, None
    names = {ERROR, *(f"{name}_{kind}" for name in categories.members for kind in ("se", "cv"))}
    errors = [c for c in sheet.columns if c.name in names and c.name not in categories.members]
    counts = sheet.named(VALUE) if long else [c for c in sheet.columns if _counts(c, categories)]
    owned: dict[Column, Column] = {}
    for error in errors:
        owner = _owner(sheet, error, errors, counts, long)
        if owner is None:
            sheet.rename([error], None)
            sheet.warnings += [f"{sheet.source}: not read: {error.header}."] * long
        elif (first := owned.setdefault(owner, error)) is not error:
            if _is_cv(first) == _is_cv(error):
                raise sheet.header_place.error(
                    f"{quoted(first.header)} and {quoted(error.header)} are both the error of "
                    f"{quoted(owner.header)}; remove or rename one"
                )
            owned[owner] = error if _is_cv(first) else first
    if not owned:
        return sheet, None
    kept = [column for column in sheet.columns if column not in errors]
    replaced = owned if long else counts
    problems, rows = Problems(), []
    for row in sheet.rows:
        with problems.gather():
            spread = {c: _variance(sheet, row, c, owned.get(c)) for c in replaced}
            rows.append([spread.get(column, row[column.index]) for column in kept])
    problems.check()
    plain = reshape.rebuilt(sheet, kept, [[row[c.index] for c in kept] for row in sheet.rows])
    for count, error in owned.items():
        blank = [r for r in sheet.rows if r[error.index].missing and sheet.number(r[count.index])]
        if blank:
            plain.notes.append(
                f"{sheet.place(blank[0][error.index])}: where this column is blank, the harvest "
                "is taken as exact."
            )
    return plain, reshape.rebuilt(sheet, kept, rows)


def _counts(column: Column, categories: Categories) -> bool:
    return column.name in (ANIMALS, *categories.members) or bool(categories.sharing(column.name))


def _is_cv(error: Column) -> bool:
    meant = vocabulary.error_of_harvest(error.header if error.name == ERROR else str(error.name))
    return meant is not None and meant[1] == "cv"


def _owner(
    sheet: Sheet, error: Column, errors: list[Column], counts: list[Column], long: bool
) -> Column | None:
    """The count that an error names, or for a bare one, the count on its left."""
    of, _ = vocabulary.error_of_harvest(error.header) or ("", "")
    bare = not of or (vocabulary.names_a_count(of) and (long or "total" not in of))
    if found := [column for column in counts if column.name == str(error.name)[:-3]]:
        return found[0]
    if bare and long:
        found = counts[-1:]
    elif bare:
        left = [column for column in sheet.columns[: error.index] if column not in errors]
        found = [c for c in left[-1:] if c in counts]
    else:
        words, unknown = vocabulary.class_words(of), vocabulary.unknown_sex(of)
        found = [
            column
            for column in counts
            if squeeze(column.header) == squeeze(of)
            or column.name == unknown
            or (words and vocabulary.class_words(column.header) == words)
        ]
    return found[0] if found else None


def _variance(sheet: Sheet, row: list[Cell], count: Column, error: Column | None) -> Cell:
    if error is None or (value := sheet.number(cell := row[error.index])) is None:
        return reshape.number_cell(0, row[count.index])
    harvest = max(sheet.number(row[count.index]) or 0, 0)
    in_percent = "%" not in cell.text and re.search("%|percent|pct", error.header, re.I)
    if _is_cv(error) or in_percent or "%" in cell.text:
        cv = value / 100 if in_percent else value
        if not 0 <= cv <= 1.5:
            raise sheet.place(cell).error(
                f"{quoted(cell.text)} is not a CV; write one like 0.1 or 10%"
            )
        value = cv * harvest
    elif not 0 <= value <= limits.NUMBER:
        raise sheet.place(cell).error(
            f"{quoted(cell.text)} is not an SE; leave a missing one blank"
        )
    elif harvest and value and not min(1, harvest / 200) <= value <= 3 * harvest + 10:
        raise sheet.place(cell).error(
            f"{quoted(cell.text)} is far out of scale for the SE of {harvest:g}; give it in "
            "animals, or head the column CV if it is one"
        )
    return reshape.number_cell(value**2, cell)


def with_errors(sheet: Sheet, variances: Sheet, categories: Categories) -> Sheet:
    """The reshaped table, with a column like bucks_se for each count that has an error."""
    columns, rows = list(sheet.columns), [list(row) for row in sheet.rows]
    for column in (column for column in variances.columns if _counts(column, categories)):
        cells = [row[column.index] for row in variances.rows]
        errors = [math.sqrt(variances.number(cell) or 0) for cell in cells]
        if any(errors):
            columns.append(Column(f"{column.name}_se", f"{column.name}_se", 0))
            for row, cell, error in zip(rows, cells, errors, strict=True):
                row.append(reshape.number_cell(error, cell) if error else cell._replace(text=""))
    return reshape.rebuilt(sheet, columns, rows)
