"""Matrices as people save them."""

import re

import pytest

import popmod
from tests.support.workbooks import CASES, xlsx


@pytest.mark.parametrize(
    "text",
    [
        "0.325,0.57\n0.8,0.8\n",
        "young,old\n0.325,0.57\n0.8,0.8\n",
        "Squirrels 1970\n\n,young,old\nyoung,0.325,0.57\nold,0.8,0.8\n\nSource: Barkalow, 1970\n",
        "stage;young;old\nyoung;0,325;0,57\nold;0,8;0,8\n",
        "stage,a,b,Study\na,0.325,0.57,Barkalow\nb,0.8,0.8,\n",
        "stage,a,b,Remarks\na,0.325,0.57,\nb,0.8,0.8,\n",
        ",1,2\n1,0.325,0.57\n2,0.8,0.8\n",
        "stage,1,2\n1,0.325,0.57\n2,0.8,0.8\n",
        "0,325;0,57\n0,8;0,8\n",
        "0,325 0,57\n0,8 0,8\n",
        "0.325,0.57\n0.8,0.8\nTotal,1.37\n",
        "       young  old\nyoung  0.325  0.57\nold    0.8    0.8\n",
    ],
)
def test_a_matrix_with_or_without_labels(write, text):
    assert popmod.matrix(write("m.csv", text))["sensitivities"]["entry"] == [0.325, 0.8, 0.57, 0.8]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,2,3\n4,5,6\n", "must be square"),
        ("b,a,stage\n2,0,a\n0.8,0.5,b\n", "stages on the left"),
        ("1,-2\n3,4\n", "cell B1"),
        (",a,b\na,1,NA\nb,3,4\n", 'cell C2.: "NA" is a missing value'),
        ("#REF!,1,2\n3,4,5\n6,7,8\n", "cell A1.*#REF!"),
        (",a,b\nb,1,2\na,3,4\n", "different orders"),
    ],
)
def test_a_faulty_matrix(write, text, message):
    with pytest.raises(popmod.InputError, match=message):
        popmod.matrix(write("m.csv", text))


@pytest.mark.parametrize(
    ("file", "growth"),
    [
        ("matrix-in-worksheet/sheet.xlsx", 1.081962),
        ("matrix-in-worksheet/blanks.csv", 1.081962),
        ("matrix-age-labels/a.csv", 1.027996),
    ],
)
def test_a_matrix_among_other_things_or_with_blanks(write, file, growth):
    result = popmod.matrix(CASES / file)
    assert result["statistics"]["lambda"] == pytest.approx([growth], abs=1e-6)
    again = popmod.matrix(write("m.tsv", result.inputs["resolved-matrix.tsv"]))
    assert again["sensitivities"].rows() == result["sensitivities"].rows()


@pytest.mark.parametrize(
    "text",
    [
        "from/to,a,b\na,0,0.5\nb,2,0.8\n",
        "to\\from,a,b\na,0,2\nb,0.5,0.8\n",
        "From,a,b\na,0,0.5\nb,2,0.8\n",
        "from (columns) to (rows),a,b\na,0,2\nb,0.5,0.8\n",
        ",to a,to b\nfrom a,0,0.5\nfrom b,2,0.8\n",
        ",a (t),b (t)\na (t+1),0,2\nb (t+1),0.5,0.8\n",
        ",,To,\n,,a,b\nFrom,a,0,0.5\n,b,2,0.8\n",
        ",From stage,\nTo stage,a,b\na,0,2\nb,0.5,0.8\n",
        "Rates from Elk Ridge,,\n,a,b\na,-,2\nb,0.5,0.8\n",
        "from,to,value\na,b,0.5\nb,a,2\nb,b,0.8\n",
        ",2\n0.5,0.8\n",
        "0,2,,30\n0.5,0.8,,20\n",
    ],
)
def test_labels_give_the_direction(write, text):
    assert popmod.matrix(write("m.csv", text))["sensitivities"]["entry"] == [0, 0.5, 2, 0.8]


