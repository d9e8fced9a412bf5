"""What a matrix implies, against independent calculations."""

import numpy as np
import pytest

import popmod
from tests.support.common import DEER, small

STAGES = np.array([[0, 1.2, 2.5], [0.4, 0.1, 0], [0, 0.6, 0.7]])


def growth_of(matrix):
    return max(np.linalg.eigvals(matrix).real)


def test_sensitivities_are_the_slopes_of_lambda():
    for row in popmod.matrix(STAGES)["sensitivities"]:
        nudged = STAGES.copy()
        nudged[row["to"] - 1, row["from"] - 1] += 1e-7
        assert row["sensitivity"] == pytest.approx(
            (growth_of(nudged) - growth_of(STAGES)) / 1e-7, 1e-5
        )


def test_a_scenarios_matrix_has_the_engines_growth_and_its_slopes():
    def growth(**values):
        females = popmod.run(small(years=300, harvest=None).with_values(values))["summary"][
            "females"
        ]
        return females[-1] / females[-2]

    result = popmod.matrix(small())
    assert result["statistics"]["lambda"] == pytest.approx([growth()])
    for rate, path, value in [
        ("survival", "survival.females", 0.8),
        ("clutch_size", "breeding.clutch_size", 2),
    ]:
        slope = (growth(**{f"{path}.2.5": value + 1e-6}) - growth()) / 1e-6
        assert result["vital_rates"].where(rate=rate, age=2.5)["sensitivity"] == pytest.approx(
            [slope], 1e-4
        )


def test_a_parameter_can_be_varied_in_a_matrix():
    by_name = popmod.matrix(DEER, vary="fawn_survival=0.3:0.5:0.1")["varied"]["lambda"]
    assert by_name == pytest.approx(
        popmod.matrix(DEER, vary="survival.0.5=0.3:0.5:0.1")["varied"]["lambda"]
    )


def test_projecting_backwards_undoes_projecting_forwards():
    later = np.linalg.matrix_power(STAGES, 3) @ [10, 20, 30]
    back = popmod.matrix(STAGES, years=-3, start=list(later))["population"]
    assert back.where(year=-3)["number"] == pytest.approx([10, 20, 30])
    with pytest.raises(popmod.JobError, match="no inverse"):
        popmod.matrix([[1, 0], [0.5, 0]], years=-1, start=[1, 1])


def test_the_breeders_need_not_include_the_first_stage():
    stages = [[0.3, 0, 0], [0.5, 0.2, 3], [0, 0.6, 0.8]]
    assert popmod.matrix(stages)["statistics"]["lambda"] == pytest.approx([growth_of(stages)])
