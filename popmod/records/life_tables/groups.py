"""A table of ages as columns of numbers, one set for each group."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from popmod import limits
from popmod.arrays import Array, ratio
from popmod.errors import InputError, Place, Problems, quoted
from popmod.records.age_shapes import long_sheet
from popmod.records.life_tables import headers
from popmod.records.reader.source import ReadAs
from popmod.records.vocabulary import ages as words
from popmod.records.vocabulary.age_labels import AgeLabel, read_labels
from popmod.tables.files import STANDARD_INPUT, FilePath
from popmod.tables.grid import Cell, Grid, grid_from_rows, read_grids
from popmod.tables.sheet import Column, Sheet
from popmod.tables.table import Table

# The headers that say what period a rate is for, as `period_of` reads them.
_RATE_HEADERS = {
    ("px", None): "survival rate",
    ("qx", None): "mortality rate",
    ("px", "year"): "annual survival",
    ("qx", "year"): "annual mortality",
}
TableLike = FilePath | Table | Mapping[str, Sequence[object]]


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
    notes: list[str]
    warnings: list[str]
    sources: list[Path]
    text: str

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


def about(group: Group, text: str) -> str:
    return f"{group.name}: {text}" if group.name else text


def grids_of(table: TableLike, how: ReadAs) -> tuple[Iterable[Grid], list[Path]]:
    if isinstance(table, Table | Mapping):
        names = table.columns if isinstance(table, Table) else list(table)
        rows = zip(*(table[name] for name in names), strict=True)
        return [grid_from_rows([names, *rows], "table")], []
    grids = read_grids(table, how.sheet, how.cells, how.encoding)
    return grids, [] if str(table) == STANDARD_INPUT else [Path(table)]


def read_ages(table: TableLike, how: ReadAs) -> AgeTable:
    return ages_from(*grids_of(table, how), how)


def ages_from(grids: Iterable[Grid], sources: list[Path], how: ReadAs) -> AgeTable:
    sheet = long_sheet(grids, how)
    order = [header.strip() for header in (how.by or "").split(",")]
    parting = sheet.named("group")
    if len(order) == len(parting) > 1:
        parting = [sheet.headed(header) for header in order]
    problems = Problems()
    groups = []
    for title, columns in _side_by_side(sheet):
        for keys, rows in _split(sheet, parting):
            with problems.gather():
                whose = ", ".join(filter(None, (title, " ".join(keys.values())))) or None
                group = _group(sheet, whose, columns, rows, how.by is not None or how.tally)
                group.keys = {_kind_of(title): title, **keys} if title else keys
                groups.append(group)
    problems.check()
    notes, text = [sheet.understood(), *sheet.notes], _as_text(groups, how.by)
    return AgeTable(Path(sheet.source).stem, groups, notes, sheet.warnings, sources, text)


def _kind_of(title: str) -> str:
    if words.group_in(title) != title:
        return "group"
    return "year" if title[0].isdigit() else "sex"


def _as_text(groups: list[Group], by: str | None) -> str:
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


def _side_by_side(sheet: Sheet) -> list[tuple[str, dict[str, Column]]]:
    """Where a header comes again, a new table starts, named by the title above it."""
    blocks: list[dict[str, Column]] = [{}]
    for column in sheet.columns:
        if column.name in ("age", *headers.VALUES):
            if column.name in blocks[-1]:
                blocks.append({})
            blocks[-1][column.name] = column
    if len(blocks) == 1:
        return [("", blocks[0])]
    _share_lone_columns(sheet, blocks)
    named: list[tuple[str, dict[str, Column]]] = []
    age = sheet.named("age")[0]
    for block in blocks:
        age = block.setdefault("age", age)
        own = [column for name, column in block.items() if name != "age"]
        first_own = [block["nx"]] if "nx" in block else own[:1]
        titles = [title for column in first_own if (title := words.group_in(column.header))]
        titles += [column.title for column in (*own, age) if column.title]
        if not titles or not set(block) & set(headers.SURVIVAL_FORMS) or titles[0] in dict(named):
            twice = next(name for name in blocks[1] if len(sheet.named(name)) > 1)
            first, second = (quoted(column.header) for column in sheet.named(twice)[:2])
            raise sheet.header_place.error(
                f"columns {first} and {second} both mean {twice}; choose one with --column "
                f"{twice}=HEADER, or put a title above each of the tables that stand side by side"
            )
        named.append((titles[0], block))
    return named


def _share_lone_columns(sheet: Sheet, blocks: list[dict[str, Column]]) -> None:
    """Beside columns headed Females and Males, or by year, one mx is not just its neighbour's."""
    if not all("nx" in block and words.group_in(block["nx"].header) for block in blocks):
        return
    for name in headers.BIRTHS:
        if len(found := sheet.named(name)) == 1:
            for block in blocks:
                block.pop(name, None)
                if not words.is_male(block["nx"].header):
                    block[name] = found[0]


