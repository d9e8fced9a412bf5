"""Matrices as people save them."""

from pathlib import Path

import pytest

import popmod


@pytest.mark.parametrize(
    "text",
    [
        "0.325,0.57\n0.8,0.8\n",
        "young,old\n0.325,0.57\n0.8,0.8\n",
        "Squirrels 1970\n\n,young,old\nyoung,0.325,0.57\nold,0.8,0.8\n\nSource: Barkalow, 1970\n",
        "stage;young;old\nyoung;0,325;0,57\nold;0,8;0,8\n",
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
        ("1,-2\n3,4\n", "cell B1"),
        (",a,b\na,1,NA\nb,3,4\n", r"cell C2\): blank"),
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
    result = popmod.matrix(Path(__file__).parents[1] / "data" / "tables" / file)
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
