"""What went wrong in a run: shortfalls, too few males, extinction."""

import math
from dataclasses import replace

import numpy as np

from popmod.batches.outcomes import ENOUGH_MALES, EXTINCT_BELOW, SHORTFALL_ABOVE
from popmod.engine import equilibrium
from popmod.engine.census import Census
from popmod.engine.history import History
from popmod.engine.model import FEMALES, Conditions, Model
from popmod.engine.seasons import simulate
from popmod.messages import Message, caution, warning
from popmod.tables.runs import describe


def shortfalls(history: History) -> list[Message]:
    messages = []
    for name in history.model.categories:
        short = {
            year.year: take
            for year in history.years
            if (take := year.takes.get(name)) and take.shortfall[0] > SHORTFALL_ABOVE
        }
        if short:
            year, take = next(iter(short.items()))
            messages.append(
                caution(
                    "shortfall",
                    f"Shortfall of {name} in year {describe(short)}: in {year} the quota is "
                    f"{take.quota[0]:,.1f}, and only {take.harvested[0]:,.1f} can be harvested.",
                )
            )
    return messages


def of_history(history: History) -> list[Message]:
    messages = shortfalls(history)
    projected = history.years[1:]
    short = {y.year: y.mating_success[0] for y in projected if y.mating_success[0] < ENOUGH_MALES}
    if short:
        messages.append(
            caution(
                "too-few-males",
                f"Too few males in year {describe(short)}: mating success falls as low as "
                f"{np.floor(1000 * min(short.values())) / 10:g}%.",
            )
        )
    extinct = [y.year for y in projected if y.census.total[0] < EXTINCT_BELOW]
    barren = [y.year for y in projected if y.census.by_sex[FEMALES, 0] < EXTINCT_BELOW]
    if extinct:
        messages.append(
            caution(
                "extinct", f"The herd is extinct (under one animal) in year {describe(extinct)}."
            )
        )
    elif barren:
        messages.append(
            caution("no-females", f"Under one female is left in year {describe(barren)}.")
        )
    return messages


def unsettled_density(model: Model) -> list[Message]:
    """Strong or late density dependence can make a herd cycle around its capacity for ever."""
    density = model.density
    if density is None or density.at_capacity[0] >= 1:
        return []
    rates = model.base_rates
    settled = equilibrium.crowded(rates, density.acts_on, density.at_capacity)
    herd = equilibrium.steady_herd(settled, model.biology)[0]
    nudged = replace(
        model,
        years=200,
        initial=herd * 0.99 * density.capacity / Census.of(herd).total,
        conditions=lambda _: Conditions(rates),
        process_error=None,
        feedback=None,
        density=replace(density, earlier_totals=()),
    )
    late = [year.census.total[0] for year in simulate(nudged)][-50:]
    if max(abs(total / density.capacity[0] - 1) for total in late) < 0.02:
        return []
    return [
        warning(
            "density-unsettled",
            "With this density dependence the unhunted herd does not settle at its capacity: it "
            f"ranges from {min(late):,.0f} to {max(late):,.0f}. A shorter lag or lower shape damps "
            "it.",
        )
    ]


def leaning_on_feedback(history: History) -> list[Message]:
    """Where the same hunt would leave the herd, if its rates stayed as at its present size.

    A difference of under 1% is not worth a reader's attention.
    """
    model, end = history.model, history.years[-1]
    if model.feedback is None:
        return []
    present = model.feedback.shifts(history.years[0].census.total)

    def held(year: int) -> Conditions:
        given = model.conditions(year)
        return replace(given, drift=given.drift + present if given.drift else present)

    *_, without = simulate(replace(model, feedback=None, conditions=held))
    if math.isclose(without.census.total[0], end.census.total[0], rel_tol=0.01, abs_tol=0.5):
        return []
    return [
        caution(
            "leans-on-feedback",
            "These numbers lean on density feedback, which may be real or may mimic survey error. "
            "If rates did not answer the herd's size, the same hunts would leave "
            f"{without.census.total[0]:,.0f} in {end.year}, not {end.census.total[0]:,.0f}.",
        )
    ]
