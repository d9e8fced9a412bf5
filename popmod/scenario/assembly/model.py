"""Assembling the engine's model, and the checks that need a whole batch of values."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TypeVar

import numpy as np

from popmod.arrays import Array
from popmod.engine.births_and_deaths import DemographicStochasticity, Deterministic
from popmod.engine.model import Conditions, Model, Rule
from popmod.engine.process_error import scaling_to
from popmod.engine.streams import Streams
from popmod.errors import InputError
from popmod.records.measures import STATE
from popmod.scenario.assembly import herds, hunts
from popmod.scenario.assembly.covariates import CovariateEffects
from popmod.scenario.assembly.drift import Drifting, build_feedback
from popmod.scenario.assembly.monitoring import Counter, has_rules
from popmod.scenario.assembly.rates import biology_of, build_rates
from popmod.scenario.assembly.repeats import repeated_rates
from popmod.scenario.assembly.stochasticity import Chance
from popmod.scenario.assembly.values import Overrides, Values
from popmod.scenario.fields import Dated
from popmod.scenario.scenario import Scenario
from popmod.scenario.schema.hunting import as_share, too_many_percent

T = TypeVar("T")


def in_force(entries: Iterable[Dated[T]], year: int) -> Dated[T] | None:
    """The entry that wins in this year."""
    return next((dated for dated in reversed(list(entries)) if year in dated.years), None)


def demography_for(scenario: Scenario, streams: Streams) -> Deterministic:
    return DemographicStochasticity(streams) if scenario.spec.demographic_noise else Deterministic()


def build_model(
    scenario: Scenario, overrides: Overrides | None = None, streams: Streams | None = None
) -> Model:
    """The model of a batch. `overrides` give what varies; `streams` make it replicates."""
    spec, values = scenario.spec, Values(overrides)
    size = max((len(column) for column in values.overrides.values()), default=1)
    chance = None
    if streams:
        chance = Chance(scenario, values, streams)
        values, size = chance.values, streams.replicates * streams.copies

    biology = biology_of(spec)
    years = _Years(scenario, values, chance, streams)
    killed, counter = spec.last_kill_rate, None
    if streams and spec.monitoring and has_rules(scenario):
        counter = Counter(scenario, build_model(scenario, overrides), values, streams)
    return Model(
        size=size,
        start_year=scenario.start_year,
        years=scenario.years,
        biology=biology,
        base_rates=years.base,
        initial=herds.build_initial(spec.initial, years.base, biology, years.density, values),
        conditions=years.conditions,
        categories=years.categories,
        density=years.density,
        process_error=years.process_error
        if spec.prehunt_estimate or (chance and spec.process_error)
        else None,
        last_kill_rate=herds.by_sex_and_age(killed, biology.ages, values) if killed else None,
        feedback=build_feedback(spec.feedback, values) if spec.feedback else None,
        manager=counter,
    )


class _Years:
    """Works out a year's conditions, reusing the last year's while nothing changes."""

    def __init__(
        self, scenario: Scenario, values: Values, chance: Chance | None, streams: Streams | None
    ) -> None:
        self._scenario, self._values = scenario, values
        self._chance, self._streams = chance, streams
        spec = scenario.spec
        self._effects = CovariateEffects(scenario, streams)
        first = spec.start_year + 1
        self._drift = Drifting(spec.drift, first, values, streams) if spec.drift else None
        self.base = build_rates(spec, (), values)
        self.categories = hunts.build_categories(spec, (), values)
        self.density = None
        if spec.density:
            self.density = herds.build_density(spec.density, self.base, biology_of(spec), values)
        self._last: tuple[Values | None, list[str], Conditions] = (
            None if spec.repeat_changes else values,
            [],
            Conditions(self.base),
        )
        self._last_hunt: tuple[Values, str, dict[str, Array | Rule]] = (values, "", {})

    def conditions(self, year: int) -> Conditions:
        spec, chance = self._scenario.spec, self._chance
        values = self._effects.values_in(year, self._values)
        if chance:
            values = chance.values_in(year, values)
        changed = self._changed(year, values)
        releases = None
        if release := in_force(spec.releases, year):
            releases = herds.spread(release.entry, self.base, biology_of(spec), values)
        rates = changed.rates
        if spec.repeat_changes and self._streams:
            rates = repeated_rates(spec, year, values, self._streams.uniform("changes", year))
        if chance:
            rates = chance.strike(rates, values, year)
        quotas, drift = (
            self._quotas(year, values),
            self._drift.in_year(year) if self._drift else None,
        )
        return Conditions(rates, quotas, releases, changed.categories, changed.density, drift)

    def process_error(self, year: int, herd: Array) -> Array:
        """A survey of the pre-hunt herd has already seen all of its year's chance."""
        spec = self._scenario.spec
        if surveyed := in_force(spec.prehunt_estimate, year):
            return scaling_to(herd, *(self._values(getattr(surveyed.entry, n)) for n in STATE))
        if self._chance and spec.process_error:
            return self._chance.process_error(year, herd)
        return np.ones(1)

    def _changed(self, year: int, values: Values) -> Conditions:
        """The year's rates, categories and density."""
        spec = self._scenario.spec
        dated = [each for each in spec.changes if year in each.years]
        keys, changes = [each.key for each in dated], [each.entry for each in dated]
        if values is not self._last[0] or keys != self._last[1]:
            density = self.density
            if density and spec.density:
                capacity, shape = values(spec.density.capacity), values(spec.density.shape, 1.0)
                density = replace(density, capacity=capacity, shape=shape)
            if spec.repeat_changes and not self._streams:
                rates = repeated_rates(spec, year, values, None)
            else:
                rates = build_rates(spec, changes, values)
            categories = hunts.build_categories(spec, changes, values)
            self._last = values, keys, Conditions(rates, categories=categories, density=density)
        return self._last[2]

    def _quotas(self, year: int, values: Values) -> dict[str, Array | Rule]:
        spec = self._scenario.spec
        if (recorded := self._scenario.harvest_history.get(year)) is not None:
            rates = self._scenario.reporting_rates
            return {name: count / values(rates.get(name), 1.0) for name, count in recorded.items()}
        hunt = in_force(spec.harvest, year)
        if hunt is None:
            return {}
        if self._chance or (values, hunt.key) != self._last_hunt[:2]:
            score = self._chance.count_score(year) if self._chance else None
            self._last_hunt = values, hunt.key, hunts.build_quotas(spec, hunt.entry, values, score)
        return self._last_hunt[2]


