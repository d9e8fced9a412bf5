"""Survey tables in the shapes that agencies keep."""

import math
import random

import pytest

import popmod
from tests.support.common import DATA, small

CASES = DATA / "tables"
YOUNG, MALES = "young_per_100_females", "males_per_100_females"


def scenario(file, **options):
    """The scenario, whose saved copy must give the same surveys."""
    read = small(observations={"file": file, **options})
    assert popmod.loads(read.to_yaml()).observations == read.observations
    return read


def values(read):
    found = {}
    for seen in read.observations:
        found.setdefault(seen.measure, []).append(round(seen.value, 6))
    return found


@pytest.mark.parametrize(
    ("file", "expected", "said"),
    [
        ("sample-total-as-herd/surveys.csv", {YOUNG: [45, 40], MALES: [30, 34]}, "equals the"),
        ("sample-total-as-herd/bare.csv", {YOUNG: [45, 40], MALES: [30, 34]}, "as females_seen"),
        ("classification-by-group/groups.csv", {YOUNG: [45, 40], MALES: [30, 20]}, "added up"),
        ("none-seen/seen.csv", {YOUNG: [55, 60]}, "none seen in 2022"),
        ("two-tables-two-headers/stacked.xlsx", {"total": [6100, 5800]}, "begins at line 6"),
        ("xlsx-hidden-rows/hiddenrow.xlsx", {"total": [9000, 91, 9200]}, "hidden"),
    ],
)
def test_what_is_read_and_what_is_said(file, expected, said):
    read = scenario(CASES / file)
    assert values(read) == expected
    assert said in "\n".join(read.reading.notes + read.reading.warnings)


def test_an_se_in_percent_is_a_share_of_the_total():
    assert scenario(CASES / "se-as-percent/sepct.xlsx").observations[0].se == pytest.approx(720)


def test_a_merged_season_holds_for_all_its_rows():
    read = scenario(CASES / "xlsx-merged-season/merged.xlsx")
    assert [seen.season for seen in read.observations] == ["prehunt"] * 3


def test_a_season_turned_into_a_date_is_explained():
    with pytest.raises(popmod.InputError, match=r"cell A2.*is a date.*season 2011-12"):
        scenario(CASES / "xlsx-odd-cells/dateyear.xlsx")


@pytest.mark.parametrize("seed", range(5))
def test_every_shape_of_one_table_gives_the_same_records(write, seed):
    chance = random.Random(seed)
    ranges = ((3000, 9000), (200, 600), (20, 70), (2, 6))
    rows = [(year, *(chance.randint(*r) for r in ranges)) for year in range(2001, 2005)]
    wide = [",".join(map(str, row)) for row in rows]
    labels = ["Year", "Pop. estimate", "SE", "Calves:100 Cows", "SE"]
    long = [f"{y},Total,{n},{s}\n{y},Calf:cow ratio,{r},{e}" for y, n, s, r, e in rows]
    expected = [x for _, n, s, r, e in rows for x in (n, s, r, e)]
    for lines in (
        [",".join(labels), *wide],
        ["Year,Population,,Calves per 100 cows,", ",Estimate,SE,Estimate,SE", *wide],
        ["year,measure,value,se", *long],
        ["Year,Parameter,Estimate,Std. error", *long],
        [
            ",".join(map(str, line))
            for line in zip(["", "Total", "Total SE", YOUNG, YOUNG + "_se"], *rows, strict=True)
        ],
    ):
        found = scenario(write("s.csv", "\n".join(lines))).observations
        assert [x for seen in found for x in (seen.value, seen.se)] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("columns", "cells", "error"),
    [
        ("90% CI", "400–625", math.log(1.25) / 1.644854),
        ("95% CI", '"(400, 625)"', math.log(1.25) / 1.959964),
        ("90% CI", "±100", math.log(1.5) / 2 / 1.644854),
        ("Lower 90% CL,Upper 90% CL", "400,625", math.log(1.25) / 1.644854),
        ("CV (%)", "8", 0.08),
        ("SE (%)", "8", 0.08),
        ("Twinning,SE", "30,4", 0.1),
    ],
)
def test_an_error_belongs_to_the_column_beside_it(write, columns, cells, error):
    (seen,) = scenario(write("s.csv", f"Year,Estimate,{columns}\n1,500,{cells}\n")).observations
    assert seen.error == pytest.approx(error)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year,total,se\n1,9000,0.08\n", "far too small for the SE of 9000"),
        ("year,cow survival,se\n1,0.85,4\n", "far too large"),
        ("year,Total (harvest)\n1,90\n", "found no header row"),
        ("year,Estimate (thousands)\n1,9\n", "found no header row"),
        ("year,Bull harvest,Cow harvest,Total\n1,40,50,90\n", "found no header row"),
        ("year,cows,bulls,yearling bulls\n1,100,10,20\n", '"yearling bulls" may be counted within'),
        ("year,cows,calves,total\n1,100,50,170\n", "columns: {total: total}"),
        ("year,total,90% CI\n1,500,40\n", "not an interval"),
        ("year,species,cows seen,calves seen\n1,Elk,9,4\n1,Moose,2,1\n", "where: {species: Elk}"),
    ],
)
def test_a_reading_that_the_numbers_or_words_deny_stops(write, text, message):
    with pytest.raises(popmod.InputError, match=message):
        scenario(write("s.csv", text))


def test_a_total_that_is_named_is_the_herd():
    read = scenario(CASES / "sample-total-as-herd/surveys.csv", columns={"total": "Total"})
    assert values(read)["total"] == [420, 435]


@pytest.mark.parametrize("header", ["Total (aerial)", "Estimate (90% CI)", "Post-hunt pop."])
def test_a_remark_in_a_header(write, header):
    assert values(scenario(write("s.csv", f"Year (fall),{header}\n1,500\n"))) == {"total": [500]}


def test_harvest_and_surveys_in_one_file(write):
    path = write("both.csv", "Year,Bucks,Does,Total,Fawns:100 does\n1,40,50,90,61\n")
    read = small(harvest_history=path, observations=path)
    assert read.harvest_history == {1: {"bucks": 40, "does": 50}}
    assert values(read) == {YOUNG: [61]}
