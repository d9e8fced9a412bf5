"""Timing a function, and the time and peak memory of a command."""

import subprocess
import sys
import time
from contextlib import suppress

import psutil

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
    """The time, and the largest resident memory seen in the command or any of its workers."""
    started, peak = time.perf_counter(), 0
    process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.Error):
            for each in (process, *process.children(recursive=True)):
                peak = max(peak, each.memory_info().rss)
        time.sleep(0.02)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return time.perf_counter() - started, peak / 1e6
