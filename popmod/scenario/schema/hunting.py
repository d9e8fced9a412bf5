"""The keys that describe the hunt: categories, quotas, rules, licenses and wounding."""

from dataclasses import dataclass
from functools import partial
from typing import Annotated, Literal, TypeVar

from pydantic import ConfigDict, Field

from popmod.arrays import Array
from popmod.engine.model import SEXES
from popmod.errors import Place, Problems, quoted
from popmod.messages import Key, Message
from popmod.records import spans
from popmod.records.words import canonical
from popmod.scenario import fields, numbers
from popmod.scenario.document import Node
from popmod.scenario.fields import SCALAR, Schedule
from popmod.scenario.numbers import Number
from popmod.scenario.schema.rules import HarvestRule as HarvestRule
from popmod.scenario.schema.rules import read_amount
from popmod.scenario.section import Context, Section
from popmod.tables.runs import describe

Share = TypeVar("Share", float, Array)
_RESERVED = ("total", "percent", "licenses", "year")


def _read_ages(node: Node, context: Context) -> frozenset[int]:
    def read(item: Node) -> range:
        return spans.parse_ages(item.text("ages, like 1.5+ or all"), context.ages, item.place)

    return frozenset(age for ages in fields.each(node.items(), read) for age in ages)


AgeSet = Annotated[frozenset[int], fields.reader(_read_ages, SCALAR | list[SCALAR])]


_Weights = Annotated[Schedule, fields.schedule(numbers.FACTOR, False)]


class Vulnerability(Section):
    females: _Weights | None = None
    males: _Weights | None = None

    def by_cell(self) -> dict[tuple[str, int], Number]:
        given = {sex: schedule for sex in SEXES if (schedule := getattr(self, sex))}
        return {(sex, age): n for sex, each in given.items() for age, n in each.by_age().items()}


def _read_vulnerability(node: Node, context: Context) -> Vulnerability:
    if any(node.get(sex) for sex in SEXES):
        return Vulnerability.read(node, context)
    both = fields.read_schedule(node, context, numbers.FACTOR, complete=False)
    return Vulnerability.model_construct(females=both, males=both, place=node.place)


_EitherWay = Annotated[
    Vulnerability, fields.reader(_read_vulnerability, fields.SCHEDULE | Vulnerability)
]


class CategoryChange(Section):
    vulnerability: _EitherWay | None = Field(
        None, description="Relative chance of being taken, by age or by sex; 1 if left out."
    )
    available: fields.Proportion | None = Field(
        None, description="The largest share that a hunt can kill, wounded included; all if absent."
    )


class HuntCategory(CategoryChange):
    females: AgeSet = Field(frozenset(), description="A span of ages, or a list of spans.")
    males: AgeSet = Field(frozenset(), description="A span of ages, or a list of spans.")
    season: Annotated[Literal["spring", "fall"], fields.choice("spring", "fall")] = Field(
        "fall", description="A spring hunt comes before the births, and has last Fall's ages."
    )
    order: Annotated[int, fields.whole(1, 100)] = Field(
        1, description="Its turn in the season. It meets what earlier hunts left."
    )

    @property
    def cells(self) -> list[tuple[str, int]]:
        return [(sex, age) for sex in SEXES for age in sorted(getattr(self, sex))]

    def check_values(self, context: Context, problems: Problems) -> None:
        if not self.females and not self.males:
            problems.add(
                self.place, "the category is empty", ("give it ages, like ", Key("males", "1.5+"))
            )


def read_categories(node: Node, context: Context) -> dict[str, HuntCategory]:
    problems = Problems()
    turns: dict[tuple[str, int], dict[tuple[str, int], str]] = {}

    def read(child: Node) -> HuntCategory:
        if canonical(child.key) in _RESERVED:
            problems.add(child.place, f"{quoted(child.key)} is a key of its own; use another name")
        category = HuntCategory.read(child, context)
        owners = turns.setdefault((category.season, category.order), {})
        for sex, ages in (("females", category.females), ("males", category.males)):
            if context.ages and (shared := sorted(age for age in ages if (sex, age) in owners)):
                problems.add(
                    child.place,
                    f"{sex} aged {describe(shared, '.5')} are already in "
                    f"{quoted(owners[sex, shared[0]])}",
                    (
                        "categories must not overlap, unless they differ in ",
                        Key("season"),
                        " or ",
                        Key("order"),
                    ),
                    code="categories-overlap",
                )
            owners.update({(sex, age): child.key for age in ages})
        return category

    categories: dict[str, HuntCategory] = {}
    with problems.gather():
        categories = fields.read_named(node.children("names, like bucks: {males: 1.5+}"), read)
    problems.check()
    return categories


