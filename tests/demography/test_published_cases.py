"""Field studies and textbook cases, each named for its source."""

import math

import numpy as np
import pytest
from scipy import stats

import popmod
from tests.support.common import printed


def statistics(result, *names):
    return [result["statistics"][name][0] for name in names]


def by_age(**columns):
    return {"age": range(len(next(iter(columns.values())))), **columns}


def test_dall_sheep_murie_in_deevey_1947():
    deaths = [199, 12, 13, 12, 30, 46, 48, 69, 132, 187, 156, 90, 3, 3]
    result = popmod.lifetable(by_age(deaths=deaths))
    assert result["life_table"]["ex"][:6:5] == printed("7.059 4.172")
    assert "assumes a stationary population" in " ".join(result.notes)


def test_beaver_payne_1984():
    columns = {
        "age": [*(f"{age}-{age + 1}" for age in range(14)), "14+"],
        "n": [3695, 1700, 1016, 657, 371, 273, 205, 165, 127, 113, 87, 50, 46, 29, 22],
        "m": [
            0,
            0.315,
            0.4,
            0.895,
            1.244,
            1.44,
            1.282,
            1.28,
            1.387,
            1.08,
            1.8,
            1.08,
            1.44,
            0.72,
            0.72,
        ],
    }
    closed = popmod.lifetable(columns)
    assert statistics(closed, "R0", "Tc", "lambda") == printed("0.939193 4.591779 0.986606")
    assert "open_last=True" in closed.warnings[0]
    # Opened, the 22 are all those of 14 and over, and each breeds at the last rate as before.
    opened = popmod.lifetable(columns, open_last=True)
    assert statistics(opened, "R0") == printed("0.939193")
    assert opened["life_table"]["px"][-1] == pytest.approx(22 / (22 + 29))


def test_gray_squirrel_barkalow_1970():
    lx = [1, 0.253, 0.116, 0.089, 0.058, 0.039, 0.025, 0.022]
    columns = by_age(lx=lx, mx=[0, 1.28, *[2.28] * 6])
    result = popmod.lifetable(columns)
    assert statistics(result, "R0", "lambda") == printed("1.11956 1.042169")
    assert statistics(result, "doubling_time") == pytest.approx(
        [math.log(2) / math.log(1.042169)], 1e-4
    )
    assert statistics(popmod.matrix(columns), "lambda") == printed("1.042169")


def test_gray_squirrel_as_lefkovitch_stages():
    result = popmod.matrix([[0.325, 0.57], [0.8, 0.8]])
    assert statistics(result, "lambda") == printed("1.278326")
    assert statistics(result, "damping_ratio") == pytest.approx(
        [1.278326 / (1.278326 - 1.125)], 1e-5
    )


def test_gray_squirrel_composite_cohort_barkalow_1970():
    cohorts = [
        [40, 8, 4, 3, 2, 0, 0, 0, 0],
        [138, 60, 30, 28, 13, 9, 4, 3],
        [229, 61, 26, 12, 10, 7, 3],
        [193, 58, 26, 19, 12, 9],
        [162, 19, 13, 8, 6],
        [99, 4, 1, 1],
        [82, 18, 6],
        [80, 25],
    ]
    wide = {str(1956 + i): alive + [None] * (9 - len(alive)) for i, alive in enumerate(cohorts)}
    rows = [(1956 + i, age, n) for i, alive in enumerate(cohorts) for age, n in enumerate(alive)]
    long = dict(zip(("cohort", "age", "alive"), zip(*rows, strict=True), strict=True))
    for columns in (by_age(**wide), long):
        found = popmod.lifetable(columns, composite=True)["life_table"]["nx"]
        assert found == printed("1000.0 247.3 112.4 82.5 56.4 41.7 17.2 16.9 0.0")


def test_phlox_leverich_and_levin_1979():
    columns = {
        "Age (days)": [0, 63, 124, 184, 215, 264, 278, 292, 306, 320, 334, 348, 362],
        "nx": [996, 668, 295, 190, 176, 172, 167, 159, 154, 147, 105, 22, 0],
        "seeds": [*[None] * 7, 53, 485, 802.7, 972.7, 94.8, None],
    }
    result = popmod.lifetable(columns)
    assert statistics(result, "R0") == printed("2.418")
    assert result["life_table"]["Lx"][0] == pytest.approx(63 * (1 + 668 / 996) / 2)


def test_us_women_1996():
    columns = {
        "age": [12.5 + 5 * step for step in range(8)],
        "lx": [0.9921, 0.9905, 0.9883, 0.986, 0.9829, 0.9785, 0.9725, 0.9636],
        "mx": [0.003, 0.137, 0.278, 0.285, 0.211, 0.089, 0.017, 0.0007],
    }
    assert statistics(popmod.lifetable(columns), "R0", "Tc") == printed("1.006118 26.8976")


def test_textbook_projection():
    columns = by_age(
        lx=[1, 0.25, 0.1, 0.08, 0.04, 0.01], mx=[0, 0, 7, 7.5, 5, 0], n=[250, 60, 20, 12, 6, 2]
    )
    result = popmod.project(columns, 4)
    totals = result["totals"]["total"]
    assert totals[1:] == printed("428.00 492.20 573.75 670.99")
    assert statistics(result, "r") == printed("0.154183")
    assert statistics(result, "r_regression") == pytest.approx(
        [stats.linregress(range(5), np.log(totals)).slope]
    )
    assert statistics(popmod.lifetable(columns), "r", "r_approximate") == printed("0.154183 0.152")


