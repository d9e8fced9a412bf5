"""Chances and their errors, from replicates written out by hand."""

import math
import statistics

import numpy as np
import pytest
from scipy import stats

import popmod
from popmod.batches import risk
from popmod.batches.replicates import Replicates, Replication, replicate, replication
from popmod.engine.streams import LOT
from popmod.errors import InputError
from tests.support.hand_herd import herd, hunts

NAN = math.nan


def runs(**outcomes):
    """Two variants of four replicates."""
    given = {
        "final_total": [[10, 20, 30, 60], [5, 5, 5, 5]],
        "total_harvested": [[1, 1, 1, 5], [0, 2, 4, 6]],
        "final_males_per_100_females": [[20, NAN, 40, 90], [NAN] * 4],
        "first_shortfall_year": [[2026, NAN, 2028, 2027], [NAN] * 4],
        "first_males_short_year": [[NAN] * 4, [2026] * 4],
        "first_extinct_year": [[NAN, 2029, NAN, NAN], [NAN] * 4],
    }
    lowest = np.array([[7.9, 8, 3, 50], [5, 5, 5, 5]])
    return Replicates(
        {name: np.array(rows, dtype=float) for name, rows in (given | outcomes).items()}, lowest
    )


def test_the_floor_is_broken_by_the_lowest_year_and_only_from_below():
    assert risk.events(runs(), 8)["below_floor"].tolist() == [
        [True, False, True, False],
        [True] * 4,
    ]
    assert not risk.events(runs(), 0)["below_floor"].any()
    assert list(risk.events(runs(), None)) == ["shortfall", "males_short", "extinct"]


@pytest.mark.parametrize(("times", "count"), [(0, 20), (1, 7), (13, 50), (250, 1000), (9, 9)])
def test_a_chance_has_its_binomial_error_and_wilsons_limits(times, count):
    found = risk.chance_of(np.arange(count)[None] < times)
    wilson = stats.binomtest(times, count).proportion_ci(method="wilson")
    se = stats.binom.std(count, times / count) / count
    assert [found[name][0] for name in ("chance", "se", "lower", "upper")] == pytest.approx(
        [times / count, se, *wilson]
    )


@pytest.mark.parametrize("row", [[3, 8, 10, 21, 40], [3, NAN, 10, 21, 40], [NAN, 7, NAN, 2, NAN]])
def test_the_mean_and_sd_are_of_the_defined_values(row):
    defined = [value for value in row if not math.isnan(value)]
    mean, sd = risk.mean_and_sd(np.array([row, [1] * 5], dtype=float))
    assert mean == pytest.approx([statistics.mean(defined), 1])
    assert sd == pytest.approx([statistics.stdev(defined), 0])


def test_one_value_has_no_sd_and_none_has_no_mean():
    mean, sd = risk.mean_and_sd(np.array([[4, NAN], [NAN, NAN]]))
    assert [*mean, *sd] == pytest.approx([4, NAN, NAN, NAN], nan_ok=True)


def test_each_variant_is_summarised_from_its_own_replicates():
    expected = {
        "final_total": [30, 5],
        "final_total_sd": [(1400 / 3) ** 0.5, 0],
        "total_harvested": [2, 3],
        "total_harvested_sd": [2, (20 / 3) ** 0.5],
        "final_males_per_100_females": [50, NAN],
        "chance_below_floor": [0.5, 1],
        "chance_below_floor_se": [0.25, 0],
        "chance_shortfall": [0.75, 0],
        "chance_shortfall_se": [3**0.5 / 8, 0],
        "chance_males_short": [0, 1],
        "chance_males_short_se": [0, 0],
        "chance_extinct": [0.25, 0],
        "chance_extinct_se": [3**0.5 / 8, 0],
    }
    found = {name: list(column) for name, column in risk.summarise(runs(), 8).items()}
    assert found == {name: pytest.approx(pair, nan_ok=True) for name, pair in expected.items()}


def test_one_overflowed_replicate_blanks_its_variant_and_no_other():
    summary = risk.summarise(runs(final_total=[[1, 2, 3, NAN], [5, 5, 5, 5]]), None)
    assert all(math.isnan(column[0]) for column in summary.values())
    assert summary["final_total"][1] == 5


@pytest.mark.parametrize(
    ("keys", "most", "words"),
    [
        ({"years": 400}, 250_000, "400 years"),
        ({"ages": {"oldest": 39.5}, "initial": {"total": 9}}, 300_000, "40 ages"),
    ],
)
def test_too_many_replicates_are_refused_with_the_most_allowed(keys, most, words):
    assert replication(herd(**keys), most, 0) == Replication(most, 0)
    with pytest.raises(InputError, match=f"{words} .* at most {most:,} replicates"):
        replication(herd(**keys), most + 1, 0)


@pytest.mark.parametrize(
    ("count", "seed", "floor", "option"),
    [(0, 1, 1, "^replicates: "), (1, -1, 1, "^seed: "), (1, 1, -1, "^floor: ")],
)
def test_a_setting_under_its_least_is_refused(count, seed, floor, option):
    with pytest.raises(InputError, match=option):
        replication(herd(), count, seed, floor)


@pytest.mark.parametrize("count", [1, LOT, 2 * LOT + 3])
def test_each_variant_gets_just_the_replicates_asked_for(count):
    scenario = herd(years=1, parameters={"quota": 0}, harvest=hunts("$quota"))
    rows = popmod.sweep(scenario, {"quota": [100, 300]}, replicates=count, seed=1)["outcomes"]
    assert rows["final_total"] == pytest.approx([1100, 900])
    assert replicate(scenario, Replication(count, 1)).lowest.tolist() == [[1200] * count]
