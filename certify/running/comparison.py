"""Checking that a certificate is about a given instance, lottery and baseline. Only the checker compares them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from certify.checker.reading import load
from certify.readers import lottery_document
from certify.running.baselines import as_marginals, baseline_for
from certify.running.embedding import embedded
from certify.running.result import Result, checked
from certify.running.samples import is_told_by_tally
from exact.mechanisms.baseline import Baseline
from exact.model.document import instance_from, lottery_from, matrix_from
from exact.model.errors import BadInput
from exact.model.lottery import Lottery
from exact.model.numbers import as_fraction, rational

Document = Any


@dataclass(frozen=True)
class Given:
    """A lottery or a baseline to compare with. It can be read only once the instance is known."""

    read: Callable[[Document], object]
    source: str


def checked_against(
    data: bytes, instance: Document, source: str, lottery: Given | None, baseline: Given | None, seconds: float | None
) -> Result:
    """Return the result of the check. A fault in what is given is bad input; a difference from it is a rejection."""
    if instance is None:
        if not (alone := checked(data, seconds=seconds)).sha256:
            return alone
        instance = load(data)["instance"]
    try:
        model = instance_from(instance)
    except BadInput as error:
        raise error.within(source) from None
    odds = before = tally = None
    notes: tuple[str, ...] = ()
    if lottery:
        given = lottery.read(instance)
        try:
            odds = lottery_document(given, instance)
            subject = matrix_from(odds, model) if "marginals" in odds else lottery_from(odds, model)
        except BadInput as error:
            raise error.within(lottery.source) from None
        if odds.runs and isinstance(subject, Lottery) and is_told_by_tally(model, subject):
            tally = {"marginals": as_marginals(Baseline(model, subject.odds()))}
    if baseline:
        stated = baseline_for(instance, baseline.read(instance), baseline.source)
        before, notes = {"marginals": as_marginals(stated)}, stated.notes
    written = _lists(embedded(instance))
    result = tally and checked(data, written, tally, seconds, before)
    if not result or "ex-post-efficient" in result.verdicts:  # the one verdict that a tally does not settle
        result = checked(data, written, odds and _exact(odds), seconds, before)
    return replace(result, notes=(*notes, *result.notes))


def _exact(lottery: Document) -> Document:
    if "marginals" in lottery:
        rows = lottery["marginals"].items()
        return {"marginals": {who: {e: as_fraction(rational(x, "")) for e, x in row.items()} for who, row in rows}}
    entries = (entry | {"probability": as_fraction(rational(entry["probability"], ""))} for entry in lottery["lottery"])
    return {"lottery": _lists(list(entries))}


def _lists(value: Document) -> Document:
    """The checker reads JSON, which has no tuples."""
    if isinstance(value, dict):
        return {key: _lists(entry) for key, entry in value.items()}
    return [_lists(entry) for entry in value] if isinstance(value, list | tuple) else value
