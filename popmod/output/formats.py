"""Tables as CSV and JSON, a chunk at a time."""

import csv
import json
from collections.abc import Mapping
from pathlib import Path
from typing import TextIO

import numpy as np

from popmod.output import csv_lines
from popmod.tables.table import StreamedTable, Table
from popmod.tables.writing import inert


def _text_columns(chunk: Table) -> list[str]:
    return [name for name in chunk.columns if not isinstance(chunk.stored(name), np.ndarray)]


def stream_csv(table: Table, file: TextIO) -> None:
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(map(inert, table.columns))
    for chunk in table.chunks():
        if isinstance(table, StreamedTable) and csv_lines.is_mostly_numbers(chunk):
            file.write(csv_lines.lines(chunk).decode())
            continue
        texts = _text_columns(chunk)
        columns = (map(inert, chunk[n]) if n in texts else chunk[n] for n in chunk.columns)
        writer.writerows(zip(*columns, strict=True))


def write_csv(table: Table, path: Path) -> None:
    # Excel takes a file for UTF-8 only if it starts with a mark, which other programs trip on.
    first = next(table.chunks())
    texts = [*table.columns, *(v for n in _text_columns(first) for v in first.stored(n))]
    texts += [value for values in first.examples.values() for value in values]
    plain = all(text.isascii() for text in texts if isinstance(text, str))
    encoding = "utf-8" if plain else "utf-8-sig"
    with path.open("w", encoding=encoding, errors="replace", newline="") as file:
        stream_csv(table, file)


def stream_json(tables: Mapping[str, Table], file: TextIO) -> None:
    encode = json.JSONEncoder(allow_nan=False).encode
    file.write("{")
    for index, (name, table) in enumerate(tables.items()):
        file.write(f"{',' if index else ''}\n {encode(name)}: [")
        file.writelines(f"{',' if at else ''}\n  {encode(row)}" for at, row in enumerate(table))
        file.write("\n ]")
    file.write("\n}\n")


def write_json(tables: Mapping[str, Table], path: Path) -> None:
    with path.open("w", encoding="utf-8") as file:
        stream_json(tables, file)
