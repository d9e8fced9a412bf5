"""Numbers of animals by sex and age: the initial herd and releases."""

from collections.abc import Callable, Iterable

import numpy as np

from popmod.arrays import Array, ratio
from popmod.engine import equilibrium
from popmod.engine.census import Census
from popmod.engine.model import SEXES, Biology, Rates, sum_ages
from popmod.engine.process import Process
from popmod.scenario.assembly.values import Values, stack
from popmod.scenario.numbers import Number
from popmod.scenario.schema import herd as keys
from popmod.scenario.section import Section


def herd_as_data(herd: Array) -> dict[str, list[float]]:
    """A [sex, age] array as `initial` holds it."""
    return dict(zip(SEXES, herd.tolist(), strict=True))


def spread(
    numbers: Section, rates: Rates, biology: Biology, values: Callable[[Number], Array]
) -> Array:
    """A herd from its schedules. A number for several ages is spread along survivorship."""
    rows = [np.zeros(1)] * (2 * biology.ages)
    for sex, name in enumerate(SEXES):
        schedule = getattr(numbers, name)
        for ages, number in schedule.parts if schedule else ():
            shares = np.ones((1, 1))
            if len(ages) > 1:
                curve = equilibrium.fall_survivorship(rates, biology, ages.start)[sex, : len(ages)]
                shares = curve / sum_ages(curve)
            for age, share in zip(ages, shares, strict=True):
                rows[sex * biology.ages + age] = values(number) * share
    return stack(rows).reshape(2, biology.ages, -1)


def build_initial(
    initial: keys.Initial,
    rates: Rates,
    biology: Biology,
    processes: Iterable[Process],
    values: Values,
) -> Array:
    if initial.total is None:
        return spread(initial, rates, biology, values)
    total = values(initial.total)
    if initial.males_per_100_females is None:
        # Typed rates with no stable distribution are refused. A fit's trial or a replicate's
        # draw must go on, and takes the ages of a herd that does not grow.
        shares = stable_shares(rates, biology, processes, total)
        flat = equilibrium.steady_herd(rates, biology)[0]
        return np.asarray(total * np.where(np.isnan(shares), flat / Census.of(flat).total, shares))

    if initial.age_structure:
        shape = spread(initial.age_structure, rates, biology, values)
    else:
        young = equilibrium.steady_herd(rates, biology)[0][:, :1]
        adults = equilibrium.fall_survivorship(rates, biology, first=1)
        shape = np.concatenate([young, adults * np.ones_like(young)], axis=1)
    males = values(initial.males_per_100_females) / 100
    young = values(initial.young_per_100_females) / 100
    females = total / (1 + males + young)
    counted = Census.of(shape)
    rows = []
    for sex, number in enumerate((females, females * males)):
        rows.append(females * young * ratio(shape[sex, 0], sum_ages(counted.young), 0.5))
        rows += list(number * ratio(shape[sex, 1:], counted.adults[sex], 1 / (biology.ages - 1)))
    return stack(rows).reshape(2, biology.ages, -1)


def stable_shares(
    rates: Rates, biology: Biology, processes: Iterable[Process], total: Array
) -> Array:
    """The stable shares of a herd of this size, at its crowding; NaN where there are none."""
    for process in processes:
        rates = process.at_size(rates, total)
    return equilibrium.stable_herd(rates, biology)


def by_sex_and_age(shares: keys.SomeBySex, ages: int, values: Values) -> Array:
    """A [sex, age, batch] array, with 0 for what is left out."""
    given = [schedule.by_age() if schedule else {} for schedule in (shares.females, shares.males)]
    rows = [values(by_age.get(age), 0.0) for by_age in given for age in range(ages)]
    return stack(rows).reshape(2, ages, -1)
