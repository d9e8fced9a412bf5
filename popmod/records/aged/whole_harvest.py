"""The harvest by year and category, where the table of ages is the only record of it."""

from collections.abc import Sequence

from popmod.records.aged.bins import Entry
from popmod.records.aged.entries import POOLED, UNAGED
from popmod.records.aged.table import REST
from popmod.records.harvest.categories import Categories
from popmod.records.reader.source import Source


def as_harvest(source: Source, entries: Sequence[Entry], every: Categories) -> Source:
    """A table of `harvest_history`. A category with a blank in it has that year missing."""
    names = [name for name in every.members if any(name in e.categories for e in entries)]
    years = sorted({entry.year for entry in entries})
    kill = {year: dict.fromkeys(names, 0.0) for year in years}
    alone = [entry for entry in entries if len(entry.categories) == 1]
    for entry in (entry for entry in entries if entry.number):
        for name, share in _shares(entry, alone).items():
            kill[entry.year][name] += share * (entry.number or 0)
    totalled = {(e.year, cell) for e in entries if e.age == REST for cell in e.kill}
    missing = {
        (entry.year, cell[0]): entry
        for entry in entries
        for cell in (entry.kill if entry.number is None else ())
        if (entry.year, cell) not in totalled
    }
    if missing and not source.estimated:
        blank = next(iter(missing.values()))
        raise blank.place.error(
            f"with this blank, the harvest of {blank.year} is missing; give a number, 0 if none, "
            "or add harvest_history if the table is only a sample"
        )
    rows: list[list[str | None]] = [["year", *names]]
    for year in years:
        counts = ("NA" if (year, name) in missing else repr(kill[year][name]) for name in names)
        rows.append([str(year), *counts])
    return Source(place=source.place, rows=rows, estimated=source.estimated, derived=True)


def _shares(entry: Entry, alone: Sequence[Entry]) -> dict[str, float]:
    """Animals of several categories are shared as like ones were: that year, or in all years."""
    if len(entry.categories) == 1:
        return dict.fromkeys(entry.categories, 1.0)
    like = [other for other in alone if other.kill <= entry.kill]
    shown = {name for other in like for name in other.categories}
    if shown == entry.categories or (entry.age == UNAGED and entry.sex != POOLED):
        for guide in ([other for other in like if other.year == entry.year], like):
            if total := sum(other.number or 0 for other in guide):
                return {
                    name: sum(other.number or 0 for other in guide if name in other.categories)
                    / total
                    for name in entry.categories
                }
    raise entry.place.error(
        f"nothing shows how these animals divide between {' and '.join(sorted(entry.categories))}; "
        "add harvest_history, or make them one hunt category"
    )
