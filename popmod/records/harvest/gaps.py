"""Complete a harvest record: join its parts, share out animals of unknown sex, and fill gaps."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from popmod.records.harvest.categories import Categories
from popmod.tables.runs import describe
from popmod.tables.sheet import Sheet

LEAST_ERROR = 0.3

ByYear = dict[int, dict[str, float]]


@dataclass
class Kills:
    """One table's kill and its variances, by year and column. A blank has no entry."""

    sheet: Sheet
    categories: Categories
    columns: list[str]
    kill: ByYear = field(default_factory=dict)
    variances: ByYear = field(default_factory=dict)

    def add(self, year: int, name: str, kill: float, variance: float) -> None:
        for held, number in ((self.kill, kill), (self.variances, variance)):
            numbers = held.setdefault(year, {})
            numbers[name] = numbers.get(name, 0.0) + number


def _hunts(record: Kills) -> set[str]:
    return {name for name in record.columns if not record.categories.sharing(name)}


def are_in_turn(first: Kills, second: Kills) -> bool:
    """Whether they have a hunt in common but no year, as an old table and its sequel do."""
    apart = first.kill and second.kill and first.kill.keys().isdisjoint(second.kill)
    return bool(apart and _hunts(first) & _hunts(second))


def join(first: Kills, second: Kills) -> None:
    """Give `first` the years of `second`. Filled in apart and then summed, they would double."""
    if odd := _hunts(first) ^ _hunts(second):
        raise second.sheet.header_place.error(
            f"this table has other years than {first.sheet.source}, and only one of them has "
            f"{', '.join(sorted(odd))}; give both the same columns"
        )
    first.kill |= second.kill
    first.variances |= second.variances
    first.columns = list(dict.fromkeys([*first.columns, *second.columns]))
    for name in {*first.columns} - _hunts(first):
        for year in first.kill:
            first.add(year, name, 0.0, 0.0)
    text = f"it has no year in common with {second.sheet.source}, and they are read as one."
    first.sheet.note("sequel", text)


def complete(record: Kills, years: Sequence[int], known: ByYear) -> None:
    """Give the record every category in every year. `known` is the kill of all tables."""
    unknown = [name for name in record.columns if record.categories.sharing(name)]
    own = [name for name in record.columns if name not in unknown]
    reached = [each for name in unknown for each in record.categories.sharing(name)]
    names = list(dict.fromkeys([*own, *reached]))
    overall = {name: sum(kill.get(name, 0) for kill in record.kill.values()) for name in names}
    unsexed = {year: sum(kill[name] for name in unknown) for year, kill in record.kill.items()}
    for year, kill in record.kill.items():
        # A year whose only entry is of unknown sex was recorded, though not by category.
        whole = unsexed[year] and not any(name in kill for name in own)
        kill.update({name: 0.0 for name in names if whole or name not in own})

    def share(year: int) -> None:
        kill = dict(record.kill[year])
        for name in (name for name in unknown if name in kill):
            _share(record, year, name, [kill, known.get(year, {}), overall])

    for year in [year for year, kill in record.kill.items() if kill.keys() >= {*names}]:
        share(year)
    filled = [text for name in names if (text := _fill(record, name, years))]
    for year in years:
        share(year)
    if shared := [year for year, number in unsexed.items() if number]:
        record.sheet.note(
            "unknown-sex",
            f"{sum(unsexed.values()):g} animals of unknown sex, in "
            f"{describe(shared)}, are shared among the categories in proportion to their "
            "known kill: that year's, or if there is none, that of all years.",
        )
    if filled:
        record.sheet.warn(
            "harvest-filled",
            f"missing harvest is filled in from the neighbouring years: {'; '.join(filled)}.",
            "write 0 if there was no hunt",
        )


def _share(record: Kills, year: int, name: str, guides: Iterable[dict[str, float]]) -> None:
    among = record.categories.sharing(name)
    options = ([guide.get(each, 0.0) for each in among] for guide in guides)
    weights = next((option for option in options if any(option)), [1.0] * len(among))
    kill, variance = record.kill[year].pop(name), record.variances[year].pop(name)
    for each, weight in zip(among, weights, strict=True):
        part = weight / sum(weights)
        record.add(year, each, kill * part, variance * part**2)


def _fill(record: Kills, name: str, years: Sequence[int]) -> str:
    """Interpolate a category's missing years, and say what was put in."""
    series = {year: kill[name] for year, kill in sorted(record.kill.items()) if name in kill}
    steps = [
        math.log(series[after] / series[before]) ** 2 / (after - before)
        for before, after in pairwise(series)
        if series[before] and series[after]
    ]
    error = max(math.sqrt(sum(steps) / len(steps)) if steps else 0, LEAST_ERROR)
    told = []
    for year in (year for year in years if year not in series):
        kill = float(np.interp(year, list(series), list(series.values()))) if series else 0.0
        record.add(year, name, kill, (error * kill) ** 2)
        told.append(f"{round(kill, 1):g} in {year}")
    if told and not series:
        return f"{name} 0, since no year gives any"
    return f"{name} {', '.join(told)}" if told else ""
