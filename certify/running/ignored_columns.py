"""Checking a certificate against tables whose columns of rules it ignores, as those of the first release do."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from certify.readers import Origin, ReadDocument
from certify.readers.instance import instance_at
from certify.readers.rule_columns import without_rule_columns
from certify.running.result import Result
from exact.model.errors import BadInput

_WARNING = (
    "Warning: this certificate ignores a column that states a rule, such as a minimum or a priority, so its lottery "
    "may break that rule. It is about these files only without the columns below. With --require it is rejected."
)


def checked_without_rule_columns(check: Callable[[Any], Result], origin: Origin) -> Result | None:
    """Return the result with a warning, if `check` accepts the instance that is read without those columns."""
    with suppress(BadInput):
        if earlier := without_rule_columns(*origin):
            document, unused = earlier
            if (result := check(document)).certificate_status:
                return replace(result, notes=(*result.notes, _WARNING, *unused))
    return None


def checked_either_way(check: Callable[[Any], Result], document: object) -> Result:
    """Return `check(document)`, unless that is a rejection which only the ignored columns explain."""
    result = check(document)
    if result.status == "rejected" and isinstance(document, ReadDocument):
        with suppress(BadInput):
            is_as_read = instance_at(*document.origin, None)[0] == document  # the caller may have changed it since
            return (is_as_read and checked_without_rule_columns(check, document.origin)) or result
    return result
