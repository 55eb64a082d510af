"""Supplies, nested pools and floors, and how demand that is indifferent among several items spreads over them."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from exact.lp.network import Network
from exact.model.instance import Amount, Instance, Row

_SOURCE, _SINK = 0, 1


class Want(NamedTuple):
    """Each of `agents` takes `amount` from these items, no matter which, and at most a unit of each."""

    items: Sequence[int]
    amount: Amount
    agents: int


class Stock:
    """An item's path lists its resources: its supply, and then its pools and floors from the smallest.

    What is taken of a resource fills its `reserved` seats first. The rest uses what is `left`, and goes on up.
    """

    def __init__(self, paths: list[list[int]], left: list[Amount], reserved: list[Amount], unit: int) -> None:
        self.paths, self.left, self.reserved, self.unit = paths, left, reserved, unit

    @staticmethod
    def of(instance: Instance) -> "Stock":
        """Return the supplies and pools, with no regard to floors."""
        resources = instance.resources
        paths = [sorted(around, key=lambda r: len(resources[r].items)) for around in instance.resources_of]
        plenty = len(instance.agents) * len(instance.items) + 1  # more than this is never asked for
        return Stock(paths, [min(resource.maximum, plenty) for resource in resources], [0] * len(resources), 1)

    @staticmethod
    def within_floors(instance: Instance) -> "Stock":
        """Return a stock with one more item, a blank, that has exactly as many seats in all as the quotas add up to.

        Each floor reserves seats. So if everyone fills her quota, with blanks if need be, then the floors are met.
        """
        plain, count = Stock.of(instance), len(instance.resources)
        total = sum(agent.family.size for agent in instance.agents)
        blank, everything = count, count + 1
        paths = [[*path, everything] for path in [*plain.paths, [blank]]]
        left, reserved = [*plain.left, total, total], [0] * (count + 2)
        onwards = {r: path[k:] for path in paths for k, r in enumerate(path) if r < count}
        inside = [0] * len(left)  # the seats that are reserved in each resource, or in those within it
        for r in sorted(onwards, key=lambda r: -len(onwards[r])):
            reserved[r] = max(instance.resources[r].minimum - inside[r], 0)
            for around in onwards[r]:
                inside[around] += reserved[r]
        return Stock(paths, [most - least for most, least in zip(left, inside, strict=True)], reserved, 1)

    def over(self, unit: int) -> "Stock":
        """Return a copy over a multiple of its unit."""
        factor = unit // self.unit
        return Stock(self.paths, [x * factor for x in self.left], [x * factor for x in self.reserved], unit)

    def available(self, item: int) -> Amount:
        return self.room_along(self.paths[item])

    def room_along(self, path: Sequence[int]) -> Amount:
        """Return how much more can be taken of the first resource of a path."""
        amount = self.left[path[-1]]
        for r in reversed(path):
            amount = self.reserved[r] + min(self.left[r], amount)
        return amount

    def take(self, item: int, amount: Amount) -> None:
        for r in self.paths[item]:
            if self.reserved[r]:
                self.reserved[r] -= (filled := min(amount, self.reserved[r]))
                amount -= filled
            self.left[r] -= amount

    def exhaust(self, items: Iterable[int]) -> Amount:
        """Take all that can be had of these items, and return how much that is."""
        total = 0
        for item in items:
            total += (amount := self.available(item))
            self.take(item, amount)
        return total

    def spread(self, load: Sequence[Amount], wants: Sequence[Want]) -> list[Row] | None:
        """Return what the agents of each want take in all, beside a fixed load, or None if that does not fit."""
        network, _, edges = self._network(dict(enumerate(load)), wants)
        network.push(_SOURCE, _SINK)
        if any(network.room[edge] for edge in network.out[_SOURCE]):
            return None
        return [
            {item: x for k, item in enumerate(want.items) if (x := network.flow(first + 2 * k))}
            for want, first in zip(wants, edges, strict=True)
        ]

    def overdemanded(self, load: Row, wants: Sequence[Want], allowance: Amount) -> set[int]:
        """Return the smallest set of items whose demand exceeds their stock by most, if each had `allowance` more."""
        network, nodes, _ = self._network({item: max(x - allowance, 0) for item, x in load.items()}, wants)
        for item, x in load.items():
            if allowance > x:
                network.edge(nodes[self.paths[item][0]], _SINK, allowance - x)
        network.push(_SOURCE, _SINK)
        reached = network.distances(_SOURCE)
        return {item for item in load if reached[nodes[self.paths[item][0]]]}

    def _network(self, load: Row, wants: Sequence[Want]) -> tuple[Network, dict[int, int], list[int]]:
        """Return the network, the node of each resource, and the first of each want's edges to its items."""
        network = Network(2)
        nodes: dict[int, int] = {}
        for item, amount in load.items():
            above = _SINK
            for r in reversed(self.paths[item]):
                if r not in nodes:
                    nodes[r] = network.node()
                    network.edge(nodes[r], above, self.left[r])
                    if self.reserved[r]:
                        network.edge(nodes[r], _SINK, self.reserved[r])
                above = nodes[r]
            network.edge(_SOURCE, above, amount)
        edges = []
        for items, amount, agents in wants:
            node, most = network.node(), agents * self.unit
            edges.append(network.edge(_SOURCE, node, amount * agents) + 2)
            for item in items:
                network.edge(node, nodes[self.paths[item][0]], most)
        return network, nodes, edges


def divided(load: Row, wants: list[Want], low: set[int], unit: int) -> list[tuple[Row, list[Want]]]:
    """Return the demand for the items in `low` and for the others, when everyone takes the others first."""
    sides: list[tuple[Row, list[Want]]] = [
        ({item: x for item, x in load.items() if (item in low) == early}, []) for early in (True, False)
    ]
    for items, amount, agents in wants:
        late = [item for item in items if item not in low]
        shares = ([item for item in items if item in low], amount - len(late) * unit), (late, amount)
        for (side, listed), (some, wanted) in zip(sides, shares, strict=True):
            if wanted >= len(some) * unit or (wanted > 0 and len(some) == 1):
                for item in some:
                    side[item] += min(wanted, unit) * agents
            elif wanted > 0:
                listed.append(Want(some, wanted, agents))
    return sides
