"""A fit's tables, against algebra and against a mixed model."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from tests.estimation.reference import MEASURES
from tests.estimation.steady import Z, collars, counts, least_squares, said


def test_estimates_errors_and_limits_are_the_mixed_models(fitted, reference):
    table, point = fitted["estimates"], reference.point[:3]
    sds = np.sqrt(np.diag(reference.covariance()))[:3]
    assert table["parameter"] == ["herd_size", "doe_survival", "breeding"]
    for column, side in (("value", 0), ("lower", -1), ("upper", 1)):
        size, *rates = point + side * reference.quantile * sds
        assert table[column] == approx([math.exp(size), *np.minimum(rates, 1)], rel=2e-4)
    assert table["se"] == approx(sds * [math.exp(point[0]), 1, 1], rel=1e-3)
    assert table["status"] == ["estimated"] * 3


def test_correlations_are_the_mixed_models(fitted, reference):
    covariance, names = reference.covariance(), fitted["estimates"]["parameter"]
    found = {(row["first"], row["second"]): row["correlation"] for row in fitted["correlations"]}
    expected = {
        (names[i], names[j]): covariance[i, j] / math.sqrt(covariance[i, i] * covariance[j, j])
        for i, j in ((0, 1), (0, 2), (1, 2))
    }
    assert found == approx(expected, abs=1e-3)


def test_the_reconstruction_and_its_limits_are_the_mixed_models(fitted, reference):
    table = fitted["reconstruction"]
    logs = np.append([reference.point[0], *np.log([1400 / 48, 3800 / 48])], reference.states)
    sds = np.sqrt(np.diag(reference.covariance()))
    reach = reference.quantile * np.append([sds[0], 0, 0], sds[3:])
    assert list(zip(table["year"], table["measure"], strict=True)) == [
        (year, measure) for year in range(2010, 2019) for measure in MEASURES
    ]
    for column, side in (("value", 0), ("lower", -1), ("upper", 1)):
        assert table[column] == approx(np.exp(logs + side * reach), rel=2e-4)
    assert fitted["summary"]["total"] == approx(np.exp(logs[::3]), rel=2e-4)


def test_a_residual_is_in_sds_of_the_sampling_and_extra_errors_together(fitted, reference):
    table, observed = fitted["fitted"], np.exp(reference.observed)
    sds = np.sqrt(np.diag(reference.survey_covariance(reference.noise)))
    assert (table["year"], table["measure"], table["season"]) == (
        [year for year in range(2011, 2019) for _ in MEASURES],
        [*MEASURES] * 8,
        ["posthunt"] * 24,
    )
    assert table["observed"] == approx(observed)
    assert table["se"] == approx(observed * np.sqrt(reference.sampling))
    assert table["predicted"] == approx(np.exp(reference.states), rel=2e-4)
    assert table["residual"] == approx((reference.observed - reference.states) / sds, abs=2e-3)


def test_aicc_is_the_marginal_likelihood_with_a_penalty_for_nine_terms(fitted, reference):
    row, likelihood = fitted["fit_statistics"].rows()[0], reference.log_likelihood()
    assert (row["observations"], row["parameters"], row["converged"]) == (24, 9, True)
    assert row["log_likelihood"] == approx(likelihood, abs=2e-3)
    assert row["AICc"] == approx(-2 * likelihood + 2 * 9 + 2 * 9 * 10 / (24 - 9 - 1), abs=4e-3)


def test_a_steady_herds_size_is_the_geometric_mean_of_its_counts():
    totals = [1000, 1250, 1280, 1000]
    result = least_squares("size", counts(*totals))
    size, reach = math.prod(totals) ** 0.25, math.exp(Z * 0.1 / 2)
    row = result["estimates"].rows()[0]
    assert [row[name] for name in ("value", "se", "lower", "upper")] == approx(
        [size, size * 0.1 / 2, size / reach, size * reach], rel=1e-4
    )
    likelihood = stats.norm(math.log(size), 0.1).logpdf(np.log(totals)).sum()
    assert result["fit_statistics"]["log_likelihood"] == approx([likelihood], abs=1e-3)
    assert result["fit_statistics"]["AICc"] == approx([-2 * likelihood + 2 + 4 / 2], abs=2e-3)


@pytest.mark.parametrize(("surveys", "enough"), [(1, False), (2, False), (3, True)])
def test_aicc_needs_two_more_observations_than_terms(surveys, enough):
    result = least_squares("size", counts(*[1400] * surveys))
    assert (result["fit_statistics"]["AICc"][0] is not None) == enough
    assert len(said(result, "too few observations for this many parameters")) == (not enough)


@pytest.mark.parametrize(("se", "status"), [(0.039, "estimated"), (0.041, "mostly prior")])
def test_a_prior_is_weighed_with_the_data_and_named_if_it_does_most_of_the_work(se, status):
    """With a prior SD of 0.03, an SE of 0.04 leaves 0.024, which is 80% of it."""
    winter = {"value": 0.6, "prior": {"mean": 0.7, "sd": 0.03}}
    row = least_squares("winter", collars(0.8, se), winter=winter)["estimates"].rows()[0]
    precision = 0.03**-2 + se**-2
    assert row["value"] == approx((0.7 / 0.03**2 + 0.8 / se**2) / precision, rel=1e-4)
    assert (row["se"], row["status"]) == (approx(precision**-0.5, rel=1e-3), status)


@pytest.mark.parametrize("survival", [0.75, 0.85])
def test_limits_that_pass_one_bound_are_cut_there(survival):
    winter = {"value": 0.8, "min": 0.7, "max": 0.9}
    result = least_squares("winter", collars(survival, 0.145 / Z), winter=winter)
    row = result["estimates"].rows()[0]
    assert (row["lower"], row["upper"]) == approx(
        (max(survival - 0.145, 0.7), min(survival + 0.145, 0.9)), abs=3e-4
    )
    assert (row["status"], said(result, "cannot be estimated")) == ("estimated", [])


@pytest.mark.parametrize("survival", [0.75, 0.85])
def test_limits_that_pass_both_bounds_are_not_given(survival):
    winter = {"value": 0.8, "min": 0.7, "max": 0.9}
    result = least_squares("winter", collars(survival, 0.155 / Z), winter=winter)
    row = result["estimates"].rows()[0]
    assert (row["status"], row["se"], row["lower"], row["upper"]) == ("not estimable", *[None] * 3)
    assert said(result, "winter cannot be estimated from these data")


@pytest.mark.parametrize(("survival", "bound"), [(0.6, 0.7), (0.95, 0.9)])
def test_an_estimate_that_would_pass_a_bound_sits_on_it(survival, bound):
    winter = {"value": 0.8, "min": 0.7, "max": 0.9}
    result = least_squares("winter", collars(survival, 0.02), winter=winter)
    row = result["estimates"].rows()[0]
    assert (row["value"], row["status"]) == (bound, "on a bound")
    assert said(result, f"winter sits on its bound, {bound}, so its limits are rough")
