"""What went wrong in a run: shortfalls, too few males, extinction."""

import numpy as np

from popmod.batches.outcomes import ENOUGH_MALES, EXTINCT_BELOW, SHORTFALL_ABOVE
from popmod.engine.history import History
from popmod.engine.model import FEMALES
from popmod.messages import Message, caution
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
