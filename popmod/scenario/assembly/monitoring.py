"""What managers see of a herd in replicates, and the quotas that their rules then set."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from statistics import median

import numpy as np

from popmod.arrays import Array
from popmod.engine.births_and_deaths import Deterministic
from popmod.engine.draws import lognormal
from popmod.engine.history import History, one_year
from popmod.engine.hunt import hunt_season
from popmod.engine.model import Conditions, Model, Rule
from popmod.engine.streams import Streams
from popmod.messages import Key
from popmod.records.measures import ALL_RATIOS, COUNTS
from popmod.scenario.assembly.values import Values
from popmod.scenario.scenario import Scenario
from popmod.scenario.schema.rules import HarvestRule

# Habits change, so only the latest surveys show them.
_LATEST = 6


def has_rules(scenario: Scenario) -> bool:
    quotas = (quota for dated in scenario.spec.harvest for quota in dated.entry.quotas.values())
    return any(isinstance(quota, HarvestRule) for quota in quotas)


def past_monitoring(scenario: Scenario) -> dict[str, float]:
    """`monitoring` as the latest surveys had it."""
    found = {}
    for measures, every, cv in ((COUNTS, "every", "cv"), (ALL_RATIOS, "ratios_every", "ratio_cv")):
        errors = {
            s.year: s.error for s in scenario.observations if s.measure in measures and s.logged
        }
        if years := sorted(errors)[-_LATEST:]:
            span = max(years[-1], scenario.present_year - 1) - years[0]
            found[every] = float(max(round(span / max(len(years) - 1, 1)), 1))
            found[cv] = round(median(errors[year] for year in years), 3)
    if "cv" not in found:
        raise scenario.document.place(("revise",)).error(
            "revision needs counts, and there are no past ones to go by",
            ("say what there will be, like ", Key("monitoring", {"every": 3, "cv": "15%"})),
            code="no-monitoring",
        )
    # With no classifications on record, a ratio tells nothing.
    return {"ratio_cv": 10.0} | found


@dataclass(frozen=True)
class Surveying:
    """When surveys are made, from the year `first` on, and how they err."""

    first: int
    every: Array
    cv: Array
    bias: Array
    ratios_every: Array
    ratio_cv: Array

    @staticmethod
    def of(scenario: Scenario, values: Values) -> "Surveying":
        first, given = scenario.present_year + 1, scenario.spec.monitoring
        if given is None:
            past = {name: np.full(1, value) for name, value in past_monitoring(scenario).items()}
            ratios_every = past.get("ratios_every", past["every"])
            return Surveying(
                first, past["every"], past["cv"], np.zeros(1), ratios_every, past["ratio_cv"]
            )
        return Surveying(
            first,
            np.round(values(given.every, 1.0)),
            values(given.cv),
            values(given.bias, 0.0),
            np.round(values(given.ratios_every or given.every, 1.0)),
            values(given.ratio_cv or given.cv),
        )

    def counts_in(self, year: int) -> Array:
        return np.asarray((year - self.first) % self.every == 0)

    def classifies_in(self, year: int) -> Array:
        return np.asarray((year - self.first) % self.ratios_every == 0)

    def count_error(self, streams: Streams, year: int) -> Array:
        return np.asarray((1 + self.bias) * lognormal(streams.normal("survey", year), self.cv))

    def ratio_error(self, streams: Streams, year: int, of: str) -> Array:
        return lognormal(streams.normal(f"survey of {of}", year), self.ratio_cv)

    def in_words(self) -> str:
        every = "year" if self.every[0] == 1 else f"{self.every[0]:g} years"
        bias = f" and a bias of {self.bias[0]:+.0%}" if self.bias[0] else ""
        return f"a count every {every}, with a CV of {self.cv[0]:.0%}{bias}"


class Counter:
    """The engine's `manager`: it applies rules to the herd as last counted, before a Fall's hunts.

    `nominal` is the model without chance, by which managers carry a count forward.
    """

    def __init__(
        self, scenario: Scenario, nominal: Model, values: Values, streams: Streams
    ) -> None:
        assert scenario.spec.monitoring is not None
        self._surveying, self._streams = Surveying.of(scenario, values), streams
        self._projects = scenario.spec.monitoring.between == "project"
        self._nominal = replace(nominal, size=streams.replicates * streams.copies)
        before = replace(self._nominal, years=max(scenario.present_year - scenario.start_year, 0))
        self._posthunt = self._first = History.of(before).years[-1].seasons["posthunt"]
        self._prehunt, self._ratio_error = self._first, np.ones(1)

    def __call__(
        self, year: int, season: str, herd: Array, conditions: Conditions
    ) -> Mapping[str, Array | Rule]:
        categories = conditions.categories or self._nominal.categories
        if year < self._surveying.first:
            return conditions.quotas
        if (year, season) == (self._surveying.first, "spring"):
            self._posthunt = self._first
        rules = {
            name: quota
            for name, quota in conditions.quotas.items()
            if isinstance(quota, Rule) and quota.counted and categories[name].season == season
        }
        if season == "spring" and not rules:
            return conditions.quotas
        seen = self._count(year, herd) if season == "fall" else self._expected(year, "late_winter")
        rules = {name: replace(rule, ratio_error=self._ratio_error) for name, rule in rules.items()}
        takes = hunt_season(
            seen, season, categories, {**conditions.quotas, **rules}, Deterministic(), year
        )
        if season == "fall":
            self._posthunt = seen if conditions.releases is None else seen + conditions.releases
        return {**conditions.quotas, **{name: takes[name].quota for name in rules}}

    def _expected(self, year: int, season: str) -> Array:
        conditions = self._nominal.conditions(year)
        return one_year(self._nominal, year, self._posthunt, conditions).seasons[season]

    def _count(self, year: int, herd: Array) -> Array:
        """The pre-hunt herd as managers believe it, as a new array."""
        surveying, counted = self._surveying, self._surveying.counts_in(year)
        if self._projects and not counted.all():
            self._prehunt = self._expected(year, "prehunt")
        count = herd * surveying.count_error(self._streams, year)
        self._prehunt = np.where(counted, count, self._prehunt)
        error = surveying.ratio_error(self._streams, year, "males")
        self._ratio_error = np.where(counted, error, self._ratio_error)
        return self._prehunt.copy()
