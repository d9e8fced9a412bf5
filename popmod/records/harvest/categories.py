"""The hunt categories, as the headers and labels of a table name them."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from popmod.errors import InputError
from popmod.messages import Place
from popmod.records.vocabulary.age_labels import read_label, stage_of
from popmod.records.vocabulary.animals import UNKNOWN, AnimalClass, class_in
from popmod.records.words import match
from popmod.tables.headers import squeeze

Animals = frozenset[tuple[str, int]]
UNKNOWN_SEX = "unknown_sex"


def _stem(word: str) -> str:
    bare = squeeze(re.sub(r"\(no?\.?\)", "", word))
    bare = re.sub("harvest(ed)?|kill(ed)?|number(of)?|animals", "", bare)
    return bare.replace("calves", "calf").removesuffix("s")


@dataclass(frozen=True)
class Categories:
    """The sexes and age classes in each hunt category, and the herd's number of age classes.

    `staged` is true if they are hunted in several seasons or turns. `spring` are the spring hunts.
    """

    members: Mapping[str, Animals]
    ages: int
    staged: bool = False
    spring: frozenset[str] = frozenset()
    plus_group: bool = True

    def named(self, header: str) -> str | None:
        stems = {_stem(name): name for name in self.members}
        return match(header, self.members) or stems.get(_stem(header) or "?")

    def sharing(self, name: str) -> list[str]:
        """The categories that a kill named like "unknown_sex adults" may be of; else none."""
        if name in self.members or name.partition(" ")[0] != UNKNOWN_SEX:
            return []
        return self.touching(self.animals(class_in(name) or AnimalClass(), False))

    def animals(self, stated: AnimalClass, yearlings_apart: bool) -> Animals:
        """The sexes and ages that a class means."""
        sexes = [stated.sex] if stated.sex in ("females", "males") else ["females", "males"]
        return frozenset(
            (sex, age)
            for sex in sexes
            for age in self._ages(stated, yearlings_apart and self.ages > 2)
            if not (stated.antlerless and sex == "males" and age)
        )

    def _ages(self, stated: AnimalClass, apart: bool) -> range:
        every, first_grown = range(self.ages), 2 if apart else 1
        if stated.age in ("", UNKNOWN):
            return every[1 if stated.age else first_grown :] if stated.grown else every
        if stage := stage_of(stated.age):
            older = every[first_grown : None if stage == "adult" else first_grown + 1]
            return {"young": every[:1], "yearling": every[1:2]}.get(stage, older)
        try:
            label = read_label(stated.age, None, Place())
        except InputError:
            return range(0)
        last = math.inf if label.plus else 0 if label.end == 1 else label.end or label.start
        return every[int(min(label.start, self.ages - 1)) : int(min(last, self.ages)) + 1]

    def holding(self, animals: Animals) -> list[str]:
        return [name for name, held in self.members.items() if animals and animals <= held]

    def touching(self, animals: Animals) -> list[str]:
        return [name for name, held in self.members.items() if animals & held]

    def only(self, names: Sequence[str]) -> "Categories":
        """Those that one table is said to hold, or all if it is not said."""
        members = {name: self.members[name] for name in names}
        return replace(self, members=members, staged=False) if names else self
