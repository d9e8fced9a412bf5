"""The value of each number in a scenario, for a batch."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np

from popmod.arrays import Array
from popmod.scenario.numbers import Number
from popmod.scenario.yaml_text import KeyPath

Overrides = Mapping[KeyPath, Array]


@lru_cache(maxsize=4096)
def _constant(value: float) -> Array:
    shared = np.full(1, value)
    shared.flags.writeable = False
    return shared


class Values:
    """Gives a number as an array over the batch if it varies, and of length 1 if not."""

    def __init__(self, overrides: Overrides | None = None) -> None:
        self.overrides = overrides or {}

    def __call__(self, number: Number | None, default: float = np.nan) -> Array:
        if number is None:
            return _constant(default)
        varied = self.overrides.get(number.key)
        return _constant(number.value) if varied is None else varied

    def optional(self, number: Number | None) -> Array | None:
        return None if number is None else self(number)


def stack(rows: Sequence[Array]) -> Array:
    """Rows as one array, as wide as the batch only if one of them is."""
    width = max(map(len, rows))
    if width == 1:
        return np.array(rows)
    stacked = np.empty((len(rows), width))
    for index, row in enumerate(rows):
        stacked[index] = row
    return stacked
