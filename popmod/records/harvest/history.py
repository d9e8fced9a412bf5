"""Reading `harvest_history`."""

import difflib
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

from popmod import limits
from popmod.errors import Problems, quoted
from popmod.records.harvest.categories import Categories
from popmod.records.harvest.gaps import ByYear, Record, are_in_turn, complete, join
from popmod.records.harvest_errors import REMEDY
from popmod.records.harvest_shapes import by_year
from popmod.records.reader.reading import Reading, Source, year_of
from popmod.records.vocabulary import yearly as vocabulary
from popmod.tables.headers import squeeze
from popmod.tables.numbers import reads_either_way
from popmod.tables.runs import describe
from popmod.tables.sheet import Sheet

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
    tables: list[tuple[Source, Sheet, Record, list[list[str | None]]]] = []
    for given in sources:
        source = replace(given, estimated=given.estimated or reading.fitting)
        hunted = replace(every.only(source.categories), estimated=source.estimated)
        with problems.gather():
            sheet = _sheet(source, hunted, reading)
            _check_columns(sheet, hunted, reading, len(sources) == 1)
            record = _read_rows(sheet, source, hunted)
            earlier = (each for _, _, each, _ in tables if are_in_turn(each, record))
            if first := next(earlier, None):
                join(first, record, sheet.header_place, reading.notes)
            else:
                tables.append((source, sheet, record, reading.inlined[_KEY][-1]))
            reading.warnings += _doubts(sheet, list(hunted.members))

    known = _summed(record.kill for _, _, record, _ in tables)
    last = reading.until[_KEY] if _KEY in reading.cut else max(known, default=0)
    years = range(min(known, default=last + 1), last + 1)
    for source, sheet, record, written in tables:
        if not record.kill:
            continue
        ends = [years.start - 1, *sorted(record.kill), years.stop]
        gap = max(after - before - 1 for before, after in pairwise(ends))
        if gap > _LONGEST_GAP * source.estimated:
            problems.add(
                sheet.header_place,
                f"the harvest of {describe({*years} - {*record.kill})} is missing; add a row "
                "for each year, with zeros if there was no hunt"
                + f". {REMEDY}"
                * (gap <= _LONGEST_GAP),
            )
        elif source.estimated:
            if last not in known:  # so that the saved scenario reaches it too
                year = str(last - source.year_offset)
                written.append([year if name == "year" else "NA" for name in written[0]])
            complete(record, years, known, reading.notes, reading.warnings)
    problems.check()
    history = _summed(record.kill for _, _, record, _ in tables)
    variances = _summed(record.variances for _, _, record, _ in tables)
    errors = {
        year: {
            name: math.sqrt(v) / kill[name]
            for name, v in variances[year].items()
            if v and kill[name]
        }
        for year, kill in history.items()
    }
    return history, {year: found for year, found in errors.items() if found}


def _sheet(source: Source, hunted: Categories, reading: Reading) -> Sheet:
    needs = f"a column for each hunt category ({', '.join(hunted.members) or 'none defined'})"
    needs += ", each hunt apart" * hunted.staged
    chosen = {hunted.named(name) or name: text for name, text in source.columns.items()}

    def shape(sheet: Sheet) -> Sheet:
        aged = reading.aged.get((sheet.source, source.sheet), set()) - {*chosen.values()}
        kill = [c for c in sheet.columns if c.name in (*hunted.members, vocabulary.ANIMALS)]
        if any(column.header not in aged for column in kill):  # the ages beside it are a sample
            sheet.ignore([c for c in sheet.named(vocabulary.ANIMALS) if c.header in aged])
        passed = [] if hunted.estimated else [*filter(hunted.uncertain, sheet.unread_headers())]
        shaped = by_year(sheet, hunted, chosen)
        if lost := [header for header in passed if header not in shaped.unread_headers()]:
            shaped.warnings.append(f"{sheet.source}: not read: {', '.join(lost)}. {REMEDY}.")
        return shaped

    sheet = reading.sheet(_KEY, source, hunted.recognise, needs, shape)
    reading.harvested.setdefault((sheet.source, source.sheet), set()).update(
        column.header for column in sheet.columns if column.name
    )
    return sheet


