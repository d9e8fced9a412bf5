"""Harvest and survey tables."""

import math

import pytest

import popmod
from tests.support.common import REAL_DATA, needs_real_data, small

HARVEST = "year,bucks,does\n1,10,20\n2,30,0\n"


def observed(write, text, **options):
    return small(observations={"file": write("s.csv", text), **options}).observations


def test_recorded_years_replace_the_harvest_and_tables_add_up(write):
    tribal = write("t.csv", "Year;Buck harvest;Does;Licences\n1;1;2;9\n2;3;4;9\nTotal;4;6;18\n")
    result = popmod.run(small(harvest_history=[write("h.csv", HARVEST), tribal]))
    assert result["harvest"]["quota"][:6] == [11, 22, 33, 4, 100, 50]


def test_paths_are_relative_to_the_scenario_and_saved_scenarios_stand_alone(write):
    write("my hérd/data/h.csv", HARVEST)
    path = write("my hérd/s.yaml", small().to_yaml() + "harvest_history: data\\h.csv\n")
    assert popmod.loads(popmod.load(path).to_yaml()).harvest_history[2] == {"bucks": 30, "does": 0}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HARVEST + "4,1,1\n", "the harvest of 3 is missing"),
        (HARVEST + "3,,1\n", r"h.csv:4: bucks \(cell B4\): the harvest of 3 is missing"),
        (HARVEST + "2,1,1\n", "2 is written twice"),
        (HARVEST + "3,-9,1\n", "-9 is too low"),
        (HARVEST.replace("bucks", "bukcs"), 'did you mean "bucks"'),
        ("unit,year,bucks\nA,1,5\nB,1,6\n", "holds 2 herds"),
    ],
)
def test_a_faulty_harvest_table(write, text, message):
    with pytest.raises(popmod.InputError, match=message):
        small(harvest_history=write("h.csv", text))


@pytest.mark.parametrize(
    ("text", "measure", "value", "error"),
    [
        ("year,total,total_se\n1,500,50\n2,,\n3,NA,-\n", "total", 500, 0.1),
        ("year,total\n1,500\n", "total", 500, 0.1),
        ("Year,Estimate,Lo90CI,Hi90CI\n1,500,400,625\n", "total", 500, math.log(1.25) / 1.644854),
        (
            "year,total,total_lower,total_upper\n1,500,400,625\n",
            "total",
            500,
            math.log(1.25) / 1.959964,
        ),
        (
            "year,Bucks per 100 does,males_per_100_females_se\n1,25,5\n",
            "males_per_100_females",
            25,
            0.2,
        ),
        ("year,young_seen,females_seen\n1,50,200\n", "young_per_100_females", 25, math.sqrt(0.025)),
        ("year,female_survival,female_survival_se\n1,85%,0.04\n", "female_survival", 0.85, 0.04),
        (
            "year,CowsDied,CowsAtRisk\n1,2,9\n2,0,0\n",
            "female_survival",
            7 / 9,
            math.sqrt(0.25 * 0.75 / 9),
        ),
    ],
)
def test_each_form_of_observation(write, text, measure, value, error):
    (seen,) = observed(write, text)
    assert (seen.year, seen.season, seen.measure) == (1, "posthunt", measure)
    assert (seen.value, seen.error) == pytest.approx((value, error))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "year,young_per_100_females\n1,999\n",
            r"young_per_100_females \(cell B2\): 999 looks like a code",
        ),
        ("year,males_per_100_females\n1,-9\n", "-9 is too low, and looks like a code"),
        ("year,total\n1,0\n", "leave a missing survey blank"),
        ("year,Calf:Cow\n1,0.4\n", "as if it were per one female"),
        ("year,season,total\n1,winter,5\n", "is not a season"),
        ("year,total,lower,upper\n1,5,6,9\n", "between a lower and an upper"),
    ],
)
def test_a_faulty_survey_table(write, text, message):
    with pytest.raises(popmod.InputError, match=message):
        observed(write, text)


def test_a_herd_in_one_table_and_not_the_other_is_named(cli, write):
    write("h.csv", "herd,year,bucks,does\nNorth,1,5,5\nEast,1,6,6\n")
    write("s.yaml", small().to_yaml() + "harvest_history: h.csv\n")
    ran = cli(
        "run", "s.yaml", "--herds", write("herds.csv", "herd\nNorth\nSouth\n"), "--workers", 1
    )
    assert ran.status == 2
    assert 'no rows for herd "South"' in ran.err
    assert 'table of herds does not: "East"' in ran.err


@needs_real_data
def test_ontario_moose_with_total_rows_mixed_in():
    categories = {"bulls": {"males": "1.5+"}, "cows": {"females": "1.5+"}, "calves": {"males": 0.5}}
    path = REAL_DATA / "as-saved" / "ontario_moose_2023.csv"
    scenario = small(hunt_categories=categories, harvest=None, herd_name="2", harvest_history=path)
    assert scenario.harvest_history[2007] == {"bulls": 35, "cows": 11, "calves": 36}


def test_each_measure_keeps_its_own_error_and_level(write):
    text = "year,total,Lo90CI,Hi90CI,bucks per 100 does,SE\n1,500,400,625,30,3\n"
    assert [seen.error for seen in observed(write, text)] == pytest.approx(
        [math.log(1.25) / 1.644854, 0.1]
    )
    sample = small(observations=write("s.csv", "year,bucks seen,does seen,total\n1,30,100,130\n"))
    assert "as it equals the animals classified" in " ".join(sample.reading.notes)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("year\tbucks\tdoes\n1\t1.200\t50\n", "1.200 is read as 1.2 animals"),
        ("year,bucks,does,total\n1,1,200,50\n", "adds up to 201, and not to this total of 50"),
        ("year,bucks,does,Youth hunter bucks\n1,1,2,3\n", "not read: Youth hunter bucks"),
        ("year,bucks,does\n2020-21,1,2\n", "has no effect, since it covers 2020"),
    ],
)
def test_a_doubtful_harvest_table(write, text, warning):
    assert warning in "\n".join(popmod.run(small(harvest_history=write("h.csv", text))).warnings)
