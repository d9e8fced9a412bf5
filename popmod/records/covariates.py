"""Reading `covariates`: weather and the like, a row a year."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from statistics import fmean, stdev

from popmod import limits
from popmod.errors import Place, Problems, quoted, suggest
from popmod.records.reader.reading import Reading, Source, year_of
from popmod.records.reshape import to_wide
from popmod.records.vocabulary.yearly import KIND, VALUE, names_a_count, names_a_kind
from popmod.records.words import canonical, match
from popmod.tables.runs import describe
from popmod.tables.sheet import Sheet

_NO_DATA_CODES = (-99, -999, -9999, -99.9, -999.9, 999.9, 9999, 99999)


@dataclass(frozen=True)
class Covariate:
    """One column: its value, and the cell that holds it, in each year that has one."""

    values: dict[int, float]
    places: dict[int, Place]

    @cached_property
    def mean(self) -> float:
        return fmean(self.values.values())

    @cached_property
    def sd(self) -> float:
        return stdev(self.values.values()) if len(self.values) > 1 else 0.0


@dataclass(frozen=True)
class Covariates:
    """The columns that parameters follow. In a year with no value, a column takes its mean."""

    columns: dict[str, Covariate] = field(default_factory=dict)

    @cached_property
    def years(self) -> list[int]:
        return sorted({year for column in self.columns.values() for year in column.values})

    @cached_property
    def whole_years(self) -> list[int]:
        """The years to draw from: those with every column, unless there are none."""
        columns = self.columns.values()
        return [y for y in self.years if all(y in each.values for each in columns)] or self.years

    @property
    def means(self) -> dict[str, float]:
        return {name: column.mean for name, column in self.columns.items()}

    def row(self, year: int) -> dict[str, float]:
        return {name: each.values.get(year, each.mean) for name, each in self.columns.items()}


def read_covariates(source: Source, names: Sequence[str], reading: Reading) -> Covariates:
    """The named columns. Others are left unread, whatever they hold."""
    names = list(dict.fromkeys(names))
    spellings = list({canonical(name): name for name in names}.values())
    needs = f"the columns that parameters follow ({', '.join(spellings)})"

    def recognise(header: str) -> str | None:
        if name := match(header, spellings):
            return name
        return KIND if names_a_kind(header) else VALUE if names_a_count(header) else None

    def by_year(sheet: Sheet) -> Sheet:
        """Years across the top come in long form, like a table with a row for each value."""
        parts = [sheet.named(name) for name in ("year", KIND, VALUE)]
        if all(parts) and not any(map(sheet.named, spellings)):
            year, label, value = (columns[0] for columns in parts)
            named = {canonical(header): match(n, spellings) for n, header in source.columns.items()}
            return to_wide(
                sheet,
                [year],
                label,
                value,
                lambda text: named.get(canonical(text)) or match(text, spellings),
            )
        sheet.rename([column for column in sheet.columns if column.name in (KIND, VALUE)], None)
        return sheet

    sheet = reading.sheet("covariates", source, recognise, needs, by_year)
    if reading.any_herd and not sheet.rows:
        return Covariates()
    problems, years = Problems(), []
    for row in sheet.rows:
        with problems.gather():
            if (year := year_of(sheet, row, source)) in years:
                raise sheet.place(row[0]).error(
                    f"{year} is written twice; keep one row a year, or choose rows with `where`"
                )
            years.append(year)
    problems.check()
    columns = {}
    for name in names:
        with problems.gather():
            columns[name] = _read_column(sheet, match(name, spellings) or name, years)
            if gaps := {*years} - {*columns[name].values}:
                reading.notes.append(
                    f"{sheet.source} has no {name} for {describe(gaps)}, so its mean is taken."
                )
    problems.check()
    return Covariates(columns)


def _read_column(sheet: Sheet, name: str, years: list[int]) -> Covariate:
    column = sheet.column(name)
    if column is None:
        others = sheet.unread_headers()
        remedy = suggest(name, others) if others else "add it, or name its header under `columns`"
        raise sheet.header_place.error(f"no column {quoted(name)}; {remedy}")
    problems, found = Problems(), Covariate({}, {})
    for year, cell in zip(years, (row[column.index] for row in sheet.rows), strict=True):
        with problems.gather():
            value = sheet.number(cell)
            if value is not None and (value in _NO_DATA_CODES or abs(value) > limits.NUMBER):
                raise sheet.place(cell).error(
                    f"{cell.text} looks like a code for no data; leave a missing value blank"
                )
            if value is not None:
                found.values[year], found.places[year] = value, sheet.place(cell)
    problems.check()
    if not found.values:
        raise sheet.header_place.error(f"{quoted(name)} has no numbers; give it a value a year")
    return found
