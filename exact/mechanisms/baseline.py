"""A baseline: the odds that people have today, and that a new lottery must not make worse for anyone."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from random import Random

from flint import fmpq

from exact.mechanisms.neutrality import description, with_equals_alike
from exact.mechanisms.random_order import bundle_counts, random_assignments
from exact.model.instance import Assignment, Instance, Row
from exact.model.job import progress
from exact.model.lottery import Lottery, marginals_of

ORDERS = 1_008  # in the sample of random orders: 42 shuffles, each in 24 rotations


@dataclass(frozen=True)
class Baseline:
    instance: Instance  # it fixes the order of the agents below
    rows: Sequence[Row]  # each agent's odds, in `fmpq`
    lottery: Callable[[], Lottery] | None = None  # makes a lottery with these odds, if one is known
    orders: int = 0  # if it is a sample of random orders, how many
    notes: tuple[str, ...] = ()  # on what has changed since it was made

    def rows_for(self, instance: Instance) -> list[Row]:
        """Return the rows for the same agents and items as another instance numbers them."""
        number = {item: k for k, item in enumerate(instance.items)}
        moved = [number[item] for item in self.instance.items]
        rows = {agent.name: row for agent, row in zip(self.instance.agents, self.rows, strict=True)}
        return [{moved[item]: x for item, x in rows[agent.name].items()} for agent in instance.agents]


def random_order(instance: Instance) -> Baseline:
    """Return the odds under a fixed sample of random orders, averaged over equal agents.

    The sample depends on what the agents ask for and on the order of the items, and on nothing else. So an auditor can
    draw it again, and it must stay the same in every release.
    """
    progress("sampling random orders")
    agents = sorted(with_equals_alike(instance).agents, key=lambda a: (a.priority, a.least, a.tiers, description(a)))
    instance = replace(instance, agents=tuple(agents))

    def sample() -> Iterator[Assignment]:
        return random_assignments(instance, Random(0), ORDERS)

    def lottery() -> Lottery:
        return Lottery.merged(len(agents), ((fmpq(1, ORDERS), a) for a in sample())).averaged_over(instance.groups)

    held = bundle_counts(sample())
    for first, *others in instance.groups:
        for i in others:
            held[first].update(held[i])
    totals = ((marginals_of(held[group[0]]), ORDERS * len(group)) for group in instance.groups)
    rows = [{item: fmpq(count, total) for item, count in row.items()} for row, total in totals]
    return Baseline(instance, instance.by_agent(rows), lottery, ORDERS)
