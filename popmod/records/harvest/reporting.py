"""Reading a table of `reporting_rate`, and raising the reported harvest by it."""

import math
import re
from dataclasses import dataclass
from statistics import fmean, stdev
from typing import NamedTuple

from popmod.errors import Problems, quoted
from popmod.messages import note
from popmod.records.harvest.categories import Categories
from popmod.records.harvest.gaps import ByYear
from popmod.records.reader.kind import Kind, Repeats
from popmod.records.reader.reading import Reading, beside_its_file
from popmod.records.reader.roles import COUNT, AsValue, Record, Role
from popmod.records.reader.series import SeriesTable
from popmod.records.reader.source import Source
from popmod.records.reader.values import in_percent
from popmod.records.vocabulary.keys import names_a_count
from popmod.tables.headers import spellings
from popmod.tables.runs import describe
from popmod.tables.sheet import Sheet

_KEY = "reporting_rate"
_PERCENT = re.compile("%|percent|pct", re.I)
_recognise = spellings(
    {
        "checked": "kills_checked checked_kills survey_kills surveyed_kills kills known_kills",
        "reported": "kills_reported reported_kills survey_reported registered",
        "rate": "reporting_rate report_rate reporting compliance",
        "rate_se": "se reporting_rate_se",
    }
)


@dataclass
class Reporting(Kind):
    name = "reporting"
    needs = "a year and the kills checked and reported, or a rate"
    wanted = ("checked", "reported")

    def role_of(self, heading: str) -> Role | None:
        if name := _recognise(_PERCENT.sub("", heading)):
            return AsValue("rate" if name == "reported" and _PERCENT.search(heading) else name)
        return AsValue(COUNT, enough=False) if names_a_count(heading) else None

    def settle(self, table: SeriesTable) -> None:
        """Under Rate (%), 80 is 80%, and its SE is in the same unit."""
        rates = [each for each in table.measuring("rate") if _PERCENT.search(each.heading)]
        scaled = [s for s in table.measuring("rate_se") if _PERCENT.search(s.heading)]
        if max(table.sums(rates).values(), default=0) > 1:
            scaled = table.measuring("rate", "rate_se")
        for each in scaled:
            in_percent(each)

    def repeats(self, measure: str) -> Repeats:
        return Repeats.ADDED_AS_PARTS if measure in self.wanted else Repeats.REFUSED


class _Rate(NamedTuple):
    """`error` is the SD of its logarithm, and `weight` its part in the pooled rate."""

    value: float
    error: float
    weight: float = 1.0


def with_unreported(
    source: Source, every: Categories, harvest: ByYear, errors: ByYear, reading: Reading
) -> tuple[ByYear, ByYear]:
    """The whole harvest, and the SD of the logarithm of each part of it."""
    with beside_its_file(_KEY, source):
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
        text = (
            f"The reporting rate of {describe(others)} is that of all years together, "
            f"{pooled.value:.1%}, with a CV of {pooled.error:.0%}."
        )
        reading.notes.append(note("pooled-reporting", text))
    return taken, {year: found for year, found in widened.items() if found}


def _read(source: Source, reading: Reading) -> dict[int, _Rate]:
    table, records = reading.records(_KEY, source, Reporting())
    held = {each.value.measure for each in table.values}
    if table.sheet.rows and "rate" not in held and not held >= {"checked", "reported"}:
        raise table.cannot_tell()
    years: dict[int, dict[str, Record]] = {}
    for record in (record for record in records if record.number is not None):
        years.setdefault(record.keys.year or 0, {})[record.measure] = record
    problems, rates = Problems(), {}
    for year, own in years.items():
        with problems.gather():
            if rate := _counted(table.sheet, own) or _stated(table.sheet, own):
                rates[year] = rate
    problems.check()
    return rates


def _counted(sheet: Sheet, own: dict[str, Record]) -> _Rate | None:
    if not {"checked", "reported"} <= own.keys():
        return None
    checked, reported = (own[name].number or 0 for name in ("checked", "reported"))
    if checked == reported == 0:
        return None
    if not 1 <= reported <= checked:
        raise sheet.place(own["reported"].cell).error(
            f"{reported:g} of {checked:g} gives no rate, as the kills reported are from 1 to the "
            "number checked",
            "leave a missing year blank",
        )
    # That every kill checked was reported does not make the rate certain.
    missed = max(checked - reported, 0.5)
    return _Rate(reported / checked, math.sqrt(missed / (checked * reported)), checked)


def _stated(sheet: Sheet, own: dict[str, Record]) -> _Rate | None:
    if "rate" not in own:
        return None
    for name, low, high, what in (
        ("rate", 1e-9, 1, "a reporting rate; write one like 0.85 or 85%"),
        ("rate_se", 0, 0.5, "the SE of a rate; write one like 0.03 or 3%"),
    ):
        if name in own and not low <= (own[name].number or 0) <= high:
            raise sheet.place(own[name].cell).error(f"{quoted(own[name].cell.text)} is not {what}")
    rate = own["rate"].number or 1
    return _Rate(rate, (own["rate_se"].number or 0) / rate if "rate_se" in own else 0)
