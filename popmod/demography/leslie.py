"""Leslie matrices, for a census just after breeding, just before it, or in Fall."""

import numpy as np

from popmod.arrays import Array


def _matrix(fertility: Array, survival: Array) -> Array:
    """The last of `survival` keeps the last class where it is."""
    matrix = np.diag(survival[:-1], k=-1).astype(np.result_type(fertility, survival))
    matrix[0] += fertility
    matrix[-1, -1] += survival[-1]
    return matrix


def post_breeding(px: Array, mx: Array) -> Array:
    """Classes from age 0. A female must survive the step before she breeds at her next age."""
    return _matrix(px * np.append(mx[1:], mx[-1]), px)


def pre_breeding(px: Array, mx: Array) -> Array:
    """Classes from age 1. Young must survive their first step before they are counted."""
    return _matrix(mx[1:] * px[0], px[1:])


def fall(winter: Array, summer: Array, daughters: Array, plus_group: bool) -> Array:
    """Classes from age 0.5, as in a scenario."""
    onward = winter * np.append(summer[1:], summer[-1] * plus_group)
    return _matrix(winter * daughters * summer[0], onward)
