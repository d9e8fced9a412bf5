"""The tables of Downing's method and of cohort analysis."""

import math

import numpy as np

from popmod.analyses.scaled_kills import Scaled, classes_of
from popmod.arrays import Array, ratio
from popmod.demography.reconstruction import cohort_analysis, terminal_rate
from popmod.errors import Place, Problems
from popmod.messages import Message, Option, Phrase, warning
from popmod.records.aged.kills import AgedKills
from popmod.tables.runs import describe
from popmod.tables.table import Table

_FEW_OLD = 20
_LOW_RATE = 0.05
_COLLAPSE: Phrase = "collapse old ages with ", Option("oldest")


def cohort_tables(
    read: AgedKills,
    kills: Scaled,
    survival: float,
    last_rate: float | None,
    oldest: float | None,
    losses: float,
) -> dict[str, Table]:
    """`losses` is the animals that hunting kills for each one in the table."""
    problems, totals, abundance = Problems(), [], []
    for name, members in kills.groups.items():
        with problems.gather():
            place = Place(read.sheet.source, field=name)
            years = _years(read, members, place, 3 if last_rate is None else 1)
            ages = _ages(read, members, place, oldest)
            rows = years - read.first_year
            harvest = _collapsed(kills.harvest[members].sum(axis=0)[rows], ages) * losses
            aged = _collapsed(read.aged[members].sum(axis=0)[rows], ages)
            warnings = _doubts(years, harvest)
            if last_rate is None:
                warnings += _check_last_rate(harvest, aged, survival, place)
            read.sheet.warnings += [each.about(name) for each in warnings]
            numbers = cohort_analysis(harvest, survival, last_rate)
            # A year is finished once its youngest cohort has reached the open class.
            unfinished = years > years[-1] - (len(ages) - 1)
            by_year = {
                "year": years,
                "total": numbers.sum(axis=1),
                "harvest": harvest.sum(axis=1),
                "harvest_rate": ratio(harvest.sum(axis=1), numbers.sum(axis=1)),
                "aged": aged.sum(axis=1),
                "unfinished": unfinished,
            }
            by_age = {
                "year": np.repeat(years, len(ages)),
                "age": np.tile(ages, len(years)),
                "number": numbers.ravel(),
                "harvest": harvest.ravel(),
                "open": np.tile(np.array(ages) == ages[-1], len(years)),
                "unfinished": np.repeat(unfinished, len(ages)),
            }
            label = {"group": name} if name else {}
            totals.append(Table(by_year).labelled(**label))
            abundance.append(Table(by_age).labelled(**label))
    problems.check()
    return {"abundance": Table.stack(abundance), "totals": Table.stack(totals)}


def _years(read: AgedKills, members: list[int], place: Place, fewest: int) -> Array:
    given = set().union(*(read.samples[at].years for at in members))
    years = range(min(given), max(given) + 1)
    if gaps := set(years) - given:
        raise place.error(
            f"there is no harvest for {describe(gaps)}, and cohorts need every year",
            "add it, with zeros if there was no season",
            ("pool groups with ", Option("by")),
        )
    if len(years) < fewest:
        raise place.error(
            f"only {describe(years)} is here", f"give {fewest} years", Option("last_rate")
        )
    if len(members) > 1 and not read.listed:
        lacking = set().union(*(given - read.samples[at].years for at in members))
        if lacking:
            text = (
                f"some of the pooled groups have no rows for {describe(lacking)}, and count as no "
                "harvest then."
            )
            read.sheet.warnings.append(place.warning("no-row", text))
    return np.array(years)


def _ages(read: AgedKills, members: list[int], place: Place, oldest: float | None) -> list[float]:
    labels = set().union(*(read.samples[at].labels for at in members))
    ages, forced = classes_of(labels, oldest) if labels else ([], False)
    if len(ages) < 2:
        raise place.error(
            "cohorts need at least two age classes, a year apart",
            "give more",
            ("raise ", Option("oldest")),
        )
    if forced:
        text = (
            f"some animals from age {ages[-1]:g} are not aged to the year, so all of that age and "
            "older are pooled."
        )
        read.sheet.warnings.append(place.warning("ages-pooled", text))
    elif oldest is not None and math.floor(oldest) > ages[-1]:
        read.sheet.warnings.append(
            place.warning(
                "ages-end", (f"the ages end at {ages[-1]:g}+, before ", Option("oldest"), ".")
            )
        )
    return ages


def _collapsed(by_age: Array, ages: list[float]) -> Array:
    first, last = math.floor(ages[0]), math.floor(ages[-1])
    return np.column_stack([by_age[:, first:last], by_age[:, last:].sum(axis=1)])


def _doubts(years: Array, harvest: Array) -> list[Message]:
    doubts = []
    taken = harvest.any(axis=1)
    if not taken.all():
        text = f"Nothing was harvested in {describe(years[~taken].tolist())}; check that."
        doubts.append(warning("no-harvest", text))
    if (no_old := taken & ~harvest[:, -2:].any(axis=1)).any():
        text = (
            f"The two oldest classes have no harvest in {describe(years[no_old].tolist())}, so "
            "their survivors are split evenly."
        )
        doubts.append(warning("no-old-animals", text, _COLLAPSE))
    return doubts


def _check_last_rate(harvest: Array, aged: Array, survival: float, place: Place) -> list[Message]:
    rate = terminal_rate(harvest, survival)
    remedies: list[Phrase] = [_COLLAPSE, ("give ", Option("last_rate"))]
    if math.isnan(rate):
        raise place.error("the two oldest classes have no harvest in the last 3 years", *remedies)
    if rate <= 1e-12:
        raise place.error(
            f"the two oldest classes imply a harvest rate of {rate:.3f} in the last 3 years, and "
            "it must be above 0",
            *([("raise ", Option("survival"))] if survival < 1 else []),
            *remedies,
        )
    doubts = []
    if (old := aged[-3:, -2:].sum()) < _FEW_OLD:
        text = f"The last years' harvest rate rests on {old:g} animals of the two oldest classes."
        doubts.append(warning("few-old-animals", text, *remedies))
    if rate < _LOW_RATE:
        text = (
            f"The two oldest classes imply a harvest rate of only {rate:.1%}, so a small error "
            "in the ages or in survival changes the herd greatly."
        )
        doubts.append(warning("low-rate", text))
    return doubts
