"""Managers who survey a herd after the hunt, update their estimate, and revise its quotas.

They carry a herd of their own forward at the scenario's rates, with the harvest that was really
taken. How far a survey should move it is learned beforehand, by regression on a pilot set of other
replicates. So they know how such herds stray, and see nothing of their own but its surveys.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from popmod.arrays import Array, ratio
from popmod.batches.strategy_evaluation.control_rule import Response, responses
from popmod.engine.census import groups
from popmod.engine.hunt import uncapped
from popmod.engine.model import Conditions, Model, Rule
from popmod.engine.process_error import process_multipliers
from popmod.engine.seasons import Year, simulate, step
from popmod.engine.streams import Streams
from popmod.scenario.assembly.model import build_model, demography_for
from popmod.scenario.assembly.monitoring import Surveying, misjudged_share
from popmod.scenario.assembly.values import Overrides, Values
from popmod.scenario.quota_limits import Limits
from popmod.scenario.scenario import Scenario

_PILOT, _PILOT_LOT = 400, -1
# The share of past corrections that managers keep in mind from one year to the next.
_MEMORY = 0.8
_MOST_TAKEN = 0.9
_NUMBERS_AT_ONCE = 4_000_000
# In logarithms. A herd further off than this has collapsed, and teaches the regression nothing.
_FARTHEST = 2.0


@dataclass
class Policy:
    """All that managers know beforehand. `gains` are by year and kind, each [variant, to, from]."""

    scenario: Scenario
    overrides: Overrides
    responses: dict[int, Response]
    gains: dict[tuple[int, str], Array] = field(default_factory=dict)

    @staticmethod
    def learned(scenario: Scenario, overrides: Overrides, seed: int, copies: int) -> "Policy":
        policy = Policy(scenario, overrides, responses(scenario, overrides))
        for _ in Management(policy, Streams(seed, _PILOT_LOT, _PILOT, copies), pilot=True).years():
            pass
        return policy


def variants_at_once(scenario: Scenario) -> int:
    """Each variant has its own pilot, and a Jacobian that grows as the square of the years."""
    years = scenario.last_year - scenario.present_year
    jacobian = 3 * years**2 * (len(scenario.spec.revise) + 3)
    return max(1, _NUMBERS_AT_ONCE // (jacobian + 50 * _PILOT * (scenario.spec.ages.oldest + 1)))


def _logs(young: Array, females: Array, males: Array) -> Array:
    """What surveys show: the total, males per female and young per female."""
    return np.asarray(np.log([young + females + males, males / females, young / females]))


class Management:
    """One lot of replicates. `quotas` gathers each year's [category, batch] quotas."""

    def __init__(self, policy: Policy, streams: Streams, pilot: bool = False) -> None:
        scenario, self._policy, self._streams, self._pilot = policy.scenario, policy, streams, pilot
        overrides = {key: np.repeat(v, streams.replicates) for key, v in policy.overrides.items()}
        truth, values = build_model(scenario, overrides, streams), Values(overrides)
        self._truth, self._names = truth, scenario.spec.revise
        self.model: Model = replace(truth, conditions=self._conditions)
        self._nominal = replace(build_model(scenario, overrides), size=truth.size)
        self._limits = Limits.of(scenario, list(self._names))
        self._surveying = Surveying.of(scenario, values)
        if pilot:  # a bias is what managers do not know of
            self._surveying = replace(self._surveying, bias=np.zeros(1))
        # Where sightability is in doubt, counts go on missing a share that is not quite known.
        self._seen = np.log(misjudged_share(scenario, truth.base.values, values))
        self._state = next(simulate(self._nominal, keep=True)).state
        self._believed_seen = np.zeros(truth.size)
        self._memory, self._surprise = np.zeros((2, 3, truth.size))
        self._change = np.zeros((len(self._names), truth.size))
        self._before = self._limits.last[:, None]
        self.quotas: list[Array] = []

    def years(self) -> Iterator[Year]:
        demography = demography_for(self._policy.scenario, self._streams)
        for year in simulate(self.model, demography):
            if year.rates:
                self._follow(year)
            yield year

    def _each(self, by_variant: Array) -> Array:
        return np.repeat(by_variant.T, self._streams.replicates, axis=-1)

    def _apply(self, gain: Array, causes: Array) -> Array:
        by_variant = causes.reshape(len(causes), self._streams.copies, -1).transpose(1, 0, 2)
        return np.asarray((gain @ by_variant).transpose(1, 0, 2).reshape(gain.shape[1], -1))

    def _conditions(self, year: int) -> Conditions:
        given, response = self._truth.conditions(year), self._policy.responses.get(year)
        if response is None:
            return given
        planned = revised = self._each(response.quotas)
        if self.quotas:
            astray = groups(self._state.herd) - self._each(response.planned)
            change = self._apply(response.gain, np.vstack([astray, self._surprise, self._change]))
            revised = np.where(
                np.array(response.open)[:, None], self._allowed(planned + change), planned
            )
        closed = self._limits.closed[:, len(self.quotas), None]
        self._before = np.where(closed, self._before, revised)
        self._change = revised - planned
        self.quotas.append(revised)
        quotas = dict(given.quotas)
        for name, new, old in zip(self._names, revised, planned, strict=True):
            if (drawn := quotas.get(name)) is not None and not isinstance(drawn, Rule):
                # Licenses take more or less than was meant, as hunters' success falls out.
                quotas[name] = new * ratio(drawn, old, 1.0)
        return replace(given, quotas=quotas)

    def _allowed(self, wanted: Array) -> Array:
        before, limits = self._before, self._limits
        most = limits.step(before)
        near = np.fmin(np.fmax(np.round(wanted), np.ceil(before - most)), np.floor(before + most))
        return np.asarray(np.clip(near, limits.low[:, None], limits.high[:, None]))

    def _gain(self, year: int, kind: str, causes: Array, errors: Array) -> Array:
        if self._pilot:
            sound = (np.abs(errors) < _FARTHEST).all(axis=0)
            x, y = (
                (rows * sound).reshape(len(rows), self._streams.copies, -1).transpose(1, 0, 2)
                for rows in (causes, errors)
            )
            spread = x @ x.transpose(0, 2, 1) + 1e-3 * np.eye(len(causes))
            self._policy.gains[year, kind] = np.linalg.solve(
                spread, x @ y.transpose(0, 2, 1)
            ).transpose(0, 2, 1)
        return self._policy.gains[year, kind]

    def _follow(self, now: Year) -> None:
        """Carry the managers' herd through the year, and correct it by any survey."""
        year, surveying, streams = now.year, self._surveying, self._streams
        taken = {name: take.harvested for name, take in now.takes.items()}
        rules = {name: Rule(np.full(1, _MOST_TAKEN), cap=count) for name, count in taken.items()}
        usual = self._nominal.conditions(year)
        conditions = replace(usual, quotas=rules, categories=uncapped(usual.categories))
        self._state = step(self._nominal, self._state, conditions).state
        if year < surveying.first:
            return
        true = np.stack([now.census.young.sum(axis=0), *now.census.adults]) + 1
        herd = self._state.herd
        believed = groups(herd) + 1

        errors = np.log(true / believed)
        habit = self._gain(year, "growth", self._memory, errors)
        expected = self._apply(habit, self._memory)
        believed = believed * np.exp(expected)

        survey = _logs(*true) + np.log(
            np.broadcast_arrays(
                surveying.count_error(streams, year),
                *(surveying.ratio_error(streams, year, of) for of in ("males", "young")),
            )
        )
        # An error with a mean of 1 is below 0 in logarithms, on average.
        survey += (
            np.log1p(np.array(np.broadcast_arrays(surveying.cv, *[surveying.ratio_cv] * 2)) ** 2)
            / 2
        )
        survey[0] += self._seen - self._believed_seen
        made = np.broadcast_arrays(surveying.counts_in(year), *[surveying.classifies_in(year)] * 2)
        news = np.clip(survey - _logs(*believed), -_FARTHEST, _FARTHEST) * np.array(made)
        errors = np.vstack([errors - expected, self._seen - self._believed_seen])
        correction = self._apply(self._gain(year, "survey", news, errors), news)

        self._believed_seen += correction[3]
        young, females, males = moved = expected + correction[:3]
        factors = process_multipliers(females, young - females, males - females, herd.shape[1])
        self._state = replace(self._state, herd=herd * factors)
        self._memory = _MEMORY * self._memory + moved
        self._surprise = self._apply(habit, self._memory)

    def changes(self) -> dict[str, Array]:
        """Each replicate's mean yearly change of quota, as a share of its mean quota."""
        quotas = np.array(self.quotas or [np.zeros(self._change.shape)])
        moved = np.abs(np.diff(quotas, axis=0)).sum(axis=0) / max(len(quotas) - 1, 1)
        usual = quotas.mean(axis=0)
        shares = {
            f"quota_change_{n}": row
            for n, row in zip(self._names, ratio(moved, usual, 0.0), strict=True)
        }
        return {"quota_change": ratio(moved.sum(axis=0), usual.sum(axis=0), 0.0), **shares}
