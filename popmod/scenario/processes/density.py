"""Density dependence: how a herd's size cuts its breeding and its winter survival.

With c = (total ÷ capacity)^shape and m the multiplier at which the unhunted herd just replaces
itself, rates are multiplied by 1 ÷ (1 + (1/m − 1)c) after Beverton and Holt, or by m^c after
Ricker. With a lag, the process remembers that many earlier post-hunt totals, oldest first.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Annotated, Literal, Self, get_args

import numpy as np
from pydantic import Field

from popmod.arrays import Array, bisect, power
from popmod.engine.census import Census
from popmod.engine.equilibrium import steady_herd
from popmod.engine.model import Biology, Model, Rates, State
from popmod.engine.process import Processes
from popmod.engine.seasons import Year, simulate
from popmod.messages import Message, warning
from popmod.scenario import fields, numbers
from popmod.scenario.assembly.values import Values, stack
from popmod.scenario.document import Document, Node
from popmod.scenario.fields import Positive
from popmod.scenario.numbers import Number
from popmod.scenario.processes.base import ScenarioProcess, Setup
from popmod.scenario.section import Context, Section

if TYPE_CHECKING:
    from popmod.scenario.scenario import Scenario

_Target = Literal["breeding", "young_survival", "survival"]


def _read_targets(node: Node, _: Context) -> str | tuple[str, ...]:
    names = fields.each(node.items(), lambda item: fields.read_choice(item, get_args(_Target)))
    if not names or len(set(names)) < len(names):
        raise node.place.error("name each once, like [breeding, survival]")
    if {"young_survival", "survival"} <= {*names}:
        raise node.place.error("survival is that of all ages, the young too; keep one of the two")
    return names[0] if len(names) == 1 else tuple(names)


class Density(Section):
    capacity: Positive = Field(
        description="The post-hunt total at which the unhunted herd settles."
    )
    acts_on: Annotated[
        str | tuple[str, ...], fields.reader(_read_targets, _Target | list[_Target])
    ] = Field("breeding", description="Breeding, winter survival of the young or of all, or both.")
    form: Annotated[
        Literal["beverton_holt", "ricker"], fields.choice("beverton_holt", "ricker")
    ] = "beverton_holt"
    shape: Positive | None = Field(
        None, description="Above 1, crowding is felt only near capacity."
    )
    lag: Annotated[int, fields.whole(0, 50)] = Field(0, description="Years of delay.")
    earlier_totals: Annotated[
        tuple[Number, ...],
        fields.listed(lambda n, c: fields.read_number(n, c, numbers.COUNT), fields.SCALAR),
    ] = Field((), description="With a lag: post-hunt totals before the start, oldest first.")

    @property
    def targets(self) -> tuple[str, ...]:
        return (self.acts_on,) if isinstance(self.acts_on, str) else self.acts_on

    @property
    def wintering(self) -> slice | None:
        """The age classes whose winter survival it cuts."""
        ages = {"young_survival": slice(0, 1), "survival": slice(None)}
        return next((ages[name] for name in self.targets if name in ages), None)


def _crowded(rates: Rates, keys: Density, multiplier: Array) -> Rates:
    if keys.wintering:
        winter = rates.winter * np.ones_like(multiplier)
        winter[:, keys.wintering] *= multiplier
        rates = replace(rates, winter=winter)
    if "breeding" in keys.targets:
        rates = replace(rates, proportion_breeding=rates.proportion_breeding * multiplier)
    return rates


def _multiplier_at_capacity(rates: Rates, biology: Biology, keys: Density) -> Array:
    """How far density must cut breeding or survival to stop growth; 1 if there is none to stop."""
    replacement = steady_herd(rates, biology)[1]
    if not keys.wintering:
        return 1 / np.maximum(replacement, 1.0)

    def shrinks(log_multiplier: Array) -> Array:
        return steady_herd(_crowded(rates, keys, np.exp(log_multiplier)), biology)[1] < 1

    found = np.exp(bisect(shrinks, np.full(1, -60.0), np.zeros(1)))
    return np.where(replacement > 1, found, 1.0)


@dataclass(frozen=True)
class Crowding(ScenarioProcess):
    name, scale = "density", "logarithm"
    keys: Density
    values: Values
    at_capacity: Array

    @classmethod
    def build(cls, setup: Setup) -> Self | None:
        if (keys := setup.scenario.spec.density) is None:
            return None
        return cls(keys, setup.values, _multiplier_at_capacity(setup.rates, setup.biology, keys))

    def _multiplier(self, total: Array, capacity: Array, shape: Array) -> Array:
        with np.errstate(over="ignore"):
            crowding = np.minimum(power(total / capacity, shape), 1e200)
        if self.keys.form == "ricker":
            return np.asarray(np.exp(np.log(self.at_capacity) * crowding))
        return np.asarray(1 / (1 + (1 / self.at_capacity - 1) * crowding))

    def _in_year(self, now: Year) -> Array:
        keys = self.keys
        felt = now.memory[self.name][0] if keys.lag else now.before.total
        return self._multiplier(felt, now.values(keys.capacity), now.values(keys.shape, 1.0))

    def first_memory(self, herd: Array) -> Array | None:
        if not (lag := self.keys.lag):
            return None
        totals = [*map(self.values, self.keys.earlier_totals)] or [Census.of(herd).total]
        return stack([*totals[:1] * lag, *totals][-lag:])

    def after_winter(self, now: Year, herd: Array) -> None:
        if ages := self.keys.wintering:
            now.thin(herd, ages, self._in_year(now), "crowding")

    def breeding(self, now: Year) -> Array | None:
        return self._in_year(now) if "breeding" in self.keys.targets else None

    def remember(self, now: Year, herd: Array) -> None:
        if self.keys.lag:
            now.memory[self.name] = stack([*now.memory[self.name][1:], now.before.total])

    def at_size(self, rates: Rates, total: Array) -> Rates:
        multiplier = self._multiplier(total, self.usual_total, self.values(self.keys.shape, 1.0))
        return _crowded(rates, self.keys, multiplier)

    @property
    def usual_total(self) -> Array:
        return self.values(self.keys.capacity)

    @classmethod
    def restarted(cls, scenario: "Scenario", document: Document, state: State) -> Document:
        if cls.name not in state.memory:
            return document
        return document.set(("density", "earlier_totals"), state.memory[cls.name][:, 0].tolist())

    @classmethod
    def describe(cls, scenario: "Scenario") -> Iterator[tuple[str, str]]:
        if keys := scenario.spec.density:
            form = f"{keys.form} on {' and '.join(keys.targets)}, lag {keys.lag}"
            yield "density", f"capacity {keys.capacity.value:,g}; {form}"


def cannot_grow(model: Model) -> Iterator[Message]:
    if (crowding := model.processes.find(Crowding)) and crowding.at_capacity[0] >= 1:
        yield crowding.keys.place.warning(
            "cannot-grow",
            "this herd cannot grow at any density, so it never settles at the capacity and "
            "density has no effect. Survival and breeding should be those of an uncrowded herd",
        )


def unsettled_density(model: Model) -> list[Message]:
    """Strong or late density dependence can make a herd cycle around its capacity for ever."""
    crowding = model.processes.find(Crowding)
    if crowding is None or crowding.at_capacity[0] >= 1:
        return []
    capacity = crowding.usual_total
    herd = steady_herd(crowding.at_size(model.base_rates, capacity), model.biology)[0]
    nudged = replace(
        model,
        years=200,
        initial=herd * 0.99 * capacity / Census.of(herd).total,
        memory={crowding.name: np.tile(0.99 * capacity, (crowding.keys.lag, 1))},
        conditions=lambda _: model.base,
        processes=Processes([crowding]),
    )
    late = [year.census.total[0] for year in simulate(nudged)][-50:]
    if max(abs(total / capacity[0] - 1) for total in late) < 0.02:
        return []
    return [
        warning(
            "density-unsettled",
            "With this density dependence the unhunted herd does not settle at its capacity: it "
            f"ranges from {min(late):,.0f} to {max(late):,.0f}. A shorter lag or lower shape damps "
            "it.",
        )
    ]
