"""The keys that describe the animals: ages, numbers, survival and breeding."""

from typing import Annotated

from pydantic import Field

from popmod import limits
from popmod.errors import Place, Problems
from popmod.scenario import fields, numbers
from popmod.scenario.document import Node
from popmod.scenario.fields import (
    Age,
    Count,
    Counts,
    Factor,
    Flag,
    Positive,
    Proportions,
    Schedule,
    SomeProportions,
)
from popmod.scenario.numbers import Number
from popmod.scenario.schema.hunting import CategoryChanges, Wounding
from popmod.scenario.section import Context, Section


def read_oldest(node: Node, _: Context) -> int:
    if node.text("a Fall age, like 9.5").endswith("+"):
        raise node.place.error(f"write {node.data.rstrip('+')}, and beside it plus_group: true")
    oldest = fields.read_age(node, Context())
    if oldest >= limits.AGES:
        raise node.place.error(
            f"{node.data} is past the limit of {limits.AGES} age classes; use a plus group"
        )
    return oldest


class Ages(Section):
    oldest: Annotated[int, fields.reader(read_oldest)] = Field(
        description="The oldest Fall age, like 9.5."
    )
    plus_group: Flag = Field(False, description="Whether the oldest class keeps its survivors.")


class Numbers(Section):
    females: Counts = Field(description="Females by age.")
    males: Counts = Field(description="Males by age.")


class Initial(Section):
    females: Counts | None = Field(None, description="Post-hunt females by age.")
    males: Counts | None = Field(None, description="Post-hunt males by age.")
    total: Count | None = Field(None, description="The post-hunt total, in place of ages.")
    males_per_100_females: Count | None = Field(None, description="With total; from age 1.5.")
    young_per_100_females: Count | None = Field(None, description="With total; age 0.5.")
    age_structure: Numbers | None = Field(None, description="With ratios: the relative ages.")

    @classmethod
    def check_keys(cls, given: set[str], place: Place, problems: Problems) -> None:
        ratios = {"total", "males_per_100_females", "young_per_100_females"}
        if given not in ({"females", "males"}, {"total"}, ratios, ratios | {"age_structure"}):
            problems.add(
                place,
                f"found {', '.join(sorted(given)) or 'no keys'}; give females and males, or total "
                "alone, or total with males_per_100_females and young_per_100_females",
            )

    def check_values(self, context: Context, problems: Problems) -> None:
        if self.young_per_100_females and context.ages == 1:
            problems.add(self.place, "ratios need ages from 1.5 on; give females and males instead")


class BySex(Section):
    females: Proportions = Field(description="Female survival by age.")
    males: Proportions = Field(description="Male survival by age.")


class SomeBySex(Section):
    females: SomeProportions | None = None
    males: SomeProportions | None = None


def _check_survival_form(given: set[str], place: Place, problems: Problems) -> None:
    if given & {"females", "males"} and given & {"summer", "winter"}:
        problems.add(place, "both forms are given; keep females and males, or summer and winter")


class Survival(Section):
    females: Proportions | None = Field(None, description="A year's survival without hunting.")
    males: Proportions | None = Field(None, description="A year's survival without hunting.")
    summer: BySex | None = Field(None, description="From Spring to this Fall age.")
    winter: BySex | None = Field(None, description="From this Fall age to the next Spring.")

    @classmethod
    def check_keys(cls, given: set[str], place: Place, problems: Problems) -> None:
        _check_survival_form(given, place, problems)
        needed = {"summer", "winter"} if given & {"summer", "winter"} else {"females", "males"}
        for name in sorted(needed - given):
            problems.add(place, f'"{name}" is missing; add its survival')


class SurvivalChange(Section):
    females: SomeProportions | None = None
    males: SomeProportions | None = None
    summer: SomeBySex | None = None
    winter: SomeBySex | None = None

    @classmethod
    def check_keys(cls, given: set[str], place: Place, problems: Problems) -> None:
        _check_survival_form(given, place, problems)


class FirstMating(Section):
    females: Age = 0
    males: Age = 0


def _read_first_mating(node: Node, context: Context) -> tuple[int, int]:
    if isinstance(node.data, dict):
        first = FirstMating.read(node, context)
        return first.females, first.males
    age = fields.read_age(node, context)
    return age, age


class MatingLimit(Section):
    females_per_male: Positive | None = Field(None, description="How many one male can breed.")
    critical_sex_ratio: Annotated[Number, fields.number(numbers.SEX_RATIO)] | None = Field(
        None, description="The same limit as males per female: 0.1 or 1:10."
    )

    @classmethod
    def check_keys(cls, given: set[str], place: Place, problems: Problems) -> None:
        if {"females_per_male", "critical_sex_ratio"} <= given:
            problems.add(place, "females_per_male and critical_sex_ratio are one limit; keep one")


class Breeding(MatingLimit):
    clutch_size: Annotated[Schedule, fields.schedule(numbers.CLUTCH)] = Field(
        description="Young per breeding female, by her Fall age at mating."
    )
    proportion_male: Annotated[Schedule, fields.schedule(numbers.SEX_SHARE)] | None = Field(
        None, description="The share of young that are male; 0.5 when absent."
    )
    proportion_breeding: Proportions | None = Field(None, description="1 when absent.")
    first_mating_age: Annotated[
        tuple[int, int], fields.reader(_read_first_mating, fields.SCALAR | FirstMating)
    ] = Field((0, 0), description="One Fall age, or one for each sex; 0.5 when absent.")
    when_males_short: Annotated[str, fields.choice("proportional", "conley")] = "proportional"
    mating: Annotated[str, fields.choice("fall", "spring")] = Field(
        "fall", description="In spring, the herd that mates is what the spring hunt left."
    )


class BreedingChange(MatingLimit):
    clutch_size: Annotated[Schedule, fields.schedule(numbers.CLUTCH, False)] | None = None
    proportion_male: Annotated[Schedule, fields.schedule(numbers.SEX_SHARE, False)] | None = None
    proportion_breeding: SomeProportions | None = None


class Change(Section):
    survival: SurvivalChange | None = None
    breeding: BreedingChange | None = None
    winter_severity: Factor | None = None
    hunt_categories: CategoryChanges = Field({})
    wounding_loss: Wounding = Field({})
