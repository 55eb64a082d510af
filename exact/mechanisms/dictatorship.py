"""Serial dictatorship (appendix B): the agents choose one after another, and higher priorities choose first."""

from collections.abc import Callable, Iterable, Sequence
from random import Random

from flint import fmpq

from exact.mechanisms.picking import in_order
from exact.model.evidence import Efficient, Optimal
from exact.model.instance import Assignment, Instance, Worth
from exact.model.lottery import Lottery
from exact.spaces.welfare import Optimum, maximiser

_Maximiser = Callable[[Worth], Optimum]


def dictatorship(instance: Instance, order: Sequence[int]) -> tuple[Lottery, Efficient | None]:
    """Return the assignment in which each agent in turn takes a lexicographically best bundle, and its proof.

    An agent takes only what leaves the floors within reach, and later agents decide how she breaks her ties. The proof
    of efficiency is None under floors or priorities, where it must be found separately.
    """
    order = _by_priority(instance, order)
    if instance.is_strict and instance.allows((picking := in_order(instance, order)).assignment):
        return Lottery.certain(picking.assignment), None if instance.has_rules else picking.proof()
    assignment, proof = _lexicographic(instance, order, maximiser(instance))
    return Lottery.certain(assignment), None if instance.has_rules else Efficient([proof])


def random_dictatorship(instance: Instance, samples: int, seed: int) -> Lottery:
    """Return the average over a seeded sample of orders. Ties go by the order of the items, if the floors allow."""
    chance, maximise = Random(seed), maximiser(instance)
    agents = range(len(instance.agents))

    def sample() -> Assignment:
        order = _by_priority(instance, chance.sample(agents, len(agents)))
        picked = in_order(instance, order).assignment
        misses_floors = instance.has_floors and not instance.allows(picked)
        return _lexicographic(instance, order, maximise)[0] if misses_floors else picked

    return Lottery.merged(len(agents), ((fmpq(1, samples), sample()) for _ in range(samples)))


def _by_priority(instance: Instance, order: Iterable[int]) -> list[int]:
    return sorted(order, key=lambda i: -instance.agents[i].priority)


def _lexicographic(instance: Instance, order: Sequence[int], maximise: _Maximiser) -> tuple[Assignment, Optimal]:
    """Maximise welfare under weights that make each top set outweigh all that come later in the order."""
    weights = [[0] * agent.depth for agent in instance.agents]
    unit = 1
    for i in reversed(order):
        agent = instance.agents[i]
        for tier in reversed(range(agent.depth)):
            weights[i][tier] = unit
            unit *= 1 + min(agent.family.size, len(agent.top_set(tier)))
    optimum = maximise(instance.utilities(weights))
    return optimum.assignment, Optimal(weights, optimum.bound)
