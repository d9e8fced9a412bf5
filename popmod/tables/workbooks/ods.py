"""OpenDocument spreadsheets (.ods).

The XML is walked here because python-calamine gives no percentages, merged ranges or hidden rows
for this format, and the elements that tell those hold the values too.
"""

import datetime
import io
from collections.abc import Iterator
from xml.etree.ElementTree import Element, iterparse

from popmod.tables.ranges import CellRange
from popmod.tables.workbooks.worksheet import Choose, ErrorValue, Percent, Unsaved, Worksheet

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_SPACING = {_TEXT + "s", _TEXT + "tab", _TEXT + "line-break"}

# A value, and the lines and columns that it is repeated over.
_Block = tuple[object, range, range]


def read(xml: bytes, source: str, choose: Choose) -> list[Worksheet]:
    found = {sheet.name: (sheet, shown, blocks) for sheet, shown, blocks in _tables(xml, source)}
    sheets = []
    for name in choose({name: shown for name, (_, shown, _) in found.items()}):
        sheet, _, blocks = found[name]
        sheet.count(sum(len(lines) * len(columns) for _, lines, columns in blocks))
        for value, lines, columns in blocks:
            for line in lines:
                for column in columns:
                    sheet.put(line, column, value)
        sheets.append(sheet)
    return sheets


def _tables(xml: bytes, source: str) -> Iterator[tuple[Worksheet, bool, list[_Block]]]:
    hidden_styles = set()
    sheet, line, column = Worksheet(source, ""), 1, 0
    blocks: list[_Block] = []
    for _, element in iterparse(io.BytesIO(xml)):
        if element.tag == _TABLE + "table-row":
            lines = _repeats(element, line, "rows")
            if _is_hidden(element):
                sheet.hidden_lines.append(lines)
            blocks += _row(element, lines, sheet)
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
        elif element.tag == _STYLE + "style" and any(
            part.get(_TABLE + "display") == "false" for part in element
        ):
            hidden_styles.add(element.get(_STYLE + "name"))


def _repeats(element: Element, start: int, what: str) -> range:
    return range(start, start + int(element.get(f"{_TABLE}number-{what}-repeated", 1)))


def _is_hidden(element: Element) -> bool:
    return element.get(_TABLE + "visibility", "visible") != "visible"


def _row(row: Element, lines: range, sheet: Worksheet) -> Iterator[_Block]:
    columns = range(0)
    for cell in row:
        columns = _repeats(cell, columns.stop, "columns")
        if (value := _value(cell)) == "":
            continue
        yield value, lines, columns
        down = int(cell.get(_TABLE + "number-rows-spanned", 1)) - 1
        across = int(cell.get(_TABLE + "number-columns-spanned", 1)) - 1
        if down or across:
            sheet.merged.append(
                CellRange(lines[0], columns[0], lines[0] + down, columns[0] + across)
            )


def _value(cell: Element) -> object:
    kind = cell.get(_OFFICE + "value-type")
    paragraphs = cell.findall(_TEXT + "p")
    if cell.get(_CALC_TYPE) == "error":
        return ErrorValue("".join(map(_text, paragraphs)) or "#VALUE!")
    if kind in ("float", "currency", "percentage") and (number := cell.get(_OFFICE + "value")):
        return Percent(float(number)) if kind == "percentage" else float(number)
    if kind == "date":
        return datetime.date.fromisoformat(cell.attrib[_OFFICE + "date-value"][:10])
    if kind == "boolean":
        return cell.get(_OFFICE + "boolean-value") == "true"
    if kind != "string" and not paragraphs and (formula := cell.get(_TABLE + "formula")):
        return Unsaved(formula.partition("=")[2])
    return "\n".join(map(_text, paragraphs)) or cell.get(_OFFICE + "string-value", "")


def _text(element: Element) -> str:
    if element.tag in _SPACING:
        return " " * min(int(element.get(_TEXT + "c", 1)), 100)
    return (element.text or "") + "".join(_text(part) + (part.tail or "") for part in element)
