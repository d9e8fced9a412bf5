"""Cut text into rows of values: at a delimiter, or at spaces."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import islice, pairwise

from popmod import limits
from popmod.errors import InputError, Place
from popmod.tables.workbooks.worksheet import too_many_cells

SPACES = " "
Rows = Iterator[tuple[int, list[str]]]

_RULE = re.compile(r"[\s|:+=_-]*[-=_]{3}[\s|:+=_-]*")
_NUMBER = re.compile(r"[+-]?[.,]?\d[\d.,]*%?")
_SPACED = re.compile(r"\d\s+[-.]?\d|\S\s{2,}\S")
_WORD = re.compile(r"[^\W\d_]")
_SAMPLE_LINES = 200


def cuts(text: str, source: str) -> Iterator[tuple[str, Rows]]:
    """Each delimiter that the text may have, likeliest first, with the numbered rows it gives."""
    if text.count("\n") > limits.TABLE_CELLS:
        raise too_many_cells(source)
    lines = text.split("\n")
    delimiters = [delimiter for delimiter in "\t;|," if delimiter in text]
    _check_size(text, lines, delimiters, source)
    lines = ["" if _RULE.fullmatch(line[:500]) else line for line in lines]
    if lines[0].strip('"').lower().startswith("sep="):
        lines[0] = ""
    for delimiter in delimiters:
        yield delimiter, _delimited(lines, delimiter, source)
    # Tabs also line up columns, where their number means nothing.
    if any(_is_delimited(lines, delimiter) for delimiter in delimiters if delimiter != "\t"):
        return
    # Wide gaps first, so that a header of several words stays one cell.
    for gap in (r"\s{2,}|\t", r"\s+(?![(\[])"):
        yield SPACES, _spaced(lines, gap)


def _check_size(text: str, lines: list[str], delimiters: list[str], source: str) -> None:
    """Refuse a table past the limit before time goes into any way of cutting it."""
    if len(text) <= limits.TABLE_CELLS:
        return
    common = [delimiter for delimiter in delimiters if text.count(delimiter) >= len(lines) / 2]
    rows: Iterable[list[str]] = map(str.split, lines)
    if common:
        rows = csv.reader(lines, delimiter=common[0], skipinitialspace=True)
    count = 0
    try:
        for row in rows:
            count += len(row)
            if count > limits.TABLE_CELLS:
                raise too_many_cells(source)
    except csv.Error:  # reported with its line when the text is cut
        return


def _is_delimited(lines: list[str], delimiter: str) -> bool:
    """True if most lines have the delimiter, and it cuts out a header with numbers under it.

    Decimal and thousands commas in columns of text do not: they leave spaced numbers in one cell.
    """
    sample = list(islice(filter(str.strip, lines), _SAMPLE_LINES))
    with_digits = [line for line in sample if re.search(r"\d", line)]
    if sum(delimiter in line for line in with_digits) * 2 <= len(with_digits):
        return False
    try:
        rows = [
            [cell.strip() for cell in row] for _, row in _delimited([*sample, ""], delimiter, "")
        ]
    except InputError:
        return False
    return any(
        sum(bool(_WORD.search(cell)) for cell in header) >= 2
        and len(header) == len(row)
        and any(map(_NUMBER.fullmatch, row))
        and not any(map(_SPACED.search, row))
        for header, row in pairwise(rows)
    )


def _spaced(lines: list[str], gap: str) -> Rows:
    for number, line in enumerate(lines, start=1):
        yield number, [word.strip('"') for word in re.split(gap, line.strip())]


def _delimited(lines: list[str], delimiter: str, source: str) -> Rows:
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    start = 1
    try:
        for values in reader:
            # An unclosed quotation mark swallows every later row without a word from csv.
            if reader.line_num == len(lines) > start and values[-1].endswith("\n"):
                raise csv.Error("a quotation mark is never closed")
            yield start, values
            start = reader.line_num + 1
    except csv.Error as error:
        raise Place(source, start).error(
            str(error), "check the quotation marks here", code="broken-quotation"
        ) from None
