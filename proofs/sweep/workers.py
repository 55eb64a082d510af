"""Where trials run: in this process, in local processes, or on a Dask cluster. All three are executors."""

import multiprocessing
import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from typing import Any, NamedTuple

import cloudpickle

from exact.model.errors import BadInput, quoted

CONNECT_SECONDS = 10
MOST_WORKERS = 1024
MOST_ON_WINDOWS = 61  # its ProcessPoolExecutor refuses more


class WorkersLost(Exception):
    """The sweep cannot go on for now. Its journal is sound, and it can be resumed."""


class Workers(NamedTuple):
    executor: Executor
    capacity: Callable[[], int]  # how many batches to hand out at once; a cluster's may change, or be 0


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class _Inline(Executor):
    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        future: Future[Any] = Future()
        future.set_result(fn(*args, **kwargs))
        return future


class _Processes(ProcessPoolExecutor):
    """It sends tasks as Dask does, so that a lambda, or a function from a notebook, reaches the workers too."""

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        return super().submit(_call, cloudpickle.dumps((fn, args, kwargs)))


def _call(task: bytes) -> Any:
    function, arguments, keywords = pickle.loads(task)
    return function(*arguments, **keywords)


@contextmanager
def local(count: int) -> Iterator[Workers]:
    if count == 1:
        yield Workers(_Inline(), lambda: 1)
        return
    if sys.platform == "win32":
        count = min(count, MOST_ON_WINDOWS)
    context = multiprocessing.get_context("spawn")
    lifeline, held = context.Pipe(duplex=False)
    pool = _Processes(count, context, _follow_parent, (lifeline,))
    try:
        yield Workers(pool, lambda: 2 * count)
        pool.shutdown()
    except BrokenExecutor:
        raise WorkersLost("a worker process was killed, perhaps for lack of memory") from None
    finally:
        held.close()
        pool.shutdown()
        lifeline.close()


def _follow_parent(lifeline: Connection) -> None:
    """Leave Ctrl-C to the parent, and end when it lets go. A pool's workers would outlive a killed parent."""

    def watch() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv()
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def cluster(address: str) -> Iterator[Workers]:
    """The scheduler gives a lost worker's batches to the others."""
    if not address.strip():  # Dask would fall back on its own configuration, or start a cluster
        raise BadInput("--scheduler", "expected an address such as tcp://127.0.0.1:8786")
    try:
        import distributed
    except ImportError:
        raise BadInput("--scheduler", "needs Dask; install it with: pip install 'fairlot[dask]'") from None
    dask: Any = distributed  # most of it has no annotations
    try:
        client = dask.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise BadInput("--scheduler", f"no Dask scheduler answers at {quoted(address)}: {error}") from None
    asked, threads = 0.0, 0

    def capacity() -> int:
        nonlocal asked, threads
        if not threads or time.monotonic() > asked + 2:
            asked, threads = time.monotonic(), sum(client.nthreads().values())
        return 2 * threads

    try:
        yield Workers(client.get_executor(pure=False), capacity)
    except dask.KilledWorker:
        raise WorkersLost("one batch outlived several workers, perhaps for lack of memory") from None
    except ImportError as error:
        raise BadInput("--scheduler", f"install fairlot on the scheduler and on every worker: {error}") from None
    except Exception as error:
        if client.status == "running" and not isinstance(error, CancelledError | OSError):
            raise
        raise WorkersLost("the connection to the scheduler was lost") from None
    finally:
        client.close()
