"""The past years that any fit hands on, for reports."""

from popmod.engine.history import History
from popmod.engine.hunt import in_category
from popmod.engine.seasons import Year
from popmod.records.measures import STATE
from popmod.scenario.fitted import FittedYear


def fitted_years(history: History, last: int) -> list[FittedYear]:
    return [_fitted_year(history, each) for each in history.years if each.year <= last]


def _fitted_year(history: History, year: Year) -> FittedYear:
    state = {name: float(getattr(year.census, name)[0]) for name in STATE}
    prehunt = {}
    for name, category in history.model.categories.items() if year.rates else ():
        herd = year.seasons["late_winter" if category.season == "spring" else "prehunt"]
        take = year.takes.get(name)
        prehunt[name] = float((take.available if take else in_category(herd, category))[0])
    return FittedYear(year.year, state, prehunt)
