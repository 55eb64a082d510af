"""Which items a person would rather have after a draw, and one true sentence on why she missed the best of them.

A sentence states facts of the drawn assignment, the rules and her odds. docs/draw.md lists them.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from certify.checker.instance import Stock
from certify.checker.reading import Bundle
from certify.checker.verify import Verified
from certify.figures import counted, percent

_MOST_NAMED = 4


class Outcome:
    """A drawn assignment, with the holders of each item and the seats that are left."""

    def __init__(self, verified: Verified, assignment: Mapping[str, Sequence[str]]) -> None:
        self.instance, self.odds = verified.instance, verified.marginals
        self.bundles = {who: frozenset(items) for who, items in assignment.items()}
        self.holders: dict[str, list[str]] = {item: [] for item in self.instance.supply}
        self.left = Stock(self.instance)
        for who, bundle in self.bundles.items():
            self.left.add(bundle, -1)
            for item in bundle:
                self.holders[item].append(who)
        agents = self.instance.agents
        taken = [(item, holders) for item, holders in self.holders.items() if holders]
        self._lowest_priority = {item: min(agents[who].priority for who in holders) for item, holders in taken}
        self._worst_tier = {item: max(agents[who].tier[item] for who in holders) for item, holders in taken}

    def wanted(self, who: str) -> Iterator[str]:
        """Yield, best first, each item that her rules would let her take if she gave up those that she ranks lower."""
        agent, bundle = self.instance.agents[who], self.bundles[who]
        for item in agent.tier:
            kept = self._at_least_as_good(who, item)
            if len(kept) >= agent.family.size:
                return
            if item not in bundle and agent.family.allows(kept | {item}):
                yield item

    def missed(self, who: str) -> str | None:
        """Return her best item that she lacks and either wants or ranks above one that she got, or above nothing."""
        agent, bundle = self.instance.agents[who], self.bundles[who]
        worst = max((agent.tier[item] for item in bundle), default=agent.depth)
        better = (item for item, tier in agent.tier.items() if tier < worst and item not in bundle)
        firsts = [item for item in (next(self.wanted(who), None), next(better, None)) if item is not None]
        return min(firsts, key=agent.tier.__getitem__, default=None)

    def reason(self, who: str) -> str:
        """Return the sentence for her, or the empty string if she missed nothing."""
        item = self.missed(who)
        if item is None:
            return ""
        rank = self.instance.agents[who].tier[item] + 1
        cause = self._own_rule(who, item) or self._no_seat(who, item) or self._despite_a_seat(who, item)
        return f"{item}, your choice {rank}, {cause}."

    def _at_least_as_good(self, who: str, item: str) -> Bundle:
        tier = self.instance.agents[who].tier
        return frozenset(other for other in self.bundles[who] if tier[other] <= tier[item])

    def _own_rule(self, who: str, item: str) -> str | None:
        """Return how her own rules bar the item, alone or beside those that she likes as much."""
        family, kept = self.instance.agents[who].family, self._at_least_as_good(who, item)
        if not family.allows(frozenset({item})):
            return "is not allowed by your limits, even on its own"
        rule = next((rule for rule in family.rules if rule.excess(kept | {item}) > 0), None)
        if rule is None:
            return None
        for other in sorted(kept):  # keep only the items that the rule needs to be broken
            if rule.excess(kept - {other} | {item}) > 0:
                kept -= {other}
        verbs = {"conflicts": "clashes with", "budget": "would exceed your budget together with"}
        return (
            f"{verbs.get(rule.kind, 'cannot be combined with')} {_named(kept)}, "
            "which you got and ranked at least as high"
        )

    def _no_seat(self, who: str, item: str) -> str | None:
        """Return how the item or one of its pools is full, even if she gave up the items that she ranks lower."""
        agent, seats, odds = self.instance.agents[who], self.instance.supply[item], self.odds[who].get(item)
        chance = f"your chance of it was {percent(odds)}" if odds else "the lottery gave you no chance of it"
        if not seats:
            return "had no seats"
        if not self.left.items[item]:
            others = "others" if seats > 1 else "someone else"
            if self._lowest_priority[item] > agent.priority:
                others = f"{'people' if seats > 1 else 'someone'} with a higher priority"
            elif self._worst_tier[item] < agent.tier[item]:
                others = f"{'people' if seats > 1 else 'someone'} who ranked it higher"
            return f"was full: its {counted(seats, 'seat')} went to {others}, and {chance}"
        worse = self.bundles[who] - self._at_least_as_good(who, item)
        for k in self.instance.pools_of[item]:
            pool = self.instance.pools[k]
            if not self.left.pools[k] and pool.scope.isdisjoint(worse):
                shared = f" shared with {_named(pool.scope - {item})}" if len(pool.scope) > 1 else ""
                return (
                    f"falls under a limit of {counted(pool.maximum, 'seat')}{shared}, which was reached, and {chance}"
                )
        return None

    def _despite_a_seat(self, who: str, item: str) -> str:
        """Return what keeps her from taking a free seat, as an addition or in exchange for one worse item."""
        agent, bundle, instance = self.instance.agents[who], self.bundles[who], self.instance
        full_pools = [instance.pools[k].scope for k in instance.pools_of[item] if not self.left.pools[k]]
        exchanges = [
            other
            for other in sorted(bundle - self._at_least_as_good(who, item))
            if agent.family.allows(bundle - {other} | {item}) and all(other in scope for scope in full_pools)
        ]
        can_add = not full_pools and agent.family.allows(bundle | {item})
        if can_add or not all(self._is_needed(other, item) for other in exchanges):
            return "had a free seat that you could have taken, but this draw left it empty"
        if exchanges:
            return f"had a free seat, but you were needed in {_named(exchanges)} to reach a minimum number of people"
        return "had a free seat, but to take it you would have had to give up more than one of your other items"

    def _is_needed(self, held: str, instead: str) -> bool:
        """Return whether a floor would be missed if one holder of the first item moved to the second."""
        floors = (self.instance.floors[k] for k in self.instance.floors_of[held])
        return any(
            instead not in scope and sum(len(self.holders[item]) for item in scope) == least for scope, least in floors
        )


def _named(items: Iterable[str]) -> str:
    names = sorted(items)
    if len(names) > _MOST_NAMED:
        names[_MOST_NAMED - 1 :] = [f"{len(names) - _MOST_NAMED + 1} others"]
    return " and ".join([", ".join(names[:-1]), names[-1]]) if len(names) > 1 else names[0]
