"""One line on standard error that says how far a sweep has come."""

import sys
import time
from collections import Counter
from collections.abc import Iterable
from datetime import timedelta

from proofs.sweep.questions import COUNTEREXAMPLES

_SECONDS_BETWEEN_LINES = {True: 0.2, False: 10.0}  # on a terminal, and in a log


class Progress:
    def __init__(self, statuses: Counter[str], end: int) -> None:
        self.statuses, self.end = statuses, end
        self.earlier = statuses.total()
        self.terminal = sys.stderr.isatty()
        self.start = time.monotonic()
        self.due = self.start

    def advance(self, statuses: Iterable[str]) -> None:
        self.statuses.update(statuses)

    def show(self, note: str = "") -> None:
        now = time.monotonic()
        if now >= self.due:
            self.due = now + _SECONDS_BETWEEN_LINES[self.terminal]
            line = self._line(now - self.start, note)
            # Wrapping is off while the line is written, or a narrow terminal would scroll.
            print(f"\r\x1b[K\x1b[?7l{line}\x1b[?7h" if self.terminal else f"{line}\n", end="", file=sys.stderr)
            sys.stderr.flush()

    def _line(self, seconds: float, note: str) -> str:
        done = self.statuses.total()
        if not note and done > self.earlier and seconds:
            rate = (done - self.earlier) / seconds
            days, rest = divmod(round((self.end - done) / rate), 86_400)
            note = f"{rate:,.0f}/s, {f'{days:,} d ' if days else ''}{timedelta(seconds=rest)} left"
        found = sum(self.statuses[status] for status in COUNTEREXAMPLES)
        counts = f"counterexamples {found:,}, undecided {self.statuses['undecided']:,}"
        return f"{done:,}/{self.end:,} ({100 * done // self.end}%), {counts}{note and '; '}{note}"

    def close(self) -> None:
        if self.terminal:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)
