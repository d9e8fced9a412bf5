"""l(x) from each form of table."""

import pytest

import popmod

AGES = [0, 1, 2, 3]


def lx_of(columns, **options):
    return popmod.lifetable({"age": AGES, **columns}, **options)["life_table"]["lx"]


@pytest.mark.parametrize(
    "columns",
    [
        {"nx": [200, 100, 80, 20]},
        {"lx": [1000, 500, 400, 100]},
        {"deaths": [10, 2, 6, 2]},
        {"qx": [0.5, 0.2, 0.75, 1]},
        {"px": ["50%", "80%", "25%", None]},
        {"census": [40, 70, 8, 30], "deaths": [20, 14, 6, 30]},
    ],
)
def test_every_form_of_input_gives_one_table(columns):
    assert lx_of(columns) == pytest.approx([1, 0.5, 0.4, 0.1])


def test_a_standing_distribution_is_corrected_by_its_growth():
    standing = [lx / 1.2**age for age, lx in enumerate([1, 0.5, 0.4, 0.1])]
    assert lx_of({"nx": standing}, growth=1.2) == pytest.approx([1, 0.5, 0.4, 0.1])


def test_rising_counts_are_explained_and_can_be_smoothed():
    with pytest.raises(popmod.InputError, match=r"cell B4.*rise from 40.*smooth=True"):
        lx_of({"nx": [100, 40, 60, 10]})
    assert lx_of({"nx": [100, 40, 60, 10]}, smooth=True) == pytest.approx([1, 0.5, 0.5, 0.1])


def test_an_open_class_equals_a_long_closed_table():
    short = popmod.lifetable({"age": [0, 1, "2+"], "px": [0.5, 0.7, 0.8], "mx": [0, 0.2, 0.9]})
    long = popmod.lifetable(
        {"age": range(302), "px": [0.5, 0.7, *[0.8] * 300], "mx": [0, 0.2, *[0.9] * 300]}
    )
    for name in ("R0", "T", "Tc", "Tbar", "lambda", "e0"):
        assert short["statistics"][name] == pytest.approx(long["statistics"][name])
    assert short["life_table"]["vx"] == pytest.approx(long["life_table"]["vx"][:3])
    assert short["life_table"]["cx"][:2] == pytest.approx(long["life_table"]["cx"][:2])


def test_a_radix_changes_no_statistic():
    columns = {"age": [1, 2, 3], "lx": [0.5, 0.4, 0.3], "mx": [0, 1, 2]}
    assert popmod.lifetable(columns, radix=1000)["statistics"]["R0"] == pytest.approx([1])
    per_1000 = columns | {"lx": [500, 400, 300]}
    assert popmod.lifetable(per_1000, radix=1000)["statistics"]["R0"] == pytest.approx([1])


@pytest.mark.parametrize("growth", [1, 1.1])
@pytest.mark.parametrize("how", [{"open_last": True}, {"last_survival": 0.8}])
def test_a_pooled_last_count_is_unpooled(how, growth):
    standing = [1000 * (0.8 / growth) ** age for age in AGES]
    standing[-1] /= 1 - 0.8 / growth
    table = popmod.lifetable({"age": [0, 1, 2, "3+"], "nx": standing}, growth=growth, **how)
    assert table["life_table"]["px"] == pytest.approx([0.8] * 4)
