"""The yearly step: winter, the spring hunt, births, summer, the Fall hunts and releases."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from popmod import limits
from popmod.arrays import Array
from popmod.engine.births_and_deaths import Deterministic
from popmod.engine.census import Census, mating_success
from popmod.engine.compensation import compensated, kill_rate
from popmod.engine.hunt import Take, hunt_season
from popmod.engine.model import FEMALES, MALES, Conditions, Model, Rates, sum_ages
from popmod.memory import aligned

# Years for which the herd can slide along its buffer before it is moved back.
_SLACK = 12
_ONE = np.ones(1)
_UNDEFINED, _UNBORN = np.full(1, np.nan), np.full((2, 1), np.nan)


@dataclass
class Year:
    """One year of a batch. The start year has only its post-hunt numbers.

    `seasons` holds copies of the herd, if they were asked for: "late_winter" (by last Fall's
    ages), "spring", "prehunt" and "posthunt"; and where they differ from those, "spring_hunted",
    "expected" (before process error) and "hunted" (before releases). With them comes `winter`, the
    survival that each sex and age really met.

    `breeding` multiplied the births: mating success and crowding. `kill_rate` is kept only for
    compensation. `overflowed` marks herds that have passed the limit.
    """

    year: int
    census: Census
    seasons: dict[str, Array] = field(default_factory=dict)
    rates: Rates | None = None
    mating_success: Array = field(default_factory=lambda: _UNDEFINED)
    born: Array = field(default_factory=lambda: _UNBORN)
    breeding: Array = field(default_factory=lambda: _UNDEFINED)
    winter: Array | None = None
    kill_rate: Array | None = None
    mature_males: Array | None = None
    takes: dict[str, Take] = field(default_factory=dict)
    overflowed: Array | None = None
    _censuses: dict[str, Census] = field(default_factory=dict)

    def census_of(self, season: str) -> Census:
        if season not in self._censuses:
            self._censuses[season] = Census.of(self.seasons[season])
        return self._censuses[season]


class _Herd:
    """The numbers by age, as a window on a longer buffer.

    Animals age when the window slides down a row, so every season works in place and the
    batch stays in the processor's cache.
    """

    def __init__(self, initial: Array, size: int) -> None:
        self._ages = initial.shape[1]
        self._buffer = aligned(2, self._ages + _SLACK, size)
        self._top = _SLACK
        self.fall[...] = initial

    @property
    def fall(self) -> Array:
        return self._buffer[:, self._top : self._top + self._ages]

    def add_newborn(self, born: Array) -> Array:
        """Age everyone by a class, and return the Spring herd."""
        if self._top == 0:
            for sex in self._buffer:
                sex[_SLACK:] = sex[: self._ages]
            self._top = _SLACK
        self._top -= 1
        self._buffer[:, self._top] = born
        return self._buffer[:, self._top : self._top + self._ages + 1]


def simulate(
    model: Model, demography: Deterministic | None = None, *, keep: bool = False
) -> Iterator[Year]:
    """Yield the start year and then every projected year. `keep` records the herd by season."""
    demography = demography or Deterministic()
    herd = _Herd(demography.whole_rows(model.initial, "initial", model.start_year), model.size)
    last = Year(model.start_year, Census.of(herd.fall), kill_rate=model.last_kill_rate)
    last.mature_males = _mature_males(model, herd.fall)
    if keep:
        last.seasons["posthunt"] = herd.fall.copy()
    yield last

    density = model.density
    totals = deque(density.earlier_totals if density else (), (density.lag if density else 0) + 1)
    for year in range(model.start_year + 1, model.start_year + model.years + 1):
        totals.append(last.census.total)
        last = _step(model, herd, last, year, totals[0], demography, keep)
        yield last


def _step(
    model: Model,
    herd: _Herd,
    last: Year,
    year: int,
    felt: Array,
    demography: Deterministic,
    keep: bool,
) -> Year:
    """`felt` is the post-hunt total that crowds this year."""
    conditions = model.conditions(year)
    rates, biology = _rates(model, conditions, last), model.biology
    categories = conditions.categories or model.categories
    density = conditions.density or model.density
    now = Year(year, last.census, rates=rates, overflowed=last.overflowed)

    def record(season: str, numbers: Array) -> None:
        if keep:
            now.seasons[season] = numbers.copy()

    def hunt(season: str, numbers: Array) -> dict[str, Take]:
        manager = model.manager
        quotas = manager(year, season, numbers, conditions) if manager else conditions.quotas
        return hunt_season(numbers, season, categories, quotas, demography, year, keep)

    # Until the births, animals keep the ages of last Fall.
    old, critical = herd.fall, rates.critical_sex_ratio
    if not biology.spring_mating:
        now.mating_success = mating_success(old, last.census, biology, critical)

    winter = _winter_survival(rates, last)
    demography.survive(old, winter, "winter", year)
    crowding = density.multiplier(felt) if density else _ONE
    crowded = density.acts_on.wintering if density else None
    if crowded:
        demography.survive(old[:, crowded], crowding, "crowding", year)
    if keep:
        now.winter = winter * np.ones_like(crowding)
        now.winter[:, crowded or slice(0)] *= crowding
    record("late_winter", old)

    now.takes = hunt("spring", old)
    if now.takes:
        record("spring_hunted", old)
    if biology.spring_mating:
        now.mating_success = mating_success(old, Census.of(old), biology, critical)

    now.breeding = now.mating_success
    if density and density.acts_on.breeding:
        now.breeding = now.breeding * crowding
    now.born = demography.give_birth(old[FEMALES], rates, now.breeding, year)
    spring = herd.add_newborn(now.born)
    record("spring", spring)

    fall = herd.fall
    if biology.plus_group:
        fall[:, -1] += spring[:, -1]
    demography.survive(fall, rates.summer, "summer", year)
    if model.process_error:
        record("expected", fall)
        fall[...] = demography.whole_rows(
            fall * model.process_error(year, fall), "process error", year
        )
    record("prehunt", fall)

    prehunt = None if rates.compensation is None else fall.copy()
    now.takes |= hunt("fall", fall)
    if prehunt is not None:
        now.kill_rate = kill_rate(prehunt, fall)
    if conditions.releases is not None:
        record("hunted", fall)
        fall += demography.whole_rows(conditions.releases, "releases", year)

    _count_within_limit(fall, now)
    now.mature_males = _mature_males(model, fall)
    record("posthunt", fall)
    return now


def _mature_males(model: Model, fall: Array) -> Array | None:
    first = model.biology.mature_from
    return None if first is None else sum_ages(fall[MALES, first:])


def _rates(model: Model, conditions: Conditions, last: Year) -> Rates:
    shifts = conditions.drift
    if model.feedback:
        felt = model.feedback.shifts(last.census.total)
        shifts = shifts + felt if shifts else felt
    return conditions.rates.shifted(shifts) if shifts else conditions.rates


def _winter_survival(rates: Rates, last: Year) -> Array:
    winter = rates.winter
    if rates.compensation is not None and last.kill_rate is not None:
        winter = compensated(winter, rates.compensation, last.kill_rate)
    for spared in rates.catastrophes:
        winter = winter * spared
    return winter


def _count_within_limit(fall: Array, now: Year) -> None:
    """Held at the limit, a runaway herd cannot turn the rest of its batch's sums into NaN."""
    now.census = Census.of(fall)
    if now.census.total.max() > limits.HERD:
        over = now.census.total > limits.HERD
        now.overflowed = over if now.overflowed is None else now.overflowed | over
        fall *= limits.HERD / np.maximum(now.census.total, limits.HERD)
        now.census = Census.of(fall)
