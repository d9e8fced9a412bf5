"""Least squares on a batched function, with all its derivatives from one batch."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import least_squares

from popmod.arrays import Array


def slopes(
    function: Callable[[Array], Array], point: Array, steps: Array, high: Array
) -> tuple[Array, Array]:
    """The values at `point` and their Jacobian. `function` maps columns to columns."""
    steps = np.where(point + steps > high, -steps, steps)
    values = function(np.column_stack([point, point[:, None] + np.diag(steps)]))
    return values[:, 0], (values[:, 1:] - values[:, :1]) / steps


def descend(
    function: Callable[[Array], Array], start: Array, steps: Array, low: Array, high: Array
) -> tuple[Array, float, bool]:
    """The point within the bounds with the least sum of squares, half that sum, and success."""
    latest: dict[bytes, Array] = {}

    def residuals(point: Array) -> Array:
        # A batch costs little more than one herd, so the slopes come with every value.
        values, jacobian = slopes(function, point, steps, high)
        latest.clear()
        latest[point.tobytes()] = jacobian
        return values

    def jacobian(point: Array) -> Array:
        if point.tobytes() not in latest:
            residuals(point)
        return latest[point.tobytes()]

    found = least_squares(residuals, np.clip(start, low, high), jacobian, (low, high), max_nfev=200)
    return found.x, float(found.cost), found.status > 0
