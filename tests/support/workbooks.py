"""Small workbooks in each format, and their cells as they are read."""

import io
import struct
import zipfile

import openpyxl

from popmod.tables.grid import read_grids
from tests.support.common import DATA

CASES = DATA / "tables"


def cells_of(path, **options):
    (grid,) = read_grids(path, **options)
    assert all(cell.column == i for row in grid.rows for i, cell in enumerate(row))
    return {cell.address: cell for row in grid.rows for cell in row if cell.text}


def texts(path, **options):
    return {address: cell.text for address, cell in cells_of(path, **options).items()}


def zipped(parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return content.getvalue()


def edited(path, old, new):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert any(old in part for part in parts.values())
    return zipped({name: part.replace(old, new) for name, part in parts.items()})


def xlsx(merged="", **sheets):
    """Each sheet is a list of rows. The `merged` ranges, parted by spaces, are on every sheet."""
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for area in merged.split():
            sheet.merge_cells(area)
    book.save(content)
    return content.getvalue()


def ods(styles="", **sheets):
    """Each sheet is the XML of its rows."""
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "style", "table", "text")
    )
    tables = "".join(f'<table:table table:name="{n}">{x}</table:table>' for n, x in sheets.items())
    return zipped({"content.xml": f"<office:body {spaces}>{styles}{tables}</office:body>"})


def xls(*sheets):
    """A bare BIFF8 stream, of sheets S0, S1, ... that are lists of (row, column).

    Each of those cells holds 310 with a raised 1.
    """

    def record(kind, body=b""):
        return struct.pack("<2H", kind, len(body)) + body

    def start(kind):
        return record(0x809, struct.pack("<4H2I", 0x600, kind, 0, 1997, 0, 0))

    def head(offsets):
        fonts = (struct.pack("<5H4B", 200, 0, 8, 400, up, 0, 0, 0, 0) + b"\1\0A" for up in (0, 1))
        text = struct.pack("<2IHBH", 1, 1, 4, 8, 1) + b"3101" + struct.pack("<2H", 3, 1)
        names = (struct.pack("<IHBB", at, 0, 3, 0) + b"S%-2d" % i for i, at in enumerate(offsets))
        return b"".join(
            [
                start(5),
                record(0x42, struct.pack("<H", 1200)),
                *(record(0x31, font) for font in fonts),
                record(0xE0, bytes(20)),
                *(record(0x85, name) for name in names),
                record(0xFC, text),
                record(0xA),
            ]
        )

    bodies = [
        start(0x10)
        + b"".join(record(0xFD, struct.pack("<3HI", *cell, 0, 0)) for cell in cells)
        + record(0xA)
        for cells in sheets
    ]
    size = len(head([0] * len(sheets)))
    return head([size + sum(map(len, bodies[:i])) for i in range(len(sheets))]) + b"".join(bodies)
