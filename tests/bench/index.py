"""`make index-study`: forecasts of simulated, heavily hunted units that are known by an index.

The simulator shares no code with popmod. Its sighting biases drift, animals move in and out, and
in one unit of eight (the second, the tenth and so on) the index changes level.
"""

import argparse

import numpy as np

import popmod

START, HORIZONS = 2000, (1, 3)
# Young born to each female of 1.5 or more, and the survival of the young, females and males.
SPECIES = {"moose": (0.9, (0.8, 0.93, 0.9)), "red deer": (0.62, (0.85, 0.94, 0.9))}
RATIOS = ["young_per_100_females", "males_per_100_females"]


def simulate(unit, species):
    """The rows of a harvest table and of a table of animals seen before the hunt."""
    rng = np.random.default_rng([24, unit])
    years = int(rng.integers(12, 23))
    births, survival = SPECIES[species]
    births *= rng.lognormal(0, 0.1)
    survival = 1 - (1 - np.array(survival)) * rng.lognormal(0, 0.2, 3)
    size = rng.uniform(500, 1600)
    herd = usual = size * np.array([0.26, 0.51, 0.23])  # young, females and males after the hunt
    moving = rng.uniform(0.02, 0.08) * np.array([0, 1, 2])
    bias = rng.normal(0, [0.1, 0.05, 0.12])  # of the index and of the two ratios, as logarithms
    broken = rng.integers(3, years - 2), rng.choice([0.6, 1.6])
    vigour, policy, harvest, seen = 0.0, np.zeros(3), [], []
    for t in range(1, years + 1):
        vigour = 0.8 * vigour + rng.normal(0, 0.04)
        fertility = births * (herd.sum() / size) ** -0.15 * rng.lognormal(vigour, 0.06)
        alive = rng.binomial(np.rint(herd).astype(int), survival ** rng.lognormal(0, 0.25))
        born = rng.poisson(fertility * alive[1])
        fall = np.array([born, alive[1] + alive[0] / 2, alive[2] + alive[0] / 2])
        fall = fall * (1 - moving) + rng.poisson(moving * usual * rng.lognormal(0, 0.4))

        bias += rng.normal(0, [0.03, 0.015, 0.03])
        level = broken[1] if unit % 8 == 1 and t > broken[0] else 1
        true = np.array([level * fall.sum() / 400, *(100 * fall[[0, 2]] / fall[1])])
        seen.append([START + t, "prehunt", *(true * rng.lognormal(bias, 0.07)).round(3).tolist()])

        # Managers lean against the herd's size, and their aims for each class wander.
        policy = 0.8 * policy + rng.normal(0, 0.1, 3)
        rates = np.array([0.33, 0.2 * births**1.5, 0.33]) * (herd.sum() / size) ** 0.6
        shot = rng.binomial(fall.astype(int), np.minimum(rates * np.exp(policy), 0.6))
        harvest.append([START + t, *shot.tolist()])
        herd = fall - shot
    return harvest, seen


def scenario(species, harvest, seen):
    births, (young, female, male) = SPECIES[species]
    guess = 3 * sum(harvest[0][1:])
    ranges = {
        "size": (guess, guess / 3, guess * 3),
        "clutch": (births, 0.3, 1.5),
        "cow": (female, 0.8, 0.99),
        "bull": (male, 0.75, 0.99),
    }
    return {
        "name": f"Simulated {species}",
        "start_year": START,
        "years": len(harvest),
        "parameters": {
            name: {"value": value, "min": low, "max": high, "estimate": True}
            for name, (value, low, high) in ranges.items()
        },
        "ages": {"oldest": 1.5, "plus_group": True},
        "initial": {"total": "$size", "males_per_100_females": 45, "young_per_100_females": 51},
        "survival": {"females": [young, "$cow"], "males": [young, "$bull"]},
        "breeding": {"clutch_size": [0, "$clutch"]},
        "hunt_categories": {
            "calves": {"females": 0.5, "males": 0.5},
            "cows": {"females": 1.5},
            "bulls": {"males": 1.5},
        },
        "harvest_history": {"rows": [["year", "calves", "cows", "bulls"], *harvest]},
        "observations": {"rows": [["year", "season", "index", *RATIOS], *seen]},
        "fit": {"density_feedback": True, "drifting_rates": True, "extra_survey_error": True},
    }


def scores(unit, species, holdout):
    """By horizon: the mean errors of the model, the last survey and smoothing, then `inside`."""
    herd = popmod.from_dict(scenario(species, *simulate(unit, species)))
    forecasts = popmod.fit(herd, holdout=holdout, horizon=HORIZONS)["forecasts"]
    names = ("error", "naive_error", "smoothed_error", "inside")
    rows = [row for row in forecasts if row["naive_error"] is not None]
    return [
        np.abs([[row[name] for name in names] for row in rows if row["horizon"] == ahead]).mean(0)
        for ahead in HORIZONS
    ]


def line(label, units):
    """Errors are geometric means over the units, and skill is against the last survey."""
    text = f"{label:<22}"
    for part in np.array(units).transpose(1, 0, 2):
        model, last, smooth = np.exp(np.log(part[:, :3]).mean(axis=0))
        figures = (model, last, 1 - model / last, 1 - smooth / last, part[:, 3].mean())
        text += "  " + "".join(f"{each:8.1%}" for each in figures)
    print(text, flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--herds", type=int, default=12)
    parser.add_argument("--holdout", type=int, default=4)
    given = parser.parse_args()
    print(f"Simulated units, fitted by popmod {popmod.__version__} from {popmod.__path__[0]}")
    print("error and last: misses of the model and the last survey; model and smooth: skill")
    print(" " * 22 + "".join(f"{f'{ahead} ahead':>42}" for ahead in HORIZONS))
    print(" " * 22 + "     error    last   model  smooth  inside" * len(HORIZONS))
    groups = {"no break": [], "break": [], "all": []}
    for unit in range(given.herds):
        species, kind = list(SPECIES)[unit // 2 % 2], "break" if unit % 8 == 1 else "no break"
        found = scores(unit, species, given.holdout)
        line(f"{unit + 1} {species}, {kind}", [found])
        groups[kind].append(found)
        groups["all"].append(found)
    for name, units in groups.items():
        if units:
            line(f"{name} ({len(units)})", units)


if __name__ == "__main__":
    main()
