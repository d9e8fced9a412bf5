"""`popmod check`: every schedule and quota, as it was understood."""

from popmod.scenario import describe
from popmod.scenario.scenario import ScenarioLike, as_scenario
from popmod.studies.common import scenario_result
from popmod.studies.result import Result
from popmod.tables.account import account_table


def check(scenario: ScenarioLike) -> Result:
    """Validate a scenario, and show what it says without running it.

    The table `account` says what became of each column and row of its tables.
    """
    scenario = as_scenario(scenario)
    tables = describe.tables(scenario) | {"account": account_table(scenario.accounts)}
    return scenario_result("check", scenario, tables)
