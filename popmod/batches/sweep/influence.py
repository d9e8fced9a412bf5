"""Which inputs matter most, gathered as the rows go by."""

from collections.abc import Sequence

import numpy as np

from popmod.arrays import Array, ratio
from popmod.batches.sweep.design import TABLE, Axis, Design
from popmod.batches.sweep.shortlist import Columns
from popmod.tables.table import Row, Table

_MOST_BINS = 50
# Columns of the response: the risks that a chart shows, and the share that meets --where.
RISKS = ("chance_below_floor", "chance_within_objective", "quota_change")
ADMITTED = "share_admitted"


def _bin_edges(axis: Axis, design: Design) -> Array:
    """Cuts between an input's values: one bin a value if it has few, else bins of equal count."""
    levels, size = axis.levels, design.sizes[axis.factor]
    few = int(np.clip(np.sqrt(size) / 2, 2, 20))
    if len(design.axes) == 1:  # no other input's scatter needs to be averaged away
        few = _MOST_BINS
    if levels.form == "sampled":
        return np.linspace(*levels.ends, few + 1)[1:-1]
    if levels.form == "steps":
        index = np.linspace(0, size - 1, min(size, _MOST_BINS), endpoint=size <= _MOST_BINS)
        return np.unique(levels.at(np.round(index).astype(int)))[1:]
    values = np.unique(levels.numbers)
    bins = few if axis.factor == TABLE and len(values) > size / 3 else _MOST_BINS
    return values[1:] if len(values) <= bins else values[np.arange(1, bins) * len(values) // bins]


class Influence:
    """Mean outcomes by bin of each input, and of the first two together.

    The columns `charted` are only averaged, over the variants in which each is defined.
    """

    def __init__(
        self, design: Design, outcomes: Sequence[str], charted: Sequence[str] = ()
    ) -> None:
        self._edges = {axis.name: _bin_edges(axis, design) for axis in design.axes}
        self._outcomes = list(dict.fromkeys(outcomes))
        self._pair = list(self._edges)[:2]
        self._views = [[name] for name in self._edges] + (
            [self._pair] if len(self._pair) == 2 else []
        )
        self._sums: dict[tuple[int, str], Array] = {}
        self._origin: dict[str, float] = {}
        self._squares = dict.fromkeys(self._outcomes, 0.0)
        self._charted = {name: np.zeros((2, 1)) for name in charted if name not in outcomes}
        self._varying: set[str] = set()

    def add(self, columns: Columns) -> None:
        defined = np.all([~np.isnan(columns[name]) for name in self._outcomes], axis=0)
        if not defined.any():
            return
        rows = slice(None) if defined.all() else defined
        bins = {n: np.searchsorted(e, columns[n][rows], "right") for n, e in self._edges.items()}
        for name in self._edges.keys() - self._varying:
            values = columns[name][rows]
            if (values != self._origin.setdefault(name, float(values[0]))).any():
                self._varying.add(name)
        # Measured from the first value, the sums of squares lose no digits to a large mean.
        gaps = {}
        for name in self._outcomes:
            values = columns[name][rows]
            gaps[name] = values - self._origin.setdefault(name, float(values[0]))
            self._squares[name] += float(np.square(gaps[name]).sum())
        for index, view in enumerate(self._views):
            shape = [len(self._edges[name]) + 1 for name in view]
            cell = bins[view[0]] if len(view) == 1 else bins[view[0]] * shape[1] + bins[view[1]]
            inputs = {name: columns[name][rows] for name in view}
            for name, weights in {"": None, **inputs, **gaps}.items():
                total = np.bincount(cell, weights, int(np.prod(shape)))
                self._sums[index, name] = self._sums.get((index, name), 0) + total
            for name in self._charted if view == self._pair else ():
                values = columns[name][rows].astype(float)
                parts = np.nan_to_num(values), ~np.isnan(values)
                sums = [np.bincount(cell, part, int(np.prod(shape))) for part in parts]
                self._charted[name] = self._charted[name] + sums

    def shares(self) -> Table:
        """The share of each outcome's variance that each input explains alone."""
        rows: list[Row] = []
        for index, name in enumerate(self._edges if self._sums else ()):
            count, row = self._sums[index, ""], {}
            for outcome in self._outcomes:
                sums = self._sums[index, outcome]
                grand = sums.sum() ** 2 / count.sum()
                between = ratio(sums**2, count, 0.0).sum() - grand
                spread = self._squares[outcome] - grand
                # Bins lose what varies within them, though a sole input is the cause of that too.
                explained = spread if self._varying == {name} else between
                row[outcome] = float(np.clip(ratio(explained, spread), 0, 1))
            rows.append({"input": name, **row})
        rows.sort(key=lambda row: -np.nan_to_num(row[self._outcomes[0]]))
        return Table.from_rows(rows, ["input"])

    def response(self) -> Table:
        """Mean outcomes by the first one or two inputs, which is what a chart shows."""
        if not self._sums:
            return Table.from_rows([], (*self._pair, *self._outcomes, *self._charted))
        index = self._views.index(self._pair)
        count = self._sums[index, ""]
        centres = [ratio(self._sums[i, n], self._sums[i, ""]) for i, n in enumerate(self._pair)]
        grid = np.meshgrid(*centres, indexing="ij")
        columns = {name: axis.ravel() for name, axis in zip(self._pair, grid, strict=True)}
        for name in self._outcomes:
            columns[name] = ratio(self._sums[index, name], count) + self._origin[name]
        columns |= {name: ratio(*sums) for name, sums in self._charted.items()}
        return Table({name: c[count > 0] for name, c in {**columns, "variants": count}.items()})
