"""Die-offs that collars show, in a herd whose scenario names no catastrophe.

Ordinary process error cannot halve a herd, so the fit would put such a year down to chance in the
collars. A year whose collared adults died far faster than usual gets a loss of its own instead.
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
from popmod.messages import Key, Message, caution
from popmod.records.measures import SURVIVALS
from popmod.records.surveys.observations import Observation
from popmod.scenario.assembly.model import build_model
from popmod.scenario.scenario import Scenario

TERM = "die-off"
# How far adults' survival differs between ordinary years, and how many SDs below it is a die-off.
_ORDINARY_SD, _FAR = 0.05, 3.5
_LEAST_OTHERS = 3
# The SD of the logarithm of the share that a die-off spares.
_SD = 0.7


@dataclass(frozen=True)
class DieOff(Process):
    """`score` is a standard normal term."""

    name = TERM
    score: Array

    def winter_survival(self, now: Year, survival: Array) -> Array:
        return np.asarray(survival * np.exp(_SD * np.clip(self.score, -6, 6)))


def die_offs(scenario: Scenario, observations: Sequence[Observation]) -> list[Observation]:
    """Usual is the median of the like records of other years, or with few of those, the rates."""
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


def die_off_caution(seen: Observation) -> Message:
    return caution(
        "die-off-seen",
        f"Only {seen.value:.0%} of the collared {seen.measure.split('_')[0]}s lived through "
        f"{seen.year}. The fit takes that as a die-off of the whole herd. Nothing in the scenario "
        "lets one come again, so risks are understated.",
        "check the record",
        ("add one like ", Key("catastrophes", {"die_off": {"chance": "5%", "survival": "60%"}})),
    )
