"""What parts a command's records into groups: its years, sexes, units and the like."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from popmod.errors import quoted, suggest
from popmod.messages import Option
from popmod.records.reader import accounts
from popmod.records.reader.roles import Keys, Record
from popmod.records.reader.row_keys import group_columns
from popmod.records.reader.series import SeriesTable
from popmod.tables.account import Account
from popmod.tables.headers import squeeze


@dataclass(frozen=True)
class Grouping:
    """`key` is year, sex, unit or group. `in_headers` is true if it has no column of its own."""

    header: str
    key: str
    word_in: Callable[[Keys], str]
    in_headers: bool = False


def groupings(table: SeriesTable, records: list[Record]) -> list[Grouping]:
    """In the order of their columns."""
    found, groups = [], group_columns(table)

    def spelt(key: str) -> Callable[[Keys], str]:
        return lambda keys: table.spellings.get(getattr(keys, key), "both")

    def of_group(at: int) -> Callable[[Keys], str]:
        return lambda keys: keys.groups[at]

    for each in table.keyed("year", "sex", "unit", "group"):
        key = str(each.role)
        word_in = of_group(groups.index(each)) if each in groups else spelt(key)
        found.append(Grouping(each.heading or "group", key, word_in, each.column is None))
    if not table.keyed("sex") and any(record.keys.sex for record in records):
        found.append(Grouping("sex", "sex", spelt("sex"), in_headers=True))
    return found


def named_by(table: SeriesTable, every: list[Grouping]) -> list[Grouping]:
    """Those that `by` names, by their header or their key."""
    if resolved := [each for each in every if each.header == f"group: {table.how.by}"]:
        return resolved
    named = []
    for header in table.how.by_headers:
        found = [each for each in every if squeeze(each.header) == squeeze(header)]
        if not (found := found or [each for each in every if each.key == header]):
            headers = [column.header for column in table.sheet.columns if column.header]
            raise table.sheet.header_place.error(
                f"no column {quoted(header)}", suggest(header, headers)
            )
        named.append(found[0])
    return named


def count_of_groups(records: Iterable[Record], by: Iterable[Grouping], *keys: str) -> int:
    """How many groups these make, together with any other keys."""
    own = list(by)
    held = {record.keys for record in records}
    return len({(*(g.word_in(k) for g in own), *(getattr(k, key) for key in keys)) for k in held})


def tell_of_pooling(
    table: SeriesTable, records: list[Record], kept: list[Grouping], every: list[Grouping]
) -> None:
    parts = count_of_groups(records, kept)
    if mixed := [g.header for g in every if count_of_groups(records, [*kept, g]) > parts]:
        table.sheet.note(
            "pooled",
            f"pooled over {', '.join(mixed)}.",
            ("part them with ", Option("by")),
            ("pick some with ", Option("where")),
        )


def closed(table: SeriesTable) -> Account:
    """The account of a command's table. Its note and warnings go to the table's sheet."""
    account, read_as, unread = accounts.close(table)
    table.sheet.notes.insert(0, read_as)
    table.sheet.warnings += unread
    return account
