"""Tell a web page or Excel 2003 XML from plain text, whatever it opens with."""

import email
import re

from popmod import limits
from popmod.errors import Place
from popmod.tables.workbooks.worksheet import Choose, Worksheet, too_many_cells

_WORKBOOK = re.compile(r"<(\w{1,20}:)?Workbook\s[^<>]*xmlns")
_OPENING = re.compile(r"\s*<(\?xml|!doctype|html|head|meta|body|table|div|style)\b", re.I)
_UNSEEN = re.compile(r"<!--.*?(-->|\Z)|<(script|style)\b.*?(</\2\s*>|\Z)", re.I | re.S)
_TABLE = re.compile(r"<table[\s>]", re.I)
_CELL = re.compile(r"<t[dh][\s>]", re.I)
_TAG = re.compile(r"<[^<>]*>")
_NUMBERS = re.compile(r'\d"?[,;|\t ]+"?[-.]?\d')
_ARCHIVE = re.compile(r"^MIME-Version: ", re.I | re.M)


def read(text: str, source: str, choose: Choose) -> list[Worksheet] | None:
    """The tables of a page or of a workbook in XML. None if the text is neither."""
    if workbook := _WORKBOOK.search(text, 0, 100_000):
        from popmod.tables.workbooks import excel_xml

        _check_size(text.count("<Cell") + text.count(":Cell ") + text.count(":Cell/"), source)
        sheets = excel_xml.read(text[workbook.start() :], source, choose)
    elif _is_page(text := _unpacked(text)):
        from popmod.tables.workbooks import pages

        _check_size(sum(map(text.lower().count, ("<td", "<th>", "<th "))), source)
        sheets = pages.read(text, source, choose)
    else:
        return None
    if not sheets:
        raise Place(source).error(
            "this is a web page or XML with no table that can be read",
            "open it in a spreadsheet and save it as .xlsx or CSV",
            code="page-without-table",
        )
    return sheets


def _check_size(cells: int, source: str) -> None:
    if cells > limits.TABLE_CELLS:
        raise too_many_cells(source)


def _unpacked(text: str) -> str:
    """The pages of a "single file web page", whose lines may be broken inside a number."""
    if not _ARCHIVE.search(text, 0, 1000):
        return text
    parts = email.message_from_bytes(text.lstrip().encode()).walk()
    pages = [
        page.decode(part.get_content_charset("utf-8"), "replace")
        for part in parts
        if part.get_content_type() == "text/html"
        and isinstance(page := part.get_payload(decode=True), bytes)
    ]
    return "\n".join(pages) or text


def _is_page(text: str) -> bool:
    seen = _UNSEEN.sub("", text)
    opens_as_one = _OPENING.match(seen) is not None
    if (table := _TABLE.search(seen)) and _CELL.search(seen, table.start()):
        return opens_as_one or not _ends_in_a_field(_TAG.sub("", seen[: table.start()]))
    if not opens_as_one:
        return False
    return sum("<" not in line and bool(_NUMBERS.search(line)) for line in seen.split("\n")) < 2


def _ends_in_a_field(text: str) -> bool:
    """True if what follows is a value of a delimited file, such as a remark pasted from a page."""
    above, _, line = text.rpartition("\n")
    if text.count('"') % 2 and text[: text.rindex('"')].endswith(tuple(',;|\t"')):
        return True
    return any(mark in line.lstrip() and mark in above for mark in ",;|\t")
