"""The values of one varied input: 0:400:50, a list, or the two ends of a range to sample."""

import math
import re
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

import numpy as np

from popmod import limits
from popmod.arrays import Array
from popmod.errors import Place, quoted
from popmod.messages import Option
from popmod.scenario.numbers import Kind, parse_number


@dataclass(frozen=True)
class Levels:
    """`texts` are the numbers as typed: each of a list, or a range's first, last and step."""

    texts: tuple[str, ...]
    numbers: tuple[float, ...]
    form: str
    count: int

    def __len__(self) -> int:
        return self.count

    @property
    def ends(self) -> tuple[float, float]:
        values = self.numbers if self.form == "list" else self.numbers[:2]
        return min(values), max(values)

    @property
    def uneven(self) -> bool:
        """Whether a range's last step is short, so as to end where it was told to."""
        return self.form == "steps" and bool(_steps(*self.numbers) % 1)

    def at(self, index: Array) -> Array:
        if self.form == "list":
            return np.asarray(np.array(self.numbers)[index])
        first, last, step = self.numbers
        # Whole numbers over a power of ten give 0.3, where adding steps gives 0.30000000000000004.
        places = min(15, max(-int(Decimal(repr(n)).as_tuple().exponent) for n in (first, step)))
        scale = 10.0 ** max(places, 0)
        start, stride = (float(Decimal(repr(n)) * Decimal(scale)) for n in (first, step))
        values = np.clip((start + index * stride) / scale, *self.ends)
        return np.where(index == self.count - 1, last, values)


def _steps(first: float, last: float, step: float) -> Fraction:
    return (Fraction(repr(last)) - Fraction(repr(first))) / Fraction(repr(step))


def split_assignment(text: str, option: str) -> tuple[str, str]:
    name, equals, value = (part.strip() for part in text.partition("="))
    if not (name and equals and value):
        raise Place(option=option).error(f"{quoted(text)} needs a name and a value, as NAME=VALUE")
    return name, value


def parse_values(text: str, kind: Kind, place: Place, sampled: bool = False) -> Levels:
    """`kind` says how a ratio in a list is read. The values' range is the caller's to check."""
    kind = replace(kind, noun="a value", low=-limits.NUMBER, high=limits.NUMBER, percent=True)
    colons = text.count(":")
    listed = colons == 0 or ("," in text and kind.colon is not None)
    texts = tuple(part.strip() for part in text.split("," if listed else ":"))
    if listed and any(re.fullmatch(r"0\d\d", part) for part in texts):
        raise place.error(f"{quoted(text)} has a thousands comma; write numbers without one")
    if not listed and (colons > 2 or (colons == 1 and not sampled)):
        raise place.error(
            f"{quoted(text)} is not a range",
            "write first:last:step like 0:400:50, a list like 100,150,200",
            ("low:high with ", Option("samples")),
            code="not-a-range",
        )
    numbers = tuple(parse_number(part, kind, place) for part in texts)
    if listed:
        return Levels(texts, numbers, "list", len(numbers))
    if len({"%" in part for part, number in zip(texts, numbers, strict=True) if number}) > 1:
        raise place.error(f"{quoted(text)} mixes percentages and numbers; put % on all or none")
    if colons == 1:
        return Levels(texts, numbers, "sampled", 0)
    if numbers[2] == 0 or _steps(*numbers) < 0:
        raise place.error(f"a step of {texts[2]} never leads from {texts[0]} to {texts[1]}")
    count = math.ceil(_steps(*numbers)) + 1
    if count > limits.VARIANTS:
        raise place.error(
            f"{count:,} values are past the limit of {limits.VARIANTS:,} variants; use longer steps"
        )
    return Levels(texts, numbers, "steps", count)
