"""Whether any envy is justified, which it is if the envied agent could make way. docs/certificate.md defines it."""

from collections.abc import Iterator
from functools import cache

from flint import fmpq

from exact.model.constraints import Cap
from exact.model.evidence import Efficient, Holds, JustifiedEnvy
from exact.model.instance import Instance
from exact.model.job import checkpoint
from exact.model.lottery import Lottery
from exact.properties.ceilings import Ceilings
from exact.properties.envy import excesses, holders_of


def has_only_quotas(instance: Instance) -> bool:
    """Return whether `no-justified-envy` is defined: each constraint of an agent is a cap on all that she lists.

    This goes by the constraints as written, because the checkers do.
    """
    return all(
        isinstance(constraint, Cap) and constraint.items.issuperset(agent.tier)
        for agent in instance.agents
        for constraint in agent.constraints
    )


def no_justified_envy(instance: Instance, lottery: Lottery, proof: Efficient | None = None) -> Holds | JustifiedEnvy:
    """Return the largest justified envy, or `Holds` if there is none. A proof of efficiency only makes this quicker."""
    ways = WaysToMakeRoom(instance, lottery)
    holders = holders_of(lottery.marginals, len(instance.items))
    ceilings = Ceilings(instance, lottery, proof)
    verdict: Holds | JustifiedEnvy = Holds()
    margin = 0
    for i, agent in enumerate(instance.agents):
        own = agent.counts(lottery.marginals[i])
        doubtful = [tier for tier, most in enumerate(ceilings.of(agent, own)) if most - own[tier] > margin]
        if not doubtful:
            continue
        ranks = cache(agent.ranks)
        for j, (excess, _) in excesses(agent, own[: doubtful[-1] + 1], holders).items():
            if excess <= margin or not (top_sets := ways.top_sets(i, j)):
                continue
            checkpoint()
            for tier, most in enumerate(agent.counts(lottery.marginals[j])[:top_sets]):
                if min(most, agent.family.size * lottery.scale) - own[tier] > margin:
                    envy = sum(weight * ranks(bundle)[tier] for bundle, weight in lottery.held[j].items()) - own[tier]
                    if envy > margin:
                        margin, verdict = envy, JustifiedEnvy(i, j, tier, fmpq(envy, lottery.scale))
    return verdict


class WaysToMakeRoom:
    """For a feasible lottery under quotas: over which top sets one agent could make way for another."""

    def __init__(self, instance: Instance, lottery: Lottery) -> None:
        self.agents, self.odds, self.one = instance.agents, lottery.marginals, lottery.scale
        sizes = [sum(row.values()) for row in self.odds]
        self.above_minimum = [size > a.least * self.one for a, size in zip(self.agents, sizes, strict=True)]
        used = instance.usage(self.odds)
        just_met = [r for k, r in enumerate(instance.resources) if 0 < used.get(k, 0) == r.minimum * self.one]
        needed = frozenset().union(*(floor.items for floor in just_met))
        # For each agent, of how many top sets she could take more: within her quota, or by dropping a worse item.
        self.room = [
            agent.depth
            if size < agent.family.size * self.one
            else max((agent.tier[item] for item in row if item not in needed), default=0)
            for agent, row, size in zip(self.agents, self.odds, sizes, strict=True)
        ]

    def top_sets(self, i: int, j: int) -> int:
        """Return over how many of the top sets of i, best first, her envy of j would be justified."""
        if self.agents[j].priority > self.agents[i].priority:
            return 0
        return max([self.room[i] if self.above_minimum[j] else 0, *self._swaps(i, j)])

    def _swaps(self, i: int, j: int) -> Iterator[int]:
        """Yield the tier of each item that i may get and j could take over. It lies outside that many top sets."""
        wanted, held = self.agents[j].tier, self.odds[j]
        return (self.agents[i].tier[e] for e in self.odds[i] if e in wanted and held.get(e, 0) < self.one)
