"""What a new value may do unasked: change a number's unit, or be cancelled by a capacity."""

from contextlib import suppress
from dataclasses import replace

from popmod.errors import InputError, Place
from popmod.messages import Key, Message
from popmod.scenario.document import Document
from popmod.scenario.numbers import PERCENTAGE, Number
from popmod.scenario.schema.file import ScenarioFile, read_ahead
from popmod.scenario.yaml_text import KeyPath

CANCELLED = "capacity-cancels-what-if"
# The keys that the strength of crowding is solved from.
_BASE_RATES = ("survival", "breeding", "winter_severity")


def _numbers(document: Document) -> dict[KeyPath, Number]:
    """Each number that can be read, by where it is used. Faults are left to the full reading."""
    context = read_ahead(document, {})
    with suppress(InputError):
        ScenarioFile.read(document.root, context)
    return {number.used_at: number for number in context.numbers}


def warned(document: Document, message: Message) -> Document:
    if any(each.text == message.text for each in document.warnings):
        return document
    return replace(document, warnings=(*document.warnings, message))


def with_unit_checked(
    before: Document, after: Document, path: KeyPath, name: str, place: Place
) -> Document:
    """In a quota, the % sign alone tells a share from animals, so it may not go unremarked."""
    text = after.text_at(path).strip()
    if not {"%", "$"} & {*before.text_at(path), *text}:
        return after
    earlier = _numbers(before)
    for at, new in _numbers(after).items():
        old = earlier.get(at)
        if old is None or old.percent == new.percent:
            continue
        was, meant = f"{100 * old.value:g}%", new.value * (100 if new.value <= 1 else 1)
        if old.kind == new.kind:
            if new.percent or new.value <= max(1, 10 * old.value):
                continue
            said = f"{name} was {was}, and a bare number is not a percentage: 2 is 200%"
        elif old.percent and not new.value:
            return after.set(path, "0%")
        elif PERCENTAGE in (old.kind, new.kind) and (new.percent or new.value >= 1):
            continue
        elif new.percent:
            said = f"{name} was a number of animals, and with a % sign it is a share instead"
        elif new.value <= 1 or path != at:
            raise place.error(
                f"{text} is not a percentage, but {name} is one ({was})",
                f"write {meant:g}%",
                "edit the scenario if you mean animals",
                code="percent-dropped",
            )
        else:
            said = f"{name} was a share ({was}), and without a % sign it is a number of animals"
        remedy = "leave the sign out" if new.percent else "add the sign"
        after = warned(
            after, place.warning("unit-changed", said, f"if that is not meant, {remedy}")
        )
    return after


def _base_rates(document: Document) -> tuple[object, ...]:
    """Their numbers, and the other settings of breeding as they are written."""
    values = {at: n.value for at, n in _numbers(document).items() if n.section in _BASE_RATES}
    breeding = document.get("breeding")
    settings = breeding.children() if breeding and isinstance(breeding.data, dict) else []
    return values, {n.key: n.data for n in settings if all(at[:2] != n.path for at in values)}


def cancelled_by_capacity(before: Document, after: Document, place: Place) -> list[Message]:
    """A warning, if the two differ in the rates at which crowding is made to hold the capacity."""
    if not after.get("density") or _base_rates(before) == _base_rates(after):
        return []
    return [
        place.warning(
            CANCELLED,
            (
                "this what-if changes base survival or breeding, but ",
                Key("density"),
                " then resets crowding so that the unhunted herd still settles at the same "
                "capacity, which may cancel most of the effect",
            ),
            (
                "to let the herd settle at a new size, keep the base rates and put the new ones "
                "under ",
                Key("changes"),
                ", for an open span of years like 2026+",
            ),
        )
    ]
