"""All that a fit writes in the scenario that it saves."""

import math
from itertools import combinations

import numpy as np
import pytest
import yaml
from pytest import approx

import popmod
from tests.estimation.reference import MEASURES, state
from tests.estimation.steady import collars, counts, least_squares, said, steady, table
from tests.support import slow_model

NAMES = ["doe_survival", "breeding", *(f"fitted_{measure}" for measure in MEASURES)]
ROWS = [1, 2, -3, -2, -1]


def written(result):
    """The saved file, as plain data."""
    return yaml.safe_load(result.scenario.to_yaml())


@pytest.fixture(scope="module")
def saved(fitted):
    return written(fitted)


def test_it_starts_from_the_last_fitted_herd(fitted, reference):
    herd = popmod.loads(fitted.scenario.to_yaml())
    last = reference.project(reference.point)[1][2018]["posthunt"]
    population = popmod.run(herd)["population"]
    assert herd.start_year == 2018
    for sex, numbers in last.items():
        found = population.where(year=2018, season="posthunt", sex=sex)["number"]
        assert found == approx(numbers, rel=3e-4)


def test_it_holds_each_estimate_and_the_last_state_with_their_sds(saved, reference):
    last = np.exp(reference.states[-3:])
    sds = np.sqrt(np.diag(reference.covariance()))[ROWS] * [1, 1, *last]
    parameters = saved["parameters"]
    assert set(parameters) == set(NAMES)
    assert [parameters[name]["value"] for name in NAMES] == approx(
        [*reference.point[1:3], *last], rel=2e-4
    )
    assert [parameters[name]["sd"] for name in NAMES] == approx(sds, rel=1e-3)
    assert (parameters["breeding"]["min"], parameters["breeding"]["max"]) == (0.3, 1)


def test_it_holds_their_correlations(saved, reference):
    covariance = reference.covariance()
    expected = {
        frozenset([a, b]): covariance[i, j] / math.sqrt(covariance[i, i] * covariance[j, j])
        for (a, i), (b, j) in combinations(zip(NAMES, ROWS, strict=True), 2)
    }
    found = {
        frozenset([a, b]): r for a, row in saved["correlations"].items() for b, r in row.items()
    }
    assert found == approx(expected, abs=1e-3)


def test_it_holds_each_process_error_under_its_own_name(saved, reference):
    expected = dict(zip(("herd", "young", "males"), reference.noise, strict=False))
    assert saved["process_error"] == approx(expected, abs=6e-5)


def test_it_holds_the_past_for_reports(saved, reference):
    first, years = reference.project(reference.point)
    past = {int(year): dict(entry) for year, entry in saved["past_estimates"].items()}
    assert list(past) == list(range(2010, 2019))
    assert past[2010] == approx(dict(zip(MEASURES, state(first), strict=True)), rel=3e-4)
    for year, seasons in years.items():
        females, males = seasons["prehunt"].values()
        there = {"bucks": sum(males[1:]), "antlerless": sum(females) + males[0]}
        assert past[year].pop("prehunt") == approx(there, rel=3e-4)
        assert [past[year][name] for name in MEASURES] == approx(
            state(seasons["posthunt"]), rel=4e-4
        )


def test_replicates_of_it_start_as_uncertain_as_the_fit_ended(fitted, reference):
    bands = popmod.run(fitted.scenario, replicates=4000, seed=1)["bands"]
    sd = math.exp(reference.states[-3]) * math.sqrt(reference.covariance()[-3, -3])
    assert bands.where(year=2018, measure="total")["sd"] == approx([sd], rel=0.06)


def test_it_can_be_fitted_to_a_later_survey(fitted):
    later = fitted.scenario.with_values(
        {
            "harvest_history": table("year bucks antlerless", [2019, 600, 300]),
            "observations": table("year total total_se", [2019, 9000, 100]),
        }
    )
    again = popmod.fit(later, "fitted_total", starts=1).scenario
    assert again.parameters["fitted_total"].value == approx(9000, rel=0.01)


def test_lagged_crowding_goes_on_from_the_totals_of_the_years_before():
    true = {
        "start_year": 2020,
        "years": 7,
        "ages": {"oldest": 1.5, "plus_group": True},
        "initial": {"females": [200, 500], "males": [200, 500]},
        "survival": {"females": [0.6, 0.9], "males": [0.6, 0.8]},
        "breeding": {"clutch_size": [0, 2]},
        "density": {"capacity": 6000, "lag": 2},
    }
    totals = [state(year["posthunt"])[0] for year in slow_model.project(true).values()]
    herd = popmod.from_dict(true | {"observations": counts(*totals[:4], cv=0.01)})
    wrong = herd.with_values({"density.capacity": 9000})
    result = popmod.fit(wrong, "density.capacity", process_error=False, starts=1)
    assert written(result)["density"]["earlier_totals"] == approx(totals[1:3], rel=1e-4)
    assert popmod.run(result.scenario)["summary"]["total"] == approx(totals[3:], rel=1e-4)


