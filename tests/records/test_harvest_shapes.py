"""Harvest tables in the shapes that agencies keep."""

import random

import pytest

import popmod
from popmod.records.reader import reading as yearly
from tests.support.common import DATA, REAL_DATA, needs_real_data, small

CASES = DATA / "tables"
ELK = {"bulls": {"males": "1.5+"}, "cows": {"females": "1.5+"}}
DEER = {"bucks": {"males": "1.5+"}, "antlerless": {"females": "all", "males": 0.5}}
TWO_YEARS = {2021: {"bulls": 210, "cows": 140}, 2022: {"bulls": 190, "cows": 160}}


def scenario(file, categories=ELK, herd=None, **options):
    source = {"file": file, **options}
    return small(hunt_categories=categories, harvest=None, herd_name=herd, harvest_history=source)


def history(*arguments, **options):
    """The harvest read, which the saved scenario must give again."""
    read = scenario(*arguments, **options)
    assert popmod.loads(read.to_yaml()).harvest_history == read.harvest_history
    return read.harvest_history


@pytest.mark.parametrize(
    ("file", "herd"), [("long.csv", None), ("parts.csv", None), ("wide.xlsx", "East")]
)
def test_long_form_parts_and_years_across(file, herd):
    assert history(CASES / "long-harvest" / file, herd=herd) == TWO_YEARS


def test_a_reshaped_cell_keeps_its_place():
    with pytest.raises(popmod.InputError, match=r'Bulls 2022 \(cell C4\): "ND" is not a number'):
        scenario(CASES / "long-harvest" / "wide.xlsx", herd="West")


def test_a_years_only_row_is_no_total():
    found = history(CASES / "total-word-drops-row" / "a.csv")
    assert [sum(year.values()) for year in found.values()] == [350, 350, 435]


def test_a_comma_file_is_not_cut_at_spaces():
    assert history(CASES / "split-at-spaces" / "h.csv") == TWO_YEARS
    assert (
        history(CASES / "split-at-spaces" / "h.csv", columns={"year": "Permit Year"}) == TWO_YEARS
    )


def shapes(table, chance):
    """Each way to write the table: its lines, and the options that read it."""
    years = list(table)
    wide = [f"{y},{n['bulls']},{n['cows']}" for y, n in table.items()]
    long = [(y, kind, n) for y in years for kind, n in table[y].items()]
    chance.shuffle(long)
    bow = {y: [chance.randint(0, n) for n in table[y].values()] for y in years}
    parts = [f"{y},Bow,{b},{c}" for y, (b, c) in bow.items()]
    parts += [
        f"{y},Rifle,{table[y]['bulls'] - b},{table[y]['cows'] - c}" for y, (b, c) in bow.items()
    ]
    totals = [line.replace(",", ",All weapons,", 1) for line in wide]
    across = [",".join([kind, *(str(table[y][kind]) for y in years)]) for kind in ELK]
    animals = [
        f"{y},{'M' if kind == 'bulls' else 'F'},{chance.choice(['Yearling', 'Adult'])}"
        for y, kind, n in long
        for _ in range(n)
    ]
    yield ["Year,Bull Harvest,No. of cows killed", *wide], {}
    yield ["Year,Antlered,Adult females", *wide], {}
    yield ["Year,Harvest,,Licenses,", ",Bulls,Cows,Bulls,Cows", *(w + ",90,80" for w in wide)], {}
    yield ["Year,Class,Harvest", *(f"{y},{kind},{n}" for y, kind, n in long)], {}
    yield ["Year,Weapon,Bulls,Cows", *parts], {}
    yield ["Year,Weapon,Bulls,Cows", *parts, *totals], {}
    yield ["Year,Weapon,Bulls,Cows", *parts, *totals], {"where": {"Weapon": "all weapons"}}
    yield [",".join(["", *map(str, years)]), *across], {}
    yield ["Year,Sex,Age class", *animals], {}
    yield ["No.,Year,Sex,Age", *(f"{i},{row}" for i, row in enumerate(animals, 1))], {}
    yield ["Elk", "", "Year,Bulls,Cows", *wide, "", "Year,Snow,Rain", f"{years[0]},4,5"], {}
    yield ["Year,Bulls,Cows,,Year,Bulls", *(f"{w},,1990,1" for w in wide)], {"cells": "A:C"}
    state = [f"{kind},{w}" for w in wide for kind in ("Elk,007", "Elk,8", "Deer,007")]
    yield ["Species,District,Year,Bulls,Cows", *state], {"where": {"species": "elk", "District": 7}}


