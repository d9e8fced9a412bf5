"""What ordinary error cannot explain: die-offs that no catastrophe names, and breaks in an index.

Each is an event in one year. It is taken where it raises the likelihood by more than its rarity
lowers it. An outlying survey is no event: the filter itself gives surveys heavy tails.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import median

import numpy as np

from popmod.arrays import Array
from popmod.engine.history import History
from popmod.engine.process import Process
from popmod.engine.seasons import Year
from popmod.estimation.observations import collars
from popmod.records.measures import COUNTS, SURVIVALS
from popmod.records.surveys.observations import Observation
from popmod.scenario.assembly.model import build_model
from popmod.scenario.scenario import Scenario

DIE_OFF = "die-off"
# The chances of each, in any one year.
DIE_OFF_CHANCE, BREAK_CHANCE = 0.02, 0.005
# How far adults' survival differs between ordinary years, and how many SDs below it is a die-off.
_ORDINARY_SD, _FAR = 0.05, 3.5
_LEAST_OTHERS, _LATEST_COUNTS = 3, 3
# Of the logarithm of the share that a die-off spares.
_MEAN, _SD = -0.5, 0.35


@dataclass(frozen=True)
class DieOff(Process):
    """`struck` is 0 or 1, and `score` a standard normal term."""

    name = DIE_OFF
    struck: Array
    score: Array

    def winter_survival(self, now: Year, survival: Array, herd: Array) -> Array:
        loss = _MEAN + _SD * np.clip(self.score, -8, 8)
        return np.asarray(survival * np.exp(self.struck * loss))


def shown_by_collars(scenario: Scenario, observations: Sequence[Observation]) -> list[Observation]:
    """The records of collared adults that died far faster than usual.

    Usual is the median of the like records of other years or, with few of those, the rates.
    """
    adults = [seen for seen in observations if seen.measure in SURVIVALS[1:]]
    if scenario.spec.catastrophes or not adults:
        return []
    years = max(seen.year for seen in adults) - scenario.start_year
    history = History.of(replace(build_model(scenario), years=years))

    def usual(seen: Observation) -> float:
        like = (
            each for each in adults if (each.measure, each.season) == (seen.measure, seen.season)
        )
        others = [each.value for each in like if each.year != seen.year]
        if len(others) >= _LEAST_OTHERS:
            return median(others)
        return float(collars.survival(history, seen)[0])

    return [s for s in adults if usual(s) - s.value > _FAR * math.hypot(s.error, _ORDINARY_SD)]


def possible_die_offs(scenario: Scenario, observations: Sequence[Observation]) -> list[int]:
    """The years of the latest counts, which decide today's herd.

    An older loss is left to process error, which carries the risk of another into the future. A
    lasting fall in a series that may have broken is left to be found as a break.
    """
    counts = [s for s in observations if s.measure in COUNTS and s.year > scenario.start_year]
    latest = sorted({seen.year for seen in counts})[-_LATEST_COUNTS:]
    stated = scenario.spec.fit and scenario.spec.fit.breaks is not None
    whole = {s.year for s in counts if stated or not isinstance(scenario.sightability(s), str)}
    found = [year for year in latest if year in whole or year == latest[-1]]
    return [] if scenario.spec.catastrophes else found
