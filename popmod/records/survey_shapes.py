"""Bring a survey table to one row a survey."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace

from popmod.errors import quoted
from popmod.records import reshape
from popmod.records.measures import SURVIVALS
from popmod.records.reader.reading import Source
from popmod.records.surveys import columns as settle
from popmod.records.surveys.columns import OTHERS_SEEN, WHOLE_HERD, row_sum, value_columns
from popmod.records.surveys.marked import settle_marked
from popmod.records.vocabulary import surveys as vocabulary
from popmod.records.vocabulary.surveys import ERROR_NAME, ESTIMATES, FURTHER, SEEN, UNCLASSIFIED
from popmod.records.vocabulary.yearly import (
    ANIMALS,
    KILLED,
    KIND,
    PROVISIONAL,
    UNSETTLED,
    VALUE,
    names_a_kind,
)
from popmod.records.year_shapes import require_one_herd
from popmod.tables.grid import Cell
from popmod.tables.headers import squeeze
from popmod.tables.numbers import looks_numeric, plain_signs
from popmod.tables.sheet import Column, Sheet

_BOUNDS = re.compile(r"[(\[]? ?(\S+?) ?(?:-|to|;|, ) ?(\S+?) ?[)\]]?")


def recognise(header: str) -> str | None:
    if name := vocabulary.of_surveys(header):
        return name
    if names_a_kind(header):
        return KIND
    return VALUE if squeeze(header) in ("value", "number", "n") else None


def by_survey(sheet: Sheet, source: Source, harvested: Collection[str], asked: bool) -> Sheet:
    """`harvested` are this file's headers read as harvest; `asked` allows the further measures."""
    named = {recognise(name): header for name, header in source.columns.items()}
    sheet = _from_long(sheet, named, asked)
    settle_marked(sheet, harvested)
    killed = [c for c in sheet.columns if c.header in harvested and c.header not in named.values()]
    sheet.rename([c for c in killed if FURTHER.fullmatch(c.name or "")], None)
    sheet.rename([c for c in sheet.named(ANIMALS) if c.header in harvested], KILLED)
    settle.further_columns(sheet, source, asked)
    _give_errors_their_measures(sheet)
    tally = settle.total(sheet, source, "total" in named)
    settle.classes(sheet, tally and source.sightability is not None, asked and not tally)
    settle.one_count_of_all(sheet, "index" in named or source.sightability == "index")
    settle.drop_strays(sheet)
    unread = [column.header for column in sheet.columns if column.name in PROVISIONAL]
    sheet.rename([column for column in sheet.columns if column.name in PROVISIONAL], None)
    settle.lone_class(sheet, source)
    if sheet.rows and not value_columns(sheet) and not _has_marked(sheet):
        raise sheet.header_place.error(
            f"found no survey among {', '.join(map(quoted, unread)) or 'its columns'}; name its "
            "columns beside `file:`, like `columns: {females_seen: Cows, young_seen: Calves}`, "
            "or say `of: males` if it counts one class"
        )
    return _add_groups(_split_intervals(_with_percent_signs(sheet)), tally)


def _has_marked(sheet: Sheet) -> bool:
    return any(column.name in vocabulary.MARKED for column in sheet.columns)


def _keys(sheet: Sheet) -> list[Column]:
    return [*sheet.named("year"), *sheet.named("season")]


def _from_long(sheet: Sheet, named: Mapping[str | None, str], asked: bool) -> Sheet:
    """Spread a column of measures, each followed by its errors."""
    labels = {header.casefold(): name for name, header in named.items()}

    def name_of(text: str) -> str | None:
        return labels.get(text.casefold()) or vocabulary.of_surveys(text)

    def is_measure(text: str) -> bool:
        name = name_of(text) or UNCLASSIFIED
        may_be_a_remark = not (asked or labels or sheet.named(VALUE)) and FURTHER.fullmatch(name)
        return name != UNCLASSIFIED and not may_be_a_remark

    kinds = [c for c in sheet.named(KIND) if any(is_measure(r[c.index].text) for r in sheet.rows)]
    values = sheet.named("total") or sheet.named(VALUE)
    values = [c for c in sheet.named(VALUE) if squeeze(c.header) == "value"] or values
    if not kinds or len(values) != 1:
        return sheet
    require_one_herd(sheet)
    label, keys = kinds[0], _keys(sheet)
    errors = [column for column in sheet.columns if ERROR_NAME.fullmatch(column.name or "")]
    others = [column for column in value_columns(sheet) if column not in (*values, *errors)]
    others = [c for c in others if not str(c.name).startswith(UNSETTLED)]
    if any(not FURTHER.fullmatch(str(column.name)) for column in others):
        return sheet
    classes = (*SEEN, ANIMALS, UNCLASSIFIED)
    if not errors and all(name_of(r[label.index].text) in classes for r in sheet.rows):
        sheet = reshape.sum_rows(sheet, [*keys, label], values)
        *keys, label, values[0] = sheet.columns
    wide, *beside = (
        reshape.to_wide(sheet, keys, label, column, name_of) for column in (*values, *errors)
    )
    columns, picks = wide.columns[: len(keys)], [(wide, i) for i in range(len(keys))]
    for column in wide.columns[len(keys) :]:
        columns.append(column)
        picks.append((wide, column.index))
        for error, part in zip(errors, beside, strict=True):
            if any(not row[column.index].missing for row in part.rows):
                columns.append(replace(error, header=f"{column.header} {error.header}"))
                picks.append((part, column.index))
    rows = [[part.rows[at][i] for part, i in picks] for at in range(len(wide.rows))]
    return reshape.rebuilt(wide, columns, rows)


