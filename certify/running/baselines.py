"""The baseline of `solve`, `certify` and `check`: a sample of random orders, or any lottery or matrix."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from flint import fmpq

from certify.checker.showing import readable
from certify.option_values import RANDOM_ORDER
from certify.readers import lottery_document
from certify.running.second_round import carried_over
from exact.mechanisms.baseline import Baseline, random_order
from exact.model.document import instance_from, lottery_from, matrix_from
from exact.model.errors import BadInput, quoted
from exact.model.instance import Instance
from exact.model.job import Job, current_job, running
from exact.model.numbers import as_fraction

Document = Any

_ROUNDING = fmpq(1, 50)  # by which the probabilities of a baseline may miss 1


def in_name_order(document: Document) -> Instance:
    """Return a valid document's instance with its items in the order of their names.

    A table's items come in the order in which its rows mention them, and the order of the rows must not matter.
    """
    items = document["items"]
    return instance_from(
        {**document, "items": dict(sorted(items.items())) if isinstance(items, Mapping) else sorted(items)}
    )


def baseline_for(document: Document, given: object, source: str = "baseline") -> Baseline:
    """Return the baseline for a valid instance. `given` is "random-order", or anything that `certify` takes."""
    instance = in_name_order(document)
    if isinstance(given, str):
        if given != RANDOM_ORDER:
            raise BadInput(source, f'expected a lottery, a matrix or "{RANDOM_ORDER}", found {quoted(given)}')
        with running(Job(suggestions=current_job().suggestions)):  # it is part of the question, and so has no limit
            return random_order(instance)
    try:
        odds, notes = carried_over(lottery_document(given, document, baseline=True), instance)
        return replace(_stated(instance, odds), notes=tuple(notes))
    except BadInput as error:
        raise error.within(source) from None


def _stated(instance: Instance, odds: Document) -> Baseline:
    if "marginals" in odds:
        baseline = Baseline(instance, matrix_from(odds, instance))
    else:
        lottery = lottery_from(odds, instance)
        if abs((total := sum((p for p, _ in lottery.entries), fmpq(0))) - 1) > _ROUNDING:
            raise BadInput(
                "lottery", f"the probabilities of a baseline must sum to 1, not {readable(as_fraction(total))}"
            )
        baseline = Baseline(instance, lottery.odds(), lottery=lambda: lottery)
    for agent, row in zip(instance.agents, baseline.rows, strict=True):
        for item in (item for item, x in row.items() if x < 0):
            raise BadInput("", f"the odds that {quoted(agent.name)} gets {quoted(instance.items[item])} are negative")
    return baseline


def as_marginals(baseline: Baseline) -> Document:
    """Return the baseline's odds by name, in `Fraction`, as the checker holds them."""
    instance = baseline.instance
    rows = zip(instance.agents, baseline.rows, strict=True)
    return {agent.name: {instance.items[e]: as_fraction(x) for e, x in row.items() if x} for agent, row in rows}


def baseline_notes(baseline: Baseline | None) -> list[str]:
    """Return the warning that goes with a sample of random orders, or else what has changed since the baseline."""
    if not baseline or not baseline.orders:
        return list(baseline.notes if baseline else ())
    return [
        f"The baseline is a sample of {baseline.orders:,} random orders. The comparison with it is exact, but a "
        "person's odds over all orders may differ from the sample's by a few percentage points."
    ]
