"""One assignment of maximal Borda welfare, shared among equal agents. It needs nothing of the constraints or floors."""

from exact.model.evidence import Efficient, Optimal
from exact.model.instance import Instance
from exact.model.lottery import Lottery
from exact.spaces.welfare import maximiser


def maximal_welfare(instance: Instance) -> tuple[Lottery, Efficient]:
    """Return an sd-efficient lottery that gives equal agents equal odds, and its proof. It is fair in no other way.

    Each priority weighs more than all the lower ones together, so the last optimum is optimal for every level.
    """
    maximise, levels = maximiser(instance), []
    units = [0] * len(instance.agents)
    for level in instance.levels(instance.agents).values():
        factor = 1 + sum(instance.agents[i].depth * instance.agents[i].family.size for i in level)
        units = [unit * factor for unit in units]
        for i in level:
            units[i] = 1
        weights = [[unit] * agent.depth for unit, agent in zip(units, instance.agents, strict=True)]
        optimum = maximise(instance.utilities(weights))
        levels.append(Optimal([row if any(row) else [] for row in weights], optimum.bound))
    return Lottery.certain(optimum.assignment).averaged_over(instance.groups), Efficient(levels)
