"""Finished herds on disk: what a job of many herds resumes from.

A herd is a pickle, and reading one can run code. So each is signed with a key that only this user
can read, and a file that does not bear the signature is never unpickled.
"""

import hashlib
import hmac
import os
import pickle
import re
import secrets
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import TypeVar, cast

import numpy as np

from popmod.errors import Place, PopmodError
from popmod.messages import Command
from popmod.scenario.scenario import Scenario
from popmod.tables.writing import whole_files, writing
from popmod.version import __version__

T = TypeVar("T")
_OURS = re.compile(r"[0-9a-f]{64}\.herd|\.[0-9a-f]{64}\.herd\.\d+\.partial|\d+\.seed")
_KEY_BYTES = _SIGNATURE_BYTES = 32


def _key() -> bytes:
    """This user's secret, made at first use. With no place for one, nothing can be resumed."""
    with suppress(OSError, RuntimeError):
        state = os.environ.get("XDG_STATE_HOME") or os.environ.get("LOCALAPPDATA")
        path = Path(state or Path.home() / ".local/state") / "popmod/resume.key"
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        flags = os.O_RDWR | os.O_CREAT | getattr(os, "O_BINARY", 0)
        with os.fdopen(os.open(path, flags, 0o600), "r+b") as file:
            about = os.fstat(file.fileno())
            if os.name != "nt" and (about.st_uid != os.getuid() or about.st_mode & 0o077):
                return b""
            if len(key := file.read()) < _KEY_BYTES:
                key += (more := secrets.token_bytes(_KEY_BYTES))
                file.write(more)
            return key
    return b""


def described(study: object) -> str:
    """A study with all its options. Nothing tells when a user's own function has changed."""
    if isinstance(study, partial):
        options = {name: described(value) for name, value in sorted(study.keywords.items())}
        return repr((described(study.func), [*map(described, study.args)], options))
    if not callable(study):
        return repr(study)
    module, name = getattr(study, "__module__", ""), getattr(study, "__qualname__", "<")
    if not module.startswith("popmod.") or "<" in name:
        raise Place(option="checkpoint").error(
            ("herds can be kept only for popmod's own studies, like ", Command("fit")),
            "give its options with functools.partial",
            code="cannot-be-kept",
        )
    return f"{module}.{name}"


@dataclass(frozen=True)
class Kept:
    """A file is named for all that its herd depends on, so a changed herd is not found."""

    folder: Path
    resume: bool
    key: bytes = field(default_factory=_key, repr=False)

    def outcome(self, study: Callable[[Scenario], T], scenario: Scenario) -> tuple[T, bool]:
        """The study's outcome, and whether it was done before."""
        reading = scenario.reading
        inputs = (__version__, np.__version__, described(study), scenario.document)
        read = (scenario.to_yaml(), scenario.observations, reading.notes, reading.warnings)
        name = hashlib.sha256(ascii((inputs, read)).encode()).hexdigest()
        path = self.folder / f"{name}.herd"
        with suppress(OSError, ImportError, AttributeError):
            content = path.read_bytes() if self.resume else b""
            signature, body = content[:_SIGNATURE_BYTES], content[_SIGNATURE_BYTES:]
            if hmac.compare_digest(signature, self._signature(name, body)):
                return cast(T, pickle.loads(body)), True
        outcome = study(scenario)
        body = pickle.dumps(outcome)
        # A full disk costs only the means to resume, and the job goes on.
        with suppress(PopmodError), whole_files([path]) as (draft,):
            draft.write_bytes(self._signature(name, body) + body)
        return outcome, False

    def _signature(self, name: str, body: bytes) -> bytes:
        assert self.key
        return hmac.digest(self.key, name.encode() + body, "sha256")


def _files(folder: Path) -> list[Path]:
    return [path for path in folder.glob("*") if _OURS.fullmatch(path.name)]


def holds_herds(folder: Path) -> bool:
    return any(path.suffix == ".herd" for path in _files(folder))


def discard(folder: Path, only: str = "") -> None:
    """Remove the kept herds, and nothing else that the folder may hold."""
    with suppress(OSError):
        for path in _files(folder):
            if path.name.endswith(only):
                path.unlink(missing_ok=True)


def drawn_seed(folder: Path) -> int | None:
    """The seed that was drawn for the herds in this folder."""
    return next((int(path.stem) for path in _files(folder) if path.suffix == ".seed"), None)


def keep_seed(folder: Path, seed: int) -> None:
    discard(folder, only=".seed")
    with writing(folder):
        (folder / f"{seed}.seed").touch()
