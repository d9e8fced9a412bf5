"""What is drawn for a replicate, and what for a year."""

import numpy as np
import pytest

import popmod
from popmod.engine.streams import Streams
from popmod.scenario.assembly.stochasticity import ParameterDraws
from popmod.scenario.assembly.values import Values
from tests.support.common import ELK, small
from tests.support.replicates import N, replicates


def with_parameters(parameters, **keys):
    survival = {"females": [0.5, "$a", "$a"], "males": [0.5, "$b", "$b"]}
    return small(parameters=parameters, survival=survival, **keys)


def test_sd_lasts_a_replicate_and_yearly_sd_a_year():
    scenario = with_parameters(
        {"a": {"value": 0.7, "sd": 0.06, "yearly_sd": 0.08}, "b": {"value": 0.6, "yearly_sd": 0.1}},
        yearly_correlations={"a": {"b": 0.75}},
    )
    chance = ParameterDraws(scenario, Values(), Streams(1, 0, N))
    (a1, b1), (a2, b2) = (
        chance.values_in(year, chance.values).overrides.values() for year in (1, 2)
    )
    assert (a1.mean(), a1.std(), b1.std()) == pytest.approx((0.7, 0.1, 0.1), abs=0.003)
    correlations = [np.corrcoef(*pair)[0, 1] for pair in ((a1, a2), (b1, b2), (a1, b1))]
    assert correlations == pytest.approx([0.36, 0, 0.75 * 0.8], abs=0.03)


def test_a_rule_on_a_count_with_error():
    take = replicates(small(harvest={1: {"does": {"rate": 0.2, "count_cv": "15%"}}}))[1].takes[
        "does"
    ]
    relative = take.quota / (0.2 * take.available)
    assert (relative.mean(), relative.std()) == pytest.approx((1, 0.15), abs=0.004)


def test_two_plans_meet_the_same_weather():
    other = {
        "cow_rate": 0,
        "parameters.calf_winter.sd": 0,
        "catastrophes.fire": {"chance": 0.5, "breeding": 0.5},
    }
    first, second = (replicates(popmod.load(ELK, values), 50)[2035].rates for values in ({}, other))
    assert (first.winter[:, 5] == second.winter[:, 5]).all()
