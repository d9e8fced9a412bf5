"""Every year of many replicates of a herd."""

from popmod.engine.history import History
from popmod.engine.streams import Streams
from popmod.scenario.assembly.model import build_model, demography_for

# Enough that the tests' tolerances on moments are five standard errors or more.
N = 40_000


def replicates(scenario, count=N):
    streams = Streams(1, 0, count)
    return History.of(build_model(scenario, None, streams), demography_for(scenario, streams))
