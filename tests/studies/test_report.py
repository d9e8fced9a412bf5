"""The tables behind a decision, on a herd whose 500 does and 400 young never change.

Its bucks before a hunt are 0.8 of those left by the last one, and 100 more.
"""

from statistics import fmean

import pytest
from pytest import approx

import popmod
from tests.estimation.steady import counts, least_squares, said, steady, table

TAKEN = dict(enumerate([100, 20, 120, 40, 90, 50, 70, 30], 2021))
THERE = dict(enumerate([500, 420, 420, 340, 340, 300, 300, 284], 2021))
LEFT = {year: THERE[year] - TAKEN[year] for year in TAKEN}
HUNTED = {
    "years": 9,
    "harvest_history": table("year bucks does", *([y, TAKEN[y], 0] for y in range(2021, 2028))),
    "harvest": {"2028+": {"bucks": 30}},
    "objective": {"total": "1000-1500"},
}
BY_HAND = {
    ("total", None): lambda year: 900 + LEFT[year],
    ("harvest", None): TAKEN.get,
    ("harvest", "bucks"): TAKEN.get,
    ("harvest", "does"): lambda _: 0,
    ("males_per_100_females", None): lambda year: LEFT[year] / 5,
    ("young_per_100_females", None): lambda _: 80,
    ("harvest_rate", "bucks"): lambda year: TAKEN[year] / THERE[year],
    ("harvest_rate", "does"): lambda _: 0,
    ("from_objective", None): lambda year: (900 + LEFT[year]) / 1250 - 1,
}


def decision(result):
    columns = ("average", "this_year", "proposed", "years_averaged")
    return {
        (r["measure"], r["category"]): [r[name] for name in columns] for r in result["decision"]
    }


@pytest.fixture(scope="module")
def saved_fit():
    surveys = counts(*(900 + LEFT[year] for year in range(2021, 2028)), cv=0.01)
    return least_squares("size", surveys, size=2000, **HUNTED).scenario


@pytest.mark.parametrize("fitted", [False, True])
def test_the_decision_table_by_hand(saved_fit, fitted):
    found = decision(popmod.report(saved_fit if fitted else steady(**HUNTED)))
    for key, value in BY_HAND.items():
        expected = [fmean(map(value, range(2022, 2027))), value(2027), value(2028), 5]
        assert found[key] == approx(expected, rel=1e-4, abs=1e-5), key


def test_the_past_is_what_the_fit_saved(saved_fit):
    past = popmod.report(saved_fit)["past"]
    bucks = [500, *(LEFT[year] for year in range(2021, 2028))]
    assert past["year"] == list(range(2020, 2028))
    assert past["total"] == approx([900 + n for n in bucks], abs=0.02)
    assert past["males_per_100_females"] == approx([n / 5 for n in bucks], abs=0.02)


def test_an_average_is_of_the_years_that_are_known():
    history = table("year bucks does", [2019, 10, 4], [2020, 30, 8], [2021, 100, 50])
    result = popmod.report(steady(harvest_history=history))
    found = decision(result)
    assert found["harvest", None] == approx([26, 150, 0, 2])
    assert found["harvest", "does"] == approx([6, 50, 0, 2])
    assert found["harvest_rate", "does"] == approx([None, 0.1, 0, 0])
    assert found["total", None] == approx([1400, 1250, 360 + 460 + 420, 1])
    assert result["past"]["year"] == [2020]


@pytest.mark.parametrize("objective", [None, {"males_per_100_females": "20-40"}])
def test_percent_from_objective_needs_a_range_for_the_total(objective):
    assert ("from_objective", None) not in decision(popmod.report(steady(objective=objective)))


