"""The expanded life table of the manual's chapter 3 and appendix A."""

import math
from dataclasses import dataclass, field

import numpy as np

from popmod.arrays import Array, ratio
from popmod.demography import growth
from popmod.demography.growth import Schedule
from popmod.messages import Message, note, warning

COLUMNS = (
    *("x", "nx", "Dx", "lx", "dx", "qx", "px", "Lx", "Tx", "ex", "Px", "mx", "lxmx", "vx", "cx"),
    *("residual_vx", "stationary_cx", "standing_lx", "width", "open"),
)


@dataclass(frozen=True)
class LifeTable:
    """Undefined values are NaN, and `notes` says why."""

    columns: dict[str, Array]
    statistics: dict[str, float]
    notes: list[Message]
    warnings: list[Message] = field(default_factory=list)


def first_rise(counts: Array) -> int | None:
    """The first index at which counts rise by more than rounding error."""
    rises = np.flatnonzero(counts[1:] > counts[:-1] * (1 + 1e-10))
    return int(rises[0]) + 1 if len(rises) else None


def empty_table(ages: Array, counts: Array, reason: str) -> LifeTable:
    """The table of counts that cannot be a survivorship curve."""
    columns = dict.fromkeys(COLUMNS, np.full(len(ages), np.nan)) | {"x": ages, "nx": counts}
    return LifeTable(
        columns, dict.fromkeys(growth.STATISTICS, math.nan), [note("no-life-table", reason)]
    )


def life_table(
    schedule: Schedule, counts: Array | None = None, *, spline: bool = False, radix: float = 1.0
) -> LifeTable:
    """`counts` fill n(x) and D(x). `radix` scales l(x), d(x), L(x) and T(x)."""
    lx, again = schedule.lx, schedule.open_survival or 0.0
    following = np.minimum(np.append(lx[1:], lx[-1] * again), lx)
    px = ratio(following, lx)
    dx = lx - np.append(following[:-1], 0.0)
    notes: list[Message] = []
    warnings: list[Message] = []

    lived = schedule.widths * (lx + following) / 2
    if spline:
        lived = _spline_areas(schedule, lived, following, warnings)
    leslie = ratio(np.append(lived[1:], lived[-1] * again), lived)
    if again >= 1 and lx[-1]:
        lived[-1] = np.nan
        notes.append(
            note(
                "immortal-class",
                "The last class survives at 1 and never dies out, so T(x), e(x), R0, Tc and the "
                "stationary distribution are undefined.",
            )
        )
    elif again < 1:
        lived[-1] /= 1 - again
    remaining = np.cumsum(lived[::-1])[::-1]

    undefined = np.full(len(lx), np.nan)
    nx = undefined if counts is None else counts
    columns = dict.fromkeys(COLUMNS, undefined) | {
        "x": schedule.ages,
        "nx": nx,
        "Dx": np.maximum(nx - np.append(nx[1:], 0.0), 0.0),
        "lx": lx * radix,
        "dx": dx * radix,
        "qx": 1 - px,
        "px": px,
        "Lx": lived * radix,
        "Tx": remaining * radix,
        "ex": ratio(remaining, lx),
        "Px": leslie,
        "stationary_cx": growth.age_distribution(schedule, 0.0),
        "standing_lx": schedule.discounted(0.0)[0] * radix,
        "width": schedule.widths,
        "open": np.append(np.zeros(len(lx) - 1), float(again > 0)),
    }
    statistics = dict.fromkeys(growth.STATISTICS, math.nan)
    if schedule.mx is not None:
        statistics, reasons = growth.growth_statistics(schedule)
        notes += reasons
        columns |= {"mx": schedule.mx, "lxmx": schedule.births(0.0)[0]}
        if not math.isnan(r := statistics["r"]):
            vx = growth.reproductive_value(schedule, r)
            residual = np.maximum(vx - np.where(schedule.ages > 0, schedule.mx, 0.0), 0.0)
            columns |= {
                "vx": vx,
                "residual_vx": np.where(residual < 1e-12 * vx, 0.0, residual),
                "cx": growth.age_distribution(schedule, r),
            }
            if np.isnan(columns["cx"]).all():
                notes.append(
                    note(
                        "distribution-undefined",
                        "c(x) is undefined: the open class outlasts the breeding population.",
                    )
                )
    return LifeTable(columns, statistics, notes, warnings)


def _spline_areas(
    schedule: Schedule, linear: Array, following: Array, warnings: list[Message]
) -> Array:
    """L(x) under a natural cubic spline through l(x) and the zero that closes it."""
    from scipy.interpolate import CubicSpline

    alive = int((schedule.lx > 0).sum())
    knots = np.append(schedule.ages, schedule.ages[-1] + schedule.last_width)[: alive + 1]
    curve = CubicSpline(
        knots, np.append(schedule.lx[:alive], following[alive - 1]), bc_type="natural"
    )
    areas = linear.copy()
    areas[:alive] = np.diff(curve.antiderivative()(knots))
    if schedule.open_survival:
        areas[-1] = linear[-1]

    heights = curve(knots[:-1, None] + np.diff(knots)[:, None] * np.linspace(0, 1, 41))
    strays = (np.diff(heights, axis=1) > 1e-9).any(axis=1) | (heights < -1e-9).any(axis=1)
    if strays.any():
        where = ", ".join(f"{age:g}" for age in knots[:-1][strays])
        warnings.append(
            warning(
                "spline-overshoots",
                f"The spline overshoots (it rises or falls below zero) after age {where}; "
                "linear L(x) is safer for this curve.",
            )
        )
    return areas
