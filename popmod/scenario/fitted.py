"""What a fit hands to a plan, and the one place where that becomes a scenario."""

import math
import re
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any

import numpy as np

from popmod.arrays import Array
from popmod.engine.model import State
from popmod.engine.process_error import ALL_ERRORS, ERRORS
from popmod.messages import Key, Message, note, warning
from popmod.records.measures import STATE
from popmod.scenario import edits
from popmod.scenario.assembly.herds import herd_as_data
from popmod.scenario.assembly.yearly_variance import variance_by_yearly_sd
from popmod.scenario.document import Document
from popmod.scenario.inputs import Input, widest_sd
from popmod.scenario.scenario import Scenario, validate
from popmod.scenario.yaml_text import KeyPath
from popmod.tables.runs import describe

_YEARS_AHEAD = 10
# Near a bound, the fitted SD would make a beta distribution U-shaped.
_SHARE_OF_WIDEST = 0.7


@dataclass(frozen=True)
class Estimate:
    """`value` is the mean, unless it is the `median` of a lognormal. Draws stay under `high`."""

    value: float
    sd: float
    on_bound: bool = False
    median: bool = False
    high: float | None = None


@dataclass(frozen=True)
class FittedYear:
    """The post-hunt total and ratios, and the number that each hunt category's hunt met."""

    year: int
    state: dict[str, float]
    prehunt: dict[str, float]


@dataclass(frozen=True)
class FittedHerd:
    """`last` is the state after the hunt of the last year in `past`.

    `state` is its total and ratios, less the ratio of an empty group; or nothing, if not known.
    `carried` are further estimates, and `settled` plain values, each by the key that it goes under.
    `correlations` are between the `parameters`, the `state` and the `carried`, in their order.
    """

    last: State
    past: list[FittedYear]
    parameters: list[tuple[Input, Estimate]]
    state: dict[str, Estimate]
    correlations: Array
    process_error: dict[str, float]
    carried: dict[KeyPath, Estimate] = field(default_factory=dict)
    settled: dict[KeyPath, Any] = field(default_factory=dict)


def fitted_scenario(
    scenario: Scenario, fit: FittedHerd, warnings: list[Message], notes: list[Message]
) -> Scenario:
    """The scenario that goes on from a fit's last year, with what the fit does not know."""
    document = _started_from(scenario, fit, warnings)
    names: list[str | None] = []
    for item, estimate in fit.parameters:
        name = None  # the old start is replaced by the new one
        if any(use.section not in ("initial", "last_kill_rate") for use in item.uses):
            document, name = _with_estimate(document, item, estimate, warnings)
        names.append(name)
    names += [f"fitted_{name}" for name in fit.state]
    for path, estimate in fit.carried.items():
        words = (str(word) for word in path if not str(word).lstrip("-").isdecimal())
        name = "fitted_" + "_".join(words).replace("_estimate", "").removeprefix("fitted_")
        document = _with_parameter(document.set(path, f"${name}"), name, estimate)
        names.append(name)
    for path, value in fit.settled.items():
        document = document.set(path, value)
    pairs = {p: r for p, r in scenario.spec.correlations.items() if not set(p) & set(names)}
    # Shrinking a little keeps the matrix valid after rounding.
    matrix = np.round(0.9999 * fit.correlations, 6)
    for (i, first), (j, second) in combinations(enumerate(names), 2):
        if first and second:
            pairs[first, second] = matrix[i, j]
    document = edits.with_correlations(document, "correlations", pairs)
    if fit.process_error:
        errors = {name: np.round(sd, 4) for name, sd in fit.process_error.items()}
        document = document.set(("process_error",), errors)
    fitted = edits.without_idle_parameters(_with_past(document, fit.past))
    if years := fitted.spec.repeat_changes:
        notes.append(
            note(
                "changes-repeat",
                (
                    "The short ",
                    Key("changes"),
                    f" of {describe(years)} come again: on average, or with replicates a year "
                    "at random.",
                ),
                ("if they will not, remove ", Key("repeat_changes"), " from the fitted scenario"),
            )
        )
    return _without_double_count(fitted, warnings, notes) if fit.process_error else fitted


