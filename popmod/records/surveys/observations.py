"""Reading `observations`: totals, ratios, raw classifications and collar records."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from popmod.errors import Place, Problems
from popmod.messages import Key, Option
from popmod.records.measures import ALL_RATIOS, COUNTS, MEASURES, PREVALENCES_IN_HARVEST, SURVIVALS
from popmod.records.reader.reading import Reading, beside_its_file
from popmod.records.reader.roles import Keys, Record
from popmod.records.reader.source import Source
from popmod.records.surveys.errors import DEFAULT_CV
from popmod.records.surveys.kind import Surveys
from popmod.records.surveys.marked import Collars, chapman, collar_measures
from popmod.records.surveys.survey import Survey
from popmod.records.surveys.tested import prevalences, standard_error
from popmod.records.vocabulary.surveys import (
    ANY_COLLAR,
    COLLARED,
    COUNTED,
    ESTIMATES,
    SEEN,
    TESTS,
    UNCLASSIFIED,
)
from popmod.tables.runs import describe
from popmod.tables.sheet import Sheet

_KEY = "observations"
# The SE of the logarithm of what stands for a count of 0.
ZERO_ERROR = 1.0
_FEW_RECAPTURES = 7
_IDLE = " has no effect."


@dataclass(frozen=True)
class Observation:
    """`error` is the SE of ln(value) where `logged`, and otherwise of the value.

    For a prevalence it is the SE of the arcsine of the value's root, which does not depend on it.

    `source` is its table's place in `observations`. `assumed` is true if its row gave no error,
    and `index` if it called the count an index. `place` is its cell, or else its row.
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
    place: Place | None = field(default=None, compare=False, repr=False)

    @property
    def last_hunt(self) -> int:
        """The year of the last hunt before it."""
        return self.year - (self.season != "posthunt")

    @property
    def se(self) -> float:
        if self.measure in PREVALENCES_IN_HARVEST:
            return standard_error(self.value, self.error)
        return self.error * self.value if self.logged else self.error


def read_observations(
    sources: Sequence[Source], reading: Reading, diseased: bool = True
) -> list[Observation]:
    """Tested animals are passed over unless the herd is `diseased`."""
    problems = Problems()
    found: list[Observation] = []
    for number, source in enumerate(sources):
        with problems.gather(), beside_its_file(_KEY, source):
            asked = reading.fitting or source.sightability is not None or source.of is not None
            table, records = reading.records(_KEY, source, Surveys(source, asked))
            own = _Observer(table.sheet, source, records, diseased).read(_KEY not in reading.cut)
            found += [replace(seen, source=number) for seen in own]
    problems.check()
    return sorted(found, key=lambda seen: (seen.year, MEASURES.index(seen.measure)))


class _Value(NamedTuple):
    value: float
    error: float
    logged: bool
    assumed: bool = False


