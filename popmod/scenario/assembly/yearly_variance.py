"""How much process error a scenario's `yearly_sd` draws amount to."""

from dataclasses import replace

import numpy as np

from popmod.arrays import Array
from popmod.engine.census import groups
from popmod.engine.history import History
from popmod.engine.imposed import HeldTo
from popmod.engine.process_error import ERRORS, errors_between
from popmod.scenario.assembly.model import build_model
from popmod.scenario.inputs import correlated
from popmod.scenario.scenario import Scenario


def variance_by_yearly_sd(scenario: Scenario) -> Array:
    """The variances of the three errors in the first pre-hunt herd, from one SD each way."""
    items = {
        name: item
        for name, item in scenario.parameters.items()
        if item.uses and item.parameter and item.parameter.yearly_sd
    }
    if not items:
        return np.zeros(len(ERRORS))
    steps = np.hstack([np.eye(len(items)), -np.eye(len(items))])
    scores = correlated(dict(zip(items, steps, strict=True)), scenario.spec.yearly_correlations)
    overrides = {
        item.key: item.drawn(scores[name], np.full(1, item.value), "yearly_sd")
        for name, item in items.items()
    }
    varied = build_model(scenario, overrides)
    one_year = replace(
        build_model(scenario).with_processes(HeldTo(lambda _, expected: expected)),
        size=varied.size,
        years=1,
        conditions=lambda year: replace(varied.conditions(year), quotas={}),
    )
    higher, lower = np.split(History.of(one_year).years[1].seasons["prehunt"], 2, axis=-1)
    return np.asarray(((errors_between(lower, np.log(groups(higher))) / 2) ** 2).sum(axis=1))
