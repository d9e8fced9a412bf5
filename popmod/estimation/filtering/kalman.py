"""The extended Kalman filter and its smoother, for a batch of hyperparameters at once.

Arrays have the batch first, as NumPy's linear algebra wants it. Each year's derivatives come from
one batch of the engine, taken first at the forecast and then at each update, until it settles.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr

from popmod.arrays import Array
from popmod.engine.history import History
from popmod.estimation.filtering.components import Hyperparameters, Measurement
from popmod.estimation.filtering.priors import BREAK_SD, OUTLIER_CHANCE, OUTLIER_SD, START_AGE_SD
from popmod.estimation.filtering.state_space import StateSpaceModel
from popmod.estimation.filtering.transition import Strikes, Transition

_STEP = 1e-5
_MOST_TURNS, _SETTLED = 8, 0.05
# How sharply the harvest that a herd can supply is cut off, and when that no longer matters.
_MARGIN_SD, _CLEAR = 0.02, 5.0
# Keeps a covariance invertible where two coordinates move as one, as the young of each sex do.
_JITTER = 1e-9

Probe = Callable[[History], list[Array]]


@dataclass(frozen=True)
class Linear:
    """Quantities as functions of a year's state: offset [point, row] + jacobian [point, row, n]."""

    offset: Array
    jacobian: Array

    def __getitem__(self, rows: slice | list[int]) -> "Linear":
        return Linear(self.offset[:, rows], self.jacobian[:, rows])

    def at(self, state: Array) -> Array:
        return np.asarray(self.offset + (self.jacobian @ state[..., None])[..., 0])

    def covariance(self, of_state: Array) -> Array:
        return np.asarray(self.jacobian @ of_state @ self.jacobian.transpose(0, 2, 1))


@dataclass
class Filtered:
    """What is known of one year's state.

    `innovations` are standard normal if the model is right, and `log_variances` the logarithms of
    the variances that made them so. `measured` predicts all of the year's measurements, survey
    error included. `onward` gives next year's state, but for a new error of `steps` variance.
    `outlying` is the chance that each measurement is an outlier, and `moved` how far they all moved
    the state.
    """

    year: int
    mean: Array
    covariance: Array
    innovations: Array
    log_variances: Array
    measured: Linear
    probed: Linear
    onward: Linear
    steps: Array
    outlying: Array
    moved: Array


def _heavy_tailed(score: Array, variance: Array) -> tuple[Array, Array, Array, Array]:
    """For a measurement whose error is a mixture of its own and a far wider normal.

    These are the innovation and log variance that give its likelihood, the chance that it is an
    outlier, and the share of the usual update that it earns.
    """
    narrowing = variance / (variance + OUTLIER_SD**2)
    odds = OUTLIER_CHANCE / (1 - OUTLIER_CHANCE) * np.sqrt(narrowing)
    sound, wild = -0.5 * score**2, np.log(odds) - 0.5 * narrowing * score**2
    either, at_zero = np.logaddexp(sound, wild), np.log1p(odds)
    outlying = np.exp(wild - either)
    innovation = -np.sign(score) * np.sqrt(2 * np.maximum(at_zero - either, 0.0))
    log_variance = np.log(variance) - 2 * (at_zero + np.log1p(-OUTLIER_CHANCE))
    return innovation, log_variance, outlying, 1 - outlying


