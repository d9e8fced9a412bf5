"""Hunt categories and a year's quotas, as the engine takes them."""

from collections.abc import Sequence

import numpy as np

from popmod.arrays import Array
from popmod.engine.draws import lognormal
from popmod.engine.model import SEXES, Category, Rule
from popmod.engine.rules import Step
from popmod.scenario.assembly.values import Values, stack
from popmod.scenario.numbers import Number
from popmod.scenario.schema.file import ScenarioFile
from popmod.scenario.schema.herd import Change
from popmod.scenario.schema.hunting import HarvestRule, Hunt, as_share
from popmod.tables.runs import runs


def vulnerabilities(
    spec: ScenarioFile, changes: Sequence[Change], name: str
) -> dict[tuple[str, int], Number]:
    """A category's vulnerability by sex and age, where one is given."""
    found: dict[tuple[str, int], Number] = {}
    layers: list[ScenarioFile | Change] = [spec, *changes]
    for layer in layers:
        if (category := layer.hunt_categories.get(name)) and category.vulnerability:
            found |= category.vulnerability.by_cell()
    return found


def available_share(spec: ScenarioFile, changes: Sequence[Change], name: str) -> Number | None:
    layers: list[ScenarioFile | Change] = [spec, *changes]
    given = (layer.hunt_categories.get(name) for layer in reversed(layers))
    return next((each.available for each in given if each and each.available), None)


def build_categories(
    spec: ScenarioFile, changes: Sequence[Change], values: Values
) -> dict[str, Category]:
    """`changes` come in rising precedence, and each sets only what it names."""
    layers: list[ScenarioFile | Change] = [spec, *changes]
    losses = {name: n for layer in layers for name, n in layer.wounding_loss.items()}
    categories = {}
    for name, category in spec.hunt_categories.items():
        cells = tuple(
            (sex, slice(run.start, run.stop))
            for sex, ages in enumerate((category.females, category.males))
            for run in runs(ages)
        )
        weights = None
        if given := vulnerabilities(spec, changes, name):
            weights = stack([values(given.get(cell), 1.0) for cell in category.cells])
        loss = values.optional(losses.get(name))
        share = values.optional(available_share(spec, changes, name))
        categories[name] = Category(cells, loss, weights, category.season, category.order, share)
    return categories


def build_quotas(
    spec: ScenarioFile, hunt: Hunt, values: Values, count_score: Array | None = None
) -> dict[str, Array | Rule]:
    """Quotas in the order of the categories. `count_score` is the year's counting error."""
    numbers: dict[str, Array] = {}
    for name, share in hunt.percent.items():
        numbers[name] = values(hunt.total) * as_share(share, values(share))
    for kind, sold in sorted(hunt.licenses.items()):
        for name, success in spec.licenses[kind].items():
            numbers[name] = numbers.get(name, np.zeros(1)) + values(sold) * values(success)

    quotas: dict[str, Array | Rule] = {**numbers}
    for name, quota in hunt.quotas.items():
        if isinstance(quota, HarvestRule) and quota.quota and not quota.closes_at:
            quota = quota.quota
        if isinstance(quota, HarvestRule):
            error = None
            if quota.count_cv and count_score is not None:
                error = lognormal(count_score, values(quota.count_cv))
            steps = tuple(
                Step(values(step.start, 0.0), values(step.quota), step.quota.percent, label)
                for label, step in sorted(quota.steps.items(), key=lambda named: named[1].level)
            )
            above, cap = values.optional(quota.above), values.optional(quota.max)
            limits = quota.closes_at.by_sex if quota.closes_at else {}
            is_share = bool(quota.quota and quota.quota.percent)
            quotas[name] = Rule(
                values(quota.quota if is_share else quota.rate, 0.0),
                above,
                cap,
                error,
                quota.by != "total",
                steps,
                counted=quota.counted,
                number=None if is_share else values.optional(quota.quota),
                of_vulnerable=quota.of == "vulnerable",
                closes_at=tuple((SEXES.index(sex), values(n)) for sex, n in limits.items()),
            )
        else:
            quotas[name] = Rule(values(quota)) if quota.percent else values(quota)
    return {name: quotas[name] for name in spec.hunt_categories if name in quotas}