def test_harvest_is_what_is_taken_without_the_wounded_or_a_shortfall():
    herd = steady(harvest={2021: {"bucks": 900, "does": 40}}, wounding_loss=0.25)
    found = decision(popmod.report(herd))
    assert found["harvest", None][2] == approx(440)
    assert found["harvest", "bucks"][2] == approx(400)
    assert found["harvest_rate", "bucks"][2] == approx(0.8)
    assert found["total", None][2] == approx(1400 - 500 - 50)


def licenses(result):
    columns = ("year", "license", "number", "expected_harvest")
    return [tuple(row[name] for name in columns) for row in result["licenses"]]


def test_licenses_are_those_stated_or_else_those_that_take_the_quotas():
    herd = steady(
        years=4,
        licenses={"either": {"bucks": 0.25, "does": 0.125}, "doe": {"does": 0.5}},
        harvest_history=table("year bucks does", [2021, 10, 10]),
        harvest={
            2022: {"bucks": 50, "does": 45},
            2023: {"licenses": {"either": 80, "doe": 30}},
            2024: {"bucks": 20, "does": 10},
        },
    )
    assert licenses(popmod.report(herd)) == [
        (2022, "either", 200, 75),
        (2022, "doe", 40, 20),
        (2023, "either", 80, 30),
        (2023, "doe", 30, 15),
        (2024, "either", 80, 30),
        (2024, "doe", 0, 0),
    ]


def test_a_year_may_state_licenses_for_one_category_and_a_quota_for_another():
    kinds = {"buck": {"bucks": 0.25}, "doe": {"does": 0.5}}
    herd = steady(years=1, licenses=kinds, harvest={2021: {"bucks": 50, "licenses": {"doe": 30}}})
    assert sorted(licenses(popmod.report(herd))) == [(2021, "buck", 200, 50), (2021, "doe", 30, 15)]


def test_a_quota_that_no_licenses_can_take_is_flagged():
    keys = {"licenses": {"buck": {"bucks": 0.25}}, "harvest": {2021: {"bucks": 50, "does": 20}}}
    assert said(
        popmod.report(steady(**keys)), "No mix of these licenses gives the does quota in 2021"
    )


@pytest.mark.parametrize(("first", "young"), [(1.5, 0), (0.5, 200)])
def test_mating_sets_each_falls_mature_ratio_against_what_the_next_spring_needs(first, young):
    herd = steady(
        years=3,
        breeding={"clutch_size": [0, 1], "first_mating_age": first, "females_per_male": 10},
        changes={2022: {"breeding": {"females_per_male": 4}}},
        harvest={2021: {"bucks": 100}, 2022: {"bucks": 120}},
    )
    mating = popmod.report(herd)["mating"]
    assert mating["year"] == [2020, 2021, 2022]
    assert mating["sex_ratio"] == approx(
        [100 * (n + young) / (500 + young) for n in (500, 400, 300)]
    )
    assert mating["critical"] == approx([10, 25, 10])


def test_with_no_limit_on_mating_there_is_no_critical_ratio():
    assert popmod.report(steady(years=2))["mating"]["critical"] == [None, None]


def test_a_report_first_says_if_its_surveys_have_not_been_fitted(saved_fit):
    result = popmod.report(steady(observations=counts(1500), harvest={2021: {"bucks": 900}}))
    assert "from the scenario's own values, not from its surveys" in result.warnings[0]
    assert len(result.warnings) > 1
    assert result["observations"]["value"] == [1500]
    assert not said(popmod.report(saved_fit), "not from its surveys")


def test_the_options_of_a_run_hold_for_a_report():
    herd = steady(notes="Made up.", harvest={2021: {"bucks": 900}})
    with pytest.raises(popmod.JobError, match="without `strict`"):
        popmod.report(herd, strict=True)
    options = {"analyze": 2024, "replicates": 20, "seed": 3, "floor": 950}
    report, run = popmod.report(herd, **options), popmod.run(herd, **options)
    assert {name: report[name].rows() for name in run} == {name: run[name].rows() for name in run}
    assert (report.kind, report.settings["notes"]) == ("report", "Made up.")
