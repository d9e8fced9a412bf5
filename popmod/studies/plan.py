"""`popmod plan`."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from popmod.batches.replicates import replication
from popmod.batches.workers import one_thread
from popmod.errors import JobError, Place
from popmod.messages import Option, caution, lines, note
from popmod.planning.licenses import frozen_licenses, license_table
from popmod.planning.objective import horizon, misses, objective_table, proposed_quotas
from popmod.planning.plan_notes import choice_notes, choice_warnings
from popmod.planning.quota_search import Planner
from popmod.planning.risk_cap import TRIED, safe_quotas
from popmod.planning.yield_curve import yield_tables
from popmod.projection import tables, warnings
from popmod.projection.history import history_of
from popmod.scenario.assembly.monitoring import past_monitoring
from popmod.scenario.processes.feedback import leaning_on_feedback
from popmod.scenario.scenario import Scenario, ScenarioLike, as_scenario, validate
from popmod.scenario.warnings import scenario_warnings
from popmod.studies import fit as fitting
from popmod.studies.common import add_risks, categories_in, record_chance, scenario_result, unfitted
from popmod.studies.result import Result
from popmod.tables.table import Table


def plan(
    scenario: ScenarioLike,
    solve: Sequence[str] | str = (),
    *,
    replicates: int | None = None,
    seed: int | None = None,
    yield_curve: bool = True,
    fit: bool = False,
    estimate: Sequence[str] | str = (),
    revise: bool = False,
) -> Result:
    """Whole-animal quotas for the `solve` categories (all if none) that meet the objective.

    The result's `scenario` holds the plan. If the objective is out of reach, `failure` says so
    and the tables show the nearest plan. With `fit`, or names to `estimate`, the herd is fitted
    to its surveys first, and the plan goes on from the fit. With `revise`, replicates revise
    those quotas each year, and the plan keeps that choice.
    """
    given = as_scenario(scenario)
    categories = categories_in(given, solve, "solve")
    if revise and replicates is None:
        raise Place(option="revise").error(
            "quotas are revised in replicates",
            ("add ", Option("replicates", 1000)),
            code="needs-option",
        )
    if revise:
        given = _revising(given, categories)
    if not fit and not estimate:
        return _plan(given, categories, replicates, seed, yield_curve)
    fitted = fitting.fit(given, estimate)
    if fitted.scenario is None:
        return fitted
    result = _plan(fitted.scenario, categories, replicates, seed, yield_curve)
    result.tables |= {name: table for name, table in fitted.items() if name not in result}
    result.warnings = list(dict.fromkeys(fitted.warnings + result.warnings))
    result.notes = list(dict.fromkeys(fitted.notes + result.notes))
    result.settings |= fitted.settings
    result.inputs = fitted.inputs
    return result


def _revising(scenario: Scenario, categories: list[str]) -> Scenario:
    """The schedule is written out, so that the saved plan shows it and a sweep can vary it."""
    document = scenario.document.set(("revise",), categories, Place(option="revise"))
    if scenario.spec.monitoring is None:
        document = document.set(
            ("monitoring",), past_monitoring(replace(scenario, document=document))
        )
    return validate(document)


def _plan(
    given: Scenario,
    categories: list[str],
    replicates: int | None,
    seed: int | None,
    yield_curve: bool,
) -> Result:
    scenario, goal = horizon(given)
    objective = scenario.spec.objective
    assert objective is not None
    chance = replication(scenario, replicates, seed)
    if objective.max_risk and not chance:
        raise objective.max_risk.place.error(
            "a cap on risk needs replicates",
            ("add ", Option("replicates", 1000)),
            code="needs-option",
        )

    with one_thread():
        planner = Planner(scenario, categories, goal)
        floor = np.full(len(planner.years), goal.floor)
        quotas = planner.solve(floor)
        reachable = planner.meets(quotas, floor)
        if chance and objective.max_risk:
            quotas = safe_quotas(planner, quotas, floor, chance, objective.max_risk.value)
    planned = planner.scenario_with(quotas)
    history = history_of(planned)

    result = scenario_result("plan", given, {}, solve=categories)
    result.scenario = planned
    result.warnings = unfitted(given) + scenario_warnings(planned) + warnings.of_history(history)
    rows = [
        {"year": year, "category": name, "quota": int(quotas[row, column])}
        for column, year in enumerate(planner.years)
        for row, name in enumerate(categories)
    ]
    summary, harvest = tables.summary(history), tables.harvest(history)
    result.tables = {
        "quotas": Table.from_rows(rows),
        "licenses": license_table(planned, proposed_quotas(planned, harvest), result.warnings),
        "objective": objective_table(planned, summary),
        "summary": summary,
        "harvest": harvest,
    }
    result.notes += frozen_licenses(scenario, planned, categories)
    result.notes += leaning_on_feedback(history)
    record_chance(result, planned, chance, seed)
    if chance:
        add_risks(result, planned, chance)
        if not planned.spec.revise:
            result.notes.append(
                note(
                    "never-revised",
                    "These chances assume that the quotas are never revised",
                    ("see ", Option("revise"), "."),
                )
            )
    if yield_curve and scenario.spec.density:
        result.tables |= yield_tables(scenario, categories)[0]
    if planner.limits.excess_change(quotas[..., None]).max() > 1e-6:
        result.warnings.append(
            caution(
                "max-change-broken",
                "The first quota breaks max_change, to get within its min and max.",
            )
        )
    result.notes += choice_notes(planner, quotas)
    if missed := misses(planned, result.tables, planner.years):
        told = ["the objective is unreachable, and this is the nearest plan:", *missed]
        if reachable:
            told[0] = "no plan was found within both the objective and the cap; the nearest:"
            told.append(TRIED)
        remedy = "Allow more years, widen the objective or limits, or solve for more categories."
        result.failure = JobError(lines([*told, remedy]), code="objective-out-of-reach")
    else:
        result.warnings += choice_warnings(planner, quotas)
    return result
