"""Random scenarios: the engine against the slow model, its books, and its batch axis."""

import random

import numpy as np
import pytest

import popmod
from popmod.engine.history import History
from popmod.scenario.assembly.model import build_model
from tests.support import slow_model
from tests.support.common import assert_same

SEXES = slow_model.SEXES


def random_herd(seed):
    r = random.Random(seed)
    count, years, start = r.choice([1, 2, 3, 5, 11]), r.randint(1, 16), r.choice([0, 2020])
    ages = [age + 0.5 for age in range(count)]

    def schedule(high, low=0.0):
        return [r.choice([low, high]) if r.random() < 0.08 else r.uniform(low, high) for _ in ages]

    def by_sex(high, low=0.0):
        return {sex: schedule(high, low) for sex in SEXES}

    breeding = {
        "clutch_size": schedule(4),
        "proportion_male": schedule(1),
        "proportion_breeding": schedule(1),
    }
    breeding["first_mating_age"] = {sex: r.choice(ages[:3]) for sex in SEXES}
    if r.random() < 0.7:
        breeding["females_per_male"] = r.uniform(0.5, 6)
        breeding["when_males_short"] = r.choice(["proportional", "conley"])
    categories = {}
    for sex in SEXES:
        for age in ages:
            if name := r.choice(["a", "b", "c", None]):
                categories.setdefault(name, {}).setdefault(sex, []).append(age)
    for category in categories.values():
        if r.random() < 0.3:
            category["vulnerability"] = dict(zip(ages, schedule(3), strict=True))
    herd = {
        "start_year": start,
        "years": years,
        "ages": {"oldest": ages[-1], "plus_group": r.random() < 0.5},
        "initial": by_sex(500),
        "survival": r.choice([by_sex(1, 0.2), {"summer": by_sex(1, 0.4), "winter": by_sex(1)}]),
        "winter_severity": r.choice([1, 1, 0.5, 2]),
        "breeding": breeding,
        "hunt_categories": categories,
        "wounding_loss": r.choice([0, 0.15]),
        "licenses": {"tag": {name: r.random() for name in categories}},
        "harvest": {},
        "changes": {},
        "releases": {},
    }
    for year in range(start + 1, start + years + 1):
        rule = {"rate": r.random(), "above": r.uniform(0, 1500), "max": r.uniform(0, 300)}
        forms = [r.uniform(0, 300), f"{r.uniform(0, 100)}%", rule, {"rate": r.random()}]
        entries = [{name: r.choice(forms) for name in categories if r.random() < 0.8}] * 2
        entries.append(
            {"total": r.uniform(0, 300), "percent": {n: r.uniform(0, 33) for n in categories}}
        )
        entries.append({"licenses": {"tag": r.randint(0, 300)}})
        herd["harvest"][year] = r.choice(entries)
        if r.random() < 0.3:
            herd["changes"][year] = {
                "survival": {r.choice(SEXES): {r.choice(ages): r.random()}},
                "breeding": {"clutch_size": schedule(4)},
                "winter_severity": r.uniform(0, 3),
            }
        if r.random() < 0.15:
            herd["releases"][year] = {r.choice(SEXES): {r.choice(ages): r.uniform(0, 50)}}
    return herd


def staged_herd(seed):
    """A random herd with spring hunts, hunts in turn, compensation and covariates."""
    herd, r = random_herd(seed), random.Random(-seed - 1)
    ages = [age + 0.5 for age in range(int(herd["ages"]["oldest"]) + 1)]

    def weights():
        by_age = {age: r.choice([0, 0.4, 2.5]) for age in r.sample(ages, min(2, len(ages)))}
        return r.choice([by_age, {"males": r.uniform(0, 3)}, {"females": by_age, "males": 2}])

    categories = herd["hunt_categories"]
    for name, season, order in (("d", "spring", 2), ("e", "spring", 1), ("f", "fall", 3)):
        cells = {
            sex: r.sample(ages, r.randint(1, len(ages))) for sex in r.sample(SEXES, r.randint(1, 2))
        }
        categories[name] = {**cells, "season": season, "order": order}
        categories[name] |= r.choice([{}, {"vulnerability": weights()}])
        herd["licenses"]["tag"][name] = r.random() / 4
        for entry in herd["harvest"].values():
            rule = {"rate": r.random() / 3, "above": r.uniform(0, 900)}
            if "licenses" not in entry:
                entry[name] = r.choice([r.uniform(0, 90), f"{r.uniform(0, 50)}%", rule, "$bag"])
    for year in herd["harvest"]:
        if r.random() < 0.4:
            herd["changes"].setdefault(year, {}).update(
                hunt_categories={r.choice(list(categories)): {"vulnerability": weights()}},
                wounding_loss=r.random() / 2,
            )
    herd["breeding"]["mating"] = r.choice(["spring", "fall"])
    herd["breeding"]["proportion_breeding"][-1] = "$bred"
    herd |= {"compensation": r.choice([0, 1, r.random(), "$bred"]), "winter_severity": "$winter"}
    herd["wounding_loss"] = r.choice([0, "$bred"])
    if r.random() < 0.5:
        herd["last_kill_rate"] = {sex: [r.random() for _ in ages] for sex in SEXES}
    years = r.sample(range(herd["start_year"] - 3, herd["start_year"] + 12), 9)
    rows = [[year, round(r.uniform(0.2, 2.5), 4), round(r.gauss(-5, 9), 4)] for year in years]
    herd["covariates"] = {"rows": [["year", "index", "cold"], *rows]}
    herd["parameters"] = {
        "winter": {"from": "index"},
        "bred": {"value": 0.6, "min": 0.1, "max": 0.9, "effects": {"cold": "$slope", "index": 0.3}},
        "bag": {"value": 40, "effects": {"cold": -0.4}},
        "slope": {"value": r.uniform(-2, 2)},
    }
    return herd


