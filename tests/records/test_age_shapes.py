"""Every shape of a table of ages gives the same records."""

import random
from pathlib import Path

import pytest
from pytest import approx

import popmod
from popmod.records.life_tables.reading import read_ages
from popmod.records.reader.source import ReadAs
from tests.support.common import REAL_DATA, as_rows, needs_real_data

CASES = Path(__file__).parents[1] / "data" / "tables"


def counts(path, **how):
    return [(str(age), n) for _, age, n in read_ages(path, ReadAs(**how)).counts()]


@pytest.mark.parametrize(
    ("file", "by"), [("id-summed-as-count/jaws.csv", "Sex"), ("row-an-animal/teeth.csv", None)]
)
def test_a_row_an_animal(file, by):
    result = popmod.survival(CASES / file, by=by)
    assert result["catch_curve"]["nx"] == [16, 8, 4, 2]
    assert result["estimates"]["survival"] == approx([0.5, 0.5, 0.5, 22 / 51])
    assert "each of 30 rows is one animal" in result.notes[0]


@pytest.mark.parametrize(
    ("file", "method", "expected"),
    [
        ("ages-across/kill.csv", "regression", [1 / 2, 1 / 3]),
        ("textbook-headers/abundance.csv", "regression", [1 / 2]),
        ("chapman-robson-gap/c.csv", "chapman_robson", [107 / (123 + 107 - 1)]),
    ],
)
def test_survival(file, method, expected):
    rows = popmod.survival(CASES / file)["estimates"].rows()
    assert [row["survival"] for row in rows if row["method"] == method] == approx(expected)


