"""`maximize` and `minimize`, against a linear programme for the steady state."""

import numpy as np
import pytest
from scipy.optimize import linprog

import popmod
from popmod.errors import InputError
from tests.support.hand_herd import herd, quotas, totals_after

MEAT = {"calves": 65, "cows": 150, "bulls": 170}
EACH = dict.fromkeys(MEAT, 1)


def moose(limits=None, **objective):
    """A simulated herd. It has no summer deaths, so that a year is one step."""
    return popmod.from_dict(
        {
            "start_year": 2025,
            "years": 12,
            "ages": {"oldest": 1.5, "plus_group": True},
            "initial": {"females": [380, 1200], "males": [380, 540]},
            "survival": {
                "winter": {"females": [0.7, 0.9], "males": [0.65, 0.88]},
                "summer": {"females": 1, "males": 1},
            },
            "breeding": {"clutch_size": [0, 0.7], "first_mating_age": 1.5},
            "hunt_categories": {
                "calves": {"males": "0.5", "females": "0.5"},
                "cows": {"females": "1.5+"},
                "bulls": {"males": "1.5+"},
            },
            "objective": {"total": "2000-3000", "males_per_100_females": "30-60", "by": 2031}
            | objective,
            "quota_limits": limits or {},
        }
    )


def steady_state(weights, most_calves=None):
    """The best value. The unknowns: calves of each sex, cows, bulls, and the three harvests."""
    balance = [
        [-2, 0.9 * 0.7, 0, -1, 0, 0],
        [0.7, 0.9 - 1, 0, 0, -1, 0],
        [0.65, 0, 0.88 - 1, 0, 0, -1],
    ]
    ranges = [[2, 1, 1], [-2, -1, -1], [0, 0.3, -1], [0, -0.6, 1]]
    found = linprog(
        [0, 0, 0, *(-weights[name] for name in MEAT)],
        np.pad(ranges, ((0, 0), (0, 3))),
        [3000, -2000, 0, 0],
        balance,
        [0, 0, 0],
        [(0, None)] * 3 + [(0, most_calves)] + [(0, None)] * 2,
    )
    return -found.fun


def values(result, weights):
    return sum(weight * np.array(quotas(result, name)) for name, weight in weights.items())


@pytest.mark.parametrize(("asked", "weights"), [("harvest", EACH), (MEAT, MEAT)])
def test_the_largest_hunt_is_that_of_the_best_steady_state_with_no_raid(asked, weights):
    result, best = popmod.plan(moose(maximize=asked)), steady_state(weights)
    assert (result.failure, result.warnings) == (None, [])
    assert values(result, weights)[-3:] == pytest.approx([best] * 3, rel=0.01)
    assert values(popmod.plan(moose()), weights)[-1] < 0.9 * best


def least_cost(weights, years=12, due=6):
    """A linear programme in the yearly harvests. A herd is calves of one sex, cows and bulls."""
    step = np.array([[0, 0.9 * 0.7 / 2, 0], [0.7, 0.9, 0], [0.65, 0, 0.88]])
    herd = np.column_stack([[380, 1200, 540], np.zeros((3, 3 * years))])
    limits = []
    for year in range(years):
        herd = step @ herd
        herd[:, 1 + 3 * year : 4 + 3 * year] -= np.diag([0.5, 1, 1])
        one = np.eye(1, herd.shape[1])[0]
        total = 2 * herd[0] + herd[1] + herd[2]
        limits += [*-herd, 0.3 * herd[1] - herd[2]]
        if year + 1 >= due:
            limits += [total - 3000 * one, 2000 * one - total, herd[2] - 0.6 * herd[1]]
    rows = np.array(limits)
    return linprog([weights[name] for name in MEAT] * years, rows[:, 1:], -rows[:, 0]).fun


@pytest.mark.parametrize(("asked", "weights"), [("harvest", EACH), (MEAT, MEAT)])
def test_the_cheapest_plan_costs_the_least_over_its_years(asked, weights):
    result = popmod.plan(moose(minimize=asked))
    assert result.failure is None
    # The cheapest plan may take every calf, and then says so.
    assert {each.code for each in result.warnings} <= {"takes-nearly-all", "age-class-emptied"}
    assert result["plan_value"]["over_plan"][0] == values(result, weights).sum()
    assert values(result, weights).sum() == pytest.approx(least_cost(weights), rel=0.01)


def test_the_herd_is_not_built_up_past_its_range_for_a_last_large_hunt():
    result = popmod.plan(moose(maximize="harvest", by=2032).with_values({"years": 7}))
    assert max(result["summary"]["total"]) < 1.005 * 3000
    assert max(values(result, EACH)) <= steady_state(EACH)
    assert result["plan_value"]["settled"][0] == pytest.approx(steady_state(EACH), rel=0.01)


def test_the_best_hunt_keeps_to_the_limits():
    limits = {"calves": {"max": 150}, "cows": {"max_change": 15}}
    result = popmod.plan(moose(limits, maximize="harvest"))
    assert max(quotas(result, "calves")) <= 150
    assert np.abs(np.diff(quotas(result, "cows"))).max() <= 15
    assert values(result, EACH)[-1] == pytest.approx(steady_state(EACH, 150), rel=0.01)


def test_the_cheapest_cull_stops_at_the_floor():
    result = popmod.plan(
        herd(years=8, objective={"total": "500-1200", "floor": 800, "minimize": "harvest"})
    )
    # Down to the floor at once, held there, and left to grow to the top in the last two years.
    assert sum(quotas(result)) == pytest.approx(400 + 4 * 160 + (960 - 1200 / 1.44), abs=4)
    assert min(totals_after(quotas(result))) >= 800


def test_a_hunt_that_cannot_be_kept_up_is_not_called_the_best():
    # Only a herd of 1,500 could give 300 a year for good.
    objective = {"total": "500-1200", "maximize": "harvest"}
    result = popmod.plan(herd(years=2, objective=objective, quota_limits={"any": {"min": 300}}))
    assert any("not the best hunt" in text for text in result.warnings)


@pytest.mark.parametrize(
    ("objective", "message"),
    [
        ({"total": "900+", "maximize": "harvest"}, "nothing limits this herd"),
        ({"total": 900, "maximize": "harvest", "minimize": "harvest"}, "keep one"),
        ({"total": 900, "maximize": "meat"}, "harvest"),
        ({"total": 900, "maximize": {"cows": 1}}, "no hunt category"),
        ({"total": 900, "maximize": {"any": 0}}, "a weight above 0"),
    ],
)
def test_what_has_no_best_is_refused(objective, message):
    with pytest.raises(InputError, match=message):
        popmod.plan(herd(objective=objective))
