"""Aged samples as measurements: signed deviance residuals, with a dispersion that is estimated."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from popmod.arrays import Array
from popmod.engine.history import History
from popmod.estimation.filtering import priors
from popmod.estimation.filtering.components import Components, Measurement
from popmod.estimation.observations.aged import deviance_residuals, expected_counts
from popmod.records.aged.samples import AgedSample
from popmod.scenario.assembly.values import Values


class _Residuals:
    """A sample's residuals, turned to drop the one direction that its known size leaves empty."""

    def __init__(self, sample: AgedSample) -> None:
        self._sample, self._counts = sample, np.array(sample.counts)[:, None]
        self._basis = np.linalg.qr(np.sqrt(self._counts + 0.5), mode="complete")[0][:, 1:].T
        self._latest: tuple[History | None, Array] = None, np.empty(0)

    def row(self, at: int, history: History, _: Values) -> Array:
        if history is not self._latest[0]:
            residuals = deviance_residuals(self._counts, expected_counts(history, self._sample))
            self._latest = history, self._basis @ residuals
        found = self._latest[1][at]
        if at == len(self._basis) - 1:  # a year's batch is large, and is not asked for again
            self._latest = None, np.empty(0)
        return np.asarray(found)


def add_ages(components: Components, samples: Sequence[AgedSample]) -> None:
    for sample in samples:
        dispersion = components.hyperparameter("age_dispersion", priors.AGE_DISPERSION)
        residuals = _Residuals(sample)
        components.measurements += [
            Measurement(sample.year, 0.0, partial(residuals.row, at), dispersion)
            for at in range(len(sample.bins) - 1)
        ]
