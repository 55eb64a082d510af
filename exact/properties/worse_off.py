"""Whether anyone is worse off under a lottery than under a baseline."""

from collections.abc import Sequence

from flint import fmpq

from exact.model.evidence import Holds, WorseOff
from exact.model.instance import Instance, Row
from exact.model.job import checkpoint
from exact.model.lottery import Lottery


def no_worse_off(instance: Instance, lottery: Lottery, baseline: Sequence[Row]) -> Holds | WorseOff:
    """Return the top set in which someone loses most against the baseline, or `Holds` if no one loses in any.

    The baseline has a row of odds for each agent, in `fmpq` or whole numbers. An item that she does not list is worth
    nothing to her.
    """
    verdict: Holds | WorseOff = Holds()
    largest = fmpq(0)
    for i, (agent, row, old_row) in enumerate(zip(instance.agents, lottery.odds(), baseline, strict=True)):
        checkpoint()
        for tier, (own, old) in enumerate(zip(agent.counts(row), agent.counts(old_row), strict=True)):
            if old - own > largest:
                largest, verdict = old - own, WorseOff(i, tier, fmpq(own), fmpq(old))
    return verdict
