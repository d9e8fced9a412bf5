"""Bring a harvest table to one row a year and one column a hunt category."""

import math
from collections.abc import Mapping
from itertools import combinations

from popmod.errors import quoted
from popmod.records import reshape
from popmod.records.harvest.categories import Categories
from popmod.records.harvest_errors import REMEDY, split_errors, with_errors
from popmod.records.vocabulary import yearly as vocabulary
from popmod.records.vocabulary.shared import is_serial
from popmod.records.vocabulary.yearly import ANIMALS, KIND, PROVISIONAL, VALUE
from popmod.records.year_shapes import choose_rows, joined, require_one_herd, texts
from popmod.tables.grid import Cell
from popmod.tables.numbers import looks_numeric
from popmod.tables.sheet import Column, Sheet
from popmod.tables.totals import says_total

_ADDED = "(added)"


def by_year(sheet: Sheet, categories: Categories, chosen: Mapping[str, str]) -> Sheet:
    """`chosen` gives, for a category, the header or label that the user named for it."""
    wide = any(c.name in categories.members or c.name == ANIMALS for c in sheet.columns)
    variances = None
    if sheet.named(KIND) and not wide:
        sheet, variances = split_errors(sheet, categories, long=True)
        sheet = _from_long(sheet, categories, chosen)
        variances = variances and _from_long(variances, categories, chosen)
    if variances is None:
        sheet, variances = split_errors(sheet, categories, long=False)
    sheet = _from_wide(sheet, categories)
    return with_errors(sheet, _from_wide(variances, categories), categories) if variances else sheet


def _from_wide(sheet: Sheet, categories: Categories) -> Sheet:
    for column in sheet.columns if categories.staged else ():
        if vocabulary.names_a_hunt(column.header) and len(values := texts(sheet, column)) > 1:
            raise sheet.header_place.error(
                f"{quoted(column.header)} holds {', '.join(map(quoted, values[:6]))}, which may be "
                f"different hunts; list the file once for each, with `where: {{{column.header}: "
                f"{values[0]}}}` and the `categories` that those rows are for"
            )
    sheet = _add_unknowns(_into_categories(sheet, categories), categories)
    sheet.rename([column for column in sheet.columns if column.name in PROVISIONAL], None)
    counts = [
        c for c in sheet.columns if c.name in categories.members or categories.sharing(c.name)
    ]
    if sheet.rows and not counts:
        raise sheet.header_place.error(
            f"none of {', '.join(map(quoted, sheet.unread_headers()[:12]))} lies within one hunt "
            f"category ({', '.join(categories.members)}); name them under `columns`"
        )
    sheet = add_parts(sheet, sheet.named("year")[:1], counts)
    sheet.ignore(sheet.named(_ADDED))
    return sheet


def add_parts(sheet: Sheet, by: list[Column], values: list[Column]) -> Sheet:
    """Add up a year's rows, if a column such as the weapon shows them to be its parts."""
    repeated = [rows for rows in reshape.grouped(sheet.rows, by) if len(rows) > 1]
    if repeated:
        require_one_herd(sheet)
    others = [column for column in sheet.columns if column.name in (None, "ignored")]
    parts = [
        c for c in others if c.name or vocabulary.names_a_part(c.header) or is_serial(c.header)
    ]
    step = "the parts of a year are added up"
    if not repeated:  # said even so, since the herds of one file share one note
        sheet.steps += [step] * any(vocabulary.names_a_part(c.header) for c in parts if not c.name)
        return sheet
    for rows in repeated:
        for column in parts:
            if {says_total(row[column.index].text) for row in rows} == {True, False}:
                raise choose_rows(sheet, column, "and its total is not the sum of the others")
        for first, *again in reshape.grouped(rows, parts):
            for column in others if again else []:
                one, other = first[column.index].text, again[0][column.index].text
                if one != other and not looks_numeric(one):
                    raise choose_rows(sheet, column, "in rows of one year")
            if again:
                what = " ".join(first[column.index].text for column in (*by, *parts))
                raise sheet.place(again[0][by[0].index]).error(
                    f"{what} is written twice; keep one row a year, or add a column such as "
                    "weapon that tells its parts apart"
                )
    summed = reshape.sum_rows(sheet, by, values)
    summed.steps = [*sheet.steps, step]
    lost = [
        column.header
        for column in others
        if column not in parts and vocabulary.class_words(column.header) and not column.name
    ]
    if lost:
        summed.warnings.append(f"{sheet.source}: not read: {', '.join(lost)}; they count as none.")
    return summed


def _from_long(sheet: Sheet, categories: Categories, chosen: Mapping[str, str]) -> Sheet:
    kinds = sheet.named(KIND)
    count = count_column(sheet)
    rest = [column for column in sheet.columns if column not in kinds]
    label = Column(KIND, " and ".join(column.header for column in kinds), 0)
    rows = [[*(r[c.index] for c in rest), _label(r, kinds)] for r in sheet.rows]
    sheet = reshape.rebuilt(sheet, [*rest, label], rows)
    by = [sheet.named("year")[0], sheet.columns[-1]]
    if count:
        at = sheet.named(VALUE)[0].index
        for row in sheet.rows if categories.estimated else ():
            blank = row[at].missing and not row[at].fault
            if blank and categories.sharing(categories.recognise(row[-1].text)):
                row[at] = reshape.number_cell(0, row[at])
        sheet = add_parts(sheet, by, sheet.named(VALUE))
    else:
        require_one_herd(sheet)
        steps = [*sheet.steps, "each row is one animal"]
        sheet = reshape.tally(sheet, by, VALUE)
        sheet.steps = steps
    named = {header.casefold(): name for name, header in chosen.items()}

    def recognise(text: str) -> str | None:
        uncertain = categories.uncertain(text) if categories.estimated else None
        return named.get(text.casefold()) or categories.named(text) or uncertain or ANIMALS

    year, label, value = (sheet.named(name)[0] for name in ("year", KIND, VALUE))
    wide = reshape.to_wide(sheet, [year], label, value, recognise, absent="0")
    if count and len(sheet.rows) < len(wide.rows) * (len(wide.columns) - 1):
        wide.warnings.append(f"{sheet.source}: a class with no row in a year counts as 0.")
    if not count:
        wide.steps.pop()
    if len(kinds) > 1 or not count:
        for column in _into_categories(wide, categories).columns:
            if column.name in (None, ANIMALS) and not any(map(says_total, column.header.split())):
                raise wide.place(reshape.header_cell(wide, column)).error(
                    f"{quoted(column.header)} does not lie within one hunt category "
                    f"({', '.join(categories.members)}); give its sex and age, or leave such rows "
                    "out with `where`" + f". {REMEDY}" * bool(categories.uncertain(column.header))
                )
    return wide


