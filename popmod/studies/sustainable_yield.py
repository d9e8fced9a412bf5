"""`popmod yield`."""

from collections.abc import Sequence

from popmod.planning.yield_curve import yield_tables
from popmod.scenario.scenario import ScenarioLike, as_scenario
from popmod.studies.common import categories_in, scenario_result
from popmod.studies.result import Result


def sustainable_yield(
    scenario: ScenarioLike, categories: Sequence[str] | str = (), *, keep_others: bool = False
) -> Result:
    """The equilibrium herd and harvest against one rate on these categories (all if none).

    The other categories are not hunted, unless `keep_others` keeps up their last hunt.
    """
    scenario = as_scenario(scenario)
    names = categories_in(scenario, categories, "categories")
    tables, messages = yield_tables(scenario, names, keep_others)
    result = scenario_result("yield", scenario, tables, categories=names, keep_others=keep_others)
    result.add(*messages)
    return result
