"""What labels, titles, footnotes and dates say of the numbers is used, or warned of."""

from math import log

import pytest
from pytest import approx

import popmod
from tests.records.test_sums import AGES, HARVEST, HEAD, KILLED, SURVEYS, WEAPONS, codes, kill

YEARS = f"{HEAD}|2020,400,200|2021,410,210"
WEEKS = "Year,Week,Bucks,Antlerless|2020,1,300,100|2020,2,380,170|2020,3,400,200"
SEEN = "Year,Bucks,Does,Fawns|2020,30,120,60"
HUNDREDS = "Year,Bucks,Does,Fawns|2020,30,100,60|2021,25,100,50"
BOUNDS = "Year,Estimate,LCL,UCL|2020,1800,1600,2000"
DATED = "Year,Date,Estimate,SE|2021,{},1800,90"


def surveys(scenario):
    return [number for each in scenario.observations for number in (each.value, each.se)]


@pytest.mark.parametrize("total", ["Total", "Sum", "Total harvest"])
def test_a_total_does_not_pool_the_sexes(saved, total):
    table = saved(f"Age,Males,Females,{total}|1,60,50,110|2,30,40,70|3,15,32,47")
    rates = popmod.survival(table)["estimates"]["survival"]
    assert (rates[0], rates[4]) == approx((30 / 60, 40 / 50))


@pytest.mark.parametrize(
    ("table", "warned"),
    [
        (f"{WEAPONS}|2020,5-yr avg,380,310", ["not-a-part"]),
        (f"{WEAPONS}|2020,Previous year,380,310", ["not-a-part"]),
        (f"{WEAPONS}|2020,% change,-5,3", ["not-a-part"]),
        (f"{WEAPONS}|2020,of which crossbow,40,30", ["not-a-part"]),
        (f"Cumulative harvest by week|{WEEKS}", []),
        (f"{WEEKS}|Figures are running totals", []),
        (f"{HEAD}|2020*,400,200", ["footnote-mark"]),
        ("FY,Bucks,Antlerless|FY2020,400,200", ["fiscal-year"]),
        ("Season,Bucks,Antlerless|20/21,400,200", []),
        ("Year,Bucks,%,Antlerless,%,3-yr avg|2020,400,67,200,33,590", []),
        (f"Deer harvest by permit area|{WEAPONS}|Source: licenses database", []),
    ],
)
def test_the_kill_of_2020(read, table, warned):
    scenario = read(HARVEST, table)
    assert scenario.harvest_history == {2020: {"bucks": 400, "antlerless": 200}}
    assert codes(scenario) == warned


def test_a_summary_of_years_is_no_year(read):
    scenario = read(HARVEST, f"{YEARS}|2022,420,220|2020-2022,1230,630")
    assert (kill(scenario), codes(scenario)) == ([(400, 200), (410, 210), (420, 220)], [])


