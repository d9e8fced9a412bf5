"""Collared animals: survival without hunting, from the last post-hunt Fall to Spring or Fall."""

import numpy as np

from popmod.arrays import Array
from popmod.engine.census import TRACE, groups
from popmod.engine.history import History
from popmod.records.measures import SURVIVALS
from popmod.records.surveys.observations import Observation

_AFTER_WINTER = ("late_winter", "spring")


def predict(history: History, seen: Observation) -> Array:
    return np.asarray(survival(history, seen) * _strayed(history, seen))


def survival(history: History, seen: Observation) -> Array:
    """At the year's rates, before any process error."""
    year, herd = history[seen.year], history[seen.year - 1].seasons["posthunt"] + TRACE
    assert year.rates is not None and year.winter is not None
    survivors = herd * year.winter
    if seen.season not in _AFTER_WINTER:
        survivors[:, :-1] *= year.rates.summer[:, 1:]
        survivors[:, -1] *= year.rates.summer[:, -1] * history.model.biology.plus_group
    group = SURVIVALS.index(seen.measure)
    return np.asarray(groups(survivors)[group] / groups(herd)[group])


def _strayed(history: History, seen: Observation) -> Array:
    """The year's process error in the collared animals, which by Fall are all 1.5 or more."""
    seasons = history[seen.year].seasons
    if seen.season in _AFTER_WINTER:
        return np.ones(1)
    _, females, males = groups(seasons["prehunt"]) / groups(seasons["expected"])
    by_measure = dict(zip(SURVIVALS, ((females + males) / 2, females, males), strict=True))
    return np.asarray(by_measure[seen.measure])
