"""Collared animals shot: the share of a class that the Fall hunts killed, wounded included."""

import numpy as np

from popmod.arrays import Array
from popmod.engine.census import groups
from popmod.engine.history import History
from popmod.records.measures import HARVEST_RATES
from popmod.records.surveys.observations import Observation


def predict(history: History, seen: Observation) -> Array:
    seasons = history[seen.year].seasons
    rows = dict(zip(HARVEST_RATES, ([0], [1], [2], [1, 2]), strict=True))[seen.measure]
    before, after = (
        groups(seasons[name])[rows].sum(axis=0)
        for name in ("prehunt", "hunted" if "hunted" in seasons else "posthunt")
    )
    return np.asarray(1 - after / before)
