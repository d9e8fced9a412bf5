"""The model of docs/model.md in plain loops, sharing no code with popmod.

A herd is described by a dict in the scenario file's own keys, with every schedule written out
as a list and every year by itself.
"""

import math
import statistics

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


def through_summer(herd, now, year, crowding, killed=None):
    """Mating success, the Spring herd, the pre-hunt herd and the spring hunts."""
    halves, breeding = rates_in(herd, year)
    acts_on = herd.get("density", {}).get("acts_on", "breeding")
    acts_on = [acts_on] if isinstance(acts_on, str) else acts_on
    wintered = {}
    for sex in SEXES:
        wintered[sex] = []
        for age, (n, w) in enumerate(zip(now[sex], halves["winter", sex], strict=True)):
            room = 1 - herd.get("compensation", 0) * (killed[sex][age] if killed else 0)
            survival = w if room == 1 or w == 0 else 1 if w >= room else w / room
            if "survival" in acts_on or ("young_survival" in acts_on and age == 0):
                survival *= crowding
            wintered[sex].append(n * survival)
    hunts = hunt_season(herd, year, wintered, "spring")
    success = mating_success(wintered if breeding.get("mating") == "spring" else now, breeding)
    spring = {sex: [0.0, *wintered[sex]] for sex in SEXES}
    first = int(breeding.get("first_mating_age", {"females": 0.5})["females"])
    for age in range(first, len(now["females"])):
        young = spring["females"][age + 1] * breeding["clutch_size"][age]
        young *= breeding["proportion_breeding"][age] * success
        young *= crowding if "breeding" in acts_on else 1
        spring["males"][0] += young * breeding["proportion_male"][age]
        spring["females"][0] += young * (1 - breeding["proportion_male"][age])
    fall = {}
    for sex in SEXES:
        fall[sex] = [n * p for n, p in zip(spring[sex], halves["summer", sex], strict=False)]
        if herd["ages"].get("plus_group"):
            fall[sex][-1] += spring[sex][-1] * halves["summer", sex][-1]
    return success, spring, fall, hunts


def hunt_season(herd, year, now, season):
    """Takes the season's hunts from `now`, one turn after another."""
    categories, hunts = herd.get("hunt_categories", {}), {}
    change = herd.get("changes", {}).get(year, {})
    loss = change.get("wounding_loss", herd.get("wounding_loss", 0))
    for turn in sorted({category.get("order", 1) for category in categories.values()}):
        quotas = quotas_in(herd, year, now)
        for name, category in categories.items():
            stage = category.get("season", "fall"), category.get("order", 1)
            if name in quotas and stage == (season, turn):
                changed = change.get("hunt_categories", {}).get(name, {})
                written = herd["harvest"][year].get(name)
                quotas[name], kill = regulated_hunt(
                    now,
                    category,
                    changed,
                    written if isinstance(written, dict) else {},
                    quotas[name],
                    loss,
                )
                taken = kill / (1 + loss)
                hunts[name] = {"quota": quotas[name], "harvested": taken, "wounded": kill - taken}
    return hunts


def regulated_hunt(now, category, changed, rule, quota, loss):
    """The quota, and the kill that it takes from `now`."""
    weight = weights_of(category, changed)
    there = {(sex, age): now[sex][age] for sex, age in weight}
    most = changed.get("available", category.get("available", 1)) * sum(there.values())
    if rule.get("of") == "vulnerable":
        quota = sum(n * min(1, rule["rate"] * weight[cell]) for cell, n in there.items())
        weight = {cell: min(1, rule["rate"] * v * (1 + loss)) for cell, v in weight.items()}
        most = min(most, sum(n * weight[cell] for cell, n in there.items()))
    wanted = min(quota * (1 + loss), most)

    def is_over(kill):
        left = {sex: list(now[sex]) for sex in SEXES}
        remove(left, weight, kill)
        limits = rule.get("closes_at", {}).items()
        return any(sum(now[sex]) - sum(left[sex]) > n * (1 + loss) for sex, n in limits)

    if is_over(wanted):
        low = 0.0
        for _ in range(60):
            middle = (low + wanted) / 2
            low, wanted = (low, middle) if is_over(middle) else (middle, wanted)
    kill = remove(now, weight, wanted)
    for (sex, age), n in there.items():
        if now[sex][age] < 1e-12 * n:  # what rounding leaves of an emptied age
            now[sex][age] = 0.0
    return quota, kill


