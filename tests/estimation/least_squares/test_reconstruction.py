"""What each kind of survey is compared with, and the harvest that the herd must supply."""

import pytest
from pytest import approx

import popmod
from tests.estimation.steady import counts, least_squares, steady, table
from tests.support.common import small


def test_each_observation_is_compared_at_its_own_season():
    totals = popmod.run(small())["totals"].rows()[1:]
    surveys = table(
        "year season total se", *([r["year"], r["season"], r["total"], 5] for r in totals)
    )
    wrong = small(observations=surveys).with_values({"survival.females.2.5": 0.6})
    result = popmod.fit(wrong, "survival.females.2.5", starts=1)
    assert result["estimates"]["value"] == approx([0.8], rel=1e-4)
    assert popmod.check(result.scenario)["schedules"]["female_survival"][2] == approx(0.8, rel=1e-4)


def test_collars_alone_estimate_survival():
    surveys = table("year females_died females_at_risk", [1, 10, 100], [2, 14, 100], [3, 12, 100])
    survival = {"females": [0.5, "$does", "$does"], "males": 0.5}
    herd = small(parameters={"does": 0.7}, survival=survival, observations=surveys)
    row = popmod.fit(herd, "does", starts=1)["estimates"].rows()[0]
    assert row["value"] == approx(0.88, abs=0.005)
    assert 0.9 < row["se"] / (0.88 * 0.12 / 300) ** 0.5 < 2


@pytest.mark.parametrize("plus_group", [True, False])
def test_collars_are_compared_with_their_groups_survival_apart_from_the_hunt(plus_group):
    """The herd has 300 young of each sex, 200 and 500 does, and 150 and 150 bucks."""
    survival = {
        "winter": {"females": [0.6, 0.9, 0.8], "males": [0.4, 0.7, 0.5]},
        "summer": {"females": [0.3, 0.95, 0.85], "males": [0.3, 0.75, 0.65]},
    }
    header = "year season total young_survival female_survival male_survival"
    surveys = table(
        header, [1, "spring", None, 0.5, 0.5, 0.5], [1, "posthunt", 1500, 0.5, 0.5, 0.5]
    )
    herd = small(
        ages={"oldest": 2.5, "plus_group": plus_group}, survival=survival, observations=surveys
    )
    result = popmod.fit(herd, "breeding.clutch_size.2.5", process_error=False, starts=1)
    spring, fall = (result["fitted"].where(season=s)["predicted"] for s in ("spring", "posthunt"))
    assert spring == approx([0.5, (180 + 400) / 700, 0.6])
    assert fall[1:] == approx(
        [
            (0.6 * 0.95 + 0.4 * 0.75) / 2,
            0.85 * (180 + 400 * plus_group) / 700,
            0.65 * (0.7 + 0.5 * plus_group) / 2,
        ]
    )


@pytest.mark.parametrize(("acts_on", "young"), [("young_survival", 0.25), ("breeding", 0.5)])
def test_collared_young_feel_crowding_if_it_acts_on_them(acts_on, young):
    """With twice the clutch, crowding at capacity must halve the recruits."""
    surveys = table("year young_survival se male_survival se", [2021, 0.3, 0.1, 0.8, 0.1])
    keys = {"breeding": {"clutch_size": [0, 2]}, "density": {"capacity": 1400, "acts_on": acts_on}}
    result = least_squares("survival.winter.males.1.5", surveys, **keys)
    assert result["fitted"]["predicted"] == approx([young, 0.8], rel=1e-4)


@pytest.mark.parametrize("loss", [None, 0.25])
def test_the_herd_must_supply_the_harvest_and_the_wounded(loss):
    """A poor count wants a small herd, but bucks are 5/14 of it, and 99.5% at most are killed."""
    keys = {"harvest_history": table("year bucks does", [2021, 800, 0]), "wounding_loss": loss}
    result = least_squares("size", counts(1000, cv=0.5), **keys)
    assert result["estimates"]["value"] == approx(
        [800 * (1 + (loss or 0)) / 0.995 * 14 / 5], rel=2e-3
    )
    assert result["summary"]["harvested"][1] == approx(800)


def test_a_start_far_too_small_for_the_harvest_still_finds_the_herd():
    """14,000 animals have 5,000 bucks, and then 0.8 of those left and 1,000 more."""
    history = table("year bucks does", [2021, 4000, 0], [2022, 1500, 0], [2023, 1000, 0])
    rows = ([year, bucks / 50, 0.02] for year, bucks in ((2021, 1000), (2022, 300), (2023, 240)))
    surveys = table("year males_per_100_females cv", *rows)
    herd = steady(size=100, harvest_history=history, observations=surveys)
    assert popmod.fit(herd, "size", starts=1)["estimates"]["value"] == approx([14000], rel=2e-3)
