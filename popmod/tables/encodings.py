"""Bytes to text: by a file's own mark, by the encoding that a user names, or by a guess."""

import codecs
import re
from collections.abc import Sequence
from typing import NamedTuple

from popmod.errors import InputError, Place, quoted
from popmod.messages import Message, Option, Phrase, warning

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"""\s*<.{0,2000}?(?:charset|encoding)=["']?([\w-]+)""", re.I | re.S)
_SAVE = "save the file as UTF-8"
_NAME_IT = ("name its encoding, such as ", Option("encoding", "windows-1251"))


class Decoded(NamedTuple):
    """`guess` is a warning, with no place, if the encoding had to be guessed."""

    text: str
    guess: Message | None = None


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    """Bytes that are not UTF-8 are Windows-1252, also in a file that was pasted together."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252"), error.end


codecs.register_error("popmod.cp1252", _as_windows_1252)


def to_text(
    content: bytes, source: str, encoding: str | None = None, *, nameable: bool = True
) -> Decoded:
    """A byte-order mark outranks `encoding`, since a file may have been saved again.

    `nameable` says whether the user has a way to name this file's encoding.
    """
    others = [_NAME_IT] if nameable else []
    if encoding is not None and not _is_known(encoding):
        raise Place().error(
            f"{quoted(encoding)} is not an encoding",
            "use one like utf-8, windows-1252, windows-1251, cp850, mac-roman or shift-jis",
            code="unknown-encoding",
        )
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if encoding and not marked and not content.startswith(codecs.BOM_UTF8):
        decoded = Decoded(_strictly(content, source, encoding, others))
    elif wide := marked or _unmarked_utf_16(content):
        decoded = Decoded(_strictly(content, source, wide, others))
    else:
        decoded = _narrow(content, source, others)
    text = decoded.text.rstrip("\0")
    if "\0" in text:
        raise _not_text(source, others)
    return decoded._replace(text=text)


def _is_known(encoding: str) -> bool:
    try:
        return b"    ".decode(encoding, "replace") != ""
    except (LookupError, ValueError):
        return False


def _not_text(source: str, others: Sequence[Phrase]) -> InputError:
    return Place(source).error(
        "this is not text in UTF-8, UTF-16 or Windows-1252", _SAVE, *others, code="not-text"
    )


def _strictly(content: bytes, source: str, encoding: str, others: Sequence[Phrase]) -> str:
    try:
        return content.decode(encoding)
    except UnicodeError:
        raise Place(source).error(
            f"this is not text in {encoding}", _SAVE, *others, code="not-text"
        ) from None


def _unmarked_utf_16(content: bytes) -> str | None:
    head = content[:400]
    if head.count(0) <= len(head) // 4:
        return None
    return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"


def _narrow(content: bytes, source: str, others: Sequence[Phrase]) -> Decoded:
    try:
        return Decoded(content.decode("utf-8"))
    except UnicodeDecodeError as error:
        before = content[: error.start].decode("utf-8")
    declared = _DECLARED.match(content[:3000])
    if declared and _is_known(name := declared[1].decode()) and "utf" not in name.lower():
        # As in a browser, a page that says Latin-1 means Windows-1252.
        latin = codecs.lookup(name).name in ("iso8859-1", "ascii")
        return Decoded(_strictly(content, source, "windows-1252" if latin else name, others))
    try:
        text = content.decode("utf-8", "popmod.cp1252")
    except UnicodeDecodeError:
        raise _not_text(source, others) from None
    start = re.split(r"[,;|\"\t\r\n]", before[-20:])[-1]
    rest = re.split(r"[,;|\"\t\r\n]", text[len(before) : len(before) + 30])[0]
    line = (before.count("\n") or before.count("\r")) + 1
    guess = warning(
        "encoding-guessed",
        f"the encoding was guessed as Windows-1252, which gives {quoted(start + rest)} on line "
        f"{line}",
        f"if that is wrong, {_SAVE}",
        *others,
    )
    return Decoded(text, guess)
