"""What became of the columns and rows of the sheet that holds a matrix."""

from collections import defaultdict

from popmod.records.matrices.blocks import Block
from popmod.tables.account import Account, ColumnAccount
from popmod.tables.grid import Grid
from popmod.tables.reader import is_total_or_note
from popmod.tables.sheet import Sheet

_OUTSIDE = "outside the matrix"


def block_account(grid: Grid, block: Block, stages: list[str] | list[int]) -> Account:
    """`grid` is the whole sheet, of which the block's own may be only a part."""
    lines = [cell.line for row in block.rows for cell in row[:1]]
    turned = block.rows_are_from()
    filled = {cell.column for row in grid.rows for cell in row if cell.text and cell.line in lines}
    indexes = [cell.column for cell in block.rows[0]]
    headers = block.across or [""] * len(stages)
    columns = {
        at: ColumnAccount(at, header, True, f"{'to' if turned else 'from'} stage {stage}")
        for at, header, stage in zip(indexes, headers, stages, strict=True)
    }
    if block.down:
        at = max((at for at in filled if at < indexes[0]), default=0)
        columns[at] = ColumnAccount(at, block.corner, True, "names of the stages")
    above = [
        row for row in grid.rows if row and row[0].line < lines[0] and any(c.text for c in row)
    ]
    labels = above[-1] if above and block.across else []
    texts = {cell.column: cell.text for cell in labels}
    for at in filled - columns.keys():
        columns[at] = ColumnAccount(at, texts.get(at, ""), False, _OUTSIDE)
    return Account(
        grid.source,
        grid.sheet,
        "matrix",
        tuple(columns[at] for at in sorted(columns)),
        tuple(lines),
        _left_out(grid, {*lines, *(cell.line for cell in labels)}, _OUTSIDE),
        (f"a row is the stage that animals {'leave' if turned else 'enter'}",),
    )


def transitions_account(grid: Grid, sheet: Sheet, filtered: bool) -> Account:
    columns = tuple(
        ColumnAccount(column.index, column.header, True, column.name)
        if column.name in ("from", "to", "entry")
        else ColumnAccount(column.index, column.header, False, "no part of a transition")
        for column in sheet.columns
        if column.header
    )
    lines = tuple(row[0].line for row in sheet.rows)
    other = "not among the rows chosen" if filtered else "outside the table"
    left_out = _left_out(grid, {*lines, sheet.header_line}, other)
    return Account(grid.source, grid.sheet, "matrix", columns, lines, left_out, tuple(sheet.steps))


def _left_out(grid: Grid, used: set[int], otherwise: str) -> dict[str, tuple[int, ...]]:
    lines = defaultdict(list)
    top = min(used)
    for row in grid.rows:
        first = next((cell for cell in row if cell.text), None)
        if first and first.line not in used:
            why = "above the matrix" if first.line < top else otherwise
            lines["a total or a note" if is_total_or_note(first.text) else why].append(first.line)
    return {why: tuple(each) for why, each in lines.items()}
