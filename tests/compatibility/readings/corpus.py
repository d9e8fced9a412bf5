"""The tables of the corpus, and each one as a file, as rows or as columns."""

import csv
import io
import json
from dataclasses import dataclass, field
from functools import cache
from itertools import zip_longest
from pathlib import Path

from tests.support.common import REAL_DATA, ROOT

FOLDER = Path(__file__).parent


@dataclass(frozen=True)
class Table:
    """One of `path`, `real`, `text`, `rows` and `columns` gives its contents.

    `path` is relative to the project, and `real` to the real data. `text` is saved in `encoding`,
    where latin-1 stands for any bytes. `own` has the readings that it was written for, by kind.
    """

    id: str
    path: str | None = None
    real: str | None = None
    sheet: str | None = None
    text: str | None = None
    encoding: str = "utf-8"
    suffix: str = ".csv"
    rows: list | None = None
    columns: dict | None = None
    own: dict = field(default_factory=dict)

    @property
    def is_absent(self):
        return self.real is not None and not REAL_DATA.is_dir()

    @property
    def as_rows(self):
        if self.columns is None:
            return self.rows
        return [list(self.columns), *map(list, zip_longest(*self.columns.values()))]

    @property
    def location(self):
        return REAL_DATA / self.real if self.real else ROOT / self.path if self.path else None

    @property
    def content(self):
        if self.location:
            return self.location.read_bytes()
        if self.text is not None:
            return self.text.encode(self.encoding)
        csv.writer(written := io.StringIO(), lineterminator="\n").writerows(self.as_rows)
        return written.getvalue().encode()

    def file(self, scratch):
        """Its path. A table with none is written into the folder `scratch`."""
        path = self.location or Path(scratch, self.id + self.suffix)
        if not self.location and not path.exists():
            path.write_bytes(self.content)
        return str(path)

    def source(self, scratch):
        """The table as a scenario names it."""
        if self.as_rows is not None:
            return {"rows": self.as_rows}
        return {"file": self.file(scratch), **self.options}

    @property
    def options(self):
        return {"sheet": self.sheet} if self.sheet else {}


def read_lines(path):
    return [json.loads(line) for line in path.read_text("utf-8").split("\n") if line]


def compact(value):
    return json.dumps(value, separators=(",", ":"))


@cache
def tables():
    return {line["id"]: Table(**line) for line in read_lines(FOLDER / "corpus.jsonl")}


@cache
def hunts():
    return {line.pop("id"): line for line in read_lines(FOLDER / "hunts.jsonl")}
