"""What may be written where, found out before any work is done for it."""

import os
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from popmod.errors import Place
from popmod.tables.writing import check_replaceable, patiently, writing

_MARKS = {
    b"PK\x03\x04": ".xlsx",
    b"\xd0\xcf\x11\xe0": ".xls",
    b"PAR1": ".parquet",
    b"\x89PNG": ".png",
    b"\xff\xd8\xff": ".jpg",
    b"%PDF": ".pdf",
}
_OTHER_KINDS = {*_MARKS.values(), ".xlsm", ".ods", ".docx", ".csv", ".tsv", ".html", ".htm", ".svg"}
_HEAD_BYTES = 1_000_000
_RENAME = "choose another name"


def head(path: Path) -> bytes:
    """The start of a file, or nothing if there is none."""
    with writing(path):
        if not path.is_file():
            return b""
        with path.open("rb") as file:
            return file.read(_HEAD_BYTES)


def check_folder(folder: Path) -> None:
    """Refuse a folder that cannot be made or written to. Nothing is left behind."""
    with writing(folder):
        nearest = next((path for path in (folder, *folder.parents) if path.exists()), folder)
        if nearest.is_file():
            raise Place(str(nearest)).error(
                "this is a file, not a folder", _RENAME, code="not-a-folder"
            )
        _probe(nearest)


def _probe(folder: Path) -> None:
    """Make one file. On Windows, tempfile takes a denial for a name in use, and tries for hours."""
    trial = folder / f".popmod-{os.urandom(6).hex()}"
    trial.open("xb").close()
    with suppress(OSError):  # a scanner may hold it, and the folder is no less writable for that
        patiently(trial.unlink)


def check_file(target: Path) -> None:
    """Refuse a file that cannot be written, or that is not of the kind that its name says."""
    check_replaceable(target)
    check_folder(target.parent)
    start = head(target)
    for mark, suffix in _MARKS.items():
        if start.startswith(mark) and suffix != target.suffix.lower():
            raise Place(str(target)).error(
                "this is another kind of file, and would be lost", _RENAME, code="would-be-lost"
            )


def check_scenario_file(target: Path) -> None:
    keys = re.compile(r"""(^|[{,]\s*)["']?(initial|survival)["']? *:""", re.M)
    check_text_file(target, "a scenario", ".yaml", keys.search)


def check_text_file(target: Path, kind: str, suffix: str, is_kind: Callable[[str], object]) -> None:
    """Refuse to write text of one `kind` over, or under the name of, anything else."""
    check_replaceable(target)
    if target.suffix.lower() in (_OTHER_KINDS | {".json"}) - {suffix}:
        raise Place(str(target)).error(
            f"{kind} is not a {target.suffix} file",
            f"choose a name that ends in {suffix}",
            code="wrong-suffix",
        )
    check_file(target)
    # Without its zeros, UTF-16 shows its ASCII.
    text = head(target).replace(b"\0", b"").decode("ascii", "ignore")
    if text.strip() and not is_kind(text):
        raise Place(str(target)).error(
            f"this file is not {kind}, and would be lost", _RENAME, code="would-be-lost"
        )
