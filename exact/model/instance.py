"""An instance: items with supplies, pools, and agents with rankings and constraints. docs/terms.md has the terms."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, chain, takewhile
from typing import Any, NamedTuple, TypeAlias, TypeVar

from exact.model.constraints import Bundle, Cap, Constraint, all_nested
from exact.model.family import Family

Entry = TypeVar("Entry")
Assignment = tuple[Bundle, ...]
Amount: TypeAlias = Any  # an `fmpq`, or an integer over a denominator that the context fixes
Row = dict[int, Amount]  # one agent's marginals, without zeros
Worth = Sequence[Mapping[int, int]]  # for each agent, what each item is worth to her


class Resource(NamedTuple):
    """A supply, pool or floor: every assignment hands out from `minimum` to `maximum` seats of these items."""

    items: Bundle
    maximum: int
    minimum: int = 0


@dataclass(frozen=True, eq=False)
class Agent:
    name: str
    tier: dict[int, int]  # her acceptable items, best first, each with the index of its tier
    constraints: tuple[Constraint, ...]
    family: Family
    priority: int = 0
    least: int = 0  # the fewest items that she may be given

    @cached_property
    def depth(self) -> int:
        """The number of tiers, which is the number of top sets."""
        return next(reversed(self.tier.values()), -1) + 1

    @cached_property
    def tiers(self) -> list[list[int]]:
        tiers: list[list[int]] = [[] for _ in range(self.depth)]
        for item, tier in self.tier.items():
            tiers[tier].append(item)
        return tiers

    @property
    def first_choices(self) -> list[int]:
        """The items of her best tier, found without listing the other tiers."""
        return [item for item, _ in takewhile(lambda entry: entry[1] == 0, self.tier.items())]

    @property
    def is_strict(self) -> bool:
        return self.depth == len(self.tier)

    @property
    def standing(self) -> Hashable:
        """Her ranking, priority and minimum, as a key. Agents with the same key differ at most in their constraints."""
        return tuple(self.tier), tuple(self.tier.values()), self.priority, self.least

    def top_set(self, tier: int) -> Bundle:
        """Return the items of this tier and of all better ones."""
        return frozenset(chain.from_iterable(self.tiers[: tier + 1]))

    def counts(self, row: Mapping[int, Amount]) -> list[Amount]:
        """Return the sum of the row over each of her top sets, the smallest set first."""
        totals: list[Amount] = [0] * self.depth
        for item, amount in row.items():
            if item in self.tier:
                totals[self.tier[item]] += amount
        return list(accumulate(totals))

    def ranks(self, bundle: Bundle) -> list[int]:
        """Return, for each top set, the most items of it that her constraints let her keep from the bundle."""
        seen = bundle & self.family.items
        if self.family.allows(seen):
            return self.counts(dict.fromkeys(seen, 1))
        order = sorted(seen, key=self.tier.__getitem__)
        ranks = [self.family.rank(frozenset(order[:k])) for k in range(len(order) + 1)]
        return self.counts({item: ranks[k + 1] - ranks[k] for k, item in enumerate(order)})

    def utilities(self, weights: Sequence[Amount]) -> dict[int, Amount]:
        """Return each item's utility, which is the sum of the weights of the top sets that hold it."""
        levels = list(accumulate(reversed(weights)))[::-1]
        return {item: levels[tier] for item, tier in self.tier.items()}


