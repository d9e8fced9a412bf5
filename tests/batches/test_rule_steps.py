"""How often each step is used, against a herd whose pre-hunt level is known."""

import math
from statistics import NormalDist

import pytest

import popmod
from popmod.output.kinds import blocks_of

REPLICATES = 20_000
STEPS = {"high": {"from": 1100, "quota": 0}, "low": {"from": 900, "quota": 0}}


def herd(rule=None, season="fall", **keys):
    """Nobody is born or dies, so it stays at 1,000 while the quotas are 0."""
    return popmod.from_dict(
        {
            "start_year": 2025,
            "years": 4,
            "ages": {"oldest": 2.5, "plus_group": True},
            "initial": {"females": [0, 0, 600], "males": [0, 0, 400]},
            "survival": {"females": 1, "males": 1},
            "breeding": {"clutch_size": 0, "proportion_breeding": 1},
            "hunt_categories": {
                "does": {"females": "all", "season": season},
                "bucks": {"males": "all"},
            },
            "harvest": {"2026+": {"does": rule or {"steps": STEPS}, "bucks": 0}},
        }
        | keys
    )


def shares(table):
    return dict(zip(table["step"], table["share"], strict=True))


def lognormal_shares(mean, cv):
    variance = math.log1p(cv**2)
    logs = NormalDist(math.log(mean) - variance / 2, math.sqrt(variance))
    low, high = logs.cdf(math.log(900)), logs.cdf(math.log(1100))
    return {"none": low, "low": high - low, "high": 1 - high}


@pytest.mark.parametrize(
    ("rule", "keys", "mean"),
    [
        ({"count_cv": 0.2}, {}, 1000),
        ({}, {"monitoring": {"cv": 0.2}}, 1000),
        ({}, {"monitoring": {"cv": 0.2, "bias": -0.1, "every": 3}}, 900),
        ({}, {"monitoring": {"cv": 0.2, "every": 2, "between": "project"}}, 1000),
        (
            {},
            {"monitoring": {"cv": 0.2}, "revise": ["bucks"], "objective": {"total": "900-1100"}},
            1000,
        ),
    ],
)
def test_shares_are_those_of_a_lognormal_count(rule, keys, mean):
    result = popmod.run(herd({"steps": STEPS, **rule}, **keys), replicates=REPLICATES, seed=1)
    expected = pytest.approx(lognormal_shares(mean, 0.2), abs=0.013)
    assert shares(result["rule_steps"]) == expected
    for year in range(2026, 2030):
        assert shares(result["rule_steps_by_year"].where(year=year)) == expected


@pytest.mark.parametrize("season", ["spring", "fall"])
@pytest.mark.parametrize("replicates", [None, 7])
def test_a_falling_herd_goes_down_the_steps(season, replicates):
    """The hunts meet 1,000, 900, 800 and 750."""
    steps = {"many": {"from": 850, "quota": 100}, "few": {"from": 780, "quota": 50}}
    scenario = herd({"steps": steps}, season, monitoring={"cv": 0})
    result = popmod.run(scenario, replicates=replicates, seed=1)
    assert list(result["rule_steps"].columns) == ["category", "step", "share"]
    assert shares(result["rule_steps"]) == {"none": 0.25, "few": 0.25, "many": 0.5}
    yearly = result["rule_steps_by_year"]
    assert list(yearly.columns) == ["year", "category", "step", "share"]
    assert list(yearly.where(share=1)["step"]) == ["many", "many", "few", "none"]


def test_only_years_to_come_with_steps_count():
    harvest = {"2026-2028": {"does": {"steps": STEPS}}, "2029": {"does": 5}}
    result = popmod.run(
        herd(harvest=harvest, harvest_history={"rows": [["year", "does"], [2027, 0]]})
    )
    assert set(result["rule_steps_by_year"]["year"]) == {2028}
    assert shares(result["rule_steps"]) == {"none": 0, "low": 1, "high": 0}


def test_a_step_named_none_is_kept_apart():
    result = popmod.run(herd({"steps": {"none": {"from": 2000, "quota": 5}}}))
    assert shares(result["rule_steps"]) == {"below every step": 1, "none": 0}


@pytest.mark.parametrize("replicates", [None, 5])
def test_no_table_without_steps(replicates):
    assert "rule_steps" not in popmod.run(herd({"rate": 0.1}), replicates=replicates)


def test_a_plan_with_replicates_has_them():
    scenario = herd(objective={"total": "940-960"})
    result = popmod.plan(scenario, solve="bucks", replicates=5, seed=1)
    assert shares(result["rule_steps"]) == {"none": 0, "low": 1, "high": 0}


@pytest.mark.parametrize("replicates", [None, 5])
def test_they_are_shown(replicates, tmp_path):
    title, result = "How often each step is used", popmod.report(herd(), replicates=replicates)
    assert title in [block.title for block in blocks_of(result)]
    popmod.write(result, tmp_path / "herd.html")
    assert title in (tmp_path / "herd.html").read_text(encoding="utf-8")
