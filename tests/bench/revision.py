"""`make revision-study`: the stand-in of `plan --revise`, against really refitting and replanning.

Both meet the same simulated herds and the same survey errors, so their gap is not one of luck.
"""

import argparse
from dataclasses import replace
from itertools import islice

import numpy as np

import popmod
from popmod.batches.strategy_evaluation.management import Management, Policy
from popmod.batches.workers import in_order, worker_count
from popmod.engine.seasons import simulate
from popmod.engine.streams import Streams
from popmod.scenario.assembly.model import build_model
from popmod.scenario.assembly.monitoring import Surveying
from popmod.scenario.assembly.values import Values
from popmod.scenario.scenario import validate
from tests.support.common import SCENARIOS

SEED, FLOOR = 1, 8000
MONITORING = {"every": 2, "cv": 0.08, "ratios_every": 1, "ratio_cv": 0.08}
NAMES = ("bucks", "antlerless")
MEASURES = ("total", "males_per_100_females", "young_per_100_females")


def really_planned(original, harvests, surveys):
    """The next quotas, from the original scenario with the new rows added to its tables."""
    document = original.document
    taken = [*document.data["harvest_history"][0]["rows"], *harvests]
    document = document.set(("harvest_history",), {"rows": taken})
    header = ["year", *(name + part for name in MEASURES for part in ("", "_cv"))]
    tables = [*document.data["observations"], {"rows": [header, *surveys]}]
    plan = popmod.plan(
        validate(document.set(("observations",), tables)), fit=True, yield_curve=False
    )
    return plan["quotas"].where(year=harvests[-1][0] + 1)["quota"]


def really_revised(original, planned, streams, workers):
    """Each year's census and [category, replicate] quotas."""
    truth, surveying = build_model(planned, None, streams), Surveying.of(planned, Values())
    harvests, surveys = ([[] for _ in range(truth.size)] for _ in range(2))
    quotas = {}

    def conditions(year):
        given = truth.conditions(year)
        found = np.array([given.quotas[name] * np.ones(truth.size) for name in NAMES])
        if quotas:
            tasks = [(original, *rows) for rows in zip(harvests, surveys, strict=True)]
            found = np.array(list(in_order(really_planned, tasks, workers)), dtype=float).T
        quotas[year] = found
        return replace(given, quotas=dict(zip(NAMES, found, strict=True)))

    years = planned.objective_year - planned.start_year
    for now in islice(simulate(replace(truth, conditions=conditions, years=years)), 1, None):
        errors = [surveying.count_error(streams, now.year)]
        errors += [surveying.ratio_error(streams, now.year, of) for of in ("males", "young")]
        seen = np.array([getattr(now.census, name) for name in MEASURES]) * errors
        counted = surveying.counts_in(now.year)[0]
        for at in range(truth.size):
            harvests[at].append([now.year, *(round(now.takes[n].harvested[at]) for n in NAMES)])
            total = [seen[0, at], MONITORING["cv"]] if counted else ["NA", "NA"]
            ratios = [x for value in seen[1:, at] for x in (value, MONITORING["ratio_cv"])]
            surveys[at].append([now.year, *total, *ratios])
        yield now.census, quotas[now.year]


def describe(name, planned, censuses, quotas):
    last, ranges = censuses[-1], planned.spec.objective.ranges
    inside = {
        n: (r.low <= getattr(last, n)) & (getattr(last, n) <= r.high) for n, r in ranges.items()
    }
    low = np.min([census.total for census in censuses], axis=0) < FLOOR
    moved = np.abs(np.diff(quotas, axis=0)).mean(axis=(0, 2)) / quotas.mean(axis=(0, 2))
    print(
        f"{name:<10} within objective {np.all([*inside.values()], axis=0).mean():4.0%}, total in "
        f"range {inside['total'].mean():4.0%}, below {FLOOR:,} {low.mean():4.0%}; last total "
        f"{last.total.mean():,.0f} ± {last.total.std():,.0f}; quotas move {np.round(100 * moved)}%"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replicates", type=int, default=100)
    parser.add_argument(
        "--plain", action="store_true", help="fit by least squares, which is quicker"
    )
    parser.add_argument("--workers", type=int)
    given = parser.parse_args()
    original = popmod.loads(popmod.load(SCENARIOS / "surveyed.yaml").to_yaml())
    if given.plain:
        original = validate(original.document.set(("fit",), None))
    planned = popmod.plan(original, fit=True).scenario
    planned = validate(planned.document.set(("revise",), True).set(("monitoring",), MONITORING))
    streams, years = Streams(SEED, 0, given.replicates), planned.objective_year - planned.start_year

    fixed = list(simulate(build_model(planned, None, streams)))[1 : years + 1]
    steady = np.array([[year.takes[name].quota for name in NAMES] for year in fixed])
    describe("unrevised", planned, [year.census for year in fixed], steady)
    managers = Management(Policy.learned(planned, {}, SEED, 1), streams)
    quick = [year.census for year in managers.years()][1 : years + 1]
    guessed = np.array(managers.quotas[:years])
    describe("stand-in", planned, quick, guessed)
    slow, real = zip(
        *really_revised(original, planned, streams, worker_count(given.workers)), strict=True
    )
    describe("really", planned, slow, np.array(real))
    for at, name in enumerate(NAMES):
        ours, theirs = ((np.array(each) - steady)[1:, at].ravel() for each in (guessed, real))
        agree, slope = np.corrcoef(ours, theirs)[0, 1], np.polyfit(ours, theirs, 1)[0]
        print(
            f"revisions of {name}: correlation {agree:.2f}; the real are {slope:.2f} times as large"
        )
    print(f"last totals: correlation {np.corrcoef(quick[-1].total, slow[-1].total)[0, 1]:.2f}")


if __name__ == "__main__":
    main()
