"""Years as tables write them, in a cell or in a header."""

import re

from popmod import limits
from popmod.errors import quoted
from popmod.tables.grid import Cell
from popmod.tables.sheet import Sheet

YEAR = re.compile(r"(?<![\d.,])(?:19|20)\d\d(?: ?[-/–] ?(?:\d{4}|\d\d))?(?![\d.,])")
DATE = re.compile(r"(\d{4})-(\d\d)-\d\d")
FISCAL = re.compile(r"^(fy|fiscal( year)?) ?'?", re.I)
MARKS = "*†‡"
REMARK = re.compile(rf"[{MARKS}]+$|\((prelim(inary)?|prov(isional)?|est(imated?)?)\.?\)$", re.I)


def plain_year(text: str) -> str:
    """2020* and FY20 as 2020, and 19/20 as 2019/20."""
    bare, fiscal = FISCAL.subn("", REMARK.sub("", text[:100]).rstrip(MARKS + " "))
    short = re.fullmatch(r"(\d\d)(?: ?[-/–] ?(\d\d))?", bare)
    if short and ((int(short[1]) + 1) % 100 == int(short[2]) if short[2] else fiscal):
        bare = ("19" if short[1] >= "50" else "20") + bare
    return bare if YEAR.fullmatch(bare) else text


def year_in_header(header: str) -> tuple[str, str] | None:
    """The year that a header like "Bulls 2021" names, and its other words."""
    if len(years := YEAR.findall(header)) != 1 or len(header) >= 60:
        return None
    rest = re.sub(r"(?i)\byears?\b|\(\)|^x$", "", YEAR.sub("", header))  # R puts an X in front
    if rest and not rest.strip(MARKS):
        return years[0] + rest, ""
    return years[0], rest.strip(" _:,")


def year_in(sheet: Sheet, cell: Cell) -> int:
    """A season written 2026-27 is the hunt of 2026."""
    season = re.fullmatch(r"(\d{4}) ?[-/–] ?(\d\d|\d{4})", cell.text)
    if season and str(int(season[1]) + 1).endswith(season[2]):
        return int(season[1])
    if date := DATE.fullmatch(cell.text):
        meant = f"{date[1]}-{date[2]}" if (int(date[1]) + 1) % 100 == int(date[2]) else None
        cause = f"a spreadsheet may have made it of the season {meant}" if meant else "not a year"
        raise sheet.place(cell).error(
            f"{quoted(cell.text)} is a date: {cause}", f"write the year of the hunt, like {date[1]}"
        )
    year = sheet.number(cell)
    if year is None or not year.is_integer() or abs(year) > limits.CALENDAR_YEAR:
        raise sheet.place(cell).error(f"{quoted(cell.text)} is not a year", "write one like 2026")
    return int(year)
