"""The rates about which simulated herds vary. A pair is a mean and its SD between herds."""

from dataclasses import dataclass

import numpy as np

AGES = 18
FEMALES, MALES = 0, 1
DIE_OFF = {"chance": 0.05, "survival": 0.6, "breeding": 0.5}


def by_age(*values):
    """The last value holds for all older animals."""
    return np.array([*values, *[values[-1]] * (AGES - len(values))], dtype=float)


@dataclass(frozen=True)
class Species:
    template: str
    hunts: tuple[str, ...]  # that of the males first
    sizes: tuple[int, int]
    young_survival: tuple[float, float]
    female_survival: tuple[float, float]
    male_survival: tuple[float, float]
    pregnancy: tuple[float, float]
    litters: tuple[float, ...]  # by age at mating, allowing for young mothers that do not breed
    old: int  # the age at which senescence begins
    young_male_risk: tuple[float, float]
    fawn_risk: tuple[float, float] = (0, 0)
    young_male_ages: int = 1
    antlerless_split: tuple[float, ...] = (1,)
    females_per_male: int = 15
    wounding: float = 0.1
    sex_ratio: tuple[int, int] = (25, 35)
    weather: float = 1  # how hard spells and winters bear on it, beside mule deer
    die_offs: bool = False
    counted: bool = True

    def quotas(self, males, antlerless):
        shares = [males, *(antlerless * share for share in self.antlerless_split)]
        return dict(zip(self.hunts, shares, strict=True))


MULE_DEER = Species(
    "mule-deer", ("bucks", "antlerless"), (4000, 20000),
    (0.35, 0.05), (0.853, 0.02), (0.82, 0.03), (0.93, 0.03), (0, 1.4, 1.83), 9,
    (0.7, 0.15), (0.3, 0.1),
)  # fmt: skip
ELK = Species(
    "elk", ("bulls", "cows", "calves"), (2000, 10000),
    (0.5, 0.07), (0.92, 0.02), (0.9, 0.03), (0.9, 0.03), (0, 0.28, 1), 12,
    (0.6, 0.15), antlerless_split=(0.88, 0.12), females_per_male=25, weather=0.7,
)  # fmt: skip
BIGHORN = Species(
    "bighorn", ("rams", "ewes"), (100, 400),
    (0.45, 0.08), (0.91, 0.02), (0.88, 0.03), (0.9, 0.03), (0, 0.44, 1), 10,
    (0.1, 0.04), young_male_ages=3, females_per_male=10, wounding=0.05, sex_ratio=(50, 70),
    weather=0.6, die_offs=True,
)  # fmt: skip
WHITETAIL = Species(
    "white-tailed-deer", ("bucks", "antlerless"), (5000, 20000),
    (0.45, 0.05), (0.87, 0.025), (0.83, 0.03), (0.9, 0.03), (0.28, 1.6, 1.8), 9,
    (0.8, 0.15), (0.6, 0.12), females_per_male=10, weather=0.8, counted=False,
)  # fmt: skip
KINDS = {"deer and elk": (MULE_DEER, ELK), "bighorn": (BIGHORN,), "jaws": (WHITETAIL,)}
