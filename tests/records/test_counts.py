"""Counts of one class, indices, unsexed adults and the number seen."""

import math

import openpyxl
import pytest

import popmod
from tests.support.common import small

YOUNG, MALES, ADULTS = "young_per_100_females", "males_per_100_females", "young_per_100_adults"
FIT = {"fit": {"drifting_rates": True}}


@pytest.fixture
def read(write):
    def scenario(text, keys=None, **options):
        found = small(observations={"file": write("s.csv", text), **options}, **keys or {})
        saved = popmod.loads(found.to_yaml())
        assert saved.observations == found.observations
        return found

    return scenario


def values(scenario):
    found = {}
    for seen in scenario.observations:
        found.setdefault(seen.measure, []).append(round(seen.value, 6))
    return found


def said(scenario):
    return "\n".join(scenario.reading.notes + scenario.reading.warnings)


@pytest.mark.parametrize("word", ["late_winter", "Late winter", "pre-birth", "prebreeding"])
def test_late_winter(read, word):
    (seen,) = read(f"year,season,total\n2,{word},500\n").observations
    assert (seen.season, seen.last_hunt) == ("late_winter", 1)


@pytest.mark.parametrize(
    ("text", "options", "error"),
    [
        ("year,young_per_100_adults,se\n1,25,5\n", {}, 0.2),
        ("year,Calves:100 adults,Calves:100 adults CV\n1,25,8%\n", {}, 0.08),
        ("year,Calf:adult ratio,SE\n1,0.25,0.05\n", {"ratios_per": 1}, 0.2),
        ("year,young_seen,adults_seen\n1,50,200\n", {}, math.sqrt(0.025)),
        ("year,Calves,Adults,Unk,Total\n1,50,200,30,280\n", {"keys": FIT}, math.sqrt(0.025)),
        ("year,class,n\n1,Calves,50\n1,Adults,200\n", {}, math.sqrt(0.025)),
    ],
)
def test_young_per_100_adults(read, text, options, error):
    (seen,) = read(text, **options).observations
    assert (seen.measure, seen.value, seen.error) == (ADULTS, 25, pytest.approx(error))


def test_adults_stand_in_only_where_they_were_not_sexed(read):
    text = "year,young_seen,females_seen,males_seen,adults_seen\n1,40,80,20,100\n2,30,,,120\n"
    assert values(read(text)) == {MALES: [25], YOUNG: [50], ADULTS: [25]}
    assert values(read(text, sightability="unknown"))["total"] == [140, 150]


@pytest.mark.parametrize(
    ("header", "options", "measure", "index"),
    [
        ("male_count", {}, "males", False),
        ("Lek males", {}, "males", False),
        ("Males per lek", {}, "males", True),
        ("Family groups", {}, "females", False),
        ("Adult count", {}, "adults", False),
        ("Calf count", {}, "young", False),
        ("Males", {"sightability": "index"}, "males", False),
        ("Hens seen", {"of": "females"}, "females", False),
        ("count", {"of": "Male"}, "males", False),
        ("index", {}, "total", True),
        ("Index (deer/km2)", {"sightability": "70%"}, "total", True),
        ("index", {"of": "adults"}, "adults", True),
        ("Tracks", {"columns": {"index": "Tracks"}}, "total", True),
        ("Cocks", {"columns": {"male_count": "Cocks"}}, "males", False),
    ],
)
def test_what_a_count_is_of(read, header, options, measure, index):
    (seen,) = read(f"year,{header},SE\n1,0.8,0.2\n", **options).observations
    assert (seen.measure, seen.index, seen.value, seen.logged) == (measure, index, 0.8, True)
    assert seen.error == pytest.approx(0.25)


@pytest.mark.parametrize(
    "text",
    [
        "year,index,index_se,male_count,male_count_cv\n1,2,0.5,40,0.1\n2,4,1,50,0.1\n",
        "year,measure,value,se\n1,Index,2,.5\n1,Lek males,40,4\n2,Index,4,1\n2,Lek males,50,5\n",
        ",2001,2002\nIndex,2,4\nIndex SE,0.5,1\nLek males,40,50\nLek males SE,4,5\n",
    ],
)
def test_shapes(read, text):
    found = read(text)
    assert values(found) == {"total": [2, 4], "males": [40, 50]}
    assert [seen.error for seen in found.observations] == pytest.approx([0.25, 0.1] * 2)
    assert [found.sightability(seen) for seen in found.observations] == ["index", None] * 2


