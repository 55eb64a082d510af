"""The instance that a certificate embeds."""

from collections.abc import Collection, Hashable, Iterable, Iterator
from itertools import accumulate
from typing import NamedTuple
from unicodedata import normalize

from .constraints import Rule, cap, read_rule
from .family import Family
from .reading import (
    MAX_NAME,
    Bundle,
    Json,
    array,
    at_most,
    fields,
    name,
    names,
    natural,
    require,
    table,
    tick,
    timed,
    whole,
)
from .showing import show

Assignment = dict[str, Bundle]


class Agent(NamedTuple):
    tier: dict[str, int]  # her acceptable items, best first, each with the index of its tier
    depth: int  # how many tiers, and so how many top sets
    family: Family
    priority: int
    least: int

    def top_set(self, item: Json) -> Bundle:
        last = self.tier[name(item, self.tier)]
        return frozenset(other for other, tier in self.tier.items() if tier <= last)

    def counts(self, amounts: Iterable[tuple[str, int]]) -> list[int]:
        """Return the total amount in each of her top sets. She must list the items."""
        tick()
        totals = [0] * self.depth
        for item, amount in amounts:
            totals[self.tier[item]] += amount
        return list(accumulate(totals))

    def allows(self, bundle: Bundle) -> bool:
        return self.tier.keys() >= bundle and self.family.allows(bundle)


class Instance:
    def __init__(self, document: Json, extended: bool = True) -> None:
        """Formats 2 and 3 are `extended` by floors, minimums and priorities."""
        self.extended = extended
        items, agents, shared, pools, floors = fields(document, "items", "agents", constraints=[], pools=[], floors=[])
        require(extended or "floors" not in document, "floors need format 2")
        if isinstance(items, list):
            require(all(isinstance(item, str) for item in items), "an item needs a name")
            items = dict.fromkeys(_distinct(items), 1)
        self.supply = {item: natural(items[item]) for item in _distinct(table(items))}
        self.items = frozenset(self.supply)
        self.pools: list[Rule] = []
        self.pools_of: dict[str, list[int]] = {item: [] for item in self.supply}
        for k, pool in enumerate(array(pools)):
            members, maximum = fields(pool, "items", "max")
            self.pools.append(cap(names(members, self.items), natural(maximum)))
            for item in members:
                self.pools_of[item].append(k)
        listed = (fields(floor, "items", "min") for floor in array(floors))
        self.floors = [(names(members, self.items), natural(least)) for members, least in listed]
        self.floors_of: dict[str, list[int]] = {item: [] for item in self.supply}
        for k, (scope, _) in enumerate(self.floors):
            for item in scope:
                self.floors_of[item].append(k)
        self._shared = [read_rule(rule, self.items) for rule in array(shared)]
        self._families: dict[Hashable, Family] = {}
        self.agents = {who: self._agent(agents[who]) for who in _distinct(table(agents))}
        self.priorities = sorted({agent.priority for agent in self.agents.values()}, reverse=True) or [0]

    def _agent(self, document: Json) -> Agent:
        tick()
        ranking, constraints, priority, least = fields(document, "ranking", constraints=[], priority=0, min=0)
        require(self.extended or not document.keys() & {"priority", "min"}, "min and priority need format 2")
        listed, tiers = array(ranking), list(range(len(ranking)))
        if list in map(type, ranking):
            ties = [entry if isinstance(entry, list) else [entry] for entry in ranking]
            require(all(ties), "a tie is empty")
            listed, tiers = [item for tie in ties for item in tie], [k for k, tie in enumerate(ties) for _ in tie]
        names(listed, self.items)
        own = [read_rule(rule, self.items) for rule in array(constraints)]
        key = tuple((rule.kind, rule.data) for rule in own)
        if key not in self._families:
            self._families[key] = Family(self._shared + own, self.items)
        tier = dict(zip(listed, tiers, strict=True))
        return Agent(tier, len(ranking), self._families[key], whole(priority), natural(least))

    def has_only_quotas(self) -> bool:
        """Return whether each constraint of an agent is a cap on all the items that she lists."""
        pairs = ((agent, rule) for agent in self.agents.values() for rule in agent.family.rules)
        return all(rule.kind == "cap" and rule.scope.issuperset(agent.tier) for agent, rule in timed(pairs))

    def has_floors_or_priorities(self) -> bool:
        """Return whether it lists a floor, gives someone a minimum above 0, or has unequal priorities."""
        return bool(self.floors) or len(self.priorities) > 1 or any(agent.least for agent in self.agents.values())

    def same_as(self, other: "Instance") -> bool:
        """Return whether the two differ only in the order of their lists and objects, and in rules that say nothing."""
        pairs = timed((agent, other.agents[who]) for who, agent in self.agents.items())
        return self._outline() == other._outline() and all(
            (a.tier, a.family.data, a.least) == (b.tier, b.family.data, b.least) for a, b in pairs
        )

    def _outline(self) -> tuple[object, ...]:
        priorities = {who: agent.priority * (len(self.priorities) > 1) for who, agent in self.agents.items()}
        return self.supply, {pool.data for pool in self.pools}, {floor for floor in self.floors if floor[1]}, priorities

    def shortfall(self, bundles: Assignment, stock: "Stock", items: Iterable[str] | None = None) -> str | None:
        """Return a minimum that one of these agents misses, or a floor that is missed when this stock is left.

        If `items` are given, only their floors are looked at.
        """
        for who, bundle in bundles.items():
            if len(bundle) < (least := self.agents[who].least):
                return f"gives {show(who)} {len(bundle)} items, below the minimum of {show(least)}"
        floors = range(len(self.floors)) if items is None else {k for item in items for k in self.floors_of[item]}
        for scope, least in (self.floors[k] for k in timed(sorted(floors))):
            if (given := sum(self.supply[item] - stock.items[item] for item in scope)) < least:
                return f"hands out {given} seats of {show(scope)}, below the floor of {show(least)}"
        return None

    def assignment(self, document: Json) -> Assignment:
        return {name(who, self.agents): names(items, self.items) for who, items in table(document).items()}

    def wasteless_assignments(self) -> Iterator[Assignment]:
        """Yield every assignment in which no agent can add an item."""
        options = {who: set(a.family.bundles(list(a.tier))) for who, a in self.agents.items()}
        order = list(options)
        stack: list[tuple[Assignment, Stock]] = [({}, Stock(self))]
        while stack:
            tick()
            given, stock = stack.pop()
            if len(given) < len(order):
                who = order[len(given)]
                free = {item for item in self.supply if stock.has(item)}
                for bundle in filter(free.issuperset, options[who]):
                    after = stock.without(bundle)
                    if not after.overdrawn(bundle):
                        stack.append((given | {who: bundle}, after))
            elif not self.shortfall(given, stock) and not any(
                item not in bundle and bundle | {item} in options[who]
                for item in filter(stock.has, timed(self.supply))
                for who, bundle in given.items()
            ):
                yield given


