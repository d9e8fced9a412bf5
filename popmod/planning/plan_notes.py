"""What a reader must know of how a plan's quotas were chosen."""

import numpy as np

from popmod.arrays import Array
from popmod.messages import Key, Message, caution, note
from popmod.planning.quota_search import HELD_YEARS, NEAR, Planner
from popmod.planning.trials import takes_of
from popmod.tables.table import Row, Table


def choice_notes(planner: Planner, quotas: Array) -> list[Message]:
    if planner.is_best(quotas):
        best = "The plan costs the least over its years, and counts nothing after them."
        if planner.goal.maximizes:
            best = "The plan settles at the most that can be taken year after year."
        return [
            note(
                "edge-of-objective",
                f"{best} That puts the herd at the edge of its objective, so narrow the ranges to "
                "leave room for chance.",
            )
        ]
    if planner.goal.values or not planner.goal.is_open:
        return []
    kept = "the herd near its present size"
    if planner.terms.present_hunt is not None:
        kept = "as near the present hunt as it can"
    return [
        note(
            "open-objective",
            f"The objective sets no top to the total and so leaves the hunt open; the plan keeps "
            f"{kept}. Give the total a top, like 8000-10000, to settle it.",
        )
    ]


def choice_warnings(planner: Planner, quotas: Array) -> list[Message]:
    """For a plan that meets its objective."""
    found = []
    if planner.goal.values and not planner.is_best(quotas):
        found.append(
            caution(
                "not-the-best-hunt",
                "This plan meets the objective, but is not the best hunt: none was found that can "
                "be kept up within the ranges, the limits and any cap on risk. Widen one, or add "
                "years.",
            )
        )
    # The best hunt has been judged by its own measure, and with chance later years are a forecast.
    if not (planner.is_best(quotas) or planner.trials.by_chance or planner.ends_steady(quotas)):
        found.append(
            caution(
                "quotas-not-sustainable",
                f"The quotas of {planner.years[-1]} cannot be kept up: within {HELD_YEARS} more "
                f"years they would go unfilled, or put the herd over {NEAR:.0%} outside its "
                "objective.",
                ("add years after ", Key("by"), " to see the hunt that holds it there"),
            )
        )
    return found


def sex_ratio_messages(planner: Planner, quotas: Array) -> list[Message]:
    """That the safe ratio held the hunt back, or that limits made the plan go below it."""
    if not planner.holds_males(quotas):
        return []
    safe = f"{planner.terms.safe:g} males per 100 females"
    years = planner.trials.run(quotas[..., None])[1:]
    taken = takes_of("harvested", planner.terms.categories, years)
    if (planner.terms.sexes.males_short(years, planner.terms.safe, taken) > 1).any():
        forced = (
            "The plan's hunts leave fewer than ",
            safe,
            ", since ",
            Key("quota_limits"),
            " allow no smaller ones.",
        )
        return [caution("males-below-safe", forced, "loosen those limits")]
    text = (f"The plan spares males so that no hunt leaves fewer than {safe}.",)
    remedy = ("for another ratio, give the objective a range for ", Key("males_per_100_females"))
    return [note("safe-sex-ratio", text, *(() if planner.has_own_ratio else (remedy,)))]


def value_table(planner: Planner, quotas: Array, weighted: bool) -> Table:
    """What `maximize` or `minimize` counts: over the plan, and a year once the herd has settled."""
    goal, names = planner.goal, list(planner.goal.values)
    weights = np.abs([*goal.values.values()])
    years = planner.trials.run(quotas[..., None])[1:]
    row: Row = {
        "aim": "maximize" if goal.maximizes else "minimize",
        "over_plan": weights @ takes_of("harvested", names, years).sum(axis=(1, 2)),
        "settled": planner.settled_value(quotas),
        "weighted": weighted,
    }
    return Table.from_rows([row])
