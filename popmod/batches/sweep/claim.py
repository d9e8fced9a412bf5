"""One sweep, or other job, at a time in a folder of parts."""

import os
from contextlib import suppress
from pathlib import Path

from popmod.errors import JobError
from popmod.messages import Option
from popmod.tables.destinations import check_folder
from popmod.tables.writing import writing

_LOCK = ".popmod-sweep.lock"


class Claim(os.PathLike[str]):
    """A folder, locked within `with`. The system frees the lock if the process is killed."""

    def __init__(self, folder: Path, job: str = "sweep") -> None:
        self._folder, self._job = folder, job

    def __fspath__(self) -> str:
        return str(self._folder)

    def __enter__(self) -> "Claim":
        from filelock import FileLock, Timeout

        folder = self._folder
        check_folder(folder)
        with writing(folder):
            self._made = [folder, *(path for path in folder.parents if not path.exists())]
            folder.mkdir(parents=True, exist_ok=True)
            self._lock = FileLock(folder / _LOCK)
            try:
                self._lock.acquire(timeout=0)
            except Timeout:
                raise JobError(
                    f"{folder}: another {self._job} is at work here",
                    "wait for it",
                    ("choose another ", Option("checkpoint")),
                    code="folder-in-use",
                ) from None
            except NotImplementedError:
                pass  # A share without locks: the parts' checksums still tell two sweeps apart.
        return self

    def __exit__(self, *_: object) -> None:
        # Windows deletes only a file that nobody holds; elsewhere, only its holder safely can.
        if os.name == "nt":
            self._lock.release()
        with suppress(OSError):
            (self._folder / _LOCK).unlink()
        self._lock.release()
        with suppress(OSError):
            for folder in self._made:
                folder.rmdir()
