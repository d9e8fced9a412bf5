"""The columns of a survey's errors: whose they are, and bounds that share a cell."""

import re

from popmod.errors import quoted
from popmod.records.measures import SURVIVALS
from popmod.records.reader import values
from popmod.records.reader.roles import AsKey, AsValue, number_cell
from popmod.records.reader.series import Series, SeriesTable
from popmod.records.vocabulary.surveys import ESTIMATES
from popmod.tables.grid import Cell
from popmod.tables.numbers import looks_numeric, plain_signs
from popmod.tables.sheet import Sheet

_BOUNDS = re.compile(r"[(\[]? ?(\S+?) ?(?:-|to|;|, ) ?(\S+?) ?[)\]]?")


def _is_error(series: Series) -> bool:
    return isinstance(series.role, AsValue) and bool(series.role.statistic)


def give_errors_their_measures(table: SeriesTable) -> None:
    """A bare SE or bound belongs to the measure beside it, and to no other."""
    rest = [(at, s) for at, s in enumerate(table.series) if s.heading and not _is_error(s)]
    for at, error in enumerate(table.series):
        if not _is_error(error) or error.value.measure:
            continue
        owners = [each for before, each in rest if before < at][-1:]
        if not owners or isinstance(owners[0].role, AsKey):
            lone = table.measuring("total") if len(table.values) == 2 else []
            owners = [each for after, each in rest if after > at][:1] or lone
        role = owners[0].role if owners else None
        if isinstance(role, AsValue) and role.measure in ESTIMATES:
            error.becomes(role.measure)
        else:
            table.unread([error], "it is the error of no estimate that is read")


def settle(table: SeriesTable) -> None:
    for each in table.values:
        _carry_percent(table, each)
    for each in [s for s in table.values if s.value.statistic.startswith(("interval", "margin"))]:
        _split(table, each)


def _carry_percent(table: SeriesTable, series: Series) -> None:
    """Carry the % of a header like CV (%) down to its cells."""
    name = str(series.role)
    scalable = name.startswith(SURVIVALS) or re.search("_cv$|(total|only|index)_(se|margin)$", name)
    in_percent = re.search(r"(?<!\d)(?<!\d )%|percent|pct", series.heading, re.I)
    if scalable and in_percent and max(table.sums([series]).values(), default=0) > 1:
        values.in_percent(series)


def _split(table: SeriesTable, series: Series) -> None:
    """Make a lower and an upper bound of a cell like 400-625 or ±50."""
    role = series.value
    estimates = table.measuring(role.measure) or table.measuring("population")
    if not estimates:
        return table.unread([series], "its estimate is not read")
    is_margin, level = role.statistic.startswith("margin"), re.sub(r"\D", "", role.statistic)
    bounds = {
        row: _bounds(table.sheet, cell, estimates[0].cells[row], is_margin)
        for row, cell in series.cells.items()
        if row in estimates[0].cells
    }
    table.series.remove(series)
    for at, end in enumerate(("lower", "upper")):
        cells = {row: pair[at] for row, pair in bounds.items()}
        table.series.append(Series(series.head, AsValue(role.measure, end + level), cells))
    return None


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
        return [number_cell(end, cell) for end in ends]
    if found := _BOUNDS.fullmatch(text[:100]):
        sign = "%" if found[2].endswith("%") else ""
        return [cell._replace(text=end.removesuffix("%") + sign) for end in found.groups()]
    raise sheet.place(cell).error(f"{quoted(cell.text)} is not an interval", "write 400-625 or ±50")
