"""What makes one plan better than another, as terms whose squares are summed."""

from dataclasses import dataclass

import numpy as np

from popmod.arrays import Array
from popmod.engine.seasons import Year
from popmod.planning.objective import Goal
from popmod.planning.trials import path_of, takes_of
from popmod.scenario.quota_limits import Limits
from popmod.scenario.schema.planning import Range

# Weights, against 1 for being away from the middle of the objective.
SMOOTHNESS, _KEEP_SEX_RATIO, _ENOUGH_MALES = 0.35, 0.1, 3.0
_ON_THE_WAY, _PRESENT_HUNT = 0.2, 0.35
# A floor, a limit and a quota that can be filled each count for more than the objective.
_PRIORITY = 10.0
# Where both cannot be met, the total counts for more than a ratio.
_TOTAL_FIRST = 3.0


@dataclass(frozen=True)
class Terms:
    """`scale` is a usual harvest of each category, which changes are measured against.

    An objective with no top leaves the hunt open. The plan then stays near `present_hunt`, or
    if none is known, keeps the herd near `present_total`.
    """

    goal: Goal
    limits: Limits
    categories: list[str]
    scale: Array
    sex_ratio: float
    present_total: float
    present_hunt: Array | None

    def _due(self, years: list[Year]) -> slice:
        return slice(max(self.goal.by - years[0].year, 0), None)

    def liked(self, quotas: Array, years: list[Year]) -> Array:
        """[term, batch] preferences, for the planned `years`."""
        size, due = quotas.shape[-1], self._due(years)
        terms = [SMOOTHNESS * np.diff(self.limits.with_last(quotas), axis=1) / self.scale]
        for name, target in self.goal.ranges.items():
            path, unit = path_of(name, years), max(target.middle, 1.0)
            # On its way there, the herd should stray no further from the range than it must.
            strayed = path - np.clip(path, target.low, target.high)
            terms.append(_ON_THE_WAY * np.arcsinh(strayed / unit))
            if np.isfinite(target.high):
                terms.append(np.arcsinh((path[due] - target.middle) / unit))
        if self.goal.is_open and self.present_hunt is not None:
            terms.append(_PRESENT_HUNT * (quotas - self.present_hunt[:, None, None]) / self.scale)
        elif self.goal.is_open:
            terms.append(np.arcsinh(path_of("total", years) / max(self.present_total, 1) - 1))
        # Several quotas can make up one total in many ways; this favours the present sex ratio.
        free = len(self.categories) > 1 and "males_per_100_females" not in self.goal.ranges
        if free and self.sex_ratio > 0:
            ratios = path_of("males_per_100_females", years[due])
            terms.append(_KEEP_SEX_RATIO * np.arcsinh(ratios / self.sex_ratio - 1))
        terms += [np.broadcast_to(_ENOUGH_MALES * (1 - y.mating_success), size) for y in years]
        return np.concatenate([term.reshape(-1, size) for term in terms])

    def broken(self, quotas: Array, years: list[Year], least: Array, margin: float = 0) -> Array:
        """[term, batch] violations. `margin` narrows the objective."""
        excess = self.limits.excess_change(quotas) / self.scale
        terms = [_PRIORITY * excess.reshape(-1, quotas.shape[-1])]
        for name, target in self.goal.ranges.items():
            inset = margin * min(target.high - target.low, max(target.middle, 1.0))
            path = path_of(name, years[self._due(years)])
            terms.append(_miss(name, path, target, target.low + inset, target.high - inset))
        return np.concatenate([*terms, _PRIORITY * self._lack(years, least * (1 + margin / 10))])

    def unsteady(self, after: list[Year], slack: float = 0) -> Array:
        """[term, batch] violations in the years after the plan. `slack` widens the objective."""
        terms = [
            _miss(name, path_of(name, after), r, r.low * (1 - slack), r.high * (1 + slack))
            for name, r in self.goal.ranges.items()
        ]
        floor = np.full(len(after), self.goal.floor * (1 - slack))
        return np.concatenate([*terms, self._lack(after, floor)])

    def _lack(self, years: list[Year], least: Array) -> Array:
        """Of animals: in the herd against its floor, and in the hunt against its quotas."""
        floor = least[:, None]
        below = np.maximum(floor - path_of("total", years), 0) / np.maximum(floor, 1)
        short = takes_of("shortfall", self.categories, years) / self.scale
        return np.concatenate([below, short.reshape(-1, below.shape[-1])])


def _miss(name: str, values: Array, target: Range, low: float, high: float) -> Array:
    """Measured in logarithms, so that half and double are equally far off."""
    pad = max(target.middle, 1.0) / 20
    miss = np.log((values + pad) / (np.clip(values, low, high) + pad))
    return np.asarray(miss * (_TOTAL_FIRST if name == "total" else 1))


def squares(terms: Array) -> Array:
    return np.asarray(np.square(np.minimum(np.abs(terms), 1e100)).sum(axis=0))
