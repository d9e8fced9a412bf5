"""The result that every study of a table of ages starts from."""

from typing import Any

from popmod.records.life_tables.groups import AgeTable
from popmod.studies.result import Result
from popmod.tables.table import Table


def age_result(
    kind: str, read: AgeTable, tables: dict[str, Table], settings: dict[str, Any]
) -> Result:
    notes, warnings = (list(dict.fromkeys(texts)) for texts in (read.notes, read.warnings))
    inputs = {"resolved-table.tsv": read.text}
    result = Result(kind, read.title, tables, warnings, notes, None, settings, inputs, read.sources)
    result.accounts.append(read.account)
    return result
