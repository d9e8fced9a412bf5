"""The engine run through the survey years, for a batch of guesses at parameters and herd.

A guess is a column: the parameters' offsets, then for each year the logarithms of the pre-hunt
young, females and males. Each year the engine's own prediction is scaled to the guess, and
the scaling is that year's process error. Guessing the herd itself, and not its errors, keeps
one bad year from killing it off for all the later ones.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from popmod.arrays import Array, ratio
from popmod.engine.census import TRACE, groups
from popmod.engine.history import History
from popmod.engine.hunt import in_category
from popmod.engine.imposed import HeldTo
from popmod.engine.process_error import errors_between, process_multipliers
from popmod.engine.seasons import Year
from popmod.estimation.observations import known_share, predict
from popmod.estimation.parameters import Unknown
from popmod.records.surveys.observations import Observation
from popmod.scenario.assembly.model import build_model
from popmod.scenario.assembly.values import Values
from popmod.scenario.scenario import Scenario


@dataclass(frozen=True)
class Run:
    """`errors` are [kind × year, batch]. `overharvest` is above 0 where a kill is too large."""

    history: History
    errors: Array
    overharvest: Array
    scenario: Scenario
    values: Values

    def predict(self, observations: Sequence[Observation]) -> Array:
        return predict(self.history, observations, self.scenario, self.values)


@dataclass(frozen=True)
class Reconstruction:
    scenario: Scenario
    unknowns: Sequence[Unknown]
    last_year: int

    @property
    def years(self) -> int:
        return self.last_year - self.scenario.start_year

    def _values(self, offsets: Array) -> Values:
        pairs = zip(self.unknowns, offsets, strict=True)
        return Values({unknown.input.key: unknown.value(row) for unknown, row in pairs})

    def _history(
        self, offsets: Array, target: Callable[[int, Array], Array]
    ) -> tuple[History, Array]:
        errors = []

        def scaled(now: Year, herd: Array) -> Array:
            errors.append(errors_between(herd, target(now.year, herd)))
            whole, young, males = errors[-1]
            return np.asarray(herd * process_multipliers(whole, young, males, herd.shape[1]))

        model = build_model(self.scenario, self._values(offsets).overrides)
        history = History.of(replace(model.with_processes(HeldTo(scaled)), years=self.years))
        return history, np.array(errors).transpose(1, 0, 2).reshape(3 * self.years, -1)

    def run(self, guesses: Array) -> Run:
        count, first = len(self.unknowns), self.scenario.start_year + 1
        herds = guesses[count:].reshape(self.years, 3, -1)
        history, errors = self._history(guesses[:count], lambda year, _: herds[year - first])
        overharvest = np.zeros((self.years, guesses.shape[1]))
        for row, year in zip(overharvest, history.years[1:], strict=True):
            for take in year.takes.values() if year.year in self.scenario.harvest_history else ():
                row += np.log(np.maximum(take.wanted / (0.995 * take.available + TRACE), 1.0))
        return Run(history, errors, overharvest, self.scenario, self._values(guesses[:count]))

    def first_guesses(self, offsets: Array, observations: Sequence[Observation]) -> Array:
        """For each set of offsets, a herd that follows the counts and can supply the harvest."""
        scenario = self.scenario
        model = build_model(scenario)
        # What each Fall's herd must supply: that Fall's hunts, and the next spring's.
        demands: dict[int, dict[str, float]] = {}
        taken: dict[int, float] = {}
        for year, recorded in scenario.harvest_taken.items():
            for name, count in recorded.items():
                in_spring = model.categories[name].season == "spring"
                demands.setdefault(year - in_spring, {})[name] = count
                taken[year] = taken.get(year, 0) + count * (not in_spring)
        counts = [
            (seen.year, np.log(seen.value / known_share(scenario, seen, Values())[0]))
            for seen in observations
            if seen.measure == "total" and seen.value
        ]
        size = max(float(model.initial.sum()), 4 * max(taken.values(), default=0), 1.0)
        known_years, known = zip(*(counts or [(0, np.log(size))]), strict=True)
        herds = []

        def follow(year: int, herd: Array) -> Array:
            wanted = np.exp(np.interp(year, known_years, known)) + taken.get(year, 0)
            scale = wanted / groups(herd).sum(axis=0)
            lift = np.ones((3, herd.shape[-1]))
            for name, count in demands.get(year, {}).items():
                category = model.categories[name]
                needed = ratio(1.6 * count, scale * in_category(herd, category), 1.0)
                for sex, ages in category.cells:
                    for group in [0] * (ages.start == 0) + [1 + sex] * (ages.stop > 1):
                        lift[group] = np.maximum(lift[group], np.minimum(needed, 1e3))
            herds.append(np.log(groups(herd) * scale * lift))
            return np.asarray(herds[-1])

        self._history(offsets, follow)
        return np.concatenate([offsets, *herds])