def _summed(tables: Iterable[ByYear]) -> ByYear:
    total: ByYear = {}
    for table in tables:
        for year, counts in table.items():
            sums = total.setdefault(year, {})
            for name, count in counts.items():
                sums[name] = sums.get(name, 0.0) + count
    return dict(sorted(total.items()))


def _check_columns(sheet: Sheet, hunted: Categories, reading: Reading, alone: bool) -> None:
    shared = {name for column in sheet.columns for name in hunted.sharing(column.name)}
    absent = [name for name in hunted.members if not sheet.column(name) and name not in shared]
    unread = [
        header
        for header in sheet.unread_headers()
        if not vocabulary.BESIDE_THE_HARVEST.fullmatch(squeeze(header))
        and not vocabulary.names_a_part(header)
    ]
    for header in unread:
        if close := difflib.get_close_matches(header.lower(), absent, 1, 0.7):
            raise sheet.header_place.error(
                f'no hunt category {quoted(header)}; did you mean "{close[0]}"?'
            )
    remedy = f". {REMEDY}" * (not hunted.estimated and any(map(hunted.uncertain, unread)))
    reading.unread(
        sheet, unread, "they are not hunt categories, so they count as no harvest" + remedy
    )
    if absent and alone and sheet.rows:
        reading.warnings.append(
            f"{sheet.source} has no column for {', '.join(absent)}, so none are taken in its years."
        )


def _doubts(sheet: Sheet, categories: list[str]) -> list[str]:
    """Warnings of cells that are numbers, but probably not the ones meant."""
    doubts = []
    totals = [
        c
        for c in sheet.columns
        if not c.name and re.fullmatch("total(harvest|kill)?", squeeze(c.header))
    ]
    for row in sheet.rows:
        cells = [row[column.index] for name in categories for column in sheet.named(name)]
        counts = [sheet.number(cell) or 0 for cell in cells]
        for cell, count in zip(cells, counts, strict=True):
            if 0 < count < 1 or (count < 1000 and reads_either_way(cell.text) and not cell.exact):
                doubts.append(f"{sheet.place(cell)}: {cell.text} is read as {count:g} animals")
        for cell in (row[column.index] for column in totals):
            if cell.text.isdecimal() and sum(counts) > 1.02 * int(cell.text) + 2:
                doubts.append(
                    f"{sheet.place(cell)}: the categories sum to {sum(counts):g}; check the row"
                )
    return doubts[:5]


def _read_rows(sheet: Sheet, source: Source, hunted: Categories) -> Record:
    problems = Problems()
    names = [*hunted.members, *(str(c.name) for c in sheet.columns if hunted.sharing(c.name))]
    columns = {name: column for name in names if (column := sheet.column(name))}
    errors = {name: sheet.column(f"{name}_se") for name in columns if f"{name}_se" not in names}
    record = Record(sheet.source, hunted, list(columns))
    for row in sheet.rows:
        with problems.gather():
            year = year_of(sheet, row, source)
            if year in record.kill:
                raise sheet.place(row[0]).error(f"{year} is written twice; keep one row a year")
            record.kill[year], record.variances[year] = {}, {}
            for name, column in columns.items():
                cell = row[column.index]
                count = sheet.number(cell)
                if count is None and source.estimated:
                    continue
                if count is None or "%" in cell.text:
                    complaint: str | None = (
                        f"the harvest of {year} is missing; give a number of animals, 0 if none"
                        + f". {REMEDY}" * (count is None)
                    )
                else:
                    complaint = _out_of_range(count, cell.text)
                    se = sheet.number(row[error.index]) if (error := errors.get(name)) else None
                    record.add(year, name, count, (se or 0) ** 2)
                if complaint:
                    problems.add(sheet.place(cell), complaint)
    problems.check()
    return record


def _out_of_range(count: float, shown: str) -> str | None:
    if count < 0:
        return f"{shown} is too low; a count must be at least 0"
    if count > limits.NUMBER:
        return f"{shown} is too high; a count must be at most {limits.NUMBER:g}"
    return None