@pytest.mark.parametrize(
    ("key", "table", "code"),
    [
        (HARVEST, f"{WEAPONS}|2020,Opening weekend,70,20", "parts-may-overlap"),
        (HARVEST, f"{WEAPONS}|2020,Archery (incl. bow),170,70", "parts-may-overlap"),
        (HARVEST, f"{WEAPONS}|2020,Nonresident,70,20", "parts-may-overlap"),
        (HARVEST, f"{WEAPONS}|2020,Late muzzleloader,70,20|2020,Youth,9,8", None),
        (HARVEST, f"{WEAPONS}|Bow kills are included under Rifle", "parts-may-overlap"),
        (HARVEST, WEEKS, "running-totals"),
        (HARVEST, f"Licenses sold|{YEARS}", "other-quantity"),
        (HARVEST, f"Harvest per 100 square miles|{YEARS}", "other-quantity"),
        (HARVEST, f"{YEARS}|Values are 3-year averages", "other-quantity"),
        (SURVEYS, f"Deer per square mile|{BOUNDS}", "other-quantity"),
        (SURVEYS, f"Deer harvest|{SEEN}", "other-quantity"),
        (SURVEYS, f"Post-harvest herd composition|{SEEN}", None),
        (AGES, "Mean weight (lb)|Year,Sex,1.5,2.5,3.5+|2020,M,105,135,160", "other-quantity"),
        (SURVEYS, DATED.format("August"), "survey-date"),
        (SURVEYS, DATED.format("8/20/2021"), "survey-date"),
        (SURVEYS, DATED.format("2021-01-20"), "survey-date"),
        (SURVEYS, DATED.format("20.1.21"), "survey-date"),
        (SURVEYS, DATED.format("2022-01-20"), None),
        (SURVEYS, DATED.format("12/15/2021"), None),
        (SURVEYS, f"{BOUNDS}|Limits are 75% confidence limits", "level-in-title"),
        (SURVEYS, HUNDREDS, "always-100"),
        (SURVEYS, "Year,Bucks,Does,Fawns,Total|2020,30,120,60,210", None),
        (SURVEYS, "Year,Bucks,Does,Bucks:100 Does|2020,30,120,25", None),
        (AGES, "Year,Sex,Age|2020,M,1.5|2020,M,2.5|2020,M,3.5", "no-count"),
        (AGES, "No.,Year,Sex,Age|101,2020,M,1.5|105,2020,M,2.5|112,2020,M,3.5", "count-or-list"),
    ],
)
def test_what_is_warned_of(read, key, table, code):
    assert codes(read(key, table, KILLED if key == AGES else None)) == ([code] if code else [])


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        (f"{BOUNDS}|Limits are 80% confidence limits", [1800, 1800 * log(1.25) / 2 / 1.281552]),
        (f"Estimates with 90% CI|{BOUNDS}", [1800, 1800 * log(1.25) / 2 / 1.644854]),
        (f"Ratios per 100 does|{HUNDREDS}", [30, 3, 60, 6, 25, 2.5, 50, 5]),
        ("Year,Doe Survival (%),SE|2020,85,3", [0.85, 0.03]),
        ("Year,Doe Survival (%),SE|2020,85,0.3", [0.85, 0.003]),
        ("Year,Doe Survival,SE|2020,85%,0.03", [0.85, 0.03]),
        ("Year,Doe Survival (%),95% CI|2020,85,±5", [0.85, 0.05 / 1.959964]),
        (
            ",2020,2021|Estimate,1800,1900|SE,90,95|Fawns:100 does,60,55|SE,4,5",
            [1800, 90, 60, 4, 1900, 95, 55, 5],
        ),
    ],
)
def test_estimates_and_their_errors(read, table, expected):
    assert surveys(read(SURVEYS, table)) == approx(expected, rel=1e-5)


def test_the_remedies_for_dates_work(read):
    winter = read(SURVEYS, DATED.format("2021-01-20"), year_offset=-1)
    summer = read(SURVEYS, DATED.format("August"), columns={"season": "Date", "prehunt": "August"})
    when = [(each.year, each.season) for each in (*winter.observations, *summer.observations)]
    assert (when, codes(winter), codes(summer)) == ([(2020, "posthunt"), (2021, "prehunt")], [], [])


@pytest.mark.parametrize("key", ["1=fawn 2=yearling 3=adult", "fawn = 1; yearling = 2; adult = 3"])
def test_codes_for_ages(read, key):
    rows = "Year,Sex,Age,Count|2020,F,1,40|2020,F,2,20|2020,F,3,70"
    (sample,) = read(AGES, f"{rows}|Age class: {key}", KILLED).aged
    assert ([min(each)[1] for each in sample.bins], sample.counts) == ([0, 1, 2], (40, 20, 70))


def test_a_few_serial_numbers_are_no_counts(read):
    table = "No.,Year,Sex,Age|101,2020,M,1.5|102,2020,M,2.5|103,2020,M,2.5"
    assert read(AGES, table, KILLED).aged[0].counts == (1, 2)


def test_the_error_of_a_total_is_not_dropped_in_silence(read):
    assert codes(read(HARVEST, f"{HEAD},Total,SE|2020,400,200,600,60", estimated=True)) == [
        "not-read"
    ]
