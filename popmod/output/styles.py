"""How a value is written for a reader: as text, and as a spreadsheet's display format."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from popmod.tables.table import Value

UNDEFINED = "-"
_CONTROL = re.compile(
    r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
_WORDS = {
    "total": "Post-hunt total",
    "males_per_100_females": "Males per 100 females",
    "young_per_100_females": "Young per 100 females",
    "time_specific": "time-specific",
    "chapman_robson": "Chapman-Robson",
    "poisson": "Poisson",
    "prehunt": "pre-hunt",
    "posthunt": "post-hunt",
    "males_short": "too few males",
    "extinct": "extinction",
}


def printable(text: object) -> str:
    """Text without the control characters that a terminal obeys and a workbook refuses."""
    return _CONTROL.sub("", str(text))


def in_words(name: object) -> str:
    """One of popmod's own names, as a reader would say it."""
    return _WORDS.get(str(name), str(name).replace("_", " "))


class Style:
    """The plainest style: a whole number without commas, such as a year."""

    def digits(self, number: float) -> str:
        return f"{number:d}"

    def number_format(self) -> str | None:
        """The spreadsheet's format, or None for its general one."""
        return None

    def suited_to(self, values: Sequence[Value]) -> "Style":
        """The style for a column of these values."""
        return self


@dataclass(frozen=True)
class Text(Style):
    """Words. Users' stay as typed; `ours` are popmod's names, which are put in plain words."""

    ours: bool = False

    def digits(self, number: float) -> str:
        return f"{number:g}"


@dataclass(frozen=True)
class Fixed(Style):
    places: int
    commas: bool = False

    def digits(self, number: float) -> str:
        return f"{number:{',' if self.commas else ''}.{self.places}f}"

    def number_format(self) -> str:
        return f"#,##{_zeros(self.places)}"


@dataclass(frozen=True)
class Percent(Style):
    places: int
    signed: bool = False

    def digits(self, number: float) -> str:
        return f"{number:{'+' if self.signed else ''}.{self.places}%}"

    def number_format(self) -> str:
        return f"{_zeros(self.places)}%"


@dataclass(frozen=True)
class Significant(Style):
    """So many figures, except that thousands are written out in full."""

    figures: int
    commas: bool = False

    def digits(self, number: float) -> str:
        if abs(number) >= 1e3:
            return f"{number:,.0f}" if self.figures <= 4 else f"{number:,.10g}"
        return f"{number:{',' if self.commas else ''}.{self.figures}g}"


class _Count(Fixed):
    """Whole animals, or tenths if a column's numbers are all small and some have fractions."""

    def suited_to(self, values: Sequence[Value]) -> Style:
        sizes = [abs(value) for value in values if value]
        small = any(size % 1 for size in sizes) and max(sizes) < 100
        return Fixed(1, commas=True) if small else self


def _zeros(places: int) -> str:
    return f"0.{'0' * places}" if places else "0"


TEXT, WORDS = Text(), Text(ours=True)
INTEGER = Style()
COUNT = _Count(0, commas=True)
WHOLE, TENTHS, HUNDREDTHS = (Fixed(places, commas=True) for places in range(3))
BRIEF, PRECISE = Significant(4), Significant(6)


def show(value: Value, style: Style) -> str:
    if value is None:
        return UNDEFINED
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str):
        return in_words(value) if style == WORDS else printable(value)
    if isinstance(style, Text):
        return style.digits(value)
    if abs(value) >= 1e12:
        return f"{value:.3e}"
    text = style.digits(value)
    return text if re.search("[1-9]", text) else text.lstrip("-+")
