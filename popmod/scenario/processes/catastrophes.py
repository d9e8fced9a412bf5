"""Catastrophes: rare years that multiply winter survival, breeding, or both.

They strike only by chance, and remember nothing. In the long run, growth multiplies from year to
year, so survival s with a chance p counts as s^p each year. Lost births are averaged plainly,
since the adults live through them.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce
from typing import TYPE_CHECKING, Self

import numpy as np
from pydantic import Field

from popmod.arrays import Array
from popmod.engine.seasons import Year
from popmod.errors import Problems
from popmod.scenario.fields import Proportion
from popmod.scenario.processes.base import ScenarioProcess, Setup
from popmod.scenario.section import Context, Section

if TYPE_CHECKING:
    from popmod.scenario.scenario import Scenario

# Where a fit is unsure of a strike, no effect is taken as worse than this.
_LEAST_EFFECT = 0.01


class Catastrophe(Section):
    chance: Proportion = Field(description="Its chance in any one year.")
    survival: Proportion | None = Field(None, description="Multiplies that winter's survival.")
    breeding: Proportion | None = Field(None, description="Multiplies the proportion breeding.")

    def check_values(self, context: Context, problems: Problems) -> None:
        if not self.survival and not self.breeding:
            problems.add(self.place, "it has no effect; add survival or breeding, like 60%")


@dataclass(frozen=True)
class Catastrophes(ScenarioProcess):
    name = "catastrophes"
    events: dict[str, Catastrophe]

    @classmethod
    def build(cls, setup: Setup) -> Self | None:
        events = setup.scenario.spec.catastrophes
        return cls(dict(sorted(events.items()))) if events else None

    def _multiplier(self, now: Year, name: str, rate: str) -> Array | None:
        """None where nothing can strike, which spares a pass over the whole batch's rates."""
        event = self.events[name]
        effect = now.values(getattr(event, rate))
        struck = now.environment.strikes(name, now.year, now.values(event.chance))
        if struck is None:
            return None
        if struck.dtype == bool:
            return np.where(struck, effect, 1.0)
        return np.asarray(np.maximum(effect, _LEAST_EFFECT) ** struck)

    def _multipliers(self, now: Year, rate: str) -> list[Array]:
        hit = (name for name, event in self.events.items() if getattr(event, rate))
        found = (self._multiplier(now, name, rate) for name in hit)
        return [each for each in found if each is not None]

    def winter_survival(self, now: Year, survival: Array, herd: Array) -> Array:
        return reduce(np.multiply, self._multipliers(now, "survival"), survival)

    def breeding(self, now: Year) -> Array | None:
        found = self._multipliers(now, "breeding")
        return reduce(np.multiply, found) if found else None

    def on_average(self) -> "Catastrophes":
        return _Averaged(self.events)

    @classmethod
    def random_keys(cls, scenario: "Scenario") -> Iterator[str]:
        if scenario.spec.catastrophes:
            yield cls.name

    @classmethod
    def describe(cls, scenario: "Scenario") -> Iterator[tuple[str, str]]:
        for name, event in scenario.spec.catastrophes.items():
            yield f"catastrophe {name}", f"a chance of {event.chance.value:g} a year"


class _Averaged(Catastrophes):
    def _multiplier(self, now: Year, name: str, rate: str) -> Array:
        event = self.events[name]
        chance, effect = now.values(event.chance), now.values(getattr(event, rate))
        return np.asarray(effect**chance if rate == "survival" else 1 - chance * (1 - effect))
