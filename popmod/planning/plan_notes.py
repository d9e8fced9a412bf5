"""What a reader must know of how a plan's quotas were chosen."""

from popmod.arrays import Array
from popmod.messages import Key, Message, caution, note
from popmod.planning.quota_search import HELD_YEARS, NEAR, Planner


def choice_notes(planner: Planner, quotas: Array) -> list[Message]:
    if planner.is_best(quotas):
        most = "most" if sum(planner.goal.values.values()) > 0 else "least"
        return [
            note(
                "edge-of-objective",
                f"The plan settles at the {most} that can be taken year after year. That puts the "
                "herd at the edge of its objective, so narrow the ranges to leave room for chance.",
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
    if not planner.ends_steady(quotas):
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
