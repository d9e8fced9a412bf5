"""Reading a table of `reporting_rate`, and raising the reported harvest by it."""

import math
from statistics import fmean, stdev
from typing import NamedTuple

from popmod import limits
from popmod.errors import Problems, quoted
from popmod.records.harvest.categories import Categories
from popmod.records.harvest.gaps import ByYear
from popmod.records.reader.reading import Reading, Source, year_of
from popmod.tables.grid import Cell
from popmod.tables.headers import spellings
from popmod.tables.runs import describe
from popmod.tables.sheet import Sheet

_NEEDS = "the kills checked and reported, or a rate"
_recognise = spellings(
    {
        "checked": "kills_checked checked_kills survey_kills surveyed_kills kills known_kills",
        "reported": "kills_reported reported_kills survey_reported registered",
        "rate": "reporting_rate report_rate reporting compliance",
        "rate_se": "se reporting_rate_se",
    }
)


class _Rate(NamedTuple):
    """`error` is the SD of its logarithm, and `weight` its part in the pooled rate."""

    value: float
    error: float
    weight: float = 1.0


def with_unreported(
    source: Source, every: Categories, harvest: ByYear, errors: ByYear, reading: Reading
) -> tuple[ByYear, ByYear]:
    """The whole harvest, and the SD of the logarithm of each part of it."""
    rates = _read(source, reading)
    if not harvest or (reading.any_herd and not rates):
        return harvest, errors
    if not rates:
        raise source.place.error("no year has a rate; add one, or give a number like 85%")
    values, spreads, weights = zip(*rates.values(), strict=True)
    spread = stdev(map(math.log, values)) if len(rates) > 1 else 0.0
    pooled = _Rate(fmean(values, weights), max(spread, math.hypot(*spreads) / len(rates)))
    taken = {year: dict(kill) for year, kill in harvest.items()}
    widened = {year: dict(errors.get(year, {})) for year in harvest}
    for year, kill in taken.items():
        rate = rates.get(year, pooled)
        for name in (name for name in every.only(source.categories).members if kill.get(name)):
            kill[name] /= rate.value
            if error := math.hypot(widened[year].get(name, 0), rate.error):
                widened[year][name] = error
    if others := harvest.keys() - rates.keys():
        reading.notes.append(
            f"The reporting rate of {describe(others)} is that of all years together, "
            f"{pooled.value:.1%}, with a CV of {pooled.error:.0%}."
        )
    return taken, {year: found for year, found in widened.items() if found}


def _read(source: Source, reading: Reading) -> dict[int, _Rate]:
    sheet = reading.sheet("reporting_rate", source, _recognise, _NEEDS)
    reading.unread(sheet, sheet.unread_headers(), "name any that matter under `columns`")
    if not (sheet.column("rate") or (sheet.column("checked") and sheet.column("reported"))):
        raise sheet.header_place.error(
            f"this needs {_NEEDS}; name them like `columns: {{checked: Kills, reported: Cards}}`"
        )
    problems, rates, years = Problems(), {}, set()
    for row in sheet.rows:
        with problems.gather():
            if (year := year_of(sheet, row, source)) in years:
                raise sheet.place(row[0]).error(f"{year} is written twice; keep one row a year")
            years.add(year)
            cells = {c.name: row[c.index] for c in sheet.columns if not row[c.index].missing}
            if rate := _counted(sheet, cells) or _stated(sheet, cells):
                rates[year] = rate
    problems.check()
    return rates


def _counted(sheet: Sheet, cells: dict[str | None, Cell]) -> _Rate | None:
    if not {"checked", "reported"} <= cells.keys():
        return None
    checked, reported = (sheet.number(cells[name]) or 0 for name in ("checked", "reported"))
    if checked == reported == 0:
        return None
    if not 1 <= reported <= checked <= limits.NUMBER:
        raise sheet.place(cells["reported"]).error(
            f"{reported:g} of {checked:g} gives no rate; the kills reported are from 1 to the "
            "number checked. Leave a missing year blank"
        )
    # That every kill checked was reported does not make the rate certain.
    missed = max(checked - reported, 0.5)
    return _Rate(reported / checked, math.sqrt(missed / (checked * reported)), checked)


def _stated(sheet: Sheet, cells: dict[str | None, Cell]) -> _Rate | None:
    if "rate" not in cells:
        return None
    rate = sheet.number(cells["rate"]) or 0
    if not 1e-9 <= rate <= 1:
        raise sheet.place(cells["rate"]).error(
            f"{quoted(cells['rate'].text)} is not a reporting rate; write one like 0.85 or 85%"
        )
    se = sheet.number(cells["rate_se"]) or 0 if "rate_se" in cells else 0
    if not 0 <= se <= 0.5:
        raise sheet.place(cells["rate_se"]).error(
            f"{quoted(cells['rate_se'].text)} is not the SE of a rate; write one like 0.03 or 3%"
        )
    return _Rate(rate, se / rate)
