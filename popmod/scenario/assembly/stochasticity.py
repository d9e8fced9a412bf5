"""The scenario's random processes, each on its own named stream."""

from dataclasses import replace

import numpy as np

from popmod.arrays import Array
from popmod.engine.model import Rates
from popmod.engine.process_error import ALL_ERRORS, ERRORS, all_multipliers
from popmod.engine.streams import Streams
from popmod.scenario.assembly.covariates import unrecorded_years
from popmod.scenario.assembly.values import Values
from popmod.scenario.inputs import correlated
from popmod.scenario.scenario import Scenario
from popmod.scenario.schema.hunting import HarvestRule


def random_processes(scenario: Scenario) -> list[str]:
    """The keys that make this scenario's replicates differ."""
    spec = scenario.spec
    used = [item.parameter for item in scenario.parameters.values() if item.uses and item.parameter]
    rules = [q for dated in spec.harvest for q in dated.entry.quotas.values()]
    present = {
        "sd": any(parameter.sd for parameter in used),
        "yearly_sd": any(parameter.yearly_sd for parameter in used),
        "draws of covariates": unrecorded_years(scenario),
        "catastrophes": spec.catastrophes,
        "count_cv": any(isinstance(rule, HarvestRule) and rule.count_cv for rule in rules),
        "drift's sd": spec.drift and any(rate.sd for rate in spec.drift.rates.values()),
        "draws of repeat_changes": spec.repeat_changes,
        "monitoring": spec.monitoring,
        "revise": spec.revise,
        "process_error": spec.process_error,
        "demographic_noise": spec.demographic_noise,
    }
    return [name for name, there in present.items() if there]


class Chance:
    """`values` holds each replicate's draw of what is not known."""

    def __init__(self, scenario: Scenario, values: Values, streams: Streams) -> None:
        self._scenario, self._spec, self._streams = scenario, scenario.spec, streams
        self._processes = random_processes(scenario)
        self.values = self._drawn(values, "sd", None)

    def values_in(self, year: int, values: Values) -> Values:
        """The year's draws, which centre on `values`."""
        return self._drawn(values, "yearly_sd", year)

    def _drawn(self, values: Values, spread: str, year: int | None) -> Values:
        if spread not in self._processes:
            return values
        spreads = {
            name: sd
            for name, item in self._scenario.parameters.items()
            if (sd := getattr(item.parameter, spread))
        }
        scores = {name: self._streams.normal(f"{spread} of {name}", year) for name in spreads}
        pairs = self._spec.correlations if spread == "sd" else self._spec.yearly_correlations
        scores = correlated(scores, pairs)
        drawn = dict(values.overrides)
        for name in spreads:
            item = self._scenario.parameters[name]
            if item.uses:
                drawn[item.key] = item.drawn(scores[name], values(item.uses[0]), spread)
        return Values(drawn)

    def strike(self, rates: Rates, values: Values, year: int) -> Rates:
        """The rates after this year's catastrophes."""
        for name, event in sorted(self._spec.catastrophes.items()):
            struck = self._streams.uniform(f"catastrophe {name}", year) < values(event.chance)
            if event.survival:
                spared = np.where(struck, values(event.survival), 1.0)
                rates = replace(rates, catastrophes=(*rates.catastrophes, spared))
            if event.breeding:
                bred = np.where(struck, values(event.breeding), 1.0)
                rates = replace(rates, proportion_breeding=rates.proportion_breeding * bred)
        return rates

    def count_score(self, year: int) -> Array | None:
        return self._streams.normal("count", year) if "count_cv" in self._processes else None

    def process_error(self, year: int, herd: Array) -> Array:
        error = self._spec.process_error
        logs = {
            part: self.values(sd, 0.0) * self._streams.normal(f"{part} error", year)
            for part in ALL_ERRORS
            if (sd := getattr(error, part)) or part in ERRORS
        }
        return all_multipliers(logs, herd.shape[1])
