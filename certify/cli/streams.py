"""Wrappers for standard output and standard error that escape invisible text and handle failed writes."""

import io
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import Any

from certify.plain_text import unhidden


class OutputFailed(BaseException):
    """Standard output cannot be written. It is no `Exception`, so that no handler mistakes it for another error."""


@contextmanager
def guarded_streams() -> Iterator[None]:
    """Inside, a failed write to standard output raises `OutputFailed`, and one to standard error is ignored."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    output: Any = _Guarded(sys.stdout, essential=True)
    notes: Any = _Guarded(sys.stderr, essential=False)
    with redirect_stdout(output), redirect_stderr(notes):
        yield


class _Guarded:
    def __init__(self, stream: Any, essential: bool) -> None:
        self._stream = stream  # None if it was closed before Python started
        self._essential = essential

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    @property
    def buffer(self) -> "_Guarded":
        return _Guarded(self._stream and self._stream.buffer, self._essential)

    def isatty(self) -> bool:
        return bool(self._stream and self._stream.isatty())

    def write(self, content: str | bytes) -> int:
        if self._stream:
            visible = unhidden(content) if isinstance(content, str) else content
            self._attempt(lambda: self._stream.write(visible))
        elif self._essential:
            raise OutputFailed("it is closed")
        return len(content)

    def flush(self) -> None:
        if self._stream:
            self._attempt(self._stream.flush)

    def _attempt(self, action: Callable[[], object]) -> None:
        try:
            action()
        except OSError as error:  # Python flushes again at exit, and must not fail there
            os.dup2(os.open(os.devnull, os.O_WRONLY), self._stream.fileno())
            if self._essential:
                raise OutputFailed(error.strerror) from error
