"""`make pooling-study`: errors and limits alone and pooled, on simulated states of 30 units.

Every third unit is thin. With --unlike, one thin and one well-surveyed unit have other rates.
"""

import argparse
import tempfile
from collections import defaultdict
from pathlib import Path

import numpy as np

import popmod
from tests.support.state_of_herds import UNLIKE, Unit, write_state

UNITS = 30
RATES = ("doe_survival", "breeding")
FIT = {"method": "state_space", "density_feedback": True}


def judged(unit, result):
    """For each measure: its error, whether its limits hold the truth, their width, and its bias."""
    last = result["reconstruction"].where(year=unit.last_year, measure="total").rows()[0]
    found = {"last herd": (unit.numbers.sum(), last["value"], last["lower"], last["upper"])}
    for row in result["estimates"]:
        if (name := row["parameter"]) in RATES:
            found[name] = unit.truth[name], row["value"], row["lower"], row["upper"]
    return {
        name: (
            abs(value / true - 1),
            lower <= true <= upper,
            (upper - lower) / value,
            value / true - 1,
        )
        for name, (true, value, lower, upper) in found.items()
    }


def state(seed, unlike, workers, scores):
    odd = (0, 1) if unlike else ()
    units = {
        f"U{at}": Unit([seed, at], at % 3 == 0, UNLIKE if at in odd else None)
        for at in range(UNITS)
    }
    with tempfile.TemporaryDirectory() as folder:
        files = write_state(Path(folder), units, fit=FIT)
        both = [popmod.herds(*files, popmod.fit, workers=workers, pool=p) for p in (False, True)]
    for at, (name, unit) in enumerate(units.items()):
        group = ("thin" if unit.thin else "surveyed") + ", unlike" * (at in odd)
        alone, pooled = (judged(unit, result.each[name]) for result in both)
        for measure in alone:
            scores[group, measure].append([alone[measure], pooled[measure]])
    named = [
        name for name, each in both[1].each.items() if each["pooling"]["chance_unlike"][0] > 0.5
    ]
    print(f"state {seed}: said to differ: {named}; truly: {[f'U{at}' for at in odd]}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs="+", default=[2, 3, 4], help="one a state")
    parser.add_argument("--unlike", action="store_true")
    parser.add_argument("--workers", type=int, help="all cores if absent")
    given, scores = parser.parse_args(), defaultdict(list)
    for seed in given.seeds:
        state(seed, given.unlike, given.workers, scores)
    print("units, measure (count): alone -> pooled")
    for (group, measure), rows in sorted(scores.items()):
        means = zip(
            ("mean error", "limits cover", "width", "bias"), np.mean(rows, axis=0).T, strict=True
        )
        told = "; ".join(f"{name} {alone:.1%} -> {pooled:.1%}" for name, (alone, pooled) in means)
        print(f"{group}, {measure} ({len(rows)}): {told}")


if __name__ == "__main__":
    main()
