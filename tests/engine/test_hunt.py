"""Spring hunts and hunts in turn, against published figures and sums by hand."""

import numpy as np
import pytest

import popmod
from popmod.engine.births_and_deaths import DemographicStochasticity
from popmod.engine.history import History
from popmod.engine.streams import Streams
from popmod.scenario.assembly.model import build_model
from tests.engine.test_against_slow_model import staged_herd
from tests.support.common import ELK, SCENARIOS, printed, small

TURKEYS = {
    "years": 30,
    "ages": {"oldest": 2.5, "plus_group": True},
    "initial": {"females": [3000, 1600, 1900], "males": [3000, 1900, 1200]},
    "survival": {
        "winter": {"females": 0.8, "males": 0.8},
        "summer": {"females": [0.4, 0.7, 0.7], "males": [0.4, 0.9, 0.9]},
    },
    "breeding": {"clutch_size": [2.5, 3.6, 3.6]},
    "hunt_categories": {
        "jakes": {"males": 0.5, "season": "spring"},
        "toms": {"males": "1.5+", "season": "spring"},
        "any": {"females": "all", "males": "all"},
    },
    "harvest": {"all": {"jakes": "20%", "toms": "40%", "any": "5%"}},
}


def turkeys(**keys):
    return popmod.from_dict(TURKEYS | keys)


def test_the_turkey_figures_of_an_independent_loop():
    result = popmod.run(turkeys())
    assert result["harvest"].where(year=30)["harvested"] == printed("500.217 927.118 668.859")
    assert result["summary"]["total"][-1:] == printed("12708.323")


def test_a_mother_shot_in_spring_bears_no_young():
    hens = {"hens": {"females": "1.5+", "season": "spring"}}
    result = popmod.run(turkeys(hunt_categories=hens, harvest={1: {"hens": 800}}))
    births = 3000 * 0.8 * 2.5 + (3500 * 0.8 - 800) * 3.6
    assert result["summary"]["births"][1] == pytest.approx(births)


def test_spring_mating_is_by_the_males_that_the_spring_hunt_left():
    breeding = TURKEYS["breeding"] | {"first_mating_age": {"males": 1.5}, "females_per_male": 3}
    result = popmod.report(turkeys(breeding=breeding | {"mating": "spring"}))
    toms, hens = 3100 * 0.8 * 0.6, 6500 * 0.8
    assert result["summary"]["mating_success"][1] == pytest.approx(3 * toms / hens)
    assert result["mating"].where(year=1)["sex_ratio"] == [pytest.approx(100 * toms / hens)]
    assert popmod.run(turkeys(breeding=breeding))["summary"]["mating_success"][1] == 1


def test_a_later_hunt_takes_its_share_of_what_the_earlier_left():
    categories = {"gun": {"males": "1.5+", "order": 2}, "bow": {"males": "1.5+"}}
    hunt = popmod.run(small(hunt_categories=categories, harvest={1: {"gun": "50%", "bow": 60}}))
    bow, gun = hunt["harvest"].rows()
    assert (bow["category"], gun["available"]) == ("bow", pytest.approx(bow["available"] - 60))
    assert gun["harvested"] == pytest.approx((bow["available"] - 60) / 2)


def test_a_cohort_and_its_last_winter_lose_what_spring_hunts_take():
    tables = popmod.run(turkeys(ages={"oldest": 2.5}))["life_tables"]
    counts = np.array(tables.where(sex="males", kind="cohort", basis="observed")["nx"])
    halves = [0.4 * 0.95, 0.8 * 0.8, 0.9 * 0.95, 0.8 * 0.6, 0.9 * 0.95, 0.8 * 0.6]
    assert counts[1:] / counts[:-1] == pytest.approx(halves)


@pytest.mark.parametrize("seed", range(12))
def test_whole_animals_keep_the_books_of_every_hunt(seed):
    scenario = popmod.from_dict(staged_herd(seed) | {"demographic_noise": True})
    streams = Streams(seed, 0, 40)
    history = History.of(build_model(scenario, None, streams), DemographicStochasticity(streams))
    for year in history.years[1:]:
        books = history.ledger(year.year)
        taken = sum(take.harvested + take.wounded for take in year.takes.values())
        assert (books["kill"].sum(axis=0) == taken).all()
        gains = books["start"] + books["births"] + books["released"]
        assert (gains - books["natural_deaths"] - books["kill"] == books["end"]).all()
        assert all((herd == herd.round()).all() for herd in year.seasons.values())


def test_the_turkey_example_plans_and_yields():
    goal = {"objective.total": "9000-10000", "objective.by": 2032}
    scenario = popmod.load(SCENARIOS / "turkey.yaml", goal)
    plan = popmod.plan(scenario, "fall_birds")
    assert plan.failure is None
    assert 9000 <= popmod.run(plan.scenario)["summary"].where(year=2032)["total"][0] <= 10000
    best = popmod.sustainable_yield(scenario, "toms")["maximum_yield"].rows()[0]
    steady = {"harvest.2026+": {"toms": f"{100 * best['rate']}%"}, "years": 400}
    long_run = popmod.run(scenario.with_values(steady))["summary"]["harvested"][-1]
    assert best["harvested"] == pytest.approx(long_run, rel=1e-4)


def test_hunts_that_empty_some_ages_give_the_same_digits_in_any_batch():
    """Rates up to 100% empty the most vulnerable ages in some herds of a batch and not others."""
    values = {"harvest.2027+.bulls.rate": "0.3:1:0.0005", "years": 6}
    scenario = popmod.load(ELK, {"years": values.pop("years")})
    large, few = (popmod.sweep(scenario, values, block_size=n)["outcomes"] for n in (2000, 37))
    assert large.rows() == few.rows()
    (alone,) = popmod.sweep(scenario, dict.fromkeys(values, "1"))["outcomes"]
    assert alone | {"variant": len(large)} == large.rows()[-1]