@pytest.mark.parametrize("seed", range(5))
def test_every_shape_of_one_table_gives_the_same_records(write, seed):
    chance = random.Random(seed)
    years = range(2001, 2001 + chance.randint(2, 5))
    table = {year: {kind: chance.randint(2, 30) for kind in ELK} for year in years}
    for lines, options in shapes(table, chance):
        assert history(write("h.csv", "\n".join(lines)), **options) == table, lines[0]


@pytest.mark.parametrize(
    "text",
    [
        "Year,Antlered,Does,Fawns,Total\n2021,2,2,1,5\n",
        "Year,Bucks,Does,Fawns,Antlerless\n2021,2,2,1,3\n",
        "Tag,Year,Sex,Age\n7,2021,M,1.5\n9,2021,M,4.5\n3,2021,M,0.5\n4,2021,F,3.5\n5,2021,F,5.5\n",
    ],
)
def test_classes_go_to_the_category_that_holds_them(write, text):
    assert history(write("h.csv", text), DEER) == {2021: {"bucks": 2, "antlerless": 3}}


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("year,species,bulls\n1,Elk,5\n1,Moose,6\n", {}, "where: {species: Elk}"),
        ("year,district,bulls\n1,7,5\n1,8,6\n", {}, "where: {district: 7}"),
        ("year,source,bulls\n1,phone,5\n1,mail,6\n", {}, "where: {source: phone}"),
        ("year,weapon,bulls\n1,Bow,5\n1,Total,60\n", {}, "not the sum of the other rows"),
        ("year,weapon,bulls\n1,Bow,5\n1,Bow,6\n", {}, "1 Bow is written twice"),
        ("year,weapon,bulls\n1,Bow,5\n1,Gun,\n", {}, r"cell C3\): the harvest of 1 is missing"),
        ("year,zone,bulls\n1,A,5\n1,B,6\n", {"where": {"zone": "C"}}, 'use one of: "A", "B"'),
        ("year,class,Bagged\n1,bulls,5\n1,cows,6\n", {}, "columns: {count: Bagged}"),
        ("year,sex,age\n1,M,Adult\n1,U,Adult\n", {}, '"U Adult" does not lie within'),
        ("year,antlered,adult males\n1,5,4\n", {}, "may hold the same animals"),
    ],
)
def test_two_readings_stop_and_name_the_option(write, text, options, message):
    with pytest.raises(popmod.InputError, match=message):
        scenario(write("h.csv", text), **options)


def test_the_options_named_settle_it(write):
    units = write("h.csv", "year,WMU,bulls\n1,7,5\n1,8,6\n1,9,50\n")
    assert history(units, where={"WMU": [7, 8]}) == {1: {"bulls": 11}}
    long = write("h.csv", "year,class,Bagged\n1,bulls,5\n1,cows,6\n")
    assert history(long, columns={"count": "Bagged"}) == {1: {"bulls": 5, "cows": 6}}
    russian = write("h.csv", "год,bulls\n1,5\n".encode("cp1251"))
    assert history(russian, columns={"year": "год"}, encoding="cp1251") == {1: {"bulls": 5}}


def test_herds_share_one_reading_and_one_note(write, monkeypatch):
    rows = "A,1,Bow,1,2\nA,1,Gun,3,4\nB,1,Gun,5,6\nC,1,Gun,7,8\n"
    write("h.csv", "Unit,Year,Weapon,Buck kill,does\n" + rows)
    template = write("s.yaml", small().to_yaml() + "harvest_history: h.csv\n")
    reads, read_grids = [], yearly.read_grids
    monkeypatch.setattr(yearly, "read_grids", lambda *a: reads.append(a) or read_grids(*a))
    result = popmod.herds(template, write("herds.csv", "herd\nA\nB\nC\n"), popmod.run, workers=1)
    assert len(reads) == 1
    (note,) = [note for note in result.notes if '"Buck kill" as bucks' in note]
    assert note.startswith("h.csv: read")
    first = [row for row in result["harvest"].rows() if row["year"] == 1]
    assert [row["quota"] for row in first] == [4, 6, 5, 6, 7, 8]


@needs_real_data
def test_ontario_units_taken_together():
    path = REAL_DATA / "as-saved" / "ontario_moose_2023.csv"
    rows = [line.split(",") for line in path.read_text("utf-8-sig").splitlines()]
    bulls = sum(int(row[3]) for row in rows if row[0] in ("2", "3") and row[1] == "2007")
    assert history(path, where={"WMU": [2, 3]})[2007]["bulls"] == bulls
