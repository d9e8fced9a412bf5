"""The rule that both rivals follow, and the oracle."""

import numpy as np

from .herd import composition
from .records import Advice


def quotas_for(forecast, total, ratio, step):
    """The male and antlerless quotas that leave this total and these males per 100 females.

    `forecast(males, antlerless)` gives next year's young, females and males after the hunt.
    """

    def gaps(quotas):
        young, females, males = forecast(*quotas)
        return np.array([young + females + males - total, males - females * ratio / 100])

    unhunted = gaps((0, 0))
    slopes = np.column_stack([gaps(each) - unhunted for each in step * np.eye(2)]) / step
    males, antlerless = np.linalg.lstsq(slopes, -unhunted, rcond=None)[0]
    if antlerless < 0:
        males, antlerless = -unhunted[1] / min(slopes[1, 0], -1e-9), 0
    elif males < 0:
        males, antlerless = 0, -unhunted[0] / min(slopes[0, 1], -1e-9)
    return max(males, 0), max(antlerless, 0)


def closing(records, present, forecast, share):
    """Quotas that close this share of the gap to the objective, in total and in sex ratio."""
    total, ratio = sum(present), 100 * present[2] / max(present[1], 1)
    total += share * (records.middle - total)
    ratio += share * (np.mean(records.species.sex_ratio) - ratio)
    return records.species.quotas(*quotas_for(forecast, total, ratio, total / 1000))


def true_forecast(rates, animals):
    herd = rates.before_hunt(animals)
    return lambda *quotas: composition(rates.hunt(herd, rates.species.quotas(*quotas))[0])


def oracle(records, truth):
    """It has no error of estimate to damp, so it closes two thirds of its gap each year."""
    forecast = true_forecast(truth.rates, truth.animals)
    return Advice(closing(records, composition(truth.animals), forecast, 2 / 3))


def nothing(records, truth):
    """Last year's quotas again."""
    return records.quotas[-1]
