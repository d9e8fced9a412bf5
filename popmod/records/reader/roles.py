"""What a column can be: a key, a value, or unread. And the records that its cells become."""

from dataclasses import dataclass
from typing import NamedTuple

from popmod.messages import Phrase
from popmod.records.vocabulary.animals import AnimalClass
from popmod.tables.grid import Cell

# The measure of a column such as Number, which leaves it to the row to say what is counted.
COUNT = "count"


class Keys(NamedTuple):
    """What a number is of. What is not stated is empty. `age` is as the table writes it.

    `groups` has the row's word under each column of units or groups.
    """

    year: int | None = None
    season: str = ""
    category: str = ""
    sex: str = ""
    age: str = ""
    groups: tuple[str, ...] = ()


_NO_KEYS = Keys()


@dataclass(frozen=True)
class AsKey:
    """`name` is one of the vocabulary's KEYS. Of ages, `a_year` is how many make a year."""

    name: str
    a_year: float = 1

    def __str__(self) -> str:
        return self.name


@dataclass(frozen=True)
class AsValue:
    """A measure, or a `statistic` of its error, with the keys that its header fixes.

    `animals` is the class that the header names. A `part` may be added to other columns of the
    same measure and keys. A `weak` column gives way to another that means the same, and one that
    is not `enough` makes no table by itself.
    """

    measure: str
    statistic: str = ""
    fixed: Keys = _NO_KEYS
    animals: AnimalClass | None = None
    part: bool = False
    weak: bool = False
    enough: bool = True

    @property
    def meaning(self) -> tuple[object, ...]:
        return self.measure, self.statistic, self.fixed, self.animals

    def __str__(self) -> str:
        keys, animals = self.fixed, self.animals or AnimalClass()
        named = keys.category, keys.sex or animals.sex, keys.age or animals.age
        words = [*named, "antlerless" if animals.antlerless else ""]
        if self.measure != COUNT or not any(words):
            words.append(self.measure)
        return "_".join(filter(None, (" ".join(filter(None, words)), self.statistic)))


@dataclass(frozen=True)
class Unread:
    """Unless it is `harmless`, the user is warned of it."""

    why: str
    harmless: bool = False
    remedies: tuple[Phrase, ...] = ()


Role = AsKey | AsValue | Unread

NOT_UNDERSTOOD = Unread("its header is not understood")
IGNORED = Unread("it is to be ignored", harmless=True)
REMARK = Unread("it only describes its row", harmless=True)


class Record(NamedTuple):
    """One number, or None for a blank. If it is a sum, `cell` stands where its first part does."""

    keys: Keys
    measure: str
    statistic: str
    number: float | None
    cell: Cell


def number_cell(value: float, place: Cell) -> Cell:
    """A number that was worked out, at the place of a cell that went into it."""
    return Cell(repr(float(value)).removesuffix(".0"), place.line, place.column, exact=True)
