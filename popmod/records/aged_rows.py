"""Bring a table of `aged_harvest` to one row for each year, category, sex and age."""

import re
from dataclasses import replace

from popmod.errors import Problems, quoted
from popmod.records import reshape
from popmod.records.ages_across import sex_and_age
from popmod.records.harvest_shapes import add_parts, count_column
from popmod.records.vocabulary import ages as words
from popmod.records.vocabulary import yearly as vocabulary
from popmod.records.vocabulary.age_labels import AgeLabel, is_unaged, read_labels
from popmod.records.vocabulary.yearly import VALUE
from popmod.records.year_shapes import require_one_herd
from popmod.tables.grid import Cell
from popmod.tables.headers import spellings, squeeze
from popmod.tables.sheet import Column, Sheet

POOLED, UNAGED = "pooled", "unaged"
# The age of what a row's total holds besides its other cells, blank ones included.
REST = "rest"
NEEDS = "age, or ages across the top like female_0, age_1 or 2.5+"

_ACROSS = "age "
_NAMES = ("year", "category", "sex", "age", "number")
_KEPT = ("herd", "ignored", "total")
_SEXES = ("females", "males")
_plain_name = spellings(
    {
        "sex": "gender sex_code",
        "category": "hunt_category",
        "total": "totals sum grand_total total_harvest total_kill",
    }
)
_NO_SEX = re.compile("pooled|both(sexes)?|all|either|combined")

Row = list[Cell]


def recognise(header: str) -> str | None:
    if name := _plain_name(header):
        return name
    if sex_and_age(header):
        return _ACROSS + header
    if is_unaged(header.replace(words.group_in(header), "")):
        return UNAGED
    name = words.of_ages(header)
    if name == "age" and "age" in header.lower():
        return "age"
    counts = vocabulary.names_a_count(header) or (name == "nx" and not words.group_in(header))
    return VALUE if counts else None


def by_age(sheet: Sheet, whole: bool) -> tuple[Sheet, list[str]]:
    """The table in long form, and its unread headers. `whole` is true if it is all the harvest."""
    keys = [c for name in _NAMES[:3] if (c := sheet.column(name))]
    if sheet.named("age"):
        sheet, unread, rows, closed = _down(sheet, keys)
    else:
        sheet, unread, rows, closed = _across(sheet, keys)
    rows = _with_plain_labels(sheet, rows, whole or closed)
    long = reshape.rebuilt(sheet, [Column(name, name, 0) for name in _NAMES], rows)
    long = replace(reshape.sum_rows(long, long.columns[:-1], long.columns[-1:]), steps=long.steps)
    long.ignore([c for c in long.columns[1:2] if not sheet.named("category")])
    return long, unread


def _row(sheet: Sheet, row: Row, sex: Cell | None, age: Cell, number: Cell) -> Row:
    year, category, stated = (
        row[column.index] if (column := sheet.column(name)) else age._replace(text="", fault="")
        for name in _NAMES[:3]
    )
    return [year, category, sex if sex and sex.text else stated, age, number]


def _down(sheet: Sheet, keys: list[Column]) -> tuple[Sheet, list[str], list[Row], bool]:
    """The last value is true if no older animal can have been left out."""
    plain = [column for column in sheet.named("age") if squeeze(column.header) == "age"]
    sheet.rename([c for c in sheet.named("age") if plain and c not in plain], None)
    keys = [*keys, *filter(None, [sheet.column("age")])]
    sheet.rename([c for c in sheet.columns if c.name not in (*_NAMES, VALUE, *_KEPT)], None)
    sexes = [c for c in sheet.columns if not c.name and _sex(words.group_in(c.header)) in _SEXES]
    sexes = [c for c in sexes if words.of_ages(c.header) == "nx" or len(c.header) == 1]
    if sexes and not sheet.named("sex"):
        sheet.ignore([*sheet.named(VALUE), *sheet.named("total")])
        sheet.rename(sexes, VALUE)
    else:
        sheet.rename(sheet.named("total"), None if sheet.named(VALUE) else VALUE)
        sexes = []
        count_column(sheet)
    unread, listed = sheet.unread_headers(), not sheet.named(VALUE)
    if listed:
        require_one_herd(sheet)
        sheet = replace(
            reshape.tally(sheet, keys, VALUE), steps=[*sheet.steps, "each row is one animal"]
        )
        unread = [header for header in unread if not vocabulary.describes_one_animal(header)]
    else:
        sheet = add_parts(sheet, keys, sheet.named(VALUE))
    at, rows = sheet.named("age")[0].index, []
    for column in sheet.named(VALUE):
        sex = reshape.header_cell(sheet, column)._replace(text=words.group_in(column.header))
        rows += [_row(sheet, r, sex if sexes else None, r[at], r[column.index]) for r in sheet.rows]
    return sheet, unread, rows, listed


