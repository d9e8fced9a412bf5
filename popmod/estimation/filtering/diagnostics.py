"""Whether to believe a fit of ages: its innovations, its floor, and how far it rests on priors."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from popmod.arrays import Array
from popmod.estimation.downing import downing_minimum
from popmod.estimation.filtering.effort import DRIFT
from popmod.estimation.filtering.fit import AGED, AGED_BINS, POSTHUNT, Averaged
from popmod.estimation.observations.aged import deviance_residuals
from popmod.estimation.period import usable_samples
from popmod.records.aged.samples import AgedSample
from popmod.tables.runs import describe
from popmod.tables.table import Row, Table


def _expected(fit: Averaged) -> Iterator[tuple[AgedSample, Array]]:
    for year, samples in groupby(usable_samples(fit.model.scenario), lambda sample: sample.year):
        counts = np.exp(fit.mixture(fit[year], fit[year].probed[AGED_BINS]).mean)
        for sample in samples:
            own, counts = np.split(counts, [len(sample.bins)])
            yield sample, own * sum(sample.counts) / own.sum()


def fitted_ages(fit: Averaged) -> Table:
    """`cohort` is the year of birth of a bin's youngest.

    `residual` is above 0 where more were aged than expected, and does not allow for dispersion.
    """
    rows, spec = [], fit.model.scenario.spec
    for sample, expected in _expected(fit):
        residuals = -deviance_residuals(np.array(sample.counts), expected)
        spring = spec.hunt_categories[sample.categories[0]].season == "spring"
        for at, animals in enumerate(sample.bins):
            sexes, ages = {sex for sex, _ in animals}, {age for _, age in animals}
            rows.append(
                {
                    "year": sample.year,
                    "category": ", ".join(sample.categories),
                    "sex": sexes.pop() if len(sexes) == 1 else "both",
                    "ages": f"{min(ages) + 0.5}+"
                    if spec.ages.plus_group and spec.ages.oldest in ages
                    else describe(ages, ".5"),
                    "age": min(ages) + 0.5,
                    "cohort": sample.year - spring - min(ages),
                    "observed": sample.counts[at],
                    "predicted": expected[at],
                    "residual": residuals[at],
                }
            )
    return Table.from_rows(rows)


def aged_herd(fit: Averaged, years: range) -> Table:
    """The pre-hunt number of the sexes and ages that are aged, beside Downing's minimum."""
    found = np.exp(
        np.hstack([fit.mixture(fit[year], fit[year].probed[AGED]).limits() for year in years])
    )
    columns = dict(zip(("value", "lower", "upper"), found, strict=True))
    return Table(
        {"year": list(years), **columns, "downing": downing_minimum(fit.model.scenario, years)}
    )


def prior_sensitivity(fit: Averaged, year: int) -> Table:
    """How far the year's total would move if one prior were an SD higher, the largest first.

    To first order that is the covariance of the total's logarithm with the prior's score.
    """
    return Table.from_rows(sorted(_shifts(fit, year), key=lambda row: -abs(row["shift"])))


def _shifts(fit: Averaged, year: int) -> Iterator[Row]:
    now, components = fit[year], fit.model.components
    total = now.probed[POSTHUNT][[0]]
    logs = total.at(now.mean)[:, 0]
    gaps = fit.weights * (logs - fit.weights @ logs)
    points = fit.model.scores(fit.found.points, standard=True)
    for name, scores in zip(components.priors, points, strict=True):
        if name.startswith(("$", "feedback", "start_size")):
            yield {"prior": name.removeprefix("$"), "shift": np.expm1(gaps @ scores)}
    for name in (name for name in (DRIFT, *components.reported) if name in components.terms):
        at = fit.filter.index[name]
        within = fit.weights @ (total.jacobian[:, 0] * now.covariance[:, at]).sum(axis=1)
        yield {"prior": name, "shift": np.expm1(gaps @ now.mean[:, at] + within)}
