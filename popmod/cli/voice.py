"""How the command line says the terms of a message: as flags and commands, ready to paste."""

import re
from collections.abc import Mapping
from dataclasses import replace

from popmod.messages import Command, Option, Place, Voice

# The keywords whose flags have other names.
_FLAGS = {
    "checkpoint": "--out",
    "columns": "--column",
    "form": "--from",
    "path": "--plot",
    "process_error": "--no-process-error",
    "values": "--set",
    "year": "--save-year",
}
# The functions that are not commands of the same name.
_COMMANDS = {
    "herds": "--herds",
    "plot": "--plot",
    "sustainable_yield": "popmod yield",
    "write": "--out",
}
_REPEATED = ("horizon", "where")  # the other lists are given with commas


def flag(keyword: str) -> str:
    return _FLAGS.get(keyword) or f"--{keyword.replace('_', '-')}"


def _word(value: object) -> str:
    """A value that PowerShell, cmd and sh all take as one argument."""
    text = str(value)
    if re.fullmatch(r"[\w.,:+%/=-]+", text):
        return text
    if re.search(r'[$`"]', text):  # no quotes suit all three; these suit PowerShell and sh
        return "'" + text.replace("'", "'\"'\"'") + "'"
    return f'"{text}"'


def _each(value: object) -> list[object]:
    return list(value) if isinstance(value, list | tuple) else [value]


def _arguments(option: Option) -> list[str]:
    value = option.value
    if isinstance(value, Mapping):
        return [f"{_word(name)}={_word(each)}" for name in value for each in _each(value[name])]
    if option.name in _REPEATED:
        return [_word(each) for each in _each(value)]
    return [_word(",".join(map(str, _each(value))))]


class CommandLine(Voice):
    def option(self, option: Option) -> str:
        name = flag(option.name)
        if option.value is None or isinstance(option.value, bool):
            return name
        return " ".join(f"{name} {argument}" for argument in _arguments(option))

    def command(self, command: Command) -> str:
        name = _COMMANDS.get(command.name) or f"popmod {command.name}"
        return f"{name} --save" if command.saving else name

    def place(self, place: Place) -> str:
        return super().place(replace(place, option=flag(place.option)) if place.option else place)


COMMAND_LINE = CommandLine()
