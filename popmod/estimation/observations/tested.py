"""Animals tested for a disease: a binomial sample of one sex of the Fall's kill, from age 1.5."""

import numpy as np

from popmod.arrays import Array
from popmod.engine.history import History
from popmod.records.measures import PREVALENCES, PREVALENCES_IN_HARVEST
from popmod.records.surveys.observations import Observation


def predict(history: History, seen: Observation) -> Array:
    """Where no kill of that sex is on record, the sample is taken to be of the herd."""
    measures = history[seen.year].measures
    in_herd = PREVALENCES[PREVALENCES_IN_HARVEST.index(seen.measure)]
    return np.where(np.isnan(measures[seen.measure]), measures[in_herd], measures[seen.measure])
