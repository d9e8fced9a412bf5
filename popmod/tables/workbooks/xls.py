""".xls, through xlrd, which gives number formats, errors and hidden rows as well as values.

The format stores a value with every formula, so one that was never calculated cannot be told.
"""

import io
import re
from itertools import pairwise
from typing import Any

import xlrd

from popmod.tables.ranges import CellRange
from popmod.tables.workbooks.footnotes import from_runs
from popmod.tables.workbooks.formats import as_formatted
from popmod.tables.workbooks.worksheet import CellCount, Choose, ErrorValue, Worksheet

_EMPTY = bytes((xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK))
_FILLED = re.compile(b"[^%b]" % _EMPTY)
_SUPERSCRIPT = 1


def read(content: bytes, source: str, choose: Choose) -> list[Worksheet]:
    book = xlrd.open_workbook(
        file_contents=content,
        formatting_info=True,
        ragged_rows=True,
        on_demand=True,
        logfile=io.StringIO(),
    )
    # xlrd's public way to tell whether a sheet is hidden is to load it.
    hidden = zip(book.sheet_names(), book._sheet_visibility, strict=False)
    sheets, count = [], CellCount()
    for name in choose({name: not state for name, state in hidden}):
        stored = book.sheet_by_name(name)
        sheets.append(_worksheet(stored, source, count))
        # xlrd fills in every row, and a sheet refers to itself, so that unloading frees nothing.
        vars(stored).clear()
    return sheets


def _worksheet(stored: Any, source: str, count: CellCount) -> Worksheet:
    sheet = Worksheet(source, stored.name)
    kinds = [bytes(stored.row_types(row)).rstrip(_EMPTY) for row in range(stored.nrows)]
    filled = sum(len(row.translate(None, _EMPTY)) for row in kinds)
    count.add_filled_in(filled, sum(map(len, kinds)), sheet)
    for row, row_kinds in enumerate(kinds):
        for found in _FILLED.finditer(row_kinds):
            cell = stored.cell(row, column := found.start())
            runs = stored.rich_text_runlist_map.get((row, column))
            value = _rich_text(cell, runs, stored.book) if runs else _value(cell, stored.book)
            sheet.put(row + 1, column, value)
    sheet.merged = [
        CellRange(top + 1, left, below, beyond - 1)
        for top, below, left, beyond in stored.merged_cells
    ]
    sheet.hidden_lines = [range(r + 1, r + 2) for r, i in stored.rowinfo_map.items() if i.hidden]
    sheet.hidden_columns = [range(c, c + 1) for c, i in stored.colinfo_map.items() if i.hidden]
    return sheet


def _rich_text(cell: Any, runs: list[tuple[int, int]], book: Any) -> str:
    """`runs` has the place at which each font begins. Before the first, it is the cell's own."""
    fonts = [(0, book.xf_list[cell.xf_index].font_index), *runs, (len(cell.value), 0)]
    return from_runs(
        (
            cell.value[start:end],
            any(f.escapement == _SUPERSCRIPT for f in book.font_list[font : font + 1]),
        )
        for (start, font), (end, _) in pairwise(fonts)
        if start < end
    )


def _value(cell: Any, book: Any) -> object:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return ErrorValue(xlrd.error_text_from_code.get(cell.value, "#VALUE!"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_DATE:
        try:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
        except OverflowError:
            return ErrorValue("#VALUE!")
        return moment.time() if 0 <= cell.value < 1 else moment
    style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    return as_formatted(cell.value, (style and style.format_str) or "")
