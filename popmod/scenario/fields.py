"""The types of a scenario's values: numbers, words, age schedules and maps by name or year."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from typing import Annotated, Any, Generic, Literal, TypeVar

from pydantic import PlainValidator, ValidationInfo

from popmod import limits
from popmod.errors import Place, Problems, quoted, suggest
from popmod.records import spans
from popmod.records.words import canonical
from popmod.scenario import numbers
from popmod.scenario.document import Node
from popmod.scenario.names import match, spelling
from popmod.scenario.numbers import Kind, Number, parse_number, parse_whole
from popmod.scenario.section import Context, Reader
from popmod.tables.runs import describe

T = TypeVar("T")

# What editors are told that each form may hold. Editors read `no` and `041` in their own way.
SCALAR = float | str
SCHEDULE = SCALAR | list[SCALAR] | dict[str, SCALAR]


def reader(read: Reader, written_as: Any = SCALAR) -> PlainValidator:
    def validate(node: Node, info: ValidationInfo) -> Any:
        assert isinstance(info.context, Context)
        return read(node, info.context)

    return PlainValidator(validate, json_schema_input_type=written_as)


def each(nodes: Iterable[Node], read: Callable[[Node], T]) -> list[T]:
    """Read every node, and then raise the problems of all."""
    problems, found = Problems(), []
    for node in nodes:
        with problems.gather():
            found.append(read(node))
    problems.check()
    return found


def _written(node: Node, context: Context) -> Node | None:
    """The node that holds a number's text: this one, or the parameter that it names."""
    text = node.text("a number")
    if not text.startswith("$"):
        return node
    name = match(text[1:], context.parameters)
    if name is None:
        raise node.place.error(
            f"no parameter {quoted(text[1:])} under `parameters`; "
            + suggest(text[1:], context.parameters)
        )
    return context.parameters[name]


def read_number(node: Node, context: Context, kind: Kind, percent: Kind | None = None) -> Number:
    """`percent` is the kind that the number has instead if it is written with a % sign."""
    holder = _written(node, context)
    if holder is None:  # the parameter is faulty, and says so itself
        return Number(kind.low, kind, node.path, node.place)
    text = holder.text("a number")
    kind = percent if percent and text.endswith("%") else kind
    place = holder.place
    if holder is not node:
        place = replace(place, field=f"{place.field} (as {node.place.field})")
    value, section = parse_number(text, kind, place), canonical(str(node.path[0]))
    number = Number(value, kind, holder.path, node.place, "%" in text, section, node.path)
    context.numbers.append(number)
    return number


def number(kind: Kind) -> PlainValidator:
    return reader(partial(read_number, kind=kind))


def fixed(kind: Kind) -> PlainValidator:
    """A number that no parameter can stand for."""
    return reader(lambda node, _: parse_number(node.text("a number"), kind, node.place))


def whole(low: int, high: int) -> PlainValidator:
    return reader(
        lambda node, _: parse_whole(node.text("a whole number"), low, high, node.place), int | str
    )


def read_choice(node: Node, words: tuple[str, ...]) -> str:
    found = match(node.text(" or ".join(words)), words)
    if found is None:
        raise node.place.error(f"{quoted(node.data)} is unknown; {suggest(node.data, words)}")
    return found


def choice(*words: str) -> PlainValidator:
    return reader(lambda node, _: read_choice(node, words), Literal[words])


def read_flag(node: Node, _: Context) -> bool:
    word = node.text("true or false").lower()
    if word not in ("true", "false", "yes", "no", "on", "off"):
        raise node.place.error(f"{quoted(node.data)} is neither true nor false; write one of them")
    return word in ("true", "yes", "on")


def read_age(node: Node, context: Context) -> int:
    age = parse_number(node.text("a Fall age, like 1.5"), numbers.COUNT, node.place)
    return spans.age_class(age, context.ages, node.place)


@dataclass(frozen=True)
class Schedule:
    """Values by age: each part is a run of age classes and its number."""

    parts: tuple[tuple[range, Number], ...]

    def by_age(self) -> dict[int, Number]:
        return {age: number for ages, number in self.parts for age in ages}


def read_schedule(node: Node, context: Context, kind: Kind, complete: bool) -> Schedule:
    classes = context.ages
    problems = Problems()
    children: list[tuple[range | None, Node]]
    if isinstance(node.data, dict):
        children = _spans_of_ages(node, classes, complete, problems)
    elif isinstance(node.data, list):
        children = [(range(i, i + 1), item) for i, item in enumerate(node.items())]
        if classes is not None and len(children) != classes:
            hint = " (a thousands or decimal comma splits a number in two)"
            problems.add(
                node.place,
                f"{len(children)} values, but ages 0.5 to {classes - 0.5:g} need {classes}"
                + (hint if len(children) > classes else ""),
            )
    else:
        children = [(range(classes or 0), node)]
    parts = []
    for ages, child in children:
        with problems.gather():
            parts.append((ages or range(0), read_number(child, context, kind)))
    problems.check()
    return Schedule(tuple(parts))


