"""Forecasts by the filter: their horizon, their rivals, and what they may know."""

import pytest
from pytest import approx

import popmod
from popmod.errors import InputError
from popmod.estimation.filtering.method import Filtering
from popmod.estimation.forecasts import forecast
from popmod.estimation.parameters import unknowns_of
from tests.estimation.filtering.surveyed import FIT, HARVEST, TOTALS, YEARS, series, surveyed
from tests.estimation.steady import counts, table


def test_horizon_and_the_smoothing_rival_by_hand():
    herd = surveyed(counts(1000, 1600, 900, 1200, 1500, 1100), harvest_history=None)
    found = popmod.fit(herd, holdout=2, horizon=[1, 2], process_error=False, starts=1)
    (row,) = found["forecasts"].where(year=2025, horizon=2)
    assert row["predicted"] == approx((1000 * 1600 * 900) ** (1 / 3), rel=1e-4)
    assert (row["naive"], row["smoothed"]) == approx((900, (1000 * 1600) ** 0.25 * 900**0.5))
    later = (1000 * 1600) ** 0.125 * 900**0.25 * 1200**0.5
    (skill,) = found["forecast_skill"].where(measure="all", horizon=2)
    misses = abs(row["smoothed"] / 1500 - 1), abs(later / 1100 - 1)
    assert skill["smoothed_error"] == approx(sum(misses) / 2)
    assert skill["naive_error"] == approx((0.4 + 1 / 11) / 2)


def test_horizon_needs_a_holdout_and_enough_years():
    herd = surveyed(counts(1000, 1600, 900, 1200), harvest_history=None)
    with pytest.raises(InputError, match="it is for `holdout`"):
        popmod.fit(herd, horizon=2)
    with pytest.raises(InputError, match="give 1 to 1"):
        popmod.fit(herd, holdout=1, horizon=2)


def forecast_of_2027(changed=None, year=None):
    """From the surveys up to 2025, with one kind of record changed from `year` on."""

    def by(kind, when, factor):
        return factor if kind == changed and when >= year else 1

    harvest = [
        [y, None if y == 2024 else (20 + b) * by("harvest", y, 0.3), 0] for y, b, _ in HARVEST
    ]
    scenario = surveyed(
        series({y: n * by("count", y, 2) for y, n in TOTALS.items()}, 0.1, sightability="index"),
        table(
            "year female_survival female_survival_se",
            *([y, 0.8 * by("collars", y, 0.4), 0.05] for y in YEARS),
        ),
        harvest_history=table("year bucks does", *harvest) | {"estimated": True},
        covariates=table("year snow", *([y, (y % 4 + 1) * by("snow", y, 5)] for y in YEARS)),
        winter={"value": 0.8, "min": 0, "max": 1, "effects": {"snow": -0.2}},
        fit=FIT,
    )
    rows = forecast(scenario, Filtering(unknowns_of(scenario, ()), 1), 2027, 2)
    return [[row[name] for name in ("predicted", "lower", "upper", "smoothed")] for row in rows]


@pytest.fixture(scope="module")
def unchanged():
    return forecast_of_2027()


@pytest.mark.parametrize(
    ("kind", "last_known"), [("count", 2025), ("collars", 2025), ("harvest", 2027), ("snow", 2027)]
)
def test_forecast_knows_each_record_up_to_its_year_and_no_further(unchanged, kind, last_known):
    assert forecast_of_2027(kind, last_known + 1) == unchanged
    assert forecast_of_2027(kind, last_known) != unchanged
