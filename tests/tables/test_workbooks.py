"""Every format of workbook obeys the same rules."""

import struct
import zipfile

import openpyxl
import pytest
from openpyxl.styles import PatternFill

import popmod
from popmod import limits
from popmod.tables.grid import read_grids
from popmod.tables.numbers import NumberStyle
from tests.support.common import REAL_DATA, needs_real_data
from tests.support.workbooks import CASES, cells_of, edited, texts, zipped

# One sheet, written with openpyxl and saved by LibreOffice Calc in three formats. C2 is 0.28 as 0%,
# C3 is 28 as 0"%", and C4 is 0.125 as 0.0%;[Red]-0.0%. D2:D5 are =A2+1, =1/0, ="" and =NA().
# B2:B4 is merged, and A2 has a comment. Row 3, column E and a second sheet, Old, are hidden.
SAVED = [CASES / "libreoffice" / f"counts.{kind}" for kind in ("xlsx", "xls", "ods")]
EXCEL_XML = """<?xml version="1.0"?>
<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"
 xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
<Styles><Style ss:ID="p"><NumberFormat ss:Format="Percent"/></Style></Styles>
<Worksheet ss:Name="Counts"><Table><Column ss:Index="3" ss:Hidden="1"/>
<Row ss:Index="2"><Cell ss:MergeAcross="1"><Data ss:Type="String">Elk</Data></Cell>
<Cell ss:StyleID="p"><Data ss:Type="Number">0.28</Data></Cell></Row>
<Row><Cell ss:Index="2" ss:Formula="=1+1"/></Row></Table></Worksheet></Workbook>"""


def marked(cells, mark):
    return {address for address, cell in cells.items() if getattr(cell, mark)}


@pytest.fixture
def workbook(tmp_path):
    def save(rows, change=lambda sheet: None):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        change(book.active)
        book.save(tmp_path / "t.xlsx")
        return tmp_path / "t.xlsx"

    return save


@pytest.mark.parametrize("path", SAVED, ids=lambda path: path.suffix)
def test_each_format_gives_the_same_cells(path):
    cells = cells_of(path)
    read = NumberStyle([], "").read
    numbers = [read(cells[at]) for at in ("A2", "C2", "C3", "C4", "D2")]
    assert numbers == [2020, 0.28, 28, 0.125, 2021]
    assert [cells[at].text for at in ("B4", "A5", "B5")] == ["prehunt", "2011-12-01", "two  words"]
    assert marked(cells, "merged") == {"B3", "B4"}
    assert marked(cells, "hidden") == {"A3", "B3", "C3", "D3", "E1", "E2", "E3", "E4", "E5"}
    assert marked(cells, "date") == {"A5"}
    assert marked(cells, "fault") == {"D3"}
    assert marked(cells, "missing") == {"D5"}
    with pytest.raises(ValueError, match="#DIV/0!"):
        read(cells["D3"])


@pytest.mark.parametrize("path", SAVED, ids=lambda path: path.suffix)
def test_a_range_picks_a_sheet_and_its_cells(path):
    assert texts(path, cells="B3:C4") == {
        "B3": "prehunt",
        "C3": "28",
        "B4": "prehunt",
        "C4": "12.5%",
    }
    assert texts(path, cells="old!B:B") == {"B1": "nx"}
    with pytest.raises(popmod.InputError, match='no sheet "Elk"'):
        texts(path, sheet="Elk")


@pytest.mark.parametrize("path", SAVED, ids=lambda path: path.suffix)
def test_each_format_has_the_same_limit(path, monkeypatch):
    monkeypatch.setattr(limits, "TABLE_CELLS", 20)
    with pytest.raises(popmod.InputError, match="sheet Counts: more than the limit of 20 cells"):
        read_grids(path)
    assert texts(path, sheet="Old") == {"A1": "age", "B1": "nx"}


@pytest.mark.parametrize("name", ["old.xls", "calc.ods", "strict.xlsx"])
def test_other_workbooks_whatever_their_name(write, name):
    path = write("t.xlsm", (CASES / "other-workbooks" / name).read_bytes())
    assert popmod.lifetable(path)["statistics"]["e0"] == [pytest.approx((80 + 40 + 10) / 100)]


