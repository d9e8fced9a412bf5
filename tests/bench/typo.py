"""`make typo-study`: how far one count that is wrong tenfold moves a simulated herd of today."""

import argparse
import re

import popmod
from tests.support import simulated

KEYS = {"density_feedback": True, "drifting_rates": True, "extra_survey_error": True}
TARGET = 0.15


def fitted(harvest, surveys):
    """Today's herd, the warnings, and whether the fit failed."""
    result = popmod.fit(popmod.from_dict(simulated.scenario(harvest, surveys) | {"fit": KEYS}))
    today = result["reconstruction"].where(measure="total", year=harvest[-1][0])["value"][0]
    return today, {str(text) for text in result.warnings}, bool(result.failure)


def trials(seed, keep_se):
    harvest, surveys = simulated.simulate(seed, process_error=True)
    clean, usual, failed = fitted(harvest, surveys)
    if failed:
        print(f"{seed:>4}  left out, since the fit fails without a typo")
        return
    for place, at in {"first": 0, "middle": len(surveys) // 2, "last": -1}.items():
        for factor in (10, 0.1):
            mistyped = [list(row) for row in surveys]
            year = mistyped[at][0]
            mistyped[at][1] *= factor
            mistyped[at][2] *= 1 if keep_se else factor
            label = f"{seed:>4}  {place:<7}{year:>5}{factor:>7}"
            try:
                today, warnings, failed = fitted(harvest, mistyped)
            except popmod.InputError as error:
                today, warnings, failed = None, {str(error)}, True
            named = any(re.search(rf"\b{year}\b", text) for text in warnings - usual)
            move = None if failed else today / clean - 1
            moved = "no fit" if move is None else f"{move:+.1%}"
            print(f"{label}{moved:>9}  {'yes' if named else 'no'}", flush=True)
            yield move, named


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--herds", type=int, default=3)
    parser.add_argument("--scale-se", action="store_true", help="the SE follows the wrong count")
    given = parser.parse_args()
    print(f"Simulated herds, fitted by popmod {popmod.__version__} from {popmod.__path__[0]}")
    print("herd  count   year  times    moves  year named in a new warning")
    found = [each for seed in range(given.herds) for each in trials(seed + 1, not given.scale_se)]
    moves = [abs(move) for move, _ in found if move is not None]
    print(
        f"\nOf {len(found)} typos, {sum(move < TARGET for move in moves)} moved today's herd by "
        f"under {TARGET:.0%}, {len(found) - len(moves)} left no fit, and "
        f"{sum(named for _, named in found)} were named."
    )
    if moves:
        print(f"The largest move was {max(moves):.1%}.")


if __name__ == "__main__":
    main()
