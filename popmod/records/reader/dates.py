"""The months of a column of dates, and the hunt that a kill early in the year belongs to."""

import re

from popmod.errors import quoted
from popmod.records.reader.series import Series, SeriesTable
from popmod.records.vocabulary import keys

YEAR_OF_DATE = re.compile(r"\d{4}|(?<=[-/.])\d\d$(?<=.{6})")
_NUMERIC = re.compile(r"(\d\d?)[-/.](\d\d?)(?:[-/.](\d{4}|\d\d))?")


def months_of(dates: Series) -> dict[str, set[int]]:
    """The months that each text may mean. 3/8/2020 has two, unless another date settles it."""
    numeric = {text: found for text in dates.texts if (found := _NUMERIC.fullmatch(text))}
    places = [at for at in (1, 2) if all(int(found[at]) <= 12 for found in numeric.values())]
    months = {text: {int(found[at]) for at in places} for text, found in numeric.items()}
    for text in dates.texts:
        if iso := re.match(r"\d{4}[-/](\d\d?)(?!\d)", text):
            months[text] = {int(iso[1])}
        elif text.isdigit() and "month" in dates.heading.lower():
            months[text] = {int(text)}
        elif month := keys.month_in(text):
            months[text] = {month}
    return months


def check_new_year(table: SeriesTable) -> None:
    """Beside Fall kills, those of January to March may be listed under their calendar year."""
    years = table.key("year")
    if years is None or re.search("hunt|season|licen|bio", years.heading, re.I):
        return
    for dates in (each for each in table.keyed("part") if not each.said):
        months, after_fall, doubtful = months_of(dates), set(), []
        for row, cell in dates.cells.items():
            own, year = months.get(cell.text, set()), years.cells[row].text
            if own and min(own) >= 9:
                after_fall.add(year)
            elif own and max(own) <= 3 and year.isdigit():
                written = YEAR_OF_DATE.search(cell.text)
                if year.endswith(written[0]) if written else year not in after_fall:
                    doubtful.append((cell, year))
        for cell, year in doubtful[:1] if after_fall else ():
            table.sheet.warnings.append(
                table.sheet.place(cell).warning(
                    "year-of-date",
                    f"{quoted(cell.text)} is read as of the hunt of Fall {year}, but kills in "
                    "January to March may belong to the Fall before",
                    f"if they do, give such rows that Fall's year, here {int(year) - 1}",
                    ("if the years are right, say ", table.saying({"part": dates.heading})),
                )
            )