class Stock:
    """What is left of each supply and pool."""

    def __init__(self, instance: Instance, source: "Stock | None" = None) -> None:
        self.instance = instance
        self.items: dict[str, int] = dict(source.items if source else instance.supply)
        self.pools: list[int] = list(source.pools) if source else [pool.maximum for pool in instance.pools]

    def add(self, bundle: Bundle, amount: int) -> None:
        for item in bundle:
            self.items[item] += amount
            for k in self.instance.pools_of[item]:
                self.pools[k] += amount

    def without(self, bundle: Bundle) -> "Stock":
        tick()
        after = Stock(self.instance, self)
        after.add(bundle, -1)
        return after

    def has(self, item: str) -> bool:
        return self.items[item] > 0 and all(self.pools[k] > 0 for k in self.instance.pools_of[item])

    def overdrawn(self, items: Iterable[str]) -> str | None:
        """Return how the supply or a pool of one of these items is exceeded, or None if none is."""
        for item in sorted(items):
            if self.items[item] < 0:
                return f"exceeds the supply of {show(item)} by {-self.items[item]}"
            for k in self.instance.pools_of[item]:
                if self.pools[k] < 0:
                    return f"exceeds the pool {show(self.instance.pools[k].scope)} by {-self.pools[k]}"
        return None


def _distinct(listed: Collection[str]) -> Collection[str]:
    """Return the names, or reject them if two are Unicode spellings of the same text."""
    at_most(max(map(len, listed), default=0), MAX_NAME, "characters in a name")  # normalising takes quadratic time
    require(len({normalize("NFC", entry) for entry in timed(listed)}) == len(listed), "two names are the same")
    return listed
