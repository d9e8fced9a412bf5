"""A table of ages as columns of numbers, one set for each group."""

import csv
import io
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from popmod.arrays import Array
from popmod.errors import InputError
from popmod.messages import Message, Place
from popmod.records.life_tables import headers
from popmod.records.vocabulary.age_labels import AgeLabel
from popmod.tables.account import Account
from popmod.tables.table import Table

# The headers that say what period a rate is for, as `period_of` reads them.
_RATE_HEADERS = {
    ("px", None): "survival rate",
    ("qx", None): "mortality rate",
    ("px", "year"): "annual survival",
    ("qx", "year"): "annual mortality",
}


@dataclass
class Group:
    """One group's rows, in order of age. A blank is NaN.

    `keys` gives the group's value under each header that parts the rows, such as year and sex.
    `periods` says of a rate whether it is for a "year" or the "class"; None if that is not stated.
    """

    name: str | None
    labels: list[AgeLabel]
    values: dict[str, Array]
    places: dict[str, list[Place]]
    periods: dict[str, str | None] = field(default_factory=dict)
    keys: dict[str, str] = field(default_factory=dict)

    @property
    def ages(self) -> Array:
        return np.array([label.start for label in self.labels], dtype=float)

    def counts(self) -> Array:
        name = next((name for name in ("nx", "deaths") if name in self.values), None)
        if name is None:
            raise self.places["age"][0].error("numbers by age are needed; add an nx column")
        return self.filled(name)

    def filled(self, name: str, but_last: bool = False) -> Array:
        """A column that may have no blanks."""
        values = self.values[name]
        blanks = np.flatnonzero(np.isnan(values[:-1] if but_last else values))
        if len(blanks):
            remedy = "the cell is blank; give a number (0 for none), or remove the row"
            raise InputError(self.places[name][row].problem(remedy) for row in blanks)
        return values


@dataclass
class AgeTable:
    title: str
    groups: list[Group]
    notes: list[Message]
    warnings: list[Message]
    sources: list[Path]
    text: str
    account: Account

    def counts(self) -> list[tuple[dict[str, str], AgeLabel, float]]:
        """A row for each group and age: the group's keys, the age, and the number of animals."""
        return [
            (group.keys, label, float(count))
            for group in self.groups
            for label, count in zip(group.labels, group.counts(), strict=True)
        ]

    def stacked(self, tables: Iterable[Table]) -> Table:
        """Each group's table, with a `group` column if there are groups."""
        pairs = zip(self.groups, tables, strict=True)
        return Table.stack(t.labelled(group=g.name) if g.name else t for g, t in pairs)


def as_text(groups: list[Group], by: str | None) -> str:
    """The groups as a plain table, which reads back the same with or without `by`."""
    names = [name for name in headers.VALUES if any(name in group.values for group in groups)]
    periods = {name: period for group in groups for name, period in group.periods.items()}
    head = [_RATE_HEADERS.get((name, periods.get(name, "class")), name) for name in names]
    named = any(group.name for group in groups)
    lines = [["group" if by is None else f"group: {by}"] * named + ["age", *head]]
    for group in groups:
        whose = re.sub(r"^(?=[=+\-@])", "'", group.name or "")  # text, in a spreadsheet too
        for at, label in enumerate(group.labels):
            values = (group.values[name][at] if name in group.values else np.nan for name in names)
            cells = ("" if np.isnan(v) else repr(float(v)).removesuffix(".0") for v in values)
            lines.append([whose] * named + [str(label), *cells])
    text = io.StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(lines)
    return text.getvalue()
