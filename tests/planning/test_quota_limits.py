"""Limits on quotas, against sums done by hand."""

import numpy as np
import pytest

from popmod.scenario.quota_limits import Limits
from tests.support.hand_herd import BY_SEX, herd, recorded


def limits(last=None, **limit):
    history = {} if last is None else {"harvest_history": recorded(2026, any=last)}
    return Limits.of(herd(quota_limits={"any": limit}, years=4 + bool(history), **history), ["any"])


def path(*quotas):
    return np.array(quotas, dtype=float).reshape(1, -1, 1)


@pytest.mark.parametrize(
    ("given", "wanted", "kept"),
    [
        ({"min": 10.2, "max": 20.8}, [0, 14.4, 14.6, 99], [11, 14, 15, 20]),
        ({"max": 50}, [-3, 0, 50, 0], [0, 0, 50, 0]),
        ({"max_change": 7}, [100, 200, 0, 103], [100, 107, 100, 103]),
        ({"max_change": 7, "last": 50}, [100, 100, 0], [57, 64, 57]),
        ({"max_change": "10%", "last": 100}, [500, 500, 500, 0], [110, 121, 133, 120]),
        ({"max_change": "10%", "last": 0}, [9, 9, 9, 0], [1, 2, 3, 2]),
        ({"max_change": "29%", "last": 100}, [500], [129]),
        ({"max_change": "0%", "last": 40}, [90, 0], [40, 40]),
        ({"max_change": 5, "min": 80, "last": 40}, [0, 200], [80, 85]),
    ],
)
def test_whole_quotas_keep_to_the_limits(given, wanted, kept):
    assert limits(**given).whole(path(*wanted)).ravel().tolist() == kept


@pytest.mark.parametrize(
    ("given", "excess"),
    [
        ({"max_change": 15}, [0, 35, 0, 45]),
        ({"max_change": 15, "last": 60}, [25, 35, 0, 45]),
        ({"max_change": "20%", "last": 60}, [28, 30, 0, 32]),
        ({"min": 1, "last": 60}, [0, 0, 0, 0]),
    ],
)
def test_how_far_each_change_is_over_its_limit(given, excess):
    assert limits(**given).excess_change(path(100, 150, 140, 80)).ravel() == pytest.approx(excess)


def test_each_category_has_its_own_limits_and_the_latest_year_on_record():
    scenario = herd(
        hunt_categories=BY_SEX,
        harvest_history={"rows": [["year", "bucks", "does"], [2026, 1, 2], [2027, 50, 80]]},
        quota_limits={"bucks": {"max_change": "10%"}, "does": {"max_change": 3}},
    )
    wanted = np.array([[[0.0, 500.0]], [[0.0, 500.0]]])
    assert Limits.of(scenario, ["bucks", "does"]).whole(wanted).tolist() == [[[45, 55]], [[77, 83]]]