@dataclass(frozen=True)
class Hunt:
    """One year's whole hunt. A quota with a % sign is a share of the pre-hunt number."""

    quotas: dict[str, Number | HarvestRule]
    total: Number | None
    percent: dict[str, Number]
    licenses: dict[str, Number]


def _read_quota(node: Node, context: Context) -> Number | HarvestRule:
    if isinstance(node.data, dict):
        return HarvestRule.read(node, context)
    return read_amount(node, context)


def read_hunt(node: Node, context: Context) -> Hunt:
    children = [] if node.data == "none" else node.children("quotas, like {bucks: 400}, or {}")
    total, percent, sold = (node.get(key) for key in ("total", "percent", "licenses"))
    special = {part.path for part in (total, percent, sold) if part}
    read_count = partial(fields.read_number, context=context, kind=numbers.COUNT)
    read_share = partial(fields.read_number, kind=numbers.PERCENTAGE, percent=numbers.HARVEST_RATE)

    problems = Problems()
    quotas, number, shares, licenses = {}, None, {}, {}
    with problems.gather():
        quotas = fields.read_named(
            [child for child in children if child.path not in special],
            lambda child: _read_quota(child, context),
            context.categories,
            "hunt category",
        )
    with problems.gather():
        number = read_count(total) if total else None
    with problems.gather():
        shares = fields.read_by_category(percent, context, read_share) if percent else {}
        if (whole := sum(as_share(share, share.value) for share in shares.values())) > 1 + 1e-9:
            problems.append(too_many_percent(percent.place if percent else node.place, whole))
    with problems.gather():
        if sold:
            licenses = fields.read_named(sold.children(), read_count, context.licenses, "license")
    if bool(total) != bool(percent):
        problems.add(node.place, "total and percent go together, as {total: 500, percent: {...}}")
    for name in set(quotas) & set(shares):
        problems.add(node.place, f"{quoted(name)} has both a quota and a percent; keep one")
    problems.check()
    return Hunt(quotas, number, shares, licenses)


def as_share(number: Number, value: Share) -> Share:
    """Under `percent`, 70 and 70% are both 0.7."""
    return value if number.percent else value / 100


def too_many_percent(place: Place, whole: float, which: str = "") -> Message:
    return place.problem(f"the percentages sum to {100 * whole:.6g}{which}; make them 100 at most")


def read_wounding(node: Node, context: Context) -> dict[str, Number]:
    read = partial(fields.read_number, kind=numbers.PROPORTION)
    if isinstance(node.data, dict):
        return fields.read_by_category(node, context, read)
    return dict.fromkeys(context.categories or (), read(node, context))


Wounding = Annotated[dict[str, Number], fields.reader(read_wounding, SCALAR | dict[str, SCALAR])]
CategoryChanges = Annotated[
    dict[str, CategoryChange],
    fields.reader(
        partial(fields.read_by_category, read=CategoryChange.read), dict[str, CategoryChange]
    ),
]


def read_license(node: Node, context: Context) -> dict[str, Number]:
    return fields.read_by_category(node, context, partial(fields.read_number, kind=numbers.FACTOR))


class HuntAsWritten(Section):
    """A harvest entry, for the JSON Schema: `read_hunt` reads it, since its keys are names."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, SCALAR | HarvestRule] = Field(init=False)

    total: SCALAR | None = Field(None, description="All animals to take, split by percent.")
    percent: dict[str, SCALAR] | None = Field(None, description="Each category's part of total.")
    licenses: dict[str, SCALAR] | None = Field(None, description="Licenses sold, by type.")
