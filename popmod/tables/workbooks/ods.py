"""OpenDocument spreadsheets (.ods).

The XML is walked here because python-calamine gives no percentages, merged ranges or hidden rows
for this format, and the elements that tell those hold the values too.
"""

import datetime
import io
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, iterparse

from popmod.tables.ranges import CellRange
from popmod.tables.workbooks.footnotes import from_runs
from popmod.tables.workbooks.worksheet import (
    CellCount,
    Choose,
    ErrorValue,
    Percent,
    Unsaved,
    Worksheet,
    check_sheets,
)

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_SPACING = {_TEXT + "s", _TEXT + "tab", _TEXT + "line-break"}
_RAISING = re.compile(r"super|\+?0*[1-9]")

# A value, and the lines and columns that it is repeated over.
_Block = tuple[object, range, range]


def read(xml: bytes, styles: bytes, source: str, choose: Choose) -> list[Worksheet]:
    raising: set[str | None] = set()
    for _, element in iterparse(io.BytesIO(styles)) if b"text-position" in styles else ():
        _note_raising(element, raising)
    found = {}
    for sheet, shown, blocks in _tables(xml, source, raising):
        found[sheet.name] = sheet, shown, blocks
        check_sheets(len(found), source)
    chosen = [found[name] for name in choose({name: each[1] for name, each in found.items()})]
    count = CellCount()
    for sheet, _, blocks in chosen:
        count.add(sum(len(lines) * len(columns) for _, lines, columns in blocks), sheet)
    for sheet, _, blocks in chosen:
        for value, lines, columns in blocks:
            for line in lines:
                for column in columns:
                    sheet.put(line, column, value)
    return [sheet for sheet, _, _ in chosen]


def _note_raising(style: Element, raising: set[str | None]) -> None:
    """Add the style's name to `raising`, if it sets text above the line."""
    if style.tag != _STYLE + "style" or style.get(_STYLE + "family") != "text":
        return
    position = next(filter(None, (part.get(_STYLE + "text-position") for part in style)), None)
    if _RAISING.match(position) if position else style.get(_STYLE + "parent-style-name") in raising:
        raising.add(style.get(_STYLE + "name", ""))


def _tables(
    xml: bytes, source: str, raising: set[str | None]
) -> Iterator[tuple[Worksheet, bool, list[_Block]]]:
    hidden_styles = set()
    sheet, line, column = Worksheet(source, ""), 1, 0
    blocks: list[_Block] = []
    for _, element in iterparse(io.BytesIO(xml)):
        if element.tag == _TABLE + "table-row":
            lines = _repeats(element, line, "rows")
            if _is_hidden(element):
                sheet.hidden_lines.append(lines)
            blocks += _row(element, lines, sheet, raising)
            line = lines.stop
            element.clear()
        elif element.tag == _TABLE + "table-column":
            columns = _repeats(element, column, "columns")
            if _is_hidden(element):
                sheet.hidden_columns.append(columns)
            column = columns.stop
        elif element.tag == _TABLE + "table":
            sheet.name = element.get(_TABLE + "name", "Sheet")
            yield sheet, element.get(_TABLE + "style-name", "") not in hidden_styles, blocks
            sheet, line, column, blocks = Worksheet(source, ""), 1, 0, []
        elif element.tag == _STYLE + "style":
            _note_raising(element, raising)
            if any(part.get(_TABLE + "display") == "false" for part in element):
                hidden_styles.add(element.get(_STYLE + "name"))


def _repeats(element: Element, start: int, what: str) -> range:
    return range(start, start + int(element.get(f"{_TABLE}number-{what}-repeated", 1)))


def _is_hidden(element: Element) -> bool:
    return element.get(_TABLE + "visibility", "visible") != "visible"


def _row(
    row: Element, lines: range, sheet: Worksheet, raising: set[str | None]
) -> Iterator[_Block]:
    columns = range(0)
    for cell in row:
        columns = _repeats(cell, columns.stop, "columns")
        if (value := _value(cell, raising)) == "" or not lines or not columns:
            continue
        yield value, lines, columns
        down = int(cell.get(_TABLE + "number-rows-spanned", 1)) - 1
        across = int(cell.get(_TABLE + "number-columns-spanned", 1)) - 1
        if down or across:
            sheet.merged.append(
                CellRange(lines[0], columns[0], lines[0] + down, columns[0] + across)
            )


def _value(cell: Element, raising: set[str | None]) -> object:
    kind = cell.get(_OFFICE + "value-type")
    paragraphs = [_text(paragraph, raising) for paragraph in cell.findall(_TEXT + "p")]
    if cell.get(_CALC_TYPE) == "error":
        return ErrorValue("".join(paragraphs) or "#VALUE!")
    if kind in ("float", "currency", "percentage") and (number := cell.get(_OFFICE + "value")):
        return Percent(float(number)) if kind == "percentage" else float(number)
    if kind == "date":
        return datetime.date.fromisoformat(cell.attrib[_OFFICE + "date-value"][:10])
    if kind == "boolean":
        return cell.get(_OFFICE + "boolean-value") == "true"
    if kind != "string" and not paragraphs and (formula := cell.get(_TABLE + "formula")):
        return Unsaved(formula.partition("=")[2])
    return "\n".join(paragraphs) or cell.get(_OFFICE + "string-value", "")


def _text(element: Element, raising: set[str | None]) -> str:
    if element.tag in _SPACING:
        return " " * min(int(element.get(_TEXT + "c", 1)), 100)
    text = (element.text or "") + "".join(_text(p, raising) + (p.tail or "") for p in element)
    return from_runs([(text, True)]) if element.get(_TEXT + "style-name") in raising else text
