"""The headers of a life table, checked against their neighbours and their numbers."""

import re

import numpy as np

from popmod.arrays import Array, ratio
from popmod.errors import InputError, quoted
from popmod.messages import Option
from popmod.records.vocabulary import life_tables as words
from popmod.records.vocabulary.age_labels import read_label
from popmod.tables.headers import squeeze
from popmod.tables.sheet import Column, Sheet

COUNTS = ("nx", "deaths", "young")
PROPORTIONS = ("px", "qx", "proportion_female", "proportion_male", "proportion_breeding")
VALUES = (*COUNTS, *PROPORTIONS, "lx", "mx", "clutch_size", "width", "open")
BIRTHS = ("mx", "young", "clutch_size", *PROPORTIONS[2:])
SURVIVAL_FORMS = ("nx", "deaths", "lx", "px", "qx")

# Symbols that a capital letter turns into something else: the other symbol, and its meaning.
_CAPITALS = {"lx": ("Lx", "time lived in the interval"), "px": ("Px", "Leslie's survival")}


def numbers_in(sheet: Sheet, column: Column) -> Array:
    """A column's numbers, for a check. What is no number is NaN, and is reported elsewhere."""
    return np.array([sheet.glance(row[column.index]) for row in sheet.rows], dtype=float)


def _naming(column: Column, name: str) -> Option:
    return Option("columns", {name: column.header})


def _symbol(column: Column) -> str:
    return re.sub(r"[\W_]", "", column.cell.text if column.cell else column.header)


def settle(sheet: Sheet, chosen: set[str]) -> None:
    """Settle the headers whose meaning depends on their case, their neighbours or their numbers."""
    _settle_counts(sheet, chosen)
    _prefer_standard(sheet, chosen)
    _settle_letters(sheet, chosen)
    _prefer_the_sum(sheet, chosen)
    _settle_capitals(sheet, chosen)
    _settle_sx(sheet)
    if "mx" not in chosen:
        for column in sheet.named("mx"):
            if _is_death_rate(sheet, column):
                sheet.ignore([column], "it is the death rate")
                sheet.note(
                    "mx-is-death-rate",
                    f"{quoted(column.header)} equals the death rate, d(x) ÷ L(x), so it is not "
                    "read as births.",
                    ("to read it so, say ", _naming(column, "mx")),
                )
    for column in sheet.named("deaths") if "deaths" not in chosen else []:
        _check_deaths_per(sheet, column)
    # Beside its sex ratio or proportion breeding, fecundity is the manual's word for the clutch.
    if any(sheet.named(name) for name in PROPORTIONS[2:]) and not sheet.named("clutch_size"):
        fecundity = [c for c in sheet.named("mx") if squeeze(c.header) == "fecundity"]
        sheet.rename([] if "mx" in chosen else fecundity, "clutch_size")


def settle_age(sheet: Sheet) -> None:
    """Beside Age, a lone Day or x is a date or a position, and Age class is the coarser."""
    columns = sheet.named("age")
    plain = [column for column in columns if squeeze(column.header) == "age"]
    if len(plain) == 1 and not any(len(sheet.named(name)) > 1 for name in SURVIVAL_FORMS):
        sheet.rename([column for column in columns if column not in plain], None)


def _settle_counts(sheet: Sheet, chosen: set[str]) -> None:
    """A demographer's n is the width of a class, and Population is a census if it is numbers."""
    if "nx" in chosen:
        return
    for column in [c for c in sheet.named("nx") if c.header == "n"]:
        widths = _widths(sheet)
        same = (numbers_in(sheet, column) == widths)[widths > 0]
        if len(same) > 1 and same.all() and any(map(sheet.named, SURVIVAL_FORMS[1:])):
            sheet.rename([column], "width")
    for column in [c for c in sheet.named("group") if squeeze(c.header) == "population"]:
        values = numbers_in(sheet, column)
        varied = len(set(values.tolist())) > max(len(values) / 2, 1)
        if varied and not np.isnan(values).any() and not sheet.named("nx"):
            sheet.rename([column], "nx")


def _prefer_standard(sheet: Sheet, chosen: set[str]) -> None:
    """Beside Count, a column such as Total or Abundance is left unread."""
    for name in {"age", *VALUES} - chosen:
        columns = sheet.named(name)
        others = [c for c in columns if not words.is_standard(c.header)]
        if name == "nx" and len(others) == len(columns):
            others = [c for c in columns if squeeze(c.header) == "total"]
        if len(others) < len(columns):
            sheet.rename(others, None)


def _settle_letters(sheet: Sheet, chosen: set[str]) -> None:
    letters = {c.header.lower(): c for c in sheet.columns if len(c.header) == 1}
    if "m" in letters and "f" in letters and "mx" not in chosen:
        pair = [letters.pop("m"), letters["f"]]
        counts = np.concatenate([numbers_in(sheet, column) for column in pair])
        whole = not np.nansum(counts % 1) and not any(map(sheet.named, SURVIVAL_FORMS))
        sheet.rename(pair, "nx" if whole else None)
    symbols = set(letters) & set("xlpqmb")
    for letter in sorted(symbols - {"x"}):
        column = letters[letter]
        if column.name is None or column.name in chosen:
            continue
        values = numbers_in(sheet, column)
        if letter in "mb":
            borne_out = column.header.islower() or len(symbols) > 1 or not values[0] > 0
        elif letter == "l":
            borne_out = not values[0] < np.nanmax(values, initial=0) or len(symbols) > 1
        else:
            alive = [numbers_in(sheet, other) for other in sheet.named("nx")]
            borne_out = not any(np.allclose(values, ratio(n, n.sum()), 0, 0.006) for n in alive)
        if not borne_out:
            sheet.ignore([column], f"nothing shows that it is {column.name}")
            sheet.warn(
                "not-read",
                f"{quoted(column.header)} is not read: nothing shows that it is {column.name}.",
                ("if it is, say ", _naming(column, column.name)),
            )


