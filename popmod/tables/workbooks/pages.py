"""The tables of a web page, which databases often export under the name .xls."""

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

from popmod.errors import Place
from popmod.tables.ranges import CellRange
from popmod.tables.workbooks.footnotes import DOWN, UP
from popmod.tables.workbooks.worksheet import CellCount, Choose, Worksheet, check_sheets

_UNSEEN = ("script", "style", "comment")
_RAISING = re.compile(r"vertical-align: *super", re.I)
_WIDEST_SPAN = 1000  # the HTML standard's limit


def read(text: str, source: str, choose: Choose) -> list[Worksheet]:
    page = _Page(source)
    page.feed(text)
    page.close()
    tables = {table.sheet.name: table for table in page.tables if any(c[-1] for c in table.cells)}
    count = CellCount()
    names = choose(dict.fromkeys(tables, True)) if tables else []
    return [tables[name].laid_out(count) for name in names]


@dataclass
class _Table:
    """A table as far as it has been read. Closing tags are optional, so none is relied on.

    `cells` has each one's line, the rows and columns that it spans, and its text.
    `raised_by` is the tag that raises the text at present.
    """

    sheet: Worksheet
    line: int = 0
    cells: list[tuple[int, int, int, str]] = field(default_factory=list)
    spans: tuple[int, int] | None = None
    words: list[str] = field(default_factory=list)
    raised_by: str = ""

    def end_cell(self) -> None:
        if self.spans is not None:
            self.line = self.line or 1
            self.cells.append((self.line, *self.spans, " ".join("".join(self.words).split())))
        self.spans, self.words, self.raised_by = None, [], ""

    def laid_out(self, count: CellCount) -> Worksheet:
        taken_until: dict[int, int] = {}
        last_line = column = 0
        for line, down, across, text in self.cells:
            start = column = column if line == last_line else 0
            while taken_until.get(column, 0) >= line:
                column += 1
            count.add(column - start + across, self.sheet)
            self.sheet.put(line, column, text)
            if down > 1 or across > 1:
                area = CellRange(line, column, line + down - 1, column + across - 1)
                self.sheet.merged.append(area)
                taken_until |= dict.fromkeys(range(area.left, area.right + 1), area.bottom)
            last_line, column = line, column + across
        return self.sheet


def _span(given: str) -> int:
    return min(int(given) or 1, _WIDEST_SPAN) if given.strip().isdecimal() else 1


class _Page(HTMLParser):
    def __init__(self, source: str) -> None:
        super().__init__()
        self.tables: list[_Table] = []
        self._source = source
        self._open: list[_Table] = []
        self._unseen = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._unseen |= tag in _UNSEEN
        if tag == "table":
            self.tables.append(_Table(Worksheet(self._source, f"Table {len(self.tables) + 1}")))
            self._open.append(self.tables[-1])
            check_sheets(len(self.tables), self._source)
        if not self._open:
            return
        table, given = self._open[-1], {name: value or "" for name, value in attrs}
        if tag == "tr":
            table.end_cell()
            table.line += 1
            if re.search(r"display: *none", given.get("style", "")):
                table.sheet.hidden_lines.append(range(table.line, table.line + 1))
        elif tag in ("td", "th"):
            table.end_cell()
            table.spans = _span(given.get("rowspan", "")), _span(given.get("colspan", ""))
        elif tag in ("br", "p", "div"):
            table.words.append("\n")
        elif not table.raised_by and (tag == "sup" or _RAISING.search(given.get("style", ""))):
            table.words.append(UP)
            table.raised_by = tag

    def handle_endtag(self, tag: str) -> None:
        self._unseen &= tag not in _UNSEEN
        if self._open and tag in ("td", "th", "table"):
            (self._open.pop() if tag == "table" else self._open[-1]).end_cell()
        elif self._open and tag == self._open[-1].raised_by:
            self._open[-1].words.append(DOWN)
            self._open[-1].raised_by = ""

    def handle_data(self, data: str) -> None:
        if self._open and not self._unseen:
            self._open[-1].words.append(data)

    def close(self) -> None:
        super().close()
        if self._open:
            raise Place(self._source).error(
                "the page ends inside a table", "download it again", code="page-cut-short"
            )
