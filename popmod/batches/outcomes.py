"""What is measured of a batch: year by year, and over the whole run."""

from collections.abc import Iterable, Iterator, Mapping
from functools import reduce

import numpy as np

from popmod.arrays import Array, power, ratio
from popmod.engine.model import FEMALES, MALES, Model
from popmod.engine.seasons import Year
from popmod.scenario.scenario import Scenario

# A herd below one animal is extinct; a quota missed by less than this is rounding error.
EXTINCT_BELOW = 1.0
SHORTFALL_ABOVE = 1e-6
ENOUGH_MALES = 1 - 1e-12

MEASURES = (
    *("females", "males", "total", "births", "growth"),
    *("males_per_100_females", "young_per_100_females", "mating_success", "harvested"),
)
EVENTS = ("shortfall", "males_short", "extinct")


def _further(year: Year) -> dict[str, Array]:
    """The measures that only some herds have: of mature males, and those of their processes."""
    if (males := year.mature_males) is None:
        return year.measures
    per_100 = ratio(100 * males, year.census.adults[FEMALES])
    return {"mature_males": males, "mature_males_per_100_females": per_100, **year.measures}


def density(total: Array, area: float | None) -> dict[str, Array]:
    return {"density": total / area} if area else {}


def state(year: Year, area: float | None = None) -> dict[str, Array]:
    """The post-hunt measures that an objective can give a range."""
    census = year.census
    return {
        "total": census.total,
        "males_per_100_females": census.males_per_100_females,
        "young_per_100_females": census.young_per_100_females,
        **_further(year),
        **density(census.total, area),
    }


def within_ranges(
    scenario: Scenario, values: Mapping[str, Array], slack: float = 0
) -> Array | None:
    """`slack` widens each range, by this share of each end."""
    objective = scenario.spec.objective
    if objective is None or not (ranges := objective.ranges):
        return None
    inside = (
        (values[name] >= r.low * (1 - slack)) & (values[name] <= r.high * (1 + slack))
        for name, r in ranges.items()
    )
    return np.asarray(reduce(np.logical_and, inside))


def within_objective(scenario: Scenario, year: Year) -> Array | None:
    """Whether each herd is inside every range of the objective; None if it has no ranges."""
    objective = scenario.spec.objective
    return within_ranges(scenario, state(year, objective.area if objective else None))


def measure(year: Year, before: Year | None) -> dict[str, Array]:
    """The columns of `summary`. The start year, with no year `before`, has no flows."""
    census = year.census
    harvested = [take.harvested for take in year.takes.values()]
    return {
        "females": census.by_sex[FEMALES],
        "males": census.by_sex[MALES],
        "total": census.total,
        "births": year.born[FEMALES] + year.born[MALES],
        "growth": ratio(census.total, before.census.total if before else np.nan),
        "males_per_100_females": census.males_per_100_females,
        "young_per_100_females": census.young_per_100_females,
        "mating_success": year.mating_success,
        "harvested": reduce(np.add, harvested, np.full(1, 0.0 if before else np.nan)),
        **_further(year),
    }


def measured(years: Iterable[Year]) -> Iterator[tuple[Year, dict[str, Array]]]:
    before = None
    for year in years:
        yield year, measure(year, before)
        before = year


class Outcomes:
    """Keeps running totals as a batch's years go by, and none of the years themselves.

    Events and the `lowest` total are those of the years after `past`.
    """

    def __init__(self, model: Model, past: int | None = None) -> None:
        self._model, self._past = model, model.start_year if past is None else past
        self._past_lowest, self._past_shortfall = np.full(1, np.inf), np.zeros(1)
        self._first: Year | None = None
        self._last: Year | None = None
        self._harvested = {name: np.zeros(model.size) for name in model.categories}
        self._shortfall = np.zeros(model.size)
        self.lowest = np.full(model.size, np.inf)
        # Counting the years before an event is far cheaper than writing its year where it occurs.
        self._clear = {event: np.ones(model.size, dtype=bool) for event in EVENTS}
        counter = np.min_scalar_type(model.years)
        self._clear_years = {event: np.zeros(model.size, dtype=counter) for event in EVENTS}

    def watch(self, years: Iterable[Year]) -> Iterator[Year]:
        for year in years:
            if self._first is None:
                self._first = year
            else:
                self._add(year)
            self._last = year
            yield year

    def _add(self, year: Year) -> None:
        for name, take in year.takes.items():
            self._harvested[name] += take.harvested
            self._shortfall += take.shortfall
        if year.year <= self._past:
            self._past_lowest = np.minimum(self._past_lowest, year.census.total)
            self._past_shortfall = self._shortfall.copy()
            return
        np.minimum(self.lowest, year.census.total, out=self.lowest)
        self._clear["shortfall"] &= self._shortfall <= self._past_shortfall + SHORTFALL_ABOVE
        self._clear["extinct"] &= year.census.total >= EXTINCT_BELOW
        if len(year.mating_success) > 1 or year.mating_success[0] < ENOUGH_MALES:
            self._clear["males_short"] &= year.mating_success >= ENOUGH_MALES
        for event in EVENTS:
            self._clear_years[event] += self._clear[event].view(np.uint8)

    def columns(self) -> dict[str, Array]:
        """One value a herd. A herd that passed the limit on size has none."""
        assert self._first is not None
        assert self._last is not None
        model, start, end = self._model, self._first.census, self._last.census
        columns = {
            "final_total": end.total,
            "min_total": np.minimum(self.lowest, np.minimum(self._past_lowest, start.total)),
            "total_harvested": reduce(np.add, self._harvested.values(), np.zeros(model.size)),
            "total_shortfall": self._shortfall,
            "final_males_per_100_females": end.males_per_100_females,
            "final_young_per_100_females": end.young_per_100_females,
            "mean_growth": power(ratio(end.total, start.total), np.full(1, 1 / model.years)),
        }
        for event in EVENTS:
            year = self._clear_years[event] + (self._past + 1.0)
            columns[f"first_{event}_year"] = np.where(self._clear[event], np.nan, year)
        columns |= {f"harvested_{name}": total for name, total in self._harvested.items()}
        further = _further(self._last) | density(end.total, model.biology.area)
        columns |= {f"final_{name}": values for name, values in further.items()}
        if (overflowed := self._last.overflowed) is not None:
            return {name: np.where(overflowed, np.nan, column) for name, column in columns.items()}
        return columns


FIRST_YEARS = tuple(f"first_{event}_year" for event in EVENTS)
