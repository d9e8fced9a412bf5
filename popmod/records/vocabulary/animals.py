"""The sex and age that a header or a label states: Bull calves, female_2+, M 1.5, Antlerless."""

import re
from functools import lru_cache
from typing import NamedTuple

from popmod.records.vocabulary.age_labels import is_numbered_age, stage_of
from popmod.records.vocabulary.shared import CLASSES, ESTIMATE, FILLER, KILL

UNKNOWN = "unknown"


class AnimalClass(NamedTuple):
    """`sex` and `age` are empty if they are not stated, and may be UNKNOWN.

    `grown` is true of a word like bull, which is no calf, though a male may be. `part` is how or
    by whom they were taken. A `loose` class is often counted within another: spikes within bulls.
    """

    sex: str = ""
    age: str = ""
    grown: bool = False
    antlerless: bool = False
    part: str = ""
    loose: bool = False


def _any_of(words: str) -> str:
    longest_first = sorted(words.split(), key=len, reverse=True)
    return "|".join(word.replace("_", "[ -]?") for word in longest_first)


_MEANINGS = {
    "button": "button_bucks? buttons? nubbins?",
    "spike": "spike_(bucks?|bulls?) spikes?",
    "unantlered": "un_antlered non_antlered",
    "antlerless": "antlerless",
    "unaged": "un_aged not_aged no_age age_unk(nown)? unk(nown)?_age",
    "unsexed": "unsexed (sex|gender)_unk(nown)? unk(nown)?_(sex|gender)",
    UNKNOWN: r"u unk unkn unknowns? unclass unclassified undetermined unidentified unspecified "
    r"unrecorded not_(recorded|known|stated) n/?d \?",
    "female": "females? f",
    "male": "males? m",
    "females": CLASSES["females"],
    "males": f"{CLASSES['males']} antlered cocks? roosters? toms?",
    "weapon": "rifle archery bow crossbow gun firearms? muzzle_loader shotgun handgun",
    "hunter": "(non_)?residents?",
    "filler": f"{FILLER} {KILL} {ESTIMATE} total reported count counts n alive class sex",
}
_WORD = re.compile(
    r"(?<![^\W\d])(?:"
    + "|".join(f"(?P<{name}>{_any_of(words)})" for name, words in _MEANINGS.items())
    + r")(?![^\W\d])\.?"
)
_SEXES = {"female": "females", "male": "males", "button": "males", "spike": "males"}
_NO_SEX = re.compile("pooled|both( ?sexes)?|all|either|combined", re.I)


@lru_cache(maxsize=4096)
def class_in(text: str) -> AnimalClass | None:
    """None unless the text states a sex or an age, and nothing else."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", text[:200]).casefold()
    spaced = re.sub(r"^[xa](?=\d)", "", spaced)  # as R heads a column called 1
    found = [(str(word.lastgroup), word[0]) for word in _WORD.finditer(spaced)]
    meant = [name for name, _ in found if name != "filler"]
    rest = re.sub(r"\(\s*\)", "", _WORD.sub(" ", spaced))
    age = " ".join(rest.split()).strip(" ,-")
    age = age[1:-1].strip() if re.fullmatch(r"\([^()]*\)", age) else age
    numbered = is_numbered_age(age) and not age.isalpha()  # x is no Roman ten
    if age and not (numbered or stage_of(age)):
        return None
    sexes = {_SEXES.get(name, name) for name in meant} & {"females", "males"}
    if len(sexes) > 1 or re.match(r"\D*\d{4}", age):
        return None
    sex = sexes.pop() if sexes else ""
    age = age or ("young" if "button" in meant else "yearling" if "spike" in meant else "")
    antlerless = bool({"antlerless", "unantlered"} & {*meant})
    if not age and {UNKNOWN, "unaged"} & {*meant}:
        age = UNKNOWN
    if not sex and not antlerless and {UNKNOWN, "unsexed"} & {*meant}:
        sex = UNKNOWN
    if not (sex or age or antlerless):
        return None
    part = " ".join(f"{name} {word}" for name, word in found if name in ("weapon", "hunter"))
    loose = bool(part or {"button", "spike", "unantlered"} & {*meant})
    return AnimalClass(sex, age, bool({"females", "males"} & {*meant}), antlerless, part, loose)


def sex_in(text: str) -> str | None:
    """What a cell under Sex says: a sex, UNKNOWN, "" for both together, or None for no sex."""
    if _NO_SEX.fullmatch(text):
        return ""
    found = class_in(text)
    if found is None or found.antlerless:
        return None
    return found.sex or (UNKNOWN if stage_of(found.age) == "young" else None)


def sex_word(text: str) -> str:
    """The word for the sex, as a header spells it."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", text[:200])
    words = (word for word in _WORD.finditer(spaced.lower()) if "male" in str(word.lastgroup))
    return next((spaced[word.start() : word.end()] for word in words), "")
