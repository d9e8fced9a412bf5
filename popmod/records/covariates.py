"""Reading `covariates`: weather and the like, a row a year."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from statistics import fmean, stdev

from popmod.errors import Problems, quoted, suggest
from popmod.messages import Option, Place
from popmod.records.reader.kind import Kind
from popmod.records.reader.reading import Reading, beside_its_file
from popmod.records.reader.roles import COUNT, AsValue, Role
from popmod.records.reader.source import Source
from popmod.records.vocabulary.keys import names_a_count
from popmod.records.words import canonical, match
from popmod.tables.runs import describe

_KEY = "covariates"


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


@dataclass
class _Weather(Kind):
    wanted: Sequence[str]

    name = "covariates"
    signed = True

    def __post_init__(self) -> None:
        self.needs = f"a year and the columns that parameters follow ({', '.join(self.wanted)})"

    def role_of(self, heading: str) -> Role | None:
        if name := match(heading, self.wanted):
            return AsValue(name)
        return AsValue(COUNT, enough=False) if names_a_count(heading) else None

    def counts_animals(self, measure: str) -> bool:
        return False

    def is_never(self, measure: str, code: float) -> bool:
        return code not in (99, 99.9, 999)  # a pressure, or a percentage


def read_covariates(source: Source, names: Sequence[str], reading: Reading) -> Covariates:
    """The named columns. Others are left unread, whatever they hold."""
    spellings = list({canonical(name): name for name in names}.values())
    with beside_its_file(_KEY, source):
        table, records = reading.records(_KEY, source, _Weather(spellings))
        sheet, others = table.sheet, [each.heading for each in table.unknown]
        table.unread(table.unknown, "no parameter follows it", harmless=True)
        spans = [
            (y, t) for y, t in table.spellings.items() if re.fullmatch(r"\d{4} ?[-/–] ?\d+", t)
        ]
        if spans and not source.year_offset:
            sheet.warn(
                "winter-year",
                f"{quoted(spans[0][1])} is read as {spans[0][0]}, but a winter belongs to the year "
                "in which it ends.",
                ("if these are winters, say ", Option("year_offset", 1)),
                "write single years",
            )
        if reading.any_herd and not sheet.rows:
            return Covariates()
        problems, columns = Problems(), {}
        for name in dict.fromkeys(names):
            own = [record for record in records if record.measure == match(name, spellings)]
            given = {r.keys.year or 0: r for r in own if r.number is not None}
            if not own:
                remedy = suggest(name, others) if others else "add it"
                problems.add(sheet.header_place, f"no column {quoted(name)}", remedy)
            elif not given:
                problems.add(
                    sheet.header_place, f"{quoted(name)} has no numbers", "give one a year"
                )
            columns[name] = Covariate(
                {year: record.number or 0.0 for year, record in given.items()},
                {year: sheet.place(record.cell) for year, record in given.items()},
            )
            if gaps := {record.keys.year or 0 for record in records} - {*given}:
                sheet.note(
                    "mean-taken", f"it has no {name} for {describe(gaps)}, so its mean is taken."
                )
        problems.check()
    return Covariates(columns)
