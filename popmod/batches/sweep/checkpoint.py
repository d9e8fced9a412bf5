"""Finished parts on disk: what keeps memory flat, and what --resume starts from."""

import hashlib
import io
import json
import math
import re
import tempfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path

import numpy as np
from numpy.lib import format as npy

from popmod.arrays import Array
from popmod.batches.replicates import Replication
from popmod.batches.sweep.parts import Part
from popmod.batches.sweep.request import RESOLVED_VARIANTS, Request
from popmod.errors import JobError, Place
from popmod.messages import Option
from popmod.scenario.scenario import RESOLVED_SCENARIO
from popmod.tables.destinations import head
from popmod.tables.writing import whole_files, write_text, writing
from popmod.version import __version__

_MANIFEST = "sweep.manifest"
_PART = re.compile(r"\d{8}\.part")
_DRAFT = re.compile(r"\.(\d{8}\.part|sweep\.manifest)\.\d+\.partial")
_CHECKSUM_BYTES = 4

Manifest = dict[str, object]


def describe(
    inputs: Mapping[str, str], request: Request, chance: Replication | None, seed: int | None
) -> Manifest:
    """All that a sweep's parts depend on. `inputs` are its resolved files, as text by name."""

    def digest(*texts: object) -> str:
        return hashlib.sha256(repr(texts).encode()).hexdigest()

    varied = [(name, text) for name, (text, _) in request.vary.items()]
    return {
        "version": __version__,
        "scenario": digest(inputs[RESOLVED_SCENARIO]),
        "variants": digest(varied, request.samples, inputs.get(RESOLVED_VARIANTS)),
        "replicates": chance and [chance.replicates, chance.floor],
        "trajectories": request.trajectories,
        "seed": seed,
        # Only replicates use NumPy's random numbers, which can change from release to release.
        "numpy": chance and np.__version__,
    }


def _read_manifest(folder: Path | None) -> Manifest | None:
    try:
        return dict(json.loads((folder / _MANIFEST).read_text("utf-8"))) if folder else None
    except (OSError, ValueError, TypeError):
        return None


def earlier_seed(folder: Path | None) -> int | None:
    seed = (_read_manifest(folder) or {}).get("seed")
    return seed if isinstance(seed, int) else None


def _check_same(earlier: Manifest, now: Manifest) -> None:
    afresh = ("run without ", Option("resume"), " to start again")
    changed = [name for name, value in now.items() if earlier.get(name) != value]
    if inputs := [name for name in changed if name != "numpy"]:
        raise Place(option="resume").error(
            f"the inputs have changed since this sweep was started ({', '.join(inputs)})",
            "put them back",
            afresh,
            code="inputs-changed",
        )
    if changed:
        then = earlier.get("numpy")
        started = f"NumPy {then}" if then else "a NumPy that was not recorded"
        remedies = [f"install numpy=={then}"] if then else []
        raise Place(option="resume").error(
            f"this sweep was started with {started}, and NumPy {now['numpy']} may draw other "
            "replicates from the same seed",
            *remedies,
            afresh,
            code="numpy-changed",
        )


def parts_in(folder: Path) -> list[Path]:
    return [path for path in folder.glob("*.part") if _PART.fullmatch(path.name)]


def discard(folder: Path) -> None:
    """Remove a sweep's parts, and nothing else that the folder may hold."""
    with suppress(OSError):
        drafts = [path for path in folder.glob(".*.partial") if _DRAFT.fullmatch(path.name)]
        for file in (*parts_in(folder), *drafts, folder / _MANIFEST):
            file.unlink(missing_ok=True)


def _refuse_others(folder: Path) -> None:
    """Without a manifest to vouch for them, files with a sweep's names must look like its own."""
    starts = {folder / _MANIFEST: b'{"version"'} | dict.fromkeys(parts_in(folder), b"\x93NUMPY")
    for path, start in starts.items():
        if not start.startswith(head(path)[: len(start)].rstrip(b"\0")):
            raise Place(str(path)).error(
                "this file is not popmod's, and the sweep would replace it; move or rename it"
            )


def _as_stored(array: Array) -> tuple[memoryview, memoryview]:
    """What `np.save` writes, without its copy."""
    array, header = np.ascontiguousarray(array), io.BytesIO()
    npy.write_array_header_1_0(header, npy.header_data_from_array_1_0(array))
    return header.getbuffer(), array.ravel().view(np.uint8).data


def _arrays_in(content: bytes) -> Iterator[Array]:
    file = io.BytesIO(content)
    while True:
        npy.read_magic(file)
        shape, _, dtype = npy.read_array_header_1_0(file)
        array = np.frombuffer(content, dtype, math.prod(shape), file.tell())
        file.seek(array.nbytes, io.SEEK_CUR)
        yield array.reshape(shape)


class Checkpoint:
    """Without a `folder`, the parts are temporary and go when the store does."""

    def __init__(self, folder: Path | None, manifest: Manifest, resume: bool) -> None:
        if folder is None:
            with writing(Path(tempfile.gettempdir())):
                self._temporary = tempfile.TemporaryDirectory(prefix="popmod-")
            folder = Path(self._temporary.name)
        self._folder = folder
        self._identity = json.dumps(manifest)
        self.damaged = 0
        if "scenario" not in (_read_manifest(folder) or ()):
            _refuse_others(folder)
        earlier = _read_manifest(folder) if resume else None
        if earlier is None:
            discard(folder)
            write_text(folder / _MANIFEST, self._identity)
        else:
            _check_same(earlier, manifest)
        self.resumed = earlier is not None

    def _path(self, index: int) -> Path:
        return self._folder / f"{index:08}.part"

    def _checksum(self, index: int, *pieces: memoryview) -> bytes:
        """It covers the sweep and the part's place too, so that no other part can pass for it."""
        checksum = zlib.crc32(f"{self._identity}{index}".encode())
        for piece in pieces:
            checksum = zlib.crc32(piece, checksum)
        return checksum.to_bytes(_CHECKSUM_BYTES)

    def save(self, index: int, part: Part) -> None:
        """Arrays in NumPy's format, one after another: the names, then the columns, twice."""
        pieces = [
            piece
            for columns in (part.outcomes, part.yearly)
            for array in (np.array(list(columns), dtype=str), *columns.values())
            for piece in _as_stored(array)
        ]
        with whole_files([self._path(index)]) as (draft,), draft.open("wb") as file:
            file.writelines([*pieces, self._checksum(index, *pieces)])

    def _read(self, index: int) -> bytes | None:
        with writing(self._folder), suppress(FileNotFoundError):
            content = self._path(index).read_bytes()
            if content.endswith(self._checksum(index, memoryview(content)[:-_CHECKSUM_BYTES])):
                return content
        return None

    def load(self, index: int) -> Part:
        if (content := self._read(index)) is None:
            raise JobError(
                f"{self._path(index)}: this part was changed or removed after it was computed",
                (
                    "run the sweep again, with ",
                    Option("resume"),
                    " if it has ",
                    Option("checkpoint"),
                ),
                code="part-changed",
            )
        arrays = _arrays_in(content)
        outcomes, yearly = ({str(n): next(arrays) for n in next(arrays)} for _ in range(2))
        return Part(outcomes, yearly)

    def holds(self, index: int) -> bool:
        """Whether a part is there and sound. One from popmod 1.0, with no checksum, is not."""
        sound = self._read(index) is not None
        self.damaged += not sound and self._path(index).exists()
        return sound
