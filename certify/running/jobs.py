"""Solving and certifying: from documents, through the exact core, to a certificate that the checker has accepted."""

import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from math import inf
from typing import Any

from flint import fmpq

from certify.checker.reading import OutOfTime, Rejected, TooLarge
from certify.checker.verify import verify
from certify.option_values import AIMS, KEEPS, METHODS, PROPERTIES, one_of
from certify.readers import lottery_document
from certify.running.advice import next_step, placing_everyone
from certify.running.certificate import certificate
from certify.running.embedding import OracleTooLarge, embedded
from certify.running.result import Result, result_of
from exact.decomposition.matrices import decompose
from exact.decomposition.snap import snap_lottery, snap_matrix
from exact.model.document import instance_from, lottery_from, matrix_from, order_from
from exact.model.errors import BadInput, quoted
from exact.model.evidence import Holds, Separation
from exact.model.instance import Instance, Row
from exact.model.job import Job, Undecided, check_time_limit, progress, running
from exact.model.lottery import Lottery
from exact.model.numbers import as_fraction, as_text, rational
from exact.properties.decide import Verdicts, decide, require_meaning
from exact.properties.floors import require_satisfiable
from exact.solve.driver import solve
from exact.solve.situation import Candidate, Request

Document = Any

MOST_SAMPLES = 100_000
_SNAP_HINT = "If these numbers were rounded, --snap TOLERANCE (such as 1e-6) moves them to a nearby exact lottery."


def new_job(time_limit: float | None, suggestions: bool) -> Job:
    check_time_limit(time_limit)
    return Job(inf if time_limit is None else time.monotonic() + time_limit, suggestions)


def load_instance(document: Document, source: str = "instance") -> Instance:
    try:
        instance = instance_from(document)
        with running(Job()):  # bad input is bad at any time limit
            require_satisfiable(instance)
    except BadInput as error:
        raise error.within(source) from None
    return instance


def run_solve(
    document: Document,
    source: str,
    *,
    method: str,
    aim: str,
    keep: str,
    seed: int,
    order: Sequence[str] | None,
    samples: int | None,
) -> tuple[Result, Candidate]:
    one_of("method", method, METHODS)
    one_of("aim", aim, AIMS)
    one_of("keep", keep, KEEPS)
    if (order is not None or samples is not None) and method != "dictatorship":
        raise BadInput("order" if samples is None else "samples", "applies to method dictatorship only")
    if samples is not None and (order is not None or not 1 <= samples <= MOST_SAMPLES):
        raise BadInput("samples", f"give either an order, or a number of random orders from 1 to {MOST_SAMPLES:,}")
    if method == "enumerate" and aim != "sd-envy-free":
        raise BadInput("method enumerate", "aims at sd-envy-free only; use method search for another aim")
    instance = load_instance(document, source)
    require_meaning(instance, [aim])
    turns = None if order is None else order_from(order, instance)
    solved = solve(Request(instance, method, aim, keep, seed, turns, samples))
    answer, refutation = solved.answer, solved.refutation
    existence = (aim, refutation) if refutation or solved.is_open else None
    notes = [f"Method: {answer.method}, because {answer.reason}."]
    if existence:
        cause = "" if refutation else "A limit ended the work. "
        notes.append(f"{cause}The lottery here is the best that was found.")
    if keep == "sd-envy-free" and not answer.has(keep) and not answer.has(aim):
        notes.append("No envy-free lottery was found that meets the rules, so this one is efficient instead.")
    result = _certified(answer.instance, document, answer.lottery, answer.verdicts, existence)
    if refutation and not result.certificate:  # a proof too large to check must not cost the lottery its own
        result = _certified(answer.instance, document, answer.lottery, answer.verdicts, (aim, None))
    if result.verdicts["feasible"]:
        notes += placing_everyone(answer.instance, answer.lottery)
        if result.status == "undecided":
            notes.append(next_step(answer.instance, result, aim, keep))
    return replace(result, method=answer.method, notes=(*notes, *result.notes)), answer


def run_certify(
    instance: Instance, document: Document, given: object, lottery_source: str, properties: Sequence[str], snap: object
) -> Result:
    for name in properties:
        one_of("property", name, PROPERTIES)
    require_meaning(instance, properties)
    tolerance = None if snap is None else rational(snap, "snap")
    if tolerance is not None and not 0 <= tolerance < 1:
        raise BadInput("snap", f"expected a tolerance from 0 to below 1, found {quoted(snap)}")
    try:
        odds = lottery_document(given, document)
        subject = matrix_from(odds, instance) if "marginals" in odds else lottery_from(odds, instance)
    except BadInput as error:
        raise error.within(lottery_source) from None
    notes: list[str] = []
    verdicts: Verdicts = dict.fromkeys(("feasible", *properties))
    is_matrix = not isinstance(subject, Lottery)
    with suppress(Undecided):
        if tolerance is not None:
            subject = _snapped(instance, subject, tolerance, notes)
        if not isinstance(subject, Lottery):
            progress("decomposing the matrix")
            if isinstance(found := decompose(instance, subject), Separation):
                verdicts["feasible"] = found
            else:
                subject = found
    if isinstance(subject, Lottery):
        verdicts = decide(instance, subject, properties, {})
    result = _certified(instance, document, subject, verdicts, None)
    if is_matrix and isinstance(subject, Lottery):
        notes += _decomposition_notes(instance, subject, properties)
    if result.verdicts.get("feasible") is False and tolerance is None and _may_be_rounded(instance, subject):
        notes.append(_SNAP_HINT)
    return replace(result, notes=(*notes, *result.notes))


def _snapped(
    instance: Instance, subject: Lottery | list[Row], tolerance: fmpq, notes: list[str]
) -> Lottery | list[Row]:
    progress("snapping")
    found = (
        snap_lottery(subject, tolerance) if isinstance(subject, Lottery) else snap_matrix(instance, subject, tolerance)
    )
    if not found:
        notes.append(f"Nothing was snapped: no exact lottery was found within {as_text(tolerance)}.")
        return subject
    change = f"{as_text(found[1])}, about {float(found[1]):.2g}"
    notes.append(f"The verdicts are about a snapped lottery. The largest change is {change}.")
    return found[0]


def _may_be_rounded(instance: Instance, subject: Lottery | list[Row]) -> bool:
    if isinstance(subject, Lottery):
        return snap_lottery(subject, fmpq(1, 50)) is not None and sum(odds for odds, _ in subject.entries) != 1
    return any(x.q > 50 for row in subject for x in row.values())


def _decomposition_notes(instance: Instance, lottery: Lottery, properties: Sequence[str]) -> list[str]:
    dependent = {"ex-post-efficient"}
    if len({frozenset(agent.constraints) for agent in instance.agents}) > 1:
        dependent |= {"sd-envy-free", "possible-envy-free"}
    notes = [f"The matrix was decomposed into {len(lottery.entries)} assignments."]
    if names := [name for name in properties if name in dependent]:
        why = "the agents' constraints differ, so envy" if "sd-envy-free" in names else "ex post efficiency"
        notes.append(
            f"Here {why} depends on the decomposition. The verdict on {' and '.join(names)} is about the one "
            "in the certificate; another with the same marginals may differ."
        )
    return notes


def _certified(instance: Instance, document: Document, subject: Any, verdicts: Verdicts, existence: Any) -> Result:
    progress("checking the certificate")
    try:
        with running(Job()):  # the time limit is for the search, not for writing down its result
            data = certificate(instance, embedded(document), subject, verdicts, existence)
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
