"""Past years' changes that come again."""

import numpy as np
import pytest
from pytest import approx

import popmod
from popmod.engine.history import History
from popmod.errors import InputError
from popmod.scenario.assembly.model import build_model
from popmod.studies.run import restart
from tests.estimation.steady import said, steady
from tests.support.replicates import replicates


def does_winter(survival):
    return {"survival": {"winter": {"females": [0.5, survival]}}}


# Of ten years, one had a survival of 0.3, two had 0.6, and the others the usual 0.8.
PAST = {"2012": does_winter(0.3), "2015-2016": does_winter(0.6)}
MEAN = 0.1 * 0.3 + 0.2 * 0.6 + 0.7 * 0.8


def repeating(changes=PAST, years="2011-2020"):
    return steady(changes=changes, repeat_changes=years)


def winters(scenario):
    return [year.rates.winter[0, 1, 0] for year in History.of(build_model(scenario)).years[1:]]


def test_without_replicates_each_year_has_the_mean_of_the_past_years():
    assert winters(repeating()) == approx([MEAN] * 6)


def test_replicates_draw_a_past_year_anew_each_year():
    first, second = (year.rates.winter[0, 1] for year in replicates(repeating()).years[1:3])
    shares = [np.isclose(first, survival).mean() for survival in (0.3, 0.6, 0.8)]
    assert shares == approx([0.1, 0.2, 0.7], abs=0.012)
    assert abs(np.corrcoef(first, second)[0, 1]) < 0.025


def test_long_period_does_not_come_again():
    assert winters(repeating(PAST | {"2017-2020": does_winter(0.1)})) == approx([MEAN] * 6)


def test_change_of_a_coming_year_wins():
    assert winters(repeating(PAST | {"2022": does_winter(0.9)}))[:3] == approx([MEAN, 0.9, MEAN])


def test_restart_keeps_the_past_years():
    assert winters(restart(repeating(), 2023)) == approx([MEAN] * 3)


def test_years_with_no_change_are_warned_of():
    assert said(popmod.run(repeating(years="2017-2020")), "has no effect, since no change")


def test_years_must_be_past():
    with pytest.raises(InputError, match="end them by `start_year`, 2020"):
        repeating(years="2011-2022")
