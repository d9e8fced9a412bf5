"""The engine's state as a column of the filter's coordinates, and back."""

import math

import numpy as np

from popmod.arrays import Array
from popmod.engine.census import TRACE
from popmod.engine.model import Model, State

_LOG_RANGE = (np.log(TRACE), 45.0)


class Packing:
    """The logarithm of each sex and age comes first, and then each process's memory.

    Memory that is `following` from the parameters is no part of the column.
    """

    def __init__(self, model: Model) -> None:
        memory = model.processes.first_memory(model.initial)
        self._herd = model.initial.shape[:-1]
        self.following = [process.name for process in model.processes if process.scale == "follows"]
        self._shapes = {n: rows.shape[:-1] for n, rows in memory.items() if n not in self.following}
        self._logged = {process.name for process in model.processes if process.scale == "logarithm"}
        self.cells = math.prod(self._herd)
        self.length = self.cells + sum(map(math.prod, self._shapes.values()))

    def pack(self, state: State, size: int) -> Array:
        """[coordinate, batch]."""
        parts = [np.log(state.herd + TRACE)]
        for name in self._shapes:
            rows = state.memory[name]
            parts.append(np.log(rows + TRACE) if name in self._logged else rows)
        packed, at = np.empty((self.length, size)), 0
        for part in parts:
            rows = part.reshape(-1, part.shape[-1])
            packed[at : (at := at + len(rows))] = rows
        return packed

    def unpack(self, year: int, packed: Array) -> State:
        memory, at = {}, self.cells
        for name, shape in self._shapes.items():
            rows = packed[at : (at := at + math.prod(shape))].reshape(*shape, -1)
            memory[name] = _natural(rows) if name in self._logged else rows
        return State(year, _natural(packed[: self.cells]).reshape(*self._herd, -1), memory)


def _natural(logs: Array) -> Array:
    return np.asarray(np.exp(np.clip(logs, *_LOG_RANGE)))
