"""The filter and smoother, against one dense normal and against SciPy's truncated one."""

import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm, truncnorm

from popmod.engine.census import groups
from popmod.estimation.filtering.kalman import _MARGIN_SD, Filter, smoothed
from popmod.estimation.filtering.posterior import Target
from popmod.estimation.filtering.transition import MOST_TAKEN
from tests.estimation.filtering.dense import FIRST, LAST, Dense, linear_herd
from tests.estimation.steady import table


def logged_groups(history):
    return list(np.log(groups(history.years[-1].seasons["posthunt"])))


def moments(year):
    variances = np.diagonal(year.probed.covariance(year.covariance), 0, 1, 2)
    return year.probed.at(year.mean), variances


@pytest.fixture(scope="module")
def herd():
    return linear_herd()


@pytest.fixture(scope="module")
def points(herd):
    return np.random.default_rng(0).uniform(-1.2, 1.2, (len(herd.components.priors), 5))


def test_likelihood_is_that_of_one_dense_normal(herd, points):
    observations = herd.scenario.observations
    misfits, spreads = Target(herd, LAST).innovations(points)
    found = -((misfits**2 + spreads).sum(axis=0) + len(observations) * np.log(2 * np.pi)) / 2
    assert found == approx(
        Dense(herd.hyperparameters(points), observations).log_likelihood, abs=1e-4
    )


def test_filtered_herd_knows_the_surveys_up_to_its_year(herd, points):
    for year in list(Filter(herd, points, {}, logged_groups).years(LAST))[1:]:
        earlier = [seen for seen in herd.scenario.observations if seen.year <= year.year]
        expected = Dense(herd.hyperparameters(points), earlier).herd()
        for found, dense in zip(moments(year), expected, strict=True):
            assert found == approx(dense[:, year.year - FIRST], abs=1e-5)


def test_smoothed_herd_knows_all_the_surveys(herd, points):
    expected = Dense(herd.hyperparameters(points), herd.scenario.observations).herd()
    for year in smoothed(list(Filter(herd, points, {}, logged_groups).years(LAST))):
        for found, dense in zip(moments(year), expected, strict=True):
            assert found == approx(dense[:, year.year - FIRST], abs=1e-5)


@pytest.mark.parametrize("killed", [400, 470, 560])
def test_recorded_harvest_cuts_off_the_herds_that_could_not_supply_it(killed):
    herd = linear_herd(
        fit={},
        observations=table("year total total_cv", [2022, 500, 0.1]),
        hunt_categories={"bucks": {"males": 1.5}},
        harvest_history=table("year bucks", [2021, killed]),
    )
    points = np.full((len(herd.components.priors), 1), 0.5)

    def bucks(history):
        seasons = history.years[-1].seasons
        return [np.log(seasons.get("prehunt", seasons["posthunt"])[1, 1])]

    *_, year = Filter(herd, points, {}, bucks).years(2021)

    sd = {n: herd.hyperparameters(points)[f"{n}_process_sd"][0] for n in ("herd", "young", "males")}
    variance = 2 * sd["herd"] ** 2 + sd["young"] ** 2 + sd["males"] ** 2
    # The cut is on the logarithm of the bucks plus a little noise, and they regress on that sum.
    whole = np.sqrt(variance + _MARGIN_SD**2)
    least = np.log(killed / MOST_TAKEN / 490) / whole
    cut, slope = truncnorm(least, np.inf), variance / whole
    mean, left = moments(year)
    assert mean[0, 0] == approx(np.log(490) + slope * cut.mean(), abs=1e-5)
    assert left[0, 0] == approx(variance - slope**2 * (1 - cut.var()), rel=1e-3)
    assert -(year.innovations**2).sum() / 2 == approx(norm.logsf(least), abs=1e-4)
