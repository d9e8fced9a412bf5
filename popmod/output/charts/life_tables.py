"""Charts of life tables, catch curves, projections and matrices."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from popmod.output.charts.figures import BLUE, Chart, label_axes, series
from popmod.output.charts.lines import line_chart, parts_of
from popmod.output.styles import (
    TEXT,
    Fixed,
    printable,
    show,
)
from popmod.studies.result import Result
from popmod.tables.table import Table

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_AGE, _YEAR = ("x", "Age"), ("year", "Year")


def lifetable(result: Result) -> list[Chart]:
    table = result["life_table"]
    return [
        *line_chart("Survivorship", table, _AGE, ("lx", "l(x)")),
        *line_chart("Survivorship on a log scale", table, _AGE, ("lx", "l(x)"), scale="log"),
        *line_chart("Mortality", table, _AGE, ("qx", "q(x)")),
        *line_chart("Life expectancy", table, _AGE, ("ex", "e(x)")),
        *line_chart("Fertility", table, _AGE, ("mx", "m(x)")),
        *line_chart("Reproductive value", table, _AGE, ("vx", "v(x)")),
    ]


def survival(result: Result) -> list[Chart]:
    def draw(axes: Axes) -> None:
        rates = result["estimates"].where(method="regression")["survival"]
        for index, (name, part) in enumerate(parts_of(result["catch_curve"], "group")):
            ages, used = part.array("x"), part.array("used") > 0
            counts = np.where(part.array("nx") > 0, part.array("nx"), np.nan)
            points = series(index, markers=True) | {"linestyle": "none", "markersize": 6}
            axes.plot(ages[used], counts[used], label=name or "Counts", **points)
            if not used.all():
                axes.plot(
                    ages[~used],
                    counts[~used],
                    mfc="white",
                    label=f"{name} not used".strip(),
                    **points,
                )
            rate = show(rates[index] and min(rates[index], 1.0), Fixed(3))
            label = f"{name} fit, survival {rate}".strip()
            axes.plot(ages[used], part.array("fitted")[used], label=label, **series(index))
        axes.set_yscale("log")
        label_axes(axes, "Age", "Number (log scale)")

    return [Chart("Catch curve", draw)] if any(result["catch_curve"]["nx"]) else []


def _bars(title: str, names: list[str], values: list[float | None], label: str) -> Chart:
    def draw(axes: Axes) -> None:
        places = np.arange(len(names))
        axes.barh(places, [value or 0 for value in values], color=BLUE)
        step = len(names) // 20 + 1
        axes.set_yticks(places[::step], [printable(name)[:30] for name in names[::step]])
        axes.set_xlabel(label)
        axes.grid(False, axis="y")

    return Chart(title, draw)


def _projection(population: Table, totals: Table, heading: str) -> list[Chart]:
    charts = line_chart("Trajectory", totals, _YEAR, ("total", "Total"), scale="free")
    charts += line_chart("Yearly growth", totals, _YEAR, ("lambda", "λ"), scale="free")
    for name, part in parts_of(population, "group")[:4]:
        suffix = f": {name}" if name else ""
        shares = ("proportion", "Proportion")
        charts += line_chart(f"Shares by {heading}{suffix}", part, _YEAR, shares, heading)
        last = part.where(year=part["year"][-1])
        names = [show(each, TEXT) for each in last[heading]]
        charts.append(
            _bars(f"Pyramid in year {part['year'][-1]}{suffix}", names, last["number"], "Number")
        )
    return charts


def project(result: Result) -> list[Chart]:
    return _projection(result["population"], result["totals"], "age")


def matrix(result: Result) -> list[Chart]:
    stages = result["stages"]
    names = [show(stage, TEXT) for stage in stages["stage"]]
    cells = sorted(
        (row for row in result["sensitivities"] if row["elasticity"]), key=lambda r: r["elasticity"]
    )[-15:]
    moves = [f"{show(row['from'], TEXT)} to {show(row['to'], TEXT)}" for row in cells]
    charts = [
        _bars("Stable distribution", names, stages["stable"], "Share"),
        _bars(
            "Reproductive value", names, stages["reproductive_value"], "Relative to the first stage"
        ),
        _bars("Largest elasticities", moves, [row["elasticity"] for row in cells], "Elasticity"),
    ]
    if "vital_rates" in result:
        rates = result["vital_rates"]
        # Factors of one product have one elasticity, so their lines would coincide.
        shown = Table.stack(list(rates.groups("rate").values())[:2])
        charts += line_chart(
            "Elasticity by vital rate", shown, ("age", "Age"), ("elasticity", "Elasticity"), "rate"
        )
    if "varied" in result:
        varied = result["varied"]
        charts += line_chart(
            "Growth as one rate is varied",
            varied,
            ("value", varied["rate"][0]),
            ("lambda", "λ"),
            scale="free",
        )
    if "population" in result:
        charts += _projection(result["population"], result["totals"], "stage")[::2]
    return charts
