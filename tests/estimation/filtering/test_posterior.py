"""A whole fit, against a long plain importance sample of the dense likelihood."""

import numpy as np
import pytest
from pytest import approx
from scipy.special import logsumexp, softmax

import popmod
from popmod.estimation.filtering.posterior import _adapted, _mode
from tests.estimation.filtering.dense import Dense, linear_herd

DRAWS, LEVELS = 20_000, [0.025, 0.5, 0.975]


@pytest.fixture(scope="module")
def fitted():
    return popmod.fit(linear_herd().scenario, starts=1)


@pytest.fixture(scope="module")
def sample():
    """Settings drawn from the prior and then again by their likelihood, and the evidence."""
    herd, random = linear_herd(), np.random.default_rng(0)
    settings = herd.hyperparameters(random.normal(size=(len(herd.components.priors), DRAWS)))
    heights = Dense(settings, herd.scenario.observations).log_likelihood
    assert 1 / (softmax(heights) ** 2).sum() > 1500
    kept = random.choice(DRAWS, 4000, p=softmax(heights))
    return {name: row[kept] for name, row in settings.items()}, logsumexp(heights) - np.log(DRAWS)


# The fit's 150 effective samples give its mean an SE of 0.08 SD, and each limit one of 0.22 SD.
def test_estimate_is_the_posterior_mean_with_its_limits(fitted, sample):
    clutch, (row,) = sample[0]["$clutch"], fitted["estimates"].where(parameter="clutch")
    assert row["value"] == approx(clutch.mean(), abs=0.25 * clutch.std())
    limits = np.quantile(clutch, LEVELS[::2])
    assert [row["lower"], row["upper"]] == approx(limits, abs=0.65 * clutch.std())


def test_se_is_the_posterior_sd(fitted, sample):
    (row,) = fitted["estimates"].where(parameter="clutch")
    assert row["se"] == approx(sample[0]["$clutch"].std(), rel=0.15)


def test_noise_is_averaged_over_and_the_evidence_is_the_mean_likelihood(fitted, sample):
    (row,), (settings, evidence) = fitted["fit_statistics"], sample
    assert row["log_evidence"] == approx(evidence, abs=0.25)
    for name in settings.keys() - {"$clutch"}:
        assert row[name] == approx(settings[name].mean(), abs=0.3 * settings[name].std()), name


def test_fitted_does_are_the_median_of_the_mixture(fitted, sample):
    means, variances = Dense(sample[0], linear_herd().scenario.observations).herd()
    does = np.random.default_rng(1).normal(means[..., 1], np.sqrt(variances[..., 1]))
    adults = fitted["summary"].array("total") / (
        1
        + fitted["summary"].array("males_per_100_females") / 100
        + fitted["summary"].array("young_per_100_females") / 100
    )
    assert np.log(adults) == approx(np.median(does, axis=0), abs=0.02)


def test_the_log_likelihood_is_the_dense_one_at_the_likeliest_sample(fitted, sample):
    """So it lies among the higher of those that the posterior holds."""
    heights = Dense(sample[0], linear_herd().scenario.observations).log_likelihood
    (found,) = fitted["fit_statistics"]["log_likelihood"]
    assert np.quantile(heights, 0.25) < found < heights.max() + 0.3


def test_the_mode_of_a_linear_problem_is_the_ridge_estimate():
    slopes, seen = np.array([[3.0, 1], [0, 2], [1, -1]]), np.array([[4.0], [-2], [3]])

    class Target:
        def innovations(self, points):
            return slopes @ points - seen, np.zeros((3, points.shape[1]))

    mode, information = _mode(Target(), np.zeros(2))
    assert information == approx(slopes.T @ slopes + np.eye(2))
    assert mode == approx(np.linalg.solve(information, slopes.T @ seen)[:, 0], abs=0.01)


def test_many_even_samples_give_the_next_proposal_their_own_moments():
    points = np.random.default_rng(1).normal([[1], [-2]], [[0.5], [2]], (2, 4000))
    mean, spread = _adapted(points, np.full(4000, 1 / 4000), np.eye(2))
    assert (mean, spread) == (approx(points.mean(axis=1)), approx(np.cov(points), abs=0.005))
