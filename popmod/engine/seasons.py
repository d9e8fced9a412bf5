"""The yearly step: winter, the spring hunt, births, summer, the Fall hunts and releases."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import reduce
from operator import add

import numpy as np

from popmod import limits
from popmod.arrays import Array
from popmod.engine.births_and_deaths import Deterministic
from popmod.engine.census import Census, mating_success
from popmod.engine.environment import Environment
from popmod.engine.hunt import Take, hunt_season
from popmod.engine.model import FEMALES, MALES, Conditions, Model, Rates, State, sum_ages
from popmod.memory import aligned

# Years for which the herd can slide along its buffer before it is moved back.
_SLACK = 12
_UNDEFINED, _UNBORN = np.full(1, np.nan), np.full((2, 1), np.nan)


@dataclass
class Year:
    """One year of a batch. The start year has only its post-hunt numbers.

    `seasons` holds copies of the herd, if they were asked for: "late_winter" (by last Fall's
    ages), "spring", "prehunt" and "posthunt"; and where they differ from those, "spring_hunted",
    "expected" (before process error) and "hunted" (before releases). With them come `winter` and
    `summer`, the survival that each sex and age really met.

    `breeding` multiplied the births: mating success, and whatever processes did. `memory` is what
    they remember, and `before` last Fall's census. They may enter `deaths`
    of their own in the ledger, by sex, and give `measures`. `overflowed` marks herds that passed
    the limit.
    """

    year: int
    census: Census
    before: Census
    memory: dict[str, Array]
    values: Callable[..., Array]
    environment: Environment
    demography: Deterministic
    seasons: dict[str, Array] = field(default_factory=dict)
    rates: Rates | None = None
    mating_success: Array = field(default_factory=lambda: _UNDEFINED)
    born: Array = field(default_factory=lambda: _UNBORN)
    breeding: Array = field(default_factory=lambda: _UNDEFINED)
    winter: Array | None = None
    summer: Array | None = None
    added: Array | None = None
    deaths: dict[str, Array] = field(default_factory=dict)
    measures: dict[str, Array] = field(default_factory=dict)
    mature_males: Array | None = None
    takes: dict[str, Take] = field(default_factory=dict)
    overflowed: Array | None = None
    _censuses: dict[str, Census] = field(default_factory=dict)

    @property
    def state(self) -> State:
        """That at its end. The seasons must have been kept."""
        return State(self.year, self.seasons["posthunt"], self.memory)

    def thin(self, herd: Array, ages: slice, survival: Array, cause: str) -> None:
        """Take further winter deaths from these ages, in place."""
        self.demography.survive(herd[:, ages], survival, cause, self.year)
        if self.winter is not None:
            self.winter = self.winter * np.ones_like(survival)
            self.winter[:, ages] *= survival

    def census_of(self, season: str) -> Census:
        if season not in self._censuses:
            self._censuses[season] = Census.of(self.seasons[season])
        return self._censuses[season]


class _Herd:
    """The numbers by age, as a window on a longer buffer.

    Animals age when the window slides down a row, so every season works in place and the
    batch stays in the processor's cache.
    """

    def __init__(self, initial: Array, model: Model) -> None:
        self._ages = initial.shape[1]
        self._top = self._slack = min(_SLACK, model.years)
        self._buffer = aligned(2, self._ages + self._slack, model.size)
        self.fall[...] = initial

    @property
    def fall(self) -> Array:
        return self._buffer[:, self._top : self._top + self._ages]

    def add_newborn(self, born: Array) -> Array:
        """Age everyone by a class, and return the Spring herd."""
        if self._top == 0:
            for sex in self._buffer:
                sex[self._slack :] = sex[: self._ages]
            self._top = self._slack
        self._top -= 1
        self._buffer[:, self._top] = born
        return self._buffer[:, self._top : self._top + self._ages + 1]


def simulate(
    model: Model, demography: Deterministic | None = None, *, keep: bool = False
) -> Iterator[Year]:
    """Yield the start year and then every projected year. `keep` records the herd by season."""
    demography, base = demography or Deterministic(), model.base
    herd = _Herd(demography.whole_rows(model.initial, "initial", model.start_year), model)
    memory = model.processes.first_memory(herd.fall) if model.memory is None else model.memory
    census = Census.of(herd.fall)
    last = Year(
        model.start_year, census, census, {**memory}, base.values, base.environment, demography
    )
    _measure(model, last, herd.fall)
    if keep:
        last.seasons["posthunt"] = herd.fall.copy()
    yield last
    for year in range(model.start_year + 1, model.start_year + model.years + 1):
        last = _step(model, herd, last, model.conditions(year), keep)
        yield last


def step(
    model: Model,
    state: State,
    conditions: Conditions,
    demography: Deterministic | None = None,
) -> Year:
    """The year that follows a state, which is left as it was. The year's `state` is the next."""
    _, year = simulate(model.resumed(state, 1, conditions), demography, keep=True)
    return year


