"""What makes replicates differ, and each one's draws of the parameters."""

from popmod.arrays import Array
from popmod.engine.streams import Streams
from popmod.scenario.assembly.covariates import followers, unrecorded_years
from popmod.scenario.assembly.values import Values
from popmod.scenario.inputs import Input, correlated
from popmod.scenario.scenario import Scenario
from popmod.scenario.schema.file import PROCESSES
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
        "count_cv": any(isinstance(rule, HarvestRule) and rule.count_cv for rule in rules),
        "draws of repeat_changes": spec.repeat_changes,
        "monitoring": spec.monitoring,
        "revise": spec.revise,
        "demographic_noise": spec.demographic_noise,
    }
    own = [key for process in PROCESSES for key in process.random_keys(scenario)]
    return [name for name, there in present.items() if there] + own


def has_chance(scenario: Scenario) -> bool:
    """Whether replicates of the same quotas would differ."""
    return bool({*random_processes(scenario)} - {"revise", "monitoring"})


def drawn_parameters(scenario: Scenario) -> list[Input]:
    """Those in use whose values differ between replicates, in any of the ways that they can."""
    following = followers(scenario)
    unrecorded = bool(unrecorded_years(scenario))

    def is_drawn(item: Input) -> bool:
        assert item.parameter is not None
        slopes = {slope.key for slope in item.parameter.effects.values()}
        unsure = (each for each in scenario.parameters.values() if each.key in slopes)
        return bool(
            item.parameter.sd
            or item.parameter.yearly_sd
            or (item in following and (unrecorded or any(map(is_drawn, unsure))))
        )

    return [item for item in scenario.parameters.values() if item.uses and is_drawn(item)]


class ParameterDraws:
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

    def count_score(self, year: int) -> Array | None:
        return self._streams.normal("count", year) if "count_cv" in self._processes else None
