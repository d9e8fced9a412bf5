"""Sort aged animals into bins that do not overlap, and the bins into samples."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

from popmod.errors import Place
from popmod.records.aged.samples import AgedSample

T = TypeVar("T")
# Each is a hunt category, a sex and an age class.
Cells = frozenset[tuple[str, str, int]]


@dataclass(frozen=True)
class Entry:
    """Some of a year's animals. `number` is None for a blank, and `age` is the label as written."""

    year: int
    kill: Cells
    number: float | None
    sex: str
    age: str
    place: Place

    @property
    def categories(self) -> frozenset[str]:
        return frozenset(name for name, _, _ in self.kill)


def joined(sets: Iterable[frozenset[T]]) -> list[frozenset[T]]:
    """The unions of the sets that overlap."""
    found: list[frozenset[T]] = []
    for one in dict.fromkeys(sets):
        touched = [other for other in found if other & one]
        found = [other for other in found if not other & one] + [one.union(*touched)]
    return found


def empty_bins(entries: Sequence[Entry], usual: Iterable[Cells]) -> Iterator[Cells]:
    """Those of the `usual` bins, taken in order, that a year's entries leave room for."""
    taken = {cell for entry in entries for cell in entry.kill}
    for kill in usual:
        if kill and not kill & taken:
            taken |= kill
            yield kill


def samples_of(year: int, entries: Sequence[Entry], order: Sequence[str]) -> Iterator[AgedSample]:
    """One year's samples. A bin with a blank in it is left out."""
    counts = {}
    for kill in joined(entry.kill for entry in entries):
        numbers = [entry.number for entry in entries if entry.kill <= kill]
        if None not in numbers:
            counts[kill] = math.fsum(filter(None, numbers))
    hunts = {kill: frozenset(name for name, _, _ in kill) for kill in counts}
    for names in sorted(joined(hunts.values()), key=lambda names: min(map(order.index, names))):
        held = {kill: counts[kill] for kill in counts if hunts[kill] <= names}
        animals = {kill: frozenset((sex, age) for _, sex, age in kill) for kill in held}
        bins = sorted(joined(animals.values()), key=min)
        numbers_in = [sum(held[kill] for kill in held if animals[kill] <= one) for one in bins]
        if len(bins) > 1 and any(numbers_in):
            categories = tuple(sorted(names, key=order.index))
            yield AgedSample(year, categories, tuple(bins), tuple(numbers_in))
