"""Projection matrices from a stage table, a life table or a scenario."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from popmod import limits
from popmod.analyses.survivorship import Derivation, Treatment, step_survival
from popmod.arrays import Array
from popmod.demography import leslie
from popmod.engine.model import FEMALES
from popmod.messages import note
from popmod.records.life_tables.groups import AgeTable, Group
from popmod.scenario.assembly.model import build_model
from popmod.scenario.scenario import Scenario

VitalRates = Mapping[str, Array]


@dataclass(frozen=True)
class Source:
    """`build` makes a matrix with the same λ from `rates`, which are listed by `ages`."""

    matrix: Array
    stages: Sequence[str | float]
    start: Array | None = None
    ages: Array = field(default_factory=lambda: np.zeros(0))
    rates: VitalRates = field(default_factory=dict)
    build: Callable[[VitalRates], Array] | None = None


def _births(rates: VitalRates) -> Array:
    return np.asarray(np.prod([rates[name] for name in rates if name != "survival"], axis=0))


def from_life_table(table: AgeTable, group: Group, treatment: Treatment, census: str) -> Source:
    derived = Derivation(table, group, treatment)
    schedule = derived.schedule
    px = step_survival(schedule, group)
    if not derived.factors or not 2 <= len(px) <= limits.AGES:
        raise group.places["age"][0].error(
            f"a Leslie matrix needs births (mx, or clutch_size) and 2 to {limits.AGES} ages"
        )
    arrange = leslie.pre_breeding if census == "pre" else leslie.post_breeding
    first = int(census == "pre")
    # Survival in a closed last class is no rate: it is 0 by definition.
    exists = np.append(np.ones(len(px) - 1), bool(schedule.open_survival))

    def build(rates: VitalRates) -> Array:
        return arrange(rates["survival"] * exists, _births(rates))

    rates = {"survival": px, **derived.factors}
    start = group.filled("nx")[first:] if "nx" in group.values else None
    table.notes.append(
        note(
            "census", f"A {census}-breeding census: classes start at age {schedule.ages[first]:g}."
        )
    )
    if (step := schedule.widths[0]) != 1:
        table.notes.append(
            note("step-length", f"One step is {step:g} units of age, and λ and r are per step.")
        )
    return Source(build(rates), schedule.ages[first:].tolist(), start, schedule.ages, rates, build)


def from_scenario(scenario: Scenario) -> Source:
    model = build_model(scenario)
    base, plus = model.base_rates, model.biology.plus_group
    winter, summer = base.winter[FEMALES, :, 0], base.summer[FEMALES, :, 0]
    mates = np.arange(len(winter)) >= model.biology.first_mating[FEMALES]
    rates = {
        "survival": summer * winter,
        "clutch_size": base.clutch_size[:, 0],
        "proportion_female": 1 - base.proportion_male[:, 0],
        "proportion_breeding": base.proportion_breeding[:, 0],
    }

    def build(rates: VitalRates) -> Array:
        """Counted in Spring, where the entries are linear in each year's survival."""
        px = rates["survival"]
        spring = leslie.post_breeding(np.append(px, 0.0), np.append(0.0, _births(rates) * mates))
        spring = spring[:-1, :-1]
        spring[-1, -1] += px[-1] * plus
        return spring

    ages = np.arange(len(winter)) + 0.5
    matrix = leslie.fall(winter, summer, _births(rates), plus)
    return Source(matrix, ages.tolist(), model.initial[FEMALES, :, 0], ages, rates, build)
