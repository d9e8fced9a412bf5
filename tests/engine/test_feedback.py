"""Feedback, drift and a pre-hunt estimate, worked by hand on a herd that would stand still."""

from math import exp

import numpy as np
import pytest
from pytest import approx

import popmod
from popmod.engine.history import History
from popmod.engine.seasons import step
from popmod.scenario.assembly.model import build_model
from popmod.studies.run import restart
from tests.estimation.steady import said, steady
from tests.support.replicates import replicates

DRIFT = {"breeding": {"start": 0.3, "persistence": 0.6, "sd": 0.2}}


def history(scenario):
    return History.of(build_model(scenario))


def breeding_drift(years):
    """The clutch is written as 1."""
    return np.log([year.rates.clutch_size[1] for year in years.years[1:]])


def test_herd_at_its_reference_keeps_its_rates():
    herd = steady(feedback={"reference": 1400, "breeding": 0.5, "survival": 0.2})
    assert popmod.run(herd)["summary"]["total"] == approx([1400] * 7)


def test_herd_at_twice_its_reference_by_hand():
    herd = steady(feedback={"reference": 700, "breeding": 0.5, "survival": 0.2})
    young = 500 * 0.8 * 2**-0.1 * 2**-0.5  # mothers meet the winter's half, and newborns neither
    adults = 500 * 2**-0.2
    expected = np.array([[young / 2, adults]] * 2)
    assert history(herd)[2021].seasons["posthunt"][..., 0] == approx(expected)


@pytest.mark.parametrize("reference", [1400 * exp(1), 1e6])
def test_thin_herd_gains_only_so_much_and_survival_stops_at_1(reference):
    rates = history(steady(feedback={"reference": reference, "breeding": 0.5, "survival": 0.6}))[
        2021
    ].rates
    assert rates.clutch_size[1] == approx(exp(0.5))
    assert rates.winter[0, :, 0] == approx([0.5 * exp(0.3), 1])
    assert rates.summer.max() == 1


def test_run_says_where_the_herd_would_be_without_feedback():
    hunt = {"harvest": {"2021+": {"bucks": 50}}, "years": 2}
    result = popmod.run(steady(feedback={"reference": 1400, "breeding": 2}, **hunt))
    (words,) = [each for each in result.notes + result.warnings if "lean on density" in each]
    assert "would leave 1,310 in 2022" in words  # 1,400 − 0.8 × 50 − 50
    plain = popmod.run(steady(**hunt))
    assert not [each for each in plain.notes + plain.warnings if "feedback" in each]


def test_drift_fades_without_replicates():
    assert breeding_drift(history(steady(drift=DRIFT)))[:, 0] == approx(0.3 * 0.6 ** np.arange(6))


def test_drift_in_survival_falls_half_on_each_season():
    rates = history(steady(drift={"survival": {"start": -0.2, "persistence": 0.5}}))[2022].rates
    assert rates.winter[0, :, 0] == approx([0.5 * exp(-0.05), 0.8 * exp(-0.05)])
    assert rates.summer[0, :, 0] == approx([1, exp(-0.05)])


def test_drift_in_replicates_is_an_autoregression():
    years = replicates(steady(drift=DRIFT)).years[2:]
    later, steps = np.log([year.rates.clutch_size[1] for year in years]), np.arange(1, 6)
    sds = 0.2 * np.sqrt(1 - 0.6 ** (2 * steps))
    assert later.mean(axis=1) == approx(0.3 * 0.6**steps, abs=0.005)
    assert later.std(axis=1) == approx(sds, rel=0.02)
    assert np.corrcoef(later[-2:])[0, 1] == approx(0.6 * sds[-2] / sds[-1], abs=0.02)


def test_a_step_leaves_its_state_as_it_was_and_can_be_taken_again():
    model = build_model(steady(drift=DRIFT))
    state = History.of(model)[2022].state
    herd = state.herd.copy()
    first, again = (step(model, state, model.conditions(2023)).state for _ in range(2))
    assert (state.herd == herd).all() and (first.herd == again.herd).all()
    assert again.memory["drift"][0] == approx(0.3 * 0.6**3)


def test_restart_goes_on_with_the_drift_and_the_feedback():
    herd = steady(drift=DRIFT, feedback={"reference": 1000, "breeding": 0.4, "survival": 0.1})
    whole = popmod.run(herd)["summary"]["total"]
    assert popmod.run(restart(herd, 2023))["summary"]["total"] == approx(whole[3:])


def test_prehunt_estimate_is_the_herd_that_is_hunted_in_every_replicate():
    seen = {"total": 2000, "males_per_100_females": 40, "young_per_100_females": 60}
    herd = steady(
        prehunt_estimate={"2021": seen},
        harvest={"2021": {"bucks": 100}},
        process_error={"herd": 0.2},
    )
    expected = np.array([[300, 1000], [300, 300]])[..., None]
    drawn = replicates(herd, 50)
    for years in (history(herd), drawn):
        assert np.allclose(years[2021].seasons["posthunt"], expected)
    assert drawn[2022].census.total.std() > 100
    assert history(herd)[2022].census.total == approx(800 + 950 + 390)


def test_median_parameter_is_lognormal_about_its_value():
    size = {"value": 1400, "sd": 700, "median": True}
    logs = np.log(replicates(steady(size, years=1))[2020].census.total / 1400)
    assert (logs.mean(), logs.std()) == approx((0, 0.5), abs=0.015)


@pytest.mark.parametrize(("scale", "words"), [("index", "only an index"), ("prior", "on a prior")])
def test_every_run_says_what_the_herds_size_rests_on(scale, words):
    assert said(popmod.run(steady(herd_scale=scale)), words)


def test_feedback_that_changes_little_is_not_spoken_of():
    hunt = {"harvest": {"2021+": {"bucks": 50}}, "years": 2}
    result = popmod.run(steady(feedback={"reference": 1400, "breeding": 0.01}, **hunt))
    assert not [each for each in result.notes + result.warnings if "lean on" in each]