@pytest.mark.parametrize(
    ("code", "value", "text"),
    [
        ("0.0%", 0.285, "28.5%"),
        ('0"%"', 28, "28"),
        ('0" %;"', 28, "28"),
        (r"0\%", 28, "28"),
        ("0_%", 28, "28"),
        ("0*%", 28, "28"),
        ("[$%-409]0", 28, "28"),
        ('"a;b"0%', 0.5, "50%"),
        ("0;0%", 2, "2"),
        ("0;0%", -2, "-200%"),
        ('0%;-0%;"-"', 0, "0"),
        ("0%;@", -0.5, "-50%"),
        ("[<=1]0%;0", 0.5, "50%"),
        ("[<=1]0%;0", 40, "40"),
    ],
)
def test_only_a_percent_that_scales_makes_a_percentage(workbook, code, value, text):
    path = workbook([[value]], lambda sheet: setattr(sheet["A1"], "number_format", code))
    assert texts(path) == {"A1": text}


def test_a_printed_percent_sign_leaves_a_ratio_as_it_is():
    cells = texts(CASES / "xlsx-literal-percent" / "litpct.xlsx")
    assert (cells["B2"], cells["B3"]) == ("28", "31")


@pytest.mark.parametrize(
    ("case", "message"),
    [
        ("xlsx-uncached-formula/nocache.yaml", "(cell B3): this formula has no saved value"),
        ("xlsx-odd-cells/erryear.yaml", "(cell A3): the cell holds the error #REF!"),
    ],
)
def test_a_cell_with_no_value_stops_the_check(cli, case, message):
    ran = cli("check", CASES / case)
    assert ran.status == 2
    assert message in " ".join(ran.err.split())


def test_a_fault_in_a_column_that_is_not_read_does_no_harm(workbook):
    path = workbook([["age", "nx", "check"], [0, 100, "=1+1"], [1, 60, "#REF!"], [2, 20]])
    assert popmod.lifetable(path)["statistics"]["e0"] == [pytest.approx(1.3)]


def test_zeros_that_stand_in_for_every_formula_are_no_values(workbook, write):
    path = workbook([["=1+1", "=2-2"]])
    empty = (
        b"<v />"
        if b"<v />" in zipfile.ZipFile(path).read("xl/worksheets/sheet1.xml")
        else b"<v></v>"
    )
    zeros = write("zeros.xlsx", edited(path, empty, b"<v>0</v>"))
    assert marked(cells_of(zeros), "fault") == {"A1", "B1"}
    saved = write("saved.xlsx", edited(zeros, b"1+1</f><v>0", b"1+1</f><v>2"))
    assert texts(saved) == {"A1": "2", "B1": "0"}


def test_empty_coloured_cells_do_not_count(cli, workbook, monkeypatch):
    def colour(sheet):
        for at in ("XFD1", "XFD2", "A1048576"):
            sheet[at].fill = PatternFill("solid", "FFFF00")

    assert cli("check", CASES / "xlsx-odd-cells" / "styled.yaml").status == 0
    monkeypatch.setattr(limits, "TABLE_CELLS", 4)
    assert len(cells_of(workbook([["age", "nx"], [0, 9]], colour))) == 4


def test_a_stray_cell_far_away_does_not_fill_the_sheet(workbook):
    (grid,) = read_grids(workbook([[1]], lambda sheet: sheet.cell(50_000, 16_384, "x")))
    assert sum(map(len, grid.rows)) == 1 + 16_384


def test_repeats_in_ods_are_counted_before_they_are_made(write):
    row = b'<table:table-row table:number-rows-repeated="999999999">'
    path = write("t.ods", edited(CASES / "other-workbooks" / "calc.ods", b"<table:table-row>", row))
    with pytest.raises(popmod.InputError, match="more than the limit"):
        read_grids(path)


def test_a_merged_number_gets_a_warning_unless_it_is_a_year(workbook):
    def merge(sheet):
        sheet.merge_cells("A1:A2")
        sheet.merge_cells("B1:C1")

    (grid,) = read_grids(workbook([[2021, 350], [None, 1, 2]], merge))
    assert ["(B1:C1)" in warning for warning in grid.warnings] == [True]


