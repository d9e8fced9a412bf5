"""The errors that users see, each naming a place and a remedy."""

import difflib
import importlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from types import ModuleType

from popmod.messages import Message, Phrase
from popmod.messages import Place as Place

_MOST_PROBLEMS_SHOWN = 60


class PopmodError(Exception):
    """Anything popmod refuses or cannot do."""

    exit_status = 1


class JobError(PopmodError):
    """The input is valid, but the job cannot be done."""


class InputError(PopmodError, ValueError):
    """Bad input. `problems` holds everything that was found wrong."""

    exit_status = 2

    def __init__(self, problems: Iterable[Message] | str) -> None:
        if isinstance(problems, str):
            problems = [Place().problem(problems)]
        self.problems = sorted(
            dict.fromkeys(problems), key=lambda found: (found.place.source, found.place.line or 0)
        )
        super().__init__(self.problems)

    def __str__(self) -> str:
        lines = [str(problem) for problem in self.problems[:_MOST_PROBLEMS_SHOWN]]
        if len(self.problems) > len(lines):
            lines.append(f"and {len(self.problems) - len(lines)} more")
        return "\n".join(lines)


class Problems(list[Message]):
    """Gathers problems, so that a file's errors come all at once."""

    def add(self, place: Place, text: Phrase, *remedies: Phrase, code: str = "invalid") -> None:
        self.append(place.problem(text, *remedies, code=code))

    @contextmanager
    def gather(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.extend(error.problems)

    def check(self) -> None:
        if self:
            raise InputError(self)


def quoted(text: object) -> str:
    """A user's value, short enough for a message."""
    shown = str(text)
    return f'"{shown}"' if len(shown) <= 60 else f'"{shown[:57]}..."'


def suggest(word: str, choices: Iterable[str]) -> str:
    """The remedy for a name that is not one of `choices`."""
    known = list(choices)
    close = difflib.get_close_matches(word.lower()[:80], known, n=1, cutoff=0.7)
    if close:
        return f'did you mean "{close[0]}"?'
    if not known:
        return "none is defined"
    return "use one of: " + ", ".join(known[:25]) + (", ..." if len(known) > 25 else "")


def require_between(option: str, value: float, low: float, high: float) -> None:
    """Refuse an option's value outside its range."""
    if not low <= value <= high:
        raise Place(option).error(f"{value:,} is outside the limits; use {low:,} to {high:,}")


def import_extra(module: str, extra: str, purpose: str) -> ModuleType:
    """Import an optional library, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise InputError(
            f"{purpose} needs the optional part {extra!r} (popmod[{extra}]). In the folder that "
            f'you installed popmod from, run: python -m pip install ".[{extra}]"'
        ) from error
