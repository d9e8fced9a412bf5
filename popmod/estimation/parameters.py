"""The parameters being estimated, and the scale that each is searched on."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from popmod.arrays import Array
from popmod.errors import Place, Problems
from popmod.messages import Key, Option
from popmod.scenario.inputs import Input
from popmod.scenario.scenario import Scenario

# With no upper bound, a search goes this far above the starting value; sizes, as far below too.
_REACH = 1000.0
_LOG_WIDTH = 3.0
# An effect of 2 a standard deviation is about the strongest that weather has.
_SLOPE_WIDTH = 4.0


@dataclass(frozen=True)
class Unknown:
    """Searched as `offset` from the starting value, in units of `width`: its plausible range.

    Herd sizes are searched in logarithms, since their errors are proportional.
    """

    input: Input

    @property
    def logged(self) -> bool:
        item = self.input
        return item.value > 0 and item.used_in("initial", "density") and item.kind.high > 1

    def _scaled(self, value: float) -> float:
        return math.log(value) if self.logged else value

    @property
    def _ends(self) -> tuple[float, float]:
        item = self.input
        low = max(item.low, item.value / _REACH) if self.logged else item.low
        high = item.high if math.isfinite(item.high) else max(item.value, 1) * _REACH
        return self._scaled(low), self._scaled(high)

    @property
    def width(self) -> float:
        low, high = self._ends
        if self.logged:
            return min(high - low, _LOG_WIDTH)
        if self.input.is_slope:
            return min(high - low, _SLOPE_WIDTH)
        return high - low if math.isfinite(self.input.high) else 2 * max(self.input.value, 0.5)

    @property
    def bounds(self) -> tuple[float, float]:
        low, high = ((end - self._scaled(self.input.value)) / self.width for end in self._ends)
        return low, high

    @property
    def offset_of_sd(self) -> float:
        """The parameter's own `sd`, in units of `width`."""
        sd = self.input.parameter.sd if self.input.parameter else 0.0
        return sd / (self.input.value if self.logged else 1) / self.width

    def value(self, offset: Array) -> Array:
        scaled = np.interp(offset, self.bounds, self._ends)
        return np.clip(np.exp(scaled) if self.logged else scaled, self.input.low, self.input.high)


def unknowns_of(scenario: Scenario, names: Sequence[str]) -> list[Unknown]:
    """The named inputs or, with none named, the parameters marked `estimate: true`."""
    names = names or [name for name, given in scenario.spec.parameters.items() if given.estimate]
    if not names:
        raise Place().error(
            "nothing is marked for estimation",
            ("add ", Option("estimate", ["NAME", "NAME"])),
            ("put ", Key("estimate", True), " in a parameter"),
            code="nothing-to-estimate",
        )
    problems, found = Problems(), {}
    for name in names:
        place = Place(option="estimate", field=name)
        with problems.gather():
            item = scenario.input(name, place)
            if not item.uses:
                raise place.error(f"it is used nowhere; put ${name} where it belongs")
            if item.parameter and item.parameter.column:
                raise place.error("it is taken from a table; estimate a value with effects instead")
            if item.low >= item.high:
                raise place.error("its min and max leave nothing to estimate; widen them")
            found[item.key] = Unknown(item)
    problems.check()
    return list(found.values())


# What these sections hold bears only on the years to come, or is replaced by the fit.
_NOT_FITTED = {"licenses", "harvest", "objective", "quota_limits", "process_error", "drift"}
_NOT_FITTED |= {"feedback", "prehunt_estimate", "fitted_sightability", "monitoring"}


def doubted_of(scenario: Scenario, unknowns: Sequence[Unknown]) -> list[Input]:
    """The parameters that the fitted herd rests on, which are not estimated but have an `sd`."""
    estimated = {unknown.input.key for unknown in unknowns}
    return [
        item
        for item in scenario.parameters.values()
        if item.parameter and item.parameter.sd and item.key not in estimated
        if any(use.section not in _NOT_FITTED for use in item.uses)
    ]
