"""The numbers that what-ifs act on, and the checks on their spreads and correlations."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from popmod.arrays import Array, ratio
from popmod.engine.draws import WIDEST_BETA, draw
from popmod.errors import Place, Problems
from popmod.messages import Key
from popmod.scenario.document import Document
from popmod.scenario.numbers import SLOPE, Kind, Number
from popmod.scenario.schema.file import ScenarioFile
from popmod.scenario.schema.uncertainty import Correlations, Parameter
from popmod.scenario.yaml_text import KeyPath

# Each key of correlations, with the spread whose draws it ties together.
CORRELATED = {"correlations": "sd", "yearly_correlations": "yearly_sd"}
# Numbers that are read once, so that drawing them anew each year could have no effect.
_NOT_YEARLY = (
    *("initial", "objective", "quota_limits", "process_error", "last_kill_rate"),
    *("feedback", "drift", "prehunt_estimate", "observations", "monitoring"),
)


@dataclass(frozen=True)
class Input:
    """A parameter or plain number that can be varied, with the range that all its uses allow."""

    name: str
    key: KeyPath
    value: float
    kind: Kind
    uses: tuple[Number, ...]
    parameter: Parameter | None = None

    @property
    def low(self) -> float:
        return self.kind.low

    @property
    def high(self) -> float:
        return math.inf if self.kind.high >= 1e6 and not self._has_max else self.kind.high

    @property
    def _has_max(self) -> bool:
        return self.parameter is not None and self.parameter.max is not None

    def used_in(self, *sections: str) -> bool:
        return any(use.section in sections for use in self.uses)

    def drawn(self, scores: Array, centre: Array, spread: str = "sd") -> Array:
        """Its value at these standard normal scores of its `sd` or `yearly_sd`."""
        assert self.parameter is not None
        sd = getattr(self.parameter, spread)
        if self.parameter.median and spread == "sd":
            factor = np.exp(np.clip(scores * ratio(sd, centre, 0.0), -50, 50))
            return np.asarray(np.clip(centre * factor, self.low, self.high))
        return draw(scores, centre, sd, self.low, self.high)

    @property
    def is_slope(self) -> bool:
        return any(use.kind == SLOPE for use in self.uses)

    @property
    def read_once_in(self) -> str | None:
        """A use of it that cannot vary by year."""
        if self.is_slope:
            return "the slope of an effect"
        if any(
            "earlier" in use.place.field.lower() for use in self.uses if use.section == "density"
        ):
            return "earlier_totals"
        if any("prevalence" in use.place.field for use in self.uses if use.section == "disease"):
            return "prevalence"
        return next((section for section in _NOT_YEARLY if self.used_in(section)), None)


def widest_sd(value: Array | float, low: float, high: float) -> Array:
    """The largest SD that draws with this mean can have inside these bounds."""
    if math.isinf(high):
        return np.where(np.asarray(value) > low, np.inf, 0.0)
    return np.asarray(WIDEST_BETA * np.sqrt(np.maximum((value - low) * (high - value), 0.0)))


def check_spreads(item: Input, values: Array, place: Place) -> None:
    """Refuse an sd or yearly_sd that no distribution with one of these means could have."""
    widest = widest_sd(values, item.low, item.high)
    at = int(np.argmin(widest))
    for spread in ("sd", "yearly_sd"):
        if item.parameter and (sd := getattr(item.parameter, spread)) > widest[at]:
            raise place.error(
                f"{spread} {sd:g} is too wide for a mean of {values[at]:g} between {item.low:g} "
                f"and {item.high:g}; make it at most {widest[at]:.3g}, or widen the bounds"
            )


def correlation_factor(pairs: Correlations) -> tuple[list[str], Array]:
    """The correlated names, and the matrix that mixes independent scores into theirs."""
    names = sorted({name for pair in pairs for name in pair})
    matrix = np.eye(len(names))
    for (first, second), value in pairs.items():
        i, j = names.index(first), names.index(second)
        matrix[i, j] = matrix[j, i] = value
    # The ridge lets a correlation of exactly 1 through.
    return names, np.linalg.cholesky(matrix + 1e-12 * np.eye(len(names)))


def correlated(scores: Mapping[str, Array], pairs: Correlations) -> dict[str, Array]:
    """Independent standard normal scores, mixed to have these correlations."""
    names, factor = correlation_factor(pairs) if pairs else ([], np.empty(0))
    mixed = {
        name: sum(weight * scores[other] for weight, other in zip(weights, names, strict=True))
        for name, weights in zip(names, factor, strict=True)
    }
    return {**scores, **mixed}


def check_parameters(inputs: Mapping[str, Input], spec: ScenarioFile, document: Document) -> None:
    problems = Problems()
    for item in inputs.values():
        assert item.parameter is not None
        place = item.parameter.place
        # A what-if may put a value on its bound; that matters only once replicates are drawn.
        if item.uses and item.key not in document.origins:
            with problems.gather():
                check_spreads(item, np.array([item.value]), place)
        if item.parameter.yearly_sd and (once := item.read_once_in):
            problems.add(
                place,
                f"{once} does not vary by year",
                ("use ", Key("sd"), " in place of ", Key("yearly_sd")),
            )
    for key, spread in CORRELATED.items():
        pairs, node = getattr(spec, key), document.get(key)
        if node is None:
            continue
        for name in sorted({name for pair in pairs for name in pair}):
            if not getattr(spec.parameters[name], spread):
                problems.add(node.place, f'"{name}" has no {spread}; give it one or remove it here')
        try:
            correlation_factor(pairs)
        except np.linalg.LinAlgError:
            problems.add(node.place, "these correlations cannot all hold at once; weaken some")
    problems.check()
