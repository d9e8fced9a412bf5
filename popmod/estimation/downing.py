"""Downing's minimum, from the aged samples that a fit is given."""

import numpy as np

from popmod.arrays import Array
from popmod.demography.reconstruction import cohort_analysis, terminal_rate
from popmod.estimation.period import usable_samples
from popmod.records.harvest.categories import Animals
from popmod.scenario.scenario import Scenario


def _harvest_by_bin(scenario: Scenario, years: range) -> dict[Animals, Array]:
    """Each sample scaled up to its harvest. A year without a whole one takes the pooled shares."""
    samples, found = usable_samples(scenario), dict[Animals, Array]()
    for categories in dict.fromkeys(sample.categories for sample in samples):
        own = [sample for sample in samples if sample.categories == categories]
        bins = max((sample.bins for sample in own), key=len)
        counts = {sample.year: np.array(sample.counts) for sample in own if sample.bins == bins}
        pooled = np.sum([*counts.values()], axis=0)
        for at, year in enumerate(years):
            recorded, aged = scenario.harvest_taken.get(year, {}), counts.get(year, pooled)
            scaled = aged / aged.sum() * sum(recorded.get(name, 0) for name in categories)
            for animals, number in zip(bins, scaled, strict=True):
                found.setdefault(animals, np.zeros(len(years)))[at] += number
    return found


def downing_minimum(scenario: Scenario, years: range) -> Array:
    """The aged sexes and ages before each hunt; NaN if the bins or the harvest do not allow it."""
    by_sexes: dict[frozenset[str], dict[tuple[int, int], Array]] = {}
    for animals, numbers in _harvest_by_bin(scenario, years).items():
        ages = [age for _, age in animals]
        by_sexes.setdefault(frozenset(sex for sex, _ in animals), {})[min(ages), max(ages)] = (
            numbers
        )
    total = np.zeros(len(years))
    for classes in by_sexes.values():
        spans = sorted(classes)
        harvest = np.column_stack([classes[span] for span in spans])
        # Cohorts can be followed only through single years of age, so the rest are collapsed.
        single = next(
            at
            for at, (first, last) in enumerate([*spans[:-1], (0, -1)])
            if last != first or spans[at + 1][0] != first + 1
        )
        harvest = np.column_stack([harvest[:, :single], harvest[:, single:].sum(axis=1)])
        if not single or not terminal_rate(harvest) > 0:
            return total * np.nan
        total += cohort_analysis(harvest).sum(axis=1)
    return total