def test_a_further_column_beside_an_old_survey_waits_to_be_asked_for(read):
    text = "year,total,Bull count,SE\n1,900,100,20\n"
    assert values(read(text)) == {"total": [900]}
    assert "males_only: Bull count" in said(read(text))
    assert values(read(text, FIT)) == {"total": [900], "males": [100]}


@pytest.mark.parametrize("keys", [None, FIT])
def test_counts_of_cows_and_calves_stay_a_classification(read, keys):
    assert values(read("year,Cow count,Calf count\n1,200,50\n", keys)) == {YOUNG: [25]}


@pytest.mark.parametrize("keys", [None, FIT])
def test_an_index_that_numbers_the_rows_is_no_survey(read, keys):
    assert values(read(f"index,year,{YOUNG}\n0,1,40\n1,2,50\n", keys)) == {YOUNG: [40, 50]}


def test_a_total_and_an_index_are_not_one_series(read):
    text = "year,total,index\n1,900,3.5\n"
    assert values(read(text)) == {"total": [900]}
    assert values(read(text, sightability="index")) == {"total": [3.5]}


def test_a_count_of_none(read):
    with pytest.raises(popmod.InputError, match="leave a missing survey blank"):
        read("year,male_count\n1,0\n")
    whole = read("year,count,se\n1,0,0\n2,6,2\n", sightability="unknown")
    zero = whole.observations[0]
    assert (zero.value, zero.error, zero.logged, zero.assumed) == (0.5, 1, True, False)
    assert "0 in 1 is read as 0.5" in said(whole)
    assert values(read("year,index\n1,0\n2,0.3\n3,0.8\n")) == {"total": [0.15, 0.3, 0.8]}


def test_only_a_row_with_no_error_has_an_assumed_one(read):
    found = read("year,total,se\n1,500,\n2,500,40\n3,500,\n").observations
    assert [seen.assumed for seen in found] == [True, False, True]


@pytest.mark.parametrize(
    "text",
    [
        "Year,Cows,Calves,Bulls,Unk,Total\n1,100,40,20,90,250\n",
        "Year,Cows,Calves,Bulls,Unclass\n1,100,40,20,90\n",
        "Year,Cows,Calves,Bulls,Unk,Total\n1,60,30,,,90\n1,40,10,20,90,160\n",
        "year,females_seen,young_seen,males_seen,unclassified,total\n1,100,40,20,90,250\n",
        "year,class,n\n1,Cows,100\n1,Calves,40\n1,Bulls,20\n1,Unknown,50\n1,Unknown,40\n",
        "class,2001,2002\nCows,100,\nCalves,40,\nBulls,20,\nUnclassified,90,\n",
    ],
)
def test_the_number_seen_is_a_count_only_with_a_sightability(read, text):
    plain = read(text)
    assert values(plain) == {MALES: [20], YOUNG: [40]}
    assert "as a count with `sightability: unknown`" in said(plain)
    assert "not read: Un" not in said(plain)
    assert values(read(text, sightability="70%")) == {"total": [250], MALES: [20], YOUNG: [40]}


def test_a_partial_classification_is_no_count(read):
    text = "year,young_seen,females_seen,males_seen\n1,40,100,\n2,40,100,20\n"
    assert values(read(text, sightability="unknown"))["total"] == [160]
    assert values(read(text, sightability="unknown", of="females"))["females"] == [100, 100]


@pytest.mark.parametrize("typed", ["70%", "$seen", "unknown"])
def test_a_sightability_is_saved_as_typed(read, typed):
    found = read("year,total\n1,500\n", {"parameters": {"seen": 0.6}}, sightability=typed)
    assert found.standalone().data["observations"][0]["sightability"] == typed


def test_a_sightability_that_is_mistyped_or_idle(read):
    with pytest.raises(popmod.InputError, match='did you mean "unknown"'):
        read("year,total\n1,500\n", sightability="unknwon")
    assert "`sightability` has no effect" in said(read(f"year,{YOUNG}\n1,40\n", sightability=0.7))
    assert "no effect" not in said(read("year,total\n1,500\n", sightability=0.7))


def test_the_harvest_on_another_sheet_does_not_hide_a_classification(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "deer.xlsx"
    for name, rows in {
        "Kill": [["Year", "Bucks", "Does"], [1, 40, 50]],
        "Flights": [["Year", "Does", "Fawns", "Bucks", "Unk", "Total"], [1, 100, 50, 25, 75, 250]],
    }.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    found = small(
        harvest_history={"file": path, "sheet": "Kill"},
        observations={"file": path, "sheet": "Flights", "sightability": "70%"},
    )
    assert values(found) == {"total": [250], MALES: [25], YOUNG: [50]}
