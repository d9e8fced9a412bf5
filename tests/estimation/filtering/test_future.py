"""The saved scenario is the fitted model, run on."""

import numpy as np
import pytest
from pytest import approx

import popmod
from popmod.errors import InputError
from popmod.estimation.filtering.fit import POSTHUNT, Averaged, model_of, solve
from popmod.estimation.parameters import unknowns_of
from popmod.scenario.scenario import validate
from tests.estimation.filtering.surveyed import (
    FIT,
    RATIOS,
    TOTALS,
    YEARS,
    fitted,
    series,
    surveyed,
)
from tests.estimation.steady import said
from tests.support.replicates import replicates

WOBBLE = dict(zip(YEARS, [1, 1.1, 1.0, 0.9, 1, 1.15, 1.1, 1.2, 1.1, 1.25, 1.2, 1.3], strict=True))
COUNTS = series({year: total * WOBBLE[year] for year, total in TOTALS.items()}, cv=0.05)
WINTER = {"value": 0.8, "min": 0.6, "max": 0.95, "estimate": True}
KINDS = {
    "everything": {"fit": FIT},
    "compensation": {"fit": {"drifting_rates": True}, "compensation": 0.8},
    "lag": {"fit": {"drifting_rates": True}, "density": {"capacity": 6000, "lag": 2}},
}


@pytest.mark.parametrize("kind", KINDS)
def test_replicates_of_the_saved_scenario_are_the_filters_own_forecast(kind):
    scenario = surveyed(COUNTS, RATIOS, winter=WINTER, **KINDS[kind])
    herd = model_of(scenario, unknowns_of(scenario, ()), scenario.observations)
    own = Averaged(herd, solve(herd, 2032, 1), 2035)
    drawn = replicates(popmod.fit(scenario, starts=1).scenario, 10_000)
    for year in (2032, 2033, 2035):
        forecast = own.mixture(own[year], own[year].probed[POSTHUNT])
        census = drawn[year].census
        logs = np.log([census.total, census.males_per_100_females, census.young_per_100_females])
        assert np.median(logs, axis=1) == approx(forecast.limits()[0], abs=0.02), year
        assert logs.std(axis=1) == approx(forecast.sd, rel=0.12), year


@pytest.mark.parametrize("keys", [{}, {"extra_survey_error": True}], ids=["plain", "filtered"])
def test_yearly_sd_is_not_counted_twice(keys):
    def spread(winter):
        saved = fitted(COUNTS, RATIOS, winter=winter, fit=keys).scenario
        does = replicates(saved, 10_000)[2033].census.adults[0]
        return np.log(does).std(), saved.spec.process_error.herd.value

    (alone, whole), (both, left) = spread(0.8), spread({"value": 0.8, "yearly_sd": 0.02})
    # Of next Fall's does, 0.8 are does that met the winter, and so 0.02 ÷ 0.8 counts 0.8 times.
    assert whole**2 - left**2 == approx(0.02**2, rel=0.2)
    assert both == approx(alone, rel=0.03)


def test_herd_of_one_sex_keeps_the_doubt_about_its_size():
    result = fitted(
        series(dict.fromkeys(YEARS, 1400), cv=0.1),
        initial={"females": [400, "$size"], "males": [0, 0]},
        breeding={"clutch_size": [0, 0.5], "proportion_male": 0},
        harvest_history=None,
        fit=FIT,
    )
    (last,) = result["reconstruction"].where(year=2032, measure="total")
    census = replicates(result.scenario, 10_000)[2032].census
    limits = np.quantile(census.total, [0.025, 0.975])
    assert limits == approx([last["lower"], last["upper"]], rel=0.02)
    assert census.adults[1].max() < 1e-6
    assert not said(result, "is not saved")


@pytest.mark.parametrize("option", ["density_feedback", "drifting_rates"])
def test_refit_that_would_forget_the_saved_feedback_or_drift_is_refused(option):
    saved = fitted(COUNTS, winter=WINTER, fit={option: True}).scenario.document
    added = saved.set(("observations",), [series({2033: 1400}, season="prehunt")])
    with pytest.raises(InputError, match=f"{option}.* add the new rows to the original"):
        popmod.fit(validate(added))
