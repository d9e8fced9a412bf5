"""The errors that users see, each naming a place and a remedy."""

import difflib
import importlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from types import ModuleType

from popmod.messages import Message, Phrase, lines, parts_of, said
from popmod.messages import Place as Place

_MOST_PROBLEMS_SHOWN = 60


class PopmodError(Exception):
    """Anything popmod refuses or cannot do."""

    exit_status = 1

    @property
    def messages(self) -> list[Message]:
        """What to show of it."""
        return [Place().problem(str(self), code="failed")]

    def said(self) -> str:
        """Its text, in the voice of the front end that is at work."""
        return said(lines(self.messages))


class JobError(PopmodError):
    """The input is valid, but the job cannot be done. `message` says why."""

    def __init__(self, text: Phrase, *remedies: Phrase, code: str = "failed") -> None:
        if not isinstance(text, Message) or remedies:
            text = Place().problem(text, *remedies, code=code)
        self.message = text
        super().__init__(text)

    @property
    def messages(self) -> list[Message]:
        return [self.message]

    def __str__(self) -> str:
        return str(self.message)


class InputError(PopmodError, ValueError):
    """Bad input. `problems` holds everything that was found wrong."""

    exit_status = 2

    def __init__(self, problems: Iterable[Message] | str) -> None:
        if isinstance(problems, Message):
            problems = [problems]
        elif isinstance(problems, str):
            problems = [Place().problem(problems)]
        self.problems = sorted(dict.fromkeys(problems), key=lambda found: _order(found.place))
        super().__init__(self.problems)

    @property
    def messages(self) -> list[Message]:
        shown = self.problems[:_MOST_PROBLEMS_SHOWN]
        if left := len(self.problems) - len(shown):
            shown.append(Place().problem(f"and {left} more", code="more-problems"))
        return shown

    def has(self, *codes: str) -> bool:
        return any(problem.code in codes for problem in self.problems)

    def __str__(self) -> str:
        return "\n".join(self.messages)


def _order(place: Place) -> tuple[str, str, int]:
    return place.source, place.option, place.line or 0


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
    """Refuse a value outside the range of the option with this keyword."""
    if not low <= value <= high:
        raise Place(option=option).error(
            f"{value:,} is outside the limits", f"use {low:,} to {high:,}", code="out-of-range"
        )


def import_extra(module: str, extra: str, purpose: Phrase) -> ModuleType:
    """Import an optional library, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        text = (
            f" needs the optional part {extra!r} (popmod[{extra}]). In the folder that "
            f'you installed popmod from, run: python -m pip install ".[{extra}]"'
        )
        raise Place().error((*parts_of(purpose), text), code="missing-extra") from error
