"""Telling one header from another, however each is spelled."""

import re
from collections.abc import Callable, Mapping


def squeeze(header: str) -> str:
    """A header without the case, spaces and punctuation that its spellings differ by."""
    return re.sub(r"[^\w%+]|_", "", header).casefold()


def without_unit(header: str) -> str:
    """Age (years) as Age, but n(x) as it is."""
    return re.sub(r"[(\[][^)\]]{2,}[)\]]|, .*", "", header[:200]).strip()


def spellings(names: Mapping[str, str]) -> Callable[[str], str | None]:
    """A function from a header to its name, given each name's other spellings."""
    known = {
        squeeze(word): name for name, words in names.items() for word in (name, *words.split())
    }
    return lambda header: known.get(squeeze(header)) or known.get(squeeze(without_unit(header)))
