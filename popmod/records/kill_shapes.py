"""From any shape of a harvest by year and age to one: a row for each count, beside its kill."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from popmod.errors import InputError, Place, quoted
from popmod.records import aged_animals, reshape, row_keys
from popmod.records.age_shapes import whole_sheet
from popmod.records.life_tables import headers as age_headers
from popmod.records.reader.source import ReadAs
from popmod.records.vocabulary import ages as words
from popmod.records.vocabulary.kills import KILLS, key_of, of_kills, sex_of
from popmod.tables.grid import Grid
from popmod.tables.headers import squeeze
from popmod.tables.reader import keep_rows
from popmod.tables.sheet import Column, Sheet

_NEEDS = (
    "a year and ages: rising across the top, like year,1,2,3+, or down a column headed age (name "
    "another with --column age=HEADER, or choose another --method)"
)


@dataclass
class KillSheet:
    """`parting` are the columns that tell samples apart, and `kept` those that are not pooled.

    With `listed`, a row is one animal. With `across`, the ages stood across the top.
    `sexes` are those that --where picks. The others stay, as a kill may be of both sexes.
    """

    sheet: Sheet
    parting: list[Column]
    kept: list[Column]
    listed: bool
    across: bool
    sexes: set[str] | None

    @property
    def kills(self) -> list[Column]:
        return [c for c in self.sheet.columns if (c.name or " ").split(" ")[0] in KILLS]


def kill_sheet(grids: Iterable[Grid], how: ReadAs) -> KillSheet:
    chosen = {"nx" if name == "number" else name: h for name, h in how.columns.items()}
    row_keys.check_kinds(chosen, ("age", "nx", *row_keys.KEYS, *KILLS))
    of_ages: dict[str, str] = {name: chosen.pop(name) for name in ("age", "nx") if name in chosen}
    where = dict(how.where or {})
    of_sex = [
        h for h in where if key_of(h) == "sex" or squeeze(h) == squeeze(chosen.get("sex", ""))
    ]
    picked = {header: where.pop(header) for header in of_sex}
    sheet = _found(grids, replace(how, columns=of_ages, where=where))
    sheet.check_rows()
    across = sheet.columns[-1].name == "nx" and sheet.columns[-1].cell is None
    row_keys.name_keys(sheet, chosen)
    if not across:
        age_headers.settle_age(sheet)
        _name_kills(sheet, {*chosen, *of_ages})
        if "nx" not in of_ages:
            aged_animals.drop_false_counts(sheet, how.tally)
        sheet = _stacked(sheet)
    if not sheet.column("year"):
        raise sheet.header_place.error(
            "a reconstruction needs the year of each harvest; add a column headed year, or name "
            "one with --column year=HEADER"
        )
    listed, sexes = not sheet.column("nx"), None
    for header, values in picked.items():
        own = replace(sheet, columns=list(sheet.columns))
        keep_rows(own, header, [values] if isinstance(values, str) else values)
        texts = {row[sheet.headed(header).index].text for row in own.rows}
        sexes = {sex_of(text) or text.casefold() for text in texts}
    if listed and not how.tally and not aged_animals.lists_animals(_as_groups(sheet)):
        raise sheet.header_place.error(
            "found no numbers by age; name their column with --column nx=HEADER, or add --tally "
            "if each row is one animal"
        )
    keys = [c for c in sheet.columns if c.name in ("sex", "unit", "group")]
    years = sheet.named("year")
    if not listed:
        row_keys.fill_down(sheet, [*years, *(c for c in keys if c.name != "group")])
    if how.by is not None:
        kept = row_keys.kept_by(sheet, how.by)
    else:
        kept = _usual(sheet, keys, listed or how.tally)
    if not listed:
        row_keys.fill_down(sheet, kept)
    parting = [*kept, *(column for column in keys if column not in kept)]
    row_keys.spell_alike(sheet, parting)
    parts = len(reshape.grouped(sheet.rows, kept))
    if mixed := [c.header for c in keys if len(reshape.grouped(sheet.rows, [*kept, c])) > parts]:
        sheet.notes.append(f"Pooled over {', '.join(mixed)}; --by parts them, and --where picks.")
    used = ("age", "nx", "year", "sex", "unit", "group", "ignored", *KILLS)
    sheet.rename([c for c in sheet.columns if (c.name or " ").split(" ")[0] not in used], None)
    if unread := [h for h in sheet.unread_headers() if h not in {c.header for c in kept}]:
        sheet.notes.append(f"Columns not read: {', '.join(unread)}. Name any with --column.")
    read = KillSheet(sheet, parting, kept, listed, across, sexes)
    if read.kills and any(sheet.headed(header).name == "age" for header in where):
        raise Place("--where").error(
            "the harvest is of all ages, so none can be left out of its sample; remove the filter"
        )
    return read


def _found(grids: Iterable[Grid], how: ReadAs) -> Sheet:
    try:
        return whole_sheet(grids, how)
    except InputError as error:
        needs = age_headers.LAYOUT.needs
        raise InputError(
            p.place.problem(p.message.replace(needs, _NEEDS)) for p in error.problems
        ) from None


def _as_groups(sheet: Sheet) -> Sheet:
    columns = [replace(c, name="group") if c.name in row_keys.KEYS else c for c in sheet.columns]
    return replace(sheet, columns=columns)


def _usual(sheet: Sheet, keys: list[Column], added_up: bool) -> list[Column]:
    """Sex and unit, and in a table of counts any other column without which rows would repeat."""
    kept = [column for column in keys if column.name != "group"]
    fixed = [*sheet.named("year"), *sheet.named("age")]
    for column in [] if added_up else [column for column in keys if column not in kept]:
        parts = len(reshape.grouped(sheet.rows, [*fixed, *kept]))
        if len(reshape.grouped(sheet.rows, [*fixed, *kept, column])) > parts:
            kept.append(column)
    return [c for c in keys if c in kept and len(reshape.grouped(sheet.rows, [c])) > 1]


def _name_kills(sheet: Sheet, chosen: set[str]) -> None:
    """Harvest is the count by age, unless another column is, or it is the same at every age."""
    keys = [c for c in sheet.columns if c.name in (*row_keys.KEYS, "group")]
    samples = reshape.grouped(sheet.rows, keys)
    counted = any(not of_kills(c.header) or "nx" in chosen for c in sheet.named("nx"))
    for column in sheet.columns:
        kind = of_kills(column.header)
        if not kind or kind in chosen or column.name not in (None, "nx") or column.name in chosen:
            continue
        values = [{row[column.index].text for row in rows} - {""} for rows in samples]
        steady = max(map(len, values)) == 1 and max(map(len, samples)) > 1
        if counted or steady:
            sheet.rename([column], kind)


def _stacked(sheet: Sheet) -> Sheet:
    """Counts headed by sexes or by years, one below another."""
    counts = sheet.named("nx")
    titles = {column.header: words.group_in(column.header) for column in counts}
    if len(counts) < 2:
        return sheet
    by_sex = all(map(sex_of, titles.values()))
    if not by_sex and not all(title[:1].isdigit() for title in titles.values()):
        first, second = (quoted(column.header) for column in counts[:2])
        raise sheet.header_place.error(
            f"columns {first} and {second} both mean numbers by age; choose one with --column "
            "nx=HEADER, and name the whole harvest with --column total=HEADER"
        )
    for column in counts:
        sheet.columns[column.index] = replace(column, header=titles[column.header])
    return reshape.to_long(sheet, sheet.named("nx"), "sex" if by_sex else "year", "nx")
