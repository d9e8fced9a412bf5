"""The limits are for a whole file, and are met before its cells are made."""

import pytest

import popmod
from popmod import limits
from popmod.tables.grid import read_grids
from tests.support.capped import capped
from tests.support.common import posix_only
from tests.support.workbooks import CASES, ods, texts, xls, xlsx

CASE = CASES / "workbook-limits"


def repeated(rows, columns, text="1"):
    return (
        f'<table:table-row table:number-rows-repeated="{rows}">'
        f'<table:table-cell table:number-columns-repeated="{columns}">'
        f"<text:p>{text}</text:p></table:table-cell></table:table-row>"
    )


SQUARE = [[1] * 4] * 4
# Two sheets of 16 cells, and the name of the second.
TWICE = {
    "xlsx": (xlsx(A=SQUARE, B=SQUARE), "B"),
    "merged": (xlsx("A1:C4", A=SQUARE, B=SQUARE), "B"),
    "far right": (xlsx(A=[[None] * 15 + [1]], B=[[None] * 15 + [1]]), "B"),
    "ods": (ods(A=repeated(4, 4), B=repeated(4, 4)), "B"),
    "xls": (xls(*[[divmod(i, 4) for i in range(16)]] * 2), "S1"),
    "page": ("<table><tr><td colspan=15>1<td>1</table>" * 2, "Table 2"),
    "xml": (
        '<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" '
        'xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">'
        + "".join(
            f'<Worksheet ss:Name="{name}"><Row><Cell ss:Index="16"><Data>1</Data></Cell></Row>'
            "</Worksheet>"
            for name in "AB"
        )
        + "</Workbook>",
        "B",
    ),
}


@pytest.mark.parametrize("kind", TWICE)
def test_sheets_count_together_unless_one_is_named(write, monkeypatch, kind):
    content, name = TWICE[kind]
    path = write("t.xls", content)
    monkeypatch.setattr(limits, "TABLE_CELLS", 31)
    with pytest.raises(popmod.InputError, match=r"sheets together .* 31 cells.*`sheet`"):
        read_grids(path)
    assert texts(path, sheet=name)
    monkeypatch.setattr(limits, "TABLE_CELLS", 32)
    assert len(list(read_grids(path))) == 2


@posix_only
@pytest.mark.parametrize("name", ["many.ods", "span.xls"])
def test_a_small_file_of_very_many_cells_is_refused_in_little_memory(name):
    ran = capped("lifetable", CASE / name)
    assert (ran.returncode, "2,000,000 cells" in " ".join(ran.stderr.split())) == (2, True)


@posix_only
@pytest.mark.parametrize("arguments", [["farmany.xlsx"], ["many.ods", "--sheet", "a"]])
def test_a_small_table_is_read_beside_sheets_that_reach_far(arguments):
    ran = capped("lifetable", CASE / arguments[0], *arguments[1:])
    assert (ran.returncode, "1.75" in ran.stdout) == (0, True)


def test_a_long_gap_costs_little_and_moves_no_cell(write):
    gap = '<table:table-row table:number-rows-repeated="999999998" table:visibility="collapse"/>'
    path = write("t.ods", ods(A=repeated(1, 1) + gap + repeated(1, 1)))
    assert texts(path) == {"A1": "1", "A1000000000": "1"}


def test_a_long_text_counts_each_time_it_is_repeated(write):
    with pytest.raises(popmod.InputError, match="unpacks past"):
        read_grids(write("t.ods", ods(A=repeated(100, 11, "x" * 100_000))))


@pytest.mark.parametrize("kind", ["xlsx", "ods", "xls", "page", "xml"])
def test_sheets_have_a_limit(write, monkeypatch, kind):
    monkeypatch.setattr(limits, "SHEETS", 1)
    with pytest.raises(popmod.InputError, match="limit of 1 sheets"):
        read_grids(write("t.xls", TWICE[kind][0]))
