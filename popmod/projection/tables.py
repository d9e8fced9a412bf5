"""The tables of one herd's history."""

import numpy as np

from popmod.arrays import Array, ratio
from popmod.batches.outcomes import ENOUGH_MALES, density, measured
from popmod.engine.census import Census, mature
from popmod.engine.history import History
from popmod.engine.model import FEMALES, MALES, SEXES
from popmod.records.measures import PREVALENCES, PREVALENCES_IN_HARVEST
from popmod.tables.table import Table

SEASONS = ("spring", "prehunt", "posthunt")


def _seasons(history: History) -> list[tuple[int, str, Array]]:
    return [
        (year.year, season, year.seasons[season][..., 0])
        for year in history.years
        for season in SEASONS
        if season in year.seasons
    ]


def summary(history: History) -> Table:
    rows = []
    for year, values in measured(history.years):
        prehunt = year.seasons["prehunt"].sum() if "prehunt" in year.seasons else None
        values |= density(values["total"], history.model.biology.area)
        numbers = {name: value[0] for name, value in values.items()}
        rows.append({"year": year.year, **numbers, "prehunt_total": prehunt})
    return Table.from_rows(rows)


def population(history: History) -> Table:
    """`proportion` is the age's share of its sex."""
    seasons = _seasons(history)
    sizes = [herd.size for _, _, herd in seasons]
    ages = [np.tile(np.arange(herd.shape[1]) + 0.5 * (s != "spring"), 2) for _, s, herd in seasons]
    shares = [ratio(herd, herd.sum(axis=1, keepdims=True)).ravel() for _, _, herd in seasons]
    return Table(
        {
            "year": np.repeat([year for year, _, _ in seasons], sizes),
            "season": [season for _, season, herd in seasons for _ in range(herd.size)],
            "sex": [sex for _, _, herd in seasons for sex in SEXES for _ in range(herd.shape[1])],
            "age": np.concatenate(ages),
            "number": np.concatenate([herd.ravel() for _, _, herd in seasons]),
            "proportion": np.concatenate(shares),
        }
    )


def totals(history: History) -> Table:
    """Growth is over the last Spring for a Spring, and over the last post-hunt for a Fall."""
    rows, sums = [], {}
    for year, season, herd in _seasons(history):
        sums[year, season] = now = np.append(herd.sum(axis=1), herd.sum())
        before = sums.get((year - 1, "spring" if season == "spring" else "posthunt"), np.nan)
        names = (*SEXES, "total", "female_growth", "male_growth", "growth")
        values = dict(zip(names, [*now, *ratio(now, before)], strict=True))
        rows.append({"year": year, "season": season, **values})
    return Table.from_rows(rows)


def harvest(history: History) -> Table:
    amounts = ("quota", "harvested", "wounded", "shortfall", "available")
    rows = [
        {
            "year": year.year,
            "category": name,
            **{amount: getattr(take, amount)[0] for amount in amounts},
            "harvest_rate": ratio(take.harvested, take.available)[0],
        }
        for year in history.years
        for name, take in year.takes.items()
    ]
    return Table.from_rows(rows, ("year", "category", *amounts, "harvest_rate"))


def ledger(history: History) -> Table:
    rows = []
    for year in history.years[1:]:
        books = history.ledger(year.year)
        if "expected" not in year.seasons:  # without replicates, only a survey leaves any
            del books["unexplained"]
        for index, sex in enumerate(SEXES):
            entries = {name: values[index, 0] for name, values in books.items()}
            rows.append({"year": year.year, "sex": sex, **entries})
    return Table.from_rows(rows)


def reduced_breeding(history: History) -> Table:
    """The proportion breeding and daughters per female, in the years when males are short."""
    names = ("year", "age", "mating_success", "proportion_breeding", "reduced", "daughters")
    rows = []
    for year in history.years:
        success = year.mating_success[0]
        if year.rates and success < ENOUGH_MALES:
            for age, share in enumerate(year.rates.proportion_breeding[:, 0]):
                daughters = year.rates.by_sex_of_young[0, age, 0] * success
                values = (year.year, age + 0.5, success, share, share * success, daughters)
                rows.append(dict(zip(names, values, strict=True)))
    return Table.from_rows(rows, names)


def mating(history: History) -> Table:
    """Mature males per 100 mature females at each mating, against what the births need."""
    rows = []
    for year, following in zip(history.years, history.years[1:], strict=False):
        herd, biology = year.seasons["posthunt"], history.model.biology
        if biology.spring_mating:
            year = following
            herd = year.seasons.get("spring_hunted", year.seasons["late_winter"])
        females, males = (mature(herd, Census.of(herd), biology, sex) for sex in (FEMALES, MALES))
        critical = following.rates.critical_sex_ratio if following.rates else None
        needed = None if critical is None else 100 * critical[0]
        rows.append(
            {"year": year.year, "sex_ratio": ratio(100 * males, females)[0], "critical": needed}
        )
    return Table.from_rows(rows)


def prevalence(history: History) -> dict[str, Table]:
    """The table `prevalence`, for a herd that has a disease."""
    rows = [
        {
            "year": year.year,
            "sex": sex,
            "in_herd": year.measures[herd][0],
            "in_harvest": year.measures[kill][0],
        }
        for year in history.years
        for sex, herd, kill in zip(SEXES, PREVALENCES, PREVALENCES_IN_HARVEST, strict=True)
        if herd in year.measures
    ]
    return {"prevalence": Table.from_rows(rows)} if rows else {}
