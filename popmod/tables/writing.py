"""Writing a file whole or not at all."""

import errno
import os
import shutil
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

from popmod.errors import JobError, Place
from popmod.tables.files import FilePath

# A virus scanner or an indexer holds a new file for a moment.
_PAUSES_SECONDS = (0.02, 0.1, 0.3, 0.6, 1.0)


def inert(value: object) -> object:
    """An apostrophe stops a spreadsheet from running text as a formula. Our reader removes it."""
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{value}"
    return value


def same_file(first: Path, second: Path) -> bool:
    try:
        return first.samefile(second)
    except OSError:
        return False


def protect(target: Path, sources: Iterable[Path]) -> None:
    """Refuse an output that would replace an input."""
    if any(same_file(target, source) for source in sources):
        raise Place(str(target)).error(
            "this file is an input, and an output never replaces one",
            "choose another name",
            code="output-is-input",
        )


@contextmanager
def writing(target: Path) -> Iterator[None]:
    """Turn a failure to write `target` into a message with its remedy."""
    place = Place(str(target))
    try:
        yield
    except PermissionError:
        remedy = (
            "if it is open in Excel or another program, close it; "
            "otherwise choose a folder that you may write to"
        )
        raise JobError(place.problem("cannot be written.", remedy, code="write-denied")) from None
    except OSError as error:
        full = error.errno in (errno.ENOSPC, errno.EFBIG, errno.EDQUOT)
        problem = place.problem(
            f"cannot be written ({error.strerror or error}).",
            "free some disk space" if full else "check the name and the drive",
            "choose another place",
            code="disk-full" if full else "write-failed",
        )
        raise JobError(problem) from None


def check_replaceable(target: Path) -> None:
    """Refuse a folder, a device, and a file that is locked."""
    with writing(target):
        if target.is_file():
            patiently(lambda: target.open("ab").close())
        elif target.exists() or target.name in ("", ".."):
            what = "a folder" if target.is_dir() else "not a file"
            raise Place(str(target)).error(
                f"this is {what}", "name a file to write", code="not-a-file"
            )


def patiently(action: Callable[[], object]) -> None:
    for pause in _PAUSES_SECONDS:
        try:
            action()
            return
        except OSError:
            time.sleep(pause)
    action()


def _move(source: Path, target: Path) -> None:
    patiently(lambda: source.replace(target))


def _beside(target: Path, ending: str) -> Path:
    return target.with_name(f".{target.name}.{os.getpid()}.{ending}")


def _roll_back(placed: list[Path], aside: dict[Path, Path]) -> None:
    stuck = []
    for target in placed:
        try:
            patiently(partial(target.unlink, missing_ok=True))
        except OSError:
            if target not in aside:
                stuck.append(f"{target} is of the failed run; delete it")
    move: Callable[[Path, Path], object] = _move
    for target, kept in aside.items():
        if not os.path.lexists(kept):
            continue
        try:
            try:
                move(kept, target)
            except OSError:
                move = Path.replace  # the wait was in vain once, and would be for each file
                shutil.copy2(kept, target)
                with suppress(OSError):
                    kept.unlink()
        except OSError:
            stuck.append(f"{target} is kept as {kept.name}; rename it")
    if stuck:
        text = "\n".join(["Writing failed, and could not be undone in full:", *stuck])
        raise JobError(Place().problem(text, code="write-not-undone"))


def _swap(drafts: list[Path], targets: list[Path], stale: list[Path]) -> None:
    """All the old files leave before a new one comes, so that even a kill mixes no two runs."""
    aside: dict[Path, Path] = {}
    placed: list[Path] = []
    try:
        for target in (*stale, *targets):
            with writing(target):
                if os.path.lexists(target):
                    aside[target] = _beside(target, "earlier")
                    _move(target, aside[target])
        for draft, target in zip(drafts, targets, strict=True):
            placed.append(target)
            with writing(target):
                _move(draft, target)
    except BaseException:
        _roll_back(placed, aside)
        raise
    for kept in aside.values():
        with suppress(OSError):
            patiently(kept.unlink)


@contextmanager
def whole_files(targets: list[Path], stale: Iterable[Path] = ()) -> Iterator[list[Path]]:
    """Give a draft path for each target. The drafts take their places once all are written.

    The `stale` files go at the same time. After a failure, every file is as it was.
    """
    stale = list(stale)
    for target in targets:
        check_replaceable(target)
    drafts = [_beside(target, "partial") for target in targets]
    try:
        for target in targets:
            with writing(target):
                target.parent.mkdir(parents=True, exist_ok=True)
        with writing(targets[0] if len(targets) == 1 else targets[0].parent):
            yield drafts
            if len(targets) == 1 and not stale:
                _move(drafts[0], targets[0])
            else:
                _swap(drafts, targets, stale)
    finally:
        for draft in drafts:
            with suppress(OSError):
                draft.unlink()


def write_text(path: FilePath, text: str, sources: Iterable[Path] = ()) -> None:
    protect(Path(path), sources)
    with whole_files([Path(path)]) as (draft,):
        draft.write_text(text, encoding="utf-8")