def xlsb(last_row=2):
    """The least workbook that [MS-XLSB] allows, with 7.5 in B3."""

    def record(kind, body=b""):
        head = [kind] if kind < 128 else [kind & 127 | 128, kind >> 7]
        return bytes([*head, len(body)]) + body

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    listed = record(156, struct.pack("<2I", 0, 1) + text("rId1") + text("Elk"))
    sheet = [
        record(129),
        record(148, struct.pack("<4I", 2, last_row, 1, 3)),
        record(145),
        record(0, struct.pack("<I", 2) + bytes(13)),
        record(5, struct.pack("<2Id", 1, 0, 7.5)),
        record(146),
        record(130),
    ]
    link = (
        '<Relationships><Relationship Id="rId1" Target="{}" Type="http://schemas.openxmlformats.org'
        '/officeDocument/2006/relationships/{}"/></Relationships>'
    )
    return zipped(
        {
            "_rels/.rels": link.format("xl/workbook.bin", "officeDocument"),
            "xl/workbook.bin": record(131) + record(143) + listed + record(144) + record(132),
            "xl/_rels/workbook.bin.rels": link.format("worksheets/sheet1.bin", "worksheet"),
            "xl/worksheets/sheet1.bin": b"".join(sheet),
        }
    )


def test_xlsb_is_read_and_says_what_it_cannot_see(write):
    path = write("t.xlsb", xlsb())
    assert texts(path) == {"B3": "7.5"}
    assert "save it as .xlsx" in next(read_grids(path)).warnings[0]


def test_a_web_page_named_xls(write):
    page = """<html><meta charset="windows-1251"><table><tr><th rowspan=2>Лось<th colspan="2">Shot
    <tr><td>1&nbsp;200</td><td><b>35</b><sup>1</sup><script>x</script></td></table>"""
    assert texts(write("t.xls", page.encode("cp1251"))) == {
        "A1": "Лось",
        "B1": "Shot",
        "C1": "Shot",
        "A2": "Лось",
        "B2": "1 200",
        "C2": "35",
    }


def test_excel_xml_named_xls(write):
    path = write("t.xls", EXCEL_XML)
    assert texts(path) == {"A2": "Elk", "B2": "Elk", "C2": "28%", "B3": "=1+1"}
    cells = cells_of(path)
    assert (marked(cells, "hidden"), marked(cells, "fault")) == ({"C2"}, {"B3"})


def test_text_named_xls(write):
    path = write("t.xls", "age\tnx\n0\t100\n1\t60\n2\t20\n")
    assert popmod.lifetable(path)["statistics"]["e0"] == [pytest.approx(1.3)]


XLS = SAVED[1].read_bytes()
# The record FILEPASS, in place of the one that follows the start of the workbook.
LOCKED_XLS = XLS.replace(b"\xe1\x00\x02\x00\xb0\x04", b"\x2f\x00\x02\x00\x00\x00", 1)
REFUSED = {
    "locked xls": (LOCKED_XLS, "password"),
    "locked xlsx": (XLS[:512] + "EncryptedPackage".encode("utf-16-le"), "password"),
    "locked ods": (zipped({"META-INF/manifest.xml": "<manifest:encryption-data/>"}), "password"),
    **{f"cut {path.suffix}": (path.read_bytes()[:3000], "damaged") for path in SAVED},
    "archive": (zipped({"t.csv": "age,nx"}), "not a workbook"),
    "sparse xlsb": (xlsb(last_row=1_000_000), "spans more than the limit"),
    "page": ("<html><p>Sign in</p></html>", "no table"),
    "cut page": ("<table><tr><td>1</td><td>2", "ends inside a table"),
}


@pytest.mark.parametrize("kind", REFUSED)
def test_a_file_that_cannot_be_read_names_the_cause(write, kind, capsys):
    content, message = REFUSED[kind]
    with pytest.raises(popmod.InputError, match=rf"t\.xls: .*{message}"):
        read_grids(write("t.xls", content))
    assert capsys.readouterr().out == ""


@needs_real_data
def test_a_real_xls_agrees_with_a_second_library():
    from python_calamine import load_workbook

    path = REAL_DATA / "age-at-harvest" / "bear" / "downing.xls"
    rows = load_workbook(path).get_sheet_by_index(0).to_python()
    expected = [value for row in rows for value in row if isinstance(value, int | float)]
    assert len(expected) > 100
    assert [float(cell.text) for cell in cells_of(path).values() if cell.exact] == expected
