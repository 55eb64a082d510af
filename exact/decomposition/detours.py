"""Decomposition under clashes and budgets, where most rows still fit a flow. It may fail where a lottery exists.

Within the few items that she may get, an agent's constraints are mostly nested caps. Any other agent makes a detour:
she spends the bundles that spoil this first, while the flow still has room to make up for them, and then joins it.
"""

from collections.abc import Container, Sequence
from itertools import combinations
from math import comb
from random import Random

from flint import fmpq

from exact.decomposition.flows import add_resources, agent_tree, rounded_sets
from exact.decomposition.mixtures import Mixture
from exact.decomposition.rounded_flow import HUB, RoundedFlow
from exact.model.constraints import NOTHING, Bundle
from exact.model.family import Family
from exact.model.instance import Agent, Instance
from exact.model.job import checkpoint, progress
from exact.model.lottery import Lottery, marginals_of
from exact.model.numbers import over_one_denominator

_MOST_SWITCHES = 300  # in one repair
_MOST_ROUNDINGS = 200  # that are tried one by one, to see that an agent needs no caps at all
_ROUNDS = 200  # how often, over the whole time, those who are off their detours try again


def decompose_with_detours(instance: Instance, mixtures: Sequence[Mixture]) -> Lottery | None:
    """Return a lottery with the marginals of these mixtures, or None if none is found."""
    lottery, share = start_with_detours(instance, mixtures)
    return lottery if share == 1 else None


def start_with_detours(instance: Instance, mixtures: Sequence[Mixture]) -> tuple[Lottery, fmpq]:
    """Return the first part of such a lottery, scaled up to a whole one, and the share of the probability that it has.

    The share is 1 if the decomposition succeeds, and 0 if the resources do not nest. Every bundle handed out lies on
    the face of its agent's mixture.
    """
    if instance.resources_nest:
        run = _Run(instance, *over_one_denominator(mixtures))
        run.go()
        if run.flow.now:
            return run.flow.lottery(), fmpq(run.flow.now, run.flow.end)
    return Lottery(len(mixtures), []), fmpq(0)


def _sets(agent: Agent, held: dict[Bundle, int]) -> list[Container[int]] | None:
    """Return nested sets such that every rounding of her marginals within them is allowed, or else None."""
    row, mass = marginals_of(held), sum(held.values())
    caps = Family(frozenset(row), agent.family.rules).caps
    if caps is None:
        sure = frozenset(item for item, amount in row.items() if amount == mass)
        parts, more = row.keys() - sure, -(-sum(row.values()) // mass) - len(sure)
        roundings = (sure.union(items) for items in combinations(parts, more))
        if comb(len(parts), more) > _MOST_ROUNDINGS or not all(map(agent.family.allows, roundings)):
            return None
    return rounded_sets(agent, caps or [], row, mass)


class _Run:
    def __init__(self, instance: Instance, held: list[dict[Bundle, int]], scale: int) -> None:
        self.agents, self.chance = instance.agents, Random(0)
        self.flow = RoundedFlow(len(held), scale)
        self.left = dict(enumerate(held))  # of each agent outside the flow, the time that each bundle has yet to get
        self.awkward: dict[int, list[Bundle]] = {}
        self.ends: dict[int, tuple[Bundle, int]] = {}  # her bundle now, and when its time is up
        rows = [marginals_of(bundles) for bundles in held]
        for i, row in enumerate(rows):
            self.flow.reserve(row, 1)
            self._place(i)
        add_resources(self.flow, instance, rows)

    def go(self) -> None:
        """Spend the probability until none is left, or the flow cannot be repaired."""
        flow, next_round = self.flow, 0
        while flow.now < flow.end:
            checkpoint()
            for i in [i for i, (_, end) in self.ends.items() if end == flow.now]:
                self._switch(i, None)
                self._place(i)
            if not self._settle():
                return
            if self.ends and flow.now >= next_round:
                progress(f"from the odds to a lottery: {len(self.ends)} agents are on a detour")
                next_round = flow.now + flow.end // _ROUNDS
                self._resume_detours()
            flow.spend_until(min([flow.next_expiry(), *(end for _, end in self.ends.values())]))

    def _place(self, i: int) -> None:
        """Put her in the flow if what is left fits it, and else on her likeliest bundle."""
        left = self.left[i]
        if (sets := _sets(self.agents[i], left)) is not None:
            row = marginals_of(self.left.pop(i))
            self.flow.give(i, NOTHING)
            self.flow.reserve(row, -1)
            self.flow.add(agent_tree(i, sets, row))
            return
        kept: dict[Bundle, int] = {}
        for bundle in sorted(left, key=left.__getitem__, reverse=True):
            if _sets(self.agents[i], kept | {bundle: left[bundle]}) is not None:
                kept[bundle] = left[bundle]
        self.awkward[i] = [bundle for bundle in left if bundle not in kept] or list(left)
        self._switch(i, next(iter(kept)))

    def _switch(self, i: int, bundle: Bundle | None) -> None:
        if i in self.ends:
            old, end = self.ends.pop(i)
            self.left[i][old] = end - self.flow.now
            if end == self.flow.now:
                del self.left[i][old]
        if bundle is not None:
            self.ends[i] = bundle, self.flow.now + self.left[i][bundle]
            self.flow.give(i, bundle)

    def _resume_detours(self) -> None:
        """Each agent who can takes an awkward bundle, if the flow alone makes up for it."""
        for i, (old, _) in list(self.ends.items()):
            for bundle in () if old in self.awkward[i] else self.awkward[i]:
                self._switch(i, bundle)
                if self.flow.repair():
                    break
                self._switch(i, old)
                self.flow.repair()

    def _settle(self) -> bool:
        """Where the flow cannot repair itself, switch bundles: each time the one that best evens out the two sides."""
        switches = 0
        while not self.flow.expire():
            switches += 1
            if switches > _MOST_SWITCHES or not self.ends:
                return False
            owed, graph = self.flow.owed, self.flow.graph
            stuck = graph.reach((node for node in owed if owed[node] > 0), forward=True)
            starved = graph.reach((node for node in owed if owed[node] < 0), forward=False)
            options = (
                (_harm(old, new, stuck, starved) + self.chance.random() * (1 + switches / 20), i, new)
                for i, (old, _) in self.ends.items()
                for new in self.left[i]
                if new != old
            )
            self._switch(*min(options, key=lambda option: option[0])[1:])
        return True


def _harm(old: Bundle, new: Bundle, stuck: set[int], starved: set[int]) -> float:
    """Return how much a switch adds to the surplus of the `stuck` nodes, and to the lack of the `starved` ones."""
    harm = len(old ^ new) / 10
    for nodes, sign in ((stuck, 1), (starved, -1)):
        harm += sign * (len(new & nodes) - len(old & nodes) - (len(new) - len(old)) * (HUB in nodes))
    return harm
