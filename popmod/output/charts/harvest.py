"""The harvest by year and category: what was recorded, and what is proposed."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from popmod.output.charts import figures
from popmod.output.charts.figures import INK, Chart, label_axes, legend_label
from popmod.output.wording import Wording
from popmod.studies.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_BARS = 60


def _taken(result: Result) -> dict[str, dict[int, float]]:
    """By category and year. A record stands in place of the run's own number."""
    taken: dict[str, dict[int, float]] = {}
    for row in (*result["harvest"], *result.get("recorded_harvest", ())):
        taken.setdefault(row["category"], {})[row["year"]] = row["harvested"]
    return taken


def _divide(axes: Axes, result: Result, last: int) -> None:
    """Pale bars and a line set what is proposed apart from the record."""
    present = result.settings["present_year"]
    past = "Recorded or estimated" if any(result["recorded_harvest"]["estimated"]) else "Recorded"
    left, right = axes.get_xlim()
    axes.set_ylim(0, 1.1 * axes.get_ylim()[1])
    if last <= present:
        axes.text(0.01, 0.99, past, transform=axes.transAxes, va="top")
        return
    edge = present + 0.5
    axes.axvspan(edge, right, color="white", alpha=0.55, lw=0, zorder=2)
    axes.axvline(edge, color=INK, lw=1, ls="--")
    axes.set_xlim(left, right)
    if len(past) / 50 > (edge - left) / (right - left):
        past = past.replace(" or ", " or\n")
    for text, side, shift in ((past, "right", -4), ("Proposed", "left", 4)):
        where = (edge, axes.get_ylim()[1])
        axes.annotate(text, where, (shift, 0), textcoords="offset points", ha=side, va="top")


def harvest(result: Result) -> list[Chart]:
    taken = _taken(result)
    recorded = result["recorded_harvest"]["year"] if "recorded_harvest" in result else []

    def draw(axes: Axes) -> None:
        spanned = [*recorded, *result["summary"]["year"][1:]]
        years = range(min(spanned), max(spanned) + 1)
        below = np.zeros(len(years))
        for index, (name, counts) in enumerate(taken.items()):
            heights = np.array([counts.get(year, 0.0) for year in years])
            fill = figures.FILLS[index % len(figures.FILLS)]
            hatch, label = figures.HATCHES[index % len(figures.HATCHES)], legend_label(name)
            if len(years) > _MOST_BARS:
                axes.fill_between(
                    years,
                    below,
                    below + heights,
                    step="mid",
                    fc=fill,
                    hatch=hatch,
                    lw=0,
                    label=label,
                )
            else:
                axes.bar(
                    years, heights, bottom=below, fc=fill, hatch=hatch, ec=INK, lw=0.3, label=label
                )
            below = below + heights
        label_axes(axes, "Year", "Animals harvested")
        if recorded:
            _divide(axes, result, years[-1])

    title = "Harvest by category" if len(taken) != 1 else f"Harvest of {next(iter(taken))}"
    hunted = any(any(counts.values()) for counts in taken.values())
    return [Wording.of(result).chart(Chart(title, draw))] if hunted else []
