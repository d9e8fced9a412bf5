"""Tables as CSV, JSON and Parquet, a chunk at a time."""

import csv
import json
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any, TextIO

import numpy as np

from popmod.errors import import_extra
from popmod.tables.table import Table


def _inert(value: Any) -> Any:
    """An apostrophe stops a spreadsheet from running text as a formula. Our reader removes it."""
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{value}"
    return value


def _text_columns(chunk: Table) -> list[str]:
    return [name for name in chunk.columns if not isinstance(chunk.stored(name), np.ndarray)]


def stream_csv(table: Table, file: TextIO) -> None:
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(map(_inert, table.columns))
    for chunk in table.chunks():
        texts = _text_columns(chunk)
        columns = (map(_inert, chunk[n]) if n in texts else chunk[n] for n in chunk.columns)
        writer.writerows(zip(*columns, strict=True))


def write_csv(table: Table, path: Path) -> None:
    # Excel takes a file for UTF-8 only if it starts with a mark, which other programs trip on.
    first = next(table.chunks())
    texts = [*table.columns, *(v for n in _text_columns(first) for v in first.stored(n))]
    plain = all(text.isascii() for text in texts if isinstance(text, str))
    with path.open("w", encoding="utf-8" if plain else "utf-8-sig", newline="") as file:
        stream_csv(table, file)


def stream_json(tables: Mapping[str, Table], file: TextIO) -> None:
    encode = json.JSONEncoder(allow_nan=False).encode
    file.write("{")
    for index, (name, table) in enumerate(tables.items()):
        file.write(f"{',' * bool(index)}\n {encode(name)}: [")
        file.writelines(f"{',' * bool(at)}\n  {encode(row)}" for at, row in enumerate(table))
        file.write("\n ]")
    file.write("\n}\n")


def write_json(tables: Mapping[str, Table], path: Path) -> None:
    with path.open("w", encoding="utf-8") as file:
        stream_json(tables, file)


def parquet_library() -> Any:
    return import_extra("pyarrow.parquet", "parquet", "Parquet output")


def _arrow_column(chunk: Table, name: str) -> Any:
    import pyarrow

    values = chunk.stored(name)
    if not isinstance(values, np.ndarray) or values.dtype not in (np.float64, np.int64):
        return pyarrow.array(chunk[name])
    # Built from buffers, since pyarrow.array would first spend a third of a second on pandas.
    defined = np.isfinite(values)
    if name in chunk.whole:
        values = np.where(defined, values, 0).astype(np.int64)
    valid = None if defined.all() else pyarrow.py_buffer(np.packbits(defined, bitorder="little"))
    data = pyarrow.py_buffer(np.ascontiguousarray(values))
    kind = pyarrow.from_numpy_dtype(values.dtype)
    return pyarrow.Array.from_buffers(kind, len(values), [valid, data])


def write_parquet(table: Table, path: Path) -> None:
    parquet = parquet_library()
    import pyarrow

    with path.open("wb") as file, ExitStack() as stack:
        writer = None
        for chunk in table.chunks():
            columns = [_arrow_column(chunk, name) for name in chunk.columns]
            batch = pyarrow.Table.from_arrays(columns, names=chunk.columns)
            if writer is None:
                options = {"use_dictionary": False, "write_statistics": False}
                writer = stack.enter_context(parquet.ParquetWriter(file, batch.schema, **options))
            writer.write_table(batch)
