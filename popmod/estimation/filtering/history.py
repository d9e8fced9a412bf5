"""One history for an averaged fit: the engine, held each year to the herd that the fit gives."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from popmod.arrays import Array, ratio
from popmod.engine.births_and_deaths import Deterministic
from popmod.engine.feedback import Feedback, Shifts
from popmod.engine.history import History
from popmod.engine.hunt import hunt_season
from popmod.engine.model import Conditions, Rule
from popmod.engine.process_error import scaling_to
from popmod.estimation.filtering.fit import POSTHUNT, Averaged
from popmod.estimation.filtering.state_space import RATES
from popmod.scenario.assembly.model import build_model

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
    ages = np.exp(fit.weights @ now.onward[: fit.model.cells].at(now.mean)).reshape(2, -1, 1)
    total, males, young = np.exp(fit.mixture(now, now.probed[POSTHUNT]).limits()[0])[:, None]
    return np.asarray(ages * scaling_to(ages, total, males, young))


def central_history(fit: Averaged, last_year: int) -> History:
    fitted, weights = fit.model, fit.weights

    def mean(name: str) -> Array:
        return np.full(1, weights @ fit.hyperparameters[name])

    model = build_model(
        fitted.scenario, {item.key: mean(f"${item.name}") for item in fitted.inputs}
    )
    feedback = model.feedback
    if "density_feedback" in fitted.options and (reference := fit.filter.reference) is not None:
        strengths = (mean(f"feedback on {rate}") for rate in RATES)
        feedback = Feedback(np.exp(np.full(1, weights @ np.log(reference))), *strengths)
    harvests = list(fitted_harvests(fit, last_year))

    def conditions(year: int) -> Conditions:
        given = model.conditions(year)
        taken = {
            name: quota * factor[:1]
            for when, name, factor in harvests
            if when == year and not isinstance(quota := given.quotas[name], Rule)
        }
        given = replace(given, quotas={**given.quotas, **taken})
        if "drifting_rates" not in fitted.options:
            return given
        return replace(
            given, drift=Shifts(*(fit.mixture(fit[year], fit.drift(r)).mean for r in RATES))
        )

    def scaling(year: int, expected: Array) -> Array:
        """To the pre-hunt herd that the year's hunts turn into the fitted post-hunt one."""
        given, wanted = conditions(year), _posthunt(fit, year)
        if given.releases is not None:
            wanted = np.maximum(wanted - given.releases, 0.0)
        prehunt, categories = np.maximum(expected, wanted), given.categories or model.categories
        for _ in range(_MOST_TURNS):
            left = prehunt.copy()
            hunt_season(left, "fall", categories, given.quotas, Deterministic(), year)
            if np.abs(left - wanted).sum() <= 1e-9 * wanted.sum():
                break
            prehunt = np.maximum(prehunt + wanted - left, wanted)
        return ratio(prehunt, expected, 0.0)

    held = replace(
        model,
        years=last_year - model.start_year,
        initial=_posthunt(fit, model.start_year),
        conditions=conditions,
        process_error=scaling,
        feedback=feedback,
    )
    return History.of(held)