@pytest.mark.parametrize(
    ("keys", "years"),
    [
        ({"years": 6}, 3),
        ({"years": 4}, 1),
        ({"years": 3}, 10),
        ({"years": 2}, 10),
        ({"years": 6, "objective": {"total": 1400, "by": 2025}}, 3),
        ({"years": 3, "objective": {"total": 1400, "by": 2028}}, 5),
    ],
)
def test_it_runs_to_the_old_end_or_the_objective_or_else_for_ten_years(keys, years):
    saved = written(least_squares("size", counts(1400, 1400, 1400), **keys))
    assert (saved["start_year"], saved["years"]) == (2023, years)
    assert "process_error" not in saved


def test_a_number_that_was_estimated_becomes_a_parameter():
    surveys = table("year male_survival se", [2021, 0.7, 0.02])
    saved = written(least_squares("survival.winter.males.1.5", surveys))
    name = saved["survival"]["winter"]["males"][1].removeprefix("$")
    assert saved["parameters"][name] == approx({"value": 0.7, "sd": 0.02}, rel=1e-3)


def test_an_estimated_harvest_rate_stays_a_rate():
    """Taking 20% leaves 400 bucks, and then 0.8 × (0.8 × 400 + 100)."""
    harvest = {"all": {"bucks": "30%"}}
    result = least_squares("harvest.all.bucks", counts(1300, cv=0.001), harvest=harvest)
    assert popmod.run(result.scenario)["summary"]["total"][1] == approx(900 + 336, rel=1e-4)


def test_fixed_parameters_keep_their_correlations_and_gain_those_with_the_estimates():
    parameters = {
        "size": 1400,
        "winter": {"value": 0.8, "sd": 0.01},
        "summer": {"value": 0.95, "sd": 0.01},
    }
    keys = {"parameters": parameters, "correlations": {"winter": {"summer": 0.4}}}
    kept = written(least_squares("size", counts(1400, 1300), **keys))
    assert kept["correlations"]["winter"]["summer"] == approx(0.4, abs=1e-4)
    # Collars show winter × summer, so the winter that fits falls as the fixed summer rises.
    replaced = written(least_squares("winter", collars(0.8, 0.02), **keys))
    own, borrowed = 0.02 / 0.95, 0.01 * 0.8 / 0.95**2
    assert replaced["parameters"]["winter"]["sd"] == approx(math.hypot(own, borrowed), rel=1e-3)
    tie = replaced["correlations"]["winter"]["summer"]
    assert tie == approx(-borrowed / math.hypot(own, borrowed), abs=1e-3)


@pytest.mark.parametrize("se", [0.02, 0.035])
def test_an_sd_is_cut_to_70_percent_of_the_most_that_its_bounds_allow(se):
    """No distribution from 0.7 to 0.9 with a mean of 0.89 has an SD above √(0.19 × 0.01).

    A scenario may state 95% of that.
    """
    winter, widest = {"value": 0.8, "min": 0.7, "max": 0.9}, 0.7 * 0.95 * math.sqrt(0.19 * 0.01)
    result = least_squares("winter", collars(0.89, se), winter=winter)
    assert written(result)["parameters"]["winter"]["sd"] == approx(min(se, widest), rel=3e-3)
    assert len(said(result, "winter is so near a bound")) == (se > widest)
    assert len(said(result, "holds an sd of 0.029 for it, not 0.035.")) == (se > widest)


@pytest.mark.parametrize(
    ("survival", "yearly_sd", "cut"), [(0.8, 0.04, False), (0.89, 0.029, True), (0.95, 0, True)]
)
def test_a_yearly_sd_is_cut_in_the_same_way(survival, yearly_sd, cut):
    keys = {
        "winter": {"value": 0.8, "min": 0.7, "max": 0.9, "yearly_sd": 0.04},
        "summer": {"value": 0.95, "yearly_sd": 0.01},
        "yearly_correlations": {"winter": {"summer": 0.5}},
    }
    result = least_squares("winter", collars(0.95 * survival, 0.01), **keys)
    saved = written(result)
    assert saved["parameters"]["winter"].get("yearly_sd", 0) == approx(yearly_sd, rel=3e-3)
    assert len(said(result, "winter is too near a bound for its yearly_sd")) == cut
    assert ("yearly_correlations" in saved) == ("sd" in saved["parameters"]["winter"])
    assert ("yearly_correlations" in saved) == bool(yearly_sd)


@pytest.mark.parametrize("yearly_sd", [0, 0.2])
def test_a_yearly_sd_far_beyond_the_fitted_process_error_is_flagged(yearly_sd):
    herd = steady(winter={"value": 0.8, "yearly_sd": yearly_sd}, observations=counts(1400, 1400))
    result = popmod.fit(herd, "size", starts=1)
    assert len(said(result, "overstate the risk")) == bool(yearly_sd)


def test_a_herd_with_no_males_is_saved_as_numbers():
    keys = {
        "initial": {"females": [400, "$size"], "males": 0},
        "breeding": {"clutch_size": [0, 0.5], "proportion_male": 0},
    }
    result = least_squares("size", counts(800, cv=0.01), **keys)
    assert said(result, "lacks a sex or age group, so its uncertainty is not saved")
    initial = written(result)["initial"]
    assert initial["females"] + initial["males"] == approx([200, 600, 0, 0], abs=0.1)
