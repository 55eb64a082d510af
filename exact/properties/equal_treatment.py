"""Equal treatment of equals (appendix C.1): the same ranking and the same family mean the same marginals."""

from collections.abc import Iterable, Sequence
from itertools import combinations

from exact.model.constraints import Budget, Bundle, Cap, Conflicts, Constraint
from exact.model.evidence import Holds, Unequal
from exact.model.family import Family
from exact.model.instance import Instance
from exact.model.lottery import Lottery


def equal_treatment(instance: Instance, lottery: Lottery) -> Holds | Unequal:
    """Return two equal agents whose marginals differ, or `Holds` if there are none."""
    by_ranking: dict[object, dict[object, int]] = {}
    for i, (agent, row) in enumerate(zip(instance.agents, lottery.marginals, strict=True)):
        by_ranking.setdefault(agent.standing, {}).setdefault((agent.family, frozenset(row.items())), i)
    for kinds in by_ranking.values():
        for i, j in combinations(kinds.values(), 2):
            differ = lottery.marginals[i] != lottery.marginals[j]
            if differ and same_family(instance.agents[i].family, instance.agents[j].family):
                return Unequal(i, j)
    return Holds()


def same_family(one: Family, other: Family) -> bool:
    """Whether the two allow the same bundles, however they are written."""
    return one.items == other.items and _obeys(one, other.rules) and _obeys(other, one.rules)


def _obeys(family: Family, rules: Sequence[Constraint]) -> bool:
    """Return whether every bundle of the family obeys these rules, trying only those likeliest to break each rule."""
    for rule in (rule for rule in rules if rule not in family.rules):
        if isinstance(rule, Cap | Budget):
            worst: Iterable[Bundle] = [
                family.best(rule.cost if isinstance(rule, Budget) else dict.fromkeys(rule.items, 1))
            ]
        elif isinstance(rule, Conflicts):
            worst = filter(family.allows, rule.pairs)
        else:
            worst = Family(family.items & rule.items, family.rules).bundles()
        if not all(map(rule.allows, worst)):
            return False
    return True
