"""A quick proof that the floors leave no envy-free lottery at all, efficient or not.

The cause is mostly local: someone with a short list must be served, and there is not enough for all who would envy her.
So a large instance is cut down to the most envious and those they envy. The others only use up more, so multipliers
that refute the part refute the whole.
"""

from dataclasses import replace

from exact.model import thresholds
from exact.model.evidence import Farkas, NoneEnvyFree
from exact.model.instance import Instance
from exact.model.job import progress
from exact.model.lottery import Lottery
from exact.properties.envy import each_envy
from exact.search.nodes import Points
from exact.search.polytopes import over_marginals


def forced_envy(instance: Instance, lottery: Lottery) -> NoneEnvyFree | None:
    """Return the proof, or None if none is found. The lottery meets the floors, and shows where to look.

    All agents must have the same nested caps, so that the proof can be over marginals.
    """
    progress("search: looking for envy that the floors force")
    kept, part, most = list(range(lottery.size)), instance, thresholds.MOST_AGENTS_FOR_FORCED_ENVY
    if lottery.size > most:
        envies = sorted(filter(None, each_envy(instance, lottery, kept)), key=lambda envy: envy.own - envy.theirs)
        kept = list(dict.fromkeys(i for envy in envies for i in (envy.other, envy.agent)))[:most]
        part = replace(instance, agents=tuple(instance.agents[i] for i in kept), floors=())
    found = Points(part, over_marginals(part), lambda i, bundle: part.agents[i].ranks(bundle)).refute_all()
    if found and isinstance(leaf := found.nodes[0], Farkas):
        envy = {(kept[i], kept[j], tier): multiplier for (i, j, tier), multiplier in leaf.envy.items()}
        return NoneEnvyFree(None, [Farkas(envy, leaf.rows)])
    return None
