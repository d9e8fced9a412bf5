"""Assembling the engine's model, and the checks that need a whole batch of values."""

from collections.abc import Callable

import numpy as np

from popmod.arrays import Array
from popmod.engine.births_and_deaths import DemographicStochasticity, Deterministic
from popmod.engine.environment import Environment, EnvironmentalStochasticity
from popmod.engine.hunt import uncapped
from popmod.engine.model import Conditions, Model, Rule
from popmod.engine.process import Processes
from popmod.engine.streams import Streams
from popmod.errors import InputError
from popmod.scenario.assembly import herds, hunts
from popmod.scenario.assembly.covariates import CovariateEffects
from popmod.scenario.assembly.monitoring import MonitoredRules, has_rules
from popmod.scenario.assembly.rates import biology_of, build_rates
from popmod.scenario.assembly.repeats import repeated_rates
from popmod.scenario.assembly.stochasticity import ParameterDraws
from popmod.scenario.assembly.values import Overrides, Values
from popmod.scenario.fields import in_force
from popmod.scenario.processes.base import Setup
from popmod.scenario.scenario import Scenario
from popmod.scenario.schema.file import PROCESSES
from popmod.scenario.schema.hunting import as_share, too_many_percent


def demography_for(scenario: Scenario, streams: Streams) -> Deterministic:
    return DemographicStochasticity(streams) if scenario.spec.demographic_noise else Deterministic()


def build_model(
    scenario: Scenario, overrides: Overrides | None = None, streams: Streams | None = None
) -> Model:
    """The model of a batch. `overrides` give what varies; `streams` make it replicates."""
    spec, values = scenario.spec, Values(overrides)
    size = max((len(column) for column in values.overrides.values()), default=1)
    draws = None
    if streams:
        draws = ParameterDraws(scenario, values, streams)
        values, size = draws.values, streams.replicates * streams.copies
    years = _Years(scenario, values, draws, streams)
    setup = Setup(scenario, values, years.base.rates, biology_of(spec), streams is not None)
    processes, manager = _processes(setup), None
    if streams and spec.monitoring and has_rules(scenario):
        manager = MonitoredRules(scenario, build_model(scenario, overrides), values, streams)
    return Model(
        size=size,
        start_year=scenario.start_year,
        years=scenario.years,
        biology=setup.biology,
        base=years.base,
        initial=herds.build_initial(spec.initial, setup.rates, setup.biology, processes, values),
        conditions=years.conditions,
        processes=processes,
        manager=manager,
    )


def _processes(setup: Setup) -> Processes:
    return Processes(filter(None, (process.build(setup) for process in PROCESSES)))


class _Years:
    """Works out a year's conditions, reusing the last year's while nothing changes."""

    def __init__(
        self,
        scenario: Scenario,
        values: Values,
        draws: ParameterDraws | None,
        streams: Streams | None,
    ) -> None:
        self._scenario, self._values = scenario, values
        self._draws, self._streams = draws, streams
        spec = scenario.spec
        self._effects = CovariateEffects(scenario, streams)
        self._environment = EnvironmentalStochasticity(streams) if streams else Environment()
        self.base = Conditions(
            build_rates(spec, (), values), hunts.build_categories(spec, (), values), values
        )
        self._last: tuple[Values | None, list[str], Conditions] = (
            None if spec.repeat_changes else values,
            [],
            self.base,
        )
        self._last_hunt: tuple[Values, str, dict[str, Array | Rule]] = (values, "", {})

    def conditions(self, year: int) -> Conditions:
        spec = self._scenario.spec
        values = self._effects.values_in(year, self._values)
        if self._draws:
            values = self._draws.values_in(year, values)
        changed = self._changed(year, values)
        rates = changed.rates
        if spec.repeat_changes and self._streams:
            rates = repeated_rates(spec, year, values, self._streams.uniform("changes", year))
        quotas = self._quotas(year, values)
        recorded = year in self._scenario.harvest_history
        categories = uncapped(changed.categories) if recorded else changed.categories
        return Conditions(rates, categories, values, quotas, self._environment)

    def _changed(self, year: int, values: Values) -> Conditions:
        """The year's rates and categories."""
        spec = self._scenario.spec
        dated = [each for each in spec.changes if year in each.years]
        keys, changes = [each.key for each in dated], [each.entry for each in dated]
        if values is not self._last[0] or keys != self._last[1]:
            if spec.repeat_changes and not self._streams:
                rates = repeated_rates(spec, year, values, None)
            else:
                rates = build_rates(spec, changes, values)
            categories = hunts.build_categories(spec, changes, values)
            self._last = values, keys, Conditions(rates, categories, values)
        return self._last[2]

    def _quotas(self, year: int, values: Values) -> dict[str, Array | Rule]:
        spec = self._scenario.spec
        if (recorded := self._scenario.harvest_history.get(year)) is not None:
            rates = self._scenario.reporting_rates
            return {name: count / values(rates.get(name), 1.0) for name, count in recorded.items()}
        hunt = in_force(spec.harvest, year)
        if hunt is None:
            return {}
        if self._draws or (values, hunt.key) != self._last_hunt[:2]:
            score = self._draws.count_score(year) if self._draws else None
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
        processes = _processes(Setup(scenario, values, rates, biology, by_chance=False))
        shares_by_age = herds.stable_shares(rates, biology, processes, values(spec.initial.total))
        for herd in np.flatnonzero(np.isnan(shares_by_age[0, 0])):
            raise spec.initial.place.error(
                f"the rates have no stable age distribution{which(int(herd))}, since too few are "
                "born to outlast the old; add males_per_100_females and young_per_100_females, or "
                "give females and males"
            )
