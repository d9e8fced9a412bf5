"""The sustainable yield, against its algebra."""

import pytest

import popmod
from popmod.output.kinds import blocks_of
from tests.support.common import small
from tests.support.hand_herd import BY_SEX, herd


def test_the_yield_curve_against_its_algebra():
    # One plus class at survival 0.8 that recruits 0.6 ÷ (1 + 2N/K) a head, so that with harvest
    # rate h the herd settles at N = K/2 × (0.6 ÷ (1 ÷ (1 − h) − 0.8) − 1).
    scenario = small(
        ages={"oldest": 0.5, "plus_group": True},
        initial={"total": 100},
        survival={"females": 0.8, "males": 0.8},
        breeding={"clutch_size": 1.5},
        density={"capacity": 1000},
        hunt_categories={"any": {"females": "all", "males": "all"}},
        harvest=None,
    )

    def settled(rate):
        return 500 * (0.6 / (1 / (1 - rate) - 0.8) - 1)

    result = popmod.sustainable_yield(scenario)
    for row in result["yield_curve"].rows()[:50]:
        assert row["total"] == pytest.approx(settled(row["rate"]), rel=1e-6)
    curve = result["yield_curve"]
    assert curve["rate"] == pytest.approx([step / 200 for step in range(201)])
    assert all(curve["settled"][:50])
    # Even uncrowded it grows by only 1.4 a year, so a rate over 2/7 wipes it out.
    for row in curve.rows()[60:]:
        assert (row["total"], row["harvested"], row["males_per_100_females"], row["settled"]) == (
            0,
            0,
            None,
            True,
        )
    assert result.notes == ["The yield curve takes one steady rate of any, at base rates."]
    # The yield N × u, with u = h ÷ (1 − h), peaks at u = √0.12 − 0.2.
    u = 0.12**0.5 - 0.2
    peak = result["maximum_yield"].rows()[0]
    assert (peak["rate"], peak["harvested"]) == pytest.approx(
        (u / (1 + u), u * settled(u / (1 + u))), 1e-4
    )


def test_without_density_the_sustainable_rate_just_stops_growth():
    everyone = {"any": {"females": "all", "males": "all"}}
    scenario = small(hunt_categories=everyone, harvest=None)
    growth = popmod.matrix(scenario)["statistics"]["lambda"][0]
    peak = popmod.sustainable_yield(scenario)["maximum_yield"].rows()[0]
    assert (peak["rate"], peak["harvested"]) == (pytest.approx(1 - 1 / growth, 1e-4), None)


def test_without_density_the_curve_is_of_growth():
    result = popmod.sustainable_yield(herd())
    curve = result["yield_curve"]
    assert curve["growth"] == pytest.approx([1.2 * (1 - rate) for rate in curve["rate"]])
    assert curve["males_per_100_females"][:200] == pytest.approx([100] * 200)
    assert curve["young_per_100_females"][:200] == pytest.approx([40] * 200)
    assert set(curve["total"]) == {None}
    assert 1 / 6 - 1e-6 < result["maximum_yield"]["rate"][0] <= 1 / 6
    assert len(result.notes) == 2
    assert "no maximum yield" in result.notes[1]


def test_a_herd_that_shrinks_unhunted_has_no_sustainable_harvest():
    result = popmod.sustainable_yield(herd(survival={"females": 0.7, "males": 0.7}))
    assert result["maximum_yield"]["rate"] == [0]
    assert "no harvest is sustainable" in result.notes[-1]


def test_males_that_are_never_missed_can_all_be_taken_and_that_is_flagged():
    result = popmod.sustainable_yield(herd(hunt_categories={"bucks": BY_SEX["bucks"]}))
    assert result["maximum_yield"]["rate"] == [1]
    assert "check that `females_per_male` is given" in result.notes[-1]


TWO_HUNTS = {
    "start_year": 0,
    "years": 8,
    "ages": {"oldest": 2.5, "plus_group": True},
    "initial": {"females": [171, 80, 353], "males": [171, 60, 66]},
    "survival": {"females": [0.45, 0.85, 0.85], "males": [0.45, 0.8, 0.8]},
    "breeding": {
        "clutch_size": [0, 1.2, 1.5],
        "proportion_breeding": 0.9,
        "first_mating_age": 1.5,
        "females_per_male": 10,
    },
    "density": {"capacity": 2000},
    "hunt_categories": {"bucks": {"males": "1.5+"}, "antlerless": {"females": "all", "males": 0.5}},
    "wounding_loss": 0.1,
    "objective": {"total": "800-900", "males_per_100_females": "15-25", "by": 8},
}


@pytest.mark.parametrize("young", [0.45, 0.8])
def test_a_rate_for_each_category_against_a_grid_of_long_runs(young):
    keys = TWO_HUNTS | {"survival": {"females": [young, 0.85, 0.85], "males": [young, 0.8, 0.8]}}
    hunted = keys | {"years": 400, "harvest": {"all": {"bucks": "1%", "antlerless": "1%"}}}
    grid = {"harvest.all.bucks": "30%:80%:0.25%", "harvest.all.antlerless": "0%:12%:0.25%"}
    early, late = (
        popmod.sweep(popmod.from_dict(hunted | {"years": years}), grid, workers=1)["outcomes"]
        for years in (399, 400)
    )
    most = max(
        b - a for a, b in zip(early["total_harvested"], late["total_harvested"], strict=True)
    )
    result = popmod.sustainable_yield(popmod.from_dict(keys))
    best = result["best_yield"].rows()[0]
    assert 0.9999 * most <= best["harvested"] <= 1.005 * most
    assert sum(result["best_rates"]["harvested"]) == pytest.approx(best["harvested"])
    assert best["settled"] is result["maximum_yield"]["settled"][0] is True


def test_a_plan_calls_only_the_maximum_a_maximum():
    blocks = {b.title: b.table for b in blocks_of(popmod.plan(popmod.from_dict(TWO_HUNTS)))}
    [title] = [title for title in blocks if "Maximum" in title]
    assert blocks[title]["harvested"] == pytest.approx([143], rel=0.01)
    assert blocks["Best with one rate for all categories"]["harvested"][0] < 30


def test_the_maximum_is_settled_if_the_curves_peak_is():
    """Just below the curve's peak, this herd's cycles no longer die away."""
    keys = {
        "density": {"capacity": 2000, "lag": 8, "shape": 4},
        "survival": {"females": 0.9, "males": [0.45, 0.8, 0.8]},
    }
    result = popmod.sustainable_yield(popmod.from_dict(TWO_HUNTS | keys), "antlerless")
    top = max(result["yield_curve"], key=lambda row: row["harvested"])
    peak = result["maximum_yield"].rows()[0]
    assert top["settled"] is peak["settled"] is True
    assert peak["harvested"] >= top["harvested"]
