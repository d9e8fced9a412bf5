"""The search for whole-animal quotas.

Steady harvest rates, which can never ask for more than is there, give the start. Least
squares then trades smoothness against the objective, with ever stiffer penalties for leaving
it, and the quotas are rounded. If that fails, other starts are tried. A plan that meets the
objective is then made the best, if one is asked for, or else steady at its end.
"""

from collections.abc import Iterator
from functools import cached_property, partial

import numpy as np

from popmod.arrays import Array, ratio
from popmod.batches.latin_hypercube import latin_hypercube
from popmod.engine.seasons import simulate
from popmod.estimation.gauss_newton import descend
from popmod.planning.best_hunt import SETTLING_YEARS, best_quotas
from popmod.planning.licenses import as_sold
from popmod.planning.objective import Goal
from popmod.planning.plan_terms import Terms, squares
from popmod.planning.trials import Trials, takes_of
from popmod.planning.whole_quotas import polished, rounded_in_turn
from popmod.scenario import edits
from popmod.scenario.assembly.model import build_model
from popmod.scenario.quota_limits import Limits
from popmod.scenario.scenario import Scenario

__all__ = ["HELD_YEARS", "NEAR", "Planner", "Trials"]

_TRIED_RATES = 1024
# The stiffness of the penalties, and the margin by which the objective is narrowed.
_STAGES = ((10.0, 0.1), (100.0, 0.1), (1000.0, 0.1), (1000.0, 0.01))
# A plan ends steady if its last quotas, held for so many years, keep the herd so near its ranges.
HELD_YEARS, NEAR = 5, 0.05


