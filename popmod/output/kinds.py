"""Each kind of result, with how it is shown. A new kind is one entry here."""

from collections.abc import Callable
from dataclasses import dataclass

from popmod.output import views
from popmod.output.blocks import Block
from popmod.output.charts import herd, life_tables, many, planning, reconstruction
from popmod.output.charts.figures import Chart
from popmod.output.wording import Wording
from popmod.studies.result import Result


@dataclass(frozen=True)
class Kind:
    """`subtitle` heads a page, and `detail` is what --detail adds to the blocks."""

    blocks: Callable[[Result], list[Block]]
    charts: Callable[[Result], list[Chart]] = lambda _: []
    subtitle: str = ""
    detail: Callable[[Result], list[Block]] = lambda _: []


KINDS = {
    "run": Kind(views.herd.run, herd.run, detail=views.herd.detail),
    "report": Kind(views.herd.run, herd.run, "Herd status and harvest proposal", views.herd.detail),
    "check": Kind(views.check.check),
    "lifetable": Kind(views.age_tables.lifetable, life_tables.lifetable),
    "survival": Kind(views.age_tables.survival, life_tables.survival),
    "project": Kind(views.age_tables.project, life_tables.project),
    "matrix": Kind(views.age_tables.matrix, life_tables.matrix),
    "reconstruct": Kind(
        views.reconstruction.reconstruct,
        reconstruction.reconstruct,
        "The herd, reconstructed from its harvest",
    ),
    "sweep": Kind(views.many.sweep, many.sweep, "What-if sweep"),
    "compare": Kind(views.many.compare, many.compare, "Alternatives compared"),
    "herds": Kind(views.many.herds, many.herds, "Herds and statewide totals"),
    "fit": Kind(views.planning.fit, planning.fit, "The model fitted to surveys"),
    "plan": Kind(views.planning.plan, planning.plan, "Harvest plan"),
    "yield": Kind(views.planning.sustainable_yield, planning.sustainable_yield),
}


def blocks_of(result: Result, detail: bool = False, names_in_words: bool = False) -> list[Block]:
    kind, say = KINDS[result.kind], Wording.of(result, names_in_words)
    blocks = [*kind.blocks(result), *(kind.detail(result) if detail else ())]
    return [say.block(block) for block in blocks if not block.empty]


def charts_of(result: Result) -> list[Chart]:
    charts = KINDS[result.kind].charts(result) if result.kind in KINDS else []
    return list(map(Wording.of(result).chart, charts))
