"""The two ways to fit, and which of them a scenario needs."""

from collections.abc import Sequence
from typing import Protocol

from popmod.arrays import Array
from popmod.engine.history import History
from popmod.errors import Place
from popmod.estimation.filtering.method import Filtering
from popmod.estimation.parameters import Unknown
from popmod.estimation.plain_fit import LeastSquares
from popmod.records.surveys.observations import Observation
from popmod.scenario.fitted import FittedHerd
from popmod.scenario.scenario import Scenario
from popmod.tables.table import Table

_LEARNED = {"feedback": "density_feedback", "drift": "drifting_rates"}


class Fit(Protocol):
    converged: bool

    @property
    def history(self) -> History: ...

    def tables(self) -> dict[str, Table]: ...

    def warnings(self) -> list[str]: ...

    def refusal(self) -> str | None:
        """Why the fit must not be saved."""

    def notes(self) -> list[str]: ...

    def herd(self) -> FittedHerd: ...


class Method(Protocol):
    def fit(self, scenario: Scenario, observations: Sequence[Observation], hunted: int) -> Fit:
        """`hunted` is the last year whose hunt is over."""

    def forecast(
        self, scenario: Scenario, earlier: Sequence[Observation], held: Sequence[Observation]
    ) -> tuple[Array, bool]:
        """The medians, lower and upper limits of one year's surveys, and whether it converged.

        They are on the scale of each survey's error.
        """


def method_for(
    scenario: Scenario,
    unknowns: Sequence[Unknown],
    starts: int,
    process_error: bool,
    notes: list[str],
    warnings: list[str],
) -> Method:
    spec = scenario.spec
    chosen = spec.fit.chosen if spec.fit else []
    unseen = any(isinstance(scenario.sightability(seen), str) for seen in scenario.observations)
    unsure = any(scenario.harvest_errors.values())
    aged = bool(scenario.aged or scenario.effort or (spec.fit and spec.fit.steady_harvest_rate))
    for key, option in _LEARNED.items():
        # The filter would put its priors in their place, beside rates that were fitted with them.
        if process_error and option in chosen and getattr(spec, key):
            raise scenario.document.place((key,)).error(
                f"`{option}` would estimate this afresh, and lose what is written here. If a fit "
                "saved this scenario, add the new rows to the original and fit that; otherwise "
                f"remove `{key}` or `{option}`"
            )
    if spec.fit is None and process_error:
        notes.append(
            "For a real herd, add `fit: {density_feedback: true, drifting_rates: true, "
            "extra_survey_error: true}`, and a `sightability` for counts that miss animals."
        )
    if process_error and (chosen or aged or unseen or unsure or spec.catastrophes):
        return Filtering(unknowns, starts)
    if aged:
        raise Place("--no-process-error").error(
            "plain least squares cannot fit aged samples or effort; leave this option out"
        )
    if unseen:
        raise Place("--no-process-error").error(
            "plain least squares cannot fit an index or an unknown sightability; leave this "
            "option out, or give the sightability as a $parameter"
        )
    if chosen:
        notes.append(f"--no-process-error is plain least squares, without {', '.join(chosen)}.")
    if unsure:
        warnings.append("With --no-process-error, estimated and missing harvests count as exact.")
    if spec.catastrophes:
        warnings.append(
            "With --no-process-error, the fitted rates hold the past's catastrophes, and "
            "replicates of the fitted scenario would count them twice."
        )
    return LeastSquares(unknowns, starts, process_error)
