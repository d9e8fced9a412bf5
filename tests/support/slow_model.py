"""The model of docs/model.md in plain loops, sharing no code with popmod.

A herd is described by a dict in the scenario file's own keys, with every schedule written out
as a list and every year by itself.
"""

import math

SEXES = ("females", "males")


def rates_in(herd, year):
    ages = len(herd["initial"]["females"])
    change = herd.get("changes", {}).get(year, {})
    survival = herd["survival"]
    halves = {}
    for season in ("summer", "winter"):
        for sex in SEXES:
            if season in survival:
                values = list(survival[season][sex])
            else:
                values = [math.sqrt(p) for p in survival[sex]]
            for age, p in change.get("survival", {}).get(sex, {}).items():
                values[int(age)] = math.sqrt(p)
            if season == "winter":
                severity = change.get("winter_severity", herd.get("winter_severity", 1))
                values = [value**severity for value in values]
            halves[season, sex] = values
    breeding = {"proportion_male": [0.5] * ages, "proportion_breeding": [1] * ages}
    return halves, breeding | herd["breeding"] | change.get("breeding", {})


def mating_success(now, breeding):
    first = breeding.get("first_mating_age", dict.fromkeys(SEXES, 0.5))
    females, males = (sum(now[sex][int(first[sex]) :]) for sex in SEXES)
    if "females_per_male" not in breeding or females == 0:
        return 1.0
    operating, critical = males / females, 1 / breeding["females_per_male"]
    if operating >= critical:
        return 1.0
    return (
        min(1, operating) if breeding.get("when_males_short") == "conley" else operating / critical
    )


def through_summer(herd, now, year, crowding):
    """Mating success, the Spring herd and the pre-hunt herd."""
    halves, breeding = rates_in(herd, year)
    success = mating_success(now, breeding)
    on_young = herd.get("density", {}).get("acts_on") == "young_survival"
    spring = {}
    for sex in SEXES:
        spring[sex] = [0.0] + [n * p for n, p in zip(now[sex], halves["winter", sex], strict=True)]
        if on_young:
            spring[sex][1] *= crowding
    first = int(breeding.get("first_mating_age", {"females": 0.5})["females"])
    for age in range(first, len(now["females"])):
        young = spring["females"][age + 1] * breeding["clutch_size"][age]
        young *= breeding["proportion_breeding"][age] * success * (1 if on_young else crowding)
        spring["males"][0] += young * breeding["proportion_male"][age]
        spring["females"][0] += young * (1 - breeding["proportion_male"][age])
    fall = {}
    for sex in SEXES:
        fall[sex] = [n * p for n, p in zip(spring[sex], halves["summer", sex], strict=False)]
        if herd["ages"].get("plus_group"):
            fall[sex][-1] += spring[sex][-1] * halves["summer", sex][-1]
    return success, spring, fall


def cells_of(category):
    return [(sex, int(age)) for sex in SEXES for age in category.get(sex, [])]


def quotas_in(herd, year, fall):
    entry = dict(herd.get("harvest", {}).get(year, {}))
    quotas = {}
    total = entry.pop("total", None)
    for name, percent in entry.pop("percent", {}).items():
        quotas[name] = total * percent / 100
    for kind, sold in entry.pop("licenses", {}).items():
        for name, success in herd["licenses"][kind].items():
            quotas[name] = quotas.get(name, 0) + sold * success
    for name, quota in entry.items():
        there = sum(fall[sex][age] for sex, age in cells_of(herd["hunt_categories"][name]))
        if isinstance(quota, str):
            quota = float(quota.rstrip("%")) / 100 * there
        elif isinstance(quota, dict):
            if "above" in quota:
                there = max(sum(fall["females"]) + sum(fall["males"]) - quota["above"], 0)
            quota = min(quota["rate"] * there, quota.get("max", math.inf))
        quotas[name] = quota
    return quotas


def remove(now, category, wanted):
    """Take up to `wanted` animals, emptying the most vulnerable ages first if it comes to that."""
    weight = {
        cell: category.get("vulnerability", {}).get(cell[1] + 0.5, 1) for cell in cells_of(category)
    }
    left = sorted((cell for cell in weight if weight[cell] > 0), key=weight.get, reverse=True)
    killed = 0.0
    while left:
        pressure = sum(now[sex][age] * weight[sex, age] for sex, age in left)
        if (wanted - killed) * weight[left[0]] < pressure:
            for sex, age in left:
                now[sex][age] *= 1 - (wanted - killed) * weight[sex, age] / pressure
            return wanted
        sex, age = left.pop(0)
        killed += now[sex][age]
        now[sex][age] = 0.0
    return killed


def multiplier_at_capacity(herd):
    """Found the slow way: by projecting the unhunted herd under each trial multiplier."""

    def grows(multiplier):
        now = {sex: [1.0] * len(herd["initial"][sex]) for sex in SEXES}
        for _ in range(300):
            now = through_summer(herd, now, None, multiplier)[2]
            total = sum(now["females"]) + sum(now["males"])
            now = {sex: [n / total for n in now[sex]] for sex in SEXES}
        return total > 1

    low, high = 0.0, 1.0
    for _ in range(42):
        middle = (low + high) / 2
        low, high = (low, middle) if grows(middle) else (middle, high)
    return high


def project(herd, disturb=None):
    """One dict a year, with the three seasons, mating success and each category's hunt."""
    now = {sex: list(herd["initial"][sex]) for sex in SEXES}
    density = herd.get("density")
    at_capacity = multiplier_at_capacity(herd) if density else 1
    totals, years = [], {}
    start = herd.get("start_year", 0)
    for year in range(start + 1, start + herd["years"] + 1):
        totals.append(sum(now["females"]) + sum(now["males"]))
        crowding = 1.0
        if density:
            felt = totals[max(len(totals) - 1 - density.get("lag", 0), 0)]
            x = (felt / density["capacity"]) ** density.get("shape", 1)
            ricker = density.get("form") == "ricker"
            crowding = at_capacity**x if ricker else 1 / (1 + (1 / at_capacity - 1) * x)
        success, spring, fall = through_summer(herd, now, year, crowding)
        if disturb:
            disturb(fall)
        now, hunts = {sex: list(fall[sex]) for sex in SEXES}, {}
        loss = herd.get("wounding_loss", 0)
        for name, quota in quotas_in(herd, year, fall).items():
            kill = remove(now, herd["hunt_categories"][name], quota * (1 + loss))
            harvested = kill / (1 + loss)
            hunts[name] = {"quota": quota, "harvested": harvested, "wounded": kill - harvested}
        for sex, by_age in herd.get("releases", {}).get(year, {}).items():
            for age, number in by_age.items():
                now[sex][int(age)] += number
        years[year] = {"spring": spring, "prehunt": fall, "posthunt": now}
        years[year] |= {"mating_success": success, "hunts": hunts}
    return years
