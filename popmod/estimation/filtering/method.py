"""Fitting and forecasting with the filter."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import ClassVar

from popmod.arrays import Array
from popmod.estimation.filtering.estimates import FilteredFit
from popmod.estimation.filtering.fit import LEAST_SAMPLES, Averaged, model_of, solve
from popmod.estimation.filtering.posterior import Posterior
from popmod.estimation.parameters import Unknown
from popmod.estimation.period import last_data
from popmod.records.surveys.observations import Observation
from popmod.scenario.scenario import Scenario
from popmod.scenario.schema.fitting import STATE_SPACE


@dataclass(frozen=True)
class Filtering:
    """A forecast's posterior is kept for any other horizon that starts from the same data."""

    name: ClassVar[str] = STATE_SPACE
    unknowns: Sequence[Unknown]
    starts: int
    _solved: dict[str, Posterior] = field(default_factory=dict)

    def fit(
        self, scenario: Scenario, observations: Sequence[Observation], hunted: int
    ) -> FilteredFit:
        return FilteredFit(scenario, self.unknowns, observations, hunted, self.starts)

    def forecast(
        self, scenario: Scenario, earlier: Sequence[Observation], held: Sequence[Observation]
    ) -> tuple[Array, bool]:
        last = last_data(scenario, earlier)
        harvests = (scenario.harvest_history, scenario.harvest_errors)
        past = [
            [each.get(year) for year in range(scenario.start_year, last + 1)] for each in harvests
        ]
        key = repr((earlier, past, scenario.covariates.means, scenario.aged, scenario.effort))
        if key not in self._solved:
            self._solved[key] = solve(model_of(scenario, self.unknowns, earlier), last, self.starts)
        found = self._solved[key]
        fit = Averaged(model_of(scenario, self.unknowns, earlier, held), found, held[0].year)
        predicted, left = fit.measured(slice(-len(held), None), with_errors=True)
        ahead = replace(predicted, variances=predicted.variances + left)
        return ahead.limits(), found.samples >= LEAST_SAMPLES
