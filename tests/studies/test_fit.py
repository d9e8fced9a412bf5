"""Which years and surveys a fit uses, and what it says of them."""

import pytest
import scipy.optimize
from pytest import approx

import popmod
from tests.estimation.steady import counts, least_squares, said, steady, table


def hunts(*bucks):
    return table("year bucks does", *([year, n, 0] for year, n in enumerate(bucks, 2021)))


def test_only_the_post_hunt_herd_of_the_start_year_and_what_follows_is_fitted():
    surveys = table(
        "year season total female_survival",
        [2019, "posthunt", 9000, None],
        [2020, "prehunt", 9000, None],
        [2020, "posthunt", 1000, 0.3],
        [2021, "posthunt", 1210, None],
    )
    result = least_squares("size", surveys)
    assert result["fitted"]["observed"] == [1000, 1210]
    assert result["estimates"]["value"] == approx([1100], rel=1e-4)
    assert said(result, "Observations of 2019-2020 come before the herd starts, and are not used.")


def test_a_fit_needs_a_survey_after_the_start():
    with pytest.raises(popmod.InputError, match=r"after start_year \(2020\); name a table"):
        least_squares("size", counts(1400, first=2020))
    saved = least_squares("size", counts(1400)).scenario
    with pytest.raises(popmod.InputError, match=r"after start_year \(2021\); refit the original"):
        popmod.fit(saved, "winter")


def test_the_fit_goes_on_to_the_last_recorded_hunt():
    """Bucks go from 500 to 400, 420 − 20 and 420 − 120."""
    result = least_squares("size", counts(1300, 1300, None), harvest_history=hunts(100, 20, 120))
    assert result["summary"]["total"] == approx([1400, 1300, 1300, 1200], rel=1e-4)
    assert result.scenario.start_year == 2023
    assert not said(result, "No harvest is on record")
    assert not any("come before its hunt" in note for note in result.notes)


def test_a_survey_before_the_coming_hunt_leaves_that_hunt_to_be_planned():
    surveys = table("year season total", [2021, "posthunt", 1300], [2022, "prehunt", 1320])
    result = least_squares("size", surveys, harvest_history=hunts(100))
    assert result["fitted"]["predicted"] == approx([1300, 1320], rel=1e-4)
    assert result.scenario.start_year == 2021
    assert popmod.run(result.scenario)["summary"]["total"][0] == approx(1300, rel=1e-4)
    assert any("surveys of 2022 come before its hunt" in note for note in result.notes)


def test_a_hunt_that_is_missing_before_a_survey_is_refused():
    with pytest.raises(popmod.InputError, match="the harvest of 2022-2023 is missing"):
        least_squares("size", counts(1300, None, 1300), harvest_history=hunts(100))


def test_a_hunt_that_is_not_on_record_is_taken_from_the_quotas_with_a_warning():
    keys = {"harvest_history": hunts(100), "harvest": {"2022+": {"bucks": 20}}}
    result = least_squares("size", counts(1300, 1300, 1300), **keys)
    assert result["estimates"]["value"] == approx([1400], rel=1e-4)
    assert said(result, "No harvest is on record for 2022-2023; the fit takes it from `harvest`.")


def test_a_herd_with_no_harvest_record_needs_none():
    assert not said(least_squares("size", counts(1400, 1400, 1400)), "on record")


def test_data_more_than_150_years_after_the_start_are_refused():
    with pytest.raises(popmod.InputError, match=r"run to 2171, .* 150 years .*\(2020\)"):
        least_squares("size", counts(1400, first=2171))


@pytest.mark.parametrize("starts", [0, 101])
def test_starts_are_from_1_to_100(starts):
    with pytest.raises(popmod.InputError, match=r"^starts: .*\b1 .*\b100\b"):
        popmod.fit(steady(observations=counts(1400)), "size", starts=starts)


def test_a_model_that_forecasts_no_better_than_the_last_survey_is_flagged():
    """The model forecasts 1,000, the geometric mean, and the last survey was 1,250."""
    worse = least_squares("size", counts(800, 1000, 1250, 1600), holdout=1)
    assert said(
        worse,
        "adds nothing to next year's forecast here: "
        "it misses by 37.5%, and the last survey by 21.9%.",
    )
    better = least_squares("size", counts(800, 1000, 1250, 1100), holdout=1)
    assert not said(better, "adds nothing") + said(better, "did not converge")


def test_progress_is_told_after_each_refit():
    told = []
    herd = steady(observations=counts(*[1400] * 5))
    popmod.fit(herd, "size", holdout=2, starts=1, progress=lambda *done: told.append(done))
    assert told == [(1, 2), (2, 2)]


def test_a_search_that_does_not_converge_fails_and_saves_nothing(monkeypatch):
    class OutOfSteps(scipy.optimize.OptimizeResult):
        status = property(lambda _: 0)

    monkeypatch.setattr("scipy.optimize._lsq.trf.OptimizeResult", OutOfSteps)
    result = least_squares("size", counts(800, 1000, 1250, 1100), holdout=1)
    assert "did not converge, so these estimates are not to be trusted" in str(result.failure)
    assert result["fit_statistics"]["converged"] == result["forecasts"]["converged"] == [False]
    assert said(result, "The refit for 2024 did not converge.")
    assert "past_estimates" not in (result.scenario.to_yaml() if result.scenario else "")


def test_the_command_passes_on_its_options_and_saves_the_fitted_herd(cli, write):
    path = write("herd.yaml", steady(observations=counts(800, 1000, 1250, 1000)).to_yaml())
    options = ["--estimate", "size", "--holdout", 1, "--no-process-error", "--starts", 1]
    tables = cli("fit", path, *options, "--save", "fitted.yaml", "--format", "json").tables
    assert tables["estimates"][0]["se"] == approx(50, rel=1e-3)
    assert tables["forecasts"][0]["predicted"] == approx(1000, rel=1e-4)
    assert popmod.run("fitted.yaml")["summary"]["total"] == approx([1000] * 3, rel=1e-4)


def test_the_settings_are_recorded():
    settings = popmod.fit(steady(observations=counts(1400)), "size").settings
    assert [settings[name] for name in ("holdout", "process_error", "starts")] == [None, True, 4]
