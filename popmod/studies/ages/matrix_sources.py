"""Projection matrices from a stage table, a life table or a scenario."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from popmod import limits
from popmod.arrays import Array
from popmod.demography import leslie
from popmod.engine.model import FEMALES
from popmod.errors import Place, Problems, quoted
from popmod.scenario.assembly.model import build_model
from popmod.scenario.scenario import Scenario
from popmod.studies.ages.reading import AgeTable, Group
from popmod.studies.ages.schedules import Derivation, Treatment, step_survival
from popmod.tables.grid import Cell, Grid
from popmod.tables.headers import squeeze
from popmod.tables.numbers import NumberStyle, looks_numeric
from popmod.tables.reader import decimal_mark, is_total_or_note

VitalRates = Mapping[str, Array]


@dataclass(frozen=True)
class Source:
    """`build` makes a matrix with the same λ from `rates`, which are listed by `ages`."""

    matrix: Array
    stages: list[Any]
    start: Array | None = None
    ages: Array = field(default_factory=lambda: np.zeros(0))
    rates: VitalRates = field(default_factory=dict)
    build: Callable[[VitalRates], Array] | None = None


def _births(rates: VitalRates) -> Array:
    return np.asarray(np.prod([rates[name] for name in rates if name != "survival"], axis=0))


def from_life_table(table: AgeTable, group: Group, treatment: Treatment, census: str) -> Source:
    derived = Derivation(table, group, treatment)
    schedule = derived.schedule
    px = step_survival(schedule, group)
    if not derived.factors or not 2 <= len(px) <= limits.AGES:
        raise group.places["age"][0].error(
            f"a Leslie matrix needs births (mx, or clutch_size) and 2 to {limits.AGES} ages"
        )
    arrange = leslie.pre_breeding if census == "pre" else leslie.post_breeding
    first = int(census == "pre")
    # Survival in a closed last class is no rate: it is 0 by definition.
    exists = np.append(np.ones(len(px) - 1), bool(schedule.open_survival))

    def build(rates: VitalRates) -> Array:
        return arrange(rates["survival"] * exists, _births(rates))

    rates = {"survival": px, **derived.factors}
    start = group.filled("nx")[first:] if "nx" in group.values else None
    table.notes.append(
        f"A {census}-breeding census: classes start at age {schedule.ages[first]:g}."
    )
    if (step := schedule.widths[0]) != 1:
        table.notes.append(f"One step is {step:g} units of age, and λ and r are per step.")
    return Source(build(rates), schedule.ages[first:].tolist(), start, schedule.ages, rates, build)


def from_scenario(scenario: Scenario) -> Source:
    model = build_model(scenario)
    base, plus = model.base_rates, model.biology.plus_group
    winter, summer = base.winter[FEMALES, :, 0], base.summer[FEMALES, :, 0]
    mates = np.arange(len(winter)) >= model.biology.first_mating[FEMALES]
    rates = {
        "survival": summer * winter,
        "clutch_size": base.clutch_size[:, 0],
        "proportion_female": 1 - base.proportion_male[:, 0],
        "proportion_breeding": base.proportion_breeding[:, 0],
    }

    def build(rates: VitalRates) -> Array:
        """Counted in Spring, where the entries are linear in each year's survival."""
        px = rates["survival"]
        spring = leslie.post_breeding(np.append(px, 0.0), np.append(0.0, _births(rates) * mates))
        spring = spring[:-1, :-1]
        spring[-1, -1] += px[-1] * plus
        return spring

    ages = np.arange(len(winter)) + 0.5
    matrix = leslie.fall(winter, summer, _births(rates), plus)
    return Source(matrix, ages.tolist(), model.initial[FEMALES, :, 0], ages, rates, build)


