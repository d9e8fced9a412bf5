"""`make coverage-study`: how often a fit's 95% limits hold the truth, on simulated surveys."""

import numpy as np

import popmod
from tests.support import simulated

FITS = 300


def study(process_error, allowed_for):
    covered, errors = [], []
    for seed in range(1000, 1000 + FITS):
        tables = simulated.simulate(seed, process_error=process_error)
        rows = popmod.fit(popmod.from_dict(simulated.scenario(*tables)), process_error=allowed_for)[
            "estimates"
        ]
        truth = np.array([simulated.TRUTH[name] for name in rows["parameter"]])
        covered.append((rows.array("lower") <= truth) & (truth <= rows.array("upper")))
        errors.append(rows.array("value") / truth - 1)
    for name, share, bias in zip(
        simulated.TRUTH, np.mean(covered, 0), np.mean(errors, 0), strict=True
    ):
        print(f"  {name}: covered {share:.1%}, bias {bias:+.2%}")


if __name__ == "__main__":
    for present, allowed in ((True, True), (False, True), (False, False), (True, False)):
        print(f"{FITS} simulated herds; process error present: {present}, allowed for: {allowed}")
        study(present, allowed)
