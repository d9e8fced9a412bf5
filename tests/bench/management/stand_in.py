"""popmod's planner behind a quick stand-in for its fit, for tuning and for comparing limits.

The stand-in knows a herd's mean rates but for a small error in growth. It carries the herd forward
with the recorded harvest, and moves it part of the way to each survey.
"""

import numpy as np

import popmod

from .herd import composition
from .planner import advice, objective
from .species import AGES, FEMALES, MALES

OLDEST = 5
FLIGHT_GAIN, GROWTH_GAIN, YOUNG_GAIN, MALE_GAIN = 0.55, 0.05, 0.65, 0.45
# The real fit errs by about this share of what these fixed gains do.
ERROR_KEPT = 0.82


def tracked(records, rates):
    """The believed herd, and the believed logarithm of its growth beyond the mean rates."""
    rng = np.random.default_rng(round(rates.size))
    growth, animals = rng.normal(0, 0.005), np.outer([1, 0.3], 0.78 ** np.arange(AGES))
    animals[MALES, 0] = 1
    animals *= rates.size * rng.lognormal(0, 0.2) / animals.sum()
    for kill, seen in zip(records.harvest, records.surveys, strict=True):
        animals = rates.hunt(rates.before_hunt(animals) * np.exp(growth), kill)[0]
        young, females, males = composition(animals)
        found = [
            (seen[f"{name}_seen"] + 1) / (seen["females_seen"] + 1) for name in ("young", "males")
        ]
        animals[:, 0] *= (found[0] * females / young) ** YOUNG_GAIN
        animals[MALES, 1:] *= (found[1] * females / males) ** MALE_GAIN
        if seen["total"]:
            news = np.log(seen["total"] / animals.sum())
            animals *= np.exp(FLIGHT_GAIN * news)
            growth += GROWTH_GAIN * news
    return animals, growth


def _lumped(values, numbers):
    return [
        *map(float, values[:OLDEST]),
        float(np.average(values[OLDEST:], weights=numbers[OLDEST:])),
    ]


def scenario(records, rates, animals, growth):
    """The believed herd, at the rates of its present size, with a fit's usual doubts."""
    species = rates.species
    survival = np.zeros((2, AGES))
    usual = rates.before_hunt(animals)
    for sex, age in np.ndindex(2, OLDEST):
        survival[sex, age] = usual[sex, age + 1] / animals[sex, age]
    survival[:, OLDEST:] = (usual[:, OLDEST + 1 :].sum(1) / animals[:, OLDEST:].sum(1))[:, None]
    survival = np.minimum(survival * np.exp(growth), 1)
    mothers = animals[FEMALES] * survival[FEMALES] * rates.births
    births = rates.births * usual[:, 0].sum() * np.exp(growth) / mothers.sum()
    young, females, males = composition(animals)
    ages = {"females": FEMALES, "males": MALES}
    categories = {}
    for name, risk in zip(species.hunts, rates.risk, strict=True):
        taken = {sex: np.flatnonzero(risk[at, : OLDEST + 1]) for sex, at in ages.items()}
        categories[name] = {sex: (own + 0.5).tolist() for sex, own in taken.items() if len(own)}
        categories[name]["vulnerability"] = {
            sex: {f"{age}.5": float(risk[ages[sex], age]) for age in own}
            for sex, own in taken.items()
            if len(own)
        }
    return {
        "start_year": records.year,
        "years": records.due + 2 - records.year,
        "parameters": {
            name: {"value": float(value), "sd": float(cv * value), "median": True}
            for name, value, cv in (
                ("total", animals.sum(), 0.1),
                ("males", 100 * males / females, 0.1),
                ("young", 100 * young / females, 0.07),
            )
        },
        "ages": {"oldest": OLDEST + 0.5, "plus_group": True},
        "initial": {
            "total": "$total",
            "males_per_100_females": "$males",
            "young_per_100_females": "$young",
            "age_structure": {
                sex: [*map(float, animals[at, :OLDEST]), float(animals[at, OLDEST:].sum())]
                for sex, at in ages.items()
            },
        },
        "survival": {
            "winter": {sex: _lumped(survival[at], animals[at]) for sex, at in ages.items()},
            "summer": {"females": 1, "males": 1},
        },
        "breeding": {"clutch_size": _lumped(births, animals[FEMALES])},
        "hunt_categories": categories,
        "wounding_loss": species.wounding,
        "process_error": {"herd": 0.05, "young": 0.15, "males": 0.04},
        "harvest_history": {
            "rows": [list(records.harvest[-1]), list(records.harvest[-1].values())]
        },
    }


def stand_in(records, truth, max_change=None):
    animals, growth = tracked(records, truth.rates)
    animals *= (truth.animals.sum() / animals.sum()) ** (1 - ERROR_KEPT)
    keys = scenario(records, truth.rates, animals, growth) | objective(records, max_change)
    result = popmod.plan(popmod.from_dict(keys), yield_curve=False, replicates=200, seed=1)
    return advice(result, records, animals.sum())
