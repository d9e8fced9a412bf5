"""Finding what a name such as `doe_quota` or `survival.females.1.5+` points to."""

import re
from collections.abc import Mapping
from dataclasses import replace
from functools import reduce

from popmod.errors import Place, quoted, suggest
from popmod.records.words import canonical, match
from popmod.scenario import what_ifs
from popmod.scenario.document import Document, Node
from popmod.scenario.schema.file import ScenarioFile
from popmod.scenario.yaml_text import KeyPath

# A dot parts two keys, unless it is the point of an age.
_DOT = re.compile(r"(?<!\d)\.|\.(?!5(?:$|[.+\s\u2010-\u2015-]))")


def is_input(document: Document, name: str) -> bool:
    """Whether the name starts like a parameter or a path."""
    first = _DOT.split(name.removeprefix("$"))[0]
    return bool(document.get("parameters", first) or match(first, ScenarioFile.keys()))


def locate(document: Document, name: str, place: Place) -> KeyPath:
    """The path for a parameter's value or a dotted name. Keys may be new, but not ages or years."""
    name = name.strip().removeprefix("$")
    if parameter := document.get("parameters", name):
        return (parameter.get("value") or parameter).path
    parts = _DOT.split(name)
    if not match(parts[0], ScenarioFile.keys()):
        known = document.get("parameters")
        names = list(known.data) if known and isinstance(known.data, dict) else []
        raise place.error(
            f"{document.source} has no parameter or path called {quoted(name)}; "
            + suggest(name, names)
        )
    node = document.root
    for depth, part in enumerate(parts):
        child = _child(node, part)
        if child is None:
            _check_new(node, parts[depth:], place)
            return (*node.path, *parts[depth:])
        node = child
    if canonical(parts[0]) == "parameters" and len(parts) == 2:
        node = node.get("value") or node
    return node.path


def _child(node: Node, part: str) -> Node | None:
    if isinstance(node.data, list):
        found = re.fullmatch(r"(\d{1,4})\.5", part)
        items = node.items()
        return items[int(found[1])] if found and int(found[1]) < len(items) else None
    return node.get(part)


def _check_new(holder: Node, parts: list[str], place: Place) -> None:
    field = holder.place.field
    if isinstance(holder.data, list):
        raise place.error(f"{field} is a list; name one of its ages, like {field}.0.5")
    if not isinstance(holder.data, dict):
        raise place.error(f"{field} is one value, with no {quoted(parts[0])} in it; name {field}")
    top = canonical(str(holder.path[0])) if holder.path else ""
    # A new year under `harvest` would silently cancel that year's other quotas.
    spanned = top != "changes" and holder.data and re.match(r"-?\d|all$", parts[0])
    if spanned or (top == "parameters" and len(holder.path) == 1):
        raise place.error(
            f"{field} has no {quoted(parts[0])}; use one of: {', '.join(holder.data)}"
        )


def with_values(document: Document, values: Mapping[str, object], origin: Place) -> Document:
    """A what-if: the same herd with other values, and a warning if its capacity cancels them."""
    if not values:
        return document
    edited = filled_in(document, values, origin)
    return reduce(what_ifs.warned, what_ifs.cancelled_by_capacity(document, edited, origin), edited)


def filled_in(document: Document, values: Mapping[str, object], origin: Place) -> Document:
    """The document with each name set to its value, as if it had been typed there."""
    for name, value in values.items():
        place = replace(origin, field=": ".join(filter(None, (origin.field, name))))
        if value is None:
            raise place.error("the value is blank; give one")
        path = locate(document, name, place)
        edited = document.set(path, value, place)
        document = what_ifs.with_unit_checked(document, edited, path, name, place)
        if len(path) == 3 and canonical(str(path[0])) == "parameters":
            # A value outside the parameter's bounds is reported at the parameter.
            document = document.with_origin(path[:2], place)
    return document
