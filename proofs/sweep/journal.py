"""The record of a sweep: one SQLite row for each position, so a kill loses only what was still being solved."""

import hashlib
import sqlite3
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

from exact.model.errors import BadInput
from proofs.corpus.folders import SWEEP_JOURNAL
from proofs.sweep.plan import AnyPlan, fingerprint
from proofs.sweep.questions import COUNTEREXAMPLES
from proofs.sweep.trials import SKIPPED, Trial

_TABLES = """
    CREATE TABLE IF NOT EXISTS sweep (plan TEXT NOT NULL, fingerprint TEXT NOT NULL);
    CREATE TABLE IF NOT EXISTS trials (
        position INTEGER PRIMARY KEY, status TEXT NOT NULL, cpu_seconds REAL NOT NULL, time_limit REAL NOT NULL,
        key TEXT NOT NULL, matroids INTEGER NOT NULL, randomised INTEGER NOT NULL, find TEXT
    );
"""
_REFUTED = f"status IN {COUNTEREXAMPLES}"


@dataclass(frozen=True)
class Summary:
    statuses: Counter[str]
    distinct: int
    not_matroids: int
    randomised: int
    cases: list[str]  # keys of the shrunk counterexamples
    digest: str  # of every instance and its status, in order
    cpu_seconds: float

    @property
    def instances(self) -> int:
        return self.statuses.total() - self.statuses[SKIPPED]

    @property
    def counterexamples(self) -> int:
        return sum(self.statuses[status] for status in COUNTEREXAMPLES)

    @property
    def status(self) -> str:
        return next((status for status in (*COUNTEREXAMPLES, "undecided") if self.statuses[status]), "holds")


class Journal:
    """Each question is about the positions below `end`: an earlier run may have gone further."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._sql = connection

    def reopen_undecided(self, end: int, time_limit: float) -> list[str]:
        """Forget the instances that a shorter time limit left undecided, and return their keys."""
        rows = "FROM trials WHERE position < ? AND status = 'undecided' AND time_limit < ?"
        with self._sql:
            keys = [key for (key,) in self._sql.execute(f"SELECT key {rows}", (end, time_limit))]
            self._sql.execute(f"DELETE {rows}", (end, time_limit))
        return keys

    def missing(self, end: int) -> list[range]:
        gaps, expected = [], 0
        for (position,) in self._sql.execute("SELECT position FROM trials WHERE position < ? ORDER BY 1", (end,)):
            if position > expected:
                gaps.append(range(expected, position))
            expected = position + 1
        return [*gaps, range(expected, end)]

    def record(self, trials: Sequence[Trial], time_limit: float) -> None:
        rows = [
            (t.position, t.status, t.cpu_seconds, time_limit, t.key, t.matroids, t.randomised, t.find and t.find.key)
            for t in trials
        ]
        with self._sql:
            self._sql.executemany("INSERT INTO trials VALUES (?, ?, ?, ?, ?, ?, ?, ?)", rows)

    def first_counterexample(self) -> int | None:
        (position,) = self._sql.execute(f"SELECT min(position) FROM trials WHERE {_REFUTED}").fetchone()
        return None if position is None else int(position)

    def statuses(self, end: int) -> Counter[str]:
        return Counter(dict(self._select("status, count(*)", end, "GROUP BY status")))

    def summary(self, end: int) -> Summary:
        tried = f"AND status != '{SKIPPED}'"
        digest = hashlib.sha256()
        for key, status in self._select("key, status", end, f"{tried} ORDER BY position"):
            digest.update(f"{key} {status}\n".encode())
        counts = self._select("count(DISTINCT key), total(NOT matroids), total(randomised)", end, tried).fetchone()
        distinct, not_matroids, randomised = map(int, counts)
        cases = [key for (key,) in self._select("DISTINCT find", end, f"AND {_REFUTED} ORDER BY find")]
        (seconds,) = self._select("total(cpu_seconds)", end).fetchone()
        return Summary(self.statuses(end), distinct, not_matroids, randomised, cases, digest.hexdigest(), seconds)

    def _select(self, columns: str, end: int, more: str = "") -> sqlite3.Cursor:
        return self._sql.execute(f"SELECT {columns} FROM trials WHERE position < ? {more}", (end,))


@contextmanager
def journal_in(folder: Path, plan: AnyPlan) -> Iterator[Journal]:
    """The lock keeps a second sweep out, and the system frees it however this one ends."""
    path = folder / SWEEP_JOURNAL
    try:
        with closing(sqlite3.connect(path, timeout=0.5)) as connection:
            connection.executescript(f"PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; {_TABLES} COMMIT;")
            _claim(connection, folder, plan)
            yield Journal(connection)
    except (sqlite3.IntegrityError, sqlite3.ProgrammingError):
        raise  # our fault, not the file's
    except sqlite3.DatabaseError as error:
        if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
            raise BadInput(str(folder), "another sweep is running here; let it end, or choose another --out") from None
        raise BadInput(str(path), f"cannot be used: {error}; mend that, or choose another --out") from None


def _claim(connection: sqlite3.Connection, folder: Path, plan: AnyPlan) -> None:
    with connection:
        earlier = connection.execute("SELECT plan, fingerprint FROM sweep").fetchone()
        if earlier is None:
            connection.execute("INSERT INTO sweep VALUES (?, ?)", (str(plan), fingerprint(plan)))
        elif earlier[0] != str(plan):
            raise BadInput(str(folder), f"holds another sweep ({earlier[0]}); repeat those options, or change --out")
        elif earlier[1] != fingerprint(plan):
            raise BadInput(str(folder), "was begun by a fairlot that numbers the instances differently; change --out")
