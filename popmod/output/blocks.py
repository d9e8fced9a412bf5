"""A result arranged for people: the parts that the terminal, pages and workbooks all show."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from popmod.tables.table import Table

UNDEFINED = "-"
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_WORDS = {
    "total": "Post-hunt total",
    "males_per_100_females": "Males per 100 females",
    "young_per_100_females": "Young per 100 females",
    "time_specific": "time-specific",
    "chapman_robson": "Chapman-Robson",
    "poisson": "Poisson",
    "prehunt": "pre-hunt",
    "posthunt": "post-hunt",
    "males_short": "too few males",
    "extinct": "extinction",
}


def printable(text: object) -> str:
    """Text without the control characters that a terminal obeys and a workbook refuses."""
    return _CONTROL.sub("", str(text))


def in_words(name: object) -> str:
    """One of popmod's own names, as a reader would say it."""
    return _WORDS.get(str(name), str(name).replace("_", " "))


@dataclass(frozen=True)
class Col:
    """`style` is a format, or "text" for users' words, "words" for ours, or "count" for animals."""

    name: str
    heading: str
    style: str = ".4g"


@dataclass(frozen=True)
class Block:
    """A heading with a table, a line of text, or both. The first `keys` columns name the row."""

    title: str
    table: Table | None = None
    columns: Sequence[Col] = ()
    text: str = ""
    keys: int = 1

    @property
    def shown(self) -> list[Col]:
        """The columns that the table has something in."""
        table = self.table
        return [
            column
            for column in self.columns
            if table and column.name in table.columns
            if any(value is not None for value in table[column.name])
        ]

    @property
    def empty(self) -> bool:
        return not self.text and not self.shown

    def cells(self, column: Col) -> list[str]:
        assert self.table is not None
        values, style = self.table[column.name], column.style
        if style == "count":
            small = (
                any(v is not None and v % 1 for v in values)
                and max(map(abs, filter(None, values))) < 100
            )
            style = ",.1f" if small else ",.0f"
        return [show(value, style) for value in values]

    def lines(self, columns: Iterable[Col] | None = None) -> list[tuple[str, ...]]:
        """The rows as text."""
        return list(zip(*map(self.cells, columns or self.shown), strict=True))

    def is_text(self, column: Col) -> bool:
        return column.style in ("text", "words")


def show(value: Any, style: str) -> str:
    if value is None:
        return UNDEFINED
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str):
        return in_words(value) if style == "words" else printable(value)
    if style in ("text", "words"):
        return f"{value:g}"
    if abs(value) >= 1e12:
        return f"{value:.3e}"
    if style.endswith("g") and abs(value) >= 1e3:
        return f"{value:,.0f}" if style == ".4g" else f"{value:,.10g}"
    text = format(value, style)
    return text if re.search("[1-9]", text) else text.lstrip("-+")


def cols(*specs: str) -> list[Col]:
    """Columns written as "name|Heading|style"."""
    return [Col(*spec.split("|")) for spec in specs]


def pivot(table: Table, row: str, column: str, value: str, style: str) -> tuple[Table, list[Col]]:
    """The table with a column for each value of `column`, and those columns' descriptions."""
    rows: dict[Any, dict[str, Any]] = {}
    headings = {}
    for line in table:
        # The prefix keeps a user's name from colliding with one of ours.
        key = f"={line[column]}"
        headings[key] = show(line[column], "text")
        rows.setdefault(line[row], {row: line[row]})[key] = line[value]
    return Table.from_rows(rows.values()), [Col(k, h, style) for k, h in headings.items()]


def excerpt(table: Table, most: int) -> tuple[Table, str]:
    """At most about `most` rows, evenly spaced and with the last, and a line that says so."""
    if len(table) <= most:
        return table, ""
    rows = table.rows()
    step = next(s * 10**p for p in range(9) for s in (1, 2, 5) if len(rows) <= most * s * 10**p)
    kept = [*rows[:-1:step], rows[-1]]
    return Table.from_rows(kept), f"One row in {step} is shown; --out writes them all."
