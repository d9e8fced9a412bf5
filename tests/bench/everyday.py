"""The jobs that users run, as whole commands: against release 1.1, and for a whole state.

`python -m tests.bench.everyday --turns 1` runs only the comparison, and exits with 1 on a miss.
"""

import argparse
import csv
import io
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from itertools import count
from pathlib import Path
from statistics import median

from popmod.scenario import species
from tests.bench.measure import POPMOD
from tests.support import simulated
from tests.support.common import ELK, ROOT, SCENARIOS

RELEASE = "2997de8"
TURNS = 5
UNITS = 80
HERD = Path(__file__).with_name("herd.yaml")
_GRID = ["sweep", HERD, "--vary", "buck_quota=0:999:1", "--vary", "doe_quota=0:499.5:0.5"]
_ELK = [ELK, "--set", "years=50", "--seed", 1]
_SAMPLES = ["--vary", "cow_rate=0.1:0.7", "--vary", "calf_winter=0.6:0.9", "--samples", 1_000_000]
_SURVEYED = SCENARIOS / "surveyed.yaml"
_MONITORED = Path(__file__).with_name("monitored.yaml")
# Stands for the scenario that each version's own fit saves.
_FITTED = object()
_A_TENTH_SLOWER = 1 / 1.1
# Each job, and the least that the release's time over ours may be.
JOBS = {
    "bare sweep to Parquet": ([*_GRID, "--format", "parquet"], _A_TENTH_SLOWER),
    "bare sweep to CSV": (_GRID, _A_TENTH_SLOWER),
    "hard-winters sweep": (["sweep", *_ELK, *_SAMPLES, "--format", "parquet"], _A_TENTH_SLOWER),
    "20,000 replicates in whole animals": (["run", *_ELK, "--replicates", 20_000], _A_TENTH_SLOWER),
    "fit": (["fit", _SURVEYED], _A_TENTH_SLOWER),
    "10,000 replicates of monitored rules": (
        ["run", _MONITORED, "--replicates", 10_000, "--seed", 1],
        _A_TENTH_SLOWER,
    ),
    "plan with 1,000 replicates": (["plan", _FITTED, "--replicates", 1000, "--seed", 1], 1 / 2),
}
_RUNS = count()


def _cpu_seconds():
    """Those of the commands that have ended, and of their workers."""
    times = os.times()
    return times.children_user + times.children_system


def _timed(arguments, package, folder, ending="", clock=time.perf_counter):
    """`python -m` takes the popmod of the folder that it starts in."""
    out = Path(folder, f"out-{next(_RUNS)}{ending}")
    started = clock()
    command = [*POPMOD, *map(str, arguments), "--out", out]
    subprocess.run(command, cwd=package, check=True, capture_output=True)
    taken = clock() - started
    for file in out.glob("*.*"):
        file.unlink()
    return taken


def against_the_release(folder, turns=TURNS, clock=time.perf_counter):
    """The two take turns, so that a busy spell of the machine slows both."""
    release = Path(folder, "release")
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, check=True, capture_output=True)
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(release, filter="data")
    subprocess.run(
        [POPMOD[0], "-m", "compileall", "-q", release / "popmod", ROOT / "popmod"], check=True
    )
    fitted = {release: Path(folder, "fitted-then.yaml"), ROOT: Path(folder, "fitted-now.yaml")}
    for package, file in fitted.items():
        _timed(["fit", _SURVEYED, "--save", file], package, folder)

    def taken(arguments, package):
        own = [fitted[package] if each is _FITTED else each for each in arguments]
        return _timed(own, package, folder, clock=clock)

    for name, (arguments, target) in JOBS.items():
        pairs = [[taken(arguments, each) for each in (release, ROOT)] for _ in range(turns)]
        then, now = map(median, zip(*pairs, strict=True))
        print(f"  {name}: {now:.2f} s; release {RELEASE} {then:.2f} s")
        yield f"{name}, times faster than the release", median(a / b for a, b in pairs), target


def write_state(folder, units=UNITS):
    """The mule deer template, with 15 years of simulated harvest and surveys for each unit."""
    tables = {
        "harvest": [["unit", *simulated.HARVEST_HEADER]],
        "surveys": [["unit", *simulated.SURVEY_HEADER]],
        "units": [["unit", "objective.total"]],
    }
    for seed in range(units):
        unit, (harvest, surveys) = f"Unit {seed + 1}", simulated.simulate(seed, process_error=True)
        for name, rows in (("harvest", harvest), ("surveys", surveys)):
            tables[name] += [[unit, *map(round, row)] for row in rows]
        size = round(surveys[-1][1], -2)
        tables["units"].append([unit, f"{0.85 * size:.0f}-{1.15 * size:.0f}"])
    for name, rows in tables.items():
        with Path(folder, f"{name}.csv").open("w", newline="") as file:
            csv.writer(file).writerows(rows)
    keys = {
        "start_year": simulated.START,
        "years": 23,
        "harvest_history": "harvest.csv",
        "observations": "surveys.csv",
        "objective": {"total": "9000-11000", "males_per_100_females": "20+", "by": 2030},
    }
    document = species.template("mule-deer")
    for key, value in keys.items():
        document = document.set((key,), value)
    Path(folder, "state.yaml").write_text(document.to_yaml())
    return [Path(folder, "state.yaml"), "--herds", Path(folder, "units.csv")]


def a_states_year(folder):
    """Fit, plan, save and report every unit. Gives the gain from all the cores over one."""
    plan = ["plan", *write_state(folder), "--fit", "--replicates", 1000, "--seed", 1]
    every, one = (
        _timed([*plan, *workers, "--save", Path(folder, "plans")], ROOT, folder, ".html")
        for workers in ([], ["--workers", 1])
    )
    print(f"  {UNITS} herds fitted, planned and reported: {every:.0f} s; on one core {one:.0f} s")
    return one / every


def main():
    parser = argparse.ArgumentParser(description=f"Time everyday jobs against release {RELEASE}.")
    parser.add_argument("--turns", type=int, default=TURNS, help="runs of each job by each version")
    parser.add_argument(
        "--cpu", action="store_true", help="CPU time, for a busy machine (not on Windows)"
    )
    options = parser.parse_args()
    if options.turns < 1:
        parser.error("--turns must be at least 1")
    clock = _cpu_seconds if options.cpu else time.perf_counter
    with tempfile.TemporaryDirectory() as folder:
        results = list(against_the_release(folder, options.turns, clock))
    for label, ratio, least in results:
        print(f"{label}: {ratio:.2f} (at least {least:.2f}){'' if ratio >= least else ' MISSED'}")
    return any(ratio < least for _, ratio, least in results)


if __name__ == "__main__":
    sys.exit(main())
