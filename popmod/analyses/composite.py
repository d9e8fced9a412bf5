"""One cohort pooled from several marking years."""

import numpy as np

from popmod.demography import survivorship
from popmod.errors import Place
from popmod.messages import Option, note
from popmod.records.life_tables.groups import AgeTable, Group


def composite_cohort(table: AgeTable) -> Group:
    if len(table.groups) < 2 or any("nx" not in group.values for group in table.groups):
        raise Place().error(
            (
                Option("composite", True),
                " needs numbers alive for several cohorts: a cohort column, or a column for "
                "each marking year, with the number marked in the first row",
            ),
            code="no-cohorts",
        )
    oldest = max(table.groups, key=lambda group: len(group.labels))
    cohorts = np.full((len(table.groups), len(oldest.labels)), np.nan)
    for row, group in zip(cohorts, table.groups, strict=True):
        counts = group.filled("nx")
        if group.labels != oldest.labels[: len(counts)] or not counts[0]:
            raise group.places["age"][0].error(
                f"cohort {group.name} must start with the number marked and have the same ages as "
                f"cohort {oldest.name}, as far as it goes; write 0 where none are left"
            )
        row[: len(counts)] = counts
    table.notes.append(
        note(
            "composite-cohort",
            f"A composite of {len(cohorts)} cohorts: n(x) is per 1,000 marked, each age over the "
            "cohorts old enough to have reached it.",
        )
    )
    values = {"nx": 1000 * survivorship.composite(cohorts)}
    if "mx" in oldest.values:
        values["mx"] = oldest.values["mx"]
        table.notes.append(
            note("births-of-oldest-cohort", f"m(x) is that of cohort {oldest.name}.")
        )
    return Group(None, oldest.labels, values, oldest.places)
