"""Headers of a table of ages, checked against their neighbours and their numbers."""

from pathlib import Path

import pytest
from pytest import approx

import popmod
from popmod.records.vocabulary.life_tables import of_ages

CASES = Path(__file__).parents[1] / "data" / "tables"


@pytest.mark.parametrize(
    ("file", "options", "e0", "r0"),
    [
        ("deaths-read-as-alive/skulls.csv", {}, [1.5], None),
        ("one-letter-headers/sexes.csv", {}, [190 / 120], None),
        ("mx-is-death-rate/table.csv", {}, [1.956], None),
        ("textbook-headers/counts.csv", {}, [1.2], 1.25),
        ("textbook-headers/rates.csv", {}, [1.2], 1.25),
        ("qx-per-1000/t.csv", {"form": "deaths"}, [1.4], None),
        ("qx-per-1000/t.csv", {"form": "qx"}, [1.4], None),
        ("two-tables-two-headers/two.xlsx", {}, [1.3, 1.0], None),
        ("split-at-spaces/deaths.csv", {}, [24.0], None),
    ],
)
def test_life_tables(file, options, e0, r0):
    statistics = popmod.lifetable(CASES / file, **options)["statistics"].rows()
    assert [row["e0"] for row in statistics] == approx(e0)
    assert statistics[0]["R0"] == (r0 and approx(r0))


@pytest.mark.parametrize(
    ("header", "name"),
    [
        ("Number of beavers", "nx"),
        ("No. of deer harvested", "nx"),
        ("Number surviving at start of age interval", "nx"),
        ("Number (dead)", "deaths"),
        ("Number of carcasses", "deaths"),
        ("Survival (lx)", "lx"),
        ("Age-specific fecundity (mx)", "mx"),
        ("1000 qx", "qx"),
        ("Mortality rate per 1,000", "qx"),
        ("Female offspring per female", "mx"),
        ("Offspring per female", None),
        ("Number dying in age interval out of 1000 born", "deaths"),
        ("Mortality rate per thousand alive at beginning of age interval", "qx"),
        ("otoAge", "age"),
        ("Age at death", "age"),
        ("Age (months)", "age"),
        ("Number of fawns", None),
        ("Number of antler points", None),
        ("Harvest (kg)", None),
        ("Survival (SE)", None),
        ("Tag number", None),
        ("l(x)m(x)", None),
        ("x*lx", None),
        ("x lx", None),
        ("nMx", None),
        ("nLx", None),
    ],
)
def test_every_word_of_a_header_counts(header, name):
    assert of_ages(header) == name


@pytest.mark.parametrize(
    "text",
    [
        "age,qx per 1000\n0,400\n1,500\n2,1000\n",
        "age,1000qx\n0,400\n1,500\n2,1000\n",
        "age,qx\n0,400\n1,500\n2,1000\n",
        "age,Percent mortality\n0,40\n1,50\n2,100\n",
        "age,Sx\n0,1\n1,0.6\n2,0.3\n",
        "age,Sx\n0,0.6\n1,0.5\n2,0\n",
        "age,Proportion surviving\n0,1\n1,0.6\n2,0.3\n",
        "Age,N,Males,Females\n0,100,70,30\n1,60,30,30\n2,30,1,29\n",
        "Age,N,L\n0,100,12\n1,60,25\n2,30,31\n",
        "Age,n,p\n0,100,0.53\n1,60,0.32\n2,30,0.16\n",
        "Age,N,M\n0,100,0.3\n1,60,0.2\n2,30,0.2\n",
        "age,count,total\n0,100,190\n1,60,190\n2,30,190\n",
        "Age,Population,Deaths\n0,1000,400\n1,900,450\n2,700,700\n",
        "x,n,ndx\n0,1,40\n1,1,30\n2,1,30\n",
        "age,0,1,2\nlx,1,0.6,0.3\n",
        "age,variable,value\n0,lx,1\n1,lx,0.6\n2,lx,0.3\n0,ex,1\n1,ex,1\n2,ex,1\n",
        "Age,Count\nCalf,100\nYearling,60\nAdult,30\nUnknown,7\n",
    ],
)
def test_one_survivorship_under_many_headers(write, text):
    [row] = popmod.lifetable(write("t.csv", text))["statistics"].rows()
    assert (row["e0"], row["R0"]) == (approx(0.8 + 0.45 + 0.15), None)


def test_a_death_rate_is_told_from_births_by_qx_alone(write):
    text = "age,mx,qx\n0,0.353,0.3\n1,0.222,0.2\n2,0.963,0.65\n3,2,1\n"
    assert popmod.lifetable(write("t.csv", text))["statistics"].rows()[0]["R0"] is None
    forced = popmod.lifetable(write("t.csv", text), columns={"mx": "mx"})
    assert forced["statistics"]["R0"] == approx([0.353 + 0.7 * 0.222 + 0.56 * 0.963 + 0.196 * 2])


@pytest.mark.parametrize(
    ("text", "option"),
    [
        ("age,Sx\n1,0.8\n2,0.6\n3,0.3\n", "KIND is nx, lx or px"),
        ("age,Deaths per 1000\n0,400\n1,500\n2,700\n", "columns={'qx'"),
        ("age,qx\n0,40\n1,50\n2,70\n", "per 1000"),
        ("Age,N,Deaths (females),Deaths (males)\n0,9,2,1\n1,6,1,1\n", "columns={'deaths'"),
        ("sex,age,Bagged\nF,1,9\nF,2,4\nM,1,8\nM,2,2\n", "columns={'count': 'Bagged'}.*tally=True"),
    ],
)
def test_two_readings_stop_and_name_the_remedy(write, text, option):
    with pytest.raises(popmod.InputError, match=option):
        popmod.lifetable(write("t.csv", text))


@pytest.mark.parametrize(
    ("file", "yearly", "whole"),
    [
        ("census.csv", [0.2212, 0.1393, 0.3624, 0.6671], [0.05, 0.03, 0.09, 0.22]),
        ("rates.csv", [0.2212, 0.1393, 0.3624, 0.9526], [0.05, 0.03, 0.09, 0.61]),
    ],
)
def test_wide_classes_ask_what_their_deaths_cover(cli, file, yearly, whole):
    path = CASES / "census-wide-classes" / file
    assert "--rates-per" in cli("lifetable", path).err
    for period, qx in (("year", yearly), ("class", whole)):
        table = popmod.lifetable(path, rates_per=period)["life_table"]
        assert table["qx"][:4] == approx(qx, abs=5e-5)


def test_yearly_survival_compounds_over_a_class(write):
    path = write("t.csv", "age,annual survival\n0,0.5\n1,0.9\n4,0\n")
    assert popmod.lifetable(path)["life_table"]["lx"] == approx([1, 0.5, 0.5 * 0.9**3])
