"""The state-space model: an integrated population model of one herd.

Its state is the engine's, packed, and then the terms. The first terms act on the herd, and the
rest on the measurements.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from popmod.arrays import Array
from popmod.engine.model import SEXES
from popmod.engine.process_error import ALL_ERRORS, ERRORS
from popmod.estimation.filtering import priors
from popmod.estimation.filtering.components import Components, Term
from popmod.estimation.filtering.packing import Packing
from popmod.estimation.parameters import Unknown
from popmod.scenario.assembly.model import build_model
from popmod.scenario.inputs import Input, correlated
from popmod.scenario.processes.drift import RATES
from popmod.scenario.scenario import Scenario

YOUNG_ADULTS = slice(1, 4)
_FARTHEST_SCORE = 6.0


@dataclass(frozen=True)
class StateSpaceModel:
    """`doubted` are the parameters that are not estimated, but have an `sd`.

    With `free_ages`, `initial` is only a guess at the start's ages.
    """

    scenario: Scenario
    unknowns: Sequence[Unknown]
    doubted: Sequence[Input]
    free_ages: bool = False
    components: Components = field(default_factory=Components)

    def __post_init__(self) -> None:
        components, chosen = self.components, self.options
        for unknown in self.unknowns:
            components.hyperparameter(f"${unknown.input.name}", priors.of_parameter(unknown))
        for item in self.doubted:
            components.hyperparameter(f"${item.name}", lambda scores: scores)
        for name in self.errors:
            drifts = name == "young" and "drifting_rates" in chosen
            prior = priors.YEARLY_YOUNG_WITH_DRIFT if drifts else priors.YEARLY[name]
            components.hyperparameter(f"{name}_process_sd", prior)
        if self.free_ages:
            for sex in SEXES:
                components.hyperparameter(f"start_tilt_of_{sex}", priors.START_TILT)
            if not any(item.used_in("initial") and item.kind.high > 1 for item in self.inputs):
                components.hyperparameter("start_size", priors.START_SIZE)
        for rate in RATES:
            if "density_feedback" in chosen:
                components.hyperparameter(f"feedback on {rate}", priors.FEEDBACK[rate])
            if "drifting_rates" in chosen:
                components.hyperparameter(f"{rate}_drift_sd", priors.DRIFT_SD[rate])
                kept = components.hyperparameter(
                    f"{rate}_drift_persistence", priors.DRIFT_PERSISTENCE[rate]
                )
                components.terms[f"drift of {rate}"] = Term(kept)
        if "density_feedback" in chosen:
            components.hyperparameter("share_of_feedback", priors.feedback_present)
        for sex in SEXES if self.tilts_hazard else ():
            components.hyperparameter(f"hazard_tilt_of_{sex}", priors.HAZARD_TILT)
        components.terms |= {name: Term() for name in self.acting if name not in components.terms}

    @property
    def options(self) -> list[str]:
        return self.scenario.spec.fit.chosen if self.scenario.spec.fit else []

    @property
    def tilts_hazard(self) -> bool:
        """Aged samples of many classes tell the herd's size through how survival goes with age."""
        return self.free_ages and self.scenario.spec.ages.oldest > YOUNG_ADULTS.stop

    @property
    def errors(self) -> tuple[str, ...]:
        return ALL_ERRORS if self.scenario.spec.ages.oldest > 1 else ERRORS

    @cached_property
    def acting(self) -> list[str]:
        """The terms that act on the herd."""
        names = [f"drift of {rate}" for rate in RATES if "drifting_rates" in self.options]
        names += [*self.errors, *(f"strike of {name}" for name in self.scenario.spec.catastrophes)]
        unsure = {name for year in self.scenario.harvest_errors.values() for name in year}
        return names + [f"harvest of {name}" for name in sorted(unsure)]

    @cached_property
    def packing(self) -> Packing:
        return Packing(build_model(self.scenario))

    @property
    def inputs(self) -> list[Input]:
        return [*(unknown.input for unknown in self.unknowns), *self.doubted]

    def scores(self, points: Array, standard: bool = False) -> Array:
        """The points under any pooled priors: see `Borrowed.scores`."""
        borrowed = self.scenario.document.borrowed
        return borrowed.scores([*self.components.priors], points, standard) if borrowed else points

    def hyperparameters(self, points: Array) -> dict[str, Array]:
        """The values at these [hyperparameter, point] scores."""
        scores = np.clip(self.scores(points), -_FARTHEST_SCORE, _FARTHEST_SCORE)
        pairs = zip(self.components.priors.items(), scores, strict=True)
        hyperparameters = {name: prior(row) for (name, prior), row in pairs}
        for rate in RATES if "density_feedback" in self.options else ():
            hyperparameters[f"feedback on {rate}"] *= hyperparameters["share_of_feedback"]
        own = {item.name: hyperparameters[f"${item.name}"] for item in self.doubted}
        ties = {p: r for p, r in self.scenario.spec.correlations.items() if own.keys() >= {*p}}
        for item, row in zip(self.doubted, correlated(own, ties).values(), strict=True):
            hyperparameters[f"${item.name}"] = item.drawn(row, np.full(1, item.value))
        return hyperparameters
