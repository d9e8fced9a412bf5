"""A workbook to hand on: a summary first, then what made it, then one sheet a table."""

import errno
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
from openpyxl import Workbook
from openpyxl.cell import Cell, WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet
from openpyxl.writer.excel import ExcelWriter

from popmod.messages import said
from popmod.output.kinds import blocks_of
from popmod.output.styles import (
    WORDS,
    in_words,
    printable,
)
from popmod.studies.result import Result
from popmod.tables.table import Table, Value
from popmod.version import __version__

_BOLD = Font(bold=True)
_HEADER_FILL = PatternFill("solid", fgColor="E3EAF0")
_WRAPPED = Alignment(wrap_text=True, vertical="top")


def _cell(
    sheet: Worksheet, value: Value, number_format: str | None = None, heading: bool = False
) -> Cell:
    cell = WriteOnlyCell(sheet, printable(value)[:32_000] if isinstance(value, str) else value)
    if isinstance(value, str):
        cell.data_type = "s"  # never a formula, whatever it starts with
    elif number_format:
        cell.number_format = number_format
    if heading:
        cell.font, cell.fill = _BOLD, _HEADER_FILL
    return cell


def _sheet(book: Workbook, title: str, widths: Iterable[float]) -> Worksheet:
    sheet: Worksheet = book.create_sheet(title)
    sheet.freeze_panes = "A2"
    for index, width in enumerate(widths, start=1):
        sheet.column_dimensions[get_column_letter(index)].width = width
    return sheet


def _shown_as(values: Sequence[object]) -> str | None:
    """A display format. The cell keeps every digit."""
    sizes = [abs(value) for value in values[:1000] if isinstance(value, float)]
    if not any(size % 1 for size in sizes) or max(sizes) >= 1e12:
        return None
    if not any(size * 2 % 1 for size in sizes):
        return "0.0"
    return "#,##0.0" if max(sizes) >= 100 else "0.0000"


def _add_table(book: Workbook, name: str, table: Table) -> None:
    first = next(table.chunks())
    samples = {column: first[column] for column in table.columns}
    longest = (
        max([len(column), *(len(v) for v in values[:200] if isinstance(v, str))])
        for column, values in samples.items()
    )
    sheet = _sheet(book, name, (min(max(length + 3, 11), 60) for length in longest))
    formats = [_shown_as(values) for values in samples.values()]
    sheet.append([_cell(sheet, column, heading=True) for column in table.columns])
    for row in table:
        sheet.append([_cell(sheet, v, f) for v, f in zip(row.values(), formats, strict=True)])


def _add_digest(book: Workbook, result: Result) -> None:
    """What the terminal shows, with numbers as numbers."""
    sheet = _sheet(book, "summary", [28, *[18] * 14])
    sheet.append([_cell(sheet, result.title, heading=True)])
    for block in blocks_of(result):
        sheet.append([])
        if block.title:
            title = _cell(sheet, block.title)
            title.font = _BOLD
            sheet.append([title])
        if shown := block.shown:
            headings = [_cell(sheet, column.heading, heading=True) for column in shown]
            for heading in headings:
                heading.alignment = _WRAPPED
            sheet.append(headings)
        for row in block.table if block.table and shown else ():
            values = (in_words(row[c.name]) if c.style == WORDS else row[c.name] for c in shown)
            sheet.append(
                [
                    _cell(sheet, v, c.style.number_format())
                    for v, c in zip(values, shown, strict=True)
                ]
            )
        if block.text:
            sheet.append([_cell(sheet, block.text)])


def _about(result: Result) -> Iterator[tuple[str, str | int]]:
    yield "name", result.title
    yield "made by", f"popmod {__version__}: {result.kind}"
    yield "NumPy", np.__version__
    if result.seed is not None:
        yield "seed", result.seed
    if result.failure:
        yield "not done", result.failure.said()
    yield from (("warning", said(text)) for text in result.warnings)
    yield from (("note", said(text)) for text in result.notes)
    yield from ((name, str(value)) for name, value in result.settings.items() if value)
    for name, text in result.inputs.items():
        yield from ((name, line) for line in text.splitlines()[:5000])


def write_workbook(result: Result, path: Path) -> None:
    book = Workbook(write_only=True)
    try:
        if "summary" in result:
            _add_table(book, "summary", result["summary"])
        else:
            _add_digest(book, result)
        about = _sheet(book, "about", (26, 110))
        about.append([_cell(about, heading, heading=True) for heading in ("item", "value")])
        for label, value in _about(result):
            cell = _cell(about, value)
            cell.alignment = Alignment(wrap_text=True, horizontal="left")
            about.append([_cell(about, label), cell])
        for name, table in result.items():
            if name != "summary":
                _add_table(book, name, table)
        # Workbook.save would leave the archive open after a failure, to fail again when collected.
        with ZipFile(path, "w", ZIP_DEFLATED) as archive:
            ExcelWriter(book, archive).save()
    except Exception as error:
        # Where lxml is installed, openpyxl writes through it, and it has its own error for this.
        if type(error).__name__ != "SerialisationError":
            raise
        raise OSError(
            getattr(errno, str(error).removeprefix("IO_"), errno.EIO), str(error)
        ) from None
    finally:
        # A sheet left open by an error would complain when it is collected.
        for sheet in book.worksheets:
            with suppress(Exception):
                sheet.close()
            for unfinished in ("_rows", "_writer"):
                with suppress(Exception):
                    getattr(sheet, unfinished).close()
