"""Text files cut into cells: ranges, encodings, delimiters and the limit."""

from pathlib import Path

import pytest

import popmod
from popmod import limits
from popmod.tables.grid import SPACES, read_grids
from tests.support.common import SCENARIOS

CASES = Path(__file__).parents[1] / "data" / "tables"
HERDS = CASES / "legacy-code-page" / "herds.csv"


def filled(grid):
    return {cell.address: cell.text for row in grid.rows for cell in row if cell.text}


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("B2:C3", "efhi"),
        ("$c$3:$b$2", "efhi"),
        ("B:B", "beh"),
        ("B2:B", "eh"),
        ("2:2", "def"),
        ("'It''s'!A3:ZZ99", "ghi"),
    ],
)
def test_a_range_keeps_the_addresses_of_the_file(write, cells, expected):
    path = write("t.csv", "a,b,c\nd,e,f\ng,h,i\n")
    whole = filled(next(read_grids(path)))
    grid = next(read_grids(path, cells=cells))
    assert filled(grid) == {at: text for at, text in whole.items() if text in expected}
    assert all(cell.column == i for row in grid.rows for i, cell in enumerate(row))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"cells": "B3"}, "not a range"),
        ({"cells": "A0:B2"}, "not a range"),
        ({"cells": "F9:G12"}, "F9:G12 are empty"),
        ({"cells": "Elk!A:B", "sheet": "Deer"}, "name one"),
        ({"encoding": "russian"}, "not an encoding"),
        ({"encoding": "hex"}, "not an encoding"),
        ({"encoding": "utf-8"}, "not text in utf-8"),
    ],
)
def test_a_wrong_option_is_refused(options, message):
    with pytest.raises(popmod.InputError, match=message):
        list(read_grids(HERDS, **options))


def test_a_guessed_encoding_is_shown_with_the_option_that_settles_it():
    (warning,) = next(read_grids(HERDS)).warnings
    assert '"Ñåâåðíûé" on line 2' in warning
    assert (warning.code, warning.settings[0].name) == ("encoding-guessed", "encoding")
    grid = next(read_grids(HERDS, encoding="windows-1251"))
    assert (filled(grid)["A2"], grid.warnings) == ("Северный", [])


@pytest.mark.parametrize(
    ("saved", "named"), [("utf-8", None), ("utf-8-sig", "cp1251"), ("utf-16", "cp1251")]
)
def test_unicode_is_no_guess(write, saved, named):
    grid = next(read_grids(write("t.csv", "Île,1\n".encode(saved)), encoding=named))
    assert (filled(grid)["A1"], grid.warnings) == ("Île", [])


def test_an_error_saved_in_csv_is_a_fault(write):
    (row, *_) = next(read_grids(write("t.csv", "#REF!,#DIV/0!,#N/A,# shot\n"))).rows
    assert [bool(cell.fault) for cell in row] == [True, True, False, False]


@pytest.mark.parametrize("name", ["deaths.csv", "h.csv"])
def test_a_comma_file_is_never_cut_at_spaces(name):
    assert [grid.delimiter for grid in read_grids(CASES / "split-at-spaces" / name)] == [","]


@pytest.mark.parametrize(
    "text",
    [
        "Age, years   Count\n0   1,200\n1   1,100\n",
        "age nx mx\n0 100 0,5\n1 50 1,5\n",
        "Deer, by age\nage nx\nCalf 1,200\nYearling 1,100\n",
    ],
)
def test_columns_of_text_may_hold_commas(write, text):
    assert SPACES in [grid.delimiter for grid in read_grids(write("t.txt", text))]


@pytest.mark.parametrize("gap", [",", ";", "\t", " "])
def test_text_past_the_limit_is_refused_before_any_grid_is_made(write, monkeypatch, gap):
    monkeypatch.setattr(limits, "TABLE_CELLS", 30)
    path = write("t.csv", "a|b\n" + f"1{gap}2{gap}3\n" * 11)
    with pytest.raises(popmod.InputError, match="more than the limit of 30 cells"):
        next(read_grids(path))


def test_a_table_of_herds_says_that_its_encoding_was_guessed(cli):
    ran = cli("run", HERDS.with_name("s.yaml"), "--herds", HERDS)
    assert "guessed as Windows-1252" in " ".join((ran.out + ran.err).split())


def test_a_scenario_says_that_its_encoding_was_guessed_and_names_no_option(tmp_path):
    text = (SCENARIOS / "deer.yaml").read_text("utf-8") + "\nherd_name: Snøhetta\n"
    (tmp_path / "s.yaml").write_bytes(text.encode("cp1252", "replace"))
    (guess,) = [w for w in popmod.check(tmp_path / "s.yaml").warnings if "guessed" in w]
    assert guess.endswith("save the file as UTF-8")