def _update(
    mean: Array, covariance: Array, rows: Linear, variances: list[Array | float], heavy: list[bool]
) -> tuple[Array, Array, Array, Array, Array]:
    """The state after each row, its loss of covariance as a factor, and the rows' innovations.

    The first rows should be zero, and `heavy` says which of them may be outliers. The others are
    margins, which must be above zero: they cut off the distribution, and its mean and variance are
    matched.
    """
    count, observed = rows.offset.shape[1], len(heavy)
    across = rows.jacobian @ covariance
    joint = np.concatenate([across @ rows.jacobian.transpose(0, 2, 1), across], axis=2)
    expected = np.concatenate([rows.at(mean), mean], axis=1)
    lost = np.zeros(across.shape)
    innovations, log_variances, outlying = np.zeros((3, count, len(mean)))
    for row in range(count):
        variance = np.maximum(joint[:, row, row], 0.0) + variances[row]
        sd = np.sqrt(variance)
        score = expected[:, row] / sd
        if row < observed and heavy[row]:
            innovations[row], log_variances[row], outlying[row], share = _heavy_tailed(
                score, variance
            )
            pull, certainty = -score * share, np.sqrt(share) / sd
        elif row < observed:
            innovations[row], log_variances[row] = -score, np.log(variance)
            pull, certainty = -score, 1 / sd
        elif (score < _CLEAR).any():
            log_chance = log_ndtr(score)
            innovations[row] = np.sqrt(-2 * log_chance)
            pull = np.exp(-0.5 * score**2 - log_chance) / np.sqrt(2 * np.pi)
            certainty = np.sqrt(np.clip(pull * (pull + score), 0, 1)) / sd
        else:
            continue
        expected += joint[:, row] * (pull / sd)[:, None]
        gain = joint[:, row] * certainty[:, None]
        joint[:, row + 1 :] -= gain[:, row + 1 : count, None] * gain[:, None]
        lost[:, row] = gain[:, count:]
    return expected[:, count:], lost, innovations, log_variances, outlying


def _same_total(logs: Array) -> Array:
    """The covariance of ages that are each in doubt, in a herd whose total is not."""
    shares = np.exp(logs) / np.exp(logs).sum(axis=1, keepdims=True)
    root = START_AGE_SD * (np.eye(logs.shape[1]) - shares[:, None])
    return np.asarray(root @ root.transpose(0, 2, 1))


