"""The monthly rounds of docs/disease.md in plain loops, sharing no code with popmod.

Each sex and age is a list: the healthy, and then the ten stages.
"""

import math

from tests.support.slow_model import SEXES, hunt_season, rates_in


def at_the_start(herd, disease):
    def staged(number, share):
        return [number * (1 - share), *[number * share / 10] * 10]

    given = disease.get("prevalence", {})
    return {
        sex: [staged(n, given[sex][age] if sex in given else 0) for age, n in enumerate(herd[sex])]
        for sex in SEXES
    }


def half_year(staged, survival, disease):
    """Changes `staged`, and gives each sex's deaths from the disease."""
    onward, deaths = 10 / disease.get("months_to_death", 23), dict.fromkeys(SEXES, 0.0)
    cells = [(sex, age, cell) for sex in SEXES for age, cell in enumerate(staged[sex])]
    for _ in range(6):
        for sex, age, cell in cells:
            cell[:] = [n * survival[sex][age] ** (1 / 6) for n in cell]
            deaths[sex] += cell[10] * onward
            for stage in range(10, 0, -1):
                cell[stage] -= cell[stage] * onward
                cell[stage] += cell[stage - 1] * onward if stage > 1 else 0
        infected = sum(sum(cell[1:]) for _, _, cell in cells)
        alive = sum(sum(cell) for _, _, cell in cells)
        pressure = infected / alive ** disease.get("density_power", 1) if alive else 0
        for sex, _, cell in cells:
            hazard = disease["transmission"][sex] * pressure + disease.get("environment", 0)
            caught = cell[0] * (1 - math.exp(-hazard / 12))
            cell[0] -= caught
            cell[1] += caught
    return deaths


def take(cell, left, risk):
    """Brings one sex and age down to `left`, and gives the infected among those killed."""
    healthy, infected = cell[0], sum(cell[1:])
    kill = healthy + infected - left
    sick = kill * risk * infected / (healthy + risk * infected) if infected else 0
    sick = max(min(sick, infected), kill - healthy)
    cell[:] = [healthy - (kill - sick), *(n * (1 - sick / infected) if n else 0 for n in cell[1:])]
    return sick


def numbers(staged):
    return {sex: [sum(cell) for cell in staged[sex]] for sex in SEXES}


def hunt(herd, year, staged, season):
    """The season's hunts, and for each sex and age the number killed and the infected of them."""
    before, left = numbers(staged), numbers(staged)
    hunts, risk = hunt_season(herd, year, left, season), herd["disease"].get("hunt_risk", 1)
    return hunts, {
        sex: [
            (n - after, take(cell, after, risk))
            for cell, n, after in zip(staged[sex], before[sex], left[sex], strict=True)
        ]
        for sex in SEXES
    }


def project(herd):
    """One dict a year. The herd may have compensation, releases and hunts, but no crowding."""
    disease, years = herd["disease"], {}
    staged = at_the_start(herd["initial"], disease)
    rate = {sex: [0] * len(staged[sex]) for sex in SEXES}
    for year in range(herd["start_year"] + 1, herd["start_year"] + herd["years"] + 1):
        halves, breeding = rates_in(herd, year)
        winter = {
            sex: [
                min(1, w / (1 - herd.get("compensation", 0) * killed))
                for w, killed in zip(halves["winter", sex], rate[sex], strict=True)
            ]
            for sex in SEXES
        }
        in_winter = half_year(staged, winter, disease)
        hunts, _ = hunt(herd, year, staged, "spring")
        mothers = zip(numbers(staged)["females"], breeding["clutch_size"], strict=True)
        born = sum(n * clutch for n, clutch in mothers)
        for sex in SEXES:
            *younger, oldest = [[born / 2, *[0] * 10], *staged[sex]]
            if herd["ages"].get("plus_group"):
                younger[-1] = [a + b for a, b in zip(younger[-1], oldest, strict=True)]
            staged[sex] = younger
        in_summer = half_year(staged, {sex: halves["summer", sex] for sex in SEXES}, disease)
        prehunt = numbers(staged)
        in_fall, kill = hunt(herd, year, staged, "fall")
        rate = {s: [k / n for (k, _), n in zip(kill[s], prehunt[s], strict=True)] for s in SEXES}
        for sex, by_age in herd.get("releases", {}).get(year, {}).items():
            for age, number in by_age.items():
                staged[sex][int(age)][0] += number
        now = numbers(staged)
        years[year] = {
            "posthunt": now,
            "hunts": hunts | in_fall,
            "disease_deaths": {sex: in_winter[sex] + in_summer[sex] for sex in SEXES},
            "in_herd": {s: 1 - sum(c[0] for c in staged[s][1:]) / sum(now[s][1:]) for s in SEXES},
            "in_harvest": {
                s: sum(sick for _, sick in kill[s][1:]) / sum(k for k, _ in kill[s][1:])
                for s in SEXES
            },
        }
    return years
