"""The priors that a herd has borrowed from others. No file holds them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from popmod.arrays import Array


@dataclass(frozen=True)
class Borrowed:
    """A joint normal prior for these hyperparameters' scores, in place of the standard one."""

    names: tuple[str, ...]
    mean: tuple[float, ...]
    covariance: tuple[tuple[float, ...], ...]

    def scores(self, names: Sequence[str], points: Array, standard: bool = False) -> Array:
        """Independent standard [name, point] scores, as draws from this prior.

        A row depends on no later one, so a model may have more or fewer names at its end.
        `standard` counts each from its new mean, in its new SDs.
        """
        rows = [row for row, name in enumerate(names) if name in self.names]
        own = [self.names.index(names[row]) for row in rows]
        covariance = np.array(self.covariance)[np.ix_(own, own)]
        gaps, scores = np.linalg.cholesky(covariance) @ points[rows], points.copy()
        if standard:
            scores[rows] = gaps / np.sqrt(np.diag(covariance))[:, None]
        else:
            scores[rows] = gaps + np.array(self.mean)[own, None]
        return scores
