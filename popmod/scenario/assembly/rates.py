"""A year's rates, from the base schedules and the changes that apply."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from popmod.arrays import Array, power
from popmod.engine.model import SEXES, Biology, Rates
from popmod.scenario.assembly.values import Values, stack
from popmod.scenario.numbers import Number
from popmod.scenario.schema.file import ScenarioFile
from popmod.scenario.schema.herd import Change

# By sex and age, the number that sets a half-year's survival, and whether it is a whole year's.
Cells = dict[tuple[str, int], tuple[Number, bool]]

_BREEDING_DEFAULTS = {"clutch_size": 0.0, "proportion_breeding": 1.0, "proportion_male": 0.5}


def biology_of(spec: ScenarioFile) -> Biology:
    objective = spec.objective
    return Biology(
        spec.ages.oldest + 1,
        spec.ages.plus_group,
        spec.breeding.first_mating_age,
        literal_conley=spec.breeding.when_males_short == "conley",
        spring_mating=spec.breeding.mating == "spring",
        mature_from=objective.mature_age if objective else None,
        area=objective.area if objective else None,
    )


def build_rates(spec: ScenarioFile, changes: Sequence[Change], values: Values) -> Rates:
    """`changes` come in rising precedence, and each sets only what it names."""
    layers: list[ScenarioFile | Change] = [spec, *changes]
    ages = range(spec.ages.oldest + 1)
    severity = values(_last([layer.winter_severity for layer in layers]), 1.0)

    mild = bool((severity == 1).all())

    @cache
    def half_year(number: Number, annual: bool, harsh: bool) -> Array:
        survival = np.sqrt(values(number)) if annual else values(number)
        return power(survival, severity) if harsh else survival

    def season(cells: Cells, harsh: bool) -> Array:
        rows = [half_year(*cells[sex, age], harsh) for sex in SEXES for age in ages]
        return stack(rows).reshape(2, len(ages), -1)

    summer_cells, winter_cells = (_survival_cells(layers, name) for name in ("summer", "winter"))
    summer = season(summer_cells, False)
    winter = summer if mild and winter_cells == summer_cells else season(winter_cells, True)

    breedings = [layer.breeding for layer in layers if layer.breeding]
    schedules = {}
    for name, default in _BREEDING_DEFAULTS.items():
        numbers: dict[int, Number] = {}
        for breeding in breedings:
            if schedule := getattr(breeding, name):
                numbers |= schedule.by_age()
        schedules[name] = stack([values(numbers.get(age), default) for age in ages])
    schedules["proportion_breeding"][: spec.breeding.first_mating_age[0]] = 0

    critical = None
    for breeding in breedings:
        if breeding.females_per_male:
            critical = 1 / values(breeding.females_per_male)
        elif breeding.critical_sex_ratio:
            critical = values(breeding.critical_sex_ratio)
    return Rates(
        winter,
        summer,
        schedules["clutch_size"],
        schedules["proportion_breeding"],
        schedules["proportion_male"],
        critical,
    )


def _survival_cells(layers: Sequence[ScenarioFile | Change], season: str) -> Cells:
    cells: Cells = {}
    for survival in (layer.survival for layer in layers if layer.survival):
        for holder, annual in ((survival, True), (getattr(survival, season), False)):
            for sex in SEXES:
                if schedule := getattr(holder, sex, None):
                    cells |= {(sex, age): (n, annual) for age, n in schedule.by_age().items()}
    return cells


def _last(numbers: list[Number | None]) -> Number | None:
    return next((number for number in reversed(numbers) if number), None)
