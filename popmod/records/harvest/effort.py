"""Reading `effort`: hunter-days or licenses, by year and hunt category."""

import re
from collections.abc import Sequence
from functools import partial

from popmod import limits
from popmod.errors import Problems, quoted
from popmod.records.harvest.categories import Categories
from popmod.records.harvest.gaps import ByYear
from popmod.records.harvest_shapes import add_parts
from popmod.records.reader.reading import Reading, Source, year_of
from popmod.records.vocabulary import yearly as vocabulary
from popmod.tables.headers import words_of
from popmod.tables.runs import describe
from popmod.tables.sheet import Sheet

_ALL = "effort"
_EFFORT = re.compile(r"effort|(hunter|trapper|permit|tag|licen[cs]e)s?|days|nights|hours")
_FILLER = {"total", "active", "number", "no", "of", "sold", "issued", "afield", "hunted", "trap"}


def read_effort(sources: Sequence[Source], every: Categories, reading: Reading) -> ByYear:
    problems = Problems()
    effort: ByYear = {}
    for source in sources:
        with problems.gather():
            _read(source, every, reading, effort)
    problems.check()
    return dict(sorted(effort.items()))


def _recognise(header: str, hunted: Categories) -> str | None:
    if name := hunted.named(header):
        return name
    words = words_of(header)
    if not any(map(_EFFORT.fullmatch, words)):
        return None
    rest = [word for word in words if not _EFFORT.fullmatch(word) and word not in _FILLER]
    name = hunted.named(" ".join(words[:-1])) or hunted.named(" ".join(rest))
    return f"{name}_{_ALL}" if name else None if rest else _ALL


def _shape(sheet: Sheet, source: Source, hunted: Categories, reading: Reading) -> Sheet:
    """A category's bare name heads its harvest, if other columns say that they are effort."""
    harvested = reading.harvest_headers(source, by_sheet=True)
    worded = any(str(c.name).endswith(_ALL) for c in sheet.columns)
    for column in [c for c in sheet.columns if c.name in hunted.members]:
        chosen = column.header in source.columns.values()
        is_effort = chosen or not (worded or column.header in harvested)
        sheet.rename([column], f"{column.name}_{_ALL}" if is_effort else None)
    own = [sheet.column(f"{name}_{_ALL}") for name in hunted.members]
    if any(own):  # a column for all is then their sum, or another kind of effort
        sheet.rename(sheet.named(_ALL), None)
    if len(general := sheet.named(_ALL)) > 1:
        raise sheet.header_place.error(
            f"{quoted(general[0].header)} and {quoted(general[1].header)} could each be the "
            f"effort; say `columns: {{effort: {general[0].header}}}` beside `file:`"
        )
    if not (values := [*filter(None, own), *general]):
        raise sheet.header_place.error(
            "found only the harvest; name the effort beside `file:`, like `columns: {effort: Days}`"
        )
    unread = [header for header in sheet.unread_headers() if not vocabulary.names_a_part(header)]
    reading.unread(sheet, unread, "name any that matter under `columns`")
    return add_parts(sheet, sheet.named("year"), values)


def _read(source: Source, every: Categories, reading: Reading, effort: ByYear) -> None:
    if not every.members:
        raise source.place.error("effort is that of a hunt; add hunt_categories")
    hunted = every.only(source.categories)
    needs = f"effort, hunter_days, or a column for each of {', '.join(hunted.members)}"
    shape = partial(_shape, source=source, hunted=hunted, reading=reading)
    sheet = reading.sheet("effort", source, partial(_recognise, hunted=hunted), needs, shape)
    problems, zeros = Problems(), set()
    for name in hunted.members:
        column = sheet.column(f"{name}_{_ALL}") or sheet.column(_ALL)
        for row in sheet.rows if column else ():
            assert column is not None
            with problems.gather():
                year, cell = year_of(sheet, row, source), row[column.index]
                value, place = sheet.number(cell), sheet.place(cell)
                if value and ("%" in cell.text or not 0 < value <= limits.NUMBER):
                    raise place.error(f"{cell.text} is not an effort; leave a missing one blank")
                if value and name in effort.get(year, {}):
                    raise place.error(
                        f"the effort for {name} in {year} is given twice; keep one, or say which "
                        "`categories` each table is for"
                    )
                if value:
                    effort.setdefault(year, {})[name] = value
                elif value == 0:
                    zeros.add(year)
    Problems(dict.fromkeys(problems)).check()
    if zeros:
        reading.notes.append(
            f"{sheet.source}: an effort of 0, in {describe(zeros)}, is taken as missing."
        )
