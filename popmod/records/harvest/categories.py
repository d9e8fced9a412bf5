"""The hunt categories, as the headers and labels of a harvest table name them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from popmod.records.vocabulary import yearly as vocabulary
from popmod.records.vocabulary.yearly import ANIMALS, KIND, UNKNOWN_SEX, VALUE
from popmod.records.words import match
from popmod.tables.numbers import looks_numeric

Animals = frozenset[tuple[str, int]]
# The name of an SE or CV until it is known whose it is.
ERROR = "(error)"


@dataclass(frozen=True)
class Categories:
    """The sexes and age classes in each hunt category, and the herd's number of age classes.

    `staged` is true if the categories are hunted in several seasons or turns, and `estimated` if
    the table may have errors, gaps and animals of unknown sex. `spring` are the spring hunts.
    """

    members: Mapping[str, Animals]
    ages: int
    staged: bool = False
    estimated: bool = False
    spring: frozenset[str] = frozenset()
    plus_group: bool = True

    def named(self, header: str) -> str | None:
        stems = {vocabulary.category_stem(name): name for name in self.members}
        return match(header, self.members) or stems.get(vocabulary.category_stem(header) or "?")

    def recognise(self, header: str) -> str | None:
        if name := self.named(header):
            return name
        if self.estimated and (name := self.uncertain(header)):
            return name
        if vocabulary.class_words(header) and not looks_numeric(header):
            return ANIMALS
        if vocabulary.names_a_kind(header) or (self.staged and vocabulary.names_a_hunt(header)):
            return KIND
        return VALUE if vocabulary.names_a_count(header) else None

    def uncertain(self, header: str) -> str | None:
        """The name of an error or of a kill of unknown sex, which only `estimated` reads."""
        if error := vocabulary.error_of_harvest(header):
            return f"{name}_{error[1]}" if (name := self.named(error[0])) else ERROR
        name = vocabulary.unknown_sex(header)
        return name if name and self.sharing(name) else None

    def sharing(self, name: str | None) -> list[str]:
        """The categories that a kill of unknown sex may be of; none for any other column."""
        if (
            name is None
            or name in self.members
            or name.partition(" ")[0] != UNKNOWN_SEX
            or name.endswith("_se")
        ):
            return []
        age = name.removeprefix(UNKNOWN_SEX).strip()
        animals = self.animals(age, False)
        return [each for each, held in self.members.items() if not age or held & animals]

    def animals(self, header: str, yearlings_apart: bool) -> Animals:
        """The sexes and ages that a label means. A bull is no calf, but a male may be."""
        words = vocabulary.class_words(header)
        every = range(self.ages)
        grown = every[1 + (yearlings_apart and self.ages > 2) :]
        stated = {"young": every[:1], "yearlings": every[1:2], "adults": grown}
        for word in filter(str.isdecimal, words):
            age = min(int(word), self.ages - 1)
            stated[word] = every[age : None if "open" in words else age + 1]
        spans = [span for word, span in stated.items() if word in words]
        if not spans and words & {"males", "females", "antlered"}:
            spans = [grown]
        sexes = {"females", "males"} if words else set()
        sexes -= {"females"} if words & {"male", "males", "antlered"} else set()
        sexes -= {"males"} if words & {"female", "females"} else set()
        return frozenset(
            (sex, age)
            for sex in sexes
            for age in every
            if all(age in span for span in spans)
            and not ("antlerless" in words and sex == "males" and age)
        )

    def holding(self, animals: Animals) -> list[str]:
        return [name for name, held in self.members.items() if animals and animals <= held]

    def only(self, names: Sequence[str]) -> "Categories":
        """Those that one table is said to hold, or all if it is not said."""
        members = {name: self.members[name] for name in names}
        return replace(self, members=members, staged=False) if names else self
