"""The tables of sex-age-kill and of change in ratio: a row of counts for each unit and year."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from popmod.errors import Place, Problems, quoted
from popmod.records import reshape, row_keys
from popmod.records.reader.source import ReadAs
from popmod.records.vocabulary import ages as words
from popmod.records.vocabulary import kills
from popmod.tables.grid import Cell, Grid
from popmod.tables.layout import Layout
from popmod.tables.reader import find_table
from popmod.tables.sheet import Column, Sheet

# A share that may be given in place of two counts, and those counts.
SHARES = {
    "yearling_buck_share": ("yearling_bucks_aged", "all_bucks_aged"),
    "yearling_doe_share": ("yearling_does_aged", "all_does_aged"),
    "fawns_per_doe": ("fawns_seen", "does_seen"),
}
_PARTS = (
    *list(SHARES.values())[:2],
    ("antlered_harvest", "total_harvest"),
    *((f"{time}_class", f"{time}_total") for time in kills.TIMES),
)


@dataclass
class Counts:
    """The counts of one group in one year, by name."""

    group: str
    year: int | None
    values: dict[str, float]
    place: Place


def _layout(recognise: Callable[[str], str | None], least: int, needs: str) -> Layout:
    def name(header: str) -> str | None:
        group = "group" if words.of_ages(header) == "group" else None
        return recognise(header) or group

    return Layout(name, lambda names: len(names - {"group", *row_keys.KEYS}) >= least, needs)


SEX_AGE_KILL = _layout(
    kills.of_sex_age_kill, 4, f"the columns of sex-age-kill: {', '.join(kills.SEX_AGE_KILL[:9])}"
)
CHANGE_IN_RATIO = _layout(
    kills.of_change_in_ratio, 3, f"the columns {', '.join(kills.CHANGE_IN_RATIO)}"
)


def read_sex_age_kill(
    grids: Iterable[Grid], how: ReadAs, fawns_given: bool
) -> tuple[Sheet, list[Counts]]:
    sheet = _find(grids, how, SEX_AGE_KILL, kills.SEX_AGE_KILL)
    total = "total_harvest"
    if sheet.named("antlerless_harvest") and not sheet.named(total):
        total = "antlerless_harvest"
    needed = ["antlered_harvest", total]
    for share, counts in list(SHARES.items())[: 2 if fawns_given else 3]:
        needed += [share] if sheet.named(share) and not all(map(sheet.named, counts)) else counts
    rows = _rows(sheet, needed)
    for values in (values for _, values in rows if total != "total_harvest"):
        values["total_harvest"] = values["antlered_harvest"] + values.pop(total)
    return sheet, _pooled(sheet, rows, how)


def read_change_in_ratio(grids: Iterable[Grid], how: ReadAs) -> tuple[Sheet, list[Counts], str]:
    """The counts, and the name of the class whose share changes."""
    sheet = _find(grids, how, CHANGE_IN_RATIO, kills.CHANGE_IN_RATIO)
    classes = ("class", *kills.SEXES, "young")
    kind = next((kind for kind in classes if sheet.named(f"removed_{kind}")), "class")
    other = {"females": "males", "males": "females"}.get(kind)
    needed = []
    for time in kills.TIMES:
        part = next((p for p in (kind, "class", "share") if sheet.named(f"{time}_{p}")), "class")
        by_sexes = part == kind and sheet.named(f"{time}_{other}")
        rest = other if by_sexes and not sheet.named(f"{time}_total") else "total"
        needed += [f"{time}_{part}", f"{time}_{rest}"]
    rows = _rows(sheet, needed)
    for _, values in rows:
        for time, first, second in zip(kills.TIMES, needed[::2], needed[1::2], strict=True):
            some, whole = values.pop(first), values.pop(second)
            whole += 0 if second.endswith("total") else some
            some *= whole if first.endswith("share") else 1
            values |= {f"{time}_class": some, f"{time}_total": whole}
    return sheet, _pooled(sheet, rows, how), kind


def _find(grids: Iterable[Grid], how: ReadAs, layout: Layout, names: Sequence[str]) -> Sheet:
    row_keys.check_kinds(how.columns, (*names, "year", "unit"))
    sheet = find_table(grids, layout, how.columns, how.decimal, how.where)
    sheet.check_rows()
    row_keys.name_keys(sheet, how.columns)
    return sheet


def _rows(sheet: Sheet, needed: list[str]) -> list[tuple[list[Cell], dict[str, float]]]:
    if absent := [name for name in needed if not sheet.column(name)]:
        raise sheet.header_place.error(
            f"found no column for {', '.join(absent)}; add it, or name it like this: "
            f"--column {absent[0]}=HEADER"
        )
    spare = (*needed, *row_keys.KEYS, "group", "ignored")
    sheet.rename([column for column in sheet.columns if column.name not in spare], None)
    problems, rows = Problems(), []
    for row in sheet.rows:
        values = {}
        for column in (sheet.named(name)[0] for name in needed):
            with problems.gather():
                values[str(column.name)] = _value(sheet, row[column.index], column)
        rows.append((row, values))
    problems.check()
    return rows


def _value(sheet: Sheet, cell: Cell, column: Column) -> float:
    share = str(column.name).endswith("share")
    counted = not share and column.name not in SHARES
    value = (row_keys.animals if counted else row_keys.amount)(sheet, cell)
    if value is None:
        raise sheet.place(cell).error("the number is missing; give it (0 for none)")
    in_percent = any(word in column.header.lower() for word in ("%", "percent", "pct"))
    value /= 100 if share and in_percent and "%" not in cell.text else 1
    if share and value > 1:
        raise sheet.place(cell).error(f"{cell.text} is above 1; write a share like 0.45 or 45%")
    if column.name == "fawns_per_doe" and value > 10:
        raise sheet.place(cell).error(f"{cell.text} is too many for one doe; write it like 0.8")
    return value


def _pooled(
    sheet: Sheet, rows: list[tuple[list[Cell], dict[str, float]]], how: ReadAs
) -> list[Counts]:
    year = sheet.column("year")
    if how.by is not None:
        kept = row_keys.kept_by(sheet, how.by)
    else:
        kept = sheet.named("unit") or sheet.named("group")
    row_keys.fill_down(sheet, [*kept, *sheet.named("year")])
    row_keys.spell_alike(sheet, kept)
    if unread := [h for h in sheet.unread_headers() if h not in {c.header for c in kept}]:
        sheet.notes.append(f"Columns not read: {', '.join(unread)}. Name any with --column.")
    problems = Problems()
    keys = [c for c in sheet.columns if c.name in (*row_keys.KEYS, "group")]
    if not how.tally and (how.by is None or sheet.named("unit")):
        for first, *others in reshape.grouped(
            sheet.rows, [*keys, *kept] if how.by else [*kept, *sheet.named("year")]
        ):
            for row in others:
                problems.add(
                    Place(sheet.source, row[0].line),
                    f"this row has the group and year of line {first[0].line}; keep one, name a "
                    "column of groups with --by, or add up with --tally",
                )
    pooled: dict[tuple[str, int | None], Counts] = {}
    for row, values in rows:
        place = Place(sheet.source, row[0].line)
        for part, whole in _PARTS:
            if values.get(part, 0) > values.get(whole, 0):
                problems.add(
                    place,
                    f"{part}, {values[part]:g}, is more than {whole}, {values[whole]:g}, of which "
                    "it is a part; correct one",
                )
        group = " ".join(row[column.index].text for column in kept)
        when = row_keys.year_in(sheet, row[year.index]) if year else None
        counts = pooled.setdefault((group, when), Counts(group, when, values, place))
        if counts.values is not values:
            if share := next((name for name in values if name in SHARES), None):
                header = quoted(sheet.named(share)[0].header)
                problems.add(sheet.header_place, f"{header} cannot be pooled; give its counts")
            counts.values = {name: n + values[name] for name, n in counts.values.items()}
    problems.check()
    if len(pooled) < len(rows):
        sheet.steps.append(f"{len(rows):,} rows are added up into {len(pooled):,}")
    return sorted(pooled.values(), key=lambda counts: (counts.group.casefold(), counts.year or 0))
