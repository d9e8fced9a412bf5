"""A footnote's mark is never one more digit, and marks of missing values are no numbers."""

import pytest

import popmod
from popmod.tables.grid import grid_from_rows, read_grids
from popmod.tables.numbers import looks_numeric
from tests.support.workbooks import CASES, edited, ods, texts, xls

CASE = CASES / "superscript-footnote"
RUNS = b'<t>310</t></r><r><rPr><vertAlign val="superscript"/></rPr><t>1</t></r>'
RAISING = (
    '<style:style style:name="T1" style:family="text">'
    '<style:text-properties style:text-position="{} 58%"/></style:style>'
)
SPAN = (
    "<table:table-row><table:table-cell><text:p>310"
    '<text:span text:style-name="T1">1</text:span></text:p></table:table-cell></table:table-row>'
)
SAVED = {
    "inline": (CASE / "h.xlsx").read_bytes(),
    "shared": edited(
        CASES / "libreoffice" / "counts.xlsx", b'<t xml:space="preserve">prehunt</t>', b"<r>" + RUNS
    ),
    "xls": xls([(0, 0)]),
    "ods": ods(RAISING.format("super"), Sheet=SPAN),
    "ods by height": ods(RAISING.format("33%"), Sheet=SPAN),
    "page": "<table><tr><td>310<sup><a href=#n>[1]</a></sup></table>",
    "page by style": "<table><tr><td>310<span style='vertical-align: super'>1</span></table>",
    "xml": '<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" xmlns:ss="urn:schemas-'
    'microsoft-com:office:spreadsheet"><Worksheet><Table><Row><Cell><ss:Data ss:Type="String" '
    'xmlns="http://www.w3.org/TR/REC-html40"><Font>310</Font><Sup><Font>1</Font></Sup></ss:Data>'
    "</Cell></Row></Table></Worksheet></Workbook>",
    "text": "year,bucks\n2021,310¹\n",
}


@pytest.mark.parametrize("kind", SAVED)
def test_each_format_leaves_the_mark_out_and_says_so(write, kind):
    grid = next(read_grids(write("t.xls", SAVED[kind])))
    assert {c.text for row in grid.rows for c in row if c.text.startswith("310")} == {"310"}
    assert "footnote-on-number" in [warning.code for warning in grid.warnings]


def test_a_harvest_with_a_footnote():
    result = popmod.run(CASE / "s.yaml")
    assert result["harvest"].where(category="bucks")["harvested"] == [300, 310, 320]
    assert any("B3 is 310" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("written", "read"),
    [
        ("Bucks<sup>1</sup>", "Bucks"),
        ("Bucksᵃ (n)", "Bucks (n)"),
        ("310<sup>1,</sup><sup>2</sup>", "310"),
        ("<sup>2</sup>310", "310"),
        ("310<sup>*</sup>", "310"),
        ("2<sup>+</sup>", "2+"),
        ("2<sup>nd</sup>", "2nd"),
        ("per km<sup>2</sup>", "per km2"),
        ("x²", "x²"),
        ("<sup>4</sup>", "4"),
    ],
)
def test_only_a_mark_is_left_out(write, written, read):
    assert texts(write("t.xls", f"<table><tr><td>{written}</table>")) == {"A1": read}


@pytest.mark.parametrize(
    "written",
    ["10<sup>3</sup>", "10³", "3<sup>1</sup>0", "12.<sup>5</sup>", "5<sup>123</sup>", "3¹ 200"],
)
def test_raised_digits_that_may_be_no_mark_make_no_number(write, written):
    assert not looks_numeric(texts(write("t.xls", f"<table><tr><td>{written}</table>"))["A1"])


def test_headers_with_marks_are_recognised(write):
    path = write("t.csv", "age¹,nxᵃ\n0,100\n1,60\n2,20\n¹ In years\n")
    assert popmod.lifetable(path)["statistics"]["e0"] == [pytest.approx(1.3)]


def test_the_marks_of_statistical_offices_are_missing_values():
    marks = ["..", "...", "…", ":", "n.d.", "No data", "Not surveyed"]
    (row,) = grid_from_rows([[*marks, "ND", "0"]], "t").rows
    assert [cell.text for cell in row if cell.missing] == marks
