"""The true herd: whole animals by sex and age after the hunt. It shares no code with popmod."""

from dataclasses import dataclass

import numpy as np
from scipy.stats import binom

from .species import AGES, DIE_OFF, FEMALES, MALES, Species, by_age

HARD_WINTER = 0.07
SPELL_PERSISTENCE = 0.6
MOST_TAKEN = 0.85
# For young and adults: the SD of ln(hazard) over spells, and its rise in a hard winter.
SPELL, WINTER = np.array([0.17, 0.19]), np.array([0.5, 0.7])


def binomial(uniform, count, chance):
    """By inversion, so that rivals with different herds still have the same luck."""
    return binom.ppf(uniform, np.round(count), np.clip(chance, 0, 1))


def composition(animals):
    """Young, adult females and adult males."""
    return np.array([animals[:, 0].sum(), animals[FEMALES, 1:].sum(), animals[MALES, 1:].sum()])


def sex_ratio(animals):
    _, females, males = composition(animals)
    return 100 * males / max(females, 1)


@dataclass(frozen=True)
class Luck:
    """One year's chance, drawn before any manager acts."""

    hazard: np.ndarray  # multipliers, for young and adults
    die_off: bool
    uniforms: np.ndarray
    hunters: np.ndarray  # the kill over the quota, by hunt


def draw_luck(species, years, rng):
    spell = rng.normal()
    for _ in range(years):
        spell = SPELL_PERSISTENCE * spell + np.sqrt(1 - SPELL_PERSISTENCE**2) * rng.normal()
        winter = (rng.random() < HARD_WINTER) - HARD_WINTER
        shock = SPELL * (0.8 * spell + 0.6 * rng.normal(size=2)) + WINTER * winter
        yield Luck(
            np.exp(species.weather * shock),
            species.die_offs and rng.random() < DIE_OFF["chance"],
            rng.uniform(1e-9, 1, (6, 2, AGES)),
            rng.lognormal(-0.005, 0.1, len(species.hunts)),
        )


@dataclass(frozen=True)
class Rates:
    species: Species
    size: float  # at which crowding leaves the rates as they are
    crowding: float
    young_hazard: float
    hazard: np.ndarray
    births: np.ndarray
    risk: np.ndarray  # by hunt, sex and age

    def before_hunt(self, animals, luck=None):
        """Next Fall's herd. With no luck, its expectation at the mean rates."""
        crowded = max(animals.sum() / self.size, 0.3) ** self.crowding
        young, adult = (1, 1) if luck is None else luck.hazard
        survival = np.exp(-self.hazard * adult * crowded**0.5)
        survival[:, 0] = np.exp(-0.5 * self.young_hazard * young * crowded)
        _, females, males = composition(animals)
        mated = min(1, males * self.species.females_per_male / max(females, 1))
        struck = DIE_OFF["chance"] * self.species.die_offs if luck is None else luck.die_off
        spared, bred = (1 - struck * (1 - DIE_OFF[key]) for key in ("survival", "breeding"))
        # Mothers must live to Spring, and their young from then to the Fall.
        reared = np.sqrt(survival[FEMALES]) * spared * np.exp(-0.5 * self.young_hazard * young)
        recruits = self.births * mated * bred * reared * crowded**-0.25
        if luck is None:
            alive, born = animals * survival * spared, animals[FEMALES] @ recruits / 2
        else:
            alive = binomial(luck.uniforms[0], animals, survival * spared)
            born = binomial(luck.uniforms[1], animals[FEMALES], recruits / 2).sum(axis=1)
        herd = np.zeros_like(animals)
        herd[:, 0], herd[:, 1:] = born, alive[:, :-1]
        herd[:, -1] += alive[:, -1]
        return herd

    def hunt(self, herd, quotas, luck=None):
        """The herd that is left, the harvest by hunt, sex and age, and the wounded that died."""
        wanted = np.array([quotas.get(name, 0) for name in self.species.hunts], dtype=float)
        if luck is not None:
            wanted = np.round(wanted * luck.hunters)
        exposed = np.maximum((self.risk * herd).sum(axis=(1, 2)), 1e-9)
        most = MOST_TAKEN / (1 + self.species.wounding)
        taken = herd * np.minimum(self.risk * (wanted / exposed)[:, None, None], most)
        if luck is None:
            wounded = taken.sum(axis=0) * self.species.wounding
        else:
            # Rounding the running sum keeps each hunt's total.
            running = taken.reshape(len(wanted), -1).cumsum(axis=1) + luck.uniforms[2, 0, 0]
            taken = np.diff(np.floor(running), axis=1, prepend=0).reshape(taken.shape)
            wounded = binomial(luck.uniforms[3], taken.sum(axis=0), self.species.wounding)
            wounded = np.minimum(wounded, herd - taken.sum(axis=0))
        return herd - taken.sum(axis=0) - wounded, taken, wounded


def draw_rates(species, rng):
    def drawn(pair, low=0.03, high=0.98):
        return float(np.clip(rng.normal(*pair), low, high))

    ageing = np.exp(0.25 * np.maximum(np.arange(AGES) - species.old, 0))
    adults = -np.log([drawn(species.female_survival), drawn(species.male_survival)])
    males, females = np.zeros((2, 2, AGES))
    males[MALES, 1:] = females[FEMALES, 1:] = 1
    males[MALES, 1 : 1 + species.young_male_ages] = drawn(species.young_male_risk, high=1.2)
    young = np.array([by_age(1, 0)] * 2)
    if len(species.hunts) == 3:
        risk = [males, females, young]
    else:
        risk = [males, females + young * drawn(species.fawn_risk, low=0)]
    return Rates(
        species,
        size=float(np.exp(rng.uniform(*np.log(species.sizes)))),
        crowding=rng.uniform(0.2, 0.7) * (rng.random() < 0.5),
        young_hazard=-np.log(drawn(species.young_survival)),
        # The prime ages do better than the mean, to make up for the old.
        hazard=0.88 * adults[:, None] * ageing,
        births=by_age(*species.litters) * drawn(species.pregnancy) / np.sqrt(ageing),
        risk=np.array(risk),
    )


@dataclass(frozen=True)
class Truth:
    rates: Rates
    animals: np.ndarray
