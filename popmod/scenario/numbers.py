"""The kinds of number in a scenario, and how each is read from text."""

import re
from dataclasses import dataclass
from typing import Literal

from popmod import limits
from popmod.errors import Place, quoted
from popmod.scenario.yaml_text import KeyPath
from popmod.tables.numbers import plain_signs, read_number, reads_either_way


@dataclass(frozen=True)
class Kind:
    """`colon` says how a:b is read: as a ÷ b, or as a's share of a + b."""

    noun: str
    low: float = 0.0
    high: float = limits.NUMBER
    percent: bool = False
    colon: Literal["quotient", "share"] | None = None

    def complaint(self, value: float, shown: str) -> str | None:
        if self.low <= value <= self.high:
            return None
        if self.high == 1 and 1 < value <= 100 and "%" not in shown:
            return f"{shown} is above 1, but {self.noun} is from 0 to 1; for percent write {shown}%"
        if value < self.low:
            bound = "more than 0" if self.low == _TINY else f"at least {self.low:g}"
            return f"{shown} is too low; {self.noun} must be {bound}"
        bound = "1 (100%)" if self.high == 1 else f"{self.high:g}"
        return f"{shown} is too high; {self.noun} must be at most {bound}"


_TINY = 1e-9
ANY = Kind("a number", -limits.NUMBER, percent=True, colon="quotient")
PROPORTION = Kind("a proportion", high=1, percent=True)
HARVEST_RATE = Kind("a share of the animals", high=1, percent=True)
SEX_SHARE = Kind("the proportion male", high=1, percent=True, colon="share")
SEX_RATIO = Kind("the ratio of males to females", _TINY, 1e9, percent=True, colon="quotient")
COUNT = Kind("a count")
POSITIVE = Kind("this number", _TINY)
CLUTCH = Kind("a clutch size", high=1e9)
FACTOR = Kind("this number", high=1e6, percent=True)
PERCENTAGE = Kind("a percentage", high=100)
SIGHTABILITY = Kind("the share that is seen", _TINY, 1, percent=True)
LOGARITHM = Kind("this logarithm", -20, 20)
SLOPE = Kind("an effect, per SD of its covariate,", -20, 20)
CORRELATION = Kind("a correlation", -1, 1)


@dataclass(frozen=True, eq=False)
class Number:
    """A number in a scenario. A what-if replaces it by its `key`: its path, or its parameter's.

    `section` is the top-level key that it is used under, and `used_at` the whole path.
    """

    value: float
    kind: Kind
    key: KeyPath
    place: Place
    percent: bool = False
    section: str = ""
    used_at: KeyPath = ()

    @property
    def is_rate_of_harvest(self) -> bool:
        """True where the % sign itself makes the number a share rather than animals."""
        return self.kind == HARVEST_RATE


def parse_number(text: str, kind: Kind, place: Place) -> float:
    text = plain_signs(text)
    if kind.colon and text.count(":") == 1:
        first, second = (parse_number(part, COUNT, place) for part in text.split(":"))
        divisor = second if kind.colon == "quotient" else first + second
        if divisor == 0:
            raise place.error(f"{quoted(text)} divides by zero; write a ratio like 1:10")
        value = first / divisor
    else:
        value = _plain_number(text, kind, place)
    if complaint := kind.complaint(value, text):
        raise place.error(complaint)
    return value


def _plain_number(text: str, kind: Kind, place: Place) -> float:
    if "," in text and (reads_either_way(text) or read_number(text, ".") is not None):
        raise place.error(f"{text} has a thousands comma; write {text.replace(',', '')}")
    for mark in ".,":
        if (value := read_number(text, mark)) is not None:
            if text.endswith("%") and not kind.percent:
                raise place.error(f"{text} is a percentage, but {kind.noun} is a plain number")
            return value
    if re.fullmatch(r"\d+:\d+", text):
        hint = "write one number, like females_per_male: 10 for one male to ten females"
    else:
        hint = "write one like " + ("0.45 or 45%" if kind.high == 1 else "12 or 1.5")
    raise place.error(f"{quoted(text)} is not a number; {hint}")


def parse_whole(text: str, low: int, high: int, place: Place) -> int:
    value = parse_number(text, Kind("this", -1e300, 1e300), place)
    if not value.is_integer() or not low <= value <= high:
        raise place.error(f"{text} is not allowed; give a whole number from {low:,} to {high:,}")
    return int(value)


def parse_range(text: str, place: Place) -> tuple[float, float]:
    """8000-10000, 25+, or one number as both ends."""
    text = plain_signs(text)
    if text.endswith("+"):
        return parse_number(text[:-1], COUNT, place), float("inf")
    parts = re.split(r"(?<=[\d ])(?:-|to)", text, maxsplit=1)
    low, high = (parse_number(part, COUNT, place) for part in (parts[0], parts[-1]))
    if low > high:
        raise place.error(f"{text} runs backwards; write {high:g}-{low:g}")
    return low, high
