"""Turning standard normal scores into draws with a stated mean, SD and bounds.

Each draw rises with its score. So scores carry correlations, and a bad year for one plan is a
bad year for every plan compared with it.
"""

from functools import lru_cache

import numpy as np

from popmod.arrays import Array, ratio

# The share of the largest possible SD beyond which a beta is all but a coin toss.
WIDEST_BETA = 0.95

# Beta quantiles are slow to compute, so they are interpolated from a table: by score, and
# between means that are evenly spaced in logit. Mixing two columns keeps the mean exact.
_SCORES = np.linspace(-6.0, 6.0, 241)
_MEANS_PER_LOGIT = 16


def draw(scores: Array, mean: Array, sd: float, low: float, high: float) -> Array:
    """Beta between two bounds, lognormal above one."""
    if np.isinf(high):
        return np.asarray(low + (mean - low) * lognormal(scores, ratio(sd, mean - low, 0.0)))
    width = high - low
    unit = np.clip((mean - low) / width, 1e-9, 1 - 1e-9)
    return np.clip(low + width * _beta(scores, unit, sd / width), low, high)


def lognormal(scores: Array, cv: Array) -> Array:
    """Multipliers with mean 1 and this coefficient of variation."""
    variance = np.log1p(np.minimum(cv, 1e100) ** 2)
    return np.asarray(np.exp(np.sqrt(variance) * scores - variance / 2))


def _table_mean(column: Array) -> Array:
    return np.asarray(1 / (1 + np.exp(-column / _MEANS_PER_LOGIT)))


@lru_cache(maxsize=4096)
def _quantiles(column: int, sd: float) -> Array:
    from scipy.special import betaincinv, ndtr

    mean = float(_table_mean(np.array(column)))
    spread = mean * (1 - mean)
    size = spread / min(sd**2, 0.99**2 * spread) - 1
    if size > 1e9:
        return np.asarray(mean + sd * _SCORES)
    return np.asarray(betaincinv(mean * size, (1 - mean) * size, ndtr(_SCORES)))


def _beta(scores: Array, mean: Array, sd: float) -> Array:
    column = np.floor(np.log(mean / (1 - mean)) * _MEANS_PER_LOGIT)
    lower, upper = _table_mean(column), _table_mean(column + 1)
    across = (mean - lower) / (upper - lower)
    first = int(column.min())
    table = np.concatenate([_quantiles(c, sd) for c in range(first, int(column.max()) + 2)])

    count = len(_SCORES)
    position = (scores - _SCORES[0]) * (1 / (_SCORES[1] - _SCORES[0]))
    np.clip(position, 0, count - 1.000001, out=position)
    row = position.astype(np.intp)
    position -= row

    def between_columns(at: Array) -> Array:
        return np.asarray(table[at] + across * (table[at + count] - table[at]))

    if len(mean) == 1:  # the same arithmetic, done once a row of the table and not once a draw
        quantiles = between_columns(np.arange(count))
        above, rise = quantiles.take(row), np.diff(quantiles).take(row)
    else:
        row += (column - first).astype(np.intp) * count
        above = between_columns(row)
        rise = between_columns(row + 1) - above
    return np.asarray(above + position * rise)
