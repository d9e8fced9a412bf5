"""The keys that name a table of data, and say how to read it."""

import re
from functools import partial
from typing import Annotated, ClassVar

from pydantic import Field

from popmod.errors import Place, Problems, quoted, suggest
from popmod.records.measures import COUNTS
from popmod.records.reader.source import Source
from popmod.records.words import match
from popmod.scenario import fields, numbers
from popmod.scenario.document import Document, Node
from popmod.scenario.fields import SCALAR, Flag, Text
from popmod.scenario.numbers import Kind, Number
from popmod.scenario.section import Context, Section


def _read_rows(node: Node, _: Context) -> list[list[str | None]]:
    rows = node.data if isinstance(node.data, list) else [None]
    if not all(isinstance(r, list) and all(isinstance(c, str | None) for c in r) for r in rows):
        raise node.place.error("give a list of rows, the header first, like - [year, total]")
    return list(rows)


def _read_values(node: Node, _: Context) -> list[str]:
    values = [item.text("a value, or a list of them") for item in node.items()]
    if not values:
        raise node.place.error("give a value, or a list of them")
    return values


class DataSource(Section):
    shorthand: ClassVar[str | None] = "file"

    file: Text | None = Field(None, description="A table, relative to the scenario file.")
    rows: (
        Annotated[list[list[str | None]], fields.reader(_read_rows, list[list[SCALAR | None]])]
        | None
    ) = Field(None, description="The table itself, header first, in place of a file.")
    sheet: Text | None = None
    columns: Annotated[
        dict[str, list[str]], fields.by_name(_read_values, SCALAR | list[SCALAR])
    ] = Field(
        {}, description="For a popmod name, the file's header or label, or several to add up."
    )
    where: Annotated[dict[str, list[str]], fields.by_name(_read_values, SCALAR | list[SCALAR])] = (
        Field({}, description="For a header, the value or values of the rows to keep.")
    )
    cells: Text | None = Field(None, description="The part of the file to read, like B3:F20.")
    encoding: Text | None = Field(None, description="Of a text file, like cp1251.")
    decimal: Annotated[str, fields.choice("point", "comma")] | None = None
    year_offset: Annotated[int, fields.whole(-5, 5)] = Field(0, description="Added to each year.")

    @classmethod
    def check_keys(cls, given: set[str], place: Place, problems: Problems) -> None:
        if len(given & {"file", "rows"}) != 1:
            problems.add(place, "give either file or rows")
        elif "rows" in given and given & {"cells", "encoding"}:
            problems.add(place, "cells and encoding are for a file; remove them")

    def located(self, document: Document) -> Source:
        path = None if self.file is None else document.beside(self.file)
        return Source(place=self.place, path=path, **{n: getattr(self, n) for n in self.keys()})

    def written_in(self, rows: list[list[str | None]], typed: Node) -> dict[str, object]:
        """The source with its rows in place of its file, and the options that still apply."""
        spent = {"file", "rows", "sheet", "columns", "where", "cells", "encoding", "decimal"}
        options = self.model_fields_set - {"place", *spent}
        written = {name: getattr(self, name) for name in sorted(options)}
        if sightability := typed.get("sightability"):  # it may name a parameter
            written["sightability"] = sightability.data
        return {**written, "rows": rows}


def _read_category(node: Node, context: Context) -> str:
    return fields.known_name(node.text("a name"), context.categories, "hunt category", node.place)


class HuntSource(DataSource):
    categories: Annotated[tuple[str, ...], fields.listed(_read_category, str)] = Field(
        (), description="The hunt categories that this table is of, if not all."
    )


class HarvestSource(HuntSource):
    estimated: Flag = Field(False, description="Read SEs, missing years and unknown sex.")


class AgedSource(HarvestSource):
    sex: Annotated[str, fields.choice("females", "males")] | None = Field(
        None, description="The sex of all its animals, if the table does not say."
    )


_REPORTED = Kind("the share that is reported", 1e-9, 1, percent=True)


def _read_reporting(node: Node, context: Context) -> dict[str, Number] | HuntSource:
    read = partial(fields.read_number, kind=_REPORTED)
    if isinstance(node.data, dict):
        if node.get("file") or node.get("rows"):
            return HuntSource.read(node, context)
        return fields.read_by_category(node, context, read)
    if re.fullmatch(r"[^$].*\.[A-Za-z]+", node.text("a share like 85%, or a table")):
        return HuntSource.read(node, context)
    return dict.fromkeys(context.categories or (), read(node, context))


Reporting = Annotated[
    dict[str, Number] | HuntSource,
    fields.reader(_read_reporting, SCALAR | dict[str, SCALAR] | HuntSource),
]


def _read_sightability(node: Node, context: Context) -> Number | str:
    text, words = node.text("a share, unknown or index"), ("unknown", "index")
    if word := match(text, words):
        return word
    if text[0].isalpha():
        raise node.place.error(f"{quoted(text)} is not a share like 70%; {suggest(text, words)}")
    return fields.read_number(node, context, numbers.SIGHTABILITY)


class SurveySource(DataSource):
    sightability: Annotated[Number | str, fields.reader(_read_sightability)] | None = Field(
        None, description="The share of the animals that its counts see; or unknown, or index."
    )
    of: Annotated[str, fields.choice(*COUNTS[1:])] | None = Field(
        None, description="The one class that its total, index or marked animals are of."
    )
    cv: Annotated[float, fields.fixed(Kind("a CV", 1e-6, 1, percent=True))] | None = Field(
        None, description="The error of values that state none; 10% when absent."
    )
    confidence: Annotated[float, fields.fixed(Kind("confidence", 0.5, 0.9999, True))] | None = (
        Field(None, description="The level of interval bounds, unless their headers say; 95%.")
    )
    ratios_per: Annotated[int, fields.whole(1, 100)] | None = Field(
        None, description="1 if the ratios are per one female, not per 100."
    )
