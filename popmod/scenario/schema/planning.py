"""The keys for planning: the objective, limits on quotas and past estimates."""

from dataclasses import dataclass
from functools import partial
from typing import Annotated, Literal

from pydantic import Field

from popmod.errors import Place, Problems
from popmod.messages import Key
from popmod.records import spans
from popmod.records.measures import PREVALENCES
from popmod.scenario import fields, numbers
from popmod.scenario.document import Node
from popmod.scenario.fields import SCALAR, Age, CalendarYear, Count, Proportion
from popmod.scenario.numbers import Number, parse_range
from popmod.scenario.section import Context, Section

# No whole-animal plan hits a single number, so one is read as a range this wide on each side.
POINT_TOLERANCE = 0.02


@dataclass(frozen=True)
class Range:
    low: float
    high: float

    @property
    def middle(self) -> float:
        return (self.low + self.high) / 2 if self.high < float("inf") else self.low


def _read_range(node: Node, context: Context) -> Range:
    ends = [
        repr(fields.read_number(end, context, numbers.COUNT).value)
        if end.text("a range, like 8000-10000").startswith("$")
        else end.text()
        for end in node.items()
    ]
    if len(ends) not in (1, 2):
        raise node.place.error("give a range, like 8000-10000, with no thousands commas")
    low, high = parse_range("-".join(ends), node.place)
    if high == 0:
        raise node.place.error("a range must reach above 0; write one like 0-100")
    if low == high:
        return Range(low * (1 - POINT_TOLERANCE), high * (1 + POINT_TOLERANCE))
    return Range(low, high)


Target = Annotated[Range, fields.reader(_read_range, SCALAR | list[SCALAR])]


RANGED = (
    *("total", "density", "males_per_100_females", "young_per_100_females"),
    *("mature_males", "mature_males_per_100_females"),
)


def _read_weights(node: Node, context: Context) -> dict[str, float]:
    """Empty for `harvest`, in which every animal counts as 1."""
    if not isinstance(node.data, dict):
        fields.read_choice(node, ("harvest",))
        return {}
    read = partial(fields.read_number, kind=numbers.COUNT)
    weights = {name: n.value for name, n in fields.read_by_category(node, context, read).items()}
    if not any(weights.values()):
        raise node.place.error("give some category a weight above 0, or write harvest")
    return weights


Weights = Annotated[
    dict[str, float], fields.reader(_read_weights, Literal["harvest"] | dict[str, SCALAR])
]


def _read_prevalence(node: Node, context: Context) -> Range:
    """0-10%, 0-0.1, or a ceiling alone."""
    text = node.text("a range, like 0-10%")
    if text.startswith("$"):
        return Range(0.0, fields.read_number(node, context, numbers.PROPORTION).value)
    low, high = parse_range(text.replace("%", ""), node.place)
    low, high = (end / (100 if "%" in text else 1) for end in (low, high))
    if not 0 < high <= 1:
        raise node.place.error(f"{text} is not a share of the herd; write one like 0-10%")
    return Range(0.0 if low == high else low, high)


class Prevalence(Section):
    females: Annotated[Range, fields.reader(_read_prevalence)] | None = None
    males: Annotated[Range, fields.reader(_read_prevalence)] | None = None


class Objective(Section):
    total: Target | None = Field(None, description="The post-hunt total, like 8000-10000.")
    males_per_100_females: Target | None = None
    young_per_100_females: Target | None = None
    mature_males: Target | None = Field(None, description="Post-hunt males from `mature_age` on.")
    mature_males_per_100_females: Target | None = None
    mature_age: Age | None = Field(None, description="The Fall age from which a male is mature.")
    density: Target | None = Field(None, description="The post-hunt total for each unit of `area`.")
    area: Annotated[float, fields.fixed(numbers.POSITIVE)] | None = Field(
        None, description="The herd's range, in any unit."
    )
    prevalence: Prevalence | None = Field(None, description="Post-hunt, from 1.5: {males: 0-10%}.")
    maximize: Weights | None = Field(None, description="harvest, or a weight for each category.")
    minimize: Weights | None = Field(None, description="harvest, or a cost for each category.")
    by: CalendarYear | None = Field(None, description="When to be there; the last year if absent.")
    floor: Count | None = Field(None, description="A total that the herd should not fall below.")
    max_risk: Proportion | None = Field(None, description="The accepted chance that it does.")

    @property
    def ranges(self) -> dict[str, Range]:
        found = {name: getattr(self, name) for name in RANGED}
        if self.prevalence:
            found |= dict(
                zip(PREVALENCES, (self.prevalence.females, self.prevalence.males), strict=True)
            )
        return {name: target for name, target in found.items() if target}

    @classmethod
    def check_keys(cls, given: set[str], place: Place, problems: Problems) -> None:
        if {"maximize", "minimize"} <= given:
            problems.add(place, "a plan cannot both maximize and minimize; keep one")
        if "density" in given and "area" not in given:
            problems.add(place, "density needs an area", ("add one, like ", Key("area", 400)))
        if given & {"mature_males", "mature_males_per_100_females"} and "mature_age" not in given:
            problems.add(
                place, "mature males need an age", ("add one, like ", Key("mature_age", 4.5))
            )

    def check_values(self, context: Context, problems: Problems) -> None:
        if self.max_risk and not self.floor:
            problems.add(
                self.place,
                "max_risk needs a floor",
                ("add one, like ", Key("floor", 5000)),
                code="no-floor",
            )
        if self.total and self.density and self.area:
            low, high = self.density.low * self.area, self.density.high * self.area
            if low > self.total.high or high < self.total.low:
                problems.add(
                    self.place,
                    f"this density is {low:,g} to {high:,g} animals, which is outside the range "
                    "for the total; change or remove one",
                )


def _read_change(node: Node, context: Context) -> Number:
    return fields.read_number(node, context, numbers.COUNT, percent=numbers.FACTOR)


class QuotaLimit(Section):
    min: Count | None = None
    max: Count | None = None
    max_change: Annotated[Number, fields.reader(_read_change)] | None = Field(
        None, description="From one year to the next: animals, or a percentage."
    )
    closed: Annotated[tuple[spans.Span, ...], fields.listed(fields.read_years, SCALAR)] = Field(
        (), description="Years in which none are taken, like [2027, 2029-2030]."
    )

    def check_values(self, context: Context, problems: Problems) -> None:
        if self.min and self.max and -(-self.min.value // 1) > self.max.value:
            problems.add(self.place, "no whole quota lies between min and max; change one")


class PastYear(Section):
    """What a fit estimated for a year before the start. Reports show it; the model does not."""

    total: Annotated[float, fields.fixed(numbers.COUNT)] = Field(description="Post-hunt.")
    males_per_100_females: Annotated[float, fields.fixed(numbers.COUNT)] | None = None
    young_per_100_females: Annotated[float, fields.fixed(numbers.COUNT)] | None = None
    prehunt: Annotated[
        dict[str, float],
        fields.by_name(lambda n, _: numbers.parse_number(n.text(), numbers.COUNT, n.place), SCALAR),
    ] = Field({}, description="The pre-hunt number of each hunt category.")
