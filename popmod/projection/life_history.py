"""The manual's life-history analyses, on the diagonal and the column of the history matrix."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from popmod.arrays import Array, ratio
from popmod.demography import catch_curve, growth
from popmod.demography.growth import Schedule
from popmod.demography.life_table import COLUMNS, LifeTable, empty_table, first_rise, life_table
from popmod.engine.history import History
from popmod.engine.model import FEMALES, MALES
from popmod.messages import Message, note
from popmod.tables.table import Row, Table

_SEXES = {"females": [FEMALES], "males": [MALES], "both": [FEMALES, MALES]}
_KEYS = ("year", "sex", "kind")
# Growth this far from 1 moves a time-specific survival rate in its third decimal.
_STATIONARY_WITHIN = 0.001


@dataclass(frozen=True)
class _Counts:
    """[sex, age] counts. With a plus group, `staying` is how many of the last see another year."""

    ages: Array
    numbers: Array
    staying: Array | None


def _cohort(history: History, year: int) -> _Counts:
    biology = history.model.biology
    last, now = biology.ages - 1, history[year]
    assert now.summer is not None and now.winter is not None
    winter, summer = now.winter[:, last, 0], now.summer[:, last, 0]
    if (left := now.seasons.get("spring_hunted")) is not None:
        winter = winter * ratio(left[:, last, 0], now.seasons["late_winter"][:, last, 0], 1.0)
    steps = []
    for age in range(biology.ages):
        seasons = history[year - last + age].seasons
        steps += [seasons["spring"][:, age, 0], seasons["posthunt"][:, age, 0]]
    yearly = None
    if biology.plus_group:
        # The oldest Fall class also holds older cohorts, so this one gets its share of survival.
        hunted = now.seasons.get("hunted", now.seasons["posthunt"])
        spared = ratio(hunted[:, last, 0], now.seasons["prehunt"][:, last, 0], 1.0)
        steps[-1] = steps[-2] * summer * spared
        yearly = summer * spared * winter
    steps.append(steps[-1] * winter)
    staying = None if yearly is None else steps[-1] * yearly
    return _Counts(np.arange(len(steps)) / 2, np.array(steps).T, staying)


def _column(history: History, year: int) -> _Counts:
    spring = history[year].seasons["spring"][..., 0].copy()
    staying = None
    if history.model.biology.plus_group:
        # Spring age A pools all older ages. At a steady survival p, the pool is n(A−1) p ÷ (1 − p).
        survival = ratio(spring[:, -1], spring[:, -1] + spring[:, -2], 0.0)
        spring[:, -1] = spring[:, -2] * survival
        staying = spring[:, -1] * survival
    return _Counts(np.arange(spring.shape[1], dtype=float), spring, staying)


def _births(history: History, year: int, sex: str, counts: _Counts, ages: Array) -> Array:
    """m(x) at `ages`: zero at age 0 and at half ages."""
    now = history[year]
    assert now.rates is not None
    young = now.rates.by_sex_of_young[_SEXES[sex], :, 0].sum(axis=0) * now.breeding[0]
    if sex == "both":
        spring = counts.numbers[:, counts.ages % 1 == 0][:, 1:]
        young = young * ratio(spring[FEMALES], spring.sum(axis=0), 0.0)
    mx = np.zeros(len(ages))
    mx[(ages % 1 == 0) & (ages > 0)] = young
    return mx


def _table(schedule: Schedule, counts: Array) -> LifeTable:
    if not counts[0] > 0:
        return empty_table(schedule.ages, counts, "None were born, so there is no life table.")
    if (row := first_rise(counts)) is not None:
        reason = f"Counts rise with age (at {schedule.ages[row]:g}), so there is no life table."
        return empty_table(schedule.ages, counts, reason)
    return life_table(replace(schedule, lx=counts / counts[0]), counts)


def _analyse(
    history: History, year: int, sex: str, counts: _Counts
) -> tuple[catch_curve.Estimate, dict[str, LifeTable]]:
    classes, plus = history.model.biology.ages, history.model.biology.plus_group
    numbers = counts.numbers[_SEXES[sex]].sum(axis=0)
    whole = (counts.ages % 1 == 0) & (counts.ages <= classes - plus)
    fit = catch_curve.regression(counts.ages[whole], numbers[whole])
    if not numbers.any():
        fit = catch_curve.Estimate(note="There are none: the herd, or this part of it, is extinct.")

    def schedule(ages: Array, open_survival: float) -> Schedule:
        mx = _births(history, year, sex, counts, ages)
        if plus:
            return Schedule(ages, ages, mx, 1.0, min(open_survival, 1.0))
        return Schedule(ages, ages, mx, float(ages[1]))

    halves = np.arange(2 * classes + 1) / 2
    if math.isnan(fit.slope):
        fitted = empty_table(halves, halves * np.nan, fit.note)
    else:
        fitted = _table(schedule(halves, math.exp(fit.slope)), fit.fitted(halves))
    staying = 0.0 if counts.staying is None else counts.staying[_SEXES[sex]].sum()
    observed = _table(schedule(counts.ages, float(ratio(staying, numbers[-1], 0.0))), numbers)
    return fit, {"fitted": fitted, "observed": observed}


def _biases(history: History, year: int) -> dict[str, str]:
    """What, in these years, makes each kind of analysis misleading."""
    span = [history[y] for y in range(year - history.model.biology.ages + 1, year + 1)]
    first = span[0].year - 1
    with np.errstate(all="ignore"):
        change = history[year].census.total[0] / history[first].census.total[0]
    rate, biases = change ** (1 / len(span)), {}
    if abs(rate - 1) > _STATIONARY_WITHIN and 0 < rate < math.inf:
        trend, error = ("growing", "low") if rate > 1 else ("shrinking", "high")
        biases["time_specific"] = (
            f"The herd is {trend} ({100 * (rate - 1):+.1f}% a year since {first}), so "
            f"time-specific survival is biased {error}."
        )
    if any("hunted" in each.seasons for each in span):
        biases["cohort"] = (
            "Animals were released in these years, so cohort survival is biased high."
        )
    return biases


def life_history(history: History, years: list[int]) -> tuple[dict[str, Table], list[Message]]:
    """The four tables of analyses, and the last year's notes on bias."""
    fits: list[Row] = []
    statistics: list[Row] = []
    lines, tables = [], []
    for keys, fit, found, bias in _all_analyses(history, years):
        remark = " ".join(filter(None, (fit.note, bias))) or None
        fits.append({**keys, **fit.row(), **fit.statistics, "note": remark})
        ages = np.arange(history.model.biology.ages + 1)
        lines.append(Table({"x": ages, "nx": fit.fitted(ages)}).labelled(**keys))
        for basis, table in found.items():
            tables.append(Table(table.columns, ["open"]).labelled(**keys, basis=basis))
            remark = " ".join(table.notes) or None
            statistics.append({**keys, "basis": basis, **table.statistics, "note": remark})
    biases = _biases(history, years[-1]) if years else {}
    fit_columns = (*_KEYS, *catch_curve.Estimate().row(), *catch_curve.STATISTICS, "note")
    return {
        "survival_fits": Table.from_rows(fits, fit_columns),
        "back_calculated": Table.stack([Table.from_rows([], (*_KEYS, "x", "nx")), *lines]),
        "life_tables": Table.stack([Table.from_rows([], (*_KEYS, "basis", *COLUMNS)), *tables]),
        "life_statistics": Table.from_rows(
            statistics, (*_KEYS, "basis", *growth.STATISTICS, "note")
        ),
    }, [note("biased-survival", text) for text in biases.values()]


def _all_analyses(
    history: History, years: list[int]
) -> Iterator[tuple[Row, catch_curve.Estimate, dict[str, LifeTable], str]]:
    for year in years:
        kinds = {"cohort": _cohort(history, year), "time_specific": _column(history, year)}
        biases = _biases(history, year)
        for sex in _SEXES:
            for kind, counts in kinds.items():
                keys = {"year": year, "sex": sex, "kind": kind}
                yield keys, *_analyse(history, year, sex, counts), biases.get(kind, "")
