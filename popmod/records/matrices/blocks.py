"""Where a matrix stands among a file's cells, and which way its labels say that it runs."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import groupby, takewhile

from popmod import limits
from popmod.errors import Place
from popmod.tables.grid import SPACES, Cell, Grid
from popmod.tables.headers import squeeze
from popmod.tables.numbers import looks_numeric
from popmod.tables.reader import is_total_or_note

_NOW = r"(?:(?:at|in) )?(?:time |year )?t"
_TO = rf"\b(?:to|{_NOW} ?\+ ?1|next year)\b"
_FROM = rf"\b(?:from|{_NOW}|this year)\b"
_SIDE = re.compile(rf"(?P<to>{_TO})|(?P<from>{_FROM})")
_ON_LABEL = re.compile(rf"^(to|from)\b:? ?(?=\S)|(?<=\S) ?\(?({_TO}|{_FROM})\)?$")
_BESIDE = re.compile(
    r"n ?\(?[0t]?\)?|start(ing)?|initial( .*)?|numbers?|abundance|(note|remark|comment)s?", re.I
)


@dataclass(frozen=True)
class Block:
    """A square of cells, with the labels `across` its top and `down` its side.

    `corner` is the text where the labels meet; `over` and `beside` are the texts beyond them.
    """

    grid: Grid
    rows: list[list[Cell]]
    across: list[str] = field(default_factory=list)
    down: list[str] = field(default_factory=list)
    corner: str = ""
    over: str = ""
    beside: str = ""

    @property
    def place(self) -> Place:
        return Place(self.grid.source, self.rows[0][0].line)

    @property
    def span(self) -> str:
        return f"{self.rows[0][0].address}:{self.rows[-1][-1].address}"

    def rows_are_from(self) -> bool:
        """True if the labels say that a row is the stage that animals leave."""
        of_rows = {_side(text) for text in (self.beside, _shared(self.down))}
        of_columns = {_side(text) for text in (self.over, _shared(self.across))}
        stated = (of_rows | {_other(side) for side in of_columns}) - {None}
        if len(stated) > 1:
            raise self.place.error(
                'rows and columns are both called "from" or "to"',
                "correct one",
                code="matrix-direction-unclear",
            )
        return (stated.pop() if stated else _rows_by_caption(self.corner, self.over)) == "from"


def stage_name(label: str) -> str:
    """A label without the words that give its direction."""
    found = _ON_LABEL.search(label.replace("_", " ").lower())
    return (label[: found.start()] + label[found.end() :]).strip("_ ") if found else label


def _sides(text: str) -> list[str]:
    return [found.lastgroup or "" for found in _SIDE.finditer(text.lower().replace("_", " "))]


def _side(text: str) -> str | None:
    """The side that a text such as "From stage" names. A title that only has the word is none."""
    rest = _SIDE.sub("", text.lower().replace("_", " "))
    sides = set(_sides(text))
    bare = not re.sub(r"stages?|ages?|class(es)?|states?|size|transition|moving|\W", "", rest)
    return sides.pop() if bare and len(sides) == 1 else None


def _other(side: str | None) -> str | None:
    return {"from": "to", "to": "from"}.get(side or "")


def _shared(labels: list[str]) -> str:
    marks = [_ON_LABEL.search(label.replace("_", " ").lower()) for label in labels]
    return " ".join(mark[0] for mark in marks if mark) if all(marks) else ""


def _rows_by_caption(corner: str, over: str) -> str | None:
    """In "from \\ to" the first word is the rows', unless arrows or words say otherwise."""
    for text in (corner, over):
        axes = re.findall(r"\brows?\b|↓|\bcol(?:umn)?s?\b|→", text.lower())
        sides = _sides(text)
        if sides and len(axes) == len(sides):
            return sides[0] if axes[0][0] in "r↓" else _other(sides[0])
    return next(iter(_sides(corner)), None) if len(corner) < 40 else None


def narrowed(grid: Grid) -> Grid:
    """The grid without the columns that only widen merged cells, and so would break a square."""
    spare = {cell.column for row in grid.rows for cell in row if cell.merged and not cell.text}
    if not spare:
        return grid
    spare -= {
        c.column for row in grid.rows for c in row if c.column in spare and looks_numeric(c.text)
    }
    return replace(grid, rows=[[c for c in row if c.column not in spare] for row in grid.rows])


def labelled_blocks(grid: Grid) -> Iterator[Block]:
    """Every square that has the same labels along its top as down its left side."""
    if grid.delimiter == SPACES:
        return
    for at, row in enumerate(grid.rows[:-2]):
        for left in range(len(row) - 2):
            below = grid.rows[at + 1]
            if left < len(below) and row[left + 1].text and not looks_numeric(row[left].text):
                same = _key(row[left + 1].text) == _key(below[left].text)
                if same and (block := _block_at(grid, at, left)):
                    yield block


def _key(label: str) -> str:
    return squeeze(stage_name(label)).removesuffix("s")


def _labels(cells: Iterable[Cell]) -> list[str]:
    def is_label(text: str) -> bool:
        return bool(text) and not is_total_or_note(text) and not _BESIDE.fullmatch(text)

    return list(takewhile(is_label, (cell.text for cell in cells)))


def _padded(row: list[Cell], width: int) -> list[Cell]:
    line, start = (row[-1].line, row[-1].column + 1) if row else (0, 0)
    return row + [Cell("", line, start + at) for at in range(width - len(row))]


