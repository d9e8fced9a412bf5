"""What a process may do in a year, and what it may remember. `seasons.py` says when."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, ClassVar, Literal, TypeVar

from popmod.arrays import Array

if TYPE_CHECKING:
    from popmod.engine.model import Rates, Shifts
    from popmod.engine.seasons import Year

P = TypeVar("P", bound="Process")
_MOMENTS = (
    *("shifts", "winter_survival", "after_winter", "breeding", "summer_survival", "departure"),
    *("after_hunt", "additions", "remember", "measures"),
)


class Process:
    """Something that acts on a herd besides its rates and its hunts.

    It overrides only the moments at which it acts. It holds nothing that changes from year to
    year: all that it remembers is `now.memory[name]`, an array with the batch last, which it
    replaces and never changes in place. `scale` says how a fit should treat that memory: as it
    is, in logarithms, or as following from the parameters alone.
    """

    name: ClassVar[str]
    scale: ClassVar[Literal["plain", "logarithm", "follows"]] = "plain"
    moments: ClassVar[tuple[str, ...]] = ()

    def __init_subclass__(cls) -> None:
        cls.moments = tuple(m for m in _MOMENTS if getattr(cls, m) is not getattr(Process, m))

    def first_memory(self, herd: Array) -> Array | None:
        """What it remembers at the start, beside this post-hunt herd."""
        return None

    def shifts(self, now: "Year") -> "Shifts":
        """What it adds to the logarithms of the year's rates."""
        raise NotImplementedError

    def winter_survival(self, now: "Year", survival: Array, herd: Array) -> Array:
        return survival

    def after_winter(self, now: "Year", herd: Array) -> None:
        """Take further deaths from the herd, in place."""

    def breeding(self, now: "Year") -> Array | None:
        """What it multiplies the proportion breeding by."""
        return None

    def summer_survival(self, now: "Year", survival: Array, spring: Array) -> Array:
        """`spring` has a class more than a Fall herd, as the oldest is not yet merged or dead."""
        return survival

    def departure(self, now: "Year", herd: Array) -> Array:
        """The pre-hunt herd, where that is not the one that the rates gave."""
        return herd

    def after_hunt(self, now: "Year", season: str, before: Array, after: Array) -> None:
        """See what a season's hunts did."""

    def additions(self, now: "Year") -> Array | None:
        """The animals that it adds after the Fall hunts."""
        return None

    def remember(self, now: "Year", herd: Array) -> None:
        """Bring its memory to the end of the year."""

    def measures(self, now: "Year", herd: Array) -> dict[str, Array]:
        """What it adds to the yearly results, by name, from the post-hunt herd."""
        return {}

    def for_alike(self, count: int) -> "Process":
        """A quicker stand-in, for a batch that is made of runs of so many nearly equal herds."""
        return self

    def on_average(self) -> "Process | None":
        """What stands for it in a long run without chance; None if it leaves no lasting mark."""
        return self

    def at_size(self, rates: "Rates", total: Array) -> "Rates":
        """The rates that shape the ages of a starting herd of this size."""
        return rates

    @property
    def usual_total(self) -> Array | None:
        """If it regulates the herd, the total from which it measures the herd's size."""
        return None


class Processes:
    """A model's processes, in the order in which they act within any one moment."""

    def __init__(self, processes: Iterable[Process] = ()) -> None:
        self._by_name = {process.name: process for process in processes}
        self.at: dict[str, list[Process]] = {moment: [] for moment in _MOMENTS}
        for process in self:
            for moment in process.moments:
                self.at[moment].append(process)

    def __iter__(self) -> Iterator[Process]:
        return iter(self._by_name.values())

    def find(self, kind: type[P]) -> P | None:
        return next((process for process in self if isinstance(process, kind)), None)

    def first_memory(self, herd: Array) -> dict[str, Array]:
        found = {process.name: process.first_memory(herd) for process in self}
        return {name: memory for name, memory in found.items() if memory is not None}

    def additions(self, now: "Year") -> Array | None:
        added = [each for p in self.at["additions"] if (each := p.additions(now)) is not None]
        return sum(added[1:], added[0]) if added else None

    def on_average(self) -> "Processes":
        return Processes(filter(None, (process.on_average() for process in self)))

    @property
    def usual_total(self) -> Array | None:
        """None if nothing regulates the herd."""
        return next((p.usual_total for p in self if p.usual_total is not None), None)
