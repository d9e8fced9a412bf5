"""Collared animals: survival without hunting, from the last post-hunt Fall to Spring or Fall."""

import numpy as np

from popmod.arrays import Array
from popmod.engine.census import TRACE, groups
from popmod.engine.history import History
from popmod.records.measures import SURVIVALS
from popmod.records.surveys.observations import Observation


def predict(history: History, seen: Observation) -> Array:
    found = survival(history, seen)
    return found if after_winter(seen) else np.asarray(found * strayed(history, seen))


def after_winter(seen: Observation) -> bool:
    return seen.measure in SURVIVALS and seen.season in ("late_winter", "spring")


def survival(history: History, seen: Observation) -> Array:
    """At the year's rates, before any process error."""
    year, herd = history[seen.year], history[seen.year - 1].seasons["posthunt"] + TRACE
    assert year.summer is not None and year.winter is not None
    survivors = herd * year.winter
    if not after_winter(seen):
        survivors[:, :-1] *= year.summer[:, 1:]
        survivors[:, -1] *= year.summer[:, -1] * history.model.biology.plus_group
    group = SURVIVALS.index(seen.measure)
    return np.asarray(groups(survivors)[group] / groups(herd)[group])


def strayed(history: History, seen: Observation) -> Array:
    """The year's process error in the collared animals, which by Fall are all 1.5 or more."""
    seasons = history[seen.year].seasons
    _, females, males = groups(seasons["prehunt"]) / groups(seasons["expected"])
    by_measure = dict(zip(SURVIVALS, ((females + males) / 2, females, males), strict=True))
    return np.asarray(by_measure[seen.measure])
