"""Student's t for whole degrees of freedom.

SciPy has this, but importing it would add half to the time of every `popmod run`.
"""

import math
from functools import cache

Z_95 = 1.959963984540054


def _central_chance(angle: float, df: int) -> float:
    """P(|t| ≤ √df tan(angle)), by the finite series that holds for whole df."""
    cosine = math.cos(angle)
    term, total = cosine if df % 2 else 1.0, 0.0
    for power in range(df % 2, df - 1, 2):
        total += term
        term *= cosine**2 * (power + 1) / (power + 2)
    total *= math.sin(angle)
    return 2 / math.pi * (angle + total) if df % 2 else total


@cache
def t_95(df: int) -> float:
    """The multiple of an SE that gives 95% limits; NaN with no degrees of freedom."""
    if df < 1:
        return math.nan
    low, high = 0.0, math.pi / 2
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if _central_chance(middle, df) < 0.95 else (low, middle)
    return math.sqrt(df) * math.tan(high)