def _starts_stable(scenario: Scenario) -> bool:
    initial = scenario.spec.initial
    return bool(initial.total and not initial.males_per_100_females)


def needs_batch_check(scenario: Scenario) -> bool:
    """Whether `check_batch` has anything to check."""
    return _starts_stable(scenario) or any(dated.entry.percent for dated in scenario.spec.harvest)


def check_batch(
    scenario: Scenario, overrides: Overrides, which: Callable[[int], str] = lambda _: ""
) -> None:
    """Refuse values that are each in range but do not go together. `which` names a herd."""
    spec, values = scenario.spec, Values(overrides)
    for dated in spec.harvest:
        shares = (as_share(share, values(share)) for share in dated.entry.percent.values())
        whole = sum(shares, np.zeros(1))
        if whole.max() > 1 + 1e-9:
            raise InputError(
                [too_many_percent(dated.place, whole.max(), which(int(whole.argmax())))]
            )
    if _starts_stable(scenario):
        rates, biology = build_rates(spec, (), values), biology_of(spec)
        density = (
            herds.build_density(spec.density, rates, biology, values) if spec.density else None
        )
        shares_by_age = herds.stable_shares(rates, biology, density, values(spec.initial.total))
        for herd in np.flatnonzero(np.isnan(shares_by_age[0, 0])):
            raise spec.initial.place.error(
                f"the rates have no stable age distribution{which(int(herd))}, since too few are "
                "born to outlast the old; add males_per_100_females and young_per_100_females, or "
                "give females and males"
            )
