"""m(x) from the columns of a table."""

import pytest

import popmod

AGES = [0, 1, 2, 3]


def test_births_from_clutch_sex_and_breeding():
    columns = {"age": AGES, "lx": [1, 0.5, 0.4, 0.1], "clutch size": [0, 2, 4, 4]}
    columns |= {"proportion female": [0.4] * 4, "proportion breeding": [0, 0.5, 1, 1]}
    assert popmod.lifetable(columns)["life_table"]["mx"] == pytest.approx([0, 0.4, 1.6, 1.6])


def test_one_mx_beside_both_sexes_is_the_females():
    columns = {"age": [0, 1, 2], "Females": [100, 50, 30], "Males": [110, 40, 10], "mx": [0, 1, 2]}
    assert popmod.lifetable(columns)["statistics"]["R0"] == [pytest.approx(1.1), None]


def test_fecundity_beside_its_factors_is_the_clutch_and_mx_leaves_them_unused():
    columns = {"age": [0, 1], "nx": [100, 50], "% female": [50, 50], "% breeding": [0, 80]}
    assert popmod.lifetable(columns | {"fecundity": [0, 4]})["statistics"]["R0"] == pytest.approx(
        [0.8]
    )
    assert "Not used for m(x)" in popmod.lifetable(columns | {"mx": [0, 4]}).warnings[0]
