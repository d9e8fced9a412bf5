"""A harvest by year and age: the animals that were aged, and the kills that they stand for."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from popmod import limits
from popmod.arrays import Array
from popmod.errors import Problems, quoted
from popmod.records import reshape, row_keys
from popmod.records.aged.kill_columns import Kill, Sample, kills_in
from popmod.records.aged_animals import aged_rows
from popmod.records.kill_shapes import kill_sheet
from popmod.records.reader.source import ReadAs
from popmod.records.vocabulary.age_labels import AgeLabel, read_labels
from popmod.records.vocabulary.kills import sex_of
from popmod.tables.grid import Cell, Grid
from popmod.tables.sheet import Sheet


@dataclass
class AgedKills:
    """`aged` is by sample, year (from `first_year`) and whole age (from 0).

    `left_out` are the samples of a sex that was not asked for, which only share the kills.
    """

    sheet: Sheet
    samples: list[Sample]
    first_year: int
    aged: Array
    kills: list[Kill]
    left_out: set[int]


def read_aged_kills(grids: Iterable[Grid], how: ReadAs) -> AgedKills:
    read = kill_sheet(grids, how)
    sheet = read.sheet
    age, count, sex = sheet.column("age"), sheet.column("nx"), sheet.column("sex")
    assert age is not None
    known = aged_rows(sheet, read.listed)
    cells = list({row[age.index].text: row[age.index] for row in known}.values())
    label_of = dict(zip((cell.text for cell in cells), read_labels(sheet, cells), strict=True))
    years = _years(sheet)
    first, last = min(years.values()), max(years.values())
    parts = reshape.grouped(sheet.rows, read.parting)
    ages = math.floor(max(label.start for label in label_of.values())) + 1
    shape = (len(parts), last - first + 1, ages)
    if ages > limits.AGES or shape[1] > limits.YEARS or math.prod(shape) > 10 * limits.TABLE_CELLS:
        raise sheet.header_place.error(
            f"years {first} to {last} and ages up to {ages - 1:,} are too many; correct a "
            "mistyped year or age, or pick rows with --where"
        )
    found = AgedKills(sheet, [], first, np.zeros(shape), [], set())
    year_at, problems = sheet.named("year")[0].index, Problems()
    for at, rows in enumerate(parts):
        keys = {column.header: rows[0][column.index].text for column in read.parting}
        group = " ".join(keys[column.header] for column in read.kept)
        sample = Sample(group, keys, sex_of(keys[sex.header]) if sex else None, set(), set())
        found.samples.append(sample)
        if sex and read.sexes and (sample.sex or keys[sex.header].casefold()) not in read.sexes:
            found.left_out.add(at)
        seen: dict[tuple[int, AgeLabel | None], Cell] = {}
        unaged: dict[int, float] = {}
        for row in rows:
            year, label = years[row[year_at].text], label_of.get(row[age.index].text)
            cell = row[(count or age).index]
            with problems.gather():
                number = row_keys.count(sheet, cell) if count else 1
                if (twin := seen.setdefault((year, label), cell)) is not cell and count:
                    _allow_twice(sheet, how, cell, twin, f"{year}, age {label or 'unknown'},")
                sample.years.add(year)
                if label:
                    sample.labels.add(label)
                    found.aged[at, year - first, math.floor(label.start)] += number
                else:
                    unaged[year] = unaged.get(year, 0) + number
        found.kills += [
            Kill("unaged", year, [at], number, sheet.place(seen[year, None]))
            for year, number in unaged.items()
        ]
    for column in read.kills:
        with problems.gather():
            if (first_of := sheet.named(str(column.name))[0]) != column:
                raise sheet.header_place.error(
                    f"columns {quoted(first_of.header)} and {quoted(column.header)} both mean "
                    f"{column.name}; remove one, or choose with --column total=HEADER"
                )
            found.kills += kills_in(read, column, parts, found.samples, years)
    problems.check()
    if read.listed:
        sheet.steps.append(f"each of {len(sheet.rows):,} rows is one animal")
    return found


def _years(sheet: Sheet) -> dict[str, int]:
    at, problems, years = sheet.named("year")[0].index, Problems(), {}
    for cell in {row[at].text: row[at] for row in reversed(sheet.rows)}.values():
        with problems.gather():
            years[cell.text] = row_keys.year_in(sheet, cell)
    problems.check()
    return years


def _allow_twice(sheet: Sheet, how: ReadAs, cell: Cell, twin: Cell, what: str) -> None:
    if not how.tally:
        raise sheet.place(cell).error(
            f"{what} is written twice (first on line {twin.line}); keep one, name a column of "
            "groups with --by, or add up with --tally"
        )
    sheet.notes.append("Rows of the same group, year and age are added together.")
