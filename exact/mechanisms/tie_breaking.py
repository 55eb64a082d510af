"""Breaking ties, for the mechanisms that need strict rankings."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from flint import fmpq

from exact.model.constraints import Bundle
from exact.model.instance import Agent, Instance

_GRID = 720  # an agent's demand for an item is counted in these parts


def strictly(instance: Instance, whose: Sequence[bool]) -> Instance:
    """Return the instance in which these agents break their ties, towards items that go well together and that are
    little in demand."""
    demand: Counter[int] = Counter()
    for agent in instance.agents:
        ahead = 0
        for tier in agent.tiers:
            share = min(max(agent.family.size - ahead, 0), len(tier)) * _GRID // len(tier)
            demand.update(dict.fromkeys(tier, share + 1))
            ahead += len(tier)
    pressure = [fmpq(demand[item], supply or 1) for item, supply in enumerate(instance.supply)]
    ease = {item: k for k, item in enumerate(sorted(range(len(pressure)), key=pressure.__getitem__, reverse=True))}
    agents = list(instance.agents)
    for i, agent in enumerate(agents):
        if whose[i]:
            best = _favourite(agent, ease)
            order = (e for tier in agent.tiers for e in sorted(tier, key=lambda e: (e not in best, -ease[e])))
            agents[i] = replace(agent, tier={item: k for k, item in enumerate(order)})
    return replace(instance, agents=tuple(agents))


def _favourite(agent: Agent, ease: dict[int, int]) -> Bundle:
    """Return a lexicographically best bundle, and among those the one whose items are easiest to get."""
    base = agent.family.size + 1
    return agent.family.best({e: len(ease) * base ** (agent.depth - k) + ease[e] for e, k in agent.tier.items()})
