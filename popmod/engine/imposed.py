"""What a fit or a plan imposes on a herd, in place of a scenario's own processes or beside them."""

from collections.abc import Callable
from dataclasses import dataclass

from popmod.arrays import Array
from popmod.engine.model import Shifts
from popmod.engine.process import Process
from popmod.engine.seasons import Year


@dataclass(frozen=True)
class HeldTo(Process):
    """Gives each pre-hunt herd from the expected one, in place of any process error."""

    name = "process_error"
    herd: Callable[[Year, Array], Array]

    def departure(self, now: Year, herd: Array) -> Array:
        return self.herd(now, herd)


class Corrected(HeldTo):
    """The same, after any process error."""

    name = "correction"


@dataclass(frozen=True)
class Shifted(Process):
    """Shifts each year's rates, beside any drift or feedback."""

    name = "shift"
    by_year: Callable[[int], Shifts]

    def shifts(self, now: Year) -> Shifts:
        return self.by_year(now.year)


@dataclass(frozen=True)
class Added(Process):
    """Adds animals after each year's hunts, beside any releases."""

    name = "addition"
    by_year: Callable[[int], Array | None]

    def additions(self, now: Year) -> Array | None:
        return self.by_year(now.year)