def _block_at(grid: Grid, at: int, left: int) -> Block | None:
    head, body = grid.rows[at], grid.rows[at + 1 : at + limits.AGES + 3]
    across = _labels(head[left + 1 :])
    down = _labels(_padded(row, left + 1)[left] for row in body)
    beyond = slice(left + 1 + len(down), left + 1 + len(across))
    if not any(_numbers(row[beyond]) for row in body[: len(down)]) and any(
        cell.text for row in body[: len(down)] for cell in row[beyond]
    ):
        across = across[: len(down)]  # the rest are columns of words, such as sources
    keys = list(map(_key, across))
    if len(keys) < 2 or keys != list(map(_key, down)) or len(set(keys)) < len(keys):
        return None
    if any(looks_numeric(text) and not re.fullmatch(r"\d+([.,][05])?", text) for text in across):
        return None
    body, right = body[: len(keys)], left + 1 + len(keys)
    rows = [_padded(row, right)[left + 1 : right] for row in body]
    # A decimal comma in a comma file pushes numbers out past the last label.
    spills = len(head) == right and any(len(row) > right and row[right].text for row in body)
    if (spills and grid.delimiter == ",") or not any(_numbers(row) for row in rows):
        return None
    over = _words(grid.rows[at - 1][left:right]) if at else ""
    beside = _words(row[left - 1] for row in (head, *body)) if left else ""
    return Block(grid, rows, across, down, head[left].text, over, beside)


def _words(cells: Iterable[Cell]) -> str:
    return " ".join(dict.fromkeys(cell.text for cell in cells if cell.text))


def lone_block(grids: list[Grid]) -> Block | None:
    """The numbers of a file that holds nothing else, by its reading that is most like a square."""
    readings = [(grid, *_numeric_rows(grid)) for grid in grids]
    # Decimal commas cut at the commas give more numbers, but stray semicolons come with them.
    whole = [
        r for r in readings if not any(";" in c.text or "\t" in c.text for row in r[1] for c in row)
    ]
    grid, rows, above = max(whole or readings, key=lambda r: _likeness(r[1]))
    if not rows:
        return None
    if len(rows) == len(rows[0]) and not looks_numeric(rows[0][0].text):
        heads = [cell.text for cell in rows[0][1:]]
        if heads == [row[0].text for row in rows[1:]] and grid.delimiter == SPACES:
            above, rows = [rows[0][0]._replace(text=""), *rows[0][1:]], rows[1:]
    labelled = all(len(row) == len(rows) + 1 for row in rows) and (
        (bool(above) and above[0].text == "") or not any(looks_numeric(row[0].text) for row in rows)
    )
    texts = [cell.text for cell in above if cell.text]
    across = texts[-len(rows) :] if len(texts) >= len(rows) > 1 else []
    if labelled:
        corner = " ".join(texts[: -len(rows)])
        return Block(grid, [row[1:] for row in rows], across, [r[0].text for r in rows], corner)
    return Block(grid, rows, across)


def islands(grid: Grid) -> Iterator[Grid]:
    """The parts of a grid that empty rows and columns set apart."""
    for filled, run in groupby(grid.rows, key=lambda row: any(cell.text for cell in row)):
        rows = list(run) if filled else []
        used = {at for row in rows for at, cell in enumerate(row) if cell.text}
        for inside, columns in groupby(range(max(used, default=0) + 1), key=used.__contains__):
            if inside:
                span = list(columns)
                yield replace(grid, rows=[row[span[0] : span[-1] + 1] for row in rows])


def is_full(block: Block) -> bool:
    return all(len(row) == len(block.rows) and all(c.text for c in row) for row in block.rows)


def full_squares(grid: Grid) -> list[Block]:
    """The squares with no blanks that empty rows and columns set apart."""
    parts = (lone_block([part]) for part in islands(grid))
    return [part for part in parts if part and len(part.rows) > 1 and is_full(part)]


def _numbers(row: list[Cell]) -> int:
    return sum(looks_numeric(cell.text) for cell in row)


def _likeness(rows: list[list[Cell]]) -> tuple[bool, int]:
    """How like a matrix a reading is: whether its numbers make a square, and how many there are."""
    numbers = sum(map(_numbers, rows))
    return len(rows) > 1 and numbers == len(rows) ** 2, numbers


def _numeric_rows(grid: Grid) -> tuple[list[list[Cell]], list[Cell]]:
    """The rows of the matrix, without empty margins, and the row of text above them."""
    filled = [row for row in grid.rows if any(cell.text for cell in row)]
    numeric: list[list[Cell]] = []
    for row in filled:
        cells = [cell for cell in row if cell.text]
        # A title may hold a year, so a row with words needs more than that to count.
        titled = _numbers(cells) < 2 <= len(cells) and " " in cells[0].text and not numeric
        if (
            _numbers(cells)
            and not titled
            and (cells[0].fault or not is_total_or_note(cells[0].text))
        ):
            numeric.append(row)
    if not numeric:
        return [], []
    used = [at for row in numeric for at, cell in enumerate(row) if cell.text]
    inside = slice(min(used), max(used) + 1)
    at = filled.index(numeric[0])
    rows = numeric if grid.delimiter else [_padded(row, inside.stop) for row in numeric]
    return [row[inside] for row in rows], filled[at - 1][inside] if at else []
