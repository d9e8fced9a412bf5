"""The two changes of shape: years across the top run down, and labels become series."""

from popmod import limits
from popmod.errors import quoted
from popmod.records.reader import counting
from popmod.records.reader.roles import COUNT, IGNORED, NOT_UNDERSTOOD, AsKey, AsValue, Role
from popmod.records.reader.row_keys import plain_ages
from popmod.records.reader.series import Series, SeriesTable
from popmod.records.reader.years import year_in_header
from popmod.tables.grid import Cell
from popmod.tables.totals import says_total

_STATED = ("sex", "age")


def stack_years(table: SeriesTable) -> None:
    """A row for each row and year, with the other words of the year's header as a label."""
    dated = {s: found for s in table.series if s.is_bare and (found := year_in_header(s.heading))}
    first = next(iter(dated))
    if not table.keyed(*table.kind.labels, "age"):
        for each in table.unknown:
            if each.head.column < first.head.column and not each.is_numeric:
                each.role = AsKey("label")
    pairs = list(enumerate((row, each) for row in first.cells for each in dated))

    def of_headers(name: str, part: int) -> Series:
        heads = {s: s.head._replace(text=found[part], exact=False) for s, found in dated.items()}
        cells = {at: heads[each] for at, (_, each) in pairs}
        return Series(first.head._replace(text=name), AsKey(name), cells)

    others = [each for each in table.series if each not in dated]
    for each in (each for each in others if isinstance(each.role, AsValue)):
        table.unread([each], "it is of no one year", harmless=says_total(each.heading))
    for each in others:
        each.cells = {at: each.cells[row] for at, (row, _) in pairs}
    numbers = {at: each.cells[row] for at, (row, each) in pairs}
    value = Series(first.head._replace(text="value"), AsValue(COUNT), numbers, said=True)
    label = [of_headers("label", 1)] if any(rest for _, rest in dated.values()) else []
    table.series = [*others, of_headers("year", 0), *label, value]
    table.sheet.steps.append("each year is a column")


def spread_labels(table: SeriesTable) -> None:
    """Make a series of each label, where the rows and not the headers say what a number is."""
    labels = table.keyed(*table.kind.labels)
    if not labels or not table.sheet.rows:
        return
    counts = table.kind.counts_in(table)
    errors = [each for each in table.values if each.value.statistic]
    headed = [each for each in table.values if each not in counts and each not in errors]
    sure = [each for each in headed if each.value.enough]
    others = [s for s in table.series if isinstance(s.role, AsKey) and s not in labels]
    words = {each: _words(table, each) for each in labels}
    if sure:
        values = [each for each in table.values if each.value.enough or each in errors]
        chosen = _labels_that_fit(table, words, sure) if table.rows_repeat(others) else []
    else:
        values, chosen = errors, _labels_that_fit(table, words, [])
        count = counting.count_column(table, counts) if chosen else None
        if count is None and chosen and table.kind.lists_animals:
            count = counting.each_row_an_animal(table, chosen[-1])
        values, chosen = ([count, *errors], chosen) if count else ([], [])
        counts = values[:1]
    for each in labels:
        if each not in chosen:
            each.role = AsKey("part") if table.is_picked(each) else NOT_UNDERSTOOD
    if chosen:
        _spread(table, {each: words[each] for each in chosen}, values, [] if sure else counts)


def _words(table: SeriesTable, label: Series) -> dict[str, str]:
    """Each text of a column of labels, in popmod's words."""
    if str(label.role) == "age":
        return plain_ages(table, label)
    texts = {cell.text: cell.missing for cell in label.cells.values()}
    return {t: "" if missing else table.glossary.name_of(t) or t for t, missing in texts.items()}


def _role(table: SeriesTable, words: tuple[str, ...], header: str) -> Role:
    if any(table.glossary.roles.get(word) == IGNORED for word in words):
        return IGNORED
    heading = " ".join(filter(None, (*words, header)))
    role = table.glossary.roles.get(heading) or table.kind.role_of(heading)
    return NOT_UNDERSTOOD if role is None or isinstance(role, AsKey) else role


