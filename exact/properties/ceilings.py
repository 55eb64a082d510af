"""Upper bounds on how much of a top set anyone holds. They rule out most envy without comparing every two agents.

Put the items in any order. No one holds more of a set than the most that anyone holds of the first t items, plus the
number of the set's items that come later. The bound is tight for the order in which eating or planning uses them up.
"""

from bisect import insort
from itertools import accumulate, groupby

from exact.model.evidence import Efficient, Prices
from exact.model.instance import Agent, Instance
from exact.model.job import checkpoint
from exact.model.lottery import Lottery


class Ceilings:
    def __init__(self, instance: Instance, lottery: Lottery, proof: Efficient | None) -> None:
        self.scale = lottery.scale
        order = _closing_order(instance, lottery, proof)
        self.place = sorted(range(len(order)), key=order.__getitem__)
        self.ceiling: dict[int, list[int]] = {}  # among those whom each priority may envy
        most = [0] * len(order)
        ranked = sorted(zip(instance.agents, lottery.marginals, strict=True), key=lambda pair: pair[0].priority)
        for priority, pairs in groupby(ranked, lambda pair: pair[0].priority):
            for _, row in pairs:
                total = 0
                for place, amount in sorted((self.place[item], x) for item, x in row.items()):
                    total += amount
                    most[place] = max(most[place], total)
            self.ceiling[priority] = list(accumulate(most, max))

    def of(self, agent: Agent, own: list[int]) -> list[int]:
        """Return, for each of her top sets, an upper bound on what she could keep of it from anyone whom she may envy.

        `own` has her counts. The list ends where she has as many items as she may take, since no envy is possible from
        there.
        """
        checkpoint()
        ceiling, size, scale = self.ceiling[agent.priority], agent.family.size, self.scale
        latest: list[int] = []  # minus the places of those items of the top set that come last
        bounds, bound = [], 0
        for items, count in zip(agent.tiers, own, strict=True):
            if count >= size * scale:
                break
            changed = False
            for item in items:
                if len(latest) < size or -self.place[item] < latest[-1]:
                    insort(latest, -self.place[item])
                    del latest[size:]
                    changed = True
            if changed:
                bound = min([len(latest) * scale, *(k * scale + ceiling[-last] for k, last in enumerate(latest))])
            bounds.append(bound)
        return bounds


def _closing_order(instance: Instance, lottery: Lottery, proof: Efficient | None) -> list[int]:
    """Return the items in the order in which they probably ran out: by price, and then as eating would go."""
    price = [0] * len(instance.items)
    if proof and isinstance(leaf := proof.levels[-1].bound[0], Prices):
        price = instance.full_prices(leaf.of)
    gone = [0] * len(instance.items)
    for agent, row in zip(instance.agents, lottery.marginals, strict=True):
        total = 0
        for item in sorted(row, key=agent.tier.__getitem__):
            total += row[item]
            gone[item] = max(gone[item], total)
    return sorted(range(len(gone)), key=lambda item: (-price[item], gone[item]))
