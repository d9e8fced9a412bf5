"""Charts that show their values under the pointer, or at the keyboard's focus."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, cast

from markupsafe import Markup, escape

from popmod.output.charts.figures import Chart, inline_svg
from popmod.output.styles import BRIEF, WHOLE, show

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.path import Path


def _number(value: float) -> str:
    return show(float(value), WHOLE if abs(value) >= 100 else BRIEF)


def _points(path: Path) -> list[tuple[float, float]]:
    return [(x, y) for x, y in cast("list[list[float]]", path.vertices)]


def _values(axes: Axes) -> Iterator[tuple[float, str]]:
    """Each labelled thing that is drawn: where it stands along the chart, and what it reads."""
    from matplotlib.collections import PolyCollection
    from matplotlib.container import BarContainer, ErrorbarContainer
    from matplotlib.lines import Line2D

    for artist, name in zip(*axes.get_legend_handles_labels(), strict=True):
        drawn: object = artist.lines[0] if isinstance(artist, ErrorbarContainer) else artist
        if isinstance(drawn, Line2D) and drawn.get_transform() == axes.transData:
            for x, y in _points(drawn.get_path()):
                label = name.removesuffix(", 95% limits")
                yield x, f"{label}: {_number(y)}" if math.isfinite(y) else ""
        elif isinstance(drawn, BarContainer):
            for bar in drawn:
                yield bar.get_x() + bar.get_width() / 2, f"{name}: {_number(bar.get_height())}"
        elif isinstance(drawn, PolyCollection):
            ends: dict[float, list[float]] = {}
            for x, y in (point for path in drawn.get_paths() for point in _points(path)):
                ends.setdefault(x, []).append(y)
            for x, ys in ends.items():
                yield x, f"{name}: {_number(min(ys))} to {_number(max(ys))}"


def _with_values(chart: Chart, wide: bool) -> str:
    drawn: list[Axes] = []

    def draw(axes: Axes) -> None:
        chart.draw(axes)
        drawn.append(axes)

    svg = inline_svg(Chart(chart.title, draw), wide)
    (axes,), box = drawn, re.search(r'viewBox="\S+ \S+ (\S+) (\S+)"', svg)
    if box is None or axes.get_xlabel() != "Year":
        return svg
    by_year: dict[int, list[str]] = {}
    for x, text in _values(axes):
        by_year.setdefault(round(x), []).extend([text] if text else [])
    frame, (first, last) = axes.get_position(), axes.get_xlim()
    width, height = float(box[1]), float(box[2])
    step = frame.width * width / (last - first)
    strips = (
        f'<rect class="year" x="{frame.x0 * width + (year - 0.5 - first) * step:.1f}" '
        f'width="{step:.1f}" y="{(1 - frame.y1) * height:.1f}" '
        f'height="{frame.height * height:.1f}" '
        f'data-values="{escape(chr(10).join([str(year), *texts]))}"/>'
        for year, texts in sorted(by_year.items())
    )
    return svg.replace("<svg ", '<svg tabindex="0" ', 1).replace(
        "</svg>", f"{''.join(strips)}</svg>"
    )


def figures(charts: Sequence[Chart], wide: bool = False) -> list[Markup]:
    return [Markup(_with_values(chart, wide)) for chart in charts]
