"""The account of a reading: what became of each column and each row of a table, and why."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from popmod.tables.ranges import address
from popmod.tables.runs import describe
from popmod.tables.table import Row, Table

_HEADINGS = ("table", "kind", "part", "where", "header", "used", "how")


@dataclass(frozen=True)
class ColumnAccount:
    """`index` counts from 0. `how` says what a column was read as, or why it was not."""

    index: int
    header: str
    used: bool
    how: str

    @property
    def letter(self) -> str:
        return address(1, self.index)[:-1]


@dataclass(frozen=True)
class Account:
    """How one table was read as one `kind`, such as "harvest".

    `rows` are the lines that were used, `left_out` gives the others by their reason, and `steps`
    says what was done to those that were used.
    """

    source: str
    sheet: str
    kind: str
    columns: tuple[ColumnAccount, ...] = ()
    rows: tuple[int, ...] = ()
    left_out: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    steps: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return f"{self.source}, sheet {self.sheet}" if self.sheet else self.source

    def _entries(self) -> Iterator[Row]:
        entries = [
            *(("column", c.letter, c.header, c.used, c.how) for c in self.columns),
            ("rows", describe(self.rows), None, True, "; ".join(("data", *self.steps))),
            *(
                ("rows", describe(lines) or "others", None, False, why)
                for why, lines in self.left_out.items()
            ),
        ]
        for entry in entries:
            yield dict(zip(_HEADINGS, (self.name, self.kind, *entry), strict=True))


def account_table(accounts: Iterable[Account]) -> Table:
    """A row for each column of each table, and for each set of rows that fared alike."""
    return Table.from_rows((row for each in accounts for row in each._entries()), _HEADINGS)
