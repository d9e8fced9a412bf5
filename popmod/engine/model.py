"""What the engine is given.

Every array has the batch as its last axis, of length 1 where all herds share the value.
Numbers of animals are [sex, age, batch]; breeding schedules are [age, batch].
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np

from popmod.arrays import Array
from popmod.engine.environment import Environment
from popmod.engine.process import Process, Processes
from popmod.engine.rules import Rule as Rule

FEMALES, MALES = 0, 1
SEXES = ("females", "males")


def sum_ages(rows: Array) -> Array:
    """Sum over the age axis, always in age order.

    NumPy sums a batch of one pairwise, which would make the last digit depend on batch size.
    """
    if rows.shape[-1] == 1 and rows.shape[-2]:
        return np.add.accumulate(rows, axis=-2)[..., -1, :]
    return np.asarray(np.add.reduce(rows, axis=-2))


def weighted_sum(rows: Array, weights: Array) -> Array:
    """Σ rows × weights over [age, batch], in one pass and always in age order."""
    if rows.shape[-1] == weights.shape[-1] == 1:
        return weighted_sum(np.repeat(rows, 2, axis=-1), weights)[:1]
    return np.asarray(np.einsum("ab,ab->b", rows, weights))


@dataclass(frozen=True)
class Shifts:
    """What is added to the logarithms of breeding and of a whole year's survival."""

    breeding: Array
    survival: Array

    def __add__(self, other: "Shifts") -> "Shifts":
        return Shifts(self.breeding + other.breeding, self.survival + other.survival)


@dataclass(frozen=True)
class Rates:
    """One year's rates. `proportion_breeding` is zero below the first mating age."""

    winter: Array
    summer: Array
    clutch_size: Array
    proportion_breeding: Array
    proportion_male: Array
    critical_sex_ratio: Array | None = None

    @cached_property
    def young_per_mother(self) -> Array:
        return np.asarray(self.clutch_size * self.proportion_breeding)

    @cached_property
    def by_sex_of_young(self) -> Array:
        """Daughters and sons per mother, [sex, age, batch]."""
        young, male = self.young_per_mother, self.proportion_male
        return np.stack([young * (1 - male), young * male])

    @cached_property
    def even_sexes(self) -> bool:
        return bool((self.proportion_male == 0.5).all())

    def shifted(self, shifts: Shifts) -> "Rates":
        """Half of the shift in survival falls on each season, and none takes survival past 1.

        The newborns' summer is a part of recruitment, which the shift in breeding stands for.
        """
        half = np.exp(np.clip(shifts.survival, -50, 50) / 2)
        summer = np.minimum(self.summer * half, 1.0)
        summer[:, 0] = self.summer[:, 0]
        return replace(
            self,
            winter=np.minimum(self.winter * half, 1.0),
            summer=summer,
            clutch_size=self.clutch_size * np.exp(np.clip(shifts.breeding, -50, 50)),
        )


@dataclass(frozen=True)
class Biology:
    """What holds for every herd and year. `first_mating` is an age class for each sex.

    `mature_from` is the age class from which each year's post-hunt males are counted as mature.
    `area` changes nothing, and only turns totals into densities.
    """

    ages: int
    plus_group: bool = False
    first_mating: tuple[int, int] = (0, 0)
    literal_conley: bool = False
    spring_mating: bool = False
    mature_from: int | None = None
    area: float | None = None


@dataclass(frozen=True)
class Category:
    """`cells` are (sex, run of ages). `vulnerability` has a row for each age of each cell.

    A spring hunt's ages are those of the Fall before. A season's hunts are taken by `order`.
    `available` is the largest share of the category that a hunt can kill, if it is `capped`.
    """

    cells: tuple[tuple[int, slice], ...]
    wounding_loss: Array | None = None
    vulnerability: Array | None = None
    season: Literal["spring", "fall"] = "fall"
    order: int = 1
    available: Array | None = None
    capped: bool = True

    def within_reach(self, number: Array) -> Array:
        """The most that can be killed, of so many in the category."""
        return number if self.available is None else number * self.available


@dataclass(frozen=True)
class Conditions:
    """All that is particular to one year. A quota is a number of animals or a rule.

    `values` gives a process the year's value of any of its numbers, and `environment` its luck.
    """

    rates: Rates
    categories: Mapping[str, Category]
    values: Callable[..., Array]
    quotas: Mapping[str, Array | Rule] = field(default_factory=dict)
    environment: Environment = field(default_factory=Environment)


@dataclass(frozen=True)
class State:
    """All that the future depends on: a year's post-hunt herd, and what each process remembers."""

    year: int
    herd: Array
    memory: Mapping[str, Array]


@dataclass(frozen=True)
class Model:
    """A batch of herds. `conditions` is asked a year at a time, so no rate is stored by year.

    `base` are the conditions before any year's changes, chance or hunts. `memory`, if it is given,
    takes the place of the processes' first memory.
    `manager`, given the year, a season and the herd that its hunts meet, returns their quotas.
    """

    size: int
    start_year: int
    years: int
    biology: Biology
    base: Conditions
    initial: Array
    conditions: Callable[[int], Conditions]
    processes: Processes = field(default_factory=Processes)
    memory: Mapping[str, Array] | None = None
    manager: Callable[[int, str, Array, Conditions], Mapping[str, Array | Rule]] | None = None

    @property
    def base_rates(self) -> Rates:
        return self.base.rates

    @property
    def categories(self) -> Mapping[str, Category]:
        return self.base.categories

    def with_processes(self, *processes: Process) -> "Model":
        """The model with these, each in place of any that has its name."""
        return replace(self, processes=Processes([*self.processes, *processes]))

    def resumed(self, state: State, years: int, conditions: Conditions | None = None) -> "Model":
        """The model from this state on, under its own conditions or else always these."""
        return replace(
            self,
            start_year=state.year,
            years=years,
            initial=state.herd,
            memory=state.memory,
            conditions=self.conditions if conditions is None else lambda _: conditions,
        )
