"""The herd as the filter holds it, and the engine as the step from one year's state to the next.

A state is the engine's memory (the logarithm of each sex and age after last year's hunt, and what
compensation and a lag look back on) and then the components's terms. The first terms act on the
herd.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from popmod.arrays import Array, ratio
from popmod.engine.census import TRACE, Census
from popmod.engine.feedback import Feedback, Shifts
from popmod.engine.history import History
from popmod.engine.model import SEXES, Conditions, Model, Rule
from popmod.engine.process_error import ALL_ERRORS, ERRORS, all_multipliers
from popmod.estimation.filtering import priors
from popmod.estimation.filtering.components import Components, Hyperparameters, Term
from popmod.estimation.parameters import Unknown
from popmod.scenario.assembly.model import build_model
from popmod.scenario.assembly.values import Values
from popmod.scenario.inputs import Input, correlated
from popmod.scenario.scenario import Scenario

RATES = ("breeding", "survival")
# No recorded hunt took more than this share of the animals that it met.
MOST_TAKEN = 0.95
_FARTHEST_SCORE = 6.0
_LOG_RANGE = (np.log(TRACE), 45.0)

# By catastrophe and year, the chance that it struck, for each point. Other years have its `chance`.
Strikes = Mapping[tuple[str, int], Array]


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
        components.terms |= {name: Term() for name in self.acting if name not in components.terms}

    @property
    def options(self) -> list[str]:
        return self.scenario.spec.fit.chosen if self.scenario.spec.fit else []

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
    def cells(self) -> int:
        return 2 * (self.scenario.spec.ages.oldest + 1)

    @cached_property
    def memory(self) -> int:
        spec = self.scenario.spec
        return self.cells * (2 if spec.compensation else 1) + (
            spec.density.lag if spec.density else 0
        )

    @property
    def inputs(self) -> list[Input]:
        return [*(unknown.input for unknown in self.unknowns), *self.doubted]

    def hyperparameters(self, points: Array) -> dict[str, Array]:
        """The values at these [hyperparameter, point] scores."""
        scores = np.clip(points, -_FARTHEST_SCORE, _FARTHEST_SCORE)
        pairs = zip(self.components.priors.items(), scores, strict=True)
        hyperparameters = {name: prior(row) for (name, prior), row in pairs}
        own = {item.name: hyperparameters[f"${item.name}"] for item in self.doubted}
        ties = {p: r for p, r in self.scenario.spec.correlations.items() if own.keys() >= {*p}}
        for item, row in zip(self.doubted, correlated(own, ties).values(), strict=True):
            hyperparameters[f"${item.name}"] = item.drawn(row, np.full(1, item.value))
        return hyperparameters


class Transition:
    """Runs single years of a batch: `width` columns for each point of the hyperparameters."""

    def __init__(
        self, herd: StateSpaceModel, hyperparameters: Hyperparameters, width: int, strikes: Strikes
    ) -> None:
        self._model, self._strikes, self._width = herd, strikes, width
        self._hyperparameters = {
            name: np.repeat(row, width) for name, row in hyperparameters.items()
        }
        overrides = {item.key: self._hyperparameters[f"${item.name}"] for item in herd.inputs}
        self.values = Values(overrides)
        model = build_model(herd.scenario, overrides)
        size = len(self._hyperparameters["herd_process_sd"])
        if herd.free_ages:
            tilts = np.array([self._hyperparameters[f"start_tilt_of_{sex}"] for sex in SEXES])[
                :, None
            ]
            tilted = model.initial * np.exp(-tilts * np.arange(herd.cells // 2)[:, None])
            total = Census.of(model.initial).total * self._hyperparameters.get("start_size", 1.0)
            model = replace(model, initial=tilted * ratio(total, Census.of(tilted).total, 0.0))
        self.model = replace(model, size=size, process_error=None)
        if "density_feedback" in herd.options:
            reference = np.maximum(Census.of(model.initial).total, TRACE) * np.ones(size)
            strengths = (self._hyperparameters[f"feedback on {rate}"] for rate in RATES)
            self.model = replace(self.model, feedback=Feedback(reference, *strengths))
        self._given: tuple[int | None, Conditions] = None, Conditions(model.base_rates)

    def first_memory(self) -> Array:
        """[memory, batch], as the scenario starts."""
        model, ones = self.model, np.ones(self.model.size)
        totals = [*(model.density.earlier_totals if model.density else ())]
        totals = totals or [Census.of(model.initial).total]
        lag = model.density.lag if model.density else 0
        earlier = [total * ones for total in [*totals[:1] * lag, *totals][len(totals) :]]
        return self._memory(model.initial * ones, model.last_kill_rate, earlier)

    def _memory(self, herd: Array, killed: Array | None, totals: Sequence[Array]) -> Array:
        rows = [np.log(herd.reshape(self._model.cells, -1) + TRACE)]
        if self._model.scenario.spec.compensation:
            shares = np.zeros(1) if killed is None else killed
            rows.append(np.broadcast_to(shares, herd.shape).reshape(self._model.cells, -1))
        return np.concatenate([*rows, *(np.log(total + TRACE)[None] for total in totals)])

    def run(self, year: int, state: Array) -> tuple[History, Array, list[Array]]:
        """From [coordinate, batch] states: the year, the next memory, and each hunt's margin.

        A margin is the logarithm of the most that a recorded hunt could take, over its kill.
        """
        herd, model = self._model, self.model
        terms = dict(zip(herd.acting, state[herd.memory :], strict=True))
        numbers = np.exp(np.clip(state[: herd.cells], *_LOG_RANGE)).reshape(2, -1, model.size)
        killed, looked_back = None, state[herd.cells : herd.memory]
        if herd.scenario.spec.compensation:
            killed, looked_back = (
                looked_back[: herd.cells].reshape(numbers.shape),
                looked_back[herd.cells :],
            )
        totals = list(np.exp(np.clip(looked_back, *_LOG_RANGE)))
        logs = {
            n: np.clip(terms[n] * self._hyperparameters[f"{n}_process_sd"], -10, 10)
            for n in herd.errors
        }
        strayed = all_multipliers(logs, numbers.shape[1])
        if year == model.start_year:
            history = History.of(replace(model, years=0, initial=numbers * strayed))
            return history, self._memory(numbers * strayed, killed, totals), []

        conditions, most = self._conditions(year, terms)
        one_year: Model = replace(
            model,
            start_year=year - 1,
            years=1,
            initial=numbers,
            conditions=lambda _: conditions,
            process_error=lambda *_: strayed,
            last_kill_rate=killed,
        )
        if totals and model.density:
            one_year = replace(one_year, density=replace(model.density, earlier_totals=(*totals,)))
        history = History.of(one_year)
        before, now = history.years
        totals = [*totals, before.census.total][1:]
        margins = [
            np.log(rule.rate * now.takes[name].available + TRACE) - np.log(count)
            for name, (rule, count) in most.items()
        ]
        return history, self._memory(now.seasons["posthunt"], now.kill_rate, totals), margins

    def _conditions(
        self, year: int, terms: Mapping[str, Array]
    ) -> tuple[Conditions, dict[str, tuple[Rule, Array]]]:
        """The year's conditions, and the rule and harvest of each recorded hunt.

        A hunt stops short of the last animal, so that a trial herd is never wiped out.
        """
        scenario = self._model.scenario
        if self._given[0] != year:
            self._given = year, self.model.conditions(year)
        given = self._given[1]
        rates, drift = given.rates, given.drift
        for name, event in scenario.spec.catastrophes.items():
            known = self._strikes.get((name, year))
            chance = self.values(event.chance) if known is None else np.repeat(known, self._width)
            struck = chance + np.sqrt(chance * (1 - chance)) * terms[f"strike of {name}"]
            spared, bred = (
                np.maximum(self.values(effect, 1.0), 0.01) ** np.clip(struck, -3, 3)
                for effect in (event.survival, event.breeding)
            )
            rates = replace(
                rates,
                catastrophes=(*rates.catastrophes, spared),
                clutch_size=rates.clutch_size * bred,
            )
        if "drifting_rates" in self._model.options:
            drift = Shifts(
                *(terms[f"drift of {r}"] * self._hyperparameters[f"{r}_drift_sd"] for r in RATES)
            )
        most = {}
        for name, number in scenario.harvest_history.get(year, {}).items():
            count = given.quotas[name]
            assert not isinstance(count, Rule)
            if sd := scenario.harvest_errors.get(year, {}).get(name):
                count = count * np.exp(sd * np.clip(terms[f"harvest of {name}"], -10, 10))
            loss = (given.categories or self.model.categories)[name].wounding_loss
            if number:
                share = MOST_TAKEN / (np.ones(1) if loss is None else 1 + loss)
                most[name] = Rule(share, cap=count), count
        quotas = {**given.quotas, **{name: rule for name, (rule, _) in most.items()}}
        return replace(given, rates=rates, quotas=quotas, drift=drift), most
