"""One history for an averaged fit: the engine, held each year to the herd that the fit gives."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from popmod.arrays import Array
from popmod.engine.births_and_deaths import Deterministic
from popmod.engine.history import History
from popmod.engine.hunt import hunt_season
from popmod.engine.imposed import HeldTo, Shifted
from popmod.engine.model import Conditions, Rule, Shifts
from popmod.engine.process_error import scaling_to
from popmod.engine.seasons import Year
from popmod.estimation.filtering.fit import POSTHUNT, Averaged
from popmod.scenario.assembly.model import build_model
from popmod.scenario.processes.drift import RATES
from popmod.scenario.processes.feedback import DensityFeedback

_MOST_TURNS = 200


def fitted_harvests(fit: Averaged, last_year: int) -> Iterator[tuple[int, str, Array]]:
    """Each harvest that is not exact: its year, category, and fitted factor with limits."""
    scenario = fit.model.scenario
    for year, errors in scenario.harvest_errors.items():
        for name, sd in errors.items() if scenario.start_year < year <= last_year else ():
            factor = fit.mixture(fit[year], fit.term(f"harvest of {name}", 0.0, sd)).limits()
            yield year, name, np.exp(factor[:, 0])


def _posthunt(fit: Averaged, year: int) -> Array:
    """[sex, age, 1]: the median total and ratios, at the mean ages."""
    now = fit[year]
    ages = np.exp(fit.weights @ now.onward[: fit.model.packing.cells].at(now.mean)).reshape(
        2, -1, 1
    )
    total, males, young = np.exp(fit.mixture(now, now.probed[POSTHUNT]).limits()[0])[:, None]
    return np.asarray(ages * scaling_to(ages, total, males, young))


def central_history(fit: Averaged, last_year: int) -> History:
    fitted, weights = fit.model, fit.weights

    def mean(name: str) -> Array:
        return np.full(1, weights @ fit.hyperparameters[name])

    model = build_model(
        fitted.scenario, {item.key: mean(f"${item.name}") for item in fitted.inputs}
    )
    if "density_feedback" in fitted.options:
        reference = np.exp(np.full(1, weights @ np.log(fit.filter.reference)))
        strengths = (mean(f"feedback on {rate}") for rate in RATES)
        model = model.with_processes(DensityFeedback(reference, *strengths))

    def drift(year: int) -> Shifts:
        return Shifts(*(fit.mixture(fit[year], fit.drift(rate)).mean for rate in RATES))

    if "drifting_rates" in fitted.options:
        model = model.with_processes(Shifted(drift))
    harvests = list(fitted_harvests(fit, last_year))

    def conditions(year: int) -> Conditions:
        given = model.conditions(year)
        taken = {
            name: quota * factor[:1]
            for when, name, factor in harvests
            if when == year and not isinstance(quota := given.quotas[name], Rule)
        }
        return replace(given, quotas={**given.quotas, **taken})

    def prehunt_herd(now: Year, expected: Array) -> Array:
        """The herd that the year's hunts turn into the fitted post-hunt one."""
        given, wanted = conditions(now.year), _posthunt(fit, now.year)
        if (added := model.processes.additions(now)) is not None:
            wanted = np.maximum(wanted - added, 0.0)
        prehunt = np.maximum(expected, wanted)
        for _ in range(_MOST_TURNS):
            left = prehunt.copy()
            hunt_season(left, "fall", given.categories, given.quotas, Deterministic(), now.year)
            if np.abs(left - wanted).sum() <= 1e-9 * wanted.sum():
                break
            prehunt = np.maximum(prehunt + wanted - left, wanted)
        return np.where(expected > 0, prehunt, 0.0)

    held = replace(
        model.with_processes(HeldTo(prehunt_herd)),
        years=last_year - model.start_year,
        initial=_posthunt(fit, model.start_year),
        conditions=conditions,
    )
    return History.of(held)
