"""Serial dictatorship (appendix B)."""

from collections.abc import Sequence
from random import Random

from flint import fmpq

from exact.constraints import NOTHING, Bundle
from exact.evidence import Efficient, Prices
from exact.limits import checkpoint
from exact.lottery import Lottery
from exact.model import Assignment, Instance
from exact.welfare import maximiser


def dictatorship(instance: Instance, order: Sequence[int]) -> tuple[Lottery, Efficient]:
    """Each agent in turn takes a lexicographically best bundle. Later agents decide how she breaks her ties."""
    if instance.is_strict:
        assignment = _picks(instance, order)
        return Lottery.certain(assignment), _falling_prices(instance, order, assignment)
    weights = [[0] * agent.depth for agent in instance.agents]
    unit = 1
    for i in reversed(order):
        agent = instance.agents[i]
        for tier in reversed(range(agent.depth)):
            weights[i][tier] = unit
            unit *= 1 + min(agent.family.size, len(agent.top_set(tier)))
    optimum = maximiser(instance)(instance.utilities(weights))
    return Lottery.certain(optimum.assignment), Efficient(weights, optimum.bound)


def random_dictatorship(instance: Instance, samples: int, seed: int) -> Lottery:
    """The average over a seeded sample of orders, with ties broken in the order of the items."""
    chance = Random(seed)
    agents = range(len(instance.agents))
    picks = (_picks(instance, chance.sample(agents, len(agents))) for _ in range(samples))
    return Lottery.merged(len(agents), ((fmpq(1, samples), assignment) for assignment in picks))


def _picks(instance: Instance, order: Sequence[int]) -> Assignment:
    checkpoint()
    left = instance.left_by([])
    bundles: list[Bundle] = [NOTHING] * len(order)
    for i in order:
        family = instance.agents[i].family
        for item in instance.agents[i].tier:
            if len(bundles[i]) == family.size:
                break
            if all(left[r] for r in instance.resources_of[item]) and family.fits(bundles[i], item):
                bundles[i] |= {item}
                for r in instance.resources_of[item]:
                    left[r] -= 1
    return tuple(bundles)


def _falling_prices(instance: Instance, order: Sequence[int], assignment: Assignment) -> Efficient:
    """Going back through the picks, a pick outweighs all later prices, and a price outweighs all later wishes."""
    left = instance.left_by(assignment)
    weights = [[1] * agent.depth for agent in instance.agents]
    prices: dict[int, int] = {}
    largest = 0  # the most that any later stage could bring to one agent
    for i in reversed(order):
        agent = instance.agents[i]
        below = 0
        for tier, (item,) in reversed(list(enumerate(agent.tiers))):
            if item in assignment[i]:
                price = 0
                for r in instance.resources_of[item]:
                    if not left[r]:
                        prices[r] = largest + (1 + agent.family.size) * (below + 1)
                    left[r] += 1
                    price += prices.get(r, 0)
                weights[i][tier] += price + agent.family.size * below
            below += weights[i][tier]
            largest = max(largest, agent.family.size * below)
    for resource in (r for r, cap in enumerate(instance.resources) if not cap.limit):
        prices[resource] = largest
    return Efficient(weights, [Prices(prices)])
