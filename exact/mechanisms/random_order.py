"""The lottery that most institutions run: people go in a random order, and each takes all that she can.

Higher priorities go first, ties in a ranking are broken at random, and floors and minimums are ignored.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from random import Random
from typing import NamedTuple

from exact.model.constraints import NOTHING, Bundle, Cap
from exact.model.family import Family
from exact.model.instance import Agent, Assignment, Instance
from exact.model.job import checkpoint

ROTATIONS = 24  # how many orders are made from one shuffle

Picks = tuple[int, ...]  # a bundle in the order of picking, which is quicker to extend than a set


def random_orders(instance: Instance, chance: Random, count: int) -> Iterator[list[int]]:
    """Yield `count` orders of the agents, each uniformly random within every priority, higher priorities first.

    One shuffle serves in several evenly spaced rotations, so that all agents are early about equally often.
    """
    levels = instance.levels(instance.agents).values()
    turns = max(1, min(count, ROTATIONS, len(instance.agents)))
    for k in range(count):
        order: list[int] = []
        for level in levels:
            if k % turns == 0:
                chance.shuffle(level)
            start = k % turns * len(level) // turns
            order += level[start:] + level[:start]
        yield order


def random_assignments(instance: Instance, chance: Random, count: int) -> Iterator[Assignment]:
    """Yield the assignments of `count` random orders."""
    return assignments_in(instance, random_orders(instance, chance, count), chance)


def bundle_counts(assignments: Iterable[Assignment]) -> list[Counter[Bundle]]:
    """Return, for each agent, in how many of the assignments she gets each bundle."""
    return list(map(Counter, zip(*assignments, strict=True)))


def assignments_in(instance: Instance, orders: Iterable[Iterable[int]], chance: Random) -> Iterator[Assignment]:
    """Yield the assignment of each order. In her turn an agent takes, best first, every item that is left and fits."""
    resources, resources_of = instance.resources, instance.resources_of
    as_bundle: Callable[[Picks], Bundle] = cache(frozenset)
    fits = cache(lambda family, picks, item: family.fits(as_bundle(picks), item))
    turns = list(map(_turn_of, instance.agents))
    for order in orders:
        checkpoint()
        left = [resource.maximum for resource in resources]
        in_stock = [all(left[r] for r in around) for around in resources_of]
        is_in_stock = in_stock.__getitem__
        bundles = [NOTHING] * len(turns)
        for i in order:
            ranking, ties, family, carefree = turns[i]
            picks: Picks = ()
            for item in filter(is_in_stock, _with_ties_broken(ties, is_in_stock, chance) if ties else ranking):
                if len(picks) >= carefree and not fits(family, picks, item):
                    continue
                picks += (item,)
                for r in resources_of[item]:
                    left[r] -= 1
                    if not left[r]:
                        for gone in resources[r].items:
                            in_stock[gone] = False
                if len(picks) == family.size:
                    break
            bundles[i] = as_bundle(picks)
        yield tuple(bundles)


class _Turn(NamedTuple):
    """What an agent's turn needs, looked up once for all the orders."""

    ranking: tuple[int, ...]
    ties: list[list[int]] | None  # her tiers, if she has any tie
    family: Family
    carefree: int  # any this many of her items are allowed together


def _turn_of(agent: Agent) -> _Turn:
    family, carefree = agent.family, 0
    if len(family.items) == len(agent.tier):
        carefree = min((rule.maximum if isinstance(rule, Cap) else 1 for rule in family.rules), default=family.size)
    return _Turn(tuple(agent.tier), None if agent.is_strict else agent.tiers, family, carefree)


def _with_ties_broken(tiers: list[list[int]], is_in_stock: Callable[[int], bool], chance: Random) -> Iterator[int]:
    """Yield the items in stock, best first and each tier in a random order. A turn mostly ends after a few."""
    for tier in tiers:
        items = list(filter(is_in_stock, tier))
        while items:
            yield items.pop(int(chance.random() * len(items)))
