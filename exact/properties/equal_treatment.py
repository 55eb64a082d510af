"""Equal treatment of equals (appendix C.1): the same ranking and the same family mean the same marginals."""

from itertools import combinations, zip_longest

from exact.evidence import Holds, Unequal
from exact.family import Family
from exact.lottery import Lottery
from exact.model import Instance


def equal_treatment(instance: Instance, lottery: Lottery) -> Holds | Unequal:
    by_ranking: dict[object, dict[object, int]] = {}
    for i, (agent, row) in enumerate(zip(instance.agents, lottery.marginals, strict=True)):
        by_ranking.setdefault(frozenset(agent.tier.items()), {}).setdefault((agent.family, frozenset(row.items())), i)
    for kinds in by_ranking.values():
        for i, j in combinations(kinds.values(), 2):
            differ = lottery.marginals[i] != lottery.marginals[j]
            if differ and same_family(instance.agents[i].family, instance.agents[j].family):
                return Unequal(i, j)
    return Holds()


def same_family(one: Family, other: Family) -> bool:
    """Whether the two allow the same bundles, however they are written."""
    if one.items != other.items:
        return False
    if set(one.rules) == set(other.rules):
        return True
    return all(mine == theirs for mine, theirs in zip_longest(one.bundles(), other.bundles()))
