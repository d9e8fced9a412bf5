"""Workers end with the process that started them."""

import os
import signal
import subprocess
import sys

import pytest

PARENT = """
import os, time
from popmod.batches.workers import in_order

def work(busy):
    os.write(1, b"%d\\n" % os.getpid())
    end = time.monotonic() + 60
    while busy and time.monotonic() < end:
        pass

for _ in in_order(work, [({busy},)], 2):
    time.sleep(60)
"""


@pytest.mark.parametrize("busy", [True, False])
def test_a_worker_ends_when_its_parent_is_killed(busy):
    command = [sys.executable, "-c", PARENT.format(busy=busy)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as parent:
        worker = int(parent.stdout.readline())
        parent.kill()
        try:
            parent.communicate(timeout=10)  # The output stays open while the worker lives.
        except subprocess.TimeoutExpired:
            os.kill(worker, signal.SIGTERM)
            raise
