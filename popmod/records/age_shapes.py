"""From any shape of a table of ages to one: a row for each group and age."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import count

from popmod.errors import InputError, Place, quoted, suggest
from popmod.records import aged_animals as animals
from popmod.records import ages_across as across
from popmod.records import reshape
from popmod.records.life_tables import headers
from popmod.records.reader.source import ReadAs
from popmod.records.vocabulary import ages as words
from popmod.tables.grid import Grid
from popmod.tables.headers import squeeze
from popmod.tables.layout import Layout
from popmod.tables.reader import find_table, has_header, keep_rows
from popmod.tables.sheet import Column, Sheet

_ANY_AGES = replace(headers.LAYOUT, enough=lambda names: "age" in names)


def whole_sheet(grids: Iterable[Grid], how: ReadAs) -> Sheet:
    """The table with its ages running down, and with every other column and every row kept."""
    return _find(grids, how, how.columns, whole=True)


def long_sheet(grids: Iterable[Grid], how: ReadAs) -> Sheet:
    """The table with its ages running down, and `group` as the name of what parts its rows."""
    chosen = {}
    for name, header in how.columns.items():
        if (meant := words.of_ages(name)) not in ("age", "group", *headers.VALUES):
            known = suggest(name, ("age", *headers.VALUES))
            raise Place("--column").error(f"no kind of column called {quoted(name)}; {known}")
        chosen[str(meant)] = header
    sheet = _find(grids, how, chosen)
    sheet.check_rows()
    if sheet.named("measure") and sheet.named("value") and not _has_numbers(sheet):
        by = [c for c in sheet.columns if c.name in ("group", "age") or c in _by(sheet, how.by)]
        measure, value = sheet.named("measure")[0], sheet.named("value")[0]
        sheet = reshape.to_wide(sheet, by, measure, value, words.of_ages)
    sheet.rename(sheet.named("measure") + sheet.named("value"), None)
    headers.settle_age(sheet)
    if "nx" not in chosen:
        animals.drop_false_counts(sheet, how.tally)
    headers.settle(sheet, set(chosen))
    listed = not _has_numbers(sheet)
    if listed and not how.tally and not animals.lists_animals(sheet):
        seen = ", ".join(quoted(column.header) for column in sheet.columns[:12] if column.header)
        raise sheet.header_place.error(
            f"found no header row with {headers.LAYOUT.needs}; this line has {seen}. "
            "If each row is one animal, add --tally"
        )
    animals.without_unaged(sheet, listed)
    _name_groups(sheet, how.by, pooled=listed or how.tally)
    if unread := sheet.unread_headers():
        sheet.notes.append(f"Columns not read: {', '.join(unread)}. Name any with --column.")
    return animals.tallied(sheet) if listed else sheet


def holds_a_life_table(grids: list[Grid]) -> bool:
    """True if there are ages with survival, down the side or across the top."""
    if has_header(grids, headers.LAYOUT):
        return True
    labels = ({words.of_ages(row[0].text) for row in grid.rows[:60] if row} for grid in grids)
    return any({"age", "mx"} <= names for names in labels)


def _has_numbers(sheet: Sheet) -> bool:
    return any(map(sheet.named, (*headers.SURVIVAL_FORMS, "sx")))


def replayed(grids: Iterable[Grid]) -> Callable[[], Iterator[Grid]]:
    """A way to go through the grids many times. Each is cut once, and only if it is needed."""
    source, made = iter(grids), list[Grid | InputError]()

    def again() -> Iterator[Grid]:
        for at in count():
            if at == len(made):
                try:
                    made.append(next(source))
                except StopIteration:
                    return
                except InputError as error:
                    made.append(error)
            if isinstance(grid := made[at], InputError):
                raise grid
            yield grid

    return again


def _find(
    grids: Iterable[Grid], how: ReadAs, chosen: Mapping[str, str], whole: bool = False
) -> Sheet:
    """Ages down with their numbers, or else ages across, or else ages alone."""
    again = replayed(grids)

    def attempt(layout: Layout) -> Sheet | None:
        with suppress(InputError):
            return find_table(again(), layout, chosen, how.decimal)
        return None

    def filtered(layout: Layout, found: Sheet | None) -> Sheet:
        if found and not how.where:
            return found
        return find_table(again(), layout, chosen, how.decimal, how.where)

    down = attempt(headers.LAYOUT)
    ages_on_top = down and sum(bool(across.sex_and_age(c.header)) for c in down.columns) > 2
    # Rows that do not line up may stand under a title, such as "Harvest by age", cut at spaces.
    if down and not down.ragged and (chosen or not ages_on_top):
        return filtered(headers.LAYOUT, down)
    on_top = across.WITH_KILLS if whole else across.LAYOUT
    wide, alone = None if chosen else attempt(on_top), attempt(_ANY_AGES)
    if wide and across.has_ages_across(wide) and not (alone and _is_a_row_of(wide, alone)):
        return _turned(wide, how, whole)
    if alone and (not down or (not alone.ragged and alone.header_line > down.header_line)):
        return filtered(_ANY_AGES, alone)
    return filtered(headers.LAYOUT, down)


def _is_a_row_of(wide: Sheet, listed: Sheet) -> bool:
    """True if the supposed ages are one animal's numbers, under a header with an age column."""
    return (
        listed.header_line < wide.header_line
        and len(listed.columns) >= len(wide.columns)
        and len({column.header for column in listed.columns}) == len(listed.columns)
        and not listed.ragged
    )


def _turned(wide: Sheet, how: ReadAs, whole: bool) -> Sheet:
    """A filter may name a column of the file, or the sex that its headers hold."""
    own = {squeeze(column.header) for column in wide.columns}
    where = {h: [v] if isinstance(v, str) else v for h, v in (how.where or {}).items()}
    for header in [header for header in where if squeeze(header) in own]:
        keep_rows(wide, header, where.pop(header))
    named = [header.strip() for header in (how.by or "").split(",")]
    wide.rename([wide.headed(h) for h in named if h and squeeze(h) in own], "group")
    sheet = across.turned_whole(wide) if whole else across.turned(wide)
    for header, values in where.items():
        keep_rows(sheet, header, values)
    return sheet


def _by(sheet: Sheet, by: str | None) -> list[Column]:
    if by is None:
        return []
    resolved = [column for column in sheet.columns if column.header == f"group: {by}"]
    return resolved or [sheet.headed(header.strip()) for header in by.split(",")]


def _name_groups(sheet: Sheet, by: str | None, pooled: bool) -> None:
    """Groups are those of --by. Without it, known columns part the rows if ages repeat."""
    known, named = sheet.named("group"), _by(sheet, by)
    if by is None and not pooled:
        repeats = len(reshape.grouped(sheet.rows, sheet.named("age")[:1])) < len(sheet.rows)
        named = known if repeats else [c for c in known if c.header.startswith("group: ")]
        # A column of the commonest kinds is enough, if the others only describe its groups.
        usual = [column for column in named if words.is_standard(column.header)]
        if len(reshape.grouped(sheet.rows, usual)) == len(reshape.grouped(sheet.rows, named)):
            named = usual or named
    others = [column for column in known if column not in named]
    sheet.ignore(others)
    sheet.rename(named, "group")
    parts = len(reshape.grouped(sheet.rows, named))
    mixed = [c.header for c in others if len(reshape.grouped(sheet.rows, [*named, c])) > parts]
    if mixed and (pooled or by is not None):
        sheet.notes.append(f"Pooled over {', '.join(mixed)}; --by parts them, and --where picks.")
