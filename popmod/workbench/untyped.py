"""Codes, cells and remedies for those of the reader's messages that are still only words."""

import re
from collections.abc import Iterable
from dataclasses import replace

from popmod.messages import Key, Level, Message, Place, as_messages


def _typed(message: Message) -> Message:
    place, text = message.place, message.text
    if cell := re.fullmatch(r"(.*?) ?\(cell (\w+)\)", place.field):
        message = message.changed(place=replace(place, field=cell[1], cell=cell[2]))
    if not isinstance(text, str) or message.code not in ("other", "invalid"):
        return message
    if "as the whole reported harvest" in text:
        return message.changed(code="ages-as-whole-harvest")
    if " row: read " in text:
        return message.changed(code="read-as")
    if "`ratios_per: 1`" in text:
        per_one = Key("ratios_per", 1, of_table=True)
        return message.changed(text=text.partition(";")[0], remedies=[per_one])
    text = text.removesuffix(", or `cv:` beside `file:`.")
    if table := re.match(r"([^:]+ row)(?::| (?=gives|has))", text):
        return message.changed(place=Place(table[1]), text=text[table.end() :].strip())
    return message


def typed(texts: Iterable[str]) -> list[Message]:
    return [_typed(message) for message in as_messages(texts, Level.NOTE)]
