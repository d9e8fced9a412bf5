"""The state-space model's transition: the engine's step, with the filter's terms as its chance."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from popmod.arrays import Array, ratio
from popmod.engine.census import TRACE, Census
from popmod.engine.environment import Environment
from popmod.engine.history import History
from popmod.engine.imposed import HeldTo, Shifted
from popmod.engine.model import SEXES, Conditions, Rule, Shifts, State
from popmod.engine.process import Process
from popmod.engine.process_error import all_multipliers
from popmod.engine.seasons import Year
from popmod.estimation.filtering.components import Hyperparameters
from popmod.estimation.filtering.departures import DieOff
from popmod.estimation.filtering.state_space import YOUNG_ADULTS, StateSpaceModel
from popmod.scenario.assembly.model import build_model
from popmod.scenario.assembly.values import Values
from popmod.scenario.processes.drift import RATES
from popmod.scenario.processes.feedback import DensityFeedback

# No recorded hunt took more than this share of the animals that it met.
MOST_TAKEN = 0.95

# By catastrophe and year, the chance that it struck, for each point. Other years have its `chance`.
# Die-offs and breaks are held in the same way, as 0 or 1.
Strikes = Mapping[tuple[str, int], Array]


@dataclass(frozen=True)
class _Unsure(Environment):
    """A strike as a normal term, with the mean and variance of the chance that it struck."""

    terms: Mapping[str, Array]
    known: Strikes

    def strikes(self, name: str, year: int, chance: Array) -> Array:
        chance = self.known.get((name, year), chance)
        struck = chance + np.sqrt(chance * (1 - chance)) * self.terms[f"strike of {name}"]
        return np.asarray(np.clip(struck, -3, 3))


@dataclass(frozen=True)
class _Tilted(Process):
    name = "hazard by age"
    powers: Array

    def winter_survival(self, now: Year, survival: Array, herd: Array) -> Array:
        return np.asarray(survival**self.powers)


class Transition:
    """Runs single years of a batch: `width` columns for each point of the hyperparameters."""

    def __init__(
        self, model: StateSpaceModel, hyperparameters: Hyperparameters, width: int, strikes: Strikes
    ) -> None:
        self._model = model
        self._strikes = {key: np.repeat(row, width) for key, row in strikes.items()}
        own = self._own = {name: np.repeat(row, width) for name, row in hyperparameters.items()}
        overrides = {item.key: own[f"${item.name}"] for item in model.inputs}
        self.values = Values(overrides)
        engine = replace(build_model(model.scenario, overrides), size=len(own["herd_process_sd"]))
        if model.free_ages:
            tilts = np.array([own[f"start_tilt_of_{sex}"] for sex in SEXES])[:, None]
            tilted = engine.initial * np.exp(-tilts * np.arange(engine.biology.ages)[:, None])
            total = Census.of(engine.initial).total * own.get("start_size", 1.0)
            engine = replace(engine, initial=tilted * ratio(total, Census.of(tilted).total, 0.0))
        # The total that density feedback is measured from.
        self.reference = np.maximum(Census.of(engine.initial).total, TRACE) * np.ones(engine.size)
        if "density_feedback" in model.options:
            strengths = (own[f"feedback on {rate}"] for rate in RATES)
            engine = engine.with_processes(DensityFeedback(self.reference, *strengths))
        if model.tilts_hazard:
            powers = np.ones((2, engine.biology.ages, engine.size))
            for rows, sex in zip(powers, SEXES, strict=True):
                tilt = np.exp(own[f"hazard_tilt_of_{sex}"])
                # Winter is half of the year, and so bears twice the change.
                rows[YOUNG_ADULTS], rows[YOUNG_ADULTS.stop :] = 2 * tilt - 1, 2 / tilt - 1
            engine = engine.with_processes(_Tilted(np.maximum(powers, 0.0)))
        engine = self._engine = engine.with_processes(
            *(p.for_alike(width) for p in engine.processes)
        )
        # By year, the memory that is not filtered, as its latest run left it.
        self._following = {engine.start_year: engine.processes.first_memory(engine.initial)}
        self._given: tuple[int | None, Conditions] = None, engine.base

    def first_state(self) -> Array:
        """[coordinate, batch], as the scenario starts."""
        engine = self._engine
        memory = engine.processes.first_memory(engine.initial)
        return self._model.packing.pack(
            State(engine.start_year, engine.initial, memory), engine.size
        )

    def run(self, year: int, columns: Array) -> tuple[History, Array, list[Array]]:
        """From [coordinate, batch] columns: the year, the next state, and each hunt's margin.

        A margin is the logarithm of the most that a recorded hunt could take, over its kill.
        """
        model, engine, own, packing = self._model, self._engine, self._own, self._model.packing
        state = packing.unpack(year - 1, columns)
        known = self._following[max(year - 1, engine.start_year)]
        state = replace(state, memory={**state.memory, **{n: known[n] for n in packing.following}})
        terms = dict(zip(model.acting, columns[packing.length :], strict=True))
        logs = {n: np.clip(terms[n] * own[f"{n}_process_sd"], -10, 10) for n in model.errors}
        strayed = all_multipliers(logs, engine.biology.ages)
        if year == engine.start_year:
            state = State(year, state.herd * strayed, state.memory)
            return History.of(engine.resumed(state, 0)), packing.pack(state, engine.size), []

        imposed: list[Process] = [HeldTo(lambda _, expected: expected * strayed)]
        if "drifting_rates" in model.options:
            drift = Shifts(*(terms[f"drift of {rate}"] * own[f"{rate}_drift_sd"] for rate in RATES))
            imposed.append(Shifted(lambda _: drift))
        if (struck := self._strikes.get((DieOff.name, year))) is not None:
            imposed.append(DieOff(struck, terms["herd"]))
        conditions, most = self._conditions(year, terms)
        history = History.of(engine.with_processes(*imposed).resumed(state, 1, conditions))
        now = history.years[-1]
        self._following[year] = {name: now.memory[name] for name in packing.following}
        margins = [
            np.log(rule.rate * now.takes[name].available + TRACE) - np.log(count)
            for name, (rule, count) in most.items()
        ]
        return history, packing.pack(now.state, engine.size), margins

    def _conditions(
        self, year: int, terms: Mapping[str, Array]
    ) -> tuple[Conditions, dict[str, tuple[Rule, Array]]]:
        """The year's conditions, and the rule and harvest of each recorded hunt.

        A hunt stops short of the last animal, so that a trial herd is never wiped out.
        """
        scenario = self._model.scenario
        if self._given[0] != year:
            self._given = year, self._engine.conditions(year)
        given, most = self._given[1], {}
        for name, number in scenario.harvest_history.get(year, {}).items():
            count = given.quotas[name]
            assert not isinstance(count, Rule)
            if sd := scenario.harvest_errors.get(year, {}).get(name):
                count = count * np.exp(sd * np.clip(terms[f"harvest of {name}"], -10, 10))
            loss = given.categories[name].wounding_loss
            if number:
                share = MOST_TAKEN / (np.ones(1) if loss is None else 1 + loss)
                most[name] = Rule(share, cap=count), count
        quotas = {**given.quotas, **{name: rule for name, (rule, _) in most.items()}}
        return replace(given, quotas=quotas, environment=_Unsure(terms, self._strikes)), most
