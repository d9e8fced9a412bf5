"""What ties down the harvest rate: hunters' effort, or else the assumption that it is steady.

With h the share killed, ln(−ln(1 − h)) − ln effort is the logarithm of catchability. It has an
unknown level, yearly noise, a wander, and a steady drift that all categories share.
"""

import math
from collections.abc import Mapping, Sequence
from functools import partial
from statistics import fmean

import numpy as np

from popmod.arrays import Array
from popmod.engine.census import TRACE
from popmod.engine.history import History
from popmod.estimation.filtering import priors
from popmod.estimation.filtering.components import (
    LASTING,
    Components,
    Measurement,
    Scale,
    Term,
    constant,
)
from popmod.records.aged.samples import AgedSample
from popmod.records.measures import COUNTS, HARVEST_RATES
from popmod.records.surveys.observations import Observation
from popmod.scenario.assembly.values import Values
from popmod.scenario.scenario import Scenario

DRIFT = "drift in catchability"


def steady_category(
    scenario: Scenario, samples: Sequence[AgedSample], observations: Sequence[Observation]
) -> str | None:
    """The category whose harvest rate is taken as steady: as named, or if nothing else ties one."""
    named = scenario.spec.fit.steady_harvest_rate if scenario.spec.fit else None
    if named:
        return named if named in scenario.spec.hunt_categories else None
    if not samples or scenario.effort:
        return None
    if any(seen.measure in (*COUNTS, *HARVEST_RATES) for seen in observations):
        return None

    def unevenness(name: str) -> float:
        """Managers move some quotas to steer the herd. The steadiest kill is least likely one."""
        kills = [recorded.get(name, 0) for recorded in scenario.harvest_history.values()]
        return float(np.square(np.diff(np.log1p(kills))).sum()) if any(kills) else math.inf

    return min(sorted({name for sample in samples for name in sample.categories}), key=unevenness)


def _pressure(name: str, history: History) -> tuple[Array, Array]:
    """h, and −ln(1 − h)."""
    take = history.years[-1].takes[name]
    share = np.clip((take.harvested + take.wounded) / (take.available + TRACE), 1e-12, 0.999)
    return share, -np.log1p(-share)


def _log_pressure(name: str, history: History, _: Values) -> Array:
    return np.asarray(np.log(_pressure(name, history)[1]))


def log_jacobian(name: str, history: History) -> Array:
    share, pressure = _pressure(name, history)
    return np.asarray(np.log(share / (1 - share) / pressure))


def _variance(sd: Scale, kill: float) -> Scale:
    return lambda hyperparameters: sd(hyperparameters) ** 2 + 1 / kill


def add_effort(
    scenario: Scenario, components: Components, name: str, efforts: Mapping[int, float], kind: str
) -> None:
    """`kind` is "effort", or "rate" where the efforts are all alike by assumption."""
    kills = {year: scenario.harvest_history.get(year, {}).get(name, 0) for year in efforts}
    years = [y for y in sorted(efforts) if y > scenario.start_year and efforts[y] and kills[y]]
    if len(years) < 2:
        return
    level, wander = f"catchability of {name}", f"wander in the catchability of {name}"
    # The data bear on h, and tell little between a vast herd and a vaster. A prior even in ln h
    # would put most of its weight there; moving it by its variance makes it about even in h.
    lean = priors.CATCHABILITY_SD**2 * (DRIFT not in components.terms)
    components.terms |= {DRIFT: LASTING, level: LASTING, wander: Term(wanders=constant(1.0))}
    noise = components.hyperparameter(f"{kind}_sd", priors.CATCHABILITY_NOISE[kind])
    step = components.hyperparameter(f"{kind}_wander", priors.CATCHABILITY_WANDER[kind])
    usual = (
        math.log(priors.USUAL_PRESSURE) + lean - fmean(math.log(efforts[year]) for year in years)
    )
    for year in years:
        drift = constant(-priors.CATCHABILITY_DRIFT * (year - fmean(years)))
        components.measurements.append(
            Measurement(
                year,
                usual + math.log(efforts[year]),
                partial(_log_pressure, name),
                _variance(noise, kills[year]),
                {level: constant(priors.CATCHABILITY_SD), wander: step, DRIFT: drift},
                log_jacobian=partial(log_jacobian, name),
            )
        )
