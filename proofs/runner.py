"""Runs statements, each once, and turns what their inquiries find into rows."""

import os
import re
import time
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from certify.files import make_folder
from exact.model.errors import BadInput, nearest, quoted
from proofs.coq.assistant import PACKAGES, Assistant, OutOfTime, Unproved
from proofs.interrupts import honouring_ctrl_c

TIME_LIMIT = 120


@dataclass(frozen=True)
class Row:
    """What became of one statement. Unless it is confirmed, `scope` says why not."""

    name: str
    claim: str
    result: Literal["confirmed", "refuted", "unknown"]
    scope: str
    relies_on: tuple[str, ...]
    queries: int
    controls: int
    identities: int
    certificates: int
    cpu_seconds: float
    notes: tuple[str, ...]
    files: tuple[Path, ...]
    all_sizes: bool = False  # Coq has checked the general statement in this run


def prove(
    statements: Iterable[str] = (),
    *,
    deep: bool = False,
    out: str | os.PathLike[str] | None = None,
    time_limit: float = TIME_LIMIT,
    coq: bool = True,
) -> Iterator[Row]:
    """Check the named statements or groups (by default all), yielding each row as it is decided.

    `out` receives a folder of SMT-LIB 2 queries and certificates for each statement that is run, those
    relied on included. `time_limit` is in seconds, for each query and each Coq file. Coq is used if it is
    installed, unless `coq` is false.
    """
    with honouring_ctrl_c():  # this loads z3
        names = select([statements] if isinstance(statements, str) else statements)
    if not 0 < time_limit < float("inf"):
        raise BadInput("time limit", f"expected a positive number of seconds, found {quoted(time_limit)}")
    folder = None if out is None else Path(out)
    if folder:
        make_folder(folder)
    return _rows(names, _Run(deep, folder, time_limit), coq)


def _rows(names: list[str], run: "_Run", coq: bool) -> Iterator[Row]:
    with closing(Assistant(run.time_limit)) as assistant:
        for name in names:
            with honouring_ctrl_c():
                row = _for_all_sizes(run.row(name), assistant) if coq else run.row(name)
            yield row


def _for_all_sizes(row: Row, assistant: Assistant) -> Row:
    """The row as Coq leaves it. Rows that are only relied on never come here, so nothing is compiled for them."""
    from proofs.catalogue import STATEMENTS

    coverage = STATEMENTS[row.name].coverage
    if coverage is None or row.result != "confirmed":
        return row
    start = _seconds_of_children()
    try:
        if not assistant.available:
            advice = f"For all sizes, install Coq 8.16 with mathcomp 1.15. On Debian 12: apt install {PACKAGES}"
            return replace(row, notes=(*row.notes, advice))
        assistant.check(*coverage.theorems)
        row = replace(row, all_sizes=True, scope=coverage.scope, notes=(f"Apart from Coq: {row.scope}", *row.notes))
    except OutOfTime as limit:
        row = replace(row, notes=(*row.notes, f"Not checked for all sizes: {limit}"))
    except Unproved as failure:
        row = replace(row, result="unknown", scope=f"not decided: {failure}")
    return replace(row, cpu_seconds=row.cpu_seconds + _seconds_of_children() - start)


def _seconds_of_children() -> float:
    times = os.times()
    return times.children_user + times.children_system


def select(words: Iterable[str]) -> list[str]:
    """The statements that the words name. "Theorem 5" is theorem-5, and "2,g,i,h" is that cell."""
    from proofs.catalogue import GROUPS, STATEMENTS

    chosen: list[str] = []
    for word in words:
        name = "-".join(re.split(r"[\s,_-]+", word.strip().lower()))
        if name in GROUPS:
            chosen += [statement.name for statement in GROUPS[name]]
        elif name in STATEMENTS or (name := f"figure-1-{name}") in STATEMENTS:
            chosen.append(name)
        else:
            hint = nearest(word, [*STATEMENTS, *GROUPS]) or "; `prove --list` shows them all"
            raise BadInput("statement", f"there is none named {quoted(word)}{hint}")
    return list(dict.fromkeys(chosen or STATEMENTS))


class _Run:
    def __init__(self, deep: bool, folder: Path | None, time_limit: float) -> None:
        self.deep, self.folder, self.time_limit = deep, folder, time_limit
        self.rows: dict[str, Row] = {}

    def row(self, name: str) -> Row:
        if name not in self.rows:
            self.rows[name] = self._check(name)
        return self.rows[name]

    def _clock(self) -> float:
        """It stands still over finished rows, so that no row is charged for those it relies on."""
        return time.process_time() - sum(row.cpu_seconds for row in self.rows.values())

    def _check(self, name: str) -> Row:
        from proofs.catalogue import STATEMENTS
        from proofs.inquiry import Inconclusive, Inquiry, Refuted

        relied_on: list[str] = []

        def rely_on(other: str) -> str:
            relied_on.append(other)
            row = self.row(other)
            if row.result != "confirmed":
                raise Inconclusive(f"it relies on {other}, which is {row.result}")
            return row.scope

        folder = self.folder / name if self.folder else None
        inquiry = Inquiry(deep=self.deep, time_limit=self.time_limit, folder=folder, rely_on=rely_on)
        result: Literal["confirmed", "refuted", "unknown"]
        start = self._clock()
        try:
            result, scope = "confirmed", STATEMENTS[name].check(inquiry)
        except Refuted as failure:
            result, scope = "refuted", str(failure)
        except Inconclusive as failure:
            result, scope = "unknown", f"not decided: {failure}"
        return Row(
            name=name,
            claim=STATEMENTS[name].claim,
            result=result,
            scope=scope,
            relies_on=tuple(relied_on),
            queries=inquiry.queries,
            controls=inquiry.controls,
            identities=inquiry.identities,
            certificates=inquiry.certificates,
            cpu_seconds=self._clock() - start,
            notes=tuple(inquiry.notes),
            files=tuple(inquiry.files),
        )
