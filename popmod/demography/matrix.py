"""What a projection matrix implies. Columns are "from" and rows are "to"."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from popmod.arrays import Array, ratio


@dataclass(frozen=True)
class Analysis:
    """`growth` is the breeding population's λ. `outlasting` are stages with a root as large."""

    growth: float
    largest_root: float
    damping_ratio: float
    stable: Array
    reproductive_value: Array
    sensitivity: Array
    elasticity: Array
    outlasting: list[int]


def _reaches(matrix: Array) -> Array:
    """[i, j] is true if stage j leads to stage i in any number of steps, none included."""
    reach = (matrix > 0) | np.eye(len(matrix), dtype=bool)
    for _ in range(len(matrix).bit_length()):
        reach = (reach.astype(float) @ reach.astype(float)) > 0
    return np.asarray(reach)


def _root(matrix: Array, stages: Array) -> float:
    return float(np.abs(np.linalg.eigvals(matrix[np.ix_(stages, stages)])).max())


def _vector(matrix: Array, root: float, stages: Array) -> Array:
    # Chosen by nearness to the real root: in a periodic matrix, several share its modulus.
    roots, vectors = np.linalg.eig(matrix[np.ix_(stages, stages)])
    vector = np.zeros(len(matrix))
    vector[stages] = np.abs(vectors[:, np.argmin(np.abs(roots - root))])
    return vector


def analyse(matrix: Array) -> Analysis:
    """The breeding population is the stages that lead back to the first."""
    reach = _reaches(matrix)
    cycles = reach & reach.T
    by_first = {int(first): _root(matrix, cycles[first]) for first in set(cycles.argmax(axis=1))}
    roots = np.array([by_first[int(first)] for first in cycles.argmax(axis=1)])
    # Breeding makes a cycle of stages. The first stage's is taken, or else the strongest.
    breeds = cycles.sum(axis=1) > 1
    first = breeds[0] or (roots[0] > 0 and not breeds.any())
    core = 0 if first else int((roots * (breeds | ~breeds.any())).argmax())
    growth, size = float(roots[core]), len(matrix)
    if growth == 0:
        vector, square = np.full(size, np.nan), np.full((size, size), np.nan)
        return Analysis(0.0, 0.0, math.nan, vector, vector, square, square, [])

    outlasting = (roots >= growth * (1 - 1e-12)) & ~cycles[core]
    kept = cycles[core] if outlasting.any() else np.ones(size, dtype=bool)
    stable = _vector(matrix, growth, kept & reach[:, core])
    value = _vector(matrix.T, growth, kept & reach[core])
    sensitivity = np.outer(value, stable) / (value @ stable)
    moduli = np.sort(np.abs(np.linalg.eigvals(matrix[np.ix_(kept, kept)])))
    second = moduli[-2] if len(moduli) > 1 and moduli[-2] > 1e-7 * growth else 0.0
    return Analysis(
        growth=growth,
        largest_root=float(roots.max()),
        damping_ratio=float(ratio(growth, second)),
        stable=np.where(kept, stable / stable.sum(), np.nan),
        reproductive_value=value / value[core],
        sensitivity=np.where(kept, sensitivity, np.nan),
        elasticity=sensitivity * matrix / growth,
        outlasting=np.flatnonzero(outlasting).tolist(),
    )


def rate_sensitivities(
    build: Callable[[Mapping[str, Array]], Array], rates: Mapping[str, Array]
) -> dict[str, Array]:
    """dλ by each vital rate, where `build` makes the matrix and is linear in each one."""
    matrix = build(rates)
    sensitivity = analyse(matrix).sensitivity
    found = {}
    for name, values in rates.items():
        slopes = (build({**rates, name: values + step}) - matrix for step in np.eye(len(values)))
        found[name] = np.array([(sensitivity * s)[s != 0].sum() for s in slopes])
    return found


def project(matrix: Array, start: Array, steps: int) -> Array:
    """[step, stage] numbers, from the start. Numbers past the range of a float are not finite."""
    numbers = [start]
    with np.errstate(over="ignore", invalid="ignore"):
        for _ in range(steps):
            numbers.append(matrix @ numbers[-1])
    return np.array(numbers)


def inverse(matrix: Array) -> Array | None:
    return np.linalg.inv(matrix) if np.linalg.matrix_rank(matrix) == len(matrix) else None


def steps_to_stability(matrix: Array, start: Array, tolerance: float, horizon: int) -> int | None:
    """The first step from which no class's share changes by more than `tolerance` of itself."""
    shares, last_unsettled = ratio(start, start.sum()), 0
    for step in range(1, horizon + 1):
        following = matrix @ shares
        if not following.sum() > 0:
            return None
        following /= following.sum()
        # A class that has all but vanished may shrink by a steady factor for ever.
        if (np.abs(following - shares) > tolerance * following + 1e-14).any():
            last_unsettled = step
        shares = following
    return last_unsettled + 1 if last_unsettled < horizon - len(start) else None