def regulated_herd(seed):
    """A staged herd with antler rules, refuges and closures."""
    herd, r = staged_herd(seed), random.Random(seed + 1000)
    for name, category in herd["hunt_categories"].items():
        if r.random() < 0.4:
            category["available"] = r.choice([r.random(), "$bred"])
        for year, entry in herd["harvest"].items():
            limits = {sex: r.uniform(1, 60) for sex in r.sample(SEXES, r.randint(1, 2))}
            antlers = {"rate": r.random(), "of": "vulnerable"}
            closing = [{"quota": r.uniform(0, 300)}, {"rate": r.random()}, antlers]
            if name in entry and r.random() < 0.7:
                entry[name] = r.choice([antlers, r.choice(closing) | {"closes_at": limits}])
            if r.random() < 0.1:
                changed = herd["changes"].setdefault(year, {}).setdefault("hunt_categories", {})
                changed.setdefault(name, {})["available"] = r.random()
    return herd


HERDS = pytest.mark.parametrize("make", [random_herd, staged_herd, regulated_herd])


def assert_matches_slow_model(herd):
    result, slow = popmod.run(popmod.from_dict(herd)), slow_model.project(herd)
    numbers = [
        {"year": year, "season": season, "sex": sex, "number": number}
        for year, state in slow.items()
        for season in ("spring", "prehunt", "posthunt")
        for sex in SEXES
        for number in state[season][sex]
    ]
    assert_same(result["population"].rows()[-len(numbers) :], numbers, rel=1e-7)
    hunts = [
        {"year": year, "category": name, **take}
        for year, state in slow.items()
        for name, take in state["hunts"].items()
    ]
    assert_same(result["harvest"], hunts, rel=1e-7)
    return result


@HERDS
@pytest.mark.parametrize("seed", range(100))
def test_engine_matches_the_slow_model_and_balances_its_books(make, seed):
    result = assert_matches_slow_model(make(seed))
    assert min(result["population"]["number"]) >= 0
    assert min(result["harvest"]["shortfall"], default=0) >= 0
    for (year,), books in result["ledger"].groups("year").items():
        for row in books:
            gains = row["start"] + row["births"] + row["released"]
            assert gains - row["natural_deaths"] - row["kill"] == pytest.approx(
                row["end"], abs=1e-6
            )
            assert min(row["natural_deaths"], row["kill"], row["births"]) >= 0
        hunt = result["harvest"].where(year=year)
        assert sum(books["kill"]) == pytest.approx(
            sum(hunt["harvested"] + hunt["wounded"]), abs=1e-6
        )


@pytest.mark.parametrize("form", ["beverton_holt", "ricker"])
@pytest.mark.parametrize(
    "acts_on",
    [
        "breeding",
        "young_survival",
        "survival",
        ["breeding", "survival"],
        ["young_survival", "breeding"],
    ],
)
def test_density_matches_the_slow_model(form, acts_on):
    herd = random_herd(5) | {
        "ages": {"oldest": 2.5, "plus_group": True},
        "years": 12,
        "start_year": 0,
        "initial": {"females": [300, 200, 400], "males": [300, 100, 80]},
        "survival": {"females": [0.6, 0.85, 0.8], "males": [0.5, 0.7, 0.5]},
        "winter_severity": 1.2,
        "breeding": {
            "clutch_size": [0.5, 2, 2],
            "females_per_male": 1.2,
            "mating": "spring" if form == "ricker" else "fall",
            "first_mating_age": {"females": 0.5, "males": 1.5},
        },
        "covariates": {"rows": [["year", "mast"], [2, 1], [3, 9], [5, 4]]},
        "parameters": {"room": {"value": 2500, "effects": {"mast": 0.3}}},
        "compensation": 0.7,
        "density": {"capacity": "$room", "form": form, "acts_on": acts_on, "shape": 1.5, "lag": 2},
        "hunt_categories": {"a": {"females": [1.5, 2.5]}},
        "harvest": {3: {"a": 100}},
        "licenses": {},
        "changes": {},
        "releases": {},
    }
    assert min(assert_matches_slow_model(herd)["summary"]["mating_success"][1:]) < 1


@HERDS
@pytest.mark.parametrize("seed", range(20))
def test_a_herd_in_a_batch_is_the_herd_alone_to_the_last_digit(make, seed):
    scenario = popmod.from_dict(make(seed))
    r = random.Random(seed)
    chosen = r.sample(scenario.numbers, 5)
    batch = {n.key: np.array([n.value, n.value / 2, n.value / 3]) for n in chosen}
    together = History.of(build_model(scenario, batch)).years[-1].seasons["posthunt"]
    for index in range(3):
        alone = build_model(scenario, {key: values[[index]] for key, values in batch.items()})
        assert (
            History.of(alone).years[-1].seasons["posthunt"][..., 0] == together[..., index]
        ).all()


@HERDS
@pytest.mark.parametrize("seed", range(20))
def test_a_restart_continues_with_the_same_numbers(make, seed):
    scenario = popmod.from_dict(make(seed) | {"density": {"capacity": 900, "lag": 2}})
    year = scenario.start_year + scenario.years // 2
    later = popmod.loads(popmod.restart(scenario, year).to_yaml())
    whole, rest = (popmod.run(each)["population"].rows() for each in (scenario, later))
    assert rest == whole[-len(rest) :]
