"""Picking sequences: in each turn an agent takes her best item that is left and fits. Without ties, any order of
turns gives an sd-efficient assignment, under any constraints."""

from collections.abc import Iterable
from itertools import groupby
from random import Random

from flint import fmpq

from exact.mechanisms.random_order import random_orders
from exact.model.constraints import NOTHING, Bundle
from exact.model.evidence import Efficient, Optimal, Prices
from exact.model.instance import Assignment, Instance
from exact.model.job import checkpoint
from exact.model.lottery import Lottery


class Picking:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.left = instance.left_by([])
        self.bundles: list[Bundle] = [NOTHING] * len(instance.agents)
        self.menus = [iter(agent.tier) for agent in instance.agents]
        self.looks: list[tuple[int, int]] = []  # who considered which item, in order

    @property
    def assignment(self) -> Assignment:
        return tuple(self.bundles)

    def pick(self, i: int) -> bool:
        family, resources_of = self.instance.agents[i].family, self.instance.resources_of
        for item in self.menus[i] if len(self.bundles[i]) < family.size else ():
            self.looks.append((i, item))
            if all(self.left[r] for r in resources_of[item]) and family.fits(self.bundles[i], item):
                self.bundles[i] |= {item}
                for r in resources_of[item]:
                    self.left[r] -= 1
                return True
        return False

    def proof(self) -> Efficient:
        """Once no one can pick. Going back in time, a price outweighs every later wish, and a pick outweighs its
        price and all the picker's worse items together."""
        instance, left = self.instance, list(self.left)
        weights = instance.borda_weights()
        below = [agent.depth for agent in instance.agents]  # bounds each agent's utilities for later items
        largest = max((agent.family.size * agent.depth for agent in instance.agents), default=0)
        prices: dict[int, int] = {}
        for i, item in reversed(self.looks):
            if item in self.bundles[i]:
                agent = instance.agents[i]
                for r in instance.resources_of[item]:
                    if not left[r]:
                        prices[r] = largest
                    left[r] += 1
                step = sum(prices.get(r, 0) for r in instance.resources_of[item]) + agent.family.size * below[i]
                weights[i][agent.tier[item]] += step
                below[i] += step
                largest = max(largest, agent.family.size * below[i])
        prices |= {r: largest for r, resource in enumerate(instance.resources) if not resource.maximum}
        return Efficient([Optimal(weights, [Prices(prices)])])


def in_order(instance: Instance, order: Iterable[int]) -> Picking:
    """Each agent takes all that she can before the next begins. Ties go by the order of the items."""
    checkpoint()
    picking = Picking(instance)
    for i in order:
        while picking.pick(i):
            pass
    return picking


def random_drafts(instance: Instance, chance: Random, count: int) -> Lottery:
    """In each of some random orders, the agents of a priority pick one item at a time, there and back."""
    outcomes = []
    for order in random_orders(instance, chance, count):
        picking = Picking(instance)
        for _, level in groupby(order, lambda i: instance.agents[i].priority):
            turns = list(level)
            while turns:
                turns = [i for i in turns if picking.pick(i)][::-1]
        outcomes.append((fmpq(1, count), picking.assignment))
    return Lottery.merged(len(instance.agents), outcomes)