def test_textbook_reproductive_value():
    result = popmod.lifetable(by_age(lx=[1, 0.6, 0.5, 0.4, 0.1], mx=[0, 0, 3, 2, 1]))
    assert statistics(result, "lambda") == printed("1.449039")
    assert result["life_table"]["vx"] == printed("1.000 2.415 4.199 2.173 1.000")
    assert result["life_table"]["residual_vx"] == printed("1.000 2.415 1.199 0.173 0.000")
    assert result["life_table"]["stationary_cx"] == pytest.approx(
        np.array([1, 0.6, 0.5, 0.4, 0.1]) / 2.6
    )


def test_textbook_three_year_organism():
    result = popmod.project(by_age(lx=[1] * 4, mx=[0, 2, 1, 0], nx=[1, 0, 0, 0]), 8)
    assert result["totals"]["total"][1:] == [3, 8, 20, 48, 116, 280, 676, 1632]
    assert statistics(result, "lambda") == pytest.approx([1 + 2**0.5], rel=1e-14)


def test_emperor_goose_schmutz_1997():
    s = 0.893
    stages = [[0, 0, 0.639 * s, 0.894 * s], [0.136, 0, 0, 0], [0, s, 0, 0], [0, 0, s, s]]
    assert statistics(popmod.matrix(stages), "lambda") == printed("0.989312")
    table = {"age": [0, 1, 2, 3, "4+"], "px": [0.136, *[s] * 4], "mx": [0, 0, 0, 0.639, 0.894]}
    result = popmod.matrix(table, vary="survival.1+=0.893,0.905")
    assert result["varied"]["lambda"] == printed("0.989312 1.0015")
    assert [sum(result["vital_rates"].where(rate="survival")["elasticity"][1:])] == printed("0.92")
    assert popmod.matrix(table, vary="survival.0=0.155")["varied"]["lambda"] == printed("1.0001")


def test_catch_curve_miranda_and_bettoli_2007():
    columns = {"age": range(1, 11), "catch": [5, 90, 162, 110, 55, 41, 20, 14, 7, 5]}
    estimates = popmod.survival(columns, ages="3-10")["estimates"]
    assert estimates["slope"][:2] == printed("-0.51122 -0.51139")
    assert estimates["slope_se"][:1] == printed("0.0156")
    assert estimates["survival"][3:] == printed("0.580")
    assert "ages='3+'" in popmod.survival(columns).warnings[0]


def test_fault_chapman_robson_on_rates():
    estimates = popmod.survival(by_age(cpue=[0.089, 0.07, 0.055, 0.024, 0.018, 0.023, 0.028]))[
        "estimates"
    ]
    assert estimates["slope"][:1] == printed("-0.2433")
    assert estimates["survival"][3] is None
    assert "needs whole counts" in estimates["note"][3]


def test_fault_counts_with_zeros():
    estimates = popmod.survival(by_age(n=[50, 24, 13, 5, 0, 2, 0, 1]))["estimates"]
    assert estimates["slope"][:3:2] == printed("-0.567 -0.758")
    assert "Zero counts (age 4, 6)" in estimates["note"][0]


def test_fault_seven_roots_share_a_modulus():
    matrix = np.diag([0.6218, 0.598, 0.5666, 0.488, 0.217, 0.725], -1)
    matrix[0, -1] = 705.75
    result = popmod.matrix(matrix)
    assert statistics(result, "lambda") == printed("1.416025")
    assert sorted(result["sensitivities"]["elasticity"]) == pytest.approx([0] * 42 + [1 / 7] * 7)


def test_fault_non_breeders_have_the_largest_root():
    matrix = np.diag([0.5, 0.8, 0.8], -1)
    matrix[0, 1], matrix[3, 3] = 1.5, 0.95
    result = popmod.matrix(matrix)
    assert statistics(result, "lambda", "largest_root") == printed("0.866025 0.950000")
    assert "largest root, 0.95, is that of non-breeders" in result.warnings[0]


def test_fault_a_last_class_that_survives_at_1():
    result = popmod.lifetable({"age": [0, "1+"], "px": [0.5, 1], "mx": [0, 1]})
    assert result["life_table"]["ex"] == [None, None]
    assert statistics(result, "R0", "lambda") == [None, pytest.approx(1.5)]
    assert any("survives at 1" in note and "undefined" in note for note in result.notes)


def test_fault_the_plus_group_holds_its_tail():
    table = popmod.lifetable({"age": [0, 1, 2, 3, "4+"], "px": [0.8] * 5})["life_table"]
    assert (table["standing_lx"][-1], sum(table["standing_lx"])) == pytest.approx((2.048, 5))
    assert table["ex"] == pytest.approx([4.5] * 5)


@pytest.mark.parametrize("census", ["pre", "post"])
def test_fault_census_timing_kendall_2019(census):
    columns = {"age": [0, 1, "2+"], "px": [0.5, 0.8, 0.9], "mx": [0, 0, 0.6]}
    assert statistics(popmod.matrix(columns, census=census), "lambda") == printed("1.115207")
    assert statistics(popmod.lifetable(columns), "lambda") == printed("1.115207")
