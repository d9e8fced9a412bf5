"""The benchmark herd in lean plain Python: the baseline that speeds are measured against."""

from math import sqrt
from operator import mul

FEMALES = [1750, 780, 660, 560, 480, 410, 350, 300, 250, 210]
MALES = [1750, 620, 380, 230, 140, 80, 50, 30, 15, 5]
YOUNG = [0.9 * clutch for clutch in [0, 1.2] + [1.7] * 8]


def half_years(fawn, doe):
    fawn = sqrt(fawn)
    return [fawn] + [sqrt(doe)] * 9, [fawn] + [sqrt(0.82)] * 9


def project(buck_quota, doe_quota, years=50, draws=None):
    """The final total, lowest total, harvest and shortfall. `draws` are each year's survivals."""
    females, males = FEMALES, MALES
    female_half, male_half = half_years(0.45, 0.85)
    does, bucks = sum(females[1:]), sum(males[1:])
    lowest, harvested = sum(females) + sum(males), 0.0
    for year in range(years):
        if draws:
            female_half, male_half = half_years(*draws[year])
        success = min(1.0, 10 * bucks / does) if does else 1.0
        females = list(map(mul, females, female_half))
        males = list(map(mul, males, male_half))
        born = sum(map(mul, females, YOUNG)) * success / 2
        females = list(map(mul, [born, *females], female_half))
        males = list(map(mul, [born, *males], male_half))

        bucks, antlerless = sum(males[1:]), sum(females) + males[0]
        buck_kill, doe_kill = min(buck_quota, bucks), min(doe_quota, antlerless)
        bucks_spared = 1 - buck_kill / bucks if bucks else 0.0
        does_spared = 1 - doe_kill / antlerless if antlerless else 0.0
        young_males = males[0] * does_spared
        females = [n * does_spared for n in females]
        males = [n * bucks_spared for n in males]
        males[0] = young_males

        does, bucks = sum(females[1:]), bucks - buck_kill
        total = bucks + antlerless - doe_kill
        lowest, harvested = min(lowest, total), harvested + buck_kill + doe_kill
    return total, lowest, harvested, years * (buck_quota + doe_quota) - harvested