def weights_of(category, changed):
    weight = dict.fromkeys(cells_of(category), 1)
    for given in (category.get("vulnerability", {}), changed.get("vulnerability", {})):
        for sex, age in weight:
            of_sex = given.get(sex, {}) if set(given) & set(SEXES) else given
            by_age = of_sex if isinstance(of_sex, dict) else {age + 0.5: of_sex}
            weight[sex, age] = by_age.get(age + 0.5, weight[sex, age])
    return weight


def in_year(herd, year):
    """The herd with each $name replaced by its value in this year; at the means, with no row."""
    header, *rows = herd.get("covariates", {}).get("rows", [[]])
    columns = {name: [row[at] for row in rows] for at, name in enumerate(header)}

    def reading(name):
        recorded = dict(zip(columns["year"], columns[name], strict=True))
        return recorded.get(year, statistics.mean(columns[name]))

    def value(given):
        if "from" in given:
            return reading(given["from"])
        shift = 0
        for name, slope in given.get("effects", {}).items():
            z = (reading(name) - statistics.mean(columns[name])) / statistics.stdev(columns[name])
            shift += filled(slope) * z
        if not shift:
            return given["value"]
        if "max" not in given:
            return math.exp(math.log(given["value"]) + shift)
        low, high = given["min"], given["max"]
        logit = math.log((given["value"] - low) / (high - given["value"])) + shift
        return low + (high - low) / (1 + math.exp(-logit))

    def filled(item):
        if isinstance(item, dict):
            return {key: filled(inner) for key, inner in item.items()}
        if isinstance(item, list):
            return [filled(inner) for inner in item]
        named = isinstance(item, str) and item.startswith("$")
        return value(herd["parameters"][item[1:]]) if named else item

    return filled(herd) if "parameters" in herd else herd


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
        elif isinstance(quota, dict) and "quota" in quota:
            quota = quota["quota"]
        elif isinstance(quota, dict):
            if "above" in quota:
                there = max(sum(fall["females"]) + sum(fall["males"]) - quota["above"], 0)
            quota = min(quota["rate"] * there, quota.get("max", math.inf))
        quotas[name] = quota
    return quotas


def remove(now, weight, wanted):
    """Take up to `wanted` animals, emptying the most vulnerable ages first if it comes to that."""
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


def project(given, disturb=None):
    """One dict a year, with the three seasons, mating success and each category's hunt."""
    herd = in_year(given, None)
    now = {sex: list(herd["initial"][sex]) for sex in SEXES}
    at_capacity = multiplier_at_capacity(herd) if "density" in herd else 1
    totals, years, killed = [], {}, herd.get("last_kill_rate")
    start = herd.get("start_year", 0)
    for year in range(start + 1, start + herd["years"] + 1):
        totals.append(sum(now["females"]) + sum(now["males"]))
        herd, crowding = in_year(given, year), 1.0
        if density := herd.get("density"):
            felt = totals[max(len(totals) - 1 - density.get("lag", 0), 0)]
            x = (felt / density["capacity"]) ** density.get("shape", 1)
            ricker = density.get("form") == "ricker"
            crowding = at_capacity**x if ricker else 1 / (1 + (1 / at_capacity - 1) * x)
        success, spring, fall, hunts = through_summer(herd, now, year, crowding, killed)
        if disturb:
            disturb(fall)
        now = {sex: list(fall[sex]) for sex in SEXES}
        hunts |= hunt_season(herd, year, now, "fall")
        killed = {
            sex: [1 - left / n if n else 0 for n, left in zip(fall[sex], now[sex], strict=True)]
            for sex in SEXES
        }
        for sex, by_age in herd.get("releases", {}).get(year, {}).items():
            for age, number in by_age.items():
                now[sex][int(age)] += number
        years[year] = {"spring": spring, "prehunt": fall, "posthunt": now}
        years[year] |= {"mating_success": success, "hunts": hunts}
    return years
