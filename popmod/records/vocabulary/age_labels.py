"""Age labels as people write them, and as spreadsheets spoil them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from popmod.errors import Place, Problems, quoted
from popmod.tables.grid import Cell
from popmod.tables.layout import starts_as_a_number
from popmod.tables.numbers import looks_numeric, plain_signs, read_number
from popmod.tables.sheet import Sheet

_FIRST_DATE_SERIAL = 20_000
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_NUMBER = r"([0-9]{1,9}(?:[.,][0-9]{1,9})?|\.[0-9]{1,9})"
_LABEL = re.compile(rf"(<|>=|≥|>)? ?{_NUMBER} ?(?:(\+)|(?:-|to) ?{_NUMBER})?")
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii", "xiii", "xiv")
_STAGES = {
    "young": "calf|calves|fawns?|yoy|young( of (the )?year)?|juv(eniles?)?|lambs?|kids?|cubs?|coy"
    "|pups?|kits?|kittens?|chicks?|poults?|piglets?|foals?|newborns?|hy|hatch year",
    "yearling": "yearlings?|yrlg?s?|ylg",
    "subadult": "sub ?adults?",
    "adult": "adults?|ad|ahy|after hatch year",
}
_UNAGED = re.compile(r"un ?aged|not ?aged|no ?age|(age )?unk(nown)?( age)?|undetermined|[u?]|n/?d")
_NUMERIC_DATE = re.compile(r"\d{4}-(\d\d)-(\d\d)[ t\d:]*|(\d\d?)[/.](\d\d?)[/.]\d{2,4}")
_WORDED_DATE = re.compile(r"(\d\d?)[-. ]+([a-z]{3})[a-z]*(?:[- ]\d+)?|([a-z]{3})[a-z]*[- ](\d\d?)")


@dataclass(frozen=True)
class AgeLabel:
    start: float
    end: float | None = None
    plus: bool = False
    was_date: bool = False

    def __str__(self) -> str:
        start, end = (repr(float(age or 0)).removesuffix(".0") for age in (self.start, self.end))
        return start + (f"-{end}" if self.end else "+" * self.plus)


def _words(text: str) -> str:
    return re.sub(r"[\s_-]+", " ", text.lower()).strip(" .")


def stage_of(text: str) -> str | None:
    """Young, yearling, subadult or adult, for a word such as Fawn."""
    words = _words(text)
    return next((stage for stage, word in _STAGES.items() if re.fullmatch(word, words)), None)


def is_unaged(text: str) -> bool:
    return _UNAGED.fullmatch(_words(text)) is not None


def is_an_age(text: str) -> bool:
    """True also of one that is mistyped, or that says that the age is unknown."""
    known = stage_of(text) or is_unaged(text) or is_numbered_age(text)
    return bool(starts_as_a_number(text) or known)


def codes_for_unaged(sheet: Sheet, cells: list[Cell]) -> set[str]:
    """The texts such as 99 or -9 among these ages, unless other animals are nearly as old."""
    codes = {cell.text for cell in cells if re.fullmatch(r"-[19]+|99+([.,]9+|[.,]0)?", cell.text)}
    oldest = max((sheet.glance(c) or 0 for c in cells if c.text not in codes), default=0)
    codes = {text for text in codes if not 0 < float(text.replace(",", ".")) < oldest / 0.6}
    if codes:
        sheet.warn("code", f"an age of {' or '.join(sorted(codes))} is taken to mean unknown.")
    return codes


def _stage_ages(stages: set[str], numbered: Iterable[AgeLabel]) -> dict[str, AgeLabel]:
    """The age of each stage. Beside ages like 2.5, a calf is 0.5. Adults are all the rest."""
    starts = {label.start for label in numbered}
    offset = 0.5 if starts and all(start % 1 == 0.5 for start in starts) else 0.0
    subadult = 1 + ("yearling" in stages or 1 + offset in starts)
    ages = {"young": 0, "yearling": 1, "subadult": subadult}
    found = {stage: AgeLabel(age + offset) for stage, age in ages.items() if stage in stages}
    if "adult" in stages:
        adult = subadult + ("subadult" in stages)
        found["adult"] = AgeLabel(adult + offset, plus=True)
    return found


def _plain(text: str) -> str:
    """A label without the words around its numbers."""
    plain = plain_signs(text[:100]).lower().replace("_", " ")
    if (both := re.fullmatch(r"(.+?) ?\((.+)\)", plain)) and any(map(stage_of, both.groups())):
        plain = both[2] if stage_of(both[1]) else both[1]
    plain = re.sub(r"^(age ?class|age|class)[ .-]?(?=[\d<>≥])", "", plain)
    plain = re.sub(r"[ -]?(?<![a-z])(y|yrs?|years?|yo)\b\.?([ -]olds?)?", "", plain)
    plain = re.sub(r" ?((and|or|&) (older|over|up|above|more)|plus)$", "+", plain)
    plain = re.sub(r"^(under|less than) ", "<", re.sub(r"^(over|older than) ", ">", plain))
    plain = re.sub(r" ?½|(?<=\d)[ -]1/2(?![\d/])", ".5", plain)
    return str(_ROMAN.index(plain) + 1) if plain in _ROMAN else plain


def is_numbered_age(text: str) -> bool:
    return _LABEL.fullmatch(_plain(text)) is not None


def _date_parts(text: str) -> list[int] | None:
    found = _NUMERIC_DATE.fullmatch(text) or _WORDED_DATE.fullmatch(text)
    parts = [part for part in found.groups() if part] if found else []
    if not parts or not all(part.isdigit() or part in _MONTHS for part in parts):
        return None
    return sorted(int(part) if part.isdigit() else _MONTHS.index(part) + 1 for part in parts)


def read_label(text: str, previous: AgeLabel | None, place: Place) -> AgeLabel:
    """A date is read back as a span only if it carries on from the row above."""
    plain = _plain(text)
    if date := _date_parts(plain):
        first, second = date
        if previous and previous.end == first < second:
            return AgeLabel(first, second, was_date=True)
        raise place.error(
            f"{quoted(text)} is a date: a spreadsheet has probably changed an age like "
            f"{first}-{second}. Type only the age at which each class starts, like {first}"
        )
    found = _LABEL.fullmatch(plain)
    if not found:
        problem = "is negative" if looks_numeric(plain) and "-" in plain else "is not an age"
        raise place.error(f"{quoted(text)} {problem}; write one like 3, 2.5, 0-1, 14+ or Calf")
    start, end = (read_number((n or "").replace(",", "."), ".") for n in (found[2], found[4]))
    assert start is not None
    if found[1] == "<":
        return AgeLabel(0, start)
    if found[1] == ">" and previous and previous.start == start:
        start += 1
    if end is not None and end <= start:
        raise place.error(f"{quoted(text)} runs backwards; write the lower age first")
    return AgeLabel(start, end, plus=bool(found[1] or found[3]))


def read_labels(sheet: Sheet, cells: list[Cell]) -> list[AgeLabel]:
    """The ages of a column. A word such as Adult takes its age from the others."""
    problems = Problems()
    numbered: dict[int, AgeLabel] = {}
    stages = {at: stage for at, cell in enumerate(cells) if (stage := stage_of(cell.text))}
    for at, cell in enumerate(cells):
        if at not in stages:
            with problems.gather():
                numbered[at] = _label(sheet, cell, numbered.get(at - 1))
    problems.check()
    if any(label.was_date for label in numbered.values()):
        sheet.warn(
            "ages-were-dates",
            "ages that a spreadsheet had turned into dates are read as spans that follow on "
            "(2-Jan as 1-2).",
            "check them",
        )
    ages = _stage_ages(set(stages.values()), numbered.values())
    if said := {cells[at].text: ages[stage] for at, stage in stages.items()}:
        listed = ", ".join(f"{text} is {age}" for text, age in said.items())
        sheet.note("ages-of-stages", f"as ages, {listed}.")
    return [ages[stages[at]] if at in stages else numbered[at] for at in range(len(cells))]


def _label(sheet: Sheet, cell: Cell, previous: AgeLabel | None) -> AgeLabel:
    if cell.fault:
        raise sheet.place(cell).error(cell.fault)
    if looks_numeric(cell.text) and not cell.text.endswith("%"):
        age = sheet.number(cell)
        if age and previous and previous.end and previous.end < 100 and age > _FIRST_DATE_SERIAL:
            raise sheet.place(cell).error(
                f"{cell.text} looks like a date that a spreadsheet made of an age like 1-2; type "
                "only the age at which each class starts"
            )
        if age is not None and 0 <= age <= 1e9:
            return AgeLabel(age)
    return read_label(cell.text, previous, sheet.place(cell))
