"""Environmental stochasticity: where a year's luck comes from."""

from dataclasses import dataclass

from popmod.arrays import Array
from popmod.engine.streams import Streams


class Environment:
    """A world without chance, in which nothing is drawn."""

    def normal(self, name: str, year: int) -> Array | None:
        """A standard normal score."""
        return None

    def strikes(self, name: str, year: int, chance: Array) -> Array | None:
        """Whether an event strikes. A fit that is unsure gives a degree, in place of a flag."""
        return None


@dataclass(frozen=True)
class EnvironmentalStochasticity(Environment):
    streams: Streams

    def normal(self, name: str, year: int) -> Array:
        return self.streams.normal(name, year)

    def strikes(self, name: str, year: int, chance: Array) -> Array:
        return self.streams.uniform(f"catastrophe {name}", year) < chance
