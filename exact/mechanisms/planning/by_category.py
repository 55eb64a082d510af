"""Planning with a clock for each category: sd-envy-free, and with few categories better than simultaneous eating.

If everyone has the same disjoint caps, under a quota or not, the rows that are on time within each category form one
polymatroid. Each agent has its greedy vertex, and so as much of every top set as anyone could have.
"""

from functools import partial

from exact.decomposition.matroids import decompose_marginals
from exact.mechanisms.planning.plans import Plans
from exact.mechanisms.planning.polytope_plans import PolytopePlanner
from exact.mechanisms.tie_breaking import strictly
from exact.model.instance import Instance
from exact.model.lottery import Lottery


def planning_by_category(instance: Instance) -> Lottery:
    """Return the lottery of these plans. The instance must have matroids, nested pools and no floors.

    Caps that differ between agents, or lie within others, may leave envy.
    """
    caps = {
        cap.items for agent in instance.agents for cap in agent.family.caps or [] if cap.items != agent.family.items
    }
    clocks = [-1] * len(instance.items)
    for clock, items in enumerate(sorted(caps, key=sorted)):
        joined = {clocks[item] for item in items} - {-1}
        clocks = [clock if item in items or old in joined else old for item, old in enumerate(clocks)]
    strict = strictly(instance, [not agent.is_strict for agent in instance.agents])
    plans = Plans(strict, partial(PolytopePlanner, clocks=clocks))
    return decompose_marginals(instance, strict.by_agent(plans.rows), plans.scale)
