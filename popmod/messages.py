"""What popmod tells its users: one kind of message, with its code, level, place and remedies.

A message never spells out a flag or a keyword. It holds an `Option`, a `Key` or a `Command`, and
each front end has a `Voice` that says them in its own way. As a string, a message is in Python's.
"""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from enum import IntEnum
from typing import TYPE_CHECKING, Any, Self

if TYPE_CHECKING:
    from popmod.errors import InputError


class Level(IntEnum):
    NOTE = 0  # an assumption or an explanation
    WARNING = 1  # something may be wrong, which the modeller should look into
    CAUTION = 2  # something that whoever decides on the quotas must weigh
    ERROR = 3


@dataclass(frozen=True)
class Option:
    """An option of a command, by its keyword in Python. With no `value`, it is only named."""

    name: str
    value: object = None


@dataclass(frozen=True)
class Key:
    """A key of the scenario file. `of_table` is true of one that stands beside a table's `file`.

    A `block` is written on lines of its own, to be pasted.
    """

    name: str
    value: object = None
    of_table: bool = False
    block: bool = False


@dataclass(frozen=True)
class Command:
    """One of popmod's jobs, by the name of its function. `saving` keeps the scenario it gives."""

    name: str
    saving: bool = False


Term = Option | Key | Command
# Words, or a run of words and terms. A whole message may stand among the words.
Phrase = str | Term | tuple[str | Term, ...]


_BESIDE = " beside `file:`"


class Voice:
    """How a Python user is spoken to. A front end that has no way to give a term returns None."""

    def option(self, option: Option) -> str | None:
        return f"`{option.name}`" if option.value is None else f"{option.name}={option.value!r}"

    def key(self, key: Key) -> str | None:
        if key.block:
            return "".join(f"\n{line}" for line in _block(key.name, key.value))
        said = key.name if key.value is None else f"{key.name}: {_flow(key.value)}"
        return f"`{said}`{_BESIDE}" if key.of_table else f"`{said}`"

    def command(self, command: Command) -> str | None:
        return f"popmod.{command.name}()"

    def place(self, place: "Place") -> str:
        source = place.option or place.source
        where = source if place.line is None else f"{source}:{place.line}"
        field = f"{place.field} (cell {place.cell})".lstrip() if place.cell else place.field
        return ": ".join(part for part in (where, field) if part)

    def term(self, term: Term) -> str | None:
        if isinstance(term, Option):
            return self.option(term)
        return self.key(term) if isinstance(term, Key) else self.command(term)

    def phrase(self, phrase: Phrase) -> str | None:
        said = [self.say(p) if isinstance(p, str) else self.term(p) for p in parts_of(phrase)]
        return None if None in said else "".join(map(str, said))

    def remedy(self, remedy: Phrase) -> str | None:
        return self.phrase(remedy)

    def words(self, message: "Message") -> str:
        """The message less its place, with those of its remedies that this voice can give."""
        text = self.phrase(message.text) or PYTHON.phrase(message.text) or ""
        given = [each for each in message.remedies if self.remedy(each)]
        remedy = ", or ".join(filter(None, map(self.remedy, given)))
        if not remedy:
            return text
        before, beside, after = remedy.partition(_BESIDE)
        remedy = before + beside + after.replace(_BESIDE, "")
        if not text.endswith((".", "?")):
            return f"{text}; {remedy}"
        end = "" if "\n" in remedy or remedy.endswith((".", "?")) else "."
        first = parts_of(given[0])[0]
        term = None if isinstance(first, str) else self.term(first)
        if not (term and remedy.startswith(term)):  # a keyword keeps its case
            remedy = remedy[0].upper() + remedy[1:]
        return f"{text} {remedy}{end}"

    def say(self, message: str) -> str:
        if not isinstance(message, Message):
            return message
        parts = (*message.subjects, self.place(message.place), self.words(message))
        return ": ".join(part for part in parts if part)


PYTHON = Voice()
_VOICE = ContextVar("voice", default=PYTHON)


@contextmanager
def speaking(voice: Voice) -> Iterator[None]:
    """Within this, whatever is printed or saved is in a front end's voice."""
    token = _VOICE.set(voice)
    try:
        yield
    finally:
        _VOICE.reset(token)


def said(phrase: Phrase) -> str:
    """A message or a phrase, in the voice of the front end that is at work."""
    return _VOICE.get().phrase(phrase) or PYTHON.phrase(phrase) or ""


