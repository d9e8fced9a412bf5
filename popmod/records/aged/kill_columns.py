"""The columns beside a harvest's ages that say how many were killed, and of which samples."""

from dataclasses import dataclass

from popmod.errors import Place, Problems, quoted
from popmod.records import row_keys
from popmod.records.kill_shapes import KillSheet
from popmod.records.vocabulary.age_labels import AgeLabel
from popmod.tables.grid import Cell
from popmod.tables.sheet import Column


@dataclass
class Sample:
    """The rows of one unit and sex. `group` is what it is pooled into, and is "" if all are."""

    group: str
    keys: dict[str, str]
    sex: str | None
    years: set[int]
    labels: set[AgeLabel]


@dataclass(frozen=True)
class Kill:
    """A number of animals in a year, of one of the kinds in KILLS, among these samples."""

    kind: str
    year: int
    samples: list[int]
    number: float
    place: Place


def kills_in(
    read: KillSheet,
    column: Column,
    parts: list[list[list[Cell]]],
    samples: list[Sample],
    years: dict[str, int],
) -> list[Kill]:
    """A column's kills. Beside ages that run down, one kill is written on many rows."""
    sheet, (kind, _, sex) = read.sheet, str(column.name).partition(" ")
    year_at = sheet.named("year")[0].index
    if (sex or kind.startswith("antler")) and not all(sample.sex for sample in samples):
        raise sheet.header_place.error(
            f"{quoted(column.header)} needs the sex of the aged animals, as male or female; give "
            f"it, or if they are all of this kill add --column total={quoted(column.header)}"
        )
    given: dict[tuple[int, int], dict[float, Cell]] = {}
    for at, rows in enumerate(parts):
        for row in rows if sex in ("", samples[at].sex) else []:
            cell, held = row[column.index], given.setdefault((at, years[row[year_at].text]), {})
            if (number := row_keys.animals(sheet, cell)) is not None:
                held.setdefault(cell.line if read.across else number, cell)
    problems = Problems()
    for (at, year), held in given.items():
        if len(held) > 1 and not read.across:
            one, other = list(held.values())[:2]
            problems.add(
                sheet.place(other),
                f"{other.text} differs from {one.text} on line {one.line}; give one kill for a "
                "year and group, or name the column of counts by age with --column nx=HEADER",
            )
        elif not held and kind != "unaged" and not _of_another_sex(kind, samples[at]):
            row = next(row for row in parts[at] if years[row[year_at].text] == year)
            problems.add(sheet.place(row[column.index]), f"the kill of {year} is missing; give it")
    problems.check()
    given = {key: held for key, held in given.items() if held}

    def shared(headers: list[str]) -> list[list[tuple[int, int]]]:
        sets: dict[tuple[object, ...], list[tuple[int, int]]] = {}
        for at, year in given:
            sets.setdefault((year, *(samples[at].keys[h] for h in headers)), []).append((at, year))
        return list(sets.values())

    def alike(keys: list[tuple[int, int]]) -> bool:
        return (
            len({sum(row_keys.count(sheet, c) for c in given[key].values()) for key in keys}) == 1
        )

    scope = [each.header for each in read.parting]
    for each in reversed(read.parting):
        wider = shared(fewer := [header for header in scope if header != each.header])
        by_sex = each.name == "sex"
        if (read.across and not by_sex) or not all(map(alike, wider)):
            continue
        one_cell = read.across and all(len({min(given[k]) for k in keys}) == 1 for keys in wider)
        plain = one_cell or (by_sex and kind.startswith("antler"))
        if len(wider) < len(shared(scope)) and not plain:
            sheet.warnings.append(
                f"{quoted(column.header)} is the same for every {each.header}, so it is taken as "
                "one number for them all together."
            )
        scope = fewer
    kills = []
    for keys in shared(scope):
        cells = list(given[keys[0]].values())
        number = sum(row_keys.count(sheet, cell) for cell in cells)
        kills.append(Kill(kind, keys[0][1], [at for at, _ in keys], number, sheet.place(cells[0])))
    return kills


def _of_another_sex(kind: str, sample: Sample) -> bool:
    return kind == "antlered" and sample.sex != "males"
