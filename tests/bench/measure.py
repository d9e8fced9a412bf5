"""Timing a function, and the time and peak memory of a command."""

import subprocess
import sys
import time

POPMOD = [sys.executable, "-m", "popmod"]


def fastest(function, repeats=3):
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        function()
        times.append(time.perf_counter() - started)
    return min(times)


def seconds(command, repeats=3):
    return fastest(lambda: subprocess.run(command, check=True, capture_output=True), repeats)


def seconds_and_megabytes(command):
    """The time, and the peak resident memory of the command or any of its workers (on Linux).

    A small process starts it, since a child's peak counts the memory of its parent at the fork.
    """
    watcher = (
        "import resource, subprocess, sys;"
        "subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    started = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-c", watcher, *command], check=True, capture_output=True
    )
    return time.perf_counter() - started, int(done.stdout) * 1024 / 1e6
