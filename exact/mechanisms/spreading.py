"""Spreading people over the items among which they are indifferent, in proportion to the seats.

No one's count of any top set changes. So the odds stay efficient under the same proof, and plans stay plans.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from flint import fmpq

from exact.lp.circulation import Arc, circulation
from exact.mechanisms.planning.stock import Stock, Want, divided
from exact.model.instance import Instance, Row
from exact.model.numbers import common_denominator, over_one_denominator


class _Tie(NamedTuple):
    """What all the members of a group have of some tied items. `held` lists each of those items."""

    group: int
    held: Row


def spread_by_seats(instance: Instance, rows: Sequence[Row], scale: int) -> tuple[Sequence[Row], int]:
    """Return the rows of `instance.groups` and their denominator, with the fullest items as empty as ties allow.

    Where a pool or floor stops that, the items inside it and those outside it are each evened out among themselves.
    Nothing changes unless all agents have quotas, and the pools and floors nest.
    """
    if instance.is_strict or not (instance.resources_nest and all(a.family.is_quota for a in instance.agents)):
        return rows, scale
    spread = _Spread(instance, rows, scale)
    if not spread.ties:
        return rows, scale
    while spread.ties and spread.move():
        pass
    result, factor = over_one_denominator(
        [{e: fmpq(x, size) for e, x in row.items()} for row, size in zip(spread.rows, spread.sizes, strict=True)]
    )
    return result, spread.scale * factor


class _Spread:
    """`rows` has the total of each group, and `totals` that of each item, over `scale`."""

    def __init__(self, instance: Instance, rows: Sequence[Row], scale: int) -> None:
        self.instance, self.scale, self.sizes = instance, scale, list(map(len, instance.groups))
        self.rows = [{e: x * size for e, x in row.items()} for row, size in zip(rows, self.sizes, strict=True)]
        self.totals = dict.fromkeys(range(len(instance.items)), 0)
        for row in self.rows:
            for item, amount in row.items():
                self.totals[item] += amount
        agents = [instance.agents[group[0]] for group in instance.groups]
        self.ties = self._open_ties(
            (g, agent.family.items.intersection(agent.tiers[tier]))
            for g, agent in enumerate(agents)
            for tier in sorted({agent.tier[item] for item in rows[g]})
        )
        movable = self._movable()
        self.ties = self._open_ties((g, movable.intersection(held)) for g, held in self.ties)

    def _open_ties(self, ties: Iterable[tuple[int, Iterable[int]]]) -> list[_Tie]:
        """Return those ties of which the group has some, but not all."""
        listed = (_Tie(g, {item: self.rows[g].get(item, 0) for item in sorted(items)}) for g, items in ties)
        return [t for t in listed if len(t.held) > 1 and 0 < sum(t.held.values()) < len(t.held) * self._most(t.group)]

    def _most(self, group: int) -> int:
        return self.sizes[group] * self.scale

    def _movable(self) -> set[int]:
        """Return the items that have seats to spare, or would have after some moves within ties."""
        takers: dict[int, list[int]] = {item: [] for item in self.totals}
        for k, (g, held) in enumerate(self.ties):
            for item in (item for item, amount in held.items() if amount < self._most(g)):
                takers[item].append(k)
        queue = [item for item, total in self.totals.items() if total < self.instance.supply[item] * self.scale]
        found, moved = set(queue), set()
        for item in queue:
            for k in (k for k in takers[item] if k not in moved):
                moved.add(k)
                queue += (fresh := [e for e, amount in self.ties[k].held.items() if amount and e not in found])
                found.update(fresh)
        return found

    def move(self) -> bool:
        """Go towards the most even totals as far as pools and floors allow. Return whether one of them stopped it."""
        instance = self.instance
        change = {item: total - self.totals[item] for item, total in self._even_totals().items()}
        used, step = instance.usage([self.totals]), fmpq(1)
        stops: dict[int, fmpq] = {}
        for r, push in instance.usage([change]).items():
            bound = instance.resources[r].maximum if push > 0 else instance.resources[r].minimum
            if push and (part := (bound * self.scale - used[r]) / push) < 1:
                stops[r], step = part, min(step, part)
        if not stops:
            factor = common_denominator(change.values())
            self.scale *= factor
            self.rows = [{item: amount * factor for item, amount in row.items()} for row in self.rows]
            self.totals = {item: total * factor for item, total in self.totals.items()}
            self.ties = self._open_ties(self.ties)
            self._shift({item: amount * factor for item, amount in change.items()})
            return False
        self._shift({item: amount * step for item, amount in change.items()})
        for items in (instance.resources[r].items for r, part in stops.items() if part == step):
            sides = ((g, side) for g, held in self.ties for side in (items & held.keys(), held.keys() - items))
            self.ties = self._open_ties(sides)
        return True

    def _even_totals(self) -> dict[int, fmpq]:
        """Return the totals of the tied items that are the most even for their seats, by Fujishige's decomposition."""
        load = {item: self.totals[item] for _, held in self.ties for item in held}
        for _, held in self.ties:
            for item, amount in held.items():
                load[item] -= amount
        wants = [Want(list(held), fmpq(sum(held.values()), self.sizes[g]), self.sizes[g]) for g, held in self.ties]
        supply, paths = self.instance.supply, [[item] for item in self.totals]
        totals: dict[int, fmpq] = {}
        pending = [(load, wants)]
        while pending:
            load, wants = pending.pop()
            total = sum(load.values()) + sum(want.amount * want.agents for want in wants)
            seats = sum(supply[item] for item in load)
            shares = Stock(paths, [x * total for x in supply], [0] * len(supply), self.scale * seats)
            scaled = [want._replace(amount=want.amount * seats) for want in wants]
            if crowded := shares.overdemanded({item: x * seats for item, x in load.items()}, scaled, 0):
                pending += divided(load, wants, crowded, self.scale)
            else:
                totals |= {item: fmpq(total) * supply[item] / seats for item in load}
        return totals

    def _shift(self, change: dict[int, fmpq]) -> None:
        """Move within the ties so that each item's total changes by this much, rounded either way."""
        instance, hub = self.instance, len(self.instance.resources)
        used, paths = instance.usage([self.totals]), Stock.of(instance).paths
        around = {r: above for item in change for r, above in zip(paths[item], [*paths[item][1:], hub], strict=True)}
        cells = [
            (k, item, Arc(hub + 1 + k, item, -amount, self._most(g) - amount))
            for k, (g, held) in enumerate(self.ties)
            for item, amount in held.items()
        ]
        arcs = [arc for _, _, arc in cells]
        for r, above in around.items():
            _, most, least = instance.resources[r]
            bounds = (
                (change[r].floor(), change[r].ceil())
                if r in change
                else (least * self.scale - used[r], most * self.scale - used[r])
            )
            arcs.append(Arc(r, above, *map(int, bounds)))
        flow = circulation(hub + 1 + len(self.ties), arcs)
        if isinstance(flow, set):
            raise RuntimeError("the even totals cannot be reached")
        for (k, item, _), amount in zip(cells, flow, strict=False):
            g, held = self.ties[k]
            self.rows[g][item] = held[item] = held[item] + amount
            self.totals[item] += amount
