"""The history matrix: every season of every year, and the books that follow from it."""

from dataclasses import dataclass

import numpy as np

from popmod.arrays import Array
from popmod.engine.births_and_deaths import Deterministic
from popmod.engine.model import Model, sum_ages
from popmod.engine.seasons import Year, simulate


@dataclass(frozen=True)
class History:
    """`history[2027]` is that year, with its herd in Spring, before the hunt and after it."""

    model: Model
    years: list[Year]

    @staticmethod
    def of(model: Model, demography: Deterministic | None = None) -> "History":
        return History(model, list(simulate(model, demography, keep=True)))

    def __getitem__(self, year: int) -> Year:
        return self.years[year - self.model.start_year]

    def ledger(self, year: int) -> dict[str, Array]:
        """A year's gains and losses, each [sex, batch]."""
        now = {season: sum_ages(herd) for season, herd in self[year].seasons.items()}
        start, born = self[year - 1].census.by_sex, self[year].born
        expected = now.get("expected", now["prehunt"])
        hunted = now.get("hunted", now["posthunt"])
        spring_kill = now["late_winter"] - now.get("spring_hunted", now["late_winter"])
        apart = {f"{cause}_deaths": deaths for cause, deaths in self[year].deaths.items()}
        return {
            "start": start,
            "births": born,
            "natural_deaths": np.maximum(
                start + born - expected - spring_kill - sum(apart.values()), 0.0
            ),
            "unexplained": now["prehunt"] - expected,
            "kill": now["prehunt"] - hunted + spring_kill,
            "released": now["posthunt"] - hunted,
            "end": now["posthunt"],
            **apart,
        }
