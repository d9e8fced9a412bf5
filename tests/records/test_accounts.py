"""Nothing is dropped, merged or chosen in silence, and any tidy table can be read."""

import openpyxl
import pytest

import popmod
from popmod.scenario import yaml_text
from tests.support.common import small

DEER = {"bucks": {"males": "1.5+"}, "antlerless": {"females": "all", "males": 0.5}}
NORWEGIAN = (
    "År;Kjønn;Alder;Våpen;Antall;Merknad\n2020;Hann;Voksen;Rifle;30;fint\n"
    "2020;Hann;Voksen;Bue;5;\n2020;Hann;Kalv;Rifle;7;\n2020;Hunn;Voksen;Rifle;20;\n"
)


@pytest.fixture
def read(write):
    def scenario(key, text, categories=DEER, **options):
        source = {"file": write("t.csv", text), **options}
        return small(hunt_categories=categories, harvest=None, **{key: source})

    return scenario


def codes(scenario):
    return [each.code for each in scenario.reading.warnings]


def test_the_account_has_every_column_and_line(read, cli, write):
    text = (
        "Deer kill\nYear,Zone,Bucks,Does,Hunters,Snow\n2020,N,3,4,50,9\n2020,S,1,1,50,8\n"
        "2021,N,5,6,50,7\nTotal,,9,11,,\n"
    )
    scenario = read("harvest_history", text, where={"Zone": "N"})
    (account,) = popmod.check(scenario).accounts
    assert [(c.letter, c.used) for c in account.columns] == list(
        zip("ABCDEF", [True] * 4 + [False] * 2, strict=True)
    )
    assert [c.how for c in account.columns][2:4] == ["bucks", "antlerless"]
    assert account.rows == (3, 5)
    left_out = {"above the header": (1,), "a total or a note": (6,), "Zone is not N": (4,)}
    assert account.left_out == left_out
    assert codes(scenario) == ["not-read"]
    source = "harvest_history: {file: t.csv, where: {Zone: N}}\n"
    shown = cli("check", write("s.yaml", small().to_yaml() + source)).out
    assert "left out: Zone is not N" in shown


def test_a_table_in_another_language(read):
    words = {"year": "År", "sex": "Kjønn", "age": "Alder", "count": "Antall", "part": "Våpen"}
    words |= {"males": "Hann", "females": "Hunn", "young": "Kalv", "adults": "Voksen"}
    found = read("harvest_history", NORWEGIAN, columns=words | {"ignore": "Merknad"})
    assert (found.harvest_history, codes(found)) == ({2020: {"bucks": 35, "antlerless": 27}}, [])
    (sample,) = read("aged_harvest", NORWEGIAN, columns=words | {"ignore": "Merknad"}).aged
    assert sorted(sample.counts) == [7, 20]


def test_the_guesses_can_be_pasted(read):
    with pytest.raises(popmod.InputError) as error:
        read("harvest_history", "Jahr,Böcke,Ricken,Bemerkung\n2020,30,20,\n2021,31,21,\n")
    (message,) = error.value.problems
    pasted = yaml_text.parse(message[message.index("harvest_history:\n") :], "pasted").data
    found = small(hunt_categories=DEER, harvest=None, **pasted)
    assert found.harvest_history[2021] == {"bucks": 31, "antlerless": 21}


def test_columns_are_added_when_that_is_said(read):
    text = "Year,Spikes,Bulls,Cows,Calves\n2020,10,20,100,40\n"
    with pytest.raises(popmod.InputError, match="Spikes") as error:
        read("observations", text)
    found = read("observations", text, columns=error.value.problems[0].settings[0].value)
    assert [seen.value for seen in found.observations] == [30, 40]
    bears = {"bears": {"females": "1.5+", "males": "1.5+"}}
    for options in ({}, {"columns": {"bears": ["Male", "Female"]}}):
        found = read("harvest_history", "Year,Male,Female\n2020,9,6\n", bears, **options)
        assert found.harvest_history == {2020: {"bears": 15}}


