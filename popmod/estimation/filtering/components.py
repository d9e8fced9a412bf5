"""What a fit is made of: hyperparameters to average over, terms to filter, and measurements."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from operator import itemgetter

from popmod.arrays import Array
from popmod.engine.history import History
from popmod.estimation.filtering.priors import Prior
from popmod.scenario.assembly.values import Values

# By name, a value for each point of a batch.
Hyperparameters = Mapping[str, Array]
Scale = Callable[[Hyperparameters], Array | float]


def constant(value: float) -> Scale:
    return lambda _: value


@dataclass(frozen=True)
class Term:
    """A standard normal series. `persistence` is 0 if each year is new, and 1 for a constant.

    One that `wanders` starts from 0, and takes a normal step each year with this SD. A year in
    which it breaks has a far longer one.
    """

    persistence: Scale = field(default=constant(0.0))
    wanders: Scale | None = None


LASTING = Term(constant(1.0))


@dataclass(frozen=True)
class Measurement:
    """observed = predict + Σ scale × term + a normal error with this `variance`.

    `biases` are the terms that belong to the prediction, and `errors` those that are carried from
    year to year as survey error. A `held` measurement is predicted, and teaches the fit nothing.
    If the engine's own input was the random thing, as a kill is, `log_jacobian` is the logarithm of
    the slope of `predict` on its logarithm. Without that, the likelihood would favour large herds.
    One that is `heavy_tailed` is now and then wrong by far more than its variance allows.
    """

    year: int
    observed: float
    predict: Callable[[History, Values], Array]
    variance: Scale
    biases: Mapping[str, Scale] = field(default_factory=dict)
    errors: Mapping[str, Scale] = field(default_factory=dict)
    held: bool = False
    log_jacobian: Callable[[History], Array] | None = None
    heavy_tailed: bool = False


@dataclass
class Components:
    """`reported` gives, by name, the mean and scale of the logarithm of each term to report.

    `events` are the die-offs and breaks that are known, and `possible` those to look for with their
    chances, each by name and year.
    """

    priors: dict[str, Prior] = field(default_factory=dict)
    terms: dict[str, Term] = field(default_factory=dict)
    measurements: list[Measurement] = field(default_factory=list)
    reported: dict[str, tuple[float, float]] = field(default_factory=dict)
    events: list[tuple[str, int]] = field(default_factory=list)
    possible: dict[tuple[str, int], float] = field(default_factory=dict)

    def hyperparameter(self, name: str, prior: Prior) -> Scale:
        self.priors.setdefault(name, prior)
        return itemgetter(name)
