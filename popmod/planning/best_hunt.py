"""The largest or the cheapest hunt that can be kept up.

The unknowns are harvest rates, and the last year's are held until the herd has settled. It is
the settled harvest that is valued, so nothing is gained by running the herd down at the end.
"""

from functools import lru_cache

import numpy as np
from scipy.optimize import minimize

from popmod.arrays import Array
from popmod.estimation.gauss_newton import slopes
from popmod.planning.plan_terms import SMOOTHNESS, Terms, squares
from popmod.planning.trials import Trials, path_of, takes_of

SETTLING_YEARS = 30
# Weights of the settled harvest, which outweighs smoothness, and of the harvest until then.
_SETTLED, _MEANWHILE = 20.0, 0.05
# Weights of quotas unlike the settled ones: once the objective is due, and from the last year on.
_LEVEL_WHEN_DUE, _LEVEL_AT_THE_END = 0.3, 3.0
# Weight of passing the top of the range on the way, which would end in a hunt too large to last.
_OVERSHOOT = 100.0
# Shares of a range's end: what is left free for rounding, and what a solution may be out by.
_INSET, _TOLERANCE = 5e-4, 2e-4


def best_quotas(terms: Terms, trials: Trials, rates: Array, least: Array) -> Array | None:
    """[category, year] quotas, from a start at these rates; None if none keep to everything."""
    goal, limits, planned = terms.goal, terms.limits, rates.shape[1]
    names, weights = list(goal.values), np.array(list(goal.values.values()))
    usual = float(np.abs(weights).max() * terms.scale.sum()) / 2
    floor = np.append(least, np.full(SETTLING_YEARS, goal.floor))[:, None]
    low, high = limits.low[:, None, None], limits.high[:, None, None]

    def scores(points: Array) -> Array:
        """The cost, and under it the room left in each constraint."""
        now, *years = trials.run(points.reshape(*rates.shape, -1))
        due = max(goal.by - years[0].year, 0)
        taken, total = takes_of("harvested", terms.categories, years), path_of("total", years)
        value = np.einsum("c,cyb->yb", weights, takes_of("harvested", names, years)) / usual
        path, uneven = limits.with_last(taken[:, :planned]), (taken - taken[:, -1:]) / terms.scale
        change = np.diff(path, axis=1)
        cost = (
            squares(SMOOTHNESS * change / terms.scale).sum(axis=0)
            + squares(_LEVEL_WHEN_DUE * uneven[:, due : planned - 1]).sum(axis=0)
            + squares(_LEVEL_AT_THE_END * uneven[:, planned - 1 :]).sum(axis=0)
            - _SETTLED * value[-1]
            - _MEANWHILE * value[:planned].mean(axis=0)
        ) / _SETTLED
        if (target := goal.ranges.get("total")) and now.census.total[0] <= target.high:
            over = np.maximum(total[:due] / target.high - 1, 0)
            cost += squares(_OVERSHOOT * over) / _SETTLED
        # A herd that still shrinks would overstate the harvest, and one that grows the saving.
        growth = (total[-1] - total[-2]) / np.maximum(total[-2], 1)
        room = [10 * np.sign(weights.sum()) * growth]
        room.append((total / np.maximum(floor, 1) - 1 - _INSET)[floor[:, 0] > 0])
        for name, target in goal.ranges.items():
            values = path_of(name, years[due:])
            if target.low > 0:
                room.append(values / target.low - 1 - _INSET)
            if np.isfinite(target.high):
                room.append(1 - _INSET - values / target.high)
        step = limits.step(path[:, :-1])
        room += [
            ((taken - low) / terms.scale)[limits.low > 0],
            ((high - taken) / terms.scale)[limits.has_max],
            ((step - change) / terms.scale)[limits.has_max_change],
            ((step + change) / terms.scale)[limits.has_max_change],
        ]
        return np.concatenate([part.reshape(-1, points.shape[1]) for part in (cost, *room)])

    found: list[tuple[float, Array]] = []

    @lru_cache(1)
    def at(packed: bytes) -> tuple[Array, Array]:
        point = np.clip(np.frombuffer(packed), 0, 1)
        values, jacobian = slopes(scores, point, np.full(len(point), 1e-7), np.ones(len(point)))
        if values[1:].min() > -_TOLERANCE:
            found.append((values[0], point))
        return values, jacobian

    # In tenths, the first steps are of a size that a herd can bear.
    def value_at(tenths: Array, rows: int | slice) -> Array:
        return np.array(at((tenths / 10).tobytes())[0][rows])

    def slope_at(tenths: Array, rows: int | slice) -> Array:
        return np.array(at((tenths / 10).tobytes())[1][rows] / 10)

    minimize(
        value_at,
        10 * rates.ravel(),
        args=(0,),
        jac=slope_at,
        method="SLSQP",
        bounds=[(0, 10)] * rates.size,
        constraints={"type": "ineq", "fun": value_at, "jac": slope_at, "args": (slice(1, None),)},
        options={"maxiter": 150, "ftol": 1e-7},
    )
    if not found:
        return None
    best = min(found, key=lambda pair: pair[0])[1]
    years = trials.run(best.reshape(*rates.shape, 1))[1 : planned + 1]
    return takes_of("harvested", terms.categories, years)[..., 0]
