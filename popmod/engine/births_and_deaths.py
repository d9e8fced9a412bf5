"""Who survives and who is born: as expected values, or drawn in whole animals."""

from collections import Counter
from collections.abc import Iterator
from functools import reduce
from itertools import pairwise

import numpy as np

from popmod.arrays import Array
from popmod.engine.binomial import binomial, binomial_by_table
from popmod.engine.model import Rates, sum_ages, weighted_sum
from popmod.engine.streams import Streams

# Draws made together: enough that threads seldom wait for each other, and still in cache.
_AT_ONCE = 60_000
# A table costs about as much as this many draws, so it is made once they have been needed.
_WORTH_A_TABLE = 250_000


class Deterministic:
    """Expected values: numbers are real and never rounded."""

    def survive(self, herd: Array, survival: Array, season: str, year: int) -> None:
        """Thin `herd` in place."""
        herd *= survival

    def give_birth(self, mothers: Array, rates: Rates, success: Array, year: int) -> Array:
        """The young of each sex."""
        daughters, sons = rates.by_sex_of_young
        born = np.empty((2, mothers.shape[-1]))
        np.multiply(weighted_sum(mothers, daughters), success, out=born[0])
        born[1] = born[0] if rates.even_sexes else weighted_sum(mothers, sons) * success
        return born

    def whole(self, number: Array, process: str, year: int) -> Array:
        """A number of animals."""
        return number

    def whole_rows(self, rows: Array, process: str, year: int) -> Array:
        """Numbers of animals that share a total."""
        return rows


class DemographicStochasticity(Deterministic):
    """Demographic noise. Every rounding is random, so that it adds no bias."""

    def __init__(self, streams: Streams) -> None:
        self._streams = streams
        self._drawn_at: Counter[float] = Counter()

    def survive(self, herd: Array, survival: Array, season: str, year: int) -> None:
        herd[...] = self._binomial(herd, survival, f"{season} deaths", year)

    def give_birth(self, mothers: Array, rates: Rates, success: Array, year: int) -> Array:
        mothers = _pooled(mothers, rates)
        ages = slice(len(mothers))
        breeding, clutch = rates.proportion_breeding[ages] * success, rates.clutch_size[ages]
        breeders = self._binomial(mothers, breeding, "breeding", year)
        # A mean clutch of 1.7 is one young for all and a second for 70%.
        least = np.floor(clutch)
        young = breeders * least
        if (clutch > least).any():
            young += self._binomial(breeders, clutch - least, "clutches", year)
        sons = self._binomial(young, rates.proportion_male[ages], "sex of young", year)
        return np.stack([sum_ages(young - sons), sum_ages(sons)])

    def whole(self, number: Array, process: str, year: int) -> Array:
        return np.asarray(np.floor(number + self._streams.uniform(f"rounding {process}", year)))

    def whole_rows(self, rows: Array, process: str, year: int) -> Array:
        # Rounding the running sum keeps a whole total and moves no row by as much as one animal.
        running = rows.reshape(-1, rows.shape[-1]).copy()
        for before, row in pairwise(running):
            row += before
        running = self.whole(running, process, year)
        running[1:] -= running[:-1].copy()
        return running.reshape(*rows.shape[:-1], -1)

    def _binomial(self, trials: Array, chance: Array, process: str, year: int) -> Array:
        """A row's draws are the same, whatever rows come after it."""
        streams, size = self._streams, trials.shape[-1]
        generator, step = streams.generator(process, year), max(1, _AT_ONCE // size)
        chance = np.broadcast_to(chance, (*trials.shape[:-1], chance.shape[-1]))
        drawn = np.empty(trials.shape)
        for sex in np.ndindex(trials.shape[:-2]):
            for ages, shared in _runs_of_ages(chance[sex], step):
                rows = trials[sex][ages]
                uniforms = streams.for_all(generator.random((len(rows), streams.replicates)))
                found = self._draw(rows, chance[sex][ages], shared, uniforms.ravel())
                drawn[sex][ages] = found.reshape(rows.shape)
        return drawn

    def _draw(self, rows: Array, chance: Array, shared: bool, uniforms: Array) -> Array:
        chance = np.clip(chance, 0, 1)
        if not shared:
            return binomial(rows.ravel(), np.broadcast_to(chance, rows.shape).ravel(), uniforms)
        self._drawn_at[value := chance.item(0)] += rows.size
        if self._drawn_at[value] > _WORTH_A_TABLE:
            return binomial_by_table(rows.ravel(), value, uniforms)
        return binomial(rows.ravel(), chance[0], uniforms)


def _runs_of_ages(chance: Array, most: int) -> Iterator[tuple[slice, bool]]:
    """The ages in runs of at most so many, and whether one chance holds for all of a run."""
    shared = chance.shape[-1] == 1 and most < len(chance)
    changes = (np.flatnonzero(np.diff(chance[:, 0])) + 1).tolist() if shared else []
    for first, end in pairwise([0, *changes, len(chance)]):
        for start in range(first, end, most):
            yield slice(start, min(start + most, end)), shared


def _pooled(mothers: Array, rates: Rates) -> Array:
    """Mothers that breed just as the age before them are counted with it, for one draw to serve.

    The oldest rows, which that leaves empty, are dropped.
    """
    pooled = mothers.copy()
    schedules = (rates.proportion_breeding, rates.clutch_size, rates.proportion_male)
    for age in range(len(pooled) - 1, 0, -1):
        alike = reduce(np.logical_and, (each[age] == each[age - 1] for each in schedules))
        moved = pooled[age] * alike
        pooled[age - 1] += moved
        pooled[age] -= moved
    return pooled[: 1 + max(np.flatnonzero(pooled.any(axis=1)), default=0)]
