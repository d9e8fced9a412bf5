"""Reconstruction, against figures that were worked out apart from popmod."""

import math

import numpy as np
import pytest
from pytest import approx

import popmod
from tests.support.common import REAL_DATA

DATA = REAL_DATA / "age-at-harvest"
real = pytest.mark.skipif(not DATA.exists(), reason="the real data are not here")
YEARS = [2020, 2021, 2022, 2023]
KILL = {"year": YEARS, "1": [40, 50, 60, 44], "2": [30, 20, 30, 40], "3+": [30, 30, 20, 40]}
DOWNING = [79.2, 59.4, 59.4, 122, 39.2, 58.8, 130, 72, 48, 44, 70, 70]
UNIT = {
    "antlered_harvest": [700],
    "total_harvest": [1500],
    "yearling_bucks_aged": [100],
    "all_bucks_aged": [200],
    "yearling_does_aged": [50],
    "all_does_aged": [200],
    "fawns_seen": [160],
    "does_seen": [200],
}


def numbers(table, *method, **options):
    return popmod.reconstruct(table, *method, **options)["abundance"]["number"]


def birds(*counts):
    names = ("x1", "n1", "x2", "n2", "Rx", "R")
    return {name: [count] for name, count in zip(names, counts, strict=True)}


def test_downing_and_its_unfinished_years():
    result = popmod.reconstruct(KILL)
    assert result["abundance"]["number"] == approx(DOWNING)
    assert result["abundance"]["age"][:4] == [1, 2, 3, 1]
    assert result["totals"]["total"] == approx([198, 220, 250, 184])
    assert result["totals"]["unfinished"] == [False, False, True, True]
    assert "minimum" in result.notes[-1]


def test_cohort_analysis_from_a_last_rate():
    expected = [108.75, 81.5625, 81.5625, 181.25, 55, 82.5, 185, 105, 70, 110, 100, 100]
    assert numbers(KILL, "cohort", survival="80%", last_rate=0.4) == approx(expected)


def test_a_steady_herd_is_found_exactly_and_downing_is_low():
    herd = [1000, 675, 675 * 0.675 / 0.325]
    table = {"year": YEARS} | {a: [n / 4] * 4 for a, n in zip(("1", "2", "3+"), herd, strict=True)}
    assert numbers(table, "cohort", survival=0.9)[:9] == approx(herd * 3)
    assert numbers(table)[:9] == approx([n * 0.25 / 0.325 for n in herd] * 3)


def test_reporting_and_wounding_raise_the_kill():
    assert numbers(KILL, reporting="80%", wounding=0.2) == approx([n * 1.5 for n in DOWNING])


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (KILL, {"method": "cohort", "survival": 0.5}, "must be above 0"),
        (KILL, {"method": "cohort"}, "survival: method='cohort' needs it"),
        (KILL, {"survival": 0.8}, "use method='cohort'"),
        (KILL, {"last_rate": 0}, "above 0"),
        (KILL, {"reporting": 85}, "reporting: 85 is above 1"),
        (KILL, {"oldest": 1}, "two age classes"),
        (KILL, {"method": "dowing"}, 'did you mean "downing"'),
        (KILL | {"year": [2020, 2021, 2023, 2024]}, {}, "no harvest for 2022"),
        (KILL | {"year": [2020, 2021, 2021, 2022]}, {}, "written twice"),
        (KILL | {"total": [100, 100, 50, 124]}, {}, "110 were aged, but the kill is 50"),
        (KILL | {"total": [100, 100, None, 124]}, {}, "the kill of 2022 is missing"),
        (KILL | {"antlered": [200] * 4}, {}, "needs the sex"),
        (UNIT | {"all_does_aged": [20]}, {"method": "sak", "recovery": 0.7}, "is more than"),
        (UNIT | {"yearling_does_aged": [0]}, {"method": "sak", "recovery": 0.7}, "no estimate"),
        (birds(50, 100, 50, 100, 10, 90), {"method": "ratio"}, "no estimate"),
        (birds(50, 100, 30, 100, 10, 90), {"method": "ratio"}, "no estimate"),
    ],
)
def test_what_cannot_be_reconstructed_is_refused(table, options, message):
    with pytest.raises(popmod.InputError, match=message):
        popmod.reconstruct(table, **options)


def test_sex_age_kill():
    result = popmod.reconstruct(UNIT, "sak", recovery=0.7, wounding=0.15)
    assert result["abundance"]["number"] == approx([2000, 4000, 3200])
    assert result["totals"]["posthunt"] == approx([7475])
    options = {"recovery": 0.7, "males_per_female": 1.25, "reporting": 0.5, "fawns_per_doe": 1}
    assert numbers(UNIT, "sak", **options) == approx([4000, 6400, 6400])


def test_sex_age_kill_from_shares_has_no_limits():
    table = {"K": [700], "total kill": [1500], "yb": [0.5], "yd": ["25%"], "f": [0.8]}
    (row,) = popmod.reconstruct(table, "sak", recovery=0.7)["totals"]
    assert (row["total"], row["lower"]) == (approx(9200), None)


@pytest.mark.parametrize("sd", [0, 0.05])
def test_the_limits_of_sex_age_kill_agree_with_the_delta_method(sd):
    table = {name: [value * 10] for name, (value,) in UNIT.items()}
    result, again = (popmod.reconstruct(table, "sak", recovery=0.7, recovery_sd=sd) for _ in "12")
    buck, doe = 0.5 / (0.5 * 2000), 0.75 / (0.25 * 2000)
    variances = np.array([buck, doe, doe + 1 / 1600 + 1 / 2000]) + (sd / 0.7) ** 2
    spread = np.log(result["abundance"].array("upper") / result["abundance"].array("lower"))
    assert spread == approx(2 * 1.96 * np.sqrt(variances), rel=0.04)
    assert result["totals"].rows() == again["totals"].rows()


