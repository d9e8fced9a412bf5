"""How often each step of a stepped harvest rule is used, in the years to come."""

from collections import Counter
from collections.abc import Iterable, Iterator

import numpy as np

from popmod.engine.rules import Choice
from popmod.engine.seasons import Year
from popmod.scenario.scenario import Scenario
from popmod.scenario.schema.rules import HarvestRule
from popmod.tables.table import Row, Table

# The herds on each step, by year and category.
_Counts = dict[tuple[int, str], dict[str, int]]


def has_steps(scenario: Scenario) -> bool:
    quotas = (quota for dated in scenario.spec.harvest for quota in dated.entry.quotas.values())
    return any(isinstance(quota, HarvestRule) and quota.steps for quota in quotas)


def _herds_by_step(choice: Choice, size: int) -> dict[str, int]:
    """From the lowest step up, after those below it, if a herd can be."""
    names = [step.name for step in choice.steps]
    reached = np.broadcast_to(choice.pick(range(1, len(names) + 1)).astype(int), size)
    below, *herds = np.bincount(reached, minlength=len(names) + 1).tolist()
    found = dict(zip(names, herds, strict=True))
    if choice.steps[0].start.any():
        return {"below every step" if "none" in names else "none": below, **found}
    return found


def _shares(herds: Counter[str], **keys: int | str) -> list[Row]:
    return [{**keys, "step": step, "share": count / herds.total()} for step, count in herds.items()]


class StepUse:
    """Counts each batch apart, so that batches can be stepped on several threads."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self._batches: list[_Counts] = []

    def watch(self, years: Iterable[Year], size: int) -> Iterator[Year]:
        counts: _Counts = {}
        self._batches.append(counts)
        present = self._scenario.present_year
        for year in years:
            for name, take in year.takes.items():
                if take.choice and year.year > present:
                    counts[year.year, name] = _herds_by_step(take.choice, size)
            yield year

    def tables(self) -> dict[str, Table]:
        """A category's shares are of the years in which it has steps. With none, no tables."""
        yearly: dict[tuple[int, str], Counter[str]] = {}
        overall: dict[str, Counter[str]] = {
            n: Counter() for n in self._scenario.spec.hunt_categories
        }
        for counts in self._batches:
            for (year, name), herds in counts.items():
                yearly.setdefault((year, name), Counter()).update(herds)
                overall[name].update(herds)
        if not yearly:
            return {}
        return {
            "rule_steps": Table.from_rows(
                row for name, herds in overall.items() for row in _shares(herds, category=name)
            ),
            "rule_steps_by_year": Table.from_rows(
                row
                for (year, name), herds in yearly.items()
                for row in _shares(herds, year=year, category=name)
            ),
        }


def plain_step_tables(scenario: Scenario, years: Iterable[Year]) -> dict[str, Table]:
    """Those of one herd, run once."""
    use = StepUse(scenario)
    if has_steps(scenario):
        list(use.watch(years, 1))
    return use.tables()