class _Observer:
    """Works out the observations that one table's surveys give."""

    def __init__(self, sheet: Sheet, source: Source, records: list[Record], diseased: bool) -> None:
        self._sheet, self._source, self._diseased = sheet, source, diseased
        by_survey: dict[Keys, list[Record]] = {}
        for record in records:
            by_survey.setdefault(record.keys, []).append(record)
        self._surveys = [Survey(sheet, source, own) for own in by_survey.values()]
        self._counts = [name for name in COUNTED if self._has(name)]
        self._empty: list[int] = []
        self._zeros: dict[float, list[int]] = {}

    def _has(self, *names: str) -> bool:
        return any(name in survey for survey in self._surveys for name in names)

    def read(self, whole: bool) -> list[Observation]:
        """`whole` is false if later years were held out."""
        problems = Problems()
        found: dict[tuple[int, str, str], Observation] = {}

        def keep(survey: Survey, seen: Observation) -> None:
            seen = seen if seen.place else replace(seen, place=survey.place)
            if found.setdefault((seen.year, seen.season, seen.measure), seen) is not seen:
                raise survey.place.error(
                    f"{seen.measure} of {seen.year} is written twice", "keep one"
                )

        for survey in self._surveys:
            when = survey.year, survey.season or "posthunt"
            for name in ESTIMATES:
                with problems.gather():
                    if (read := self._value(survey, name)) is not None:
                        measure = COUNTED.get(name, name)
                        measure = self._source.of or measure if measure == "total" else measure
                        index = name.endswith("index")
                        seen = Observation(*when, measure, index=index, **read._asdict())
                        keep(survey, replace(seen, place=survey.place_of(name)))
            with problems.gather():
                for seen in self._of_marked(survey):
                    keep(survey, seen)
        problems.check()
        for measure in ALL_RATIOS:
            values = [seen.value for seen in found.values() if seen.measure == measure]
            if values and 0 < max(values) < 2.5 and self._source.ratios_per is None:
                one = measure.rpartition("_")[2].removesuffix("s")
                raise self._sheet.header_place.error(
                    f"{measure} is never above {max(values):g}, as if it were per one {one}",
                    ("if so, say ", Option("ratios_per", 1)),
                    ("if not, say ", Option("ratios_per", 100)),
                    code="ratios-per-one",
                )
        self._tell(list(found.values()), whole)
        return list(found.values())

    def _tell(self, found: list[Observation], whole: bool) -> None:
        sheet, source = self._sheet, self._source
        if self._has(*TESTS) and not self._diseased:
            text = "the scenario has no disease, so the animals tested have no effect."
            sheet.warn("no-effect", text, ("add ", Key("disease")))
        tests = [seen for seen in found if seen.measure in PREVALENCES_IN_HARVEST]
        last = max((seen.year for seen in tests), default=None)
        if tests and not any(seen.value for seen in tests if seen.year == last):
            text = (
                f"no animal tested positive in {last}. A fit may put prevalence at nearly 0, but "
                "n clean tests cannot rule out 3 in n."
            )
            sheet.warn("none-positive", text)
        if self._empty:
            sheet.note("none-seen", f"none seen in {describe(self._empty)}: a missing survey.")
        for value, zeros in self._zeros.items():
            sheet.note(
                "count-of-none",
                f"the count of 0 in {describe(zeros)} is read as {value:g}, with an SE of "
                f"{ZERO_ERROR:g} in its logarithm.",
                "leave it blank if there was no survey",
            )
        assumed = sorted({seen.measure for seen in found if seen.assumed})
        if assumed and source.cv is None:
            sheet.note(
                "cv-assumed",
                f"it gives no error for {', '.join(assumed)}, so a CV of {DEFAULT_CV:.0%} is "
                "assumed.",
                "add a column of standard errors",
                ("give ", Option("cv")),
            )
        again = (survey.number("recaptured") for survey in self._surveys)
        if any(number is not None and number < _FEW_RECAPTURES for number in again):
            text = f"with under {_FEW_RECAPTURES} recaptures, an estimate may be too low."
            sheet.warn("few-recaptures", text)
        counts = {seen.measure for seen in found} & {*COUNTS}
        if self._has(*SEEN) and not self._counts and source.sightability is None:
            sheet.note(
                "ratios-only",
                "the animals seen give only ratios.",
                (
                    "if each survey covers the same ground, use their number as a count with ",
                    Option("sightability", "unknown"),
                ),
            )
        elif self._has(*SEEN) and not self._counts and counts:
            sheet.note("seen-is-count", "the number seen is its count.")
        if not (self._surveys and whole):
            return
        if source.sightability is not None and not counts:
            sheet.warn("no-effect", ("it has no counts, so ", Option("sightability"), _IDLE))
        if source.of and source.of not in counts and not self._has(*ANY_COLLAR):
            sheet.warn("no-effect", ("it has no total or index, so ", Option("of"), _IDLE))

    def _value(self, survey: Survey, name: str) -> _Value | None:
        value = survey.number(name)
        if value == 0 and name in COUNTED and (name.endswith("index") or self._source.sightability):
            return self._zero(survey, name)
        error = None if value is None else survey.stated_error(name, value)
        if error is None and name not in COUNTED:
            counted = self._from_collars if name in SURVIVALS else self._from_classification
            if from_counts := counted(survey, name):
                return from_counts
        if name == "total" and not self._counts and self._source.sightability is not None:
            value = self._number_seen(survey) or None
        if value is None:
            return None
        if name in SURVIVALS and value > 1:
            raise survey.refuse(name, "is above 1; write survival like 0.85 or 85%")
        if value == 0 and (error is None or name in COUNTED):
            raise survey.refuse(name, "with no error: leave a missing survey blank")
        logged = value > 0 and name not in SURVIVALS
        if error is None:
            cv = self._source.cv or DEFAULT_CV
            return _Value(value, cv * (1 if logged else value), logged, assumed=True)
        return _Value(value, error, logged)

    def _zero(self, survey: Survey, name: str) -> _Value:
        """0 has no logarithm, so it is half an animal, or half the least of a finer index."""
        series = [value for other in self._surveys if (value := other.number(name))]
        half = 0.5 if all(float(value).is_integer() for value in series) else min(*series, 1) / 2
        self._zeros.setdefault(half, []).append(survey.year)
        return _Value(half, ZERO_ERROR, True)

    def _number_seen(self, survey: Survey) -> float | None:
        """The animals classified or not; None if a class was left out of the survey."""
        seen = {n.removesuffix("_seen"): survey.number(n) for n in SEEN if self._has(n)}
        if all(number is None for number in seen.values()):
            return None if self._source.of else _unclassified(survey)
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
        return None if None in parts else sum(filter(None, parts)) + _unclassified(survey)

    def _from_classification(self, survey: Survey, measure: str) -> _Value | None:
        group, base = measure.split("_per_100_")
        seen, females = survey.number(f"{group}_seen"), survey.number("females_seen")
        unsexed = not females and survey.number("adults_seen") is not None
        if seen is None or unsexed != (base == "adults"):
            return None
        among = survey.number(f"{base}_seen")
        if among == 0 and not any(survey.number(each) for each in SEEN):
            if not (self._source.sightability and (self._counts or _unclassified(survey))):
                self._empty.append(survey.year)
            return None
        if among is None and f"{base}_seen" in survey:
            text = f"with no {base}_seen, {survey.year} has no {measure}."
            self._sheet.warn("sum-missing", text, "give their number")
            return None
        if not among:
            raise survey.refuse(
                f"{group}_seen", f"needs {base}_seen above 0; leave a missing survey blank"
            )
        if seen == 0:
            return _Value(0.0, 100 / among, False)
        return _Value(100 * seen / among, math.sqrt(1 / seen + 1 / among), True)

    def _from_collars(self, survey: Survey, measure: str) -> _Value | None:
        died = Collars(self._surveys, COLLARED[measure]).lost(survey, hunted=False)
        return _Value(1 - died.value, died.se, False) if died else None

    def _of_marked(self, survey: Survey) -> Iterator[Observation]:
        source, year, season = self._source, survey.year, survey.season or "posthunt"
        for measure, share in collar_measures(self._surveys, survey, source.of):
            if measure in SURVIVALS:
                yield Observation(year, season, measure, *share, logged=False)
            elif season in ("prehunt", "posthunt"):
                yield Observation(year, "posthunt", measure, *share, logged=False)
            elif share.value:
                raise survey.place.error("this is before the Fall hunt", "list those shot apart")
        for measure, *found in prevalences(survey) if self._diseased else ():
            if season not in ("prehunt", "posthunt"):
                raise survey.place.error("tests are of the Fall's kill", "list them by its year")
            yield Observation(year, "posthunt", measure, found[0], found[1], logged=False)
        if estimate := chapman(survey):
            if source.sightability is not None:
                raise source.place.error(
                    "mark-recapture allows for the animals missed",
                    ("list it as a table of its own, with no ", Option("sightability")),
                )
            (size, se), season = estimate, survey.season or "prehunt"
            yield Observation(year, season, source.of or "total", size, se / size, logged=True)


def _unclassified(survey: Survey) -> float:
    return survey.number(UNCLASSIFIED) or 0
