"""`make sampler-study`: the fit's importance sampling against MCMC on the same posterior.

Both use the filter's likelihood, so this tries the sampler and its one linearisation a year.
"""

import argparse
from dataclasses import replace

import numpy as np

import popmod
from popmod.batches.workers import one_thread
from popmod.estimation.filtering.fit import POSTHUNT, Averaged, model_of, solve
from popmod.estimation.filtering.posterior import Target
from popmod.estimation.parameters import unknowns_of
from tests.real_herds.herds import KEYS
from tests.support import simulated

CHAINS, STEP = 150, 0.55


def chains(target, found, steps, rng):
    """Crank-Nicolson steps about a wide normal, accepted by Metropolis and Hastings."""
    centre, root = found.proposal[0][:, None], 1.15 * np.linalg.cholesky(found.proposal[1])

    def height(scores):
        return target.log_density(centre + root @ scores) + (scores**2).sum(axis=0) / 2

    now = rng.normal(size=(len(centre), CHAINS))
    heights, kept = height(now), []
    for step in range(steps):
        tried = np.sqrt(1 - STEP**2) * now + STEP * rng.normal(size=now.shape)
        reached = height(tried)
        taken = np.log(rng.random(CHAINS)) < np.nan_to_num(reached - heights, nan=0.0)
        now, heights = np.where(taken, tried, now), np.where(taken, reached, heights)
        if step >= steps // 2 and step % 8 == 0:
            kept.append(centre + root @ now)
    return np.hstack(kept)


def trial(seed, sightability, steps):
    """The last total's median, lower and upper limit, as shares of those by MCMC."""
    herd = simulated.scenario(*simulated.simulate(seed, process_error=True))
    herd["fit"] = dict.fromkeys(KEYS, True)
    herd["observations"] |= {"sightability": sightability} if sightability else {}
    scenario = popmod.from_dict(herd)
    model, last = (
        model_of(scenario, unknowns_of(scenario, ()), scenario.observations),
        scenario.present_year,
    )
    found = solve(model, last, 4)
    points = chains(Target(model, last, found.strikes), found, steps, np.random.default_rng(seed))
    exact = replace(found, points=points, weights=np.full(points.shape[1], 1 / points.shape[1]))
    fits = [Averaged(model, each, last) for each in (found, exact)]
    ours, theirs = (
        fit.mixture(fit[last], fit[last].probed[POSTHUNT]).limits()[:, 0] for fit in fits
    )
    return np.expm1(ours - theirs)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--herds", type=int, default=4)
    parser.add_argument("--steps", type=int, default=100)
    options = parser.parse_args()
    for sightability in (None, "unknown"):
        with one_thread():
            gaps = np.array(
                [trial(1000 + at, sightability, options.steps) for at in range(options.herds)]
            )
        print(f"{options.herds} simulated herds, sightability {sightability or 'known'}")
        for name, column in zip(("median", "lower limit", "upper limit"), gaps.T, strict=True):
            print(f"  {name}: {column.mean():+.1%} ({column.min():+.1%} to {column.max():+.1%})")


if __name__ == "__main__":
    main()
