"""The expansion of arguments, which Windows shells leave to the program."""

import glob
import os
import re
from pathlib import Path

_PLACES_TO_WRITE = ("--out", "--save", "--plot")
_NOT_PATHS = ("--set", "--vary", "--where", "--column", "--by", "--sheet")
_FOLDER = re.compile(r"^(?:~|%(\w+)%|\$(\w+))(?=[\\/]|$)")


def _folder(match: re.Match[str]) -> str:
    name = match[1] or match[2]
    return os.environ.get(name, match[0]) if name else str(Path.home())


def expanded(arguments: list[str]) -> list[str]:
    """A leading ~ or %NAME% becomes its folder, and a pattern of inputs becomes its files.

    The name of an existing file is left alone. Brackets are a pattern only for `compare`.
    """
    found: list[str] = []
    for before, argument in zip(["", *arguments], arguments, strict=False):
        if before in _NOT_PATHS or argument.startswith("-") or os.path.lexists(argument):
            found.append(argument)
            continue
        path = _FOLDER.sub(_folder, argument)
        patterns = [path.replace("[", "[[]"), *([path] if arguments[0] == "compare" else [])]
        matches = (sorted(glob.glob(each, recursive=True)) for each in patterns)  # noqa: PTH207
        found += [path] if before in _PLACES_TO_WRITE else next(filter(None, matches), [path])
    return found
