"""Raised text. A footnote's mark is no part of a value, and must never become one more digit."""

import re
import unicodedata
from collections.abc import Iterable

# Between these, of Unicode's private area, the readers put what a file's formats raise.
UP, DOWN = "\ue000", "\ue001"

_RAISED = re.compile(
    f"{UP}([^{UP}{DOWN}]*){DOWN}?|[⁰¹²³⁴-⁹⁺⁻⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻ]+(?:,[¹²³⁴-⁹ᵃᵇᶜᵈᵉ])*"
)
_ONE_MARK = r"(?:\d{1,2}|[^\W\d_]|[*†‡§]{1,3})"
_MARK = re.compile(rf"[(\[]?{_ONE_MARK}(?:(?:, ?| |\]\[){_ONE_MARK}){{0,5}}[)\]]?")
# What a raised number is a power of: ten, or else a unit or a symbol.
_TEN = re.compile(r"(?:^|[^\d.,])10$")
_SYMBOL = re.compile(r"(?:^|[\W\d_])(?:[^\W\d_]{1,2}|miles?)$")


def from_runs(runs: Iterable[tuple[str, bool]]) -> str:
    """One text, from its parts and whether each is raised."""
    return "".join(f"{UP}{text}{DOWN}" if raised else text for text, raised in runs)


def without_marks(text: str) -> tuple[str, bool]:
    """The text less its footnote marks, and whether it had any.

    Other raised text is kept. Digits that touch a number get a ^, so that it is no number.
    """
    if text.isascii():
        return text, False
    text = text.replace(DOWN + UP, "")
    marked = False

    def lowered(found: re.Match[str]) -> str:
        nonlocal marked
        raised = found[0] if found[1] is None else found[1]
        plain = unicodedata.normalize("NFKC", raised).strip()
        before = text[max(found.start() - 20, 0) : found.start()]
        after = text[found.end() : found.end() + 20]
        if _is_mark(before, plain, after):
            marked = True
            return " " if raised[-1].isspace() else ""
        touches = re.search(r"\d[.,]? ?$", before) or re.match(r" ?\d", after)
        if touches and found[1] and re.search(r"\d", plain):
            return f"^{raised}"
        return raised

    return _RAISED.sub(lowered, text).replace(DOWN, ""), marked


def _is_mark(before: str, raised: str, after: str) -> bool:
    if not _MARK.fullmatch(raised) or after.startswith(("/", "⁄")):
        return False
    if not before.strip():
        return bool(after.strip())
    if raised.isdecimal() and _TEN.search(before):
        return False
    if raised in ("2", "3") and _SYMBOL.search(before):
        return False
    return not re.match(r"\w|[., ]\d", after) and not re.search(r"\d[.,]$", before)