class Planner:
    def __init__(self, scenario: Scenario, categories: list[str], goal: Goal) -> None:
        self.years = range(scenario.present_year + 1, scenario.last_year + 1)
        self.limits = Limits.of(scenario, categories)
        self._scenario, self._categories, self.goal = scenario, categories, goal
        self._trials = partial(Trials, scenario, categories, self.years)
        self.by_number, self._by_rate = self._trials(""), self._trials("%")
        self._shape = len(categories), len(self.years)
        self._best: set[bytes] = set()

        now, unhunted, *_ = self.by_number.run(np.zeros((*self._shape, 1)))
        there = takes_of("available", categories, [unhunted])[:, 0, 0]
        written = list(simulate(build_model(scenario)))[-len(self.years) :]
        self._written = takes_of("harvested", categories, written)[..., 0]
        present = np.where(np.isnan(self.limits.last), self._written[:, 0], self.limits.last)
        known = present.any() or not np.isnan(self.limits.last).all()
        self.terms = Terms(
            goal,
            self.limits,
            categories,
            np.fmax(np.maximum(0.2 * there, 1.0), self.limits.last)[:, None, None],
            float(unhunted.census.males_per_100_females[0]),
            float(now.census.total[0]),
            present if known else None,
        )

    @cached_property
    def _held(self) -> Trials:
        return self._trials("", HELD_YEARS)

    @cached_property
    def _settling(self) -> Trials:
        return self._trials("%", SETTLING_YEARS)

    @property
    def own_quotas(self) -> Array:
        """What the file's own hunt takes, in whole animals and within the limits."""
        return self.limits.whole(self._written[..., None])[..., 0]

    def scenario_with(self, quotas: Array) -> Scenario:
        by_year = {
            year: dict(zip(self._categories, column, strict=True))
            for year, column in zip(self.years, quotas.T, strict=True)
        }
        planned = edits.without_idle_parameters(edits.with_quotas(self._scenario, by_year))
        return as_sold(self._scenario, planned, self._categories)

    def _violation(self, quotas: Array, least: Array, margin: float = 0) -> Array:
        return squares(self.terms.broken(quotas, self.by_number.run(quotas)[1:], least, margin))

    def _unsteadiness(self, quotas: Array) -> Array:
        return squares(self.terms.unsteady(self._held.run(quotas)[-HELD_YEARS:], NEAR))

    def _both(self, quotas: Array, least: Array) -> Array:
        """The violation, and far behind it the unsteadiness."""
        years = self._held.run(quotas)
        broken = squares(self.terms.broken(quotas, years[1:-HELD_YEARS], least))
        return 1e6 * broken + squares(self.terms.unsteady(years[-HELD_YEARS:], NEAR))

    def meets(self, quotas: Array, least: Array) -> bool:
        return bool(self._violation(quotas[..., None], least)[0] == 0)

    def ends_steady(self, quotas: Array) -> bool:
        return bool(self._unsteadiness(quotas[..., None])[0] == 0)

    def is_best(self, quotas: Array) -> bool:
        """Whether `solve` gave these quotas as the best for `maximize` or `minimize`."""
        return quotas.tobytes() in self._best

    def _starts(self, least: Array) -> Iterator[Array]:
        """First, the best of many pairs of rates: one until the objective's year, one after."""
        rows, rates = np.arange(_TRIED_RATES), np.empty((*self._shape, _TRIED_RATES))
        early = np.array([year <= self.goal.by for year in self.years])[:, None]
        for index, row in enumerate(rates):
            before, after = (latin_hypercube(rows, len(rows), index, k) ** 2 for k in "ab")
            row[...] = 0.9 * np.where(early, before, after) * (rows > 0)
        taken = takes_of("harvested", self._categories, self._by_rate.run(rates)[1:])
        quotas = np.clip(taken, self.limits.low[:, None, None], self.limits.high[:, None, None])
        years = self.by_number.run(quotas)[1:]
        broken = self.terms.broken(quotas, years, least)
        yield quotas[..., np.argmin(squares(self.terms.liked(quotas, years)) + squares(3 * broken))]
        if self._written.any():
            yield self.own_quotas
        quotas = self.limits.whole(quotas)
        yield quotas[..., np.argmin(self._violation(quotas, least))]

    def _refine(
        self, quotas: Array, least: Array, stiffness: float, margin: float, steadying: float = 0
    ) -> Array:
        scale = np.broadcast_to(self.terms.scale[..., 0], self._shape).ravel()
        trials, end = self._held if steadying else self.by_number, len(self.years) + 1

        # The points are counted from 1, since the solver's first step is as long as its start.
        def residuals(points: Array) -> Array:
            trial = ((points - 1) * scale[:, None]).reshape(*self._shape, -1)
            years = trials.run(trial)
            terms = [
                self.terms.liked(trial, years[1:end]),
                stiffness * self.terms.broken(trial, years[1:end], least, margin),
            ]
            if steadying:
                terms.append(steadying * self.terms.unsteady(years[end:]))
            return np.concatenate(terms)

        low, high = (
            np.repeat(end, self._shape[1]) / scale for end in (self.limits.low, self.limits.high)
        )
        high = np.where(high > 1e6, np.inf, high + 1e-6)
        start, steps = quotas.ravel() / scale + 1, np.full(len(scale), 1e-7)
        point = descend(residuals, start, steps, low + 1, high + 1)[0]
        return np.asarray(((point - 1) * scale).reshape(self._shape))

    def _attempts(self, least: Array) -> Iterator[tuple[Array, float]]:
        """Whole quotas, each with how far it is from meeting everything; the smoothest first."""
        violation = partial(self._violation, least=least)
        for index, start in enumerate(self._starts(least)):
            quotas = start
            for stiffness, margin in _STAGES[1::2] if index else _STAGES:
                quotas = self._refine(quotas, least, stiffness, margin)
                yield polished(quotas, self.limits, violation)
            if violation(quotas[..., None])[0] < 1e-3:
                for margin in (0.1, 0.0):
                    cost = partial(violation, margin=margin)
                    whole = rounded_in_turn(quotas, self.limits, cost)
                    yield polished(whole, self.limits, violation)
            if index:
                yield polished(start, self.limits, violation)

    def _steadied(self, quotas: Array, least: Array) -> Array:
        """Quotas that meet everything as these do, and end steady or at least far steadier."""
        enough = self._unsteadiness(quotas[..., None])[0] / 4
        if enough == 0 or len(self.years) == 1:
            return quotas
        best, trial, cost = quotas, quotas, partial(self._both, least=least)
        for stiffness, margin, steadying in ((10.0, 0.1, 1.0), (300.0, 0.02, 10.0)):
            trial = self._refine(trial, least, stiffness, margin, steadying)
            whole, left = polished(trial, self.limits, cost)
            if left > 0 and cost(trial[..., None])[0] == 0:
                whole, left = polished(rounded_in_turn(trial, self.limits, cost), self.limits, cost)
            if left < enough and self.meets(whole, least):
                best, enough = whole, left
            if enough == 0:
                break
        return best

    def _optimum(self, quotas: Array, least: Array) -> Array | None:
        years = self.by_number.run(quotas[..., None])[1:]
        rates = ratio(quotas, takes_of("available", self._categories, years)[..., 0], 0.0)
        best = best_quotas(self.terms, self._settling, np.clip(rates, 0, 1), least)
        if best is None:
            return None
        cost = partial(self._both, least=least)
        whole = polished(rounded_in_turn(best, self.limits, cost), self.limits, cost)[0]
        if not self.meets(whole, least):
            return None
        self._best.add(whole.tobytes())
        return whole

    def solve(self, least: Array) -> Array:
        """[category, year] quotas. `least` is the lowest total allowed in each planned year."""
        found = []
        for quotas, violation in self._attempts(least):
            if violation == 0:
                quotas = self._steadied(quotas, least)
                best = self._optimum(quotas, least) if self.goal.values else None
                return quotas if best is None else best
            found.append((quotas, violation))
        # When the objective is out of reach, a smooth plan is worth a little more distance.
        nearest = min(violation for _, violation in found)
        return next(plan for plan, violation in found if violation <= 1.02 * nearest)
