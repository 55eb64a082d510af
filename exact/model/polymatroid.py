"""The marginals that one agent can have under a matroid, and the choice function of the paper's section 3.

These marginals form the polytope conv(F): all averages of her allowed bundles. A point of it is scaled by its `mass`,
which stands for probability 1, so that its amounts can be integers.
"""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Iterator, Mapping
from functools import lru_cache

from exact.model.constraints import NOTHING, Bundle
from exact.model.family import Family
from exact.model.instance import Agent, Amount, Row
from exact.model.job import checkpoint


class Point(ABC):
    """One agent's marginals, `row`, which change item by item and always stay inside her polytope."""

    def __init__(self, family: Family, mass: Amount) -> None:
        self.family = family
        self.mass = mass
        self.row: Row = {}

    @abstractmethod
    def add(self, item: int, wanted: Amount) -> Amount:
        """Add as much of the item as fits, up to `wanted`, and return how much that was."""

    @abstractmethod
    def remove(self, item: int, amount: Amount) -> None: ...

    @abstractmethod
    def tight_set(self, item: int) -> Bundle:
        """Return why no more of the item fits: a set that holds it, and of which the point already has the most
        allowed.
        """

    @abstractmethod
    def exchanges(self) -> Iterator[tuple[Bundle, Bundle | None]]:
        """Yield pairs of sets: an item of the first can grow if one of the second shrinks, or freely for None."""

    def fill(self, row: Mapping[int, Amount], tolerance: Amount = 0) -> Bundle | None:
        """Grow towards `row`. Return None if all of it fits, and else a set of which it has too much."""
        for item, amount in row.items():
            wanted = amount - self.row.get(item, 0)
            if wanted > 0 and wanted - self.add(item, wanted) > tolerance:
                return self.tight_set(item)
        return None

    def _record(self, item: int, change: Amount) -> None:
        if amount := self.row.pop(item, 0) + change:
            self.row[item] = amount


class CapsPoint(Point):
    """A point under nested caps, where the room for an item is the least room of the caps around it."""

    def __init__(self, family: Family, mass: Amount) -> None:
        super().__init__(family, mass)
        self.caps = family.caps or []
        self.room = {id(cap): cap.maximum * mass for cap in self.caps}

    def add(self, item: int, wanted: Amount) -> Amount:
        rooms = (self.room[id(cap)] for cap in self.family.covering[item])
        amount = min(wanted, self.mass - self.row.get(item, 0), *rooms)
        self.remove(item, -amount)
        return amount

    def remove(self, item: int, amount: Amount) -> None:
        self._record(item, -amount)
        for cap in self.family.covering[item]:
            self.room[id(cap)] += amount

    def tight_set(self, item: int) -> Bundle:
        full = [cap.items for cap in self.family.covering[item] if not self.room[id(cap)]]
        return max(full, key=len, default=frozenset({item}))

    def exchanges(self) -> Iterator[tuple[Bundle, Bundle | None]]:
        growing = self.family.items - {item for item, amount in self.row.items() if amount == self.mass}
        for cap in self.caps:
            if not self.room[id(cap)] and (ins := growing & cap.items):
                yield ins, cap.items.intersection(self.row)
                growing -= ins
        yield growing, None


