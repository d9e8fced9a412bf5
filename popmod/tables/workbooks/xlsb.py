""".xlsb, through python-calamine, which gives values but no formats, errors or hidden rows."""

import io
import re
import struct
import zipfile

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from popmod import limits
from popmod.errors import Place
from popmod.tables.ranges import CellRange
from popmod.tables.workbooks.worksheet import CellCount, Choose, Worksheet

# The record BrtWsDim of [MS-XLSB]: a sheet's first and last row, and its first and last column.
_EXTENT = re.compile(rb"\x94\x01\x10(.{16})", re.S)


def read(content: bytes, source: str, choose: Choose) -> list[Worksheet]:
    _check_extents(content, source)
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    visible = {
        about.name: about.visible == SheetVisibleEnum.Visible
        for about in book.sheets_metadata
        if about.typ == SheetTypeEnum.WorkSheet
    }
    sheets = [Worksheet(source, name) for name in choose(visible)]
    count = CellCount()
    for sheet in sheets:
        stored = book.get_sheet_by_name(sheet.name)
        CellCount().add(stored.height * stored.width, sheet)
        rows = stored.to_python()
        filled = sum(len(row) - row.count("") for row in rows)
        count.add_filled_in(filled, stored.height * stored.width, sheet)
        top, left = stored.start or (0, 0)
        for line, values in enumerate(rows, start=top + 1):
            for column, value in enumerate(values, start=left):
                sheet.put(line, column, value)
        sheet.merged = [
            CellRange(first[0] + 1, first[1], last[0] + 1, last[1])
            for first, last in stored.merged_cell_ranges or ()
        ]
        sheet.warnings.append(
            Place(source).warning(
                "xlsb-read-in-part",
                "in an .xlsb workbook, 28% is read as 0.28, errors such as #REF! and merged cells "
                "may be read as blanks, a raised footnote mark is read as a digit, and hidden "
                "rows go unnoticed",
                "if it has any, save it as .xlsx",
            )
        )
    return sheets


def _check_extents(content: bytes, source: str) -> None:
    """calamine lays out a sheet's whole rectangle, and ends the process if memory runs out."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for name in archive.namelist():
            if not re.fullmatch(r"xl/worksheets/[^/]*\.bin", name):
                continue
            with archive.open(name) as part:
                found = _EXTENT.search(part.read(1000))
            top, bottom, left, right = struct.unpack("<4I", found[1] if found else bytes(16))
            if (bottom - top + 1) * (right - left + 1) > limits.TABLE_CELLS:
                raise Place(source).error(
                    f"a sheet spans more than the limit of {limits.TABLE_CELLS:,} cells",
                    "save the workbook as .xlsx, where empty cells do not count",
                    code="too-many-cells",
                )
