"""A table as it was asked for."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from popmod.tables.reader import Where


@dataclass(frozen=True)
class ReadAs:
    """How to read a table. `tally` adds rows up by age: each is one animal, or holds a count."""

    columns: Mapping[str, str] = field(default_factory=dict)
    sheet: str | None = None
    decimal: str | None = None
    by: str | None = None
    where: Where | None = None
    cells: str | None = None
    encoding: str | None = None
    tally: bool = False