def test_two_matrices_need_a_range(write):
    path = write("m.csv", ",a,b\na,0,2\nb,0.5,0.8\n\n,a,b\na,0,3\nb,0.4,0.7\n")
    with pytest.raises(popmod.InputError, match=r"B2:C3, B6:C7.*`cells`"):
        popmod.matrix(path)
    assert popmod.matrix(path, cells="A5:C7")["sensitivities"]["entry"] == [0, 0.4, 3, 0.7]


SHEETS = {
    "bare": [[0, 2], [0.5, 0.8]],
    "labelled": [[None, "a", "b"], ["a", 0, 2], ["b", 0.5, 0.8]],
    "island": [[0, 2, None, 30], [0.5, 0.8, None, 20]],
    "listed": [["from", "to", "value"], ["a", "b", 0.5], ["b", "a", 2], ["b", "b", 0.8]],
    "life": [["age", "lx", "mx"], [0, 1, 0], [1, 0.5, 2], [2, 0.2, 2]],
}


@pytest.mark.parametrize("second", SHEETS)
@pytest.mark.parametrize("first", SHEETS)
def test_the_sheet_that_is_used_is_named_with_the_other(write, first, second):
    path = write("m.xlsx", xlsx(North=SHEETS[first], South=SHEETS[second]))
    result = popmod.matrix(path)
    (said,) = [re.findall("North|South", w) for w in result.warnings if "read sheet" in w]
    assert sorted(said) == ["North", "South"]
    alone = popmod.matrix(path, sheet=said[0])
    assert alone["sensitivities"].rows() == result["sensitivities"].rows()
    assert not any("read sheet" in message for message in alone.warnings)


def test_the_first_of_two_sheets():
    result = popmod.matrix(CASES / "matrix-first-sheet" / "m.xlsx")
    assert result["statistics"]["lambda"] == pytest.approx([1])  # 1 - 0.8 - 0.4 × 0.5 = 0
    assert any('read sheet "North", not "South"' in warning for warning in result.warnings)
    assert result.accounts[0].sheet == "North"


def test_a_sheet_of_words_is_no_rival(write):
    result = popmod.matrix(write("m.xlsx", xlsx(About=[["Squirrels"]], North=SHEETS["bare"])))
    assert any('read sheet "North", not "About"' in note for note in result.notes)


def test_a_matrix_of_wide_and_tall_cells(write):
    rows = [[None, None, 2], [], [0.5, None, 0.8]]
    result = popmod.matrix(write("m.xlsx", xlsx("A1:B2 C1:C2 A3:B4 C3:C4", Sheet=rows)))
    assert result["sensitivities"]["entry"] == [0, 0.5, 2, 0.8]
    assert [column.letter for column in result.accounts[0].columns] == ["A", "C"]


def fates(account):
    return {column.letter: column.how for column in account.columns}


def test_the_account_of_a_square(write):
    text = "Squirrels\nfrom/to,a,b,start\na,0,0.5,30\nb,2,0.8,20\nTotal,2,1.3,50\n"
    (account,) = popmod.matrix(write("m.csv", text)).accounts
    assert fates(account) == {
        "A": "names of the stages",
        "B": "to stage a",
        "C": "to stage b",
        "D": "outside the matrix",
    }
    assert account.rows == (3, 4)
    assert account.left_out == {"above the matrix": (1,), "a total or a note": (5,)}


def test_the_account_of_a_list(write):
    text = "site,from,to,value\nN,a,b,0.5\nS,a,b,0.4\nN,b,a,2\n"
    (account,) = popmod.matrix(write("m.csv", text), where={"site": "N"}).accounts
    assert [column.used for column in account.columns] == [False, True, True, True]
    assert (account.rows, list(account.left_out.values())) == ((2, 4), [(3,)])
