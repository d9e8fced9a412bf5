"""Rates that wander: each a first-order autoregression, in logarithms."""

import numpy as np

from popmod.arrays import Array
from popmod.engine.feedback import Feedback, Shifts
from popmod.engine.streams import Streams
from popmod.scenario.assembly.values import Values
from popmod.scenario.schema import fitting as keys


def build_feedback(feedback: keys.Feedback, values: Values) -> Feedback:
    strengths = values(feedback.breeding, 0.0), values(feedback.survival, 0.0)
    return Feedback(values(feedback.reference), *strengths)


class Drifting:
    """Without `streams`, each drift fades from its start."""

    def __init__(
        self, drift: keys.Drift, first_year: int, values: Values, streams: Streams | None = None
    ) -> None:
        self._rates, self._values, self._streams = drift.rates, values, streams
        self._first_year = first_year
        self._restart()

    def _restart(self) -> None:
        self._year = self._first_year
        self._now = {name: self._values(rate.start, 0.0) for name, rate in self._rates.items()}

    def in_year(self, year: int) -> Shifts:
        if year < self._year:
            self._restart()
        while self._year < year:
            self._year += 1
            self._now = {name: self._next(name) for name in self._now}
        return Shifts(*(self._now.get(name, np.zeros(1)) for name in ("breeding", "survival")))

    def _next(self, name: str) -> Array:
        rate = self._rates[name]
        kept = self._values(rate.persistence)
        drift = kept * self._now[name]
        if self._streams and rate.sd:
            step = self._values(rate.sd) * np.sqrt(1 - kept**2)
            drift = drift + step * self._streams.normal(f"drift of {name}", self._year)
        return np.asarray(drift)
