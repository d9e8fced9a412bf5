"""One simulated herd: its past, and then ten years under a manager."""

import time
from copy import deepcopy
from dataclasses import dataclass

import numpy as np

from .herd import Luck, Rates, Truth, draw_luck, draw_rates, sex_ratio
from .records import MANAGED, PAST, Advice, Records, Surveyors
from .rivals import quotas_for, true_forecast
from .species import AGES, KINDS

LEAST_SURPLUS = 0.015


@dataclass
class World:
    rates: Rates
    animals: np.ndarray
    luck: list[Luck]
    surveyors: Surveyors
    records: Records

    def advance(self, quotas):
        quotas = {name: max(round(quotas.get(name, 0)), 0) for name in self.rates.species.hunts}
        luck = self.luck[len(self.records.harvest)]
        before = self.rates.before_hunt(self.animals, luck)
        self.animals, taken, _ = self.rates.hunt(before, quotas, luck)
        self.surveyors.record(self.records, self.rates, before, self.animals, taken)
        self.records.quotas.append(quotas)


def _steady(rates, ratio):
    """The herd held at its size and this sex ratio, and the two quotas that hold it."""
    animals = np.outer([1, ratio / 100], 0.75 ** np.arange(AGES))
    for _ in range(25):
        animals *= rates.size / animals.sum()
        quotas = quotas_for(true_forecast(rates, animals), rates.size, ratio, rates.size / 1000)
        animals = rates.hunt(rates.before_hunt(animals), rates.species.quotas(*quotas))[0]
    return animals, np.array(quotas)


def world(kind, seed):
    """Only herds that can bear some hunt of females are kept."""
    species = KINDS[kind][seed % len(KINDS[kind])]
    rng = np.random.default_rng([list(KINDS).index(kind), seed])
    while True:
        rates = draw_rates(species, rng)
        ratio = np.mean(species.sex_ratio) * rng.uniform(0.7, 1.25)
        animals, steady = _steady(rates, ratio)
        if steady[1] > LEAST_SURPLUS * rates.size:
            break
    luck = list(draw_luck(species, PAST + MANAGED, rng))
    made = World(rates, np.round(animals), luck, Surveyors(PAST + MANAGED, rng), Records(species))
    # Past managers had a lagging, rough sense of the herd, and policies that came and went.
    sensed, policy = np.ones(2), np.zeros(2)
    for _ in range(PAST):
        now = np.array([made.animals[1].sum() / animals[1].sum(), made.animals.sum() / rates.size])
        sensed += 0.6 * (now * rng.lognormal(0, 0.1, 2) - sensed)
        policy = 0.7 * policy + rng.normal(0, [0.06, 0.2])
        pressure = np.minimum(sensed ** [1.2, 2.5] * np.exp(policy), 2 * sensed)
        made.advance(species.quotas(*(steady * pressure)))
    off = rng.choice([-1, 1]) * rng.uniform(0.05, 0.25)
    made.records.middle = round(made.animals.sum() * np.exp(off))
    return made


def manage(start, manager):
    """Each managed year's outcome, in lists that JSON can hold."""
    now, years, started = deepcopy(start), [], time.process_time()
    for _ in range(MANAGED):
        present = max(now.animals.sum(), 1)
        advice = manager(deepcopy(now.records), Truth(now.rates, now.animals.copy()))
        if not isinstance(advice, Advice):
            advice = Advice(advice)
        now.advance(now.records.quotas[-1] if advice.quotas is None else advice.quotas)
        years.append(
            {
                "total": float(now.animals.sum()),
                "sex_ratio": float(sex_ratio(now.animals)),
                "quotas": now.records.quotas[-1],
                "failed": advice.quotas is None,
                "present": float(present),
                "estimate": None if advice.estimate is None else float(advice.estimate),
                "limits": None if advice.limits is None else list(map(float, advice.limits)),
            }
        )
    return {
        "middle": now.records.middle,
        "sex_ratio": now.records.species.sex_ratio,
        "seconds": time.process_time() - started,
        "years": years,
    }
