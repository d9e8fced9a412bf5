"""Read the corpus with an unpacked release, in a process of its own."""

import json
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import popmod
from tests.compatibility.readings.corpus import tables
from tests.compatibility.readings.reading import read
from tests.support.common import ROOT

# A release has a `tests` too, so its folder is on the path only while popmod is imported.
_START = (
    "import sys; sys.path.insert(0, sys.argv[1]); import popmod; sys.path[0] = sys.argv[2]; "
    f"from {__name__} import answer; answer()"
)


def read_with(folder, keys):
    """The release's number, like 1.1, and its reading of each (table, kind) that it can read."""
    if not Path(folder, "popmod", "__init__.py").is_file():
        raise SystemExit(f"{folder} has no popmod folder; name an unpacked release")
    command = [sys.executable, "-B", "-c", _START, Path(folder).resolve(), ROOT]
    ran = subprocess.run(
        command, input=json.dumps(list(keys)), stdout=subprocess.PIPE, text=True, check=True
    )
    version, found = json.loads(ran.stdout)
    return version.removesuffix(".0"), {(name, kind): reading for name, kind, reading in found}


def answer():
    found = []
    with TemporaryDirectory() as scratch:
        for name, kind in json.load(sys.stdin):
            with suppress(Exception):  # a refusal, a crash, or a kind that the release lacks
                if reading := read(tables()[name], kind, scratch):
                    found.append([name, kind, reading])
    json.dump([popmod.__version__, found], sys.stdout)
