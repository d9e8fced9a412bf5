"""`make scaling`: the time and memory of whole commands, at one size and at ten times it."""

import sys
import tempfile
from pathlib import Path

import popmod
from tests.bench.measure import POPMOD, seconds_and_megabytes
from tests.support import simulated
from tests.support.common import DEER, ELK, small


def jobs(folder, scale):
    def file(name, text):
        (folder / name).write_text(text, encoding="utf-8")
        return str(folder / name)

    herd = {"initial": {"total": 1000}, "survival": {"females": 0.8, "males": 0.7}}
    herd |= {"breeding": {"clutch_size": 1}, "years": 200, "ages": {"oldest": 20 * scale - 0.5}}
    ages = "age,nx,mx\n" + "".join(f"{age},{5000 - age},0.1\n" for age in range(200 * scale))
    herds = "herd,doe_quota\n" + "".join(f"unit {i},{i % 500}\n" for i in range(130 * scale))
    surveyed = popmod.from_dict(simulated.scenario(*simulated.simulate(1, years=15 * scale)))
    return {
        "run, 200 years": [
            "run",
            DEER,
            "--set",
            f"years={200 * scale}",
            "--set",
            "density.capacity=1e5",
        ],
        "run, 20 ages": ["run", file("ages.yaml", small(**herd).to_yaml())],
        "run, 10,000 replicates": ["run", ELK, "--replicates", 10_000 * scale],
        "run, 130 herds": ["run", DEER, "--herds", file("herds.csv", herds)],
        "lifetable, 200 ages": ["lifetable", file("ages.csv", ages)],
        "fit, 15 years": ["fit", file("surveyed.yaml", surveyed.to_yaml())],
        "plan, 10 years": ["plan", DEER, "--set", f"years={10 * scale}"],
    }


def main():
    measured = {}
    with tempfile.TemporaryDirectory() as folder:
        for scale in (1, 10):
            for name, arguments in jobs(Path(folder), scale).items():
                command = [*POPMOD, *map(str, arguments), "--out", str(Path(folder, "out"))]
                measured.setdefault(name, []).append(seconds_and_megabytes(command))
    worst = 0
    for name, ((time, memory), (more_time, more_memory)) in measured.items():
        ratios = more_time / time, more_memory / memory
        worst = max(worst, *ratios)
        print(
            f"{name}: {time:.1f} s, {memory:.0f} MB; ten times: "
            f"× {ratios[0]:.1f} and × {ratios[1]:.1f}"
        )
    return worst > 11


if __name__ == "__main__":
    sys.exit(main())
