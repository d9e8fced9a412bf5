"""Charts of a herd that was rebuilt from its harvest."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from popmod.output.charts.figures import BLUE, INK, Chart, label_axes, plain_number, series
from popmod.output.charts.lines import parts_of
from popmod.studies.result import Result
from popmod.tables.table import Table

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_BARS = 25


def reconstruct(result: Result) -> list[Chart]:
    totals, least = result["totals"], result.settings["method"] == "downing"
    title = "Pre-hunt herd, at the least" if least else "Pre-hunt herd"
    if "unfinished" in totals.columns:
        rate = "Harvest rate, at the most" if least else "Harvest rate"
        return [
            _by_year(title, totals, "total", "Animals"),
            _by_year(rate, totals, "harvest_rate", "Share of the herd"),
        ]
    title += ", with 95% limits" if any(totals["upper"]) else ""
    if len(set(totals["year"])) > 1:
        return [_by_year(title, totals, "total", "Animals")]
    return [_by_group(title, totals)]


def _by_year(title: str, totals: Table, column: str, label: str) -> Chart:
    def draw(axes: Axes) -> None:
        for index, (name, part) in enumerate(parts_of(totals, "group")):
            years, values, style = part.array("year"), part.array(column), series(index, True)
            axes.plot(years, values, label=name or "Estimate", **style)
            if "unfinished" in part.columns:
                late = part.array("unfinished") > 0
                hollow = style | {"linestyle": "none", "markersize": 6}
                axes.plot(years[late], values[late], mfc="white", **hollow)
            else:
                lower, upper = part.array("lower"), part.array("upper")
                axes.fill_between(years, lower, upper, color=style["color"], alpha=0.15, lw=0)
        if "unfinished" in totals.columns:
            axes.plot([], [], "o", color=INK, mfc="white", label="Unfinished years")
        label_axes(axes, "Year", label)

    return Chart(title, draw)


def _by_group(title: str, totals: Table) -> Chart:
    known = [(name, part) for name, part in parts_of(totals, "group") if part["total"][0]]
    shown = sorted(known, key=lambda pair: pair[1]["total"][0])[-_MOST_BARS:]

    def draw(axes: Axes) -> None:
        places = np.arange(len(shown))
        total, lower, upper = (
            [part.array(name)[0] for _, part in shown] for name in ("total", "lower", "upper")
        )
        axes.barh(places, total, 0.6, color=BLUE)
        axes.hlines(places, lower, upper, color=INK)
        axes.set_yticks(places, [name[:30] for name, _ in shown])
        axes.set_ylim(-1, len(shown))
        axes.set_xlabel("Animals")
        axes.xaxis.set_major_formatter(plain_number)
        axes.locator_params(axis="x", nbins=5)
        axes.grid(False, axis="y")

    return Chart(title + (f": the {_MOST_BARS} largest" if len(known) > len(shown) else ""), draw)
