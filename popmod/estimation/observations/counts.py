"""Counts and classifications: the herd, one class of it, or a ratio, in one season."""

import numpy as np

from popmod.arrays import Array, ratio
from popmod.engine.history import History
from popmod.engine.model import SEXES
from popmod.records.measures import STATE
from popmod.records.surveys.observations import Observation


def predict(history: History, seen: Observation) -> Array:
    census = history[seen.year].census_of(seen.season)
    if seen.measure in STATE:
        return np.asarray(getattr(census, seen.measure))
    young, adults = census.young.sum(axis=0), census.adults.sum(axis=0)
    if seen.measure == "young_per_100_adults":
        return ratio(100 * young, adults)
    classes = {"young": young, "adults": adults, **dict(zip(SEXES, census.adults, strict=True))}
    return np.asarray(classes[seen.measure])