def _prefer_the_sum(sheet: Sheet, chosen: set[str]) -> None:
    """Beside N, the Males and Females that add up to it are not two more tables."""
    wholes = [c for c in sheet.named("nx") if not words.group_in(c.header)]
    parts = [c for c in sheet.named("nx") if c not in wholes]
    if len(wholes) == 1 and len(parts) > 1 and "nx" not in chosen:
        summed = np.nansum([numbers_in(sheet, part) for part in parts], axis=0)
        if np.allclose(summed, numbers_in(sheet, wholes[0])):
            sheet.rename(parts, None)


def _settle_capitals(sheet: Sheet, chosen: set[str]) -> None:
    deaths = {_symbol(column): column for column in sheet.named("deaths")}
    dropped = [deaths["dx"]] if {"dx", "Dx"} <= set(deaths) else []
    if "Dx" in deaths and dropped and all(row[deaths["Dx"].index].missing for row in sheet.rows):
        dropped = [deaths["Dx"]]
    for name, (capital, meaning) in _CAPITALS.items():
        columns = sheet.named(name)
        capitals = [column for column in columns if _symbol(column) == capital]
        if not capitals or name in chosen:
            continue
        others = [c for c in sheet.columns if c.name and c not in capitals]
        all_capitals = all(c.header[:1].isupper() for c in others)
        first = sheet.rows[0][capitals[0].index].text
        starts_whole = name != "lx" or re.fullmatch(r"1[0, ]*(\.0*)?|100%", first)
        if len(capitals) < len(columns):
            dropped += capitals
        elif all_capitals and starts_whole:
            text = f"{quoted(capitals[0].header)} is read as {name}, not as {meaning}."
            sheet.note("capital", text)
        elif any(c.name in ("nx", "lx", "px", "qx") for c in others):
            dropped += capitals
        else:
            raise sheet.header_place.error(
                f"{quoted(capitals[0].header)} with a capital is {meaning}, which is not {name}",
                (f"if it does hold {name}, say ", _naming(capitals[0], name)),
            )
    sheet.ignore(dropped, "it follows from the other columns")


def _settle_sx(sheet: Sheet) -> None:
    """Books use S(x) for the number of survivors, for their share, and for their rate."""
    stated = {column.name for column in sheet.columns}
    for column in sheet.named("sx"):
        values, widths = numbers_in(sheet, column), _widths(sheet)
        share = re.search("%|percent", column.header, re.I) and np.nanmax(values, initial=0) > 1
        values /= 100 if share else 1
        falls = not (np.diff(values)[widths[:-1] > 0] > 0).any()
        counts = np.nanmax(values, initial=0) > 1
        name = "nx" if counts else "lx" if falls and values[0] == 1 else "px"
        if stated & {"lx", "px", "qx", name} or (len(column.header) == 1 and "nx" in stated):
            sheet.rename([column], None)
        elif (counts and not falls) or (name == "px" and falls and _ages(sheet)[0] > 0):
            raise sheet.header_place.error(
                f"{quoted(column.header)} could be survivors or their rate of survival",
                ("say ", _naming(column, "KIND"), ", where KIND is nx, lx or px"),
            )
        else:
            sheet.rename([column], name)


def _ages(sheet: Sheet) -> Array:
    ages = np.full(len(sheet.rows), np.nan)
    for at, cell in enumerate(row[sheet.named("age")[0].index] for row in sheet.rows):
        try:
            ages[at] = read_label(cell.text, None, sheet.header_place).start
        except InputError:
            continue
    return ages


def _widths(sheet: Sheet) -> Array:
    """The step to the next row's age; NaN where a group ends."""
    steps = np.append(np.diff(_ages(sheet)), np.nan)
    return np.where(steps > 0, steps, np.nan)


def _is_death_rate(sheet: Sheet, column: Column) -> bool:
    """True of a demographer's m(x), which is deaths over time lived."""
    mx = numbers_in(sheet, column)
    if not mx[0] > 0:
        return False
    of = {_symbol(c).removeprefix("n"): c for c in sheet.columns}
    if "dx" in of and "Lx" in of:
        rate = ratio(numbers_in(sheet, of["dx"]), numbers_in(sheet, of["Lx"]))
        if np.isclose(mx, rate, 0.03, 1e-4).mean() >= 0.7:
            return True
    widths = _widths(sheet)
    for name in ("qx", "px", "lx", "nx"):
        for values in (numbers_in(sheet, other) for other in sheet.named(name)):
            if name in ("lx", "nx"):
                values = ratio(np.append(values[1:], np.nan), values)
            qx = values if name == "qx" else 1 - values
            rate = ratio(qx, widths * (1 - qx / 2))
            known = rate > 0
            if known.sum() > 2 and np.isclose(mx, rate, 0.05, 1e-5)[known].mean() >= 0.7:
                return True
    return False


def _check_deaths_per(sheet: Sheet, column: Column) -> None:
    """Deaths per 1,000 born add up to 1,000. Others may be per 1,000 alive."""
    if (scale := words.scale_of(column.header)) and not sheet.named("lx"):
        cohorts = np.nansum(numbers_in(sheet, column)) / scale
        if abs(cohorts - max(np.isnan(_widths(sheet)).sum(), 1)) > 0.02:
            raise sheet.header_place.error(
                f"{quoted(column.header)} does not add up to {scale:,}",
                ("say ", _naming(column, "qx"), " if it is a rate among those alive"),
                (_naming(column, "deaths"), " if it is a count"),
            )
