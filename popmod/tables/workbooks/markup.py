"""Web pages and Excel 2003 XML, which databases often export under the name .xls."""

import datetime
import io
import re
from html.parser import HTMLParser
from xml.etree.ElementTree import Element, iterparse

from popmod import limits
from popmod.errors import Place
from popmod.tables.ranges import CellRange
from popmod.tables.workbooks.formats import as_formatted
from popmod.tables.workbooks.worksheet import (
    Choose,
    ErrorValue,
    Unsaved,
    Worksheet,
    too_many_cells,
)

_SS = "{urn:schemas-microsoft-com:office:spreadsheet}"
_OPENING = re.compile(
    r"\s*<(\?xml|!doctype|!--|html|head|meta|body|table|div|style|workbook)", re.I
)
_UNSEEN = ("script", "style", "comment")
_WIDEST_SPAN = 1000  # the HTML standard's limit


def is_markup(text: str) -> bool:
    return _OPENING.match(text) is not None


def read(text: str, source: str, choose: Choose) -> list[Worksheet]:
    lowered = text.lower()
    if lowered.count("<td") + lowered.count("<cell") > limits.TABLE_CELLS:
        raise too_many_cells(source)
    if re.search(r"<(\w+:)?Workbook\b", text[:2000]):
        found = _xml_sheets(text, source)
    else:
        page = _Page(source)
        page.feed(text)
        page.close()
        found = [(sheet, True) for sheet in page.sheets if sheet.rows]
    if not found:
        raise Place(source).error(
            "this is a web page or XML with no table that can be read",
            "open it in a spreadsheet and save it as .xlsx or CSV",
            code="page-without-table",
        )
    names = choose({sheet.name: shown for sheet, shown in found})
    return [sheet for sheet, _ in found if sheet.name in names]


def _xml_sheets(text: str, source: str) -> list[tuple[Worksheet, bool]]:
    formats, found = {}, []
    for _, element in iterparse(io.StringIO(text.lstrip())):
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
    kind, text = data.get(_SS + "Type"), "".join(data.itertext())
    if text and kind == "Number":
        return float(text)
    if text and kind == "DateTime":
        return datetime.date.fromisoformat(text[:10])
    if kind == "Boolean":
        return text == "1"
    return ErrorValue(text) if kind == "Error" else text


class _Table:
    """An HTML table as far as it has been read. Closing tags are optional, so none is relied on."""

    def __init__(self, sheet: Worksheet) -> None:
        self.sheet = sheet
        self.line = self.column = 0
        self.taken_until: dict[int, int] = {}
        self.cell: tuple[int, int] | None = None
        self.words: list[str] = []

    def end_cell(self) -> None:
        if self.cell is not None:
            self.sheet.put(*self.cell, " ".join("".join(self.words).split()))
        self.cell, self.words = None, []

    def start_cell(self, down: int, across: int) -> None:
        self.line = self.line or 1
        while self.taken_until.get(self.column, 0) >= self.line:
            self.column += 1
        self.cell = self.line, self.column
        self.sheet.count(across)
        if down > 1 or across > 1:
            area = CellRange(*self.cell, self.line + down - 1, self.column + across - 1)
            self.sheet.merged.append(area)
            self.taken_until |= dict.fromkeys(range(area.left, area.right + 1), area.bottom)
        self.column += across


class _Page(HTMLParser):
    def __init__(self, source: str) -> None:
        super().__init__()
        self.sheets: list[Worksheet] = []
        self._source = source
        self._open: list[_Table] = []
        self._unseen = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._unseen |= tag in _UNSEEN
        if tag == "table":
            self.sheets.append(Worksheet(self._source, f"Table {len(self.sheets) + 1}"))
            self._open.append(_Table(self.sheets[-1]))
        if not self._open:
            return
        table, given = self._open[-1], {name: value or "" for name, value in attrs}
        if tag == "tr":
            table.end_cell()
            table.line, table.column = table.line + 1, 0
            if re.search(r"display: *none", given.get("style", "")):
                table.sheet.hidden_lines.append(range(table.line, table.line + 1))
        elif tag in ("td", "th"):
            table.end_cell()
            spans = (given.get(name, "").strip() for name in ("rowspan", "colspan"))
            table.start_cell(
                *(min(int(n) or 1, _WIDEST_SPAN) if n.isdecimal() else 1 for n in spans)
            )
        elif tag in ("br", "p", "div"):
            table.words.append("\n")
        elif tag == "sup":  # a footnote's mark must not become one more digit
            table.words.append("^")

    def handle_endtag(self, tag: str) -> None:
        self._unseen &= tag not in _UNSEEN
        if self._open and tag in ("td", "th", "table"):
            (self._open.pop() if tag == "table" else self._open[-1]).end_cell()

    def handle_data(self, data: str) -> None:
        if self._open and not self._unseen:
            self._open[-1].words.append(data)

    def close(self) -> None:
        super().close()
        if self._open:
            raise Place(self._source).error(
                "the page ends inside a table", "download it again", code="page-cut-short"
            )
