"""Differences as text, a table at a time."""

import io
import zipfile
from contextlib import suppress
from itertools import groupby

import openpyxl

from tests.compatibility.readings.corpus import compact, hunts, tables
from tests.compatibility.readings.frozen import agrees, is_digest
from tests.compatibility.readings.kinds import DEFAULTS

LINES, WIDTH = 7, 420


def shown(found, recomputed=()):
    """`recomputed` has old releases' readings by table and kind, to show in place of digests."""
    for name, of_table in groupby(found, key=lambda each: each.table):
        table, alike = tables()[name], {}
        for each in of_table:
            alike.setdefault(tuple(_sides(each, recomputed)), []).append(each.kind)
        yield f"\n{name}"
        yield from (f"  | {line[:120]}" for line in _first_lines(table))
        for sides, kinds in alike.items():
            yield f"  as {', '.join(kinds)}"
            yield from (f"    {_options(table, kind)}" for kind in kinds if kind not in DEFAULTS)
            yield from (f"    {side}" for side in sides)


def _options(table, kind):
    how = dict(table.own[kind])
    named = hunts().get(how.pop("hunts", None), {})
    return f"{kind}: {_text(how | named)[:WIDTH]}"


def _sides(each, recomputed):
    old = each.stored
    if is_digest(old):
        readings = (release.get((each.table, each.kind)) for release in recomputed)
        old = next((reading for reading in readings if agrees(old, reading)), old)
    before, start = _text(old), 0
    if isinstance(each.today, Exception):
        label = f"CRASH {type(each.today).__name__}" if each.is_crash else "refused"
        after = f"{label}: {' '.join(str(each.today).split())}"
    else:
        after = _text(each.today)
        pairs = enumerate(zip(before, after, strict=False))
        parting = next((at for at, (a, b) in pairs if a != b), min(len(before), len(after)))
        start = parting - WIDTH // 4 if parting > WIDTH * 3 // 4 else 0
    for label, text in ((each.release, before), ("today", after)):
        cut = "..." * bool(start) + text[start : start + WIDTH]
        yield f"{label:>5}: {cut}{'...' * (len(text) > start + WIDTH)}"


def _text(value):
    return compact(value).replace('"', "")


def _first_lines(table):
    content = table.content
    if not content.startswith((b"PK", b"\xd0\xcf")):
        encoding = "utf-16" if content.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig"
        return content.decode(encoding, "replace").splitlines()[:LINES]
    with suppress(KeyError, OSError, ValueError, zipfile.BadZipFile):
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True)
        sheets = [book[table.sheet]] if table.sheet else book.worksheets
        return [
            f"{sheet.title}: " + ",".join("" if value is None else str(value) for value in row)
            for sheet in sheets
            for row in sheet.iter_rows(max_row=max(2, LINES // len(sheets)), values_only=True)
        ]
    return ["(a workbook)"]