class MixedPoint(Point):
    """For any matroid, a mixture of allowed bundles that grows along augmenting paths (Cunningham, 1984).

    Each augmentation follows the lexicographically first shortest path and saturates one of its arcs. So there
    are O(m³) of them for one `add`, and each splits at most m bundles.
    """

    def __init__(self, family: Family, mass: Amount) -> None:
        super().__init__(family, mass)
        self.mixture: dict[Bundle, Amount] = {NOTHING: mass}
        self._room = lru_cache(maxsize=20_000)(family.ways_to_make_room)

    def add(self, item: int, wanted: Amount) -> Amount:
        added: Amount = 0
        while added < wanted and (path := self._search(item)[0]):
            added += self._augment(path, wanted - added)
        self._record(item, added)
        return added

    def remove(self, item: int, amount: Amount) -> None:
        self._record(item, -amount)
        for bundle, part in self._take([bundle for bundle in self.mixture if item in bundle], amount):
            self._shift(bundle, bundle - {item}, part)

    def resize(self, mass: Amount, like: Bundle) -> None:
        """Change the mass. If it shrinks, the bundles most like the given one go."""
        if mass >= self.mass:
            self._shift(None, NOTHING, mass - self.mass)
        else:
            for bundle, part in self._take(sorted(self.mixture, key=lambda b: len(b ^ like)), self.mass - mass):
                self._shift(bundle, None, part)
                for item in bundle:
                    self._record(item, -part)
        self.mass = mass

    def tight_set(self, item: int) -> Bundle:
        reached = self._search(item)[1]
        base = reached & next(iter(self.mixture))  # every bundle of the mixture spans a tight set
        return reached.union(e for e in self.family.items - reached if not self.family.fits(base, e))

    def exchanges(self) -> Iterator[tuple[Bundle, Bundle | None]]:
        groups: dict[Bundle | None, set[int]] = {}
        for item in sorted(self.family.items):
            groups.setdefault(self._replaceable(item), set()).add(item)
        return ((frozenset(ins), outs) for outs, ins in groups.items() if outs != NOTHING)

    def _replaceable(self, item: int) -> Bundle | None:
        outs = NOTHING
        for bundle in self.mixture:
            if item not in bundle:
                room = self._room(bundle, item)
                if room is None:
                    return None
                outs |= room
        return outs

    def _search(self, start: int) -> tuple[list[int], Bundle]:
        """Return a shortest path on which each item replaces the next in some bundle, and the last fits freely.

        If there is none, the path is empty, and the second value holds the items that the search reached.
        """
        checkpoint()
        before = {start: start}
        queue = deque([start])
        while queue:
            item = queue.popleft()
            outs = self._replaceable(item)
            if outs is None:
                path = [item]
                while path[-1] != start:
                    path.append(before[path[-1]])
                return path[::-1], NOTHING
            for out in sorted(outs.difference(before)):
                before[out] = item
                queue.append(out)
        return [], frozenset(before)

    def _augment(self, path: list[int], wanted: Amount) -> Amount:
        arcs = list(zip(path, [*path[1:], None], strict=True))
        hosts = [[bundle for bundle in self.mixture if self._hosts(bundle, *arc)] for arc in arcs]
        amount = min(wanted, *(sum(self.mixture[bundle] for bundle in bundles) for bundles in hosts))
        parts: dict[Bundle, list[tuple[Amount, int]]] = {}
        for k, bundles in enumerate(hosts):
            for bundle, part in self._take(bundles, amount):
                parts.setdefault(bundle, []).append((part, k))
        # A shortest path has no shortcut, so one bundle can make any of its exchanges together.
        for bundle, shares in parts.items():
            before = bundle
            for part, k in sorted(shares, reverse=True):
                after = (before | {arcs[k][0]}) - {arcs[k][1]}
                self._shift(before, after, part)
                before = after
        return amount

    def _hosts(self, bundle: Bundle, item: int, out: int | None) -> bool:
        if item in bundle or (out is not None and out not in bundle):
            return False
        room = self._room(bundle, item)
        return out is None if room is None else out in room

    def _take(self, bundles: list[Bundle], amount: Amount) -> list[tuple[Bundle, Amount]]:
        """Return parts of these bundles whose weights sum to `amount`. All but the last are whole bundles."""
        parts = []
        for bundle in bundles:
            if amount:
                parts.append((bundle, min(amount, self.mixture[bundle])))
                amount -= parts[-1][1]
        return parts

    def _shift(self, source: Bundle | None, target: Bundle | None, amount: Amount) -> None:
        for bundle, change in ((source, -amount), (target, amount)):
            if bundle is not None and (weight := self.mixture.pop(bundle, 0) + change):
                self.mixture[bundle] = weight


def origin(family: Family, mass: Amount) -> Point:
    """Return the point of the family's polytope that holds nothing."""
    return MixedPoint(family, mass) if family.caps is None else CapsPoint(family, mass)


def choice(agent: Agent, offer: Mapping[int, Amount], mass: Amount = 1) -> Row:
    """Return what the agent takes of an offer: down her ranking, as much of each item as is offered and still fits.

    This is the paper's choice function F[x].
    """
    point = origin(agent.family, mass)
    for item in sorted(agent.family.items.intersection(offer), key=agent.tier.__getitem__):
        point.add(item, offer[item])
    return point.row
