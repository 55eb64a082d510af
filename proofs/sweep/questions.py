"""What a sweep asks of each instance: whether a lottery meets an aim, or whether a researcher's predicate holds."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import certify
from exact.model.errors import BadInput, quoted
from proofs.corpus.folders import SWEEP_CASES
from proofs.corpus.writing import json_bytes, plain
from proofs.smt.instance import Document

PAPERS_AIM = "sd-envy-free"
COUNTEREXAMPLES = ("none-exists", "fails")  # the statuses of one, under an aim and under a predicate
_FEW_ASSIGNMENTS = 1024  # up to here the complete search is quicker than trying a mechanism first

Predicate: TypeAlias = Callable[[Document], "bool | certify.Result | None"]


class Answer(NamedTuple):
    status: str
    certificate: bytes = b""
    randomised: bool = False  # the lottery that was found has more than one assignment


@dataclass(frozen=True)
class AimQuestion:
    """Is there an sd-efficient lottery that meets the aim?"""

    aim: str = PAPERS_AIM
    folder = SWEEP_CASES

    def ask(self, document: Document, time_limit: float) -> Answer:
        tiny = (len(document["agents"]) + 1) ** len(document["items"]) <= _FEW_ASSIGNMENTS
        method = "search" if tiny and self.aim == PAPERS_AIM else "auto"
        result = _solved(json.dumps(document), method, self.aim, time_limit)
        status = "none-exists" if result.impossible else result.status
        if status not in ("holds", "none-exists", "undecided"):
            raise RuntimeError(f"solving ended with the status {status}")
        return Answer(status, result.certificate, status == "holds" and _is_randomised(result))

    def file_for(self, document: Document, origin: str) -> bytes:
        """Return the counterexample as a case for `regress`."""
        check = {"solve": {"method": "search"}, "expect": {"status": "none-exists"}}
        if self.aim != PAPERS_AIM:
            check = {"solve": {"aim": self.aim}, "expect": {"impossible": self.aim}}
        title = f"No lottery is sd-efficient and {self.aim} ({origin})"
        return json_bytes({"title": title, "instance": document, "checks": [check]})


@dataclass(frozen=True)
class PredicateQuestion:
    """Does the predicate hold? The sweep takes its word, and its time is its own affair."""

    predicate: Predicate
    folder = "counterexamples"

    def ask(self, document: Document, time_limit: float) -> Answer:
        answer = self.predicate(plain(document))  # a copy, which the predicate may change
        if isinstance(answer, certify.Result) and answer.status in ("holds", "undecided", *COUNTEREXAMPLES):
            return Answer("fails" if answer.status in COUNTEREXAMPLES else answer.status, answer.certificate)
        if answer is None or isinstance(answer, bool):
            return Answer({True: "holds", False: "fails", None: "undecided"}[answer])
        raise BadInput("predicate", f"expected True, False, None or a Result with a verdict, found {quoted(answer)}")

    def file_for(self, document: Document, origin: str) -> bytes:
        """Return the counterexample as a plain instance: a case file cannot hold a predicate."""
        return json_bytes(document)


Question: TypeAlias = AimQuestion | PredicateQuestion


@lru_cache(maxsize=2048)  # different counterexamples shrink through the same small instances
def _solved(text: str, method: str, aim: str, time_limit: float) -> certify.Result:
    return certify.solve(json.loads(text), method=method, aim=aim, time_limit=time_limit)


def _is_randomised(result: certify.Result) -> bool:
    return any(odds < 1 for odds, _ in result.lottery)
