"""`popmod plan`: its years, its tables and what it says of them."""

import pytest

import popmod
from popmod.errors import InputError
from tests.support.common import DEER, SCENARIOS
from tests.support.hand_herd import BY_SEX, herd, quotas, recorded


def reasons(result):
    first, *middle, last = str(result.failure).splitlines()
    assert first == "the objective is unreachable, and this is the nearest plan:"
    assert last.startswith("Allow more years")
    return [line.strip() for line in middle]


def test_a_missed_objective_is_told_with_its_years_and_first_value():
    # Unhunted, the herd is 1,200, 1,440, 1,728 and 2,073.6.
    result = popmod.plan(herd(objective={"total": "2000-2200", "by": 2027}))
    assert quotas(result)[:3] == [0, 0, 0]
    assert reasons(result) == ["total is outside its range in 2027-2028 (1,440.0 in 2027)"]


@pytest.mark.parametrize(("floor", "years"), [(1300, "2026"), (1500, "2026-2027")])
def test_a_missed_floor_is_told_for_the_planned_years_alone(floor, years):
    result = popmod.plan(herd(objective={"total": "1600-1800", "floor": floor}))
    assert reasons(result) == [f"the total is below the floor in {years}"]


def test_a_herd_exactly_on_its_floor_is_not_below_it():
    scenario = herd(breeding={"clutch_size": 0}, objective={"total": "900-1100", "floor": 1000})
    result = popmod.plan(scenario)
    assert (quotas(result), result.failure) == ([0] * 4, None)


def test_one_measure_missed_is_a_failure_though_the_other_is_met():
    result = popmod.plan(
        herd(years=1, objective={"total": "900-1100", "males_per_100_females": "20-30"})
    )
    assert reasons(result) == ["males_per_100_females is outside its range in 2026 (100.0 in 2026)"]


def test_a_ratio_with_no_females_is_undefined():
    scenario = herd(
        years=1,
        initial={"females": [0, 0], "males": [0, 50]},
        objective={"males_per_100_females": "20-30"},
    )
    assert reasons(popmod.plan(scenario))[0].endswith("(undefined in 2026)")


@pytest.mark.parametrize(("by", "last"), [(2026, 2029), (2031, 2031)])
def test_a_plan_runs_to_the_later_of_the_last_year_and_the_objectives(by, last):
    result = popmod.plan(herd(objective={"total": "900-1100", "by": by}))
    assert result["quotas"]["year"] == list(range(2026, last + 1))
    assert result["summary"]["year"][-1] == last


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "a plan needs an objective.*by: 2030"),
        ({"objective": {"floor": 5}}, "a plan needs an objective"),
        ({"objective": {"total": 900, "by": 2026}}, "2026 is not in the future; set `by` to 2028"),
        ({"objective": {"total": 900, "by": 2027}}, "2027 is not in the future; set `by` to 2028"),
        (
            {"objective": {"total": 900, "by": 2128}},
            "a plan to 2128 is over the limit of 100 years",
        ),
    ],
)
def test_an_objective_that_cannot_be_planned_for_is_refused(keys, message):
    if "total" in keys.get("objective", {}):
        keys = keys | {"harvest_history": {"rows": [["year", "any"], [2026, 5], [2027, 5]]}}
    with pytest.raises(InputError, match=message):
        popmod.plan(herd(**keys))


@pytest.mark.parametrize(("least", "warned"), [(110, False), (111, True)])
def test_a_first_quota_that_must_break_max_change_is_flagged(least, warned):
    scenario = herd(
        harvest_history=recorded(2026, any=100),
        quota_limits={"any": {"min": least, "max_change": 10}},
        objective={"total": "1000-2000"},
    )
    result = popmod.plan(scenario)
    assert quotas(result)[0] == least
    assert any("breaks max_change" in text for text in result.warnings) == warned