@pytest.mark.parametrize(("total", "bucks", "warnings"), [(60, 30, []), (55, 25, [])])
def test_a_total_shows_whether_spikes_are_within_the_bucks(read, total, bucks, warnings):
    found = read("harvest_history", f"Year,Bucks,Spikes,Antlerless,Total\n2020,25,5,30,{total}\n")
    assert (found.harvest_history[2020]["bucks"], codes(found)) == (bucks, warnings)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("Year,Bucks,Spikes,Antlerless\n2020,25,5,30\n", "not-read"),
        ("Year,Bucks,Antlerless,Total\n2020,25,30,65\n", "total-differs"),
        ("Year,Bucks,Antlerless\n2020,25,30\n2021,25,30\nTotal,75,60\n", "total-differs"),
        ("Year,Bucks,Antlerless\n2020,300,30\n2021,999,30\n", "code"),
        ("Kill in thousands\nYear,Bucks,Antlerless\n2020,25,30\n", "scaled"),
        ("Year,Bucks,Antlerless\n2020,55,45\n2021,60,40\n2022,52,48\n", "shares"),
        (
            "Tag,Year,Park,Class\n1,2020,A,Buck\n2,2020,A,Doe\n3,2020,B,Doe\n4,2020,B,Doe\n",
            "not-read",
        ),
    ],
)
def test_what_is_doubtful_is_warned_of(read, text, code):
    assert codes(read("harvest_history", text)) == [code]


@pytest.mark.parametrize(
    ("key", "text"),
    [
        ("harvest_history", "Year,Park,Date,Bucks\n2020,A,1 Oct,5\n2020,B,2 Oct,6\n"),
        ("observations", "Year,Block,Does,Fawns\n2020,1,50,20\n2020,2,60,30\n"),
        ("aged_harvest", "Year,Ranch,Sex,Age,N\n2020,A,F,1,5\n2020,B,F,1,6\n2020,B,F,2,6\n"),
        ("effort", "Year,Refuge,Days\n2020,A,50\n2020,B,60\n"),
    ],
)
def test_rows_are_not_added_across_a_column_that_is_not_understood(read, key, text):
    with pytest.raises(popmod.InputError) as error:
        read(key, text)
    assert error.value.has("rows-not-added")


def test_shares_with_a_sample_size(read):
    text = "Year,Sex,1.5,2.5+,Sample size\n2020,M,0.75,0.25,40\n2021,M,60%,40%,50\n"
    assert [sample.counts for sample in read("aged_harvest", text).aged] == [(30, 10), (30, 20)]


def test_a_pivot_table(read):
    text = "Year,Weapon,Bucks,Antlerless\n2020,Bow,1,2\n,Gun,3,4\n2021,Bow,5,6\n,Gun,7,8\n"
    expected = {2020: {"bucks": 4, "antlerless": 6}, 2021: {"bucks": 12, "antlerless": 14}}
    assert read("harvest_history", text).harvest_history == expected


def book(path, **sheets):
    workbook = openpyxl.Workbook()
    for name, text in sheets.items():
        sheet = workbook.create_sheet(name)
        for line in text.split():
            sheet.append(line.split(","))
    workbook.save(path)
    return path


def test_a_sheet_is_what_its_name_says(tmp_path):
    path = book(
        tmp_path / "b.xlsx",
        Classification="Year,Bucks,Does,Fawns 2020,20,100,50",
        Harvest="Year,Bucks,Does,Fawns 2020,7,8,9",
    )
    found = small(hunt_categories=DEER, harvest=None, harvest_history=path, observations=path)
    assert found.harvest_history == {2020: {"bucks": 7, "antlerless": 17}}
    assert ([seen.value for seen in found.observations], codes(found)) == ([20, 50], [])


def test_jaws_do_not_stand_in_for_a_harvest_that_is_not_understood(tmp_path):
    path = book(tmp_path / "b.xlsx", Jaws="Year,Sex,Age,N 2020,M,1.5,3", Harvest="Year,X 2020,9")
    with pytest.raises(popmod.InputError, match="sheet Harvest"):
        small(hunt_categories=DEER, harvest=None, harvest_history=path)