@dataclass(frozen=True, eq=False)
class Instance:
    items: tuple[str, ...]
    supply: tuple[int, ...]
    pools: tuple[Cap, ...]
    agents: tuple[Agent, ...]
    floors: tuple[Resource, ...] = ()  # each with a maximum that is out of reach

    @cached_property
    def resources(self) -> list[Resource]:
        """All limits on seats. Resource e is the supply of item e; the pools follow, and then the floors."""
        supplies = (Resource(frozenset({item}), supply) for item, supply in enumerate(self.supply))
        return [*supplies, *(Resource(pool.items, pool.maximum) for pool in self.pools), *self.floors]

    @property
    def cells(self) -> int:
        """The number of pairs of an agent and an item, as a measure of size."""
        return len(self.agents) * len(self.items)

    @cached_property
    def has_floors(self) -> bool:
        """Whether something must be handed out: a floor, or an agent's minimum."""
        return bool(self.floors) or any(agent.least for agent in self.agents)

    @cached_property
    def without_floors(self) -> "Instance":
        if not self.has_floors:
            return self
        return replace(self, floors=(), agents=tuple(replace(agent, least=0) for agent in self.agents))

    @property
    def has_rules(self) -> bool:
        """Whether it has floors or priorities, which the paper's model lacks."""
        return self.has_floors or len(self.priorities) > 1

    @cached_property
    def resources_of(self) -> list[list[int]]:
        """For each item, the numbers of the resources that a seat of it counts towards."""
        result: list[list[int]] = [[] for _ in self.items]
        for r, resource in enumerate(self.resources):
            for item in resource.items:
                result[item].append(r)
        return result

    @cached_property
    def is_matroidal(self) -> bool:
        """Whether all agents have matroids and the resources nest.

        The paper's equation (3) then says which marginals some lottery has, so no assignments need be listed.
        """
        return self.resources_nest and all(agent.family.is_matroid for agent in self.agents)

    @property
    def is_flow(self) -> bool:
        """Whether all rules are nested caps, so that the assignments are the integral flows of one network."""
        return self.resources_nest and all(agent.family.caps is not None for agent in self.agents)

    @cached_property
    def resources_nest(self) -> bool:
        return all_nested([*self.pools, *(Cap(floor.items, floor.maximum) for floor in self.floors)])

    @property
    def is_strict(self) -> bool:
        return all(agent.is_strict for agent in self.agents)

    @cached_property
    def priorities(self) -> list[int]:
        """The distinct priorities, highest first."""
        return sorted({agent.priority for agent in self.agents}, reverse=True) or [0]

    def levels(self, agents: Sequence[Agent]) -> dict[int, list[int]]:
        """Return, for each priority from the highest, the positions in `agents` of those who have it."""
        levels: dict[int, list[int]] = {priority: [] for priority in self.priorities}
        for k, agent in enumerate(agents):
            levels[agent.priority].append(k)
        return levels

    @property
    def constraints_differ(self) -> bool:
        """Whether two agents' constraints are written differently. They may still allow the same bundles."""
        return len({agent.constraints for agent in self.agents}) > 1

    @cached_property
    def groups(self) -> list[tuple[int, ...]]:
        """The agents' numbers, in groups that share a ranking, priority, minimum and equally written constraints."""
        groups: dict[object, list[int]] = {}
        for i, agent in enumerate(self.agents):
            groups.setdefault((agent.standing, frozenset(agent.family.rules), agent.family.items), []).append(i)
        return [tuple(group) for group in groups.values()]

    def by_agent(self, by_group: Iterable[Entry]) -> list[Entry]:
        """Turn one entry for each of `groups` into one entry for each agent."""
        entries = {i: entry for group, entry in zip(self.groups, by_group, strict=True) for i in group}
        return [entries[i] for i in range(len(self.agents))]

    def usage(self, rows: Iterable[Mapping[int, Amount]]) -> dict[int, Amount]:
        """Return how much of each resource the rows use in all."""
        used: dict[int, Amount] = {}
        for row in rows:
            for item, amount in row.items():
                for r in self.resources_of[item]:
                    used[r] = used.get(r, 0) + amount
        return used

    def usage_of(self, bundle: Bundle) -> dict[int, int]:
        return self.usage([dict.fromkeys(bundle, 1)])

    def left_by(self, bundles: Iterable[Bundle]) -> list[int]:
        """Return what remains of each resource once these bundles are handed out."""
        used = self.usage(dict.fromkeys(bundle, 1) for bundle in bundles)
        return [resource.maximum - used.get(r, 0) for r, resource in enumerate(self.resources)]

    def allows(self, assignment: Assignment) -> bool:
        pairs = zip(self.agents, assignment, strict=True)
        allowed = all(agent.family.allows(bundle) and len(bundle) >= agent.least for agent, bundle in pairs)
        return allowed and self.is_within(self.left_by(assignment))

    def is_within(self, left: Sequence[int]) -> bool:
        """Return whether these remainders, as from `left_by`, overdraw no resource and miss no floor."""
        return all(0 <= room <= r.maximum - r.minimum for r, room in zip(self.resources, left, strict=True))

    def full_prices(self, prices: Mapping[int, Amount]) -> list[Amount]:
        """Return for each item the sum of the prices of its supply, pools and floors. A floor's price is at most 0."""
        return [sum(prices.get(r, 0) for r in resources) for resources in self.resources_of]

    def borda_weights(self) -> list[list[int]]:
        """Return a weight of 1 on every top set, so that each tier is worth 1 more than the next."""
        return [[1] * agent.depth for agent in self.agents]

    def utilities(self, weights: Sequence[Sequence[Amount]]) -> list[dict[int, Amount]]:
        return [agent.utilities(row) for agent, row in zip(self.agents, weights, strict=True)]


def welfare(worth: Worth, assignment: Assignment) -> int:
    """Return what the assignment is worth to all the agents together."""
    return sum(values.get(item, 0) for values, bundle in zip(worth, assignment, strict=True) for item in bundle)
