"""Numbers of animals by sex and age: the initial herd, releases, and where density holds them."""

import numpy as np

from popmod.arrays import Array, ratio
from popmod.engine import equilibrium
from popmod.engine.census import Census
from popmod.engine.density import Density, Targets
from popmod.engine.model import SEXES, Biology, Rates, sum_ages
from popmod.scenario.assembly.values import Values, stack
from popmod.scenario.schema import herd as keys


def spread(
    numbers: keys.Initial | keys.Numbers | keys.Release,
    rates: Rates,
    biology: Biology,
    values: Values,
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
    initial: keys.Initial, rates: Rates, biology: Biology, density: Density | None, values: Values
) -> Array:
    if initial.total is None:
        return spread(initial, rates, biology, values)
    total = values(initial.total)
    if initial.males_per_100_females is None:
        # Typed rates with no stable distribution are refused. A fit's trial or a replicate's
        # draw must go on, and takes the ages of a herd that does not grow.
        shares = stable_shares(rates, biology, density, total)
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


def stable_shares(rates: Rates, biology: Biology, density: Density | None, total: Array) -> Array:
    """The stable shares of a herd of this size, at its crowding; NaN where there are none."""
    if density:
        rates = equilibrium.crowded(rates, density.acts_on, density.multiplier(total))
    return equilibrium.stable_herd(rates, biology)


def build_density(density: keys.Density, rates: Rates, biology: Biology, values: Values) -> Density:
    targets = Targets.of(density.targets)
    return Density(
        capacity=values(density.capacity),
        at_capacity=equilibrium.multiplier_at_capacity(rates, biology, targets),
        shape=values(density.shape, 1.0),
        acts_on=targets,
        form=density.form,
        lag=density.lag,
        earlier_totals=tuple(values(total) for total in density.earlier_totals),
    )


def by_sex_and_age(shares: keys.SomeBySex, ages: int, values: Values) -> Array:
    """A [sex, age, batch] array, with 0 for what is left out."""
    given = [schedule.by_age() if schedule else {} for schedule in (shares.females, shares.males)]
    rows = [values(by_age.get(age), 0.0) for by_age in given for age in range(ages)]
    return stack(rows).reshape(2, ages, -1)
