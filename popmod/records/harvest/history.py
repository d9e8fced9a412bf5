"""Reading `harvest_history`."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

from popmod.errors import Problems
from popmod.records.harvest.categories import Categories
from popmod.records.harvest.errors import ESTIMATED
from popmod.records.harvest.gaps import ByYear, Kills, are_in_turn, complete, join
from popmod.records.harvest.kind import Harvest
from popmod.records.reader.reading import Reading, Rows, beside_its_file
from popmod.records.reader.roles import COUNT, Record, number_cell
from popmod.records.reader.series import SeriesTable
from popmod.records.reader.source import Source
from popmod.tables.runs import describe

_KEY = "harvest_history"
# A longer run of missing years is more likely a mistyped year, or a hunt that was closed.
_LONGEST_GAP = 10


def read_harvest_history(
    sources: Sequence[Source], every: Categories, reading: Reading
) -> tuple[ByYear, ByYear]:
    """Animals harvested by year and category, summed over the sources.

    With them comes the SD of the logarithm of each that is estimated or was missing.
    """
    problems = Problems()
    tables: list[tuple[Source, Kills, Rows]] = []
    for given in sources:
        source = replace(given, estimated=given.estimated or reading.fitting)
        with problems.gather(), beside_its_file(_KEY, source):
            kills = _read(source, every.only(source.categories), reading, len(sources) == 1)
            if first := next((each for _, each, _ in tables if are_in_turn(each, kills)), None):
                join(first, kills)
            else:
                tables.append((source, kills, reading.inlined[_KEY][-1]))
    known = _summed(kills.kill for _, kills, _ in tables)
    last = reading.until[_KEY] if _KEY in reading.cut else max(known, default=0)
    years = range(min(known, default=last + 1), last + 1)
    for source, kills, written in (table for table in tables if table[1].kill):
        ends = [years.start - 1, *sorted(kills.kill), years.stop]
        gap = max(after - before - 1 for before, after in pairwise(ends))
        with problems.gather(), beside_its_file(_KEY, source):
            if gap > (_LONGEST_GAP if source.estimated else 0):
                raise kills.sheet.header_place.error(
                    f"the harvest of {describe({*years} - {*kills.kill})} is missing",
                    "add a row for each year, with zeros if there was no hunt",
                    *([ESTIMATED] if gap <= _LONGEST_GAP else []),
                )
            if source.estimated:
                if last not in known:  # so that the saved scenario reaches it too
                    year = str(last - source.year_offset)
                    written.append([year if name == "year" else "NA" for name in written[0]])
                complete(kills, years, known)
    problems.check()
    history = _summed(kills.kill for _, kills, _ in tables)
    variances = _summed(kills.variances for _, kills, _ in tables)
    errors = {
        year: {n: math.sqrt(v) / kill[n] for n, v in variances[year].items() if v and kill[n]}
        for year, kill in history.items()
    }
    return history, {year: found for year, found in errors.items() if found}


def _summed(tables: Iterable[ByYear]) -> ByYear:
    total: ByYear = {}
    for table in tables:
        for year, counts in table.items():
            sums = total.setdefault(year, {})
            for name, count in counts.items():
                sums[name] = sums.get(name, 0.0) + count
    return dict(sorted(total.items()))


def _read(source: Source, hunted: Categories, reading: Reading, alone: bool) -> Kills:
    table, records = reading.read(_KEY, source, Harvest(hunted, source.estimated))
    sheet, held = table.sheet, {record.keys.category: None for record in records}
    names = [*(name for name in hunted.members if name in held), *filter(hunted.sharing, held)]
    records = reading.kept(_KEY, table, _with_zeros(table, records, names, hunted))
    shared = {name for each in names for name in hunted.sharing(each)}
    absent = [name for name in hunted.members if name not in {*names, *shared}]
    if absent and alone and sheet.rows:
        text = f"it has no column for {', '.join(absent)}, so none are taken in its years."
        sheet.warn("no-column", text)
    errors = {record.keys: record.number for record in records if record.statistic}
    kills, problems = Kills(sheet, hunted, names), Problems()
    for record in (record for record in records if not record.statistic):
        year = record.keys.year or 0
        kills.kill.setdefault(year, {})
        kills.variances.setdefault(year, {})
        if record.number is not None:
            kills.add(
                year, record.keys.category, record.number, (errors.get(record.keys) or 0) ** 2
            )
        elif not source.estimated:
            text, remedy = (
                f"the harvest of {year} is missing",
                "give a number of animals, 0 if none",
            )
            problems.add(sheet.place(record.cell), text, remedy, ESTIMATED)
    problems.check()
    return kills


def _with_zeros(
    table: SeriesTable, records: list[Record], names: list[str], hunted: Categories
) -> list[Record]:
    """Each category in each year. One with no row has none, and so has a blank of unknown sex."""
    counts = {record.keys: record for record in records if not record.statistic}
    years = {keys._replace(category=""): record for keys, record in counts.items()}
    labelled = [each for each in table.measuring(COUNT) if each.column is None]
    whole = []
    for keys, beside in years.items():
        for own in (keys._replace(category=name) for name in names):
            record = counts.get(own)
            if record is None or (record.number is None and hunted.sharing(own.category)):
                record = Record(own, COUNT, "", 0.0, number_cell(0, beside.cell))
            whole.append(record)
    dated = table.key("year")
    if dated and not table.listed:
        spans = ({dated.cells[row].text for row in each.cells} for each in labelled)
        if any(len(span) < len(years) for span in spans):
            table.sheet.warn("no-row", "a class with no row in a year counts as 0.")
    return [*whole, *(record for record in records if record.statistic)]
