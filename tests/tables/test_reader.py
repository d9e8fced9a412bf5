"""Tables as people save them."""

import datetime
import subprocess

import openpyxl
import pytest

import popmod
from tests.support.common import POPMOD, REAL_DATA, as_rows, needs_real_data

CLEAN = "age,nx,mx\n0,3695,0\n1,1700,0.315\n2,1016,1.4\n3,657,2\n"
TABS = CLEAN.replace(",", "\t")
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")
SAVED = {
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": TABS.encode("utf-16"),
    "windows-1252": ("Île Verte – castors\n" + CLEAN).encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "semicolons": SEMICOLONS,
    "sep line": "sep=;\n" + SEMICOLONS,
    "thousands commas": CLEAN.replace("3695", '"3,695"').replace("1700", '"1,700"'),
    "thousands points": SEMICOLONS.replace("3695", "3.695").replace("1700", "1.700"),
    "thousands spaces": SEMICOLONS.replace("3695", "3\u00a0695"),
    "quoted decimal commas": CLEAN.replace("0.315", '"0,315"').replace("1.4", '"1,4"'),
    "columns": "Age (years)   n(x)   m(x)\n" + CLEAN.partition("\n")[2].replace(",", "     "),
    "single spaces": CLEAN.replace(",", " "),
    "markdown": "| age | nx | mx |\n|---|---|---|\n"
    + "".join(f"| {line.replace(',', ' | ')} |\n" for line in CLEAN.split()[1:]),
    "title, notes and total": "Beavers by age, 1984,,\n,,\n"
    + CLEAN
    + "Total,7068,\n\nSource: Payne, 1984\n* estimated\n",
    "blank rows and margin": "".join(f",{line},\n\n" for line in CLEAN.split()),
    "other headers": CLEAN.replace("age,nx,mx", "X, N_x ,B(x)"),
    "labels": CLEAN.replace("\n0,", "\n<1,")
    .replace("\n1,", "\n1–2,")
    .replace("\n2,", "\n2 - 3,")
    .replace("\n3,", "\n3+,"),
    "dates": CLEAN.replace("\n0,", "\n0-1,")
    .replace("\n1,", "\n2-Jan,")
    .replace("\n2,", "\n2/3/2024,"),
    "another order": "\n".join(CLEAN.split()[:1] + CLEAN.split()[:0:-1]),
    "unlabelled total": CLEAN + ",7068,\n",
    "words": CLEAN.replace("nx", "Number of beavers").replace("\n3,", "\n3 and older,"),
    "missing marks": CLEAN.replace("3695,0", "3695,-"),
}


@pytest.fixture
def clean(write):
    return as_rows(popmod.lifetable(write("clean.csv", CLEAN)))


@pytest.mark.parametrize("kind", SAVED)
def test_a_table_saved_another_way_gives_the_clean_result(write, clean, kind):
    assert as_rows(popmod.lifetable(write("as savéd.txt", SAVED[kind]))) == clean


def test_a_workbook_with_a_cover_sheet_and_a_date(tmp_path, clean):
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    sheet = book.create_sheet("Ages")
    rows = [
        ["0-1", 3695, 0],
        [datetime.datetime(2024, 1, 2), "1,700", 0.315],
        [2, 1016, "1.4"],
        [3, 657, 2],
    ]
    for row in (["Beavers"], [], ["Age", "Count", "mx"], *rows):
        sheet.append(row)
    book.save(tmp_path / "ages.xlsx")
    assert as_rows(popmod.lifetable(tmp_path / "ages.xlsx")) == clean


def test_standard_input():
    command = [*POPMOD, "lifetable", "-", "--format", "csv"]
    ran = subprocess.run(command, input=CLEAN.encode("utf-16"), capture_output=True, check=True)
    assert ran.stdout.splitlines()[1].startswith(b"0.0,3695.0,1995.0,1.0")


@pytest.mark.parametrize("out", ["t.csv", "t.xlsx"])
@pytest.mark.parametrize("options", [{}, {"open_last": True}, {"radix": 1000}])
def test_our_own_output_reads_back_in(write, tmp_path, out, options):
    first = popmod.lifetable(write("clean.csv", CLEAN), **options)
    popmod.write(first, tmp_path / out)
    assert popmod.lifetable(tmp_path / out)["statistics"].rows() == [
        pytest.approx(first["statistics"].rows()[0])
    ]


def test_columns_can_be_named(cli, write, clean):
    path = write("t.csv", CLEAN.replace("age,nx", "Tooth class,Shot"))
    assert "--column" in cli("lifetable", path).err
    named = ["--column", "age=tooth class", "--column", "nx=Shot"]
    assert cli("lifetable", path, *named, "--format", "json").tables == clean


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("age;nx\n0;1.200\n1;800\n", r"t.csv:2: nx \(cell B2\).*decimal mark or a thousands"),
        ("age,nx\n0,1,200\n1,800\n", "t.csv:2:.*a comma inside a number"),
        ("age,nx\n0,100\n1,8O\n", r'cell B3\): "8O" is not a number'),
        ("age,nx\n0,100\n1,NA\n2,5\n", r"cell B3\): the cell is blank"),
        ("age,nx\n0,100\n1,50\n,20\n", r"cell A4.*not an age"),
        ("age,deaths\n0,9\nOne year old and over,5\n", r"cell A3.*not an age"),
        ("age,deaths,notes\n0,1,200\n1,800,\n", "a thousands comma splits"),
        ("age,nx\n0-1,100\n46024,50\n", r"cell A3.*looks like a date"),
        ("age,nx,deaths\n0,100,10%\n1,50,20%\n", "is a rate, but deaths is a count"),
        ("x,nx,dx\n0,100,50\n1,50,21\n2,30,20\n3,10,10\n", r"cell C3.*not the fall in nx"),
        ("age,lx\n1,500\n2,400\n", "radix=1000"),
        ("age,nx\n0,100\n1,50\n2+,200\n", "add open_last=True"),
        ("age,nx\n0,100\nold,50\n", r"cell A3.*not an age"),
        ("age,nx\n0,100\n0,50\n", "age 0 is written twice"),
        ("age,nx\n0,100\n5-Mar,50\n", r"cell A3.*is a date"),
        ("age,Lx\n0,0.75\n1,0.25\n", "with a capital is time lived"),
        ("age,nx,count\n0,9,8\n1,5,4\n", "both mean count"),
        ("age nx mx\n0 100\n1 50 2\n", "2 values under 3 headers"),
        ('age,nx,note\n0,9,"open\n1,5,\n2,3,\n', "never closed"),
        ("age,nx\n", "no rows of data"),
        ("", "the file is empty"),
    ],
)
def test_an_unclear_table_names_the_cause_and_the_cell(write, text, message):
    with pytest.raises(popmod.InputError, match=message):
        popmod.lifetable(write("t.csv", text))


@needs_real_data
def test_two_tables_side_by_side_slade_and_balph_1974():
    result = popmod.lifetable(REAL_DATA / "as-saved" / "uinta_squirrel_life_table.csv")
    assert result["statistics"]["group"] == ["pre-reduction", "post-reduction"]
    before = 0.332 * 1.29 + (0.142 + 0.061 + 0.026 + 0.011) * 2.08
    assert result["statistics"]["R0"][0] == pytest.approx(before)
