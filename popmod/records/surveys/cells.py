"""The numbers in a survey's row: its estimates, and the errors that are stated for them."""

import math
import re
from statistics import NormalDist

from popmod import limits
from popmod.errors import quoted
from popmod.records.measures import ALL_RATIOS, SURVIVALS
from popmod.records.reader.reading import Source
from popmod.records.surveys.columns import WHOLE_HERD
from popmod.records.vocabulary.surveys import COUNTED, UNCLASSIFIED
from popmod.tables.grid import Cell
from popmod.tables.sheet import Sheet

_NO_DATA_CODES = (999, 9999, 99999)


class SurveyCells:
    def __init__(self, sheet: Sheet, source: Source) -> None:
        self._sheet, self._source = sheet, source
        self._levels: dict[str, float] = {}
        self._columns: dict[str, int] = {}
        for column in (c for c in sheet.columns if c.name not in (None, "ignored", UNCLASSIFIED)):
            name = "total" if column.name == WHOLE_HERD else str(column.name)
            if level := re.fullmatch(r"(.*)(_lower|_upper)(\d\d)", name):
                name, self._levels[level[1]] = level[1] + level[2], max(int(level[3]), 1) / 100
            if self._columns.setdefault(name, column.index) != column.index:
                raise sheet.header_place.error(f"two columns mean {name}; remove or rename one")

    def __contains__(self, name: str) -> bool:
        return name in self._columns

    def cell(self, row: list[Cell], name: str) -> Cell:
        return row[self._columns[name]]

    def unclassified(self, row: list[Cell]) -> float:
        cells = [row[column.index] for column in self._sheet.named(UNCLASSIFIED)]
        return sum(self._read(cell, UNCLASSIFIED) or 0 for cell in cells)

    def number(self, row: list[Cell], name: str) -> float | None:
        return self._read(self.cell(row, name), name) if name in self else None

    def _read(self, cell: Cell, name: str) -> float | None:
        value = self._sheet.number(cell)
        coded = name.startswith(ALL_RATIOS) and value in _NO_DATA_CODES
        if value is not None and (coded or not 0 <= value <= limits.NUMBER):
            raise self._sheet.place(cell).error(
                f"{cell.text} looks like a code for no data; leave a missing survey blank"
            )
        if value is not None and name.startswith(ALL_RATIOS) and not name.endswith("_cv"):
            if cell.text.endswith("%"):  # 28% of the females is 28 per 100
                return 100 * value
            return value * 100 / (self._source.ratios_per or 100)
        return value

    def refuse(self, row: list[Cell], name: str, message: str) -> Exception:
        cell = row[self._columns[name]]
        return self._sheet.place(cell).error(f"{quoted(cell.text)} {message}")

    def stated_error(self, row: list[Cell], measure: str, value: float) -> float | None:
        se, cv, lower, upper = (
            self.number(row, f"{measure}_{part}") for part in ("se", "cv", "lower", "upper")
        )
        logged = value > 0 and measure not in SURVIVALS
        if se is not None and measure in COUNTED and self._is_share(row, measure):
            se *= value
        elif se and value:
            self._check_scale(row, measure, value, se)
        if cv is not None and se is None:
            if not 0 < cv <= 1.5:
                raise self.refuse(row, f"{measure}_cv", "is not a CV; write one like 0.1 or 10%")
            se = cv * value
        if se is not None:
            if se == 0:
                raise self.refuse(row, measure, "has an error of 0; give its SE or leave it blank")
            return se / value if logged else se
        if lower is None and upper is None:
            return None
        if lower is None or upper is None or not (lower <= value <= upper and lower < upper):
            raise self.refuse(row, measure, "must lie between a lower and an upper bound")
        width = upper - lower
        if logged:
            width = math.log(upper / lower) if lower else width / value
        level = self._levels.get(measure) or self._source.confidence or 0.95
        return width / (2 * NormalDist().inv_cdf((1 + level) / 2))

    def _is_share(self, row: list[Cell], name: str) -> bool:
        value, se = (row[self._columns[each]].text for each in (name, f"{name}_se"))
        return "%" in se and "%" not in value

    def _check_scale(self, row: list[Cell], measure: str, value: float, se: float) -> None:
        if measure in SURVIVALS:
            too_small, too_large = False, se > 0.5
        else:
            too_small, too_large = se < min(1, value / 200), se > 3 * value + 10
        if too_small or too_large:
            raise self.refuse(
                row,
                f"{measure}_se",
                f"is far too {'small' if too_small else 'large'} for the SE of {value:g}; give it "
                f"in the units of {measure}, or head the column {measure}_cv if it is a CV",
            )
