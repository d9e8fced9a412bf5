"""What a manager is told, what it answers, and the simulated surveys in between."""

from dataclasses import dataclass, field

import numpy as np

from .herd import binomial, composition
from .species import Species

START, PAST, MANAGED, DUE = 2011, 14, 10, 4
FLIGHT_CV = 0.15
JAW_AGES = 5


@dataclass
class Records:
    """Each table is a list of rows, with a `year`. The objective is `middle` ±10%."""

    species: Species
    middle: float = 0
    harvest: list[dict] = field(default_factory=list)
    surveys: list[dict] = field(default_factory=list)
    jaws: list[dict] = field(default_factory=list)
    effort: list[dict] = field(default_factory=list)
    quotas: list[dict] = field(default_factory=list)  # as set, with no `year`

    @property
    def year(self):
        """The last on record."""
        return START + len(self.harvest)

    @property
    def due(self):
        return max(START + PAST + DUE, self.year + 3)


@dataclass(frozen=True)
class Advice:
    quotas: dict[str, float] | None  # None if it failed, which keeps last year's
    estimate: float | None = None  # of the present post-hunt total
    limits: tuple[float, float] | None = None  # 90%, for the next one


def _sample(counts, size, uniforms):
    """A multinomial sample, by inversion."""
    seen, left = [], counts.sum()
    for count, uniform in zip(counts, uniforms, strict=False):
        seen.append(int(binomial(uniform, size - sum(seen), count / left)) if left > 1e-9 else 0)
        left -= count
    return seen


class Surveyors:
    """Their schedule and all their errors are drawn beforehand."""

    def __init__(self, years, rng):
        self.every = int(rng.integers(1, 4))
        self.sample = int(rng.integers(500, 1200))
        self.normals = rng.normal(size=(years, 7))
        self.uniforms = rng.uniform(1e-9, 1, (years, 2 * JAW_AGES))
        self.catchability = np.exp(np.cumsum(rng.normal(0, 0.02, years)))

    def record(self, records, rates, before, after, taken):
        turn, year, hunts = len(records.harvest), records.year + 1, records.species.hunts
        normals, uniforms = self.normals[turn], self.uniforms[turn]
        kill = taken.sum(axis=(1, 2))
        records.harvest.append({"year": year} | dict(zip(hunts, map(int, kill), strict=True)))
        if records.species.counted:
            # Animals are seen in groups, so ratios are worse than their sample size says.
            visible = composition(after) * np.exp(0.05 * normals[:3])
            seen = _sample(visible, round(min(self.sample, 0.6 * after.sum())), uniforms)
            row = dict(zip(("young_seen", "females_seen", "males_seen"), seen, strict=True))
            total = error = None
            if (PAST - 1 - turn) % self.every == 0:
                spread = np.sqrt(np.log1p(FLIGHT_CV**2))
                total = max(round(after.sum() * np.exp(spread * normals[3] - spread**2 / 2)), 1)
                error = round(FLIGHT_CV * total, 1)
            records.surveys.append({"year": year, "total": total, "total_se": error} | row)
            return
        by_age = taken.sum(axis=0)
        aged = np.c_[by_age[:, : JAW_AGES - 1], by_age[:, JAW_AGES - 1 :].sum(axis=1)].ravel()
        ages = [*range(JAW_AGES - 1), f"{JAW_AGES - 1}+"]
        names = [f"{sex}_{age}" for sex in ("female", "male") for age in ages]
        seen = _sample(aged, round(min(self.sample, 0.4 * kill.sum())), uniforms)
        records.jaws.append({"year": year} | dict(zip(names, seen, strict=True)))
        exposed = np.maximum((rates.risk * before).sum(axis=(1, 2)), 1)
        pressure = -np.log1p(-np.minimum(kill / exposed, 0.95))
        days = rates.size * pressure * np.exp(0.1 * normals[4:6]) / self.catchability[turn]
        records.effort.append({"year": year} | dict(zip(hunts, map(round, days), strict=True)))