def lines(phrases: Iterable[Phrase]) -> Phrase:
    """The phrases as one, a line each."""
    return tuple(part for phrase in phrases for part in ("\n", *parts_of(phrase)))[1:]


def parts_of(phrase: Phrase) -> tuple[str | Term, ...]:
    return phrase if isinstance(phrase, tuple) else (phrase,)


def _flow(value: object) -> str:
    """A value as it is typed on one line of YAML."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_flow(k)}: {_flow(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_flow, value)) + "]"
    if not isinstance(value, str):
        return json.dumps(value)
    plain = re.fullmatch(r"[\w$]([\w .%+/()-]*[\w.%+)])?", value) and value.lower() != "null"
    return value if plain else json.dumps(value, ensure_ascii=False)


def _block(name: str, value: object, indent: str = "") -> list[str]:
    if not isinstance(value, Mapping):
        return [f"{indent}{_flow(name)}: {_flow(value)}"]
    inner = (line for key, each in value.items() for line in _block(key, each, indent + "  "))
    return [f"{indent}{_flow(name)}:", *inner]


@dataclass(frozen=True)
class Place:
    """Where a value came from: a file with its line, field and cell, or an option's keyword."""

    source: str = ""
    line: int | None = None
    field: str = ""
    cell: str = ""
    option: str = ""

    def __str__(self) -> str:
        return PYTHON.place(self)

    def problem(self, text: Phrase, *remedies: Phrase, code: str = "invalid") -> "Message":
        return Message(code, Level.ERROR, self, text, remedies)

    def error(self, text: Phrase, *remedies: Phrase, code: str = "invalid") -> "InputError":
        from popmod.errors import InputError

        return InputError([self.problem(text, *remedies, code=code)])

    def warning(self, code: str, text: Phrase, *remedies: Phrase) -> "Message":
        return Message(code, Level.WARNING, self, text, remedies)

    def note(self, code: str, text: Phrase, *remedies: Phrase) -> "Message":
        return Message(code, Level.NOTE, self, text, remedies)


class Message(str):
    """One thing to tell the user. Programs go by its `code`, and never by its words.

    Its `remedies` are alternatives. `subjects` name the herd or group that it is about.
    """

    code: str
    level: Level
    place: Place
    text: Phrase
    remedies: tuple[Phrase, ...]
    subjects: tuple[str, ...]

    def __new__(
        cls,
        code: str,
        level: Level,
        place: Place,
        text: Phrase,
        remedies: Iterable[Phrase] = (),
        subjects: Iterable[str] = (),
    ) -> Self:
        fields = {"code": code, "level": level, "place": place, "text": text}
        fields |= {"remedies": tuple(remedies), "subjects": tuple(subjects)}
        wordless = super().__new__(cls)
        vars(wordless).update(fields)
        message = super().__new__(cls, PYTHON.say(wordless))
        vars(message).update(fields)
        return message

    def __reduce__(self) -> tuple[Any, ...]:
        return Message, (self.code, self.level, self.place, self.text, self.remedies, self.subjects)

    @property
    def message(self) -> str:
        """Its words without its place."""
        return PYTHON.words(self)

    @property
    def settings(self) -> list[Option | Key]:
        """The options and keys that its remedies would set."""
        parts = (part for remedy in self.remedies for part in parts_of(remedy))
        return [part for part in parts if isinstance(part, Option | Key)]

    def changed(self, **fields: Any) -> "Message":
        return Message(**vars(self) | fields)

    def about(self, subject: str | None) -> "Message":
        return self.changed(subjects=(subject, *self.subjects)) if subject else self


def as_messages(texts: Iterable[str], level: Level) -> list[Message]:
    """The texts as messages. One that is only words is given this level."""
    return [t if isinstance(t, Message) else Message("other", level, Place(), t) for t in texts]


def gravest_first(warnings: Iterable[str]) -> list[Message]:
    return sorted(as_messages(warnings, Level.WARNING), key=lambda message: -message.level)


def note(code: str, text: Phrase, *remedies: Phrase) -> Message:
    return Place().note(code, text, *remedies)


def warning(code: str, text: Phrase, *remedies: Phrase) -> Message:
    return Place().warning(code, text, *remedies)


def caution(code: str, text: Phrase, *remedies: Phrase) -> Message:
    return Message(code, Level.CAUTION, Place(), text, remedies)
