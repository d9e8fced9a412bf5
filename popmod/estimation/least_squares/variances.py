"""How much the herd departs from its rates, and how much ratios depart from the herd."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from popmod.arrays import Array
from popmod.engine.process_error import ERRORS
from popmod.records.measures import RATIOS, SURVIVALS
from popmod.records.surveys.observations import Observation

NAMES = (*ERRORS, *RATIOS)
STATISTICS = (
    *(f"{n}_process_sd" for n in ERRORS),
    *(f"{n}_extra_sd" for n in RATIOS),
    "persistence",
)
# The means of exponential priors: a herd strays by about 5% a year, and recruitment by 20%.
# The last is how far collared animals' survival differs by year.
_TYPICAL = np.array([0.05, 0.2, 0.05, 0.15, 0.15, 0.04])
# A short series often puts a variance at exactly zero, and then limits are too narrow. The
# prior is also weighted by SD to this power, which keeps it off zero. The power was set so that
# limits cover about 95% in simulated herds that have process error.
_OFF_ZERO = 0.7
_ERRS_LIKE = {"young_per_100_adults": "young_per_100_females"}
_LEAST, _MOST, _NONE = 1e-3, 2.0, 1e-4


@dataclass(frozen=True)
class Noise:
    """`sds` are in logarithms, in the order of NAMES; and last, if there are collars, the SD of
    their survival from year to year.

    `persistence` is the correlation of a ratio's extra error from one year to the next, as
    when the same crew flies the same routes.
    """

    sds: Array
    persistence: float = 0.0

    @staticmethod
    def typical(collars: bool) -> "Noise":
        return Noise(_TYPICAL[: len(NAMES) + collars], 0.5)

    @staticmethod
    def absent() -> "Noise":
        return Noise(np.array([_NONE] * len(ERRORS) + [0.0] * len(RATIOS)))

    @staticmethod
    def from_vector(vector: Array) -> "Noise":
        return Noise(np.exp(vector[:-1]), float(vector[-1]))

    @property
    def of_collars(self) -> float:
        return float(self.sds[len(NAMES) :].sum())

    def bounds(self) -> list[tuple[float, float]]:
        return [(np.log(_LEAST), np.log(_MOST))] * len(self.sds) + [(0.01, 0.99)]

    def vector(self) -> Array:
        return np.append(np.log(self.sds), self.persistence)

    def penalty(self) -> float:
        """Minus twice the logarithm of the prior. That of persistence is Beta(2, 2)."""
        sds = (self.sds / _TYPICAL[: len(self.sds)] - _OFF_ZERO * np.log(self.sds)).sum()
        return float(2 * (sds - np.log(self.persistence * (1 - self.persistence))))

    def of_process(self, years: int) -> Array:
        return np.repeat(self.sds[: len(ERRORS)], years)


class SurveyErrors:
    """The covariance of observations' errors: sampling error, and any extra error."""

    def __init__(self, observations: Sequence[Observation]) -> None:
        years = np.array([seen.year for seen in observations])
        self._apart = np.abs(years[:, None] - years)
        self._sampling = np.diag([seen.error**2 for seen in observations])
        self._collars = np.diag([seen.measure in SURVIVALS for seen in observations])
        self.collars = bool(self._collars.any())
        self._pairs = []
        for measure in RATIOS:
            own = np.array(
                [
                    _ERRS_LIKE.get(seen.measure, seen.measure) == measure and seen.logged
                    for seen in observations
                ]
            )
            self._pairs.append(np.outer(own, own))

    @property
    def estimated(self) -> int:
        """How many noise terms these observations bear on."""
        ratios = sum(bool(pairs.any()) for pairs in self._pairs)
        return len(ERRORS) + ratios + bool(ratios) + self.collars

    def covariance(self, noise: Noise) -> Array:
        sds = noise.sds[len(ERRORS) : len(NAMES)]
        extra = sum(sd**2 * pairs for sd, pairs in zip(sds, self._pairs, strict=True))
        lasting = extra * noise.persistence**self._apart
        return np.asarray(self._sampling + lasting + noise.of_collars**2 * self._collars)
