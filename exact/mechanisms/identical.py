"""Theorem 3: one ranking and one constraint."""

from exact.lottery import Lottery
from exact.model import Instance
from exact.welfare import maximiser


def identical(instance: Instance) -> Lottery:
    """Hand out a lexicographically maximum set of items, and rotate its bundles among the agents."""
    # Under matroids the sets that can be handed out form a polymatroid, so any consistent weights find that set.
    base = 1 if instance.is_matroidal else 1 + min(sum(instance.supply), len(instance.agents) * len(instance.items))
    weights = [[base ** (agent.depth - tier) for tier in range(agent.depth)] for agent in instance.agents]
    best = maximiser(instance)(instance.utilities(weights)).assignment
    return Lottery.certain(best).averaged_over([range(len(best))])
