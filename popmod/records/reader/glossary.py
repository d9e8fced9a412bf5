"""What a user says that the file's words mean: `columns`, for headers and for labels alike."""

from dataclasses import replace

from popmod.errors import InputError, quoted, suggest
from popmod.messages import Option, Place
from popmod.records.reader.kind import Kind
from popmod.records.reader.roles import IGNORED, AsKey, AsValue, Role
from popmod.records.reader.source import Columns
from popmod.records.vocabulary import keys
from popmod.records.vocabulary.animals import class_in
from popmod.tables.headers import squeeze
from popmod.tables.selection import values_of
from popmod.tables.sheet import Column, Sheet, column_headed

IGNORE = "ignore"


def said_in(columns: Columns) -> dict[str, list[str]]:
    return {name: list(dict.fromkeys(values_of(given))) for name, given in columns.items()}


def saying(columns: Columns, more: Columns) -> Option:
    """The option `columns`, with what it held and `more`. A header keeps only its new meaning."""
    new = said_in(more)
    moved = {text for texts in new.values() for text in texts}
    said = {name: [t for t in texts if t not in moved] for name, texts in said_in(columns).items()}
    for name, texts in new.items():
        said[name] = [*(said.get(name, []) if name in (IGNORE, "part") else []), *texts]
    return Option("columns", {n: t[0] if len(t) == 1 else t for n, t in said.items() if t})


class Glossary:
    def __init__(self, columns: Columns, kind: Kind) -> None:
        self.said = said_in(columns)
        self.roles = {name: _role(name, kind) for name in self.said}
        for name, role in self.roles.items():
            if role is None and not (keys.season(name) or class_in(name)):
                known = suggest(name, (*kind.wanted, *keys.KEYS, IGNORE))
                raise Place(option="columns").error(
                    f"no kind of column called {quoted(name)}", known, code="no-such-column"
                )
            if isinstance(role, AsValue) and len(self.said[name]) > 1:
                self.roles[name] = replace(role, part=True)
        self._names: dict[str, str] = {}
        for name, text in ((name, text) for name, texts in self.said.items() for text in texts):
            if self._names.setdefault(text, name) != name:
                both = f"both {self._names[text]} and {name}"
                raise Place(option="columns").error(f"{quoted(text)} is {both}", "keep one")
        self._squeezed = {squeeze(text) or text: name for text, name in self._names.items()}

    def name_of(self, text: str) -> str | None:
        return self._names.get(text) or self._squeezed.get(squeeze(text) or text)

    def of_headers(self, columns: list[Column]) -> dict[int, Role]:
        """By the index of each column that is named."""
        found: dict[int, Role] = {}
        for text, name in self._names.items():
            if (first := column_headed(columns, text)) and (role := self.roles[name]):
                found |= {c.index: role for c in columns if c.header == first.header}
        return found

    def leave_out_ignored(self, sheet: Sheet, columns: list[int]) -> None:
        """The rows that have an ignored word in one of these columns."""
        ignored = (t for t, name in self._names.items() if self.roles[name] == IGNORED)
        if words := {squeeze(t) or t for t in ignored if not column_headed(sheet.columns, t)}:
            texts = {row[at].text for row in sheet.rows for at in columns}
            texts = {text for text in texts if (squeeze(text) or text) in words}
            kept = [row for row in sheet.rows if not any(row[at].text in texts for at in columns)]
            sheet.keep(kept, IGNORED.why)

    def check(self, sheet: Sheet) -> None:
        """Refuse a word that the table does not have, as a header or in a row."""
        if not (absent := [t for t in self._names if not column_headed(sheet.columns, t)]):
            return
        texts = {cell.text for row in sheet.rows for cell in row}
        words = {squeeze(text) or text for text in texts} | {
            squeeze(c.title) for c in sheet.columns
        }
        headers = [column.header for column in sheet.columns if column.header]
        problems = [
            sheet.header_place.problem(f"no column or label {quoted(text)}", suggest(text, headers))
            for text in absent
            if (squeeze(text) or text) not in words
        ]
        if problems:
            raise InputError(problems)


def _role(name: str, kind: Kind) -> Role | None:
    if squeeze(name) == IGNORE:
        return IGNORED
    if key := keys.year_or_unit(name):
        return AsKey(key)
    role = kind.role_named(name) or kind.role(name) or (AsKey(name) if name in keys.KEYS else None)
    return replace(role, weak=False, enough=True) if isinstance(role, AsValue) else role
