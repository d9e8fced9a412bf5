"""The keys for what-ifs and for chance: parameters and their correlations."""

import math
from functools import partial
from typing import Annotated, ClassVar

from pydantic import Field

from popmod.errors import Place, Problems, quoted
from popmod.messages import Key
from popmod.scenario import fields, numbers
from popmod.scenario.document import Node
from popmod.scenario.fields import SCALAR, Flag, Text
from popmod.scenario.numbers import Kind, Number, parse_number
from popmod.scenario.section import Context, Section

Fixed = Annotated[float, fields.fixed(numbers.ANY)]
Spread = Annotated[float, fields.fixed(Kind("an SD", percent=True))]


class Prior(Section):
    mean: Fixed = Field(description="What other studies found.")
    sd: Annotated[float, fields.fixed(Kind("an SD", 1e-9, percent=True))] = Field(
        description="How far this herd may differ."
    )


class Parameter(Section):
    shorthand: ClassVar[str | None] = "value"

    value: Fixed = Field(math.nan, description="The number that $name stands for.")
    column: Text | None = Field(
        None, alias="from", description="In place of value: a column of `covariates`."
    )
    effects: Annotated[
        dict[str, Number], fields.by_name(partial(fields.read_number, kind=numbers.SLOPE), SCALAR)
    ] = Field({}, description="By column of `covariates`: the slope on its logit, per SD.")
    min: Fixed | None = None
    max: Fixed | None = None
    sd: Spread = Field(0.0, description="What is not known: drawn once a replicate.")
    median: Flag = Field(False, description="Draw about value as the median: ln has SD sd ÷ value.")
    yearly_sd: Spread = Field(0.0, description="How years differ: drawn each year.")
    estimate: Flag = Field(False, description="Whether `popmod fit` estimates it.")
    prior: Prior | None = Field(None, description="For `popmod fit`: a normal prior.")

    @classmethod
    def check_keys(cls, given: set[str], place: Place, problems: Problems) -> None:
        if not given & {"value", "from"}:
            problems.add(place, '"value" is missing; add it. The number that $name stands for.')
        elif "from" in given and (others := sorted(given - {"from", "min", "max"})):
            problems.add(
                place,
                (
                    Key("from"),
                    " takes each year's value from the table, which leaves nothing for "
                    f"{' or '.join(others)}",
                ),
                "remove that",
                ("use ", Key("value"), " with ", Key("effects")),
            )

    @property
    def covariates(self) -> list[str]:
        """The columns that it follows."""
        return [self.column] if self.column else list(self.effects)

    def check_values(self, context: Context, problems: Problems) -> None:
        if self.min is not None and self.max is not None and self.min > self.max:
            problems.add(self.place, f"min {self.min:g} is above max {self.max:g}; swap them")
        elif self.min is not None and self.value < self.min:
            problems.add(self.place, f"{self.value:g} is below its min, {self.min:g}; change one")
        elif self.max is not None and self.value > self.max:
            problems.add(self.place, f"{self.value:g} is above its max, {self.max:g}; change one")


Correlations = dict[tuple[str, str], float]


def read_correlations(node: Node, context: Context) -> Correlations:
    def named(holder: Node) -> list[Node]:
        return holder.children("parameters as keys, like {fawn_survival: {doe_survival: 0.6}}")

    def read_row(row: Node) -> dict[str, float]:
        return fields.read_named(
            named(row),
            lambda pair: parse_number(pair.text(), numbers.CORRELATION, pair.place),
            context.parameters,
            "parameter",
        )

    pairs: Correlations = {}
    for first, row in fields.read_named(
        named(node), read_row, context.parameters, "parameter"
    ).items():
        for second, value in row.items():
            if first == second or (second, first) in pairs:
                raise node.place.error(
                    f"{quoted(first)} with {quoted(second)} is a repeated pair; remove it"
                )
            pairs[first, second] = value
    return pairs


CorrelationMap = Annotated[
    Correlations, fields.reader(read_correlations, dict[str, dict[str, SCALAR]])
]
