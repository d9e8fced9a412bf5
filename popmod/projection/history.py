"""A scenario's history, without chance."""

from popmod import limits
from popmod.engine.history import History
from popmod.errors import JobError
from popmod.messages import Key
from popmod.scenario.assembly.model import build_model
from popmod.scenario.scenario import Scenario


def history_of(scenario: Scenario) -> History:
    history = History.of(build_model(scenario))
    for year in history.years:
        if year.overflowed is not None:
            raise JobError(
                f"the herd passes {limits.HERD:g} animals in year {year.year}, which is the limit",
                "project fewer years",
                ("add ", Key("density")),
                code="herd-too-large",
            )
    return history
