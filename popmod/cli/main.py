"""The `popmod` command: its subcommands, and how every kind of ending becomes an exit status."""

import atexit
import gc
import os
import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from typing import Annotated

# NumPy's linear algebra starts a thread a core on import, which costs more than it ever saves here.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import typer

from popmod.cli import age_tables, planning, reconstruction, scenarios, what_ifs, windows
from popmod.cli.voice import COMMAND_LINE
from popmod.errors import PopmodError
from popmod.memory import collect_seldom
from popmod.messages import speaking
from popmod.output import terminal
from popmod.version import __version__

_INTERRUPTED = 130
_COMMANDS: dict[str, dict[str, Callable[..., None]]] = {
    "Scenarios": {
        "new": scenarios.new,
        "check": scenarios.check,
        "run": scenarios.run,
        "report": scenarios.report,
        "explore": scenarios.explore,
        "schema": scenarios.schema,
    },
    "What-ifs": {"sweep": what_ifs.sweep, "compare": what_ifs.compare},
    "Planning": {"fit": planning.fit, "plan": planning.plan, "yield": planning.sustainable_yield},
    "Tables of ages": {
        "lifetable": age_tables.lifetable,
        "survival": age_tables.survival,
        "project": age_tables.project,
        "matrix": age_tables.matrix,
        "reconstruct": reconstruction.reconstruct,
    },
}

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"popmod {__version__}")
        raise typer.Exit


@app.callback()
def _popmod(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """A two-sex, age-structured, seasonal harvest simulator. Start with `popmod new`."""


def _ending(error: BaseException) -> int:
    """Say what happened, and give the exit status."""
    if isinstance(error, PopmodError):
        for message in error.messages:
            terminal.say(COMMAND_LINE.say(message))
        return error.exit_status
    if isinstance(error, KeyboardInterrupt):
        terminal.say("Interrupted.")
        return _INTERRUPTED
    if isinstance(error, MemoryError):
        terminal.say("Out of memory; ask for fewer years, replicates or workers.")
        return 1
    terminal.say(f"The system refused: {error}. Check the disk space and the file's name.")
    return 1


def _guarded(command: Callable[..., None]) -> Callable[..., None]:
    @wraps(command)
    def call(**arguments: object) -> None:
        try:
            with speaking(COMMAND_LINE):
                command(**arguments)
            with terminal.printing():
                pass
        except terminal.OutputClosed:
            raise typer.Exit from None
        except (PopmodError, KeyboardInterrupt, MemoryError, OSError) as error:
            status = 1
            with suppress(OSError):  # standard error may be closed too
                status = _ending(error)
            raise typer.Exit(status) from None

    return call


for _panel, _commands in _COMMANDS.items():
    for _name, _command in _commands.items():
        app.command(_name, rich_help_panel=_panel)(_guarded(_command))


def main() -> None:
    collect_seldom()
    atexit.register(gc.freeze)  # spares a last search of every module's objects
    terminal.tolerate_any_console()
    # Being told to stop is like Ctrl-C: drafts are removed and workers are ended.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    arguments = windows.expanded(sys.argv[1:]) if os.name == "nt" else sys.argv[1:]
    app(arguments, prog_name="popmod", windows_expand_args=False)
