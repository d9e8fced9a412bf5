"""The frozen readings that today's code does not give, and the decisions that cover them."""

from dataclasses import dataclass
from tempfile import TemporaryDirectory

import yaml

import popmod
from tests.compatibility.readings.corpus import FOLDER, tables
from tests.compatibility.readings.frozen import agrees, frozen
from tests.compatibility.readings.reading import read


@dataclass(frozen=True)
class Difference:
    """`today` is a reading, or the exception that was raised."""

    table: str
    kind: str
    release: str
    stored: object
    today: object

    @property
    def entry(self):
        return f"{self.table} / {self.kind} / {self.release}"

    @property
    def entries(self):
        """The entries of decisions.yaml that would cover it."""
        return {self.entry, f"{self.table} / * / {self.release}"}

    @property
    def is_crash(self):
        return isinstance(self.today, Exception) and not isinstance(self.today, popmod.InputError)


def differences(names):
    found = []
    with TemporaryDirectory() as scratch:
        for (name, kind), releases in sorted(frozen().items()):
            if name not in names:
                continue
            try:
                today = read(tables()[name], kind, scratch)
            except Exception as error:
                today = error
            found += [
                Difference(name, kind, release, stored, today)
                for release, stored in releases.items()
                if isinstance(today, Exception) or not agrees(stored, today)
            ]
    return found


def decided():
    reasons = yaml.safe_load((FOLDER / "decisions.yaml").read_text("utf-8")) or {}
    return [entry for entries in reasons.values() for entry in entries]


def table_of(entry):
    return entry.partition(" / ")[0]


def undecided(found, entries):
    """No decision covers a crash."""
    return [each for each in found if each.is_crash or each.entries.isdisjoint(entries)]


def outdated(found, entries, names):
    """The entries for these tables that cover no difference."""
    covering = {entry for each in found for entry in each.entries}
    return [entry for entry in entries if table_of(entry) in names and entry not in covering]
