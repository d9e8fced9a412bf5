"""Running tasks in order: here, on this machine's cores, or on a Dask cluster."""

import logging
import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import partial
from itertools import islice
from typing import Any, Protocol, TypeVar

import numpy as np

from popmod.errors import JobError, PopmodError, import_extra, require_between
from popmod.memory import collect_seldom
from popmod.messages import Option
from popmod.version import __version__

T = TypeVar("T")
Progress = Callable[[int, int], None]

_QUEUED_PER_WORKER = 2
# How many finished tasks may wait in memory behind a slow one.
_AHEAD = 9
_MOST_ON_WINDOWS = 60
_WORKERLESS_SECONDS = 60.0
_POLL_SECONDS = 1.0
_LONGEST_FETCH_SECONDS = 120.0
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Submit(Protocol):
    def __call__(self, function: Callable[..., T], /, *task: object) -> Future[T]: ...


# How to submit a task, how many can be at work, and how to wait for one's result.
Pool = tuple[Submit, Callable[[], int], Callable[[Future[Any]], Any]]


def worker_count(workers: int | None) -> int:
    if workers is not None:
        require_between("workers", workers, 1, 1024)
        return workers
    import loky

    return int(loky.cpu_count())


def one_thread() -> AbstractContextManager[object]:
    """Linear algebra on matrices this small is slowed, not sped, by more threads."""
    from threadpoolctl import threadpool_limits

    limits: AbstractContextManager[object] = threadpool_limits(1)
    return limits


def in_step(runs: Sequence[Iterator[T]], threads: int) -> Iterator[Sequence[T]]:
    """The next item of every run, as `zip` gives them. NumPy's loops let threads run at once."""
    if min(threads, len(runs)) == 1:
        yield from zip(*runs, strict=True)
        return
    with ThreadPoolExecutor(min(threads, len(runs))) as pool:
        while found := [item for one in pool.map(_next_if_any, runs) for item in one]:
            yield found


def _next_if_any(run: Iterator[T]) -> list[T]:
    return list(islice(run, 1))


def in_order(
    function: Callable[..., T],
    tasks: Iterable[tuple[object, ...]],
    workers: int,
    scheduler: str | None = None,
    random: bool = True,
) -> Generator[T, None, None]:
    """function(*task) for each task. Only a few are under way at once, so memory stays flat.

    `random` tasks draw from NumPy, so a cluster must have the same release of it.
    """
    if scheduler is None and workers == 1:
        yield from (function(*task) for task in tasks)
        return
    # This process is one of the workers, and is at work while the others are still starting.
    pool = _cluster(scheduler, random) if scheduler else _processes(workers - 1)
    with pool as (submit, others, result):
        pending: deque[Future[T]] = deque()
        for task in tasks:
            queued = _QUEUED_PER_WORKER * others()
            while pending and (
                pending[0].done() or len(pending) >= queued + (0 if scheduler else _AHEAD)
            ):
                yield result(pending.popleft())
            if sum(not future.done() for future in pending) < queued:
                pending.append(submit(function, *task))
            else:
                pending.append(Future())
                pending[-1].set_result(function(*task))
        while pending:
            yield result(pending.popleft())


def _end_with_parent(listen: Callable[[], object]) -> None:
    """Nothing is ever sent, so listening ends only when the system closes the parent's pipe."""
    with suppress(EOFError, OSError):
        listen()
    os._exit(1)


def _start_worker(lifeline: Any) -> None:
    threading.Thread(target=_end_with_parent, args=(lifeline.recv_bytes,), daemon=True).start()
    # Ctrl-C reaches every process; only the first should answer it.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    collect_seldom()


@contextmanager
def _processes(workers: int) -> Iterator[Pool]:
    # loky spawns fresh processes on every system, and needs no main guard in a user's script.
    from multiprocessing import Pipe

    import loky

    lifeline, held = Pipe(duplex=False)
    pool = loky.ProcessPoolExecutor(
        min(workers, _MOST_ON_WINDOWS) if os.name == "nt" else workers,
        initializer=_start_worker,
        initargs=(lifeline,),
        env=_ONE_THREAD,
    )
    try:
        yield pool.submit, lambda: workers, Future.result
    except BrokenExecutor:
        raise JobError(
            "a worker process was stopped",
            ("try again with fewer ", Option("workers")),
            code="worker-stopped",
        ) from None
    finally:
        pool.shutdown(kill_workers=True)
        held.close()
        lifeline.close()


def _on_cluster(popmod: str, numpy: str | None, function: Callable[..., T], *task: object) -> T:
    """A task on a worker, which must have the sender's popmod and, if one is named, its NumPy."""
    if popmod != __version__:
        raise JobError(
            f"a worker has popmod {__version__}, not {popmod}; install the same one",
            code="worker-differs",
        )
    if numpy not in (None, np.__version__):
        raise JobError(
            f"a worker has NumPy {np.__version__}, not {numpy}, and may draw other replicates "
            f"from the same seed; install numpy=={numpy} on every machine",
            code="worker-differs",
        )
    return function(*task)


@contextmanager
def _cluster(address: str, random: bool) -> Iterator[Pool]:
    distributed = import_extra("distributed", "dask", Option("scheduler"))
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = distributed.Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise JobError(
            f"no Dask scheduler answers at {address} ({error}); start one with `dask scheduler`",
            code="no-scheduler",
        ) from None

    numpy = np.__version__ if random else None
    submit = partial(client.submit, _on_cluster, __version__, numpy, pure=False)

    def threads() -> int:
        return int(sum(client.nthreads().values()))

    def await_worker() -> None:
        if threads():
            return
        logging.getLogger("popmod").warning(
            f"The cluster at {address} has no worker; waiting {_WORKERLESS_SECONDS:g} s for one."
        )
        deadline = time.monotonic() + _WORKERLESS_SECONDS
        while not threads():
            if time.monotonic() > deadline:
                raise JobError(
                    f"the cluster at {address} has no worker; start `dask worker`", code="no-worker"
                )
            time.sleep(_POLL_SECONDS)

    def result(future: Future[T]) -> T:
        patience = _POLL_SECONDS
        # Even a finished task may have to be done again, if its worker is lost with the result.
        while True:
            try:
                return future.result(patience)
            except TimeoutError:
                if future.done() and (error := future.exception()):
                    raise error from None
            await_worker()
            patience = min(2 * patience, _LONGEST_FETCH_SECONDS)

    try:
        await_worker()
        yield submit, lambda: max(1, threads()), result
    except (PopmodError, MemoryError):
        raise
    # A lost scheduler shows as any of half a dozen errors, by what the client was doing.
    except (Exception, distributed.CancelledError) as error:
        raise JobError(
            f"the cluster at {address} could not do the work ({error}); check that its scheduler "
            "and workers are running, and that popmod is installed on each",
            code="cluster-failed",
        ) from None
    finally:
        with suppress(Exception):
            client.close()
