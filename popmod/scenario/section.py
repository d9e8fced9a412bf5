"""The base of the pydantic models: keys in any spelling, and every error with its place."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, ClassVar, Self

from pydantic import (
    BaseModel,
    ConfigDict,
    ValidationError,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    model_validator,
)
from pydantic.json_schema import SkipJsonSchema

from popmod.errors import InputError, Place, Problems, quoted, suggest
from popmod.messages import Message
from popmod.records.words import match
from popmod.scenario.document import Node
from popmod.scenario.numbers import Number


@dataclass
class Context:
    """What one part of a file needs to know of the others.

    It is read ahead, so that a schedule's length or a category's name is checked in the same
    pass as everything else. None means that the part is itself faulty and can check nothing.
    `numbers` collects every number read.
    """

    ages: int | None = None
    parameters: dict[str, Node | None] = field(default_factory=dict)
    categories: list[str] | None = None
    licenses: list[str] | None = None
    numbers: list[Number] = field(default_factory=list)


Reader = Callable[[Node, Context], Any]


def _problems(error: ValidationError) -> list[Message]:
    found: list[Message] = []
    for detail in error.errors():
        cause = detail.get("ctx", {}).get("error")
        if isinstance(cause, InputError):
            found += cause.problems
        elif detail["type"] != "missing":
            raise error
    return found


class Section(BaseModel):
    """A set of keys in a file. `shorthand` is the key that a bare value stands for."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)
    shorthand: ClassVar[str | None] = None

    place: SkipJsonSchema[Place] = Place()

    @classmethod
    def keys(cls) -> list[str]:
        return [spec.alias or name for name, spec in cls.model_fields.items() if name != "place"]

    @classmethod
    def read(cls, node: Node, context: Context) -> Self:
        try:
            return cls.model_validate(node, context=context)
        except ValidationError as error:
            raise InputError(_problems(error)) from None

    @classmethod
    def check_keys(cls, given: set[str], place: Place, problems: Problems) -> None:
        """Report keys that clash or are missing. This runs even if their values are faulty."""

    def check_values(self, context: Context, problems: Problems) -> None:
        """Report values that are each valid but do not go together."""

    @model_validator(mode="wrap")
    @classmethod
    def _from_node(
        cls, node: Node, handler: ValidatorFunctionWrapHandler, info: ValidationInfo
    ) -> Self:
        assert isinstance(info.context, Context)
        problems = Problems()
        given = cls._given(node, problems)
        for name, spec in cls.model_fields.items():
            if spec.is_required() and name not in given:
                code, remedy = f"missing-{name.replace('_', '-')}", f"add it. {spec.description}"
                problems.add(node.place, f'"{name}" is missing', remedy, code=code)
        cls.check_keys(set(given), node.place, problems)
        try:
            section: Self = handler({**given, "place": node.place})
        except ValidationError as error:
            raise InputError([*problems, *_problems(error)]) from None
        if not problems:
            section.check_values(info.context, problems)
        problems.check()
        return section

    @classmethod
    def _given(cls, node: Node, problems: Problems) -> dict[str, Node]:
        if cls.shorthand and not isinstance(node.data, dict):
            return {cls.shorthand: node}
        given: dict[str, Node] = {}
        for child in node.children("keys from: " + ", ".join(cls.keys())):
            name = match(child.key, cls.keys())
            if name in given:
                problems.add(child.place, f'"{name}" is written twice; remove one')
            elif name:
                given[name] = child
            elif ":" in child.key:
                problems.add(child.place, "put a space after the colon")
            else:
                remedy = suggest(child.key, cls.keys())
                problems.add(child.place, f"unknown key {quoted(child.key)}; {remedy}")
        return given