def from_stages(grids: list[Grid], decimal: str | None) -> Source:
    """The first reading of the file that is a square of numbers, with or without labels."""
    readings = [(grid, *_numeric_rows(grid)) for grid in grids]
    # Decimal commas cut at the commas give more numbers, but stray semicolons come with them.
    whole = [
        r for r in readings if not any(";" in c.text or "\t" in c.text for row in r[1] for c in row)
    ]
    grid, rows, above = max(whole or readings, key=lambda r: _likeness(r[1]))
    place = Place(grid.source, rows[0][0].line if rows else None)
    if not rows:
        raise place.error("found neither a life table (with an age column) nor a square of numbers")
    if len(rows) == len(rows[0]) and not looks_numeric(rows[0][0].text):
        heads = [cell.text for cell in rows[0][1:]]
        if heads == [row[0].text for row in rows[1:]]:  # numbers as labels, down and across
            above, rows = [rows[0][0]._replace(text=""), *rows[0][1:]], rows[1:]
    labelled = all(len(row) == len(rows) + 1 for row in rows) and (
        (bool(above) and above[0].text == "") or not any(looks_numeric(row[0].text) for row in rows)
    )
    stages: list[Any] = list(range(1, len(rows) + 1))
    heads = [cell.text for cell in above if cell.text][-len(rows) :]
    if labelled:
        stages, rows = [row[0].text for row in rows], [row[1:] for row in rows]
        across, down = ([squeeze(label) for label in labels] for labels in (heads, stages))
        if across != down and sorted(across) == sorted(down):
            raise place.error("rows and columns name the stages in different orders; use one order")
    elif len(heads) == len(rows) > 1:
        stages = list(heads)
    if len(rows) > limits.AGES or len(set(stages)) < len(stages):
        raise place.error(f"a matrix needs distinct stages, and at most {limits.AGES} of them")
    return Source(_entries(grid, rows, decimal), stages)


def _numbers(row: list[Cell]) -> int:
    return sum(looks_numeric(cell.text) for cell in row)


def _likeness(rows: list[list[Cell]]) -> tuple[bool, int]:
    """How like a matrix a reading is: whether its numbers make a square, and how many there are."""
    numbers = sum(map(_numbers, rows))
    return len(rows) > 1 and numbers == len(rows) ** 2, numbers


def _numeric_rows(grid: Grid) -> tuple[list[list[Cell]], list[Cell]]:
    """The rows of the matrix, without empty margins, and the row of text above them."""
    filled = [row for row in grid.rows if any(cell.text for cell in row)]
    numeric: list[list[Cell]] = []
    for row in filled:
        cells = [cell for cell in row if cell.text]
        # A title may hold a year, so a row with words needs more than that to count.
        titled = _numbers(cells) < 2 <= len(cells) and " " in cells[0].text and not numeric
        if _numbers(cells) and not titled and not is_total_or_note(cells[0].text):
            numeric.append(row)
    if not numeric:
        return [], []
    used = [cell.column for row in numeric for cell in row if cell.text]
    inside = slice(min(used), max(used) + 1)
    at = filled.index(numeric[0])
    return [row[inside] for row in numeric], filled[at - 1][inside] if at else []


def _entries(grid: Grid, rows: list[list[Cell]], decimal: str | None) -> Array:
    style = NumberStyle(
        (cell for row in rows for cell in row), grid.delimiter, decimal_mark(decimal)
    )
    problems = Problems()
    matrix = np.zeros((len(rows), len(rows)))
    for values, row in zip(matrix, rows, strict=True):
        if len(row) != len(rows):
            raise Place(grid.source, row[0].line).error(
                f"{len(row)} values in this row, but {len(rows)} rows; a matrix must be square, "
                "and a life table needs headers such as age, lx and mx"
            )
        for column, cell in enumerate(row):
            place = Place(grid.source, cell.line, f"cell {cell.address}")
            try:
                values[column] = style.read(cell)
            except ValueError as error:
                problems.add(
                    place, "blank; write 0 for no transition" if cell.missing else str(error)
                )
            if not 0 <= values[column] <= limits.NUMBER:
                problems.add(place, f"{quoted(cell.text)} is impossible; give 0 to 1e15")
    problems.check()
    return matrix
