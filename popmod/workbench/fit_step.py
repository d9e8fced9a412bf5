"""The Fit step: one fit at a time in the background, with progress, and its results as a page."""

import threading
from contextlib import suppress
from dataclasses import replace

from popmod.errors import InputError, PopmodError
from popmod.messages import speaking
from popmod.output.blocks import Block
from popmod.output.kinds import blocks_of, charts_of
from popmod.output.styles import WORDS
from popmod.output.views.fitted_herd import today_in_words
from popmod.scenario.document import Document
from popmod.scenario.fields import in_force
from popmod.scenario.scenario import Scenario
from popmod.studies.fit import fit, possible_checks
from popmod.studies.result import Result
from popmod.workbench import hover
from popmod.workbench.panels import render
from popmod.workbench.wording import WORKBENCH, all_plain, doubts, plain, worth_showing
from popmod.workbench.work import YEARS_TO_OBJECTIVE

_YEARS_HELD_OUT, _YEARS_DROPPED = 5, 2
_LEADING = ("Does the model help?", "How far the herd's size rests on priors", "Estimates")
_FITTED_BEFORE = (
    "This file holds the result of an earlier fit, and starts in {}, so this fit learns nothing "
    "from the years before. To use them all, open the scenario that was first fitted, and add the "
    "new rows to that."
)


class _CancelledError(Exception):
    pass


class Fitting:
    """A cancelled fit stops when its present refit ends; the page does not wait for that.

    The `ticket` is the asking page's, so that no other tab is handed this fit as its own.
    """

    def __init__(self, scenario: Scenario, cautions: list[str], ticket: object) -> None:
        self.ticket = ticket
        self._cautions = [*cautions, *doubts(scenario.reading.notes)]
        if scenario.spec.past_estimates:
            self._cautions.insert(0, _FITTED_BEFORE.format(scenario.start_year))
        self.status: dict[str, object] = {"doing": "Fitting the herd to its records"}
        self._cancelled = threading.Event()
        threading.Thread(target=self._run, args=(scenario,), daemon=True).start()

    def cancel(self) -> None:
        self._cancelled.set()

    def _progress(self, done: int, total: int) -> None:
        if self._cancelled.is_set():
            raise _CancelledError
        doing = f"Checking the fit against earlier years: {done} of {total}"
        self.status = {"doing": doing, "done": done + 1, "of": total + 1}

    def _run(self, scenario: Scenario) -> None:
        ended: dict[str, object] = {"message": "The fit stopped on a fault in popmod itself."}
        try:
            with suppress(_CancelledError), speaking(WORKBENCH):
                holdout, drop = possible_checks(scenario)
                result = fit(
                    scenario,
                    holdout=min(holdout, _YEARS_HELD_OUT) or None,
                    drop=None if holdout else min(drop, _YEARS_DROPPED) or None,
                    progress=self._progress,
                )
                ready = result.scenario and _ready_to_plan(result.scenario).data
                ended = {"html": _page(result, self._cautions), "fitted": ready}
        except PopmodError as error:
            ended = {"message": plain(error)}
        finally:
            self.status = ended


def _ready_to_plan(fitted: Scenario) -> Document:
    """With last year's hunt, and the aim of holding the herd, unless the user gave others."""
    document, first = fitted.standalone(), fitted.present_year + 1
    taken = fitted.harvest_taken.get(fitted.present_year)
    if taken and not in_force(fitted.spec.harvest, first):
        document = document.set(("harvest", f"{first}+"), {k: round(v) for k, v in taken.items()})
    if not (fitted.spec.objective and fitted.spec.objective.ranges):
        size = fitted.spec.past_estimates[-1].entry.total
        low, high = (float(f"{size * share:.2g}") for share in (0.9, 1.1))
        document = document.set(("objective", "total"), f"{low:.0f}-{max(high, low + 1):.0f}")
        document = document.set(
            ("objective", "by"), min(fitted.present_year + YEARS_TO_OBJECTIVE, fitted.last_year)
        )
    return document


def _verdict(result: Result) -> list[str]:
    said = [today_in_words(result)]
    for row in result["forecast_skill"].where(measure="all") if "forecast_skill" in result else ():
        if row["error"] is not None:
            said.append(
                f"Forecasting each of the last years from those before it, the model missed the "
                f"surveys by {row['error']:.0%}; repeating the last survey missed by "
                f"{row['naive_error']:.0%}."
            )
    return said


def _in_words(block: Block) -> Block:
    named = ("parameter", "prior", "measure", "category")
    columns = [replace(each, style=WORDS) if each.name in named else each for each in block.columns]
    return replace(block, columns=columns, text=plain(block.text))


def _page(result: Result, cautions: list[str]) -> str:
    today, *blocks = [_in_words(block) for block in blocks_of(result)]
    advice = worth_showing(result.warnings)
    return render(
        "fit.html",
        verdict=_verdict(result),
        failure=all_plain([result.failure] if result.failure else []),
        warnings=all_plain([*cautions, *advice]),
        charts=hover.figures(charts_of(result)),
        leading=[today, *(block for title in _LEADING for block in blocks if block.title == title)],
        others=[block for block in blocks if block.title not in _LEADING],
    )


def require(job: Fitting | None, ticket: object) -> Fitting:
    if job is None:
        raise InputError("no fit is under way; press Fit")
    if job.ticket != ticket:
        raise InputError("a fit in another tab took the place of this one; press Fit again")
    return job
