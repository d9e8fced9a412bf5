"""Simulated surveys of a known deer herd, from the slow model.

`python -m tests.support.simulated scenarios` writes the two tables that the shipped example uses.
"""

import math
import random
import sys
from pathlib import Path

from tests.support import slow_model

START = 2010
TRUTH = {"herd_size": 9000.0, "doe_survival": 0.85, "breeding": 0.9}
PROCESS_ERROR = {"herd": 0.03, "young": 0.12, "males": 0.03}
HARVEST_HEADER = ["year", "bucks", "antlerless"]
SURVEY_HEADER = ["year", "total", "total_se", "young_seen", "females_seen", "males_seen"]
# Shares of the herd: females then males, aged 0.5, 1.5 and 2.5+.
SHARES = {"females": [0.19, 0.1, 0.38], "males": [0.19, 0.07, 0.07]}


def herd(years, doe_survival, breeding, initial):
    return {
        "start_year": START,
        "years": years,
        "ages": {"oldest": 2.5, "plus_group": True},
        "initial": initial,
        "survival": {"females": [0.45, doe_survival, doe_survival], "males": [0.45, 0.8, 0.8]},
        "breeding": {"clutch_size": [0, 1.2, 1.5], "proportion_breeding": [breeding] * 3},
        "hunt_categories": {
            "bucks": {"males": [1.5, 2.5]},
            "antlerless": {"females": [0.5, 1.5, 2.5], "males": [0.5]},
        },
    }


def simulate(seed, years=15, process_error=False, survey_error=True):
    """The rows of a harvest table and of a survey table."""
    chance = random.Random(seed)
    initial = {sex: [TRUTH["herd_size"] * share for share in SHARES[sex]] for sex in SHARES}
    true = herd(years, TRUTH["doe_survival"], TRUTH["breeding"], initial)
    true["harvest"] = {
        START + t: {"bucks": f"{chance.uniform(25, 35)}%", "antlerless": f"{chance.uniform(2, 9)}%"}
        for t in range(1, years + 1)
    }

    def disturb(fall):
        whole, young, males = (math.exp(chance.gauss(0, sd)) for sd in PROCESS_ERROR.values())
        for sex, numbers in fall.items():
            adult = males if sex == "males" else 1
            numbers[:] = [n * whole * (adult if age else young) for age, n in enumerate(numbers)]

    harvest, surveys = [], []
    for year, state in slow_model.project(true, disturb if process_error else None).items():
        harvest.append([year, *(state["hunts"][name]["harvested"] for name in HARVEST_HEADER[1:])])
        females, males = state["posthunt"]["females"], state["posthunt"]["males"]
        classes = [females[0] + males[0], sum(females[1:]), sum(males[1:])]
        total = sum(classes)
        seen = [1200 * size / total for size in classes]
        if survey_error:
            sample = chance.choices(range(3), classes, k=1200)
            seen = [sample.count(kind) for kind in range(3)]
            total *= math.exp(chance.gauss(0, 0.08))
        surveys.append([year, total, 0.08 * total, *seen])
    return harvest, surveys


def scenario(harvest, surveys):
    """A scenario to fit, which starts from wrong values."""
    initial = {"total": "$herd_size", "age_structure": SHARES}
    initial |= {
        "males_per_100_females": 100 * 0.14 / 0.48,
        "young_per_100_females": 100 * 0.38 / 0.48,
    }
    return herd(len(harvest), "$doe_survival", "$breeding", initial) | {
        "parameters": {
            "herd_size": {"value": 6000, "min": 2000, "max": 30000, "estimate": True},
            "doe_survival": {"value": 0.75, "min": 0.5, "max": 1, "estimate": True},
            "breeding": {"value": 0.7, "min": 0.3, "max": 1, "estimate": True},
        },
        "harvest_history": {"rows": [HARVEST_HEADER, *harvest]},
        "observations": {"rows": [SURVEY_HEADER, *surveys]},
    }


def shipped_tables():
    harvest, surveys = simulate(seed=3, process_error=True)
    for row in surveys:
        if row[0] % 2 == 0:
            row[1:3] = None, None
    tables = {"harvest": (HARVEST_HEADER, harvest), "surveys": (SURVEY_HEADER, surveys)}
    return {
        f"simulated-{name}.csv": f"Simulated {name} of an imaginary deer herd\n"
        + "".join(",".join(map(_cell, row)) + "\n" for row in (header, *rows))
        for name, (header, rows) in tables.items()
    }


def _cell(value):
    return f"{value:.0f}" if isinstance(value, float) else "" if value is None else str(value)


if __name__ == "__main__":
    for name, text in shipped_tables().items():
        Path(sys.argv[1], name).write_text(text, encoding="utf-8")
