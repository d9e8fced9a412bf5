"""Numbers as people write them: decimal commas, thousands separators and percentages."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal

from popmod.errors import Place, quoted
from popmod.messages import Option
from popmod.tables.grid import Cell

_SHAPE = re.compile(r"[+-]?[.,]?\d[\d.,' ]*(?:[eE][+-]?\d{1,3})? ?%?", re.ASCII)
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3} ?%?")
_WRITTEN = {
    mark: re.compile(
        rf"[+-]?(?:\d*|[1-9]\d{{0,2}}(?:[{group}' ]\d{{3}})+)(?:[{mark}]\d*)?(?:[eE][+-]?\d+)?"
    )
    for mark, group in ((".", ","), (",", "."))
}


def plain_signs(text: str) -> str:
    """The text with typographic dashes and apostrophes made plain."""
    return re.sub("[\u2010-\u2015\u2212]", "-", text).replace("’", "'").strip()


def looks_numeric(text: str) -> bool:
    return len(text) < 100 and _SHAPE.fullmatch(plain_signs(text)) is not None


def read_number(text: str, mark: str) -> float | None:
    """The value of `text` if `mark` is the decimal mark; None if it is then no number."""
    if not looks_numeric(text):
        return None
    digits = plain_signs(text).removesuffix("%").strip()
    if not _WRITTEN[mark].fullmatch(digits):
        return None
    digits = re.sub("[,' ]" if mark == "." else "[.' ]", "", digits).replace(",", ".")
    # Through Decimal, 45.1% is exactly the float 0.451.
    value = float(Decimal(digits).scaleb(-2) if text.rstrip().endswith("%") else digits)
    return value + 0.0 if math.isfinite(value) else None


def reads_either_way(text: str) -> bool:
    """True of 1,200 and 1.200, which may be a thousand and more, or one and a bit."""
    return _EITHER_WAY.fullmatch(plain_signs(text)) is not None


class NumberStyle:
    """A file's decimal mark, from the cells that can be read only one way."""

    def __init__(self, cells: Iterable[Cell], delimiter: str, decimal: str | None = None) -> None:
        self._delimiter = delimiter
        self._marks = {decimal} if decimal else set()
        if not decimal:
            for text in {c.text for c in cells if not c.exact and ("." in c.text or "," in c.text)}:
                possible = [mark for mark in ".," if read_number(text, mark) is not None]
                if len(possible) == 1:
                    self._marks.update(possible)

    def read(self, cell: Cell) -> float:
        """The cell's value. An InputError with no place says why it has none."""
        if cell.fault:
            raise Place().error(cell.fault, code="cell-without-value")
        if cell.exact:
            marks = "."
        elif reads_either_way(cell.text):
            marks = self._mark_for(cell.text)
        else:
            marks = ".,"
        for mark in marks:
            if (value := read_number(cell.text, mark)) is not None:
                return value
        raise Place().error(
            f"{quoted(cell.text)} is not a number",
            "write digits only, like 12 or 0.5",
            code="not-a-number",
        )

    def _mark_for(self, text: str) -> str:
        if len(self._marks) == 1:
            return next(iter(self._marks))
        if not self._marks and (self._delimiter == "," or ("." in text and self._delimiter != ";")):
            return "."
        raise Place().error(
            f"{quoted(text)} could have a decimal mark or a thousands separator",
            "remove the separators",
            ("name the decimal mark with ", Option("decimal")),
            code="unclear-decimal-mark",
        )
