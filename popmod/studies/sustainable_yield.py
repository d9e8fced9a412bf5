"""`popmod yield`."""

from collections.abc import Sequence

from popmod.planning.yield_curve import yield_tables
from popmod.scenario.scenario import ScenarioLike, as_scenario
from popmod.studies.common import categories_in, scenario_result
from popmod.studies.result import Result


def sustainable_yield(scenario: ScenarioLike, categories: Sequence[str] | str = ()) -> Result:
    """The equilibrium herd and harvest against one rate on these categories (all if none)."""
    scenario = as_scenario(scenario)
    names = categories_in(scenario, categories, "categories")
    tables, notes = yield_tables(scenario, names)
    result = scenario_result("yield", scenario, tables, categories=names)
    result.notes += notes
    return result