def _labels_that_fit(
    table: SeriesTable, words: dict[Series, dict[str, str]], headed: list[Series]
) -> list[Series]:
    """The columns whose words, with those of the headers, are best understood.

    Sex and age always count. Beside headers that describe their numbers, every word must be known.
    """

    def understood(labels: list[Series]) -> float:
        found = {tuple(words[s][s.cells[row].text] for s in labels) for row in table.rows}
        headers = [each.heading for each in headed] or [""]
        roles = [_role(table, own, header) for own in found for header in headers]
        return sum(role != NOT_UNDERSTOOD for role in roles) / len(roles)

    every = list(words)
    always = [s for s in every if str(s.role) in _STATED or s.said or s.column is None]
    choices = [every, *([s for s in every if s in always or s is one] for one in every), always]
    best = max(filter(None, choices), key=understood)
    return best if understood(best) == 1 or (not headed and understood(best)) else []


def _labels_of_rows(
    table: SeriesTable, labels: dict[Series, dict[str, str]], keys: list[Series]
) -> dict[int, tuple[str, ...]]:
    """Where a label like SE comes twice in a year, each follows the label of the row above it."""
    plain = {row: tuple(s.cells[row].text.casefold() for s in labels) for row in table.rows}
    errors = set()
    for label, row in {label: row for row, label in plain.items()}.items():
        role = _role(table, tuple(labels[s][s.cells[row].text] for s in labels), "")
        if isinstance(role, AsValue) and role.statistic:
            errors.add(label)
    found, twice = dict(plain), False
    for rows in table.rows_by(keys) if errors else ():
        above: tuple[str, ...] = ()
        for row in rows:
            if plain[row] in errors:
                found[row] = above + plain[row]
            else:
                above = plain[row]
        own = [plain[row] for row in rows if plain[row] in errors]
        twice |= len(set(own)) < len(own)
    return found if twice else plain


def _spread(
    table: SeriesTable,
    labels: dict[Series, dict[str, str]],
    values: list[Series],
    bare: list[Series],
) -> None:
    others = [each for each in table.series if each not in labels and each not in values]
    keys = [each for each in others if isinstance(each.role, AsKey)]
    slots: dict[tuple[object, ...], int] = {}
    seen: dict[tuple[object, ...], int] = {}
    rows_of: dict[tuple[str, ...], dict[int, int]] = {}
    heads: dict[tuple[str, ...], list[Cell]] = {}
    first_rows: dict[int, int] = {}
    of_rows = _labels_of_rows(table, labels, keys)
    for row, label in of_rows.items():
        cells = [each.cells[row] for each in labels]
        own = tuple(each.cells[row].text.casefold() for each in keys)
        seen[own, label] = seen.get((own, label), 0) + 1
        slot = slots.setdefault((own, seen[own, label]), len(slots))
        first_rows.setdefault(slot, row)
        heads.setdefault(label, cells)
        rows_of.setdefault(label, {})[slot] = row
    name = " and ".join(quoted(each.heading) for each in labels if each.column) or "the header"
    if len(rows_of) > limits.TABLE_AGES:
        raise table.sheet.header_place.error(
            f"{name} has {len(rows_of):,} values, too many to be kinds of anything",
            ("leave it out with ", table.saying({"ignore": next(iter(labels)).heading})),
        )
    made = []
    order = {label: at for at, label in enumerate(rows_of)}
    for label in sorted(rows_of, key=lambda label: (order[label[: len(labels)]], len(label))):
        rows = rows_of[label]
        texts = [cell.text for cell in heads[label]]
        words = tuple(known[text] for known, text in zip(labels.values(), texts, strict=True))
        for value in values:
            header = "" if value in bare else value.heading
            role = value.role if value.value.statistic else _role(table, words, header)
            cells_of = {slot: value.cells[row] for slot, row in rows.items()}
            if value.value.statistic and all(cell.missing for cell in cells_of.values()):
                continue
            head = heads[label][0]._replace(text=" ".join(filter(None, (*texts, header))))
            said = any(map(table.glossary.name_of, texts))
            made.append(Series(head, role, cells_of, said=said))
    for each in others:
        each.cells = {slot: each.cells[row] for slot, row in first_rows.items()}
    table.series = [*others, *made]
    if not table.listed:
        table.sheet.steps.append(f"{name} says what each number is")