def _spans_of_ages(
    node: Node, classes: int | None, complete: bool, problems: Problems
) -> list[tuple[range | None, Node]]:
    children: list[tuple[range | None, Node]] = []
    taken: dict[int, str] = {}
    for child in node.children():
        ages = None
        with problems.gather():
            ages = spans.parse_ages(child.key, classes, child.place)
            if classes is not None:
                if twice := [age for age in ages if age in taken]:
                    problems.add(
                        child.place,
                        f"age {describe(twice, '.5')} is already set by "
                        f"{taken[twice[0]]}; give each age once",
                    )
                taken.update(dict.fromkeys(ages, child.key))
        children.append((ages, child))
    missing = set(range(classes or 0)) - set(taken)
    if complete and missing and all(ages is not None for ages, _ in children):
        problems.add(node.place, f"no value for age {describe(missing, '.5')}; give every age one")
    return children


def schedule(kind: Kind, complete: bool = True) -> PlainValidator:
    return reader(partial(read_schedule, kind=kind, complete=complete), SCHEDULE)


@dataclass(frozen=True)
class Dated(Generic[T]):
    """An entry for a span of years. `key` is the span as it was written."""

    years: spans.Span
    entry: T
    key: str
    place: Place


def by_years(read: Reader, written_as: Any) -> PlainValidator:
    """A map from spans of years, as a tuple in rising precedence."""

    def read_all(node: Node, context: Context) -> tuple[Dated[Any], ...]:
        problems = Problems()
        found: dict[spans.Span, Dated[Any]] = {}
        for child in node.children("years as keys, like 2026: or 2026-2030:"):
            entry = None
            with problems.gather():
                entry = read(child, context)
            with problems.gather():
                years = spans.parse_years(child.key, child.place)
                if years in found:
                    raise child.place.error(f"the same years as {found[years].key}; remove one")
                found[years] = Dated(years, entry, child.key, child.place)
        problems.check()
        return tuple(sorted(found.values(), key=lambda dated: dated.years.precedence))

    return reader(read_all, dict[str, written_as])


def known_name(word: str, names: Iterable[str] | None, noun: str, place: Place) -> str:
    name = word if names is None else match(word, names)
    if name is None:
        if ":" in word:
            raise place.error(f"put a space after the colon: {word.replace(':', ': ', 1)}")
        raise place.error(f"no {noun} {quoted(word)}; {suggest(word, names or ())}")
    return name


def read_named(
    nodes: Iterable[Node],
    read: Callable[[Node], T],
    names: Iterable[str] | None = None,
    noun: str = "",
    same: Callable[[str], str] = canonical,
) -> dict[str, T]:
    """A map by name. If `names` are given, every key must be one of them.

    Otherwise names must differ by `same`: by default, as the headers of a table must.
    """
    problems = Problems()
    found: dict[str, T] = {}
    seen: dict[str, str] = {}
    for child in nodes:
        name = child.key
        with problems.gather():
            name = known_name(child.key, names, noun, replace(child.place, field=_parent(child)))
            key = same(name) if names is None else name
            if key in seen and spelling(seen[key]) != spelling(name):
                raise child.place.error(
                    f"{quoted(seen[key])} and {quoted(name)} mean the same as a table's headers",
                    "rename one",
                    code="names-alike",
                )
            if key in seen:
                raise child.place.error(f"{quoted(name)} is written twice; remove or rename one")
            seen[key] = name
        with problems.gather():
            found[name] = read(child)
    problems.check()
    return found


def _parent(node: Node) -> str:
    return node.document.place(node.path[:-1]).field


def by_name(read: Reader, written_as: Any) -> PlainValidator:
    return reader(
        lambda node, context: read_named(
            node.children(), lambda child: read(child, context), same=spelling
        ),
        dict[str, written_as],
    )


def read_by_category(node: Node, context: Context, read: Reader) -> dict[str, Any]:
    children = node.children("hunt categories as keys, like {bucks: ...}")
    return read_named(children, lambda c: read(c, context), context.categories, "hunt category")


def read_years(node: Node, _: Context) -> spans.Span:
    return spans.parse_years(node.text("years, like 2029-2030"), node.place)


def listed(read: Reader, written_as: Any) -> PlainValidator:
    """A list, or one item."""
    return reader(
        lambda node, context: tuple(each(node.items(), lambda item: read(item, context))),
        list[written_as] | written_as,
    )


Text = Annotated[str, reader(lambda node, _: node.text("text"), str | float | bool)]
Flag = Annotated[bool, reader(read_flag, bool | str)]
Age = Annotated[int, reader(read_age)]
CalendarYear = Annotated[int, whole(-limits.CALENDAR_YEAR, limits.CALENDAR_YEAR)]
Proportion = Annotated[Number, number(numbers.PROPORTION)]
Count = Annotated[Number, number(numbers.COUNT)]
Positive = Annotated[Number, number(numbers.POSITIVE)]
Factor = Annotated[Number, number(numbers.FACTOR)]
Counts = Annotated[Schedule, schedule(numbers.COUNT)]
SomeCounts = Annotated[Schedule, schedule(numbers.COUNT, complete=False)]
Proportions = Annotated[Schedule, schedule(numbers.PROPORTION)]
SomeProportions = Annotated[Schedule, schedule(numbers.PROPORTION, complete=False)]


def in_force(entries: Iterable[Dated[T]], year: int) -> Dated[T] | None:
    """The entry that wins in this year."""
    return next((dated for dated in reversed(list(entries)) if year in dated.years), None)