def _across(sheet: Sheet, keys: list[Column]) -> tuple[Sheet, list[str], list[Row], bool]:
    def counted() -> list[Column]:
        return [c for c in sheet.columns if c.name == UNAGED or str(c.name).startswith(_ACROSS)]

    if not set(counted()) - set(sheet.named(UNAGED)):
        raise sheet.header_place.error(
            f"found no {NEEDS}; name it beside `file:`, like `columns: {{age: Teeth}}`"
        )
    sheet.rename(sheet.named(VALUE), None)
    unread = sheet.unread_headers()
    sheet = add_parts(sheet, keys, [*counted(), *sheet.named("total")])
    labels, above = {}, ""
    for column in counted():
        head = reshape.header_cell(sheet, column)
        own, aged = sex_and_age(column.header) or (words.group_in(column.header), UNAGED)
        if column.title:
            above = title if _sex(title := words.group_in(column.title)) in _SEXES else ""
        own = own or (above if aged != UNAGED else "")
        labels[column] = head._replace(text=own), head._replace(text=aged)
    total, rows, closed = sheet.column("total"), [], True
    for row in sheet.rows:
        cells = [row[column.index] for column in labels]
        stated = sheet.number(row[total.index]) if total else None
        rest = None if stated is None else stated - sum(sheet.number(c) or 0 for c in cells)
        agrees = rest is not None and abs(rest) < 1e-6
        closed &= agrees
        for (sex, age), cell in zip(labels.values(), cells, strict=True):
            if cell.missing and (agrees or age.text == UNAGED):
                cell = reshape.number_cell(0, cell)
            rows.append(_row(sheet, row, sex, age, cell))
        if total and rest and not agrees:
            cell = row[total.index]
            if rest < 0:
                raise sheet.place(cell).error(
                    f"the row adds up to {-rest:g} more than its total; correct one of them"
                )
            age = cell._replace(text=REST)
            rows.append(_row(sheet, row, None, age, reshape.number_cell(rest, cell)))
    first, *_, last = [quoted(column.header) for column in labels] * 2
    sheet.steps.append(f"columns {first} to {last} are counts by age")
    return sheet, unread, rows, closed


def _sex(text: str) -> str | None:
    meant = vocabulary.class_words({"m": "male", "f": "female"}.get(text.lower(), text))
    if meant & {"male", "males", "antlered"}:
        return "males"
    if meant & {"female", "females"}:
        return "females"
    unknown = not text or meant == {"young"} or vocabulary.unknown_sex(text)
    return POOLED if unknown or _NO_SEX.fullmatch(squeeze(text)) else None


def _with_plain_labels(sheet: Sheet, rows: list[Row], closed: bool) -> list[Row]:
    problems, sexes = Problems(), {}
    for cell in {row[2].text: row[2] for row in reversed(rows)}.values():
        sexes[cell.text] = POOLED if cell.missing else _sex(cell.text) or ""
        if not sexes[cell.text]:
            problems.add(sheet.place(cell), f"{quoted(cell.text)} is not a sex; write F, M or U")
    problems.check()
    cells = [cell for cell in {row[3].text: row[3] for row in rows}.values() if _is_aged(cell)]
    labels = _inclusive(cells, read_labels(sheet, cells))
    oldest = max(labels.values(), key=lambda label: label.end or label.start, default=AgeLabel(0))
    opens = closed and oldest.start >= 1 and not any(label.plus for label in labels.values())
    last = AgeLabel(oldest.start, plus=True)
    if opens:
        labels = {text: last if label == oldest else label for text, label in labels.items()}
        sheet.notes.append(
            f"{sheet.source}: no animal is left out, so age {oldest} is read as {last}."
        )
    plain: list[Row] = []
    ends: dict[tuple[str, str], Row] = {}
    for year, category, sex, age, number in rows:
        label = labels.get(age.text)
        text = str(label) if label else REST if age.text == REST else UNAGED
        sex = sex._replace(text=sexes[sex.text])
        plain.append([year, category, sex, age._replace(text=text, exact=True), number])
        if opens and label and label.start >= 1:
            end = age._replace(text=str(last), exact=True)
            none = [year, category, sex, end, reshape.number_cell(0, number)]
            ends.setdefault((category.text, sex.text), none)
    return [*plain, *ends.values()]


def _is_aged(cell: Cell) -> bool:
    code = re.fullmatch(r"-[19]+|99+(\.9+|\.0)?", cell.text)
    return not (cell.missing or code or cell.text == REST or is_unaged(cell.text))


def _inclusive(cells: list[Cell], labels: list[AgeLabel]) -> dict[str, AgeLabel]:
    """Spans that hold both their ends. Under 1 does not, nor do 1-2 and 2-3 side by side."""
    starts = {label.start for label in labels if label.end or label.plus}
    ends = {label.end for label in labels if label.start and label.start % 1 == 0}
    chained = bool(starts & ends)
    found = {}
    for cell, label in zip(cells, labels, strict=True):
        under = re.search("<|under|less", cell.text, re.I) or (label.end == 1 and 1 in starts)
        if label.end and (chained or under):
            start = label.start or label.end % 1
            label = AgeLabel(start, label.end - 1 if label.end - 1 > start else None)
        found[cell.text] = AgeLabel(label.start, label.end, label.plus)
    return found