def _split(sheet: Sheet, columns: list[Column]) -> list[tuple[dict[str, str], list[list[Cell]]]]:
    split: dict[str, tuple[dict[str, str], list[list[Cell]]]] = {}
    latest: dict[str, str] = {}
    for row in sheet.rows:
        for column in columns:
            cell, header = row[column.index], column.header
            # Under a name written once, the rows are blank.
            if cell.text:
                latest[header] = cell.text
            elif header in latest:
                sheet.notes.append("A blank group is taken to be that of the row above.")
            else:
                raise sheet.place(cell).error("the cell is blank; name the group")
        split.setdefault(" ".join(latest.values()).casefold(), (dict(latest), []))[1].append(row)
    return list(split.values())


def _group(
    sheet: Sheet, name: str | None, columns: dict[str, Column], rows: list[list[Cell]], pool: bool
) -> Group:
    used = {key: column.index for key, column in columns.items() if key != "age"}
    while len(rows) > 1 and name and all(rows[-1][index].missing for index in used.values()):
        rows = rows[:-1]
    problems = Problems()
    labels: list[AgeLabel] = []
    with problems.gather():
        labels = read_labels(sheet, [row[columns["age"].index] for row in rows])
    values = {key: np.full(len(rows), np.nan) for key in used}
    for at, row in enumerate(rows):
        for key, index in used.items():
            with problems.gather():
                values[key][at] = _value(sheet, row[index], columns[key])
    problems.check()
    for key in (key for key in headers.PROPORTIONS if key in values):
        values[key] /= _unstated_scale(sheet, columns[key], values)
        for cell in (rows[at][used[key]] for at in np.flatnonzero(values[key] > 1)):
            problems.add(
                sheet.place(cell),
                f"{cell.text} is above 1, but {key} is a proportion; write it like 0.45 or 45%, "
                f'or head the column like "{key} per 1000"',
            )
    problems.check()
    if any(label.was_date for label in labels):
        sheet.warnings.append(
            f"{sheet.source}: ages that a spreadsheet had turned into dates are read as spans "
            "that follow on (2-Jan as 1-2). Check the x column."
        )

    values = {key: column for key, column in values.items() if not np.isnan(column).all()}
    sheet.notes += [
        f"Column {quoted(columns[key].header)} is empty, or has formulas with no saved values."
        for key in used
        if key not in values
    ]
    first: dict[float, int] = {}
    for at, label in enumerate(labels):
        earlier = first.setdefault(label.start, at)
        if earlier != at and pool and set(values) <= set(headers.COUNTS):
            for column in values.values():
                column[earlier] += column[at]
            sheet.notes.append("Rows of the same group and age are added together.")
        elif earlier != at:
            problems.add(
                sheet.place(rows[at][columns["age"].index]),
                f"age {label.start:g} is written twice (first on line {rows[earlier][0].line}); "
                "keep one row an age, name a column of groups with --by, or add up with --tally",
            )
    if not set(values) & set(headers.SURVIVAL_FORMS):
        problems.add(sheet.header_place, f"{name or 'the table'} has no counts or survival")
    if len(first) > limits.TABLE_AGES:
        problems.add(sheet.header_place, f"over the limit of {limits.TABLE_AGES:,} ages; pool some")
    problems.check()
    order = [first[age] for age in sorted(first)]
    places = {key: [sheet.place(rows[at][c.index]) for at in order] for key, c in columns.items()}
    periods = {key: words.period_of(columns[key].header) for key in values}
    ordered = {key: column[order] for key, column in values.items()}
    return Group(name, [labels[at] for at in order], ordered, places, periods)


def _unstated_scale(sheet: Sheet, column: Column, values: dict[str, Array]) -> int:
    """1000 for a rate above 1 that ends at 1000, or is that many times the survivors' own."""
    rates = values[str(column.name)]
    if column.name not in ("px", "qx") or not (rates > 1).any():
        return 1
    alive = next((values[name] for name in ("lx", "nx") if name in values), None)
    if alive is None and "deaths" in values:
        alive = np.cumsum(values["deaths"][::-1])[::-1]
    for scale in (100, 1000, 100_000):
        borne_out = column.name == "qx" and rates[-1] == scale and np.median(rates[:-1]) > 1
        if alive is not None and len(alive) > 1:
            px = ratio(alive[1:], alive[:-1])
            own = px if column.name == "px" else 1 - px
            borne_out = borne_out or np.isclose(rates[:-1] / scale, own, 0.05, 2e-3).mean() >= 0.7
        if borne_out:
            sheet.notes.append(f"{quoted(column.header)} is read as a rate per {scale:,}.")
            return scale
    return 1


def _value(sheet: Sheet, cell: Cell, column: Column) -> float:
    value, name = sheet.number(cell), column.name
    if value is None:
        return np.nan
    if not 0 <= value <= limits.NUMBER:
        raise sheet.place(cell).error(f"{cell.text} is impossible; give a number from 0 to 1e15")
    if "%" in cell.text:
        if name in ("deaths", "young") and sheet.named("nx"):
            raise sheet.place(cell).error(
                f"{cell.text} is a rate, but {name} is a count; use qx or mx"
            )
        return value
    if "%" in column.header and name != "nx":
        return value / 100
    if name in ("px", "qx", "mx"):
        percent = re.search("percent|pct", column.header, re.I)
        return value / (words.scale_of(column.header) or (100 if percent else 1))
    return value
