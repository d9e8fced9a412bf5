"""Releases: animals added after the Fall hunts of the years named.

A number for several ages is spread along survivorship. They are no part of a long run's yield.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

from popmod.arrays import Array
from popmod.engine.model import State
from popmod.engine.seasons import Year
from popmod.scenario.assembly.herds import spread
from popmod.scenario.document import Document
from popmod.scenario.fields import SomeCounts, in_force
from popmod.scenario.processes.base import ScenarioProcess, Setup, without_past
from popmod.scenario.section import Section

if TYPE_CHECKING:
    from popmod.scenario.scenario import Scenario


class Release(Section):
    females: SomeCounts | None = None
    males: SomeCounts | None = None


@dataclass(frozen=True)
class Releases(ScenarioProcess):
    name = "releases"
    setup: Setup

    @classmethod
    def build(cls, setup: Setup) -> Self | None:
        return cls(setup) if setup.scenario.spec.releases else None

    def additions(self, now: Year) -> Array | None:
        setup = self.setup
        release = in_force(setup.scenario.spec.releases, now.year)
        return spread(release.entry, setup.rates, setup.biology, now.values) if release else None

    def on_average(self) -> None:
        return None

    @classmethod
    def restarted(cls, scenario: "Scenario", document: Document, state: State) -> Document:
        return without_past(document, cls.name, scenario.spec.releases, state.year)
