"""Forecasts of held-out years, and their skill."""

import math
from statistics import fmean, geometric_mean

import numpy as np
import pytest
from pytest import approx

import popmod
from tests.estimation.reference import MEASURES, Reference
from tests.estimation.steady import Z, counts, least_squares, table
from tests.support import simulated

TOTALS = [1000, 1200, 1100, 1150, 1600, 900]


@pytest.fixture(scope="module")
def by_hand():
    """Each forecast of a steady herd is the geometric mean of the n counts before it."""
    rows = []
    for n in (3, 4, 5):
        mean, reach = geometric_mean(TOTALS[:n]), math.exp(Z * 0.1 * math.sqrt(1 + 1 / n))
        seen, last = TOTALS[n], TOTALS[n - 1]
        rows.append(
            {"year": 2021 + n, "observed": seen, "naive": last, "naive_error": last / seen - 1}
            | {"predicted": mean, "lower": mean / reach, "upper": mean * reach}
            | {"error": mean / seen - 1}
        )
    return rows


@pytest.fixture(scope="module")
def held_out():
    return least_squares("size", counts(*TOTALS), holdout=3)


def test_forecasts_of_a_steady_herd_by_hand(held_out, by_hand):
    table = held_out["forecasts"]
    for column in by_hand[0]:
        assert table[column] == approx([row[column] for row in by_hand], rel=1e-4, abs=1e-4), column
    assert table["inside"] == [True, False, False]
    assert (table["season"], table["converged"]) == (["posthunt"] * 3, [True] * 3)


def test_skill_is_the_mean_absolute_error_of_the_model_and_of_the_last_survey(held_out, by_hand):
    skill = held_out["forecast_skill"]
    assert (skill["measure"], skill["surveys"]) == (["total", "all"], [3, 3])
    for column in ("error", "naive_error"):
        assert skill[column] == approx([fmean(abs(row[column]) for row in by_hand)] * 2, abs=1e-4)
    assert skill["inside"] == approx([1 / 3] * 2)


@pytest.mark.parametrize("known", [6, 7])
def test_with_process_error_a_forecast_is_the_mixed_models_prediction(data, fitted, known):
    reference = Reference(*data, known=known)
    means, sds = reference.forecast()
    table = fitted["forecasts"].where(year=2011 + known)
    predicted = np.log(table["predicted"])
    assert table["measure"] == [*MEASURES]
    assert predicted == approx(means, abs=3e-3)
    assert np.log(table["upper"]) - predicted == approx(reference.quantile * sds, rel=0.015)
    assert predicted - np.log(table["lower"]) == approx(reference.quantile * sds, rel=0.015)


def test_a_forecast_cannot_see_its_own_or_later_surveys(data, fitted):
    harvest, surveys = data
    doubled = [[row[0], *(2 * value for value in row[1:4]), *row[4:]] for row in surveys[-2:]]
    herd = popmod.from_dict(simulated.scenario(harvest, surveys[:-2] + doubled))
    after = popmod.fit(herd, holdout=2, starts=1)["forecasts"].where(year=2017)
    assert after["predicted"] == fitted["forecasts"].where(year=2017)["predicted"]


def test_the_last_survey_is_of_the_same_measure_and_season_and_skill_needs_one():
    surveys = table(
        "year season total males_per_100_females young_per_100_females",
        [2021, "posthunt", 1400, 120, None],
        [2022, "posthunt", 1400, None, None],
        [2023, "prehunt", 1400, 90, None],
        [2024, "posthunt", 1120, 125, 50],
    )
    result = least_squares("size", surveys, holdout=1)
    assert result["forecasts"]["naive"] == [1400, 120, None]
    assert result["forecasts"]["error"] == approx([0.25, -0.2, 0.6], abs=1e-4)
    skill = result["forecast_skill"]
    assert (skill["measure"], skill["surveys"]) == ([*MEASURES, "all"], [1, 1, 1, 3])
    assert skill["error"] == approx([0.25, 0.2, None, 0.225], abs=1e-4)
    assert skill["naive_error"] == approx([0.25, 0.04, None, 0.145])


@pytest.mark.parametrize("survival", [0.1, 0.9])
def test_limits_on_survival_are_even_and_stay_between_0_and_1(survival):
    rows = ([year, survival, 0.06] for year in range(2021, 2025))
    surveys = table("year female_survival se", *rows)
    row = least_squares("winter", surveys, holdout=1)["forecasts"].rows()[0]
    reach = Z * 0.06 * math.sqrt(1 + 1 / 3)
    assert (row["lower"], row["predicted"], row["upper"]) == approx(
        (max(survival - reach, 0), survival, min(survival + reach, 1)), abs=1e-4
    )


def test_a_survey_of_zero_has_limits_but_no_relative_error():
    none_seen = table("year males_per_100_females se", [2024, 0, 60])
    result = least_squares("size", [counts(1400, 1400, 1400), none_seen], holdout=1)
    row = result["forecasts"].rows()[0]
    assert (row["lower"], row["upper"]) == approx((0, 100 + 60 * Z), rel=1e-4)
    assert (row["error"], row["naive_error"], row["inside"]) == (None, None, True)


def test_holdout_counts_years_and_not_surveys():
    surveys = counts(1400, 1400, None, 1400, 1400, None, 1400)
    assert least_squares("size", surveys, holdout=2)["forecasts"]["year"] == [2027]
    assert least_squares("size", surveys, holdout=3)["forecasts"]["year"] == [2025, 2027]


@pytest.mark.parametrize(
    ("surveys", "holdout", "remedy"),
    [(5, 3, "give 1 to 2"), (5, 0, "give 1 to 2"), (3, 1, "add surveys"), (2, 1, "add surveys")],
)
def test_three_survey_years_must_stay_in_the_fit(surveys, holdout, remedy):
    with pytest.raises(popmod.InputError, match=f"^holdout: .*{holdout} is not.*first 3.*{remedy}"):
        least_squares("size", counts(*[1400] * surveys), holdout=holdout)
