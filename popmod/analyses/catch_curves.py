"""The counts that a catch curve may use, and its estimates as tables."""

import math
from itertools import combinations

import numpy as np

from popmod.arrays import Array
from popmod.demography import catch_curve
from popmod.demography.catch_curve import Estimate
from popmod.errors import Place
from popmod.messages import Option, note, warning
from popmod.records.life_tables.groups import AgeTable, Group
from popmod.records.spans import Span
from popmod.tables.table import Table


def counts_of(table: AgeTable, group: Group, span: Span) -> tuple[Array, Array]:
    name = next((name for name in ("nx", "deaths", "lx") if name in group.values), None)
    if name is None:
        raise group.places["age"][0].error("survival needs numbers by age; add an nx column")
    used = np.array([age in span for age in group.ages])
    if not used.any():
        raise Place(option="ages", field=group.name or "").error(
            f"no row has such an age; ages are {group.ages[0]:g} to {group.ages[-1]:g}"
        )
    if used[-1] and group.labels[-1].plus:
        used[-1] = False
        table.notes.append(
            note(
                "pooled-age-left-out",
                f"Age {group.ages[-1]:g}+ pools several ages, and is left out.",
            )
        )
    steps = np.diff(group.ages)
    ends = [*group.ages[1:], group.labels[-1].end]
    for label, end, place, counted in zip(
        group.labels, ends, group.places["age"], used, strict=True
    ):
        if (
            counted
            and name != "lx"
            and label.end
            and len(steps)
            and end - label.start > 1.001 * steps.min()
        ):
            raise place.error(
                "this class is wider than others, so its count is too high for a catch curve",
                "split it by age",
                ("leave it out with ", Option("ages")),
                code="wide-class",
            )
    counts = group.values[name]
    for row in np.flatnonzero(used & np.isnan(counts)):
        raise group.places[name][row].error("the cell is blank; write 0 if none were counted")
    if used.any() and (peak := int(np.argmax(counts[used]))) > 0:
        age = group.ages[used][peak]
        table.warnings.append(
            warning(
                "late-peak",
                f"Counts peak at age {age:g}. If younger animals are under-sampled, survival is "
                "too high here",
                ("try ", Option("ages", f"{age:g}+")),
            ).about(group.name)
        )
    return counts, used


def tables_of(
    ages: Array, counts: Array, used: Array, estimates: dict[str, Estimate], plus_one: bool
) -> dict[str, Table]:
    line = estimates["regression"]
    whole = np.arange(0, min(math.floor(ages[-1]), 10_000) + 1)
    rows = [{"method": m, **e.row(), "note": e.note or None} for m, e in estimates.items()]
    return {
        "estimates": Table.from_rows(rows),
        "regression": Table.from_rows([line.statistics], catch_curve.STATISTICS),
        "back_calculated": Table({"x": whole, "nx": line.fitted(whole) - plus_one}),
        "catch_curve": Table(
            {"x": ages, "nx": counts, "fitted": line.fitted(ages) - plus_one, "used": used}
        ),
    }


def comparisons_of(groups: list[Group], fits: list[dict[str, Estimate]]) -> Table:
    rows = []
    pairs = list(combinations(zip(groups, fits, strict=True), 2))
    for method in ("regression", "poisson"):
        for (first, one), (second, other) in pairs:
            test = catch_curve.compare_slopes(one[method], other[method])
            adjusted = np.minimum(test["p_value"] * len(pairs), 1.0)
            names = {"method": method, "first": first.name, "second": second.name}
            rows.append({**names, **test, "p_bonferroni": adjusted})
    return Table.from_rows(rows)
