"""Fitting, on simulated surveys of a known herd."""

import numpy as np
import pytest
from scipy.optimize import least_squares

import popmod
from tests.estimation.steady import steady, table
from tests.support import simulated, slow_model
from tests.support.common import SCENARIOS, small
from tests.support.simulated import TRUTH


def scenario(seed=1, values=None, **options):
    return popmod.from_dict(simulated.scenario(*simulated.simulate(seed, **options))).with_values(
        values or {}
    )


def estimates(result):
    return dict(zip(result["estimates"]["parameter"], result["estimates"]["value"], strict=True))


@pytest.mark.parametrize("process_error", [True, False])
def test_exact_surveys_give_back_the_true_parameters(process_error):
    result = popmod.fit(scenario(survey_error=False), process_error=process_error)
    assert estimates(result) == pytest.approx(TRUTH, rel=1e-4)
    assert result["fitted"]["predicted"] == pytest.approx(result["fitted"]["observed"], rel=1e-4)
    assert result.warnings == []


def test_limits_cover_the_truth_about_95_times_in_100():
    """A short version of the study in tests/bench/coverage.py."""
    covered = [
        row["lower"] <= TRUTH[row["parameter"]] <= row["upper"]
        for seed in range(40)
        for row in popmod.fit(scenario(seed, process_error=True), starts=1)["estimates"]
    ]
    assert 0.89 <= np.mean(covered) < 1


def test_without_process_error_it_is_weighted_least_squares_on_the_slow_model():
    harvest, surveys = simulated.simulate(2, years=8)

    def residuals(point):
        initial = {
            sex: [point[0] * share for share in shares] for sex, shares in simulated.SHARES.items()
        }
        herd = simulated.herd(8, *point[1:], initial)
        herd["harvest"] = {
            year: {"bucks": bucks, "antlerless": does} for year, bucks, does in harvest
        }
        found = []
        for state, (_, total, se, young, does, bucks) in zip(
            slow_model.project(herd).values(), surveys, strict=True
        ):
            f, m = state["posthunt"]["females"], state["posthunt"]["males"]
            found.append(np.log((sum(f) + sum(m)) / total) / (se / total))
            for model, seen in ((f[0] + m[0], young), (sum(m[1:]), bucks)):
                found.append(
                    np.log(model / sum(f[1:]) * does / seen) / np.sqrt(1 / seen + 1 / does)
                )
        return found

    plain = least_squares(residuals, list(TRUTH.values()), x_scale="jac")
    result = popmod.fit(scenario(2, years=8), process_error=False)
    assert result["estimates"]["value"] == pytest.approx(plain.x, rel=1e-3)
    assert result["estimates"]["se"] == pytest.approx(
        np.sqrt(np.diag(np.linalg.inv(plain.jac.T @ plain.jac))), rel=0.02
    )


def test_parameters_that_only_multiply_are_reported_as_such():
    both = scenario(values={"breeding.clutch_size": {0.5: 0, "1.5+": 1.4}})
    result = popmod.fit(
        both, ["herd_size", "doe_survival", "breeding", "breeding.clutch_size.1.5+"]
    )
    assert "cannot tell breeding from breeding.clutch_size.1.5+" in result.warnings[0]
    assert result["estimates"]["status"] == ["estimated"] * 2 + ["not estimable"] * 2
    assert result["estimates"]["se"][2:] == [None, None]


def test_a_harvest_that_the_herd_could_not_supply_is_flagged():
    harvest, surveys = simulated.simulate(1)
    harvest[6][1] *= 10
    result = popmod.fit(popmod.from_dict(simulated.scenario(harvest, surveys)))
    assert "could not have supplied the recorded harvest of bucks in 2017" in "\n".join(
        result.warnings
    )


def test_aicc_prefers_the_model_that_made_the_data():
    right, wrong = (popmod.fit(scenario(), names) for names in ((), "herd_size,breeding"))
    assert right["fit_statistics"]["AICc"][0] + 10 < wrong["fit_statistics"]["AICc"][0]


def test_the_shipped_tables_are_the_simulated_ones():
    for name, text in simulated.shipped_tables().items():
        assert (SCENARIOS / name).read_text() == text


def test_trial_rates_with_no_stable_ages_do_not_stop_a_fit():
    herd = small(initial={"total": 2000}, years=8, harvest=None)
    rows = [
        ["year", "total", "total_se"],
        *([r["year"], r["total"], 9] for r in popmod.run(herd)["summary"]),
    ]
    wrong = herd.with_values({"observations": {"rows": rows}, "survival.females.0.5": 0.3})
    assert popmod.fit(wrong, "survival.females.0.5", starts=12)["estimates"][
        "value"
    ] == pytest.approx([0.5], 1e-3)


def test_other_starts_find_what_the_scenarios_own_value_cannot():
    """With no young there is no slope to follow. A clutch of 1.5 gives 120 per 100 does."""
    surveys = table("year young_per_100_females se", [2021, 120, 5])
    herd = steady(breeding={"clutch_size": [0, 0]}, observations=surveys)
    result = popmod.fit(herd, "breeding.clutch_size.1.5")
    assert result["estimates"]["value"] == pytest.approx([1.5], rel=0.01)