def shapes(table, rng):
    """One table of counts by year, sex and age, as lists of rows."""
    years, sexes, ages = (sorted({key[i] for key in table}) for i in range(3))
    animals = [key for key, n in table.items() for _ in range(n)] + [(years[0], "Male", "")]
    rng.shuffle(animals)
    parts = [(*key, part) for key, n in table.items() for part in (n // 3, n - n // 3)]
    named = {ages[0]: "Fawn", ages[1]: "Yearling"}
    pairs = [(year, sex) for year in years for sex in sexes]
    wide = [[year, *(table[year, sex, age] for sex in sexes for age in ages)] for year in years]
    across = [[*pair, *(table[*pair, age] for age in ages)] for pair in pairs]
    return {
        "long": [["Year", "Sex", "Age", "Count"], *([*key, n] for key, n in table.items())],
        "several rows an age": [["Year", "Sex", "Age", "n"], *parts],
        "animals": [
            ["Number", "Year", "Sex", "Age", "Weight (kg)"],
            *([at + 1, *key, rng.randint(20, 90)] for at, key in enumerate(animals)),
        ],
        "animals in words": [
            ["Year", "Sex", "Age class"],
            *([year, sex, named.get(age, age or "Unknown")] for year, sex, age in animals),
        ],
        "across": [
            ["Harvest by age"],
            ["Year", "Sex", *ages, "Unaged", "Total"],
            *([*(n or "" for n in row), 2, sum(row[2:]) + 2] for row in across),
        ],
        "across by sex": [["Year", *(f"{s}_{age}" for s in sexes for age in ages)], *wide],
        "across under sexes": [
            ["", *(sex if age == ages[0] else "" for sex in sexes for age in ages)],
            ["Year", *ages, *ages],
            *wide,
        ],
    }


@pytest.mark.parametrize("seed", range(12))
def test_every_shape_gives_the_same_records(write, seed):
    rng = random.Random(seed)
    ages = [age + seed % 2 / 2 if seed % 2 else age for age in range(rng.randint(3, 8))]
    table = {
        (year, sex, age): rng.randint(age in (ages[0], ages[-1]), 12)
        for year in range(2020, 2020 + rng.randint(1, 3))
        for sex in ("Female", "Male")
        for age in ages
    }
    expected = {(f"{year} {sex}", age): n for (year, sex, age), n in table.items()}
    for shape, rows in shapes(table, rng).items():
        mark = rng.choice(",;\t")
        text = "".join(mark.join(map(str, row)) + "\n" for row in rows)
        for step in ("as saved", "resolved"):
            read = read_ages(write("t.csv", text), ReadAs(by="Year,Sex"))
            found = {(" ".join(keys.values()), age.start): n for keys, age, n in read.counts()}
            assert found == expected, (shape, step)
            text = read.text


@pytest.mark.parametrize(
    ("ages", "expected"),
    [
        ("Calf Calf Yearling Adult", [("0", 2), ("1", 1), ("2+", 1)]),
        ("YOY YOY Adult", [("0", 2), ("1+", 1)]),
        ("Fawn Fawn 1½ 2½", [("0.5", 2), ("1.5", 1), ("2.5", 1)]),
        ("0.5 0.5 1.5+ 3.5", [("0.5", 2), ("1.5+", 2)]),
        ("0+ 0+ 2+", [("0", 2), ("1", 0), ("2", 1)]),
        ("1 1 2 99 NA U", [("1", 2), ("2", 1)]),
        ("I I II", [("1", 2), ("2", 1)]),
    ],
)
def test_ages_of_single_animals(write, ages, expected):
    assert counts(write("t.csv", "age\n" + ages.replace(" ", "\n"))) == expected


@pytest.mark.parametrize(
    ("header", "value"),
    [("Number of scars", 3), ("Harvest", "Rifle"), ("Day", 12), ("Age class", "Adult")],
)
def test_what_describes_a_tagged_animal_is_no_count(write, header, value):
    rows = "".join(f"T{at},{value},{age}\n" for at, age in enumerate([2, 2, 3, 2]))
    assert counts(write("t.csv", f"Tag,{header},Age\n{rows}")) == [("2", 3), ("3", 1)]


def test_scattered_tag_numbers_are_asked_about(write):
    rows = "".join(f"{at * 7919 % 1000},{at % 3 // 2}\n" for at in range(15))
    path = write("t.csv", "Number,Age\n" + rows)
    with pytest.raises(popmod.InputError, match=r"columns={'count': 'Number'}.*tally=True"):
        counts(path)
    assert counts(path, tally=True) == [("0", 10), ("1", 5)]


def test_rows_with_counts_are_added_only_as_parts_or_when_asked(write):
    dated = write("d.csv", "date,age,count\nMay 1,1,5\nMay 1,2,2\nMay 2,1,3\n")
    assert counts(dated) == [("1", 8), ("2", 2)]
    path = write("t.csv", "age,count\n1,5\n2,2\n1,3\n")
    with pytest.raises(popmod.InputError, match="tally=True"):
        counts(path)
    assert counts(path, tally=True) == [("1", 8), ("2", 2)]


def test_a_filter_a_range_and_an_encoding(cli, write):
    text = "x,y,z,w\n,Unit,age,n\n,Юг,0,10\n,Юг,1,5\n,Север,0,10\n,Север,1,1\n,Юг,2,4\n"
    path = write("t.csv", text.encode("cp1251"))
    reading = ["--where", "unit=Юг", "--cells", "B2:D6", "--encoding", "cp1251"]
    ran = cli("lifetable", path, *reading, "--format", "json")
    assert ran.tables == as_rows(popmod.lifetable({"age": [0, 1], "nx": [10, 5]}))


def test_a_filter_on_the_sex_in_the_headers(write):
    path = write("t.csv", "year,female_0,female_1+,male_0,male_1+\n2020,1,2,3,4\n2021,5,6,7,8\n")
    assert counts(path, where={"sex": "male", "year": "2021"}) == [("0", 7), ("1+", 8)]


@pytest.mark.parametrize(
    ("file", "options"),
    [
        ("census-wide-classes/rates.csv", {"rates_per": "year"}),
        ("census-wide-classes/census.csv", {"rates_per": "year", "open_last": True}),
        ("two-tables-two-headers/two.xlsx", {}),
        ("id-summed-as-count/jaws.csv", {"by": "Sex"}),
        ("qx-per-1000/t.csv", {}),
        ("ages-across/kill.csv", {}),
    ],
)
def test_the_resolved_table_reads_back(write, file, options):
    first = popmod.lifetable(CASES / file, **options)
    again = popmod.lifetable(write("r.tsv", first.inputs["resolved-table.tsv"]), **options)
    assert as_rows(again) == as_rows(first)


@needs_real_data
def test_tennessee_deer_by_unit_year_sex_and_age():
    rows = read_ages(REAL_DATA / "age-at-harvest/tennessee-deer/ages.csv", ReadAs()).counts()
    males = {"unit": "Unit 1", "year": "2005", "sex": "male"}
    assert [n for keys, _, n in rows if keys == males] == [55, 427, 414]


def test_a_blank_at_the_end_of_a_row_is_zero_only_if_a_total_agrees(write):
    assert counts(write("t.csv", "Year,1,2,3,Total\n2022,5,2,,7\n")) == [
        ("1", 5),
        ("2", 2),
        ("3", 0),
    ]
    assert counts(write("t.csv", "Year,1,2,3\n2022,5,2,\n")) == [("1", 5), ("2", 2)]


@pytest.mark.parametrize("command", ["lifetable", "survival", "project", "matrix"])
def test_each_command_says_how_it_read_the_table(cli, write, command):
    ran = cli(command, write("t.csv", "Age,N,px,mx\n0,80,0.5,0\n1,40,0.5,1\n2,20,0,2\n"))
    assert 'read "Age" as age, "N" as nx, px, mx.' in " ".join((ran.out + ran.err).split())
