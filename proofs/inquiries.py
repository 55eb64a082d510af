"""Has z3 and SymPy check statements, each once, and turns what they find into rows."""

import json
import time
from dataclasses import replace
from pathlib import Path
from typing import Literal

from proofs.cache import Cache, key_for
from proofs.catalogue import STATEMENTS
from proofs.inquiry import Inconclusive, Inquiry, Refuted
from proofs.row import Row, as_json, from_json
from proofs.versions import versions


class Inquiries:
    """`rows` holds each statement checked so far, including those that were only relied on."""

    def __init__(self, deep: bool, folder: Path | None, time_limit: float, cache: Cache | None) -> None:
        self._deep, self._folder, self._time_limit, self._cache = deep, folder, time_limit, cache
        self.rows: dict[str, Row] = {}

    def row(self, name: str) -> Row:
        """Return the statement's row. Only a confirmed one is cached, and none is reused if its files are wanted."""
        if name not in self.rows:
            key = key_for(versions(), name, self._deep, float(self._time_limit))
            if self._cache and not self._folder and (stored := self._cache.get(key)):
                self.rows[name] = replace(from_json(json.loads(stored)), cpu_seconds=0.0, reused=True)
            else:
                self.rows[name] = self._check(name)
                if self._cache and self.rows[name].result == "confirmed":
                    self._cache.put(key, json.dumps(as_json(self.rows[name])).encode())
        return self.rows[name]

    def _clock(self) -> float:
        """Return the CPU time apart from finished rows, so that no row is charged for those it relies on."""
        return time.process_time() - sum(row.cpu_seconds for row in self.rows.values())

    def _check(self, name: str) -> Row:
        relied_on: list[str] = []

        def rely_on(other: str) -> str:
            relied_on.append(other)
            row = self.row(other)
            if row.result != "confirmed":
                raise Inconclusive(f"it relies on {other}, which is {row.result}")
            return row.scope

        folder = self._folder / name if self._folder else None
        inquiry = Inquiry(deep=self._deep, time_limit=self._time_limit, folder=folder, rely_on=rely_on)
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
