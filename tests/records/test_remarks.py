"""Words beside the numbers change their meaning, earn a warning, or do no harm."""

from math import log, sqrt

import pytest
from pytest import approx

import popmod
from tests.records.test_sums import AGES, HARVEST, HEAD, KILLED, SURVEYS, codes, kill, pasted

SKULLS = "|0,50|1,20|2,15|3,10|4,5"
MONTHS = "Year,Month,Bucks,Antlerless"


@pytest.mark.parametrize(
    ("header", "cell"), [("90% CI (±%)", "10"), ("90% CI (+/- %)", "10"), ("90% CI (%)", "±10")]
)
def test_a_margin_headed_as_a_percentage(read, header, cell):
    scenario = read(SURVEYS, f"Year,Estimate,{header}|2019,8000,{cell}")
    assert scenario.observations[0].se == approx(8000 * log(8800 / 7200) / 3.2897, rel=1e-4)
    assert not codes(scenario)


def test_a_percentage_that_may_be_a_share_or_points(read):
    with pytest.raises(popmod.InputError, match="% sign"):
        read(SURVEYS, "Year,Estimate,90% CI (±%)|2019,8000,0.1")
    assert codes(read(SURVEYS, "Year,Bulls:100 Cows,90% CI (±%)|2019,25,10")) == ["unit-of-error"]


@pytest.mark.parametrize(
    ("head", "columns", "lx", "warned"),
    [
        ("Age at death,Number", None, [1, 0.5, 0.3], False),
        ("Ages at death of found skulls|Age,Number", None, [1, 0.5, 0.3], False),
        ("Age at death,Number", {"nx": "Number"}, [1, 0.4, 0.3], False),
        ("Age at death,Number alive", None, [1, 0.4, 0.3], False),
        ("Found skulls|Age,Number", None, [1, 0.4, 0.3], True),
        ("Found skulls|Age,Number", {"deaths": "Number"}, [1, 0.5, 0.3], False),
    ],
)
def test_ages_at_death(saved, head, columns, lx, warned):
    result = popmod.lifetable(saved(head + SKULLS), columns=columns)
    assert next(iter(result.tables.values()))["lx"][:3] == approx(lx)
    assert ("may-be-deaths" in [each.code for each in result.warnings]) == warned


@pytest.mark.parametrize(
    ("table", "warned"),
    [
        (f"{MONTHS}|2019,Nov,300,100|2020,Jan,10,20|2020,Nov,320,120", True),
        (f"{MONTHS}|2019,Nov,300,100|2019,Jan,10,20", False),
        ("Year,Date,Bucks,Antlerless|2019,2019-11-10,300,100|2020,2020-01-05,10,20", True),
        ("Year,Date,Bucks,Antlerless|2019,2020-01-05,10,20|2019,2019-11-10,300,100", False),
    ],
)
def test_kills_in_january(read, table, warned):
    scenario = read(HARVEST, table)
    assert ("year-of-date" in codes(scenario)) == warned
    for message in (m for m in scenario.reading.warnings if m.code == "year-of-date"):
        assert "year-of-date" not in codes(read(HARVEST, table, **pasted(message)[0]))


@pytest.mark.parametrize(
    ("head", "warned"),
    [
        ("Survival of collared does including harvest|Year,Doe Survival", True),
        ("Year,Doe Survival (hunting included)", True),
        ("Survival not including harvest|Year,Doe Survival", False),
        ("Survival with harvest censored|Year,Doe Survival", False),
    ],
)
def test_survival_that_includes_harvest(read, head, warned):
    assert codes(read(SURVEYS, f"{head},SE|2019,0.75,0.04")) == ["includes-harvest"] * warned


def test_ratios_from_a_small_sample(read):
    head = "Year,Bucks,Does,Fawns,Bucks:100 Does,Fawns:100 Does|2019,"
    (message,) = read(SURVEYS, head + "5,20,12,25,60").reading.warnings
    mended = read(SURVEYS, head + "5,20,12,25,60", **pasted(message)[0])
    assert [each.error for each in mended.observations] == approx([0.5, sqrt(1 / 12 + 1 / 20)])
    assert not codes(mended) + codes(read(SURVEYS, head + "50,200,120,25,60"))


@pytest.mark.parametrize(
    ("rows", "warnings"),
    [
        ("2020,430,170|5-year average,400,140", []),
        ("2020,430,170|10-yr avg,400,140", []),
        ("2020,430,170|0 = no data", []),
        ("2020,430*,170", ["footnote-mark"]),
        ("2020 (prelim.),430,170", ["footnote-mark"]),
    ],
)
def test_remarks_on_a_harvest(read, rows, warnings):
    scenario = read(HARVEST, f"{HEAD}|2019,410,150|{rows}")
    assert (kill(scenario), codes(scenario)) == ([(410, 150), (430, 170)], warnings)


def test_a_footnote_that_makes_a_number_a_code(read):
    assert codes(read(HARVEST, f"{HEAD}|2019,410,150|2020,0,0|0 = no data")) == ["code"]


def test_ratios_written_out_and_no_survey(read):
    scenario = read(SURVEYS, "Year,Bull:Cow,Calf:Cow|2019,25:100,NS|2020,NS,35:100")
    assert [each.value for each in scenario.observations] == approx([25, 35])
    assert not codes(scenario)


@pytest.mark.parametrize(
    ("key", "table"),
    [
        (HARVEST, f"{HEAD},Days,Buck Permits,Bucks/sq mi|2019,410,150,9000,1000,1.2"),
        (HARVEST, "Year,Hunt Code,Bucks,Antlerless|2019,DM007O1R,410,0|2019,DF007O1R,0,150"),
        (
            HARVEST,
            "Year,Season,Bucks,Antlerless|2019,Early Archery,80,30|2019,Late Archery,20,10"
            "|2019,Archery Total,100,40|2019,Rifle,310,110",
        ),
        (SURVEYS, "Year,Doe Survival,SE,n,Fawn Survival,SE,n|2019,0.85,0.04,60,0.55,0.07,50"),
        (AGES, "Year,Tooth ID,Sex,Age|2020,1,M,1|2020,2,M,2|2020,3,M,2"),
        (AGES, "Year,Sex,1.5,2.5,3.5+,Total,% Yearling|2020,Male,50,30,25,105,48"),
    ],
)
def test_no_needless_warning(read, key, table):
    scenario = read(key, table, KILLED if key == AGES else None)
    assert not codes(scenario)
    assert key != HARVEST or kill(scenario) == [(410, 150)]
