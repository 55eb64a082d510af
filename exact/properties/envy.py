"""sd-envy-freeness (Definition 2)."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache

from flint import fmpq

from exact.model.evidence import Efficient, Envy, Holds, Verdict
from exact.model.instance import Agent, Amount, Instance, Row
from exact.model.job import checkpoint
from exact.model.lottery import Lottery
from exact.model.polymatroid import choice
from exact.properties.ceilings import Ceilings

Holders = list[list[tuple[int, Amount]]]  # for each item, who may get it and how likely


def envy_freeness(instance: Instance, lottery: Lottery, proof: Efficient | None = None) -> Holds | Envy:
    """Return the largest envy, or `Holds` if there is none. A proof of efficiency only makes this quicker."""
    scan = _Scan(instance, lottery, proof)
    worst: Holds | Envy = Holds()
    margin = 0
    for i in range(len(instance.agents)):
        if found := scan.worst(i, margin):
            margin, worst = found
    return worst


def largest_envy(verdict: Verdict) -> Amount:
    """Return the largest envy, in expected items, that a verdict on sd-envy-freeness reports."""
    return verdict.theirs - verdict.own if isinstance(verdict, Envy) else 0


def each_envy(instance: Instance, lottery: Lottery, agents: Iterable[int], margin: int = 0) -> Iterator[Envy | None]:
    """Yield each of these agents' largest envy, or None if it is at most `margin / lottery.scale`."""
    scan = _Scan(instance, lottery, None)
    return (found[1] if (found := scan.worst(i, margin)) else None for i in agents)


def holders_of(rows: Sequence[Row], items: int) -> Holders:
    """Return, for each item, the agents who may get it, each with her chance."""
    holders: Holders = [[] for _ in range(items)]
    for i, row in enumerate(rows):
        for item, amount in row.items():
            holders[item].append((i, amount))
    return holders


def excesses(agent: Agent, allowed: Sequence[int], holders: Holders) -> dict[int, tuple[int, int]]:
    """Return the agents whose marginals exceed `allowed` in one of this agent's top sets.

    `allowed` has a count for each of her first top sets. Each agent found maps to her largest excess and its tier.
    """
    checkpoint()
    totals: dict[int, int] = {}
    found: dict[int, tuple[int, int]] = {}
    for item, tier in agent.tier.items():
        if tier >= len(allowed):
            break
        most = allowed[tier]
        for j, amount in holders[item]:
            totals[j] = total = totals.get(j, 0) + amount
            if total > most and (j not in found or total - most > found[j][0]):
                found[j] = total - most, tier
    return found


class _Scan:
    """Finds envy. The exact figure needs a look into every bundle, so bounds from the marginals are tried first."""

    def __init__(self, instance: Instance, lottery: Lottery, proof: Efficient | None) -> None:
        self.instance, self.lottery = instance, lottery
        self.holders = holders_of(lottery.marginals, len(instance.items))
        self.ceilings = Ceilings(instance, lottery, proof)

    def worst(self, i: int, margin: int) -> tuple[int, Envy] | None:
        """Return agent i's largest envy, as a numerator over the scale and as a verdict, if it exceeds the margin."""
        agent, scale = self.instance.agents[i], self.lottery.scale
        own = agent.counts(self.lottery.marginals[i])
        doubtful = [tier for tier, most in enumerate(self.ceilings.of(agent, own)) if most - own[tier] > margin]
        if not doubtful:
            return None
        suspects = excesses(agent, own[: doubtful[-1] + 1], self.holders)
        ranks = cache(agent.ranks)
        result = None
        for j, (bound, _) in sorted(suspects.items(), key=lambda entry: -entry[1][0]):
            if bound <= margin:
                break
            if self.instance.agents[j].priority > agent.priority:
                continue
            for tier, ceiling in enumerate(self._bounds(agent, j)):
                if ceiling - own[tier] > margin:
                    checkpoint()
                    theirs = sum(weight * ranks(bundle)[tier] for bundle, weight in self.lottery.held[j].items())
                    if theirs - own[tier] > margin:
                        margin = theirs - own[tier]
                        result = margin, Envy(i, j, tier, fmpq(own[tier], scale), fmpq(theirs, scale))
        return result

    def _bounds(self, agent: Agent, j: int) -> list[int]:
        """Return, for each of the agent's top sets, an upper bound on what she could keep of it from agent j."""
        row, scale = self.lottery.marginals[j], self.lottery.scale
        if agent.family.caps is not None:
            return agent.counts(choice(agent, row, scale))  # Proposition 3
        return [min(count, agent.family.size * scale) for count in agent.counts(row)]
