"""The best variants that meet every condition, gathered as the rows go by."""

import operator
import re
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from popmod.arrays import Array
from popmod.errors import Place, quoted, suggest
from popmod.scenario import numbers
from popmod.scenario.names import match

Columns = Mapping[str, Array]
_OPERATORS = {"<=": operator.le, ">=": operator.ge, "!=": operator.ne, "==": operator.eq}
_OPERATORS |= {"<": operator.lt, ">": operator.gt, "=": operator.eq}


def column_named(name: str, known: Sequence[str], place: Place) -> str:
    if (found := match(name.strip(), known)) is None:
        raise place.error(f"no column {quoted(name.strip())}; {suggest(name.strip(), known)}")
    return found


def parse_condition(text: str, known: Sequence[str]) -> Callable[[Columns], Array]:
    """A test like final_total>=8000. An event that never happens is later than any year."""
    place = Place(option="where")
    parts = re.split(f"({'|'.join(_OPERATORS)})", text.replace("≥", ">=").replace("≤", "<="))
    if len(parts) != 3:
        raise place.error(f'{quoted(text)} is not one condition; write like "final_total>=8000"')
    name, compare = column_named(parts[0], known, place), _OPERATORS[parts[1]]
    never = parts[2].strip().lower() in ("never", "none", "null")
    value = np.inf if never else numbers.parse_number(parts[2], numbers.ANY, place)
    return lambda columns: np.asarray(compare(_comparable(name, columns), value))


def _comparable(name: str, columns: Columns) -> Array:
    column = columns[name]
    return np.where(np.isnan(column), np.inf, column) if name.startswith("first_") else column


class Shortlist:
    """The best rows that meet every condition. Ties go to the earlier variant."""

    def __init__(
        self, known: Sequence[str], where: Sequence[str], rank: str, ascending: bool, top: int
    ) -> None:
        self._conditions = [parse_condition(text, known) for text in where]
        self.rank = column_named(rank, known, Place(option="rank"))
        self._sign, self._top = 1 if ascending else -1, top
        self.best: dict[str, Array] = {}
        self.matched = 0

    def admits(self, columns: Columns) -> Array:
        kept = np.ones(len(columns[self.rank]), dtype=bool)
        for condition in self._conditions:
            kept &= condition(columns)
        return kept

    def add(self, columns: Columns) -> None:
        kept = self.admits(columns)
        self.matched += int(kept.sum())
        if len(self.best.get(self.rank, ())) == self._top:
            kept &= ~(self._scores(columns) >= self._scores(self.best)[-1])
        rows = np.flatnonzero(kept)
        rows = rows[np.argsort(self._scores(columns)[rows], kind="stable")[: self._top]]
        pool = {n: np.concatenate([self.best.get(n, c[:0]), c[rows]]) for n, c in columns.items()}
        order = np.argsort(self._scores(pool), kind="stable")[: self._top]
        self.best = {name: column[order] for name, column in pool.items()}

    def _scores(self, columns: Columns) -> Array:
        return self._sign * _comparable(self.rank, columns)