@pytest.mark.parametrize(
    ("tag", "noted"),
    [({"bucks": 0.2, "does": 0.3}, True), ({"bucks": 0.2}, False), ({"does": 0.3}, False)],
)
def test_a_category_that_shares_a_license_with_a_planned_one_is_fixed(tag, noted):
    scenario = herd(
        years=1,
        hunt_categories=BY_SEX,
        licenses={"tag": tag},
        harvest={"all": {"licenses": {"tag": 100}}},
        objective={"total": "900-1100"},
    )
    result = popmod.plan(scenario, "does")
    assert quotas(result, "does") == [200 - 100 * tag.get("bucks", 0)]
    assert any(text.startswith("Licenses take bucks along") for text in result.notes) == noted


def test_chances_and_the_yield_curve_come_only_where_they_apply():
    objective = {"total": "900-1100"}
    plain = popmod.plan(herd(objective=objective))
    assert list(plain.tables) == ["quotas", "licenses", "objective", "summary", "harvest"]
    risky = popmod.plan(herd(objective=objective), replicates=3, seed=7)
    assert risky["expected_harvest"]["mean"] == pytest.approx([800, 800])
    assert (risky.seed, risky.notes) == (
        7,
        ["These chances assume that the quotas are never revised; see `revise`."],
    )
    dense = herd(
        years=1,
        objective=objective,
        survival={"females": 0.9, "males": 0.9},
        density={"capacity": 5000},
    )
    assert (
        popmod.plan(dense)["maximum_yield"].rows()
        == popmod.sustainable_yield(dense)["maximum_yield"].rows()
    )
    assert "maximum_yield" not in popmod.plan(dense, yield_curve=False)


def test_a_plan_with_a_fit_is_the_plan_of_the_fitted_herd():
    fitted = popmod.fit(SCENARIOS / "surveyed.yaml")
    apart, together = (
        popmod.plan(fitted.scenario),
        popmod.plan(SCENARIOS / "surveyed.yaml", fit=True),
    )
    for name in ("quotas", "summary"):
        assert together[name].rows() == apart[name].rows()
    assert together["estimates"].rows() == fitted["estimates"].rows()
    assert set(together.warnings) == {*fitted.warnings, *apart.warnings}
    assert together.settings == apart.settings | fitted.settings


@pytest.mark.parametrize("total", [(5000, 6000), (8000, 10000), (12000, 12500)])
def test_the_saved_plan_reaches_the_objective_and_holds_it(cli, total):
    objective = f"objective.total={total[0]}-{total[1]}"
    ran = cli(
        "plan",
        DEER,
        "--solve",
        "bucks,antlerless",
        "--set",
        objective,
        "--save",
        "p.yaml",
        "--format",
        "json",
    )
    assert (ran.status, ran.err) == (0, "Wrote p.yaml\n")
    rerun = cli("run", "p.yaml", "--strict", "--format", "json").tables
    assert rerun["summary"] == ran.tables["summary"]
    assert [row["quota"] for row in rerun["harvest"]] == [
        row["quota"] for row in ran.tables["quotas"]
    ]
    assert all(isinstance(row["quota"], int) for row in ran.tables["quotas"])
    for row in rerun["summary"][5:]:
        assert total[0] <= row["total"] <= total[1]
        assert 25 <= row["males_per_100_females"] <= 35


def test_an_unreachable_objective_shows_the_nearest_plan(cli):
    objective = ["--set", "objective.total=90000-99000", "--solve", "antlerless"]
    ran = cli("plan", DEER, *objective, "--format", "json")
    assert ran.status == 1
    assert "unreachable" in ran.err
    assert {row["quota"] for row in ran.tables["quotas"]} == {0}


@pytest.mark.parametrize("study", [popmod.plan, popmod.report])
def test_a_decision_on_an_unfitted_herd_is_flagged(study):
    assert "not from its surveys" in study(SCENARIOS / "surveyed.yaml").warnings[0]


def test_a_plan_may_be_as_long_as_the_limit(monkeypatch):
    monkeypatch.setattr("popmod.limits.PLAN_YEARS", 7)
    assert len(quotas(popmod.plan(herd(objective={"total": 1000, "by": 2032})))) == 7
    with pytest.raises(InputError, match="over the limit of 7 years"):
        popmod.plan(herd(objective={"total": 1000, "by": 2033}))
