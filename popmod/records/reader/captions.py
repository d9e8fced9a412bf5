"""What a table's captions say of its numbers. They are its sheet's name, titles and footnotes."""

import math
import re

from popmod.errors import quoted
from popmod.records.reader.series import SeriesTable
from popmod.records.vocabulary.age_labels import is_numbered_age, is_unaged, stage_of
from popmod.tables.sheet import Sheet, listed

RUNNING = r"cumulative|running total|\bto date\b|\bytd\b"
_SCALE = r"thousands|hundreds|millions|\btens\b|[x×] ?1[, ]?000?\b|'000|\b(1,?)?000?s"
_AREA = r"(\d[\d,]* ?)?(sq|km|mi\b|mi[2²]|mile|kilomet|acre|ha\b|hectare)"
# What a table may be of. A caption that names several is right if the table is of any.
_SUBJECTS = {
    "harvest": r"(?<!post.)(?<!pre.)(?<!road.)(?<!winter.)"
    r"\b(harvest|kill|taken?\b|shot\b|bag\b|regist)",
    "effort": r"effort|hunters|hunter.days|days (afield|hunted)|licen[cs]e(s|.sales)|permits"
    r"|\btags\b|applica",
    "surveys": r"aerial|classif|collar|spotlight|herd comp"
    r"|population|abundance|herd size|\bseen\b|observ|sighting|survival",
    "aged animals": r"\bage[ds]\b|\bage?ing\b|age (struct|comp|distr)|jaws?\b|teeth|tooth|cementum",
    "other deaths": r"road.?kill|collision|winter.?kill|poach|found dead",
}
# These bear out a table of surveys, but a harvest may be surveyed and counted too.
_SURVEYED = r"(?<!harvest )(?<!hunter )(survey|estimate|count(?!y|ie))"
# Words that make the numbers no count of animals, whatever they are of.
_MEASURES = {
    "a density": rf"(\bper |/ ?){_AREA}|densit",
    "a rate": r"(\bper |/ ?)(\d+ )?(hunter|day|hour|permit|licen|trap|unit effort)|success|cpue"
    r"|(harvest|kill|pregnancy) rates?",
    "a size": r"weights?\b|\bmass\b|lengths?\b|\((lbs?|kg|cm|mm)\)|antler (points|beam|spread)",
    "an average": r"\b(mean|average|avg|median)s?\b",
    "a share": r"(?<![\d ]) ?%|\bpercentages?\b|(?<!\d )\bpercent\b|\b(proportions?|shares)\b",
    "a plan": r"\b(quotas?|objectives?|proposed|projected|forecasts?|predicted|targets?)\b",
    "money": r"revenue|\bfees\b|dollars|\$",
    "running totals": RUNNING,
}
_OF_THE_NUMBERS = re.compile(
    r"\b(values|numbers|figures|counts|estimates|data|totals|entries) (\w+ )?(are|show|in|per)\b"
    r"(?! (from|based|not|used|by)\b)",
    re.I,
)
_NO_DATA = (
    r"(?<![\w.])(-?\d+) ?(?:=|means|indicates) ?(no (data|survey|count)|missing|unknown|not )"
)
_CODED = re.compile(r"(?<![\w.])(\d\d?) ?(?:[=:(]|- ) ?(.+?)(?=[,;)]|\.? \d\d? ?(?:[=:(]|- )|\.?$)")
_CODED_AFTER = re.compile(r"([a-z]+) ?[=(] ?(\d\d?)(?![\w.]\d)", re.I)


def said(sheet: Sheet, pattern: str, footnotes: bool = True) -> list[re.Match[str]]:
    texts = sheet.name.replace("_", " "), *sheet.titles, *(sheet.footnotes if footnotes else ())
    return [found for text in texts for found in re.finditer(pattern, text[:500], re.I)]


def check(table: SeriesTable) -> None:
    """Warn of a caption by which the numbers are not what they are read as."""
    sheet, kind = table.sheet, table.kind
    read = {cell.column for each in table.values for cell in each.cells.values()}
    headers = (sheet.headers.get(at, "") for at in read)
    scaled = [found.string for found in said(sheet, _SCALE)]
    for text in [*scaled, *(h for h in headers if re.search(_SCALE, h, re.I))][:1]:
        sheet.warn(
            "scaled",
            f"{quoted(text)} speaks of a scale, but the numbers are read as they stand.",
            "write them in full",
        )
    for legend in () if table.listed else said(sheet, _NO_DATA):
        if cells := [c for s in table.values for c in s.cells.values() if c.text == legend[1]]:
            where = listed(cell.address for cell in cells)
            text = f"despite {quoted(legend.string)}, {legend[1]} is read as a number: {where}."
            sheet.warn("code", text, "leave a missing value blank")
    if not (subjects := kind.subjects(table)) or table.listed:
        return
    # A caption may speak of one column, or of something that the reading has allowed for.
    beside = "\n".join([*(each.heading for each in table.series if each.head.text), *sheet.steps])
    stating = [text for text in sheet.footnotes if _OF_THE_NUMBERS.search(text)]
    titles = [text[:500] for text in (*sheet.titles, *stating)]
    fitting = [_SUBJECTS[name] for name in subjects if name in _SUBJECTS]
    fitting += [_SURVEYED] if "surveys" in subjects else []
    own = re.search("|".join(fitting), "\n".join(sheet.titles), re.I)
    for what, pattern in (_MEASURES if own else _MEASURES | _SUBJECTS).items():
        texts = titles if what in _MEASURES else sheet.titles
        found = next((text for text in texts if re.search(pattern, text, re.I)), None)
        if found and what not in subjects and not re.search(pattern, beside, re.I):
            sheet.warn(
                "other-quantity",
                f"{quoted(found)} speaks of {what}, but the numbers are read as {kind.name}.",
                "check that this is the right table, and if so reword that line",
            )
            return


def age_codes(sheet: Sheet) -> dict[str, str]:
    """A key such as "1=fawn 2=yearling 3=adult", unless its codes are the ages anyway."""
    texts = [found.string for found in said(sheet, r"^.*\d")]
    pairs = [pair for text in texts for pair in _CODED.findall(text[:500])]
    pairs += [pair[::-1] for text in texts for pair in _CODED_AFTER.findall(text[:500])]
    codes: dict[str, str] = {}
    for code, words in pairs:
        word = words if is_numbered_age(words) else words.partition("(")[0].strip()
        if stage_of(word) or is_unaged(word) or is_numbered_age(word):
            codes.setdefault(code, word)
    return {} if all(_is_its_age(*pair) for pair in codes.items()) else codes


def _is_its_age(code: str, word: str) -> bool:
    if stage := stage_of(word):
        return code in {"young": ("0",), "yearling": ("1",)}.get(stage, ("1", "2"))
    number = re.match(r"\d+(\.\d+)?", word)
    return number is not None and math.floor(float(number[0])) == int(code)
