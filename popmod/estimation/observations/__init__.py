"""What the model predicts for an observation. A new kind is one file here, and a line in KINDS."""

from collections.abc import Callable, Sequence

import numpy as np

from popmod.arrays import Array
from popmod.engine.census import TRACE
from popmod.engine.history import History
from popmod.estimation.observations import collars, collars_shot, counts, tested
from popmod.records.measures import (
    ALL_RATIOS,
    COLLARED,
    COUNTS,
    HARVEST_RATES,
    PREVALENCES_IN_HARVEST,
    SURVIVALS,
)
from popmod.records.surveys.observations import Observation
from popmod.scenario.assembly.values import Values
from popmod.scenario.numbers import Number
from popmod.scenario.scenario import Scenario

KINDS: dict[str, Callable[[History, Observation], Array]] = {
    **dict.fromkeys((*COUNTS, *ALL_RATIOS), counts.predict),
    **dict.fromkeys(SURVIVALS, collars.predict),
    **dict.fromkeys(HARVEST_RATES, collars_shot.predict),
    **dict.fromkeys(PREVALENCES_IN_HARVEST, tested.predict),
}


def predict(
    history: History,
    observations: Sequence[Observation],
    scenario: Scenario | None = None,
    values: Values | None = None,
) -> Array:
    """[observation, batch] values of the model, each at its own season.

    With the `scenario`, a count is of the share that its table is known to see.
    """
    rows = np.empty((len(observations), history.model.size))
    for row, seen in zip(rows, observations, strict=True):
        row[:] = KINDS[seen.measure](history, seen)
        if scenario:
            row *= known_share(scenario, seen, values or Values())
    rows[np.isnan(rows)] = 0.0
    return rows


def known_share(scenario: Scenario, seen: Observation, values: Values) -> Array:
    share = scenario.sightability(seen) if seen.measure in COUNTS else None
    return values(share if isinstance(share, Number) else None, 1.0)


def on_scale(values: Array, observations: Sequence[Observation]) -> Array:
    """[observation, batch] values on the scale where each one's error is normal."""
    logged = np.array([seen.logged for seen in observations], dtype=bool)[:, None]
    scaled = np.where(logged, np.log(np.maximum(values, TRACE)), values)
    for row, seen in zip(scaled, observations, strict=True):
        if seen.measure in PREVALENCES_IN_HARVEST:
            row[:] = np.arcsin(np.sqrt(row.clip(0, 1)))
    return scaled


def natural(values: Array, seen: Observation) -> Array:
    """From the scale on which the observation's error is normal."""
    if seen.logged:
        return np.asarray(np.exp(np.minimum(values, 700)))
    if seen.measure in PREVALENCES_IN_HARVEST:
        return np.asarray(np.sin(np.clip(values, 0, np.pi / 2)) ** 2)
    return np.clip(values, 0, 1 if seen.measure in COLLARED else None)
