"""A worker's share: decide some instances, and shrink the counterexamples among them."""

import json
import time
from collections.abc import Sequence
from typing import NamedTuple

from certify.running.jobs import load_instance
from exact.model.errors import BadInput
from proofs.corpus.writing import json_bytes
from proofs.smt.instance import Document
from proofs.sweep.finds import CERTIFICATES, UNDECIDED, Find
from proofs.sweep.own_plan import OwnPlan
from proofs.sweep.plan import AnyPlan, fingerprint
from proofs.sweep.questions import COUNTEREXAMPLES, Answer

SKIPPED = "skipped"


class Trial(NamedTuple):
    position: int
    status: str  # the answer's, or SKIPPED
    cpu_seconds: float
    key: str = ""
    matroids: bool = False
    randomised: bool = False
    find: Find | None = None


def run_trials(plan: AnyPlan, expected_fingerprint: str, positions: Sequence[int], time_limit: float) -> list[Trial]:
    if fingerprint(plan) != expected_fingerprint:
        causes = ", and let no generator depend on the order of a set" * isinstance(plan, OwnPlan)
        raise BadInput("worker", f"it numbers the instances differently; install one version everywhere{causes}")
    return [_trial(plan, position, time_limit) for position in positions]


def _trial(plan: AnyPlan, position: int, time_limit: float) -> Trial:
    start = time.thread_time()  # a Dask worker may run several trials in one process
    document = plan.instance(position)
    if document is None:
        return Trial(position, SKIPPED, time.thread_time() - start)
    try:
        answer = plan.question.ask(document, time_limit)
        find = _find(plan, document, answer, time_limit)
    except BadInput as error:  # such as an aim that is not defined for these instances
        raise error.within(f"position {position} of {plan}") from None
    except Exception as error:
        raise RuntimeError(f"{error!r} at position {position} of {plan}, which is {json.dumps(document)}") from error
    key, matroids = plan.key(document), plan.has_only_matroids(document)
    return Trial(position, answer.status, time.thread_time() - start, key, matroids, answer.randomised, find)


def _find(plan: AnyPlan, document: Document, answer: Answer, time_limit: float) -> Find | None:
    if answer.status == "holds":
        return None
    if answer.status == "undecided":
        return Find(plan.key(document), {UNDECIDED: json_bytes(document)})
    document, answer = shrunk(plan, document, answer, time_limit)
    proof = {CERTIFICATES: answer.certificate} if answer.certificate else {}
    counterexample = plan.question.file_for(document, plan.origin(document))
    return Find(plan.key(document), proof | {plan.question.folder: counterexample})


def shrunk(plan: AnyPlan, document: Document, answer: Answer, time_limit: float) -> tuple[Document, Answer]:
    """Return a counterexample that no single change makes smaller, with its answer. It need not be the smallest."""
    while True:
        answers = ((other, _refutation(plan, other, time_limit)) for other in plan.smaller(document))
        if (step := next(((other, found) for other, found in answers if found), None)) is None:
            return document, answer
        document, answer = step


def _refutation(plan: AnyPlan, candidate: Document, time_limit: float) -> Answer | None:
    """Return the answer if the candidate is good input, belongs to the sweep, and is a counterexample too."""
    # A researcher's functions need not expect an instance that has lost an agent or a field.
    misfits = (BadInput, LookupError) if isinstance(plan, OwnPlan) else BadInput
    try:
        load_instance(candidate)
        answer = plan.question.ask(candidate, time_limit) if plan.admits(candidate) else None
    except misfits:
        return None
    return answer if answer and answer.status in COUNTEREXAMPLES else None
