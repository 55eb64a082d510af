"""Checking that a certificate is about a given instance and lottery. The checker compares; this file only reads."""

from collections.abc import Callable
from typing import Any

from certify.checker.reading import load
from certify.readers import lottery_document
from certify.running.embedding import embedded
from certify.running.result import Result, checked
from exact.model.document import instance_from, lottery_from, matrix_from
from exact.model.errors import BadInput
from exact.model.numbers import as_fraction, rational

Document = Any


def checked_against(
    data: bytes,
    instance: Document,
    source: str,
    read_lottery: Callable[[Document], object],
    lottery_source: str,
    seconds: float | None,
) -> Result:
    """A fault in the files given is bad input; a difference from the certificate is a rejection."""
    if instance is None:
        if not (alone := checked(data, seconds=seconds)).sha256:
            return alone
        instance = load(data)["instance"]
    try:
        model = instance_from(instance)
    except BadInput as error:
        raise error.within(source) from None
    lottery = None
    if (given := read_lottery(instance)) is not None:
        try:
            lottery = lottery_document(given, instance)
            (matrix_from if "marginals" in lottery else lottery_from)(lottery, model)
        except BadInput as error:
            raise error.within(lottery_source) from None
    return checked(data, _lists(embedded(instance)), lottery and _exact(lottery), seconds)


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
