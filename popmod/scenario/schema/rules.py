"""The keys for quotas that follow the herd: rules, the counts behind them, and revision."""

from functools import partial
from typing import Annotated, ClassVar

from pydantic import Field

from popmod.errors import Place, Problems
from popmod.messages import Key
from popmod.scenario import fields, numbers
from popmod.scenario.document import Node
from popmod.scenario.fields import SCALAR, Count, Factor, Proportion
from popmod.scenario.numbers import Kind, Number
from popmod.scenario.section import Context, Section

read_amount = partial(fields.read_number, kind=numbers.COUNT, percent=numbers.HARVEST_RATE)
Years = Annotated[Number, fields.number(Kind("the years between surveys", 1, 1000))]


class Step(Section):
    shorthand: ClassVar[str | None] = "quota"

    start: Count | None = Field(None, alias="from", description="The level it starts at; 0.")
    quota: Annotated[Number, fields.reader(read_amount)] = Field(
        description="Animals, or a percentage of the category."
    )

    @property
    def level(self) -> float:
        return self.start.value if self.start else 0.0


class Closure(Section):
    females: Count | None = Field(None, description="The harvest of females that ends the season.")
    males: Count | None = Field(None, description="The harvest of males that ends the season.")

    @property
    def by_sex(self) -> dict[str, Number]:
        given = {"females": self.females, "males": self.males}
        return {sex: number for sex, number in given.items() if number}

    def check_values(self, context: Context, problems: Problems) -> None:
        if not self.by_sex:
            problems.add(self.place, "it names no sex", ("give one, like ", Key("females", 60)))


_OF_A_COUNT = ("above", "steps", "by", "count_cv")


class HarvestRule(Section):
    rate: Proportion | None = Field(
        None, description="The share of the category, or of the excess."
    )
    above: Count | None = Field(None, description="Take a share of what is over this level.")
    steps: Annotated[dict[str, Step], fields.by_name(Step.read, SCALAR | Step)] = Field(
        {}, description="In place of a rate: named quotas, each from a level on."
    )
    by: Annotated[str, fields.choice("total", "males_per_100_females")] = Field(
        "total", description="What `above` and `steps` are levels of, before the hunt."
    )
    max: Count | None = Field(None, description="The most animals to take.")
    count_cv: Factor | None = Field(None, description="With replicates: the count's error.")
    of: Annotated[str, fields.choice("category", "vulnerable")] = Field(
        "category", description="With vulnerable, each age gives the rate times its vulnerability."
    )
    quota: Annotated[Number, fields.reader(read_amount)] | None = Field(
        None, description="In place of a rate: animals, or a percentage of the category."
    )
    closes_at: Closure | None = Field(None, description="The harvest that ends the season early.")

    @property
    def counted(self) -> bool:
        """Whether managers set it from a count. Otherwise it is just what hunters take."""
        return self.quota is None and self.of != "vulnerable"

    @classmethod
    def check_keys(cls, given: set[str], place: Place, problems: Problems) -> None:
        if "quota" in given:
            for key in sorted(given & {"rate", "of", "max", *_OF_A_COUNT}):
                problems.add(place, (Key("quota"), " does not go with ", Key(key)), "keep one")
        elif not given & {"rate", "steps"}:
            problems.add(place, '"rate" is missing; add it. The share to take, or else give steps.')
        elif "steps" in given and given & {"rate", "above"}:
            problems.add(place, "steps take the place of rate and above; keep one or the other")
        elif "by" in given and not given & {"steps", "above"}:
            problems.add(
                place,
                (Key("by"), " says what ", Key("above"), " or ", Key("steps"), " are levels of"),
                "add one of those",
            )

    def check_values(self, context: Context, problems: Problems) -> None:
        if self.quota:
            return
        if self.of == "vulnerable" and (self.above or self.steps or self.count_cv):
            problems.add(
                self.place,
                (Key("of", "vulnerable"), " is a share that hunters take, and goes by no count"),
                ("leave out ", Key("above"), ", ", Key("steps"), " and ", Key("count_cv")),
            )
        levels = [step.level for step in self.steps.values()]
        if len({*levels}) < len(levels) or not (levels or self.rate):
            problems.add(self.place, "give each step its own level, like {from: 8000, quota: 300}")


class Monitoring(Section):
    every: Years | None = Field(None, description="Years from one count to the next; 1.")
    cv: Factor = Field(description="The error of a count, like 15%.")
    bias: Annotated[Number, fields.number(Kind("a bias", -0.99, 10, percent=True))] | None = Field(
        None, description="What counts add unbeknown, like -20%."
    )
    between: Annotated[str, fields.choice("hold", "project")] = Field(
        "hold", description="Between counts, rules hold their quota, or project the last count."
    )
    ratios_every: Years | None = Field(
        None, description="For revision: years between classifications."
    )
    ratio_cv: Factor | None = Field(None, description="The error of a ratio; as cv if absent.")

    def check_values(self, context: Context, problems: Problems) -> None:
        for years in (self.every, self.ratios_every):
            if years and not years.value.is_integer():
                problems.add(
                    years.place, f"{years.value:g} is not a whole number of years; round it"
                )


def _read_revised(node: Node, context: Context) -> tuple[str, ...]:
    if not isinstance(node.data, list):
        return tuple(context.categories or ()) * fields.read_flag(node, context)

    def read(item: Node) -> str:
        return fields.known_name(item.text(), context.categories, "hunt category", item.place)

    return tuple(dict.fromkeys(fields.each(node.items(), read)))


Revised = Annotated[tuple[str, ...], fields.reader(_read_revised, bool | str | list[str])]
