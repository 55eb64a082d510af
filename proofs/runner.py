"""One run of `prove`: z3 and SymPy check each statement, and Coq then proves it for all sizes if it can."""

import os
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from certify.files import make_folder
from exact.model.errors import BadInput, nearest, quoted
from proofs.cache import Cache
from proofs.coq.audit import audit
from proofs.coq.compiler import Compiler
from proofs.coq.errors import NotChecked, Unproved
from proofs.coq.pins import Pins
from proofs.coq.sources import Sources
from proofs.evidence import write_evidence
from proofs.interrupts import honouring_ctrl_c
from proofs.row import Row, as_json
from proofs.versions import versions

TIME_LIMIT = 120


def prove(
    statements: Iterable[str] = (),
    *,
    deep: bool = False,
    out: str | os.PathLike[str] | None = None,
    time_limit: float = TIME_LIMIT,
    coq: bool = True,
    fresh: bool = False,
) -> Iterator[Row]:
    """Check the named statements or groups (by default all), yielding each row as it is decided.

    `out` receives the queries and certificates of each statement that is run and, after the last row, the Coq sources
    and a report. `time_limit` is in seconds, for each query and each Coq file. Coq is used if it is installed, unless
    `coq` is false. With `fresh`, no compiled Coq file is taken from the cache. z3 is always asked again.
    """
    return Run(statements, deep=deep, out=out, time_limit=time_limit, coq=coq, fresh=fresh).rows()


class Run:
    """It takes the arguments of `prove`. Once `rows` has ended, `report` describes the whole run.

    `cache_rows` also keeps z3's verdicts. Only the command asks for that: in another program, the code that runs may no
    longer be the code on disk, whose hash is the key.
    """

    def __init__(
        self,
        statements: Iterable[str],
        *,
        deep: bool,
        out: str | os.PathLike[str] | None,
        time_limit: float,
        coq: bool,
        fresh: bool,
        cache_rows: bool = False,
        progress: Callable[[str], None] = lambda _: None,
    ) -> None:
        with honouring_ctrl_c():  # this loads z3, which `import proofs` must not
            from proofs.catalogue import STATEMENTS
            from proofs.inquiries import Inquiries

        names = select([statements] if isinstance(statements, str) else statements)
        if not 0 < time_limit < float("inf"):
            raise BadInput("time limit", f"expected a positive number of seconds, found {quoted(time_limit)}")
        self._folder = None if out is None else Path(out)
        if self._folder:
            make_folder(self._folder)
        self._deep, self._use_coq = deep, coq
        self._coverage = {name: STATEMENTS[name].coverage for name in names}
        self._theorems = {name: coverage.theorems for name, coverage in self._coverage.items() if coverage}
        self.cache = Cache(fresh=fresh)
        self._inquiries = Inquiries(deep, self._folder, time_limit, self.cache if cache_rows else None)
        self._compiler = Compiler(Sources(), time_limit, self.cache, progress)
        self._failures: dict[str, Unproved] | None = None  # by theorem, once Coq has been asked
        self._rows: list[Row] = []

    def rows(self) -> Iterator[Row]:
        with closing(self._compiler):
            for name in self._coverage:
                with honouring_ctrl_c():
                    self._rows.append(self._with_coq(self._inquiries.row(name)))
                yield self._rows[-1]
        if self._folder:
            relied_on = [row for name, row in self._inquiries.rows.items() if name not in self._coverage]
            write_evidence(self._folder, self.report(), relied_on, self._compiler.sources, self._theorems)

    def report(self) -> dict[str, Any]:
        """Return what `prove --json` prints."""
        results = {row.result for row in self._rows}
        return {
            "status": "fails" if "refuted" in results else "undecided" if "unknown" in results else "holds",
            "deep": self._deep,
            "fresh": not (self._compiler.reused or any(row.reused for row in self._inquiries.rows.values())),
            "versions": versions(),
            "coq": self._about_coq(),
            "statements": list(map(as_json, self._rows)),
        }

    def _about_coq(self) -> dict[str, object] | None:
        if self._failures is not None:
            with suppress(Unproved):
                found, pins = self._compiler.installation(), Pins(self._compiler.sources)
                return {
                    "version": found.coq,
                    "mathcomp": found.mathcomp,
                    "statements-sha256": pins.sha256,
                    "statement-files": pins.files,
                    "compiled": self._compiler.compiled,
                    "reused": self._compiler.reused,
                }
        return None

    def _with_coq(self, row: Row) -> Row:
        """Return the row as Coq leaves it. The first row that needs Coq has it audit the theorems of all the rows."""
        coverage = self._coverage[row.name]
        if not self._use_coq or coverage is None or row.result != "confirmed":
            return row
        if self._failures is None:
            start = _seconds_of_children()
            self._failures = audit(self._compiler, (name for names in self._theorems.values() for name in names))
            row = replace(row, cpu_seconds=row.cpu_seconds + _seconds_of_children() - start)
        failures = [self._failures[name] for name in coverage.theorems if name in self._failures]
        if faults := [failure for failure in failures if not isinstance(failure, NotChecked)]:
            return replace(row, result="unknown", scope=f"not decided: {faults[0]}")
        if failures:
            return replace(row, notes=(*row.notes, f"Not checked for all sizes: {failures[0]}"))
        return replace(row, all_sizes=True, scope=coverage.scope, notes=(f"Apart from Coq: {row.scope}", *row.notes))


def _seconds_of_children() -> float:
    times = os.times()
    return times.children_user + times.children_system


def select(words: Iterable[str]) -> list[str]:
    """Return the statements that the words name. "Theorem 5" is theorem-5, and "2,g,i,h" is that cell."""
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
