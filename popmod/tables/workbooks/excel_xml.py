"""Excel 2003 XML, which databases often export under the name .xls."""

import datetime
import io
from xml.etree.ElementTree import Element, iterparse

from popmod.tables.ranges import CellRange
from popmod.tables.workbooks.footnotes import from_runs
from popmod.tables.workbooks.formats import as_formatted
from popmod.tables.workbooks.worksheet import Choose, ErrorValue, Unsaved, Worksheet

_SS = "{urn:schemas-microsoft-com:office:spreadsheet}"


def read(text: str, source: str, choose: Choose) -> list[Worksheet]:
    found = _xml_sheets(text, source)
    names = set(choose({sheet.name: shown for sheet, shown in found}) if found else ())
    return [sheet for sheet, _ in found if sheet.name in names]


def _xml_sheets(text: str, source: str) -> list[tuple[Worksheet, bool]]:
    formats, found = {}, []
    for _, element in iterparse(io.StringIO(text)):
        if element.tag == _SS + "Style":
            code = element.find(_SS + "NumberFormat")
            if code is not None:
                formats[element.get(_SS + "ID")] = code.get(_SS + "Format", "")
        elif element.tag == _SS + "Worksheet":
            sheet = Worksheet(source, element.get(_SS + "Name", "Sheet"))
            _xml_table(sheet, element, formats)
            found.append((sheet, "Hidden" not in element.findtext("*/{*}Visible", "")))
            element.clear()
    return found


def _extent(element: Element, before: range, span: str) -> range:
    """The places, counted from 1, that a row, column or cell takes up."""
    start = int(element.get(_SS + "Index", before.stop))
    return range(start, start + 1 + int(element.get(_SS + span, 0)))


def _xml_table(sheet: Worksheet, table: Element, formats: dict[str | None, str]) -> None:
    lines = columns = range(1)
    column_styles = []
    for column in table.iter(_SS + "Column"):
        columns = _extent(column, columns, "Span")
        column_styles.append((columns, column.get(_SS + "StyleID")))
        if column.get(_SS + "Hidden") == "1":
            sheet.hidden_columns.append(range(columns.start - 1, columns.stop - 1))
    for row in table.iter(_SS + "Row"):
        lines, columns = _extent(row, lines, "Span"), range(1)
        if row.get(_SS + "Hidden") == "1":
            sheet.hidden_lines.append(lines)
        for cell in row.iter(_SS + "Cell"):
            columns = _extent(cell, columns, "MergeAcross")
            style = cell.get(_SS + "StyleID") or row.get(_SS + "StyleID")
            style = style or next((s for span, s in column_styles if columns[0] in span), None)
            code = formats.get(style, "").replace("Percent", "0%")
            line, left, down = lines[0], columns[0] - 1, int(cell.get(_SS + "MergeDown", 0))
            sheet.put(line, left, as_formatted(_xml_value(cell), code))
            if down or len(columns) > 1:
                sheet.merged.append(CellRange(line, left, line + down, columns[-1] - 1))


def _xml_value(cell: Element) -> object:
    data = cell.find(_SS + "Data")
    if data is None:
        formula = cell.get(_SS + "Formula")
        return formula and Unsaved(formula.removeprefix("="))
    kind, text = data.get(_SS + "Type"), _xml_text(data)
    if text and kind == "Number":
        return float(text)
    if text and kind == "DateTime":
        return datetime.date.fromisoformat(text[:10])
    if kind == "Boolean":
        return text == "1"
    return ErrorValue(text) if kind == "Error" else text


def _xml_text(element: Element) -> str:
    if element.tag.rpartition("}")[2].lower() == "sup":
        return from_runs([("".join(element.itertext()), True)])
    return (element.text or "") + "".join(_xml_text(part) + (part.tail or "") for part in element)
