"""Reading `observations`: totals, ratios, raw classifications and collar records."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from popmod.errors import Problems, quoted
from popmod.records.measures import ALL_RATIOS, COUNTS, MEASURES, SURVIVALS
from popmod.records.reader.reading import Reading, Source, year_of
from popmod.records.survey_shapes import by_survey, recognise
from popmod.records.surveys.cells import SurveyCells
from popmod.records.surveys.marked import Collars, chapman, collar_measures
from popmod.records.vocabulary import yearly as vocabulary
from popmod.records.vocabulary.surveys import (
    ANY_COLLAR,
    COLLARED,
    COUNTED,
    ESTIMATES,
    SEEN,
    count_of_a_class,
)
from popmod.tables.grid import Cell
from popmod.tables.runs import describe
from popmod.tables.sheet import Sheet

DEFAULT_CV = 0.1
# The SE of the logarithm of what stands for a count of 0.
ZERO_ERROR = 1.0
_FEW_RECAPTURES = 7


@dataclass(frozen=True)
class Observation:
    """`error` is the SE of ln(value) where `logged`, and otherwise of the value.

    `source` is its table's place in `observations`. `assumed` is true if its row gave no error,
    and `index` if it called the count an index.
    """

    year: int
    season: str
    measure: str
    value: float
    error: float
    logged: bool
    source: int = 0
    assumed: bool = False
    index: bool = False

    @property
    def last_hunt(self) -> int:
        """The year of the last hunt before it."""
        return self.year - (self.season != "posthunt")

    @property
    def se(self) -> float:
        return self.error * self.value if self.logged else self.error


def read_observations(sources: Sequence[Source], reading: Reading) -> list[Observation]:
    problems = Problems()
    found: list[Observation] = []
    for number, given in enumerate(sources):
        with problems.gather():
            needs = "total, a ratio per 100 females, numbers seen or collar survival"
            asked = reading.fitting or given.sightability is not None or given.of is not None
            harvested = reading.harvest_headers(given, by_sheet=asked)
            columns = {count_of_a_class(name) or name: h for name, h in given.columns.items()}
            source = replace(given, columns=columns)
            shape = partial(by_survey, source=source, harvested=harvested, asked=asked)
            sheet = reading.sheet("observations", source, recognise, needs, shape)
            reading.unread(sheet, sheet.unread_headers(), "name any that matter under `columns`")
            found += [
                replace(seen, source=number) for seen in _Surveys(sheet, source).read(reading)
            ]
    problems.check()
    return sorted(found, key=lambda seen: (seen.year, MEASURES.index(seen.measure)))


class _Value(NamedTuple):
    value: float
    error: float
    logged: bool
    assumed: bool = False


class _Surveys:
    def __init__(self, sheet: Sheet, source: Source) -> None:
        self._sheet, self._source = sheet, source
        self._cells = SurveyCells(sheet, source)
        self._counts = [name for name in COUNTED if name in self._cells]
        self._empty: list[Cell] = []
        self._zeros: dict[float, list[int]] = {}

    def read(self, reading: Reading) -> list[Observation]:
        problems = Problems()
        found: dict[tuple[int, str, str], Observation] = {}

        def keep(row: list[Cell], seen: Observation) -> None:
            if found.setdefault((seen.year, seen.season, seen.measure), seen) is not seen:
                raise self._sheet.place(row[0]).error(
                    f"{seen.measure} of {seen.year} is written twice; keep one"
                )

        for row in self._sheet.rows:
            with problems.gather():
                year, season = year_of(self._sheet, row, self._source), self._season(row)
                for name in ESTIMATES:
                    with problems.gather():
                        if (read := self._value(row, name)) is None:
                            continue
                        measure = COUNTED.get(name, name)
                        measure = self._source.of or measure if measure == "total" else measure
                        index = name.endswith("index")
                        keep(row, Observation(year, season, measure, index=index, **read._asdict()))
                for seen in self._of_marked(row, year):
                    keep(row, seen)
        problems = Problems(dict.fromkeys(problems))
        problems.check()
        for measure in ALL_RATIOS:
            values = [seen.value for seen in found.values() if seen.measure == measure]
            if values and 0 < max(values) < 2.5 and self._source.ratios_per is None:
                one = measure.rpartition("_")[2].removesuffix("s")
                raise self._sheet.header_place.error(
                    f"{measure} is never above {max(values):g}, as if it were per one {one}; "
                    "beside `file:` in the scenario, say `ratios_per: 1` or `ratios_per: 100`"
                )
        self._tell(list(found.values()), reading)
        return list(found.values())

    def _tell(self, found: list[Observation], reading: Reading) -> None:
        table, source = self._sheet.source, self._source
        if self._empty:
            years = ", ".join(dict.fromkeys(cell.text for cell in self._empty))
            reading.notes.append(f"{table}: none seen in {years}: a missing survey.")
        for value, zeros in self._zeros.items():
            reading.notes.append(
                f"{table}: the count of 0 in {describe(zeros)} is read as {value:g}, with an "
                f"SE of {ZERO_ERROR:g} in its logarithm. Leave it blank if there was no survey."
            )
        assumed = sorted({seen.measure for seen in found if seen.assumed})
        if assumed and source.cv is None:
            reading.notes.append(
                f"{table} gives no error for {', '.join(assumed)}, so "
                f"a CV of {DEFAULT_CV:.0%} is assumed. Add an _se column, or `cv:` beside `file:`."
            )
        again = (self._cells.number(row, "recaptured") for row in self._sheet.rows)
        if any(number is not None and number < _FEW_RECAPTURES for number in again):
            reading.warnings.append(
                f"{table}: with under {_FEW_RECAPTURES} recaptures, an estimate may be too low."
            )
        classified = any(name in self._cells for name in SEEN)
        if classified and not self._counts:
            if source.sightability is None:
                reading.notes.append(
                    f"{table}: the animals seen give only ratios. If each survey covers the same "
                    "ground, `sightability: unknown` would use their number as a count."
                )
            elif any(seen.measure in COUNTS for seen in found):
                reading.notes.append(f"{table}: the number seen is its count.")
        if self._sheet.rows and "observations" not in reading.cut:
            counts = {seen.measure for seen in found} & {*COUNTS}
            if source.sightability is not None and not counts:
                reading.warnings.append(f"{table} has no counts, so `sightability` has no effect.")
            if (
                source.of
                and source.of not in counts
                and not any(n in self._cells for n in ANY_COLLAR)
            ):
                reading.warnings.append(f"{table} has no total or index, so `of` has no effect.")

    def _season(self, row: list[Cell], usual: str = "posthunt") -> str:
        if "season" not in self._cells or (cell := self._cells.cell(row, "season")).missing:
            return usual
        if season := vocabulary.season(cell.text):
            return season
        raise self._sheet.place(cell).error(
            f"{quoted(cell.text)} is not a season; write late_winter, spring, prehunt or posthunt"
        )

    def _value(self, row: list[Cell], name: str) -> _Value | None:
        cells = self._cells
        value = cells.number(row, name)
        if value == 0 and name in COUNTED and (name.endswith("index") or self._source.sightability):
            return self._zero(row, name)
        error = None if value is None else cells.stated_error(row, name, value)
        if error is None and name not in COUNTED:
            counted = self._from_collars if name in SURVIVALS else self._from_classification
            if from_counts := counted(row, name):
                return from_counts
        if name == "total" and not self._counts and self._source.sightability is not None:
            value = self._number_seen(row) or None
        if value is None:
            return None
        if name in SURVIVALS and value > 1:
            raise cells.refuse(row, name, "is above 1; write survival like 0.85 or 85%")
        if value == 0 and (error is None or name in COUNTED):
            raise cells.refuse(row, name, "with no error: leave a missing survey blank")
        logged = value > 0 and name not in SURVIVALS
        if error is None:
            cv = self._source.cv or DEFAULT_CV
            return _Value(value, cv * (1 if logged else value), logged, assumed=True)
        return _Value(value, error, logged)

    def _zero(self, row: list[Cell], name: str) -> _Value:
        """0 has no logarithm, so it is half an animal, or half the least of a finer index."""
        series = [value for other in self._sheet.rows if (value := self._cells.number(other, name))]
        half = 0.5 if all(float(value).is_integer() for value in series) else min(*series, 1) / 2
        self._zeros.setdefault(half, []).append(year_of(self._sheet, row, self._source))
        return _Value(half, ZERO_ERROR, True)

    def _number_seen(self, row: list[Cell]) -> float | None:
        """The animals classified or not; None if a class was left out of the survey."""
        seen = {
            n.removesuffix("_seen"): self._cells.number(row, n) for n in SEEN if n in self._cells
        }
        if all(number is None for number in seen.values()):
            return None if self._source.of else self._cells.unclassified(row)
        if "females" in seen:
            sexed = [seen.get("females"), seen.get("males", 0)]
            adults = seen.get("adults")
            if None not in sexed:
                known = sum(filter(None, sexed))
                # Adults beside the sexes are their sum, or else those that were not sexed.
                seen["adults"] = known if adults in (None, known) else known + (adults or 0)
            elif any(sexed):
                seen["adults"] = None
        if self._source.of:
            return seen.get(self._source.of)
        parts = [seen.get("young", 0), seen.get("adults", 0)]
        return None if None in parts else sum(filter(None, parts)) + self._cells.unclassified(row)

    def _from_classification(self, row: list[Cell], measure: str) -> _Value | None:
        cells = self._cells
        group, base = measure.split("_per_100_")
        seen, females = cells.number(row, f"{group}_seen"), cells.number(row, "females_seen")
        unsexed = not females and cells.number(row, "adults_seen") is not None
        if seen is None or unsexed != (base == "adults"):
            return None
        among = cells.number(row, f"{base}_seen")
        if among == 0 and not any(cells.number(row, each) for each in SEEN):
            if not (self._source.sightability and (self._counts or cells.unclassified(row))):
                self._empty.append(cells.cell(row, "year"))
            return None
        if not among:
            raise cells.refuse(
                row, f"{group}_seen", f"needs {base}_seen above 0; leave a missing survey blank"
            )
        if seen == 0:
            return _Value(0.0, 100 / among, False)
        return _Value(100 * seen / among, math.sqrt(1 / seen + 1 / among), True)

    def _from_collars(self, row: list[Cell], measure: str) -> _Value | None:
        died = Collars(self._cells, self._sheet.rows, COLLARED[measure]).lost(row, hunted=False)
        return _Value(1 - died.value, died.se, False) if died else None

    def _of_marked(self, row: list[Cell], year: int) -> Iterator[Observation]:
        cells, source, season = self._cells, self._source, self._season(row)
        for measure, share in collar_measures(cells, self._sheet.rows, row, source.of):
            if measure in SURVIVALS:
                yield Observation(year, season, measure, *share, logged=False)
            elif season in ("prehunt", "posthunt"):
                yield Observation(year, "posthunt", measure, *share, logged=False)
            elif share.value:
                raise cells.refuse(row, "season", "is before the Fall hunt; list those shot apart")
        if estimate := chapman(cells, row):
            if source.sightability is not None:
                raise source.place.error(
                    "mark-recapture allows for the animals missed; list it as a table of its own, "
                    "with no `sightability`"
                )
            (size, se), season = estimate, self._season(row, "prehunt")
            yield Observation(year, season, source.of or "total", size, se / size, logged=True)