def _without_double_count(
    fitted: Scenario, warnings: list[Message], notes: list[Message]
) -> Scenario:
    """The fitted process error is all of how years differ, and so holds what yearly_sd adds."""
    explained = variance_by_yearly_sd(fitted)
    if not explained.any():
        return fitted
    given = {
        name: sd.value for name in ALL_ERRORS if (sd := getattr(fitted.spec.process_error, name))
    }
    whole = np.array([given[name] for name in ERRORS]) ** 2
    left = np.round(np.sqrt(np.maximum(whole - explained, 0.0)), 4)
    notes.append(
        note(
            "process-error-reduced",
            "The saved process_error is what is left once yearly_sd is allowed for.",
        )
    )
    if (explained > 2 * whole).any():
        warnings.append(
            warning(
                "yearly-sd-too-large",
                "yearly_sd makes years differ far more than the surveys show, so replicates of the "
                "fitted scenario may overstate the risk.",
            )
        )
    return validate(
        fitted.document.set(("process_error",), given | dict(zip(ERRORS, left, strict=True)))
    )


def _started_from(scenario: Scenario, fit: FittedHerd, warnings: list[Message]) -> Document:
    year, herd = fit.last.year, herd_as_data(fit.last.herd[..., 0])
    initial: dict[str, object] = {**herd}
    if fit.state:
        initial = {name: f"$fitted_{name}" if name in fit.state else 0 for name in STATE}
        initial["age_structure"] = herd
    else:
        warnings.append(
            warning(
                "uncertainty-not-saved",
                "The last herd lacks a sex or age group, so its uncertainty is not saved.",
            )
        )
    ahead = max(scenario.last_year, scenario.objective_year, year) - year
    fitted_years = range(scenario.start_year + 1, year + 1)
    document = edits.started_later(scenario, fit.last, ahead or _YEARS_AHEAD, initial, fitted_years)
    for name, size in fit.state.items():
        document = _with_parameter(document, f"fitted_{name}", size)
    return document.set(("herd_scale",), None).set(("fit_findings",), None)


def _with_parameter(document: Document, name: str, estimate: Estimate) -> Document:
    given = {"value": estimate.value, "sd": estimate.sd} | (
        {"median": True} if estimate.median else {}
    )
    return document.set(("parameters", name), given).set(("parameters", name, "max"), estimate.high)


def _with_estimate(
    document: Document, item: Input, estimate: Estimate, warnings: list[Message]
) -> tuple[Document, str]:
    """The document with one estimate as a parameter, and that parameter's name."""
    value = estimate.value
    widest = _SHARE_OF_WIDEST * float(widest_sd(value, item.low, item.high))
    if estimate.on_bound:
        widest = 0.0
    if estimate.sd > widest:
        warnings.append(
            warning(
                "sd-cut",
                f"{item.name} is so near a bound that the fitted scenario holds an sd of "
                f"{widest:.2g} for it, not {estimate.sd:.2g}.",
            )
        )
    given: dict[str, object] = {}
    if item.parameter:
        name = str(item.key[1])
        node = document.get("parameters", name)
        given = node.data if node and isinstance(node.data, dict) else {}
    else:
        name = re.sub(r"\W+", "_", item.name.replace("+", "_up")).strip("_")
        # A number that belonged to the past is gone, and its parameter is dropped as idle.
        if document.text_at(item.key):
            document = document.set(item.key, f"${name}")
    shown = f"{100 * value}%" if any(use.is_rate_of_harvest for use in item.uses) else value
    document = document.set(("parameters", name), given).set(("parameters", name, "value"), shown)
    document = document.set(("parameters", name, "median"), estimate.median or None)
    if item.parameter and item.parameter.yearly_sd > widest:
        warnings.append(
            warning(
                "sd-cut",
                f"{name} is too near a bound for its yearly_sd, which is cut to {widest:.2g}.",
            )
        )
        document = document.set(("parameters", name, "yearly_sd"), widest or None)
    return document.set(("parameters", name, "sd"), min(estimate.sd, widest) or None), name


def _with_past(document: Document, past: list[FittedYear]) -> Document:
    for year in past:
        entry: dict[str, object] = {
            name: round(value, 2) for name, value in year.state.items() if math.isfinite(value)
        }
        if year.prehunt:
            entry["prehunt"] = {name: round(count, 2) for name, count in year.prehunt.items()}
        document = document.set(("past_estimates", str(year.year)), entry)
    return document