def _give_errors_their_measures(sheet: Sheet) -> None:
    """A bare SE or bound belongs to the measure beside it, and to no other."""
    bare = [c for c in sheet.columns if (m := ERROR_NAME.fullmatch(c.name or "")) and not m[1]]
    rest = [c for c in sheet.columns if c.header and not ERROR_NAME.fullmatch(c.name or "")]
    for column in bare:
        left = [c for c in rest if c.index < column.index][-1:]
        right = [c for c in rest if c.index > column.index][:1]
        if not left or left[0].name in ("year", "herd", "season"):
            left = right or [
                c for c in rest if c.name == "total" and len(value_columns(sheet)) == 2
            ]
        measure = left[0].name if left else None
        sheet.rename([column], f"{measure}_{column.name}" if measure in ESTIMATES else None)


def _with_percent_signs(sheet: Sheet) -> Sheet:
    """Carry the % of a header like CV (%) down to its cells."""
    marked = set()
    for column in value_columns(sheet):
        name = str(column.name)
        scalable = name.startswith(SURVIVALS) or re.search(
            "_cv$|(total|only|index)_(se|margin)$", name
        )
        if scalable and re.search(r"(?<!\d)(?<!\d )%|percent|pct", column.header, re.I):
            cells = [row[column.index] for row in sheet.rows]
            if any(row_sum(sheet, [cell], [replace(column, index=0)]) > 1 for cell in cells):
                marked.add(column.index)
    rows = [
        [
            cell._replace(text=cell.text + "%")
            if i in marked and looks_numeric(cell.text) and "%" not in cell.text
            else cell
            for i, cell in enumerate(row)
        ]
        for row in sheet.rows
    ]
    return reshape.rebuilt(sheet, sheet.columns, rows)


def _split_intervals(sheet: Sheet) -> Sheet:
    """Make a lower and an upper bound of a cell like 400-625 or ±50."""
    for column in list(sheet.columns):
        found = ERROR_NAME.fullmatch(column.name or "")
        if not found or found[2] not in ("interval", "margin"):
            continue
        measure = sheet.column(found[1]) or sheet.column(WHOLE_HERD)
        if measure is None:
            sheet.rename([column], None)
            continue
        rows = [
            [*row, *_bounds(sheet, row[column.index], row[measure.index], found[2] == "margin")]
            for row in sheet.rows
        ]
        ends = [f"{found[1]}_{end}{found[3] or ''}" for end in ("lower", "upper")]
        sheet = reshape.rebuilt(
            sheet, [*sheet.columns, *(replace(column, name=e) for e in ends)], rows
        )
        sheet.ignore([column])
    return sheet


def _bounds(sheet: Sheet, cell: Cell, estimate: Cell, margin: bool) -> list[Cell]:
    if cell.missing or (value := sheet.number(estimate)) is None:
        return [cell._replace(text="")] * 2
    text, signs = re.subn(r"^(±|\+/?-) ?", "", plain_signs(cell.text))
    if (signs or margin) and looks_numeric(text):
        half = sheet.number(cell._replace(text=text)) or 0
        half *= value if "%" in text and "%" not in estimate.text else 1
        ends = (max(value - half, 0), value + half)
        if "%" in estimate.text:
            return [cell._replace(text=f"{100 * end!r}%", exact=True) for end in ends]
        return [reshape.number_cell(end, cell) for end in ends]
    if found := _BOUNDS.fullmatch(text[:100]):
        sign = "%" * found[2].endswith("%")
        return [cell._replace(text=end.removesuffix("%") + sign) for end in found.groups()]
    raise sheet.place(cell).error(f"{quoted(cell.text)} is not an interval; write 400-625 or ±50")


def _add_groups(sheet: Sheet, tally: bool) -> Sheet:
    """Add up the groups seen in one survey. In a group, a blank is none.

    `tally` is true if the total is the sum of the animals seen.
    """
    keys, values = _keys(sheet), value_columns(sheet)
    surveys = reshape.grouped(sheet.rows, keys)
    repeated = [rows for rows in surveys if len(rows) > 1]
    if repeated:
        require_one_herd(sheet)
    added = (*SEEN, *["total"] * tally)
    if not repeated or _has_marked(sheet) or any(column.name not in added for column in values):
        return sheet
    values += sheet.named(UNCLASSIFIED)
    rows = []
    for group in surveys:
        counted = {c.index for c in values if any(not row[c.index].missing for row in group)}
        rows += [
            [c._replace(text="0") if c.missing and i in counted else c for i, c in enumerate(row)]
            for row in group
        ]
    summed = reshape.sum_rows(reshape.rebuilt(sheet, sheet.columns, rows), keys, values)
    if 2 * len(repeated) < len(surveys):
        cell = repeated[0][1][keys[0].index]
        summed.warnings.append(
            f"{sheet.place(cell)}: {cell.text} has several rows, which are added."
        )
    if lost := [h for h in sheet.unread_headers() if OTHERS_SEEN.match(squeeze(h))]:
        summed.warnings.append(f"{sheet.source}: not read: {', '.join(lost)}.")
    return summed
