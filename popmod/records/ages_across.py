"""A table with its ages across the top, turned so that they run down."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from popmod.errors import Place, quoted
from popmod.records import reshape
from popmod.records.life_tables.headers import VALUES, numbers_in
from popmod.records.vocabulary import ages as words
from popmod.records.vocabulary.age_labels import is_numbered_age, is_unaged, read_label, stage_of
from popmod.records.vocabulary.kills import of_kills, sex_of
from popmod.tables.headers import squeeze
from popmod.tables.layout import Layout
from popmod.tables.numbers import looks_numeric
from popmod.tables.sheet import Column, Sheet

_AGE = "age "


def sex_and_age(header: str) -> tuple[str, str] | None:
    """The two parts of a header like female_2+. The sex is empty if it names none."""
    text = header.replace("_", " ")
    text = re.sub(r"^[xa](?=\d)", "", text, flags=re.I)  # as R heads a column called 1
    letter = re.match(r"[mf](?= ?\d)", text, re.I)
    sex = letter[0] if letter else words.group_in(text)
    age = text.replace(sex, "", 1).strip(" ,-") if sex else text
    numbered = is_numbered_age(age) and not age.isalpha()  # x is no Roman ten
    if any(map(str.isdigit, sex)) or not (numbered or stage_of(age)):
        return None
    return sex, age


def _recognise(header: str) -> str | None:
    if sex_and_age(header):
        return _AGE + header
    if is_unaged(header):
        return "unaged"
    if squeeze(header) in ("total", "totals", "sum", "grandtotal", "all"):
        return "total"
    name = words.of_ages(header)
    return name if name in ("age", "group") else None


def _enough(names: set[str]) -> bool:
    ages = [name.removeprefix(_AGE) for name in names if name.startswith(_AGE)]
    return len(ages) > 1 + all(map(looks_numeric, ages))


LAYOUT = Layout(_recognise, _enough, "ages across the top")
WITH_KILLS = replace(LAYOUT, recognise=lambda header: of_kills(header) or _recognise(header))


def _across(sheet: Sheet) -> list[tuple[Column, str, str]]:
    """Each column of an age, with its sex, which may stand above the first of several."""
    found, above = [], ""
    for column in sheet.columns:
        if (column.name or "").startswith(_AGE) and (parts := sex_and_age(column.header)):
            above = words.group_in(column.title) if column.title else above
            found.append((column, parts[0] or above, parts[1]))
    return found


def has_ages_across(sheet: Sheet) -> bool:
    """False if what was taken for a header is only a row of numbers."""
    across = _across(sheet)
    for sex in {sex for _, sex, _ in across}:
        texts = [age for _, its, age in across if its == sex and looks_numeric(age)]
        ages = [read_label(text, None, Place(sheet.source)).start for text in texts]
        steps = [later - age for age, later in pairwise(ages)]
        if steps and (min(steps) <= 0 or max(steps) > 10 * min(steps) or ages[0] > 20 * steps[0]):
            return False
    return True


def _head_by_titles(sheet: Sheet) -> None:
    for column in sheet.columns:
        if not column.header and column.title:
            titled = replace(column, header=column.title, name=_recognise(column.title))
            sheet.columns[column.index] = titled


def _of_its_sex(sheet: Sheet, column: Column, across: list[tuple[Column, str, str]]) -> Column:
    """Where each sex's ages end in a Total, it is that sex's."""
    if column.name not in ("total", "unaged"):
        return column
    twins = [c for c in sheet.named(column.name) if c.header == column.header]
    sexes = [next((s for c, s, _ in across[::-1] if c.index < t.index), "") for t in twins]
    if len(twins) < 2 or len(set(sexes)) < len(twins) or not all(map(sex_of, sexes)):
        return column
    sex = sexes[[twin.index for twin in twins].index(column.index)]
    return replace(column, name=f"{column.name} {sex_of(sex)}")


def turned_whole(sheet: Sheet) -> Sheet:
    """A row for each cell under an age, with the cells of the other columns beside it."""
    across = _across(sheet)
    _head_by_titles(sheet)
    _groups(sheet, across[0][0].index)
    others = [column for column in sheet.columns if not (column.name or "").startswith(_AGE)]
    others = [replace(c, name=None) if c.name == "age" else c for c in others]
    others = [_of_its_sex(sheet, column, across) for column in others]
    sexes = any(sex for _, sex, _ in across)
    rows = []
    for row in sheet.rows:
        for column, sex, age in across:
            head, cell = reshape.header_cell(sheet, column), row[column.index]
            if cell.text in ("", "-", "–", "—") and not cell.fault:
                cell = cell._replace(text="0")
                sheet.notes.append("A blank count is taken as 0.")
            of_sex = [head._replace(text=sex or "both")] * sexes
            rows.append([*(row[c.index] for c in others), *of_sex, head._replace(text=age), cell])
    made = [Column("group", "sex", 0)] * sexes + [Column("age", "age", 0), Column("nx", "nx", 0)]
    first, last = quoted(across[0][0].header), quoted(across[-1][0].header)
    step = f"columns {first} to {last} are counts by age"
    return reshape.rebuilt(sheet, [*others, *made], rows, step)


def turned(sheet: Sheet) -> Sheet:
    """A row for each group and age."""
    across = _across(sheet)
    columns = [column for column, _, _ in across]
    _head_by_titles(sheet)
    label = sheet.columns[columns[0].index - 1] if columns[0].index else None
    if label and not any(sex for _, sex, _ in across):
        texts = [row[label.index].text for row in sheet.rows]
        kinds = [words.of_ages(text) for text in texts if not words.group_in(text)]
        if set(kinds) & {*VALUES, "sx"} and len(set(texts)) == len(texts) and label.name != "group":
            return reshape.transpose(sheet, label, columns, "age", words.of_ages)

    closed = _check_totals(sheet, columns)
    groups = _groups(sheet, columns[0].index)
    sexes = any(sex for _, sex, _ in across)
    rows = []
    for row, is_closed in zip(sheet.rows, closed, strict=True):
        last = {sex: column.index for column, sex, _ in across if not row[column.index].missing}
        for column, sex, age in across:
            head, cell = reshape.header_cell(sheet, column), row[column.index]
            if cell.missing and not is_closed and column.index > last.get(sex, -1):
                continue
            if cell.missing and (is_closed or cell.text in ("", "-", "–", "—")):
                cell = cell._replace(text="0")
                sheet.notes.append("A blank count is taken as 0.")
            of_sex = [head._replace(text=sex or "both")] * sexes
            rows.append([*(row[c.index] for c in groups), *of_sex, head._replace(text=age), cell])
    if not rows:
        raise sheet.header_place.error("there are no counts under the ages")
    if unread := [header for header in sheet.unread_headers() if header]:
        sheet.notes.append(f"Columns not read: {', '.join(unread)}.")
    made = [Column("group", "sex", 0)] * sexes + [Column("age", "age", 0), Column("nx", "nx", 0)]
    step = f"columns {quoted(columns[0].header)} to {quoted(columns[-1].header)} are counts by age"
    return reshape.rebuilt(sheet, [*groups, *made], rows, step)


def _groups(sheet: Sheet, first_age: int) -> list[Column]:
    """The columns that name the rows: known ones, and if need be others left of the ages."""
    for column in sheet.columns[:first_age]:
        known = sheet.named("group")
        alike = len(reshape.grouped(sheet.rows, known)) < len(sheet.rows)
        filled = any(row[column.index].text for row in sheet.rows)
        if column.name in (None, "age") and alike and filled:
            header = column.header if column.name is None and column.header else "group"
            sheet.columns[column.index] = replace(column, name="group", header=header)
    return sheet.named("group")


def _check_totals(sheet: Sheet, ages: list[Column]) -> list[bool]:
    """For each row, whether a total shows that its blanks are zeros."""
    aged = np.nansum([numbers_in(sheet, column) for column in ages], axis=0)
    unaged = sum((np.nan_to_num(numbers_in(sheet, c)) for c in sheet.named("unaged")), 0 * aged)
    if unaged.any():
        sheet.notes.append(f"Left out for having no age: {unaged.sum():,.0f} animals.")
    if len(sheet.named("total")) != 1:
        return [False] * len(sheet.rows)
    total = numbers_in(sheet, sheet.named("total")[0])
    agree = np.isclose(total, aged) | np.isclose(total, aged + unaged)
    if len(wrong := np.flatnonzero(~agree & ~np.isnan(total))):
        lines = ", ".join(str(sheet.rows[at][0].line) for at in wrong[:8])
        sheet.warnings.append(f"{sheet.source}: the ages do not add up to the total: line {lines}.")
    return [bool(row) for row in agree]
