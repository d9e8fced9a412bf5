"""Which numbers are estimated, and how far the search for each may go."""

import pytest
from pytest import approx

import popmod
from tests.estimation.steady import Z, collars, counts, least_squares, table


def test_names_that_are_given_replace_those_that_are_marked():
    keys = {"size": {"value": 1000, "estimate": True}}
    surveys = [counts(1400), collars(0.8, 0.02)]
    for given, names in (
        ((), ["size"]),
        ("winter", ["winter"]),
        ("winter, size", ["winter", "size"]),
    ):
        result = least_squares(given, surveys, **keys)
        assert result["estimates"]["parameter"] == result.settings["estimate"] == names


@pytest.mark.parametrize(
    ("estimate", "more", "message"),
    [
        ((), {}, "nothing is marked for estimation; add estimate="),
        ("spare", {"spare": 3}, r"^estimate: .*spare.*used nowhere; put \$spare where"),
        ("size", {"size": {"value": 9, "min": 9, "max": 9}}, "size.*leave nothing to estimate"),
    ],
)
def test_what_cannot_be_estimated_is_refused(estimate, more, message):
    parameters = {"size": 1400, "winter": 0.8, "summer": 1} | more
    with pytest.raises(popmod.InputError, match=message):
        least_squares(estimate, counts(1400), parameters=parameters)


@pytest.mark.parametrize(
    ("size", "found", "status"),
    [
        (2, 1400, "estimated"),
        (1_000_000, 1400, "estimated"),
        (1.2, 1200, "on a bound"),
        (2_000_000, 2000, "on a bound"),
        ({"value": 3000, "min": 1500}, 1500, "on a bound"),
        ({"value": 500, "max": 1300}, 1300, "on a bound"),
    ],
)
def test_a_size_is_sought_within_its_bounds_and_a_thousandfold_of_its_start(size, found, status):
    row = least_squares("size", counts(1400, 1400), size=size)["estimates"].rows()[0]
    assert (row["value"], row["status"]) == (approx(found, rel=1e-3), status)


@pytest.mark.parametrize(("reach", "status"), [(2.9, "estimated"), (3.1, "not estimable")])
def test_a_size_known_only_to_twentyfold_is_not_estimable(reach, status):
    surveys = table("year total se", [2021, 1400, 1400 * reach / Z])
    assert least_squares("size", surveys)["estimates"]["status"] == [status]


@pytest.mark.parametrize(
    ("start", "reach", "status"),
    [
        (2, 3.9, "estimated"),
        (2, 4.1, "not estimable"),
        (0.2, 0.95, "estimated"),
        (0.2, 1.05, "not estimable"),
    ],
)
def test_a_rate_with_no_upper_bound_must_be_known_to_twice_its_start_or_to_1(start, reach, status):
    """A clutch of c gives 80 c young per 100 does in the first year."""
    surveys = table("year young_per_100_females se", [2021, 120, 80 * reach / Z])
    result = least_squares(
        "breeding.clutch_size.1.5", surveys, breeding={"clutch_size": [0, start]}
    )
    row = result["estimates"].rows()[0]
    assert (row["value"], row["status"]) == (approx(1.5, rel=0.01), status)
    if status == "estimated":
        assert row["upper"] - row["value"] == approx(reach, rel=0.01)


def test_a_number_of_animals_may_start_at_zero():
    """Of n bucks at the start, the first count holds 0.8 n, beside 1,000 others."""
    initial = {"females": [200, 500], "males": [200, "$size"]}
    size = {"value": 0, "max": 2000}
    result = least_squares("size", counts(1400, cv=0.01), size=size, initial=initial)
    assert result["estimates"]["value"] == approx([500], rel=1e-3)
    assert result["estimates"]["se"] == approx([14 / 0.8], rel=1e-3)
