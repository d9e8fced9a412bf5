"""New values that would change a number's unit, or that a capacity would cancel."""

import pytest

import popmod
from tests.support.common import DATA, DEER, small

TURKEY, MOOSE, BY_CHANGES = (
    DATA / "what-ifs" / f"{name}.yaml" for name in ("turkey", "moose", "moose-by-changes")
)
CANCELS = "capacity-cancels-what-if"


def count(result, code):
    return [each.code for each in result.warnings].count(code)


@pytest.mark.parametrize(
    "arguments",
    [
        ("run", TURKEY, "--set", "fall=0.15"),
        ("run", TURKEY, "--set", "fall=15"),
        ("run", TURKEY, "--set", "harvest.2026+.fall=0.15"),
        ("run", TURKEY, "--set", "harvest.2026+.toms=0.15"),
        ("run", TURKEY, "--herds", "table.csv"),
        ("compare", TURKEY, TURKEY, "--set", "fall=0.15"),
        ("sweep", TURKEY, "--vary", "fall=0:0.15:0.05"),
        ("sweep", TURKEY, "--vary", "fall=0:0.15", "--samples", "5"),
        ("sweep", TURKEY, "--variants", "table.csv"),
        ("sweep", "sweep.yaml"),
    ],
)
def test_a_share_never_becomes_animals_unasked(cli, tmp_path, arguments):
    (tmp_path / "table.csv").write_text("herd,fall\nA,0\nB,0.15\n")
    (tmp_path / "sweep.yaml").write_text(f"scenario: {TURKEY}\nvary: {{fall: [0, 0.15]}}")
    ran = cli(*arguments)
    assert ran.status == 2
    assert "write 15%" in ran.err


def test_percentages_are_swept_from_a_bare_zero():
    result = popmod.sweep(TURKEY, {"fall": "0:15%:5%"})
    assert result["outcomes"]["final_total"][-1] == pytest.approx(1091, abs=0.5)
    assert not count(result, "unit-changed")


@pytest.mark.parametrize(
    ("file", "name", "value", "warned"),
    [
        (DEER, "buck_quota", "40%", 1),
        (TURKEY, "harvest.2026+.toms", "300", 1),
        (TURKEY, "wounding_loss", "0.2", 0),
        (DEER, "fawn_survival", "40%", 0),
    ],
)
def test_a_change_of_unit_is_told(file, name, value, warned):
    assert count(popmod.run(popmod.load(file, {name: value})), "unit-changed") == warned
    assert count(popmod.sweep(file, {name: [value]}), "unit-changed") == warned


def test_a_factor_that_loses_its_sign_is_told():
    herd = small(winter_severity="110%")
    assert count(popmod.run(herd.with_values({"winter_severity": 120})), "unit-changed")
    assert not count(popmod.run(herd.with_values({"winter_severity": 1.2})), "unit-changed")


@pytest.mark.parametrize(
    ("values", "warned"),
    [
        ({"calf": 0.55}, 1),
        ({"calf": 0.55, "breeding.clutch_size.1.5": 0.8}, 1),
        ({"breeding.first_mating_age": 2.5}, 1),
        ({"calf": "35%"}, 0),
        ({"harvest.2026+.bulls": "20%"}, 0),
    ],
)
def test_a_capacity_that_cancels_a_what_if_is_told(values, warned):
    changed = popmod.load(MOOSE, values)
    assert count(popmod.run(changed), CANCELS) == warned
    assert count(popmod.compare([MOOSE, changed]), CANCELS) == warned
    assert count(popmod.compare([changed, MOOSE]), CANCELS) == warned
    assert count(popmod.compare([MOOSE, popmod.loads(changed.to_yaml())]), CANCELS) == warned


@pytest.mark.parametrize("levels", ["0.35:0.55:0.1", "0.35,0.2"])
def test_a_sweep_from_the_base_value_is_told_once(levels):
    assert count(popmod.sweep(MOOSE, {"calf": levels}), CANCELS) == 1


def test_changes_and_herds_of_their_own_are_not_cancelled(tmp_path):
    result = popmod.run(BY_CHANGES)
    assert result["summary"]["total"][-1] == pytest.approx(10547, abs=0.5)
    assert not count(popmod.compare([MOOSE, BY_CHANGES]), CANCELS)
    (table := tmp_path / "herds.csv").write_text("herd,calf\nA,0.4\n")
    assert not count(popmod.herds(MOOSE, table, popmod.run), CANCELS)
