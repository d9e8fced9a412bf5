"""Reading a user's file, however it was saved."""

import os
import re
import sys
from pathlib import Path

from popmod.errors import Place
from popmod.tables.encodings import Decoded, to_text

FilePath = str | os.PathLike[str]
STANDARD_INPUT = "-"

_ODD_SPACES = re.compile("[\u00a0\u2000-\u200a\u202f\u3000]")
_FENCE = re.compile(r"^```\w*$", re.M)  # left around text copied from a web page
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\x1a]")


def source_name(path: FilePath) -> str:
    return "standard input" if str(path) == STANDARD_INPUT else str(path)


def read_bytes(path: FilePath, limit: int) -> bytes:
    place = Place(source_name(path))
    try:
        if str(path) == STANDARD_INPUT:
            content = sys.stdin.buffer.read(limit + 1)
        elif Path(path).is_dir():
            raise place.error("this is a folder", "name a file in it", code="not-a-file")
        else:
            with Path(path).open("rb") as file:
                content = file.read(limit + 1)
    except FileNotFoundError:
        raise place.error(
            "no such file", "check the name and the folder", code="no-such-file"
        ) from None
    except OSError as error:
        raise place.error(
            f"cannot be read ({error.strerror})",
            "close it in other programs and check its rights",
            code="unreadable-file",
        ) from None
    if len(content) > limit:
        raise place.error(
            f"larger than the limit of {limit / 1e6:g} MB",
            "is it the right file?",
            code="file-too-large",
        )
    return content


def plain_spaces(text: str) -> str:
    if text.isascii():
        return text.replace("\x1a", "")
    return _INVISIBLE.sub("", _ODD_SPACES.sub(" ", text))


def plain_text(text: str) -> str:
    """The text with plain spaces and line ends."""
    text = re.sub("\r+\n", "\n", text) if "\r\r" in text else text.replace("\r\n", "\n")
    text = plain_spaces(text.replace("\r", "\n"))
    return _FENCE.sub("", text) if "```" in text else text


def decode(content: bytes, source: str) -> Decoded:
    """The text of a scenario or sweep file, with plain spaces and line ends."""
    decoded = to_text(content, source, nameable=False)
    return decoded._replace(text=plain_text(decoded.text))