def _step(model: Model, herd: _Herd, last: Year, conditions: Conditions, keep: bool) -> Year:
    """The order of the seasons, and the moment at which each process may act."""
    year, demography, biology = last.year + 1, last.demography, model.biology
    acting = model.processes.at
    now = Year(
        year,
        last.census,
        last.census,
        {**last.memory},
        conditions.values,
        conditions.environment,
        demography,
        overflowed=last.overflowed,
    )

    def record(season: str, numbers: Array) -> None:
        if keep:
            now.seasons[season] = numbers.copy()

    def hunt(season: str, numbers: Array) -> dict[str, Take]:
        manager, categories = model.manager, conditions.categories
        quotas = manager(year, season, numbers, conditions) if manager else conditions.quotas
        is_open = season == "fall" or any(categories[name].season == season for name in quotas)
        watching = acting["after_hunt"] if is_open else []
        before = numbers.copy() if watching else numbers
        takes = hunt_season(numbers, season, categories, quotas, demography, year, keep)
        for process in watching:
            process.after_hunt(now, season, before, numbers)
        return takes

    shifts = [process.shifts(now) for process in acting["shifts"]]
    rates = now.rates = (
        conditions.rates.shifted(reduce(add, shifts)) if shifts else conditions.rates
    )

    # Winter. Until the births, animals keep the ages of last Fall.
    old, critical = herd.fall, rates.critical_sex_ratio
    if not biology.spring_mating:
        now.mating_success = mating_success(old, last.census, biology, critical)
    winter = rates.winter
    for process in acting["winter_survival"]:
        winter = process.winter_survival(now, winter, old)
    demography.survive(old, winter, "winter", year)
    now.winter = winter if keep else None
    for process in acting["after_winter"]:
        process.after_winter(now, old)
    record("late_winter", old)

    # The spring hunt, and the births.
    now.takes = hunt("spring", old)
    if now.takes:
        record("spring_hunted", old)
    if biology.spring_mating:
        now.mating_success = mating_success(old, Census.of(old), biology, critical)
    now.breeding = now.mating_success
    for process in acting["breeding"]:
        if (multiplier := process.breeding(now)) is not None:
            now.breeding = now.breeding * multiplier
    now.born = demography.give_birth(old[FEMALES], rates, now.breeding, year)
    spring = herd.add_newborn(now.born)
    record("spring", spring)

    # Summer.
    fall = herd.fall
    summer = rates.summer
    for process in acting["summer_survival"]:
        summer = process.summer_survival(now, summer, spring)
    if biology.plus_group:
        fall[:, -1] += spring[:, -1]
    demography.survive(fall, summer, "summer", year)
    now.summer = summer if keep else None
    if acting["departure"]:
        record("expected", fall)
    for process in acting["departure"]:
        fall[...] = demography.whole_rows(process.departure(now, fall), "process error", year)
    record("prehunt", fall)

    # The Fall hunts, and the animals that are added after them.
    now.takes |= hunt("fall", fall)
    if acting["additions"] and (added := model.processes.additions(now)) is not None:
        record("hunted", fall)
        now.added = demography.whole_rows(added, "releases", year)
        fall += now.added

    _count_within_limit(fall, now)
    record("posthunt", fall)
    for process in acting["remember"]:
        process.remember(now, fall)
    _measure(model, now, fall)
    return now


def _measure(model: Model, now: Year, fall: Array) -> None:
    if (first := model.biology.mature_from) is not None:
        now.mature_males = sum_ages(fall[MALES, first:])
    for process in model.processes.at["measures"]:
        now.measures = now.measures | process.measures(now, fall)


def _count_within_limit(fall: Array, now: Year) -> None:
    """Held at the limit, a runaway herd cannot turn the rest of its batch's sums into NaN."""
    now.census = Census.of(fall)
    if now.census.total.max() > limits.HERD:
        over = now.census.total > limits.HERD
        now.overflowed = over if now.overflowed is None else now.overflowed | over
        fall *= limits.HERD / np.maximum(now.census.total, limits.HERD)
        now.census = Census.of(fall)
