"""Aged samples: how a year's kill falls by sex and age."""

import numpy as np

from popmod.arrays import Array
from popmod.engine.census import TRACE
from popmod.engine.history import History
from popmod.engine.model import SEXES
from popmod.records.aged.samples import AgedSample


def expected_counts(history: History, sample: AgedSample) -> Array:
    """[bin, batch]: the sample's animals, shared out as the kill was."""
    takes, found = (
        history[sample.year].takes,
        np.full((len(sample.bins), history.model.size), TRACE),
    )
    for name in sample.categories:
        if (take := takes.get(name)) and take.killed is not None:
            cells = history.model.categories[name].cells
            own = {(SEXES[sex], age) for sex, ages in cells for age in range(ages.start, ages.stop)}
            for row, animals in zip(found, sample.bins, strict=True):
                for sex, age in sorted(animals & own):
                    row += take.killed[SEXES.index(sex), age]
    return np.asarray(found * (sum(sample.counts) / found.sum(axis=0)))


def deviance_residuals(counts: Array, expected: Array) -> Array:
    """sign(μ − x) √(2 (x ln(x ÷ μ) − x + μ)), in a form that keeps its digits where μ is near x."""
    excess = (expected - counts) / np.where(counts > 0, counts, 1.0)
    half = np.where(counts > 0, counts * (excess - np.log1p(excess)), expected)
    return np.asarray(np.sign(excess) * np.sqrt(2 * np.maximum(half, 0.0)))
