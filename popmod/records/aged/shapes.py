"""The shapes that a table of aged animals may have, and how each is told from the others."""

from dataclasses import replace
from functools import partial
from itertools import pairwise

from popmod.records.reader.kind import OF_A_YEAR, SURE, Kind
from popmod.records.reader.roles import COUNT, AsValue
from popmod.records.reader.years import year_in_header
from popmod.records.vocabulary.age_labels import is_an_age
from popmod.records.vocabulary.animals import UNKNOWN, class_in, sex_word
from popmod.tables.layout import YEAR, Header, Layout
from popmod.tables.numbers import looks_numeric, read_number


def layouts(kind: Kind, down: Layout, years_across: Layout) -> list[Layout]:
    dated = kind.one_herd
    aged = replace(
        down,
        enough=lambda names: "age" in names and ("year" in names or not dated),
        key="year" if dated else "age",
        is_key=down.is_key if dated else is_an_age,
        labels=(*down.labels, "age") if dated else down.labels,
    )
    by_years = replace(
        years_across,
        enough=lambda names: "age" in names and any(n.startswith(OF_A_YEAR) for n in names),
        key="age",
        is_key=is_an_age,
        keeps_totals=False,
    )
    return [
        replace(aged, plausible=partial(_runs_down, kind)),
        by_years,
        replace(
            down,
            enough=lambda names: are_ages(names, dated) and ("year" in names or not dated),
            plausible=_ages_rise,
        ),
        years_across,
        aged,
        replace(down, enough=lambda names: {"label", "year"} <= names),
    ]


def _runs_down(kind: Kind, header: Header) -> bool:
    """False if ages or years head the counts, or if Age is only a title above them."""
    dated = (found for c in header.columns if (found := year_in_header(c.header)))
    if any(not rest or isinstance(kind.role_of(rest), AsValue) for _, rest in dated):
        return False
    names = [column.name for column in header.columns]
    if sum(_is_of_an_age(column.header) for column in header.columns) > 2:
        return False
    under = next((row for row in header.grid.rows[header.at + 1 :][:5] if row), [])
    heads = [column.header for column in header.columns if column.header]
    covers = len(set(heads)) == len(heads) >= sum(bool(cell.text) for cell in under)
    return COUNT in names or covers


def _is_of_an_age(header: str) -> bool:
    return bool((animals := class_in(header)) and animals.age not in ("", UNKNOWN))


def are_ages(names: set[str], dated: bool) -> bool:
    """Two bare numbers may be a row of data, unless Year stands beside them."""
    heads = [name.removeprefix(SURE) for name in names if name.startswith(SURE)]
    ages = list(filter(_is_of_an_age, heads))
    return len(ages) > (2 if all(map(looks_numeric, ages)) and not dated else 1)


def _ages_rise(header: Header) -> bool:
    """False if what was taken for a header is only a row of numbers."""
    if any(YEAR.fullmatch(column.header) for column in header.columns):
        return False
    titles = [column.title for column in header.columns if looks_numeric(column.header)]
    if titles and all(titles) and len(set(titles)) == len(titles):
        return False  # each has a header of its own
    runs: list[list[float]] = [[]]
    for column in (column for column in header.columns if _is_of_an_age(column.header)):
        if sex_word(column.title):
            runs.append([])
        if (age := read_number(column.header.replace(",", "."), ".")) is not None:
            runs[-1].append(age)
    for ages in runs:
        steps = [later - age for age, later in pairwise(ages)]
        if steps and (min(steps) <= 0 or max(steps) > 10 * min(steps) or ages[0] > 20 * steps[0]):
            return False
    return True