class Filter:
    def __init__(
        self, model: StateSpaceModel, points: Array, strikes: Strikes, probe: Probe | None = None
    ) -> None:
        self._model, self._probe, self._size = model, probe, points.shape[1]
        self._strikes = strikes
        self.hyperparameters: Hyperparameters = model.hyperparameters(points)
        self._acting = model.packing.length + len(model.acting)
        self._transition = Transition(model, self.hyperparameters, self._acting + 1, strikes)
        self._nudges = _STEP * np.eye(self._acting, self._acting + 1, 1)[:, None]
        self.index = {
            name: model.packing.length + at for at, name in enumerate(model.components.terms)
        }
        self._length = model.packing.length + len(self.index)

    @property
    def reference(self) -> Array:
        """The total that each point's density feedback is measured from."""
        return self._transition.reference[:: self._acting + 1]

    def _linearised(
        self, year: int, state: Array, due: list[Measurement]
    ) -> tuple[Linear, int, History]:
        """Measurements, margins, probes and memory; how many are margins; and the year itself."""
        acting = state[:, : self._acting]
        columns = (acting.T[..., None] + self._nudges).reshape(self._acting, -1)
        history, memory, margins = self._transition.run(year, columns)
        found = [*(each.predict(history, self._transition.values) for each in due), *margins]
        found += self._probe(history) if self._probe else []
        rows = np.empty((len(found) + len(memory), columns.shape[1]))
        for row, values in zip(rows, found, strict=False):
            row[:] = values
        rows[len(found) :] = memory
        nudged = rows.reshape(len(rows), self._size, -1).transpose(1, 0, 2)
        jacobian = np.zeros((*nudged.shape[:2], self._length))
        jacobian[..., : self._acting] = (nudged[..., 1:] - nudged[..., :1]) * (1 / _STEP)
        offset = nudged[..., 0] - (jacobian @ state[..., None])[..., 0]
        for at, each in enumerate(due):
            for name, scale in (*each.biases.items(), *each.errors.items()):
                jacobian[:, at, self.index[name]] = scale(self.hyperparameters)
        return Linear(offset, jacobian), len(margins), history

    def _settled(self, before: Array, after: Array) -> bool:
        """Whether another update would change little. A few wild points may go on for ever."""
        moved = np.abs(after - before)[:, : self._acting].max(axis=1) > _SETTLED
        return bool(moved.mean() < 0.25)

    def years(self, last_year: int, hints: Mapping[int, Array] | None = None) -> Iterator[Filtered]:
        """`hints` say how far each year moved a like point, and let one linearisation do."""
        model, size, memory = self._model, self._size, self._model.packing.length
        terms, diagonal = model.components.terms.values(), np.arange(self._length)
        kept, steps, first = np.zeros((3, size, self._length))
        for at, term in enumerate(terms, start=memory):
            kept[:, at] = 1.0 if term.wanders else term.persistence(self.hyperparameters)
            steps[:, at] = (
                term.wanders(self.hyperparameters) ** 2 if term.wanders else 1 - kept[:, at] ** 2
            )
            first[:, at] = not term.wanders
        mean = np.zeros((size, self._length))
        mean[:, :memory] = self._transition.first_state()[:, :: self._acting + 1].T
        covariance = first[..., None] * np.eye(self._length)
        if model.free_ages:
            covariance[:, : model.packing.cells, : model.packing.cells] = _same_total(
                mean[:, : model.packing.cells]
            )
        onward = Linear(np.zeros(mean.shape), kept[..., None] * np.eye(self._length))

        for year in range(model.scenario.start_year, last_year + 1):
            due = [each for each in model.components.measurements if each.year == year]
            used = [at for at, each in enumerate(due) if not each.held]
            variances = [due[at].variance(self.hyperparameters) for at in used]
            heavy = [due[at].heavy_tailed for at in used]
            state = mean + hints[year] if hints else mean
            for turn in range(_MOST_TURNS):
                before = state
                linear, margins, history = self._linearised(year, state, due)
                rows = linear[[*used, *range(len(due), len(due) + margins)]]
                rows.offset[:, : len(used)] -= [due[at].observed for at in used]
                state, lost, innovations, log_variances, outlying = _update(
                    mean, covariance, rows, variances + [_MARGIN_SD**2] * margins, heavy
                )
                if hints or not lost.any() or (turn and self._settled(before, state)):
                    break
            for row, at in zip(log_variances, used, strict=False):
                if log_jacobian := due[at].log_jacobian:
                    row -= 2 * log_jacobian(history)[:: self._acting + 1]
            covariance = covariance - lost.transpose(0, 2, 1) @ lost
            onward = Linear(onward.offset.copy(), onward.jacobian.copy())
            onward.offset[:, :memory] = linear.offset[:, -memory:]
            onward.jacobian[:, :memory] = linear.jacobian[:, -memory:]
            measured, probed = linear[: len(due)], linear[len(due) + margins : -memory]
            longer = steps.copy()
            for name, at in self.index.items():
                if (broke := self._strikes.get((name, year + 1))) is not None:
                    longer[:, at] += broke * BREAK_SD**2
            yield Filtered(
                year,
                state,
                covariance,
                innovations,
                log_variances,
                measured,
                probed,
                onward,
                longer,
                outlying,
                state - mean,
            )
            mean, covariance = onward.at(state), onward.covariance(covariance)
            covariance[:, diagonal, diagonal] += longer


def smoothed(years: list[Filtered]) -> list[Filtered]:
    """Each year's state given the later years too (Rauch, Tung and Striebel), in place."""
    for now, later in zip(years[-2::-1], years[::-1], strict=False):
        identity = np.eye(now.mean.shape[1])
        ahead = now.onward.covariance(now.covariance) + now.steps[..., None] * identity
        gain = np.linalg.solve(ahead + _JITTER * identity, now.onward.jacobian @ now.covariance)
        back = Linear(now.mean, gain.transpose(0, 2, 1))
        now.covariance = now.covariance + back.covariance(later.covariance - ahead)
        now.mean = back.at(later.mean - now.onward.at(now.mean))
    return years
