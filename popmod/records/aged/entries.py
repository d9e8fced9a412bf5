"""A scenario's aged animals, with plain ages and with what a row's total leaves over."""

import math
import re

from popmod.records.aged.table import REST, AgedTable
from popmod.records.reader.roles import COUNT, Keys, Record, number_cell
from popmod.records.vocabulary.age_labels import AgeLabel

POOLED, UNAGED = "pooled", "unaged"


def plain_records(read: AgedTable, whole: bool) -> list[Record]:
    """Each sex is females, males or POOLED. `whole` is true if the table is all the harvest."""
    if read.shares:
        raise read.shares_refused()
    totals = [record for record in read.kills if record.measure == "total"]
    rests = [_rest(read, *pair) for pair in zip(totals, read.parts_of(totals), strict=True)]
    none_left_out = whole or read.table.listed or (bool(totals) and not any(rests))
    labels = _inclusive(read.labels)
    oldest = max(labels.values(), key=lambda label: label.end or label.start, default=AgeLabel(0))
    last = AgeLabel(oldest.start, plus=True)
    opens = none_left_out and oldest.start >= 1 and not any(each.plus for each in labels.values())
    if opens:
        labels = {text: last if label == oldest else label for text, label in labels.items()}
        read.table.sheet.note(
            "oldest-is-open", f"no animal is left out, so age {oldest} is read as {last}."
        )
    unaged = [_with(r, r.number or 0) for r in read.kills if r.measure == "unaged"]
    plain: dict[Keys, Record] = {}
    ends: dict[tuple[str, str], Record] = {}

    def add(record: Record, age: str) -> None:
        sex = record.keys.sex if record.keys.sex in ("females", "males") else POOLED
        keys = record.keys._replace(sex=sex, age=age)
        first = plain.setdefault(keys, record := record._replace(keys=keys, measure=COUNT))
        if first is not record and first.number is not None:
            plain[keys] = (
                record if record.number is None else _with(first, first.number + record.number)
            )

    for record in sorted([*read.counts, *unaged, *filter(None, rests)], key=lambda r: r.cell.line):
        label = labels.get(record.keys.age)
        if record.number is not None or label or record.keys.age != REST:
            add(record, str(label) if label else REST if record.keys.age == REST else UNAGED)
        if opens and label and label.start >= 1:
            ends.setdefault((record.keys.category, record.keys.sex), _with(record, 0))
    for record in ends.values():
        add(record, str(last))
    return list(plain.values())


def _with(record: Record, number: float) -> Record:
    return record._replace(number=number, cell=number_cell(number, record.cell))


def _rest(read: AgedTable, total: Record, parts: list[Record]) -> Record | None:
    """None if a total agrees with its parts. A blank total has a blank rest."""
    left = total._replace(keys=total.keys._replace(age=REST))
    if total.number is None:
        return left
    rest = total.number - math.fsum(record.number or 0 for record in parts)
    if rest < -1e-6:
        raise read.table.sheet.place(total.cell).error(
            f"the row adds up to {-rest:g} more than its total", "correct one of them"
        )
    return _with(left, rest) if rest > 1e-6 else None


def _inclusive(labels: dict[str, AgeLabel]) -> dict[str, AgeLabel]:
    """Spans that hold both their ends. Under 1 does not, nor do 1-2 and 2-3 side by side."""
    starts = {label.start for label in labels.values() if label.end or label.plus}
    ends = {label.end for label in labels.values() if label.start and label.start % 1 == 0}
    found = {}
    for text, label in labels.items():
        under = re.search("<|under|less", text, re.I) or (label.end == 1 and 1 in starts)
        if label.end and (starts & ends or under):
            start = label.start or label.end % 1
            label = AgeLabel(start, label.end - 1 if label.end - 1 > start else None)
        found[text] = AgeLabel(label.start, label.end, label.plus)
    return found
