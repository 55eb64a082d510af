"""What `solve` and `certify` share: their job, their instance, and a certificate that the checker has accepted."""

import time
from collections.abc import Sequence
from dataclasses import replace
from math import inf
from typing import Any

from flint import fmpq

from certify.checker.reading import OutOfTime, Rejected, TooLarge
from certify.checker.verify import verify
from certify.running.certificate import certificate
from certify.running.embedding import OracleTooLarge, embedded
from certify.running.result import Result, result_of
from exact.model.document import instance_from
from exact.model.errors import BadInput
from exact.model.evidence import Holds
from exact.model.instance import Instance, Row
from exact.model.job import Job, check_time_limit, progress, running
from exact.model.lottery import Lottery
from exact.model.numbers import as_fraction
from exact.properties.decide import Verdicts
from exact.properties.floors import require_satisfiable

Document = Any


def new_job(time_limit: float | None, suggestions: bool) -> Job:
    check_time_limit(time_limit)
    return Job(inf if time_limit is None else time.monotonic() + time_limit, suggestions)


def load_instance(document: Document, source: str = "instance") -> Instance:
    """Return the instance of a document, or raise `BadInput` if it is malformed or its floors cannot be met."""
    try:
        instance = instance_from(document)
        with running(Job()):  # bad input is bad at any time limit
            require_satisfiable(instance)
    except BadInput as error:
        raise error.within(source) from None
    return instance


def certified(
    instance: Instance,
    document: Document,
    subject: Any,
    verdicts: Verdicts,
    existence: Any = None,
    baseline: Sequence[Row] | None = None,
) -> Result:
    """Write the certificate for a lottery or a matrix, and return what the checker confirms of it."""
    progress("checking the certificate")
    try:
        with running(Job()):  # the time limit is for the search, not for writing down its result
            data = certificate(instance, embedded(document), subject, verdicts, existence, baseline=baseline)
    except OracleTooLarge as error:
        return _uncertified(instance, subject, verdicts, f"There is no certificate, so nothing is proved: {error}.")
    try:
        return result_of(verify(data, seconds=60 + len(data) / 20_000), data)
    except (OutOfTime, TooLarge) as error:
        return _uncertified(instance, subject, verdicts, f"Nothing is proved: {error}.")
    except Rejected as error:
        raise RuntimeError(f"the checker rejects fairlot's own certificate: {error}") from None


def _uncertified(instance: Instance, subject: Lottery | list[Row], verdicts: Verdicts, finding: str) -> Result:
    result = Result(status="undecided", verdicts=dict.fromkeys(verdicts), notes=(finding,))
    if not isinstance(subject, Lottery) or not isinstance(verdicts["feasible"], Holds):
        return result
    names, items = [agent.name for agent in instance.agents], instance.items
    outcomes = [
        (
            as_fraction(odds),
            {name: tuple(items[e] for e in sorted(b)) for name, b in zip(names, bundles, strict=True) if b},
        )
        for odds, bundles in subject
    ]
    marginals = {
        name: {items[e]: as_fraction(fmpq(x, subject.scale)) for e, x in sorted(row.items())}
        for name, row in zip(names, subject.marginals, strict=True)
    }
    return replace(result, lottery=outcomes, marginals=marginals)