def test_sex_age_kill_pools_the_samples_of_years_but_not_their_kills():
    table = {name: values * 2 for name, values in UNIT.items()}
    table |= {"year": [2020, 2021], "yearling_bucks_aged": [80, 120]}
    table |= {"antlered_harvest": [700, 350]}
    assert numbers(table, "sak", recovery=0.7, pool_years=3)[::3] == approx([2000, 1000])


def test_sex_age_kill_from_a_harvest_by_sex_and_age():
    ages = {"f0": 80, "f1": 50, "f2+": 150, "m0": 80, "m1": 100, "m2+": 100}
    row = {"year": 2020, **ages, "antlered": 700, "antlerless": 800}
    table = {name: [value] for name, value in row.items()}
    result = popmod.reconstruct(table, "sak", recovery=0.7, wounding=0.15)
    assert result["totals"]["posthunt"] == approx([7475])


def test_paulik_and_robsons_pheasants():
    (row,) = popmod.reconstruct(birds(800, 1400, 1800, 2000, 500, 8500), "ratio")["totals"]
    assert (row["total"], row["se"]) == approx((21760.87, 916.83), abs=0.005)
    assert row["upper"] == approx(21760.87 + 1.96 * 916.83, abs=0.1)
    by_sex = {"hens before": [800], "cocks before": [600], "hens after": [1800]}
    by_sex |= {"cocks after": [200], "hens shot": [500], "cocks shot": [8000]}
    assert popmod.reconstruct(by_sex, "ratio")["totals"]["total"] == approx([row["total"]])


def test_a_small_change_in_ratio_is_warned_of():
    (warning,) = popmod.reconstruct(birds(50, 100, 55, 100, 10, 90), "ratio").warnings
    assert "differ by under 0.1" in warning


@real
@pytest.mark.parametrize("file", ["downing.xls", "ages.csv"])
@pytest.mark.parametrize(
    ("oldest", "first", "later"), [("3+", 81.37, 377.57), (4, 127.59, 515.92), (5, 100.13, 373.81)]
)
def test_the_bears(file, oldest, first, later):
    totals = popmod.reconstruct(DATA / "bear" / file, oldest=oldest)["totals"]["total"]
    assert (totals[0], totals[2013 - 1998]) == approx((first, later), abs=0.005)


@real
def test_the_whiting_of_1974():
    options = {"survival": math.exp(-0.2), "last_rate": 8 / 22.25}
    assert numbers(DATA / "whiting/ages.csv", "cohort", **options)[0] == approx(4032.7, abs=0.05)


@real
def test_wisconsins_zones_and_units():
    file, options = DATA / "wisconsin-units/units.csv", {"recovery": 0.7, "wounding": 0.15}
    zones = popmod.reconstruct(file, "sak", by="zone_name", **options)["totals"]
    assert zones["posthunt"] == approx([956_202.8, 71_767.0, 433_070.2, 317_244.8], abs=0.05)
    assert popmod.reconstruct(file, "sak", **options)["totals"]["posthunt"].count(None) == 8


@real
def test_tennessees_samples_are_scaled_to_their_own_kills():
    result = popmod.reconstruct(DATA / "tennessee-deer/ages.csv")
    assert len(set(result["totals"]["group"])) == 6
    males = result["abundance"].where(group="Unit 1 male", year=2005)["harvest"]
    assert males == approx([24410 * 55 / 365, 22837 * 427 / 841, 22837 * 414 / 841])


def by_sex(**columns):
    names = ("female_0", "female_1", "female_2+", "male_0", "male_1", "male_2+")
    return dict(zip(names, zip(*columns.pop("ages"), strict=True), strict=True)) | columns


@pytest.mark.parametrize("pool_years", [None, 3])
def test_sex_age_kill_scales_each_sex_before_it_takes_fawns_per_doe(pool_years):
    ages = [(30, 20, 50, 150, 200, 150), (150, 100, 250, 30, 40, 30)]
    kills = {"female total": [1000] * 2, "male total": [1000] * 2}
    sample = by_sex(ages=ages, year=[2023, 2024], **kills)
    # The kill has 600 fawns to 700 does, and 400 yearlings among 700 bucks.
    found = numbers(sample, "sak", recovery=0.7, pool_years=pool_years)
    assert found == approx([1750, 3500, 3000] * 2)


def test_scaling_a_sample_up_does_not_narrow_the_limits():
    def width(ages, **kills):
        table = by_sex(ages=[ages], year=[2024], **kills)
        (row,) = popmod.reconstruct(table, "sak", recovery=0.7, recovery_sd=0)["totals"]
        return row["upper"] - row["lower"]

    sampled = width((30, 20, 50, 30, 40, 30), **{"female total": [1000], "male total": [1000]})
    assert sampled == approx(10 * width((30, 20, 50, 30, 40, 30)))


def test_sex_age_kill_weighs_pooled_units_by_their_kills():
    ages = [(30, 10, 60, 30, 60, 10), (150, 150, 200, 150, 100, 250)]
    kills = {"female total": [1000] * 2, "male total": [1000] * 2}
    table = by_sex(ages=ages, year=[2024] * 2, unit=["A", "B"], **kills)
    # Together: 800 yearlings among 1,400 bucks, 400 among 1,400 does, and 1,200 fawns.
    assert numbers(table, "sak", recovery=0.7, by="sex") == approx([3500, 7000, 6000])
