"""The time limit, the switch for floating-point suggestions, and the progress note of the running job."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from math import inf

from exact.model.errors import BadInput, quoted


class Undecided(Exception):
    """The work stopped without an answer: its time is up, or the problem is too large for the method."""


def check_time_limit(seconds: float | None, place: str = "time limit") -> None:
    if seconds is not None and not seconds >= 0:  # written so that NaN fails too
        raise BadInput(place, f"expected 0 or more seconds, found {quoted(seconds)}")


@dataclass
class Job:
    deadline: float = inf
    suggestions: bool = True
    note: str = ""

    def stop(self) -> None:
        """End the current stage as if its time were up. Safe in a signal handler."""
        self.deadline = -inf

    @property
    def is_stopped(self) -> bool:
        return self.deadline == -inf


_job: ContextVar[Job | None] = ContextVar("job", default=None)


def current_job() -> Job:
    return _job.get() or Job()


@contextmanager
def running(job: Job) -> Iterator[Job]:
    token = _job.set(job)
    try:
        yield job
    finally:
        _job.reset(token)


def allow(seconds: float) -> None:
    """Let the running job go on for at least this long."""
    job = current_job()
    job.deadline = max(job.deadline, time.monotonic() + seconds)


@contextmanager
def within(seconds: float) -> Iterator[None]:
    """Give one stage this long, whether that is more or less than the job has left. A stop ends both."""
    job = current_job()
    before = job.deadline
    if before != -inf:
        job.deadline = time.monotonic() + seconds
    try:
        yield
    finally:
        if job.deadline != -inf:
            job.deadline = before


def seconds_left() -> float:
    return current_job().deadline - time.monotonic()


def checkpoint() -> None:
    """Raise `Undecided` if the running job's time is up. Every long loop calls this."""
    job = _job.get()
    if job and time.monotonic() >= job.deadline:
        raise Undecided("the time limit was reached")


def progress(note: str) -> None:
    """Record what the job is doing now, for the command to show."""
    current_job().note = note
