"""Cells are merged for looks, or to label several, and a number is never counted twice unsaid."""

import pytest

import popmod
from popmod.tables.grid import read_grids
from tests.support.workbooks import CASES, texts, xlsx


def codes(path):
    (grid,) = read_grids(path)
    return [message.code for message in (*grid.notes, *grid.warnings)]


@pytest.mark.parametrize("name", ["h_xmerge2", "h_xmergerows", "h_comment"])
def test_a_harvest_that_release_1_0_read(name):
    result = popmod.run(CASES / "read-by-1.0" / f"{name}.yaml")
    assert result["harvest"].where(category="bucks")["harvested"][:4] == [526, 563, 540, 510]
    assert not any("merged" in warning for warning in result.warnings)


def test_a_label_holds_for_all_of_rows_that_are_twice_as_tall(write):
    rows = [["year", "weapon", "n"], [2020, "bow", 5], [], [None, "gun", 7], []]
    path = write("t.xlsx", xlsx("A2:A5 B2:B3 C2:C3 B4:B5 C4:C5", Sheet=rows))
    assert list(texts(path).values())[3:] == ["2020", "bow", "5", "2020", "gun", "7"]
    assert codes(path) == ["merged-for-looks"]


def test_a_title_or_a_note_does_not_give_a_wide_cell_a_second_column(write):
    rows = [["Deer"], ["year", "bucks", None, "does"], [2020, 5, None, 7], [None, None, "Draft"]]
    path = write("t.xlsx", xlsx("A1:D1 B2:C2 B3:C3", Sheet=rows))
    assert [at for at in texts(path) if at[0] == "C"] == ["C4"]


def test_wide_cells_among_other_things_on_the_sheet(write):
    table = [["year", "bucks", None, "does"], [2020, 5, None, 7]]
    rows = [["Unit", "North", "Species", "Deer"], [], *table, [], ["By", "JS", "Checked", "AB"]]
    path = write("t.xlsx", xlsx("B3:C3 B4:C4", Sheet=rows))
    assert [at for at in texts(path) if at[0] == "C"] == ["C1", "C6"]
    assert codes(path) == ["merged-for-looks"]


def test_a_second_line_of_remarks_makes_no_second_row(write):
    rows = [["year", "bucks", "Notes"], [2020, 5, "wet"], [None, None, "and late"]]
    path = write("t.xlsx", xlsx("A2:A3 B2:B3", Sheet=rows))
    assert list(texts(path).values())[3:] == ["2020", "5", "wet"]


def test_a_range_that_begins_inside_a_merged_cell_has_its_value(write):
    path = write("t.xlsx", xlsx("A1:B3", Sheet=[[5], [], [], [1, 2]]))
    assert texts(path, cells="B2:B4") == {"B2": "5", "B4": "2"}


def test_a_row_that_may_be_a_second_animal_is_named(write):
    rows = [["year", "sex", "age"], [2020, "F", 1], [], [None, "M", 2]]
    (grid,) = read_grids(write("t.xlsx", xlsx("A2:A4 B2:B3 C2:C3", Sheet=rows)))
    assert [(w.code, "line 3" in w) for w in grid.warnings] == [("merged-rows", True)]


@pytest.mark.parametrize("count", [350, 2000, "350", "1,200"])
@pytest.mark.parametrize("area", ["B2:B3", "B2:C2"])
def test_a_count_that_is_read_twice_gets_a_warning(write, count, area):
    rows = [["year", "bucks", "does"], [2020, count, 1], [2021, 2, 3]]
    assert codes(write("t.xlsx", xlsx(area, Sheet=rows))) == ["merged-number"]


@pytest.mark.parametrize(
    ("merged", "rows"),
    [
        ("B2:B3", [["sex", "Hunt year", "n"], ["F", 2020, 1], ["M", None, 2]]),
        ("A1:B1 C1:D1", [[2020, None, 2021], ["F", "M", "F", "M"], [1, 2, 3, 4]]),
    ],
)
def test_a_year_gets_none(write, merged, rows):
    assert codes(write("t.xlsx", xlsx(merged, Sheet=rows))) == []
