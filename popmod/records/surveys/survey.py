"""One survey: the records of a year and season, and the errors that are stated for them."""

import math
import re
from statistics import NormalDist

from popmod.errors import InputError, Place, quoted
from popmod.records.measures import ALL_RATIOS, SURVIVALS
from popmod.records.reader.roles import Record
from popmod.records.reader.source import Source
from popmod.records.surveys.columns import WHOLE_HERD
from popmod.records.vocabulary.surveys import COUNTED
from popmod.tables.sheet import Sheet


class Survey:
    """Its numbers go by names such as total and total_se. `season` is empty if none is stated."""

    def __init__(self, sheet: Sheet, source: Source, records: list[Record]) -> None:
        self._sheet, self._source = sheet, source
        self.year, self.season = records[0].keys.year or 0, records[0].keys.season
        self.place = sheet.line_place(records[0].cell.line)
        self._levels: dict[str, float] = {}
        self._records: dict[str, Record] = {}
        for record in records:
            measure = "total" if record.measure == WHOLE_HERD else record.measure
            statistic = record.statistic.rstrip("0123456789")
            if level := re.search(r"(lower|upper)(\d\d)", record.statistic):
                self._levels[measure] = max(int(level[2]), 1) / 100
            name = f"{measure}_{statistic}" if statistic else measure
            if self._records.setdefault(name, record) is not record:
                raise sheet.header_place.error(f"two columns mean {name}", "remove or rename one")

    def __contains__(self, name: str) -> bool:
        return name in self._records

    def number(self, name: str) -> float | None:
        if (record := self._records.get(name)) is None or record.number is None:
            return None
        if record.measure not in ALL_RATIOS or record.statistic == "cv":
            return record.number
        if record.cell.text.endswith("%"):  # 28% of the females is 28 per 100
            return 100 * record.number
        return record.number * 100 / (self._source.ratios_per or 100)

    def place_of(self, name: str) -> Place:
        record = self._records.get(name)
        return self._sheet.place(record.cell) if record else self.place

    def refuse(self, name: str, message: str) -> InputError:
        cell = self._records[name].cell
        return self._sheet.place(cell).error(f"{quoted(cell.text)} {message}")

    def stated_error(self, measure: str, value: float) -> float | None:
        se, cv, lower, upper = (
            self.number(f"{measure}_{part}") for part in ("se", "cv", "lower", "upper")
        )
        logged = value > 0 and measure not in SURVIVALS
        if se is not None and measure in COUNTED and self._is_share(measure):
            se *= value
        elif se and value:
            self._check_scale(measure, value, se)
        if cv is not None and se is None:
            if not 0 < cv <= 1.5:
                raise self.refuse(f"{measure}_cv", "is not a CV; write one like 0.1 or 10%")
            se = cv * value
        if se is not None:
            if se == 0:
                raise self.refuse(measure, "has an error of 0; give its SE or leave it blank")
            return se / value if logged else se
        if lower is None and upper is None:
            return None
        if lower is None or upper is None or not (lower <= value <= upper and lower < upper):
            raise self.refuse(measure, "must lie between a lower and an upper bound")
        width = upper - lower
        if logged:
            width = math.log(upper / lower) if lower else width / value
        level = self._levels.get(measure) or self._source.confidence or 0.95
        return width / (2 * NormalDist().inv_cdf((1 + level) / 2))

    def _is_share(self, name: str) -> bool:
        value, se = (self._records[each].cell.text for each in (name, f"{name}_se"))
        return "%" in se and "%" not in value

    def _check_scale(self, measure: str, value: float, se: float) -> None:
        if measure in SURVIVALS:
            too_small, too_large = False, se > 0.5
        else:
            too_small, too_large = se < min(1, value / 200), se > 3 * value + 10
        if too_small or too_large:
            raise self.refuse(
                f"{measure}_se",
                f"is far too {'small' if too_small else 'large'} for the SE of {value:g}; give it "
                f"in the units of {measure}, or head the column {measure}_cv if it is a CV",
            )
