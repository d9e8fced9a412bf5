"""From a group's columns to its m(x), saying what was assumed."""

import numpy as np

from popmod.arrays import Array, ratio
from popmod.messages import note, warning
from popmod.records.life_tables.groups import AgeTable, Group
from popmod.records.life_tables.headers import BIRTHS


def birth_factors(table: AgeTable, group: Group, lx: Array) -> dict[str, Array]:
    """The columns whose product is m(x); none if the table has no births."""
    unused = [name for name in BIRTHS if name in group.values]

    def take(name: str) -> Array:
        """A blank is zero only before the first value, or where none are alive."""
        unused.remove(name)
        column = group.values[name]
        harmless = np.isnan(column) & ((np.cumsum(~np.isnan(column)) == 0) | (lx == 0))
        if harmless.any():
            table.notes.append(
                note(
                    "blank-as-zero",
                    f"Blank {name} before its first value, or with none alive, is 0.",
                )
            )
            column[harmless] = 0
        return group.filled(name)

    def female_share(otherwise: float, text: str) -> Array:
        if "proportion_female" in unused:
            return take("proportion_female")
        if "proportion_male" in unused:
            return 1 - take("proportion_male")
        table.notes.append(note("share-of-daughters", text))
        return np.full(len(lx), otherwise)

    factors = {}
    if "mx" in unused:
        factors["mx"] = take("mx")
    elif "young" in unused:
        if "nx" not in group.values:
            raise group.places["young"][0].error("total young need nx; add it, or give mx")
        text = "m(x) is total young over n(x). Add proportion_female to count daughters."
        factors["mx"] = ratio(take("young"), group.filled("nx"), 0.0) * female_share(1.0, text)
    elif "clutch_size" in unused:
        factors["clutch_size"] = take("clutch_size")
        factors["proportion_female"] = female_share(0.5, "Half of each clutch is taken as female.")
        given = "proportion_breeding" in unused
        factors["proportion_breeding"] = take("proportion_breeding") if given else np.ones(len(lx))

    warnings = []
    if unused:
        warnings.append(warning("births-unused", f"Not used for m(x): {', '.join(unused)}."))
    if factors and group.ages[0] == 0 and all(values[0] > 0 for values in factors.values()):
        warnings.append(
            warning(
                "newborns-breed",
                "m(0) is above 0, but newborns do not breed. As in Conley's manual, it counts in "
                "GRR, R0 and Tc, and not in λ, r, v(x) or a projection.",
            )
        )
    if factors and group.ages[0] > 0 and lx[0] == 1:
        warnings.append(
            warning(
                "no-age-zero",
                f"The table starts at age {group.ages[0]:g} and knows of no deaths before it, so "
                "R0 and λ are too high. Add a row for age 0.",
            )
        )
    table.warnings += [each.about(group.name) for each in warnings]
    return factors