def _label(row: list[Cell], kinds: list[Column]) -> Cell:
    """The row's sex and age as one label. Under such headers, M and F are sexes."""
    sexes = {"m": "male", "f": "female"}
    cells = [row[column.index] for column in kinds]
    return joined([cell._replace(text=sexes.get(cell.text.lower(), cell.text)) for cell in cells])


def count_column(sheet: Sheet) -> Column | None:
    """The column that counts each row's animals, or None if a row is one animal."""
    for column in sheet.named(VALUE):
        held = [row[column.index].text for row in sheet.rows]
        if len(held) > 4 and all(map(str.isdecimal, held)):
            first = int(held[0])
            if [int(text) for text in held] == list(range(first, first + len(held))):
                sheet.notes.append(f"{sheet.source}: {quoted(column.header)} only numbers rows.")
                sheet.ignore([column])
    if len(counts := sheet.named(VALUE)) > 1:
        raise sheet.header_place.error(
            f"{quoted(counts[0].header)} and {quoted(counts[1].header)} could each be the harvest; "
            f"say `columns: {{count: {counts[0].header}}}` beside `file:`"
        )
    if counts or any(is_serial(column.header) for column in sheet.columns):
        return counts[0] if counts else None
    known = (vocabulary.describes_one_animal, vocabulary.names_a_part, vocabulary.parts_herds)
    for column in sheet.columns:
        unknown = column.name is None and not any(test(column.header) for test in known)
        if unknown and any(map(looks_numeric, texts(sheet, column))):
            raise sheet.header_place.error(
                f"{quoted(column.header)} may count each row's animals; if so, say `columns: "
                f"{{count: {column.header}}}` beside `file:`. If a row is one animal, leave the "
                "column out with `cells`, or add a column headed ID"
            )
    return None


def _into_categories(sheet: Sheet, categories: Categories) -> Sheet:
    """Give a category with no column of its own the sum of the classes that lie within it."""
    apart = any(vocabulary.class_words(c.header) & {"yearlings", "1"} for c in sheet.columns)
    meant = {c: categories.animals(c.header, apart) for c in sheet.named(ANIMALS)}
    for column, animals in meant.items():
        holders = categories.holding(animals)
        if len(holders) > 1 and not all(map(sheet.named, holders)):
            raise sheet.header_place.error(
                f"{quoted(column.header)} could be of {' or '.join(holders)}; beside `file:`, say "
                f"`categories: {holders[0]}`, or name each category's header under `columns`"
            )
    for name in categories.members:
        found = [column for column in meant if name in categories.holding(meant[column])]
        if not found or sheet.named(name):
            continue
        for one, other in combinations(found, 2):
            words = [vocabulary.class_words(column.header) for column in (one, other)]
            aged = all(any(map(str.isdecimal, each)) for each in words)
            if meant[one] & meant[other] and not aged:
                raise sheet.header_place.error(
                    f"{quoted(one.header)} and {quoted(other.header)} may hold the same animals; "
                    f"say `columns: {{{name}: {one.header}}}` beside `file:`, or remove one"
                )
        rows = [[*row, _added(sheet, [row[c.index] for c in found])] for row in sheet.rows]
        added = Column(name, " + ".join(column.header for column in found), 0)
        sheet = reshape.rebuilt(sheet, [*sheet.columns, added], rows)
        sheet.rename(found, _ADDED)
    return sheet


def _add_unknowns(sheet: Sheet, categories: Categories) -> Sheet:
    """One column for each kind of animal of unknown sex. There, a blank is none."""
    for name in dict.fromkeys(c.name for c in sheet.columns if categories.sharing(c.name)):
        found = sheet.named(str(name))
        rows = []
        for row in sheet.rows:
            cells = [row[column.index] for column in found]
            known = [cell for cell in cells if not cell.missing or cell.fault]
            rows.append([*row, _added(sheet, known or [reshape.number_cell(0, cells[0])])])
        added = Column(name, " + ".join(column.header for column in found), 0)
        sheet = reshape.rebuilt(sheet, [*sheet.columns, added], rows)
        sheet.rename(found, _ADDED)
    return sheet


def _added(sheet: Sheet, cells: list[Cell]) -> Cell:
    """The sum of the cells, or the first that cannot be a count."""
    counts = [sheet.number(cell) for cell in cells]
    for cell, count in zip(cells, counts, strict=True):
        if count is None or count < 0 or "%" in cell.text or len(cells) == 1:
            return cell
    return reshape.number_cell(math.fsum(count or 0 for count in counts), cells[0])
