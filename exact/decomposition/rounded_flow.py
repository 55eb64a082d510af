"""A fractional flow, spent as a sequence of integral ones.

One integral flow is kept, with every edge rounded up or down. An edge whose flow has fractional part f must spend
a probability of f rounded up and 1 − f rounded down. When either runs out it flips for good, and one augmenting
path repairs the flow. Each such flip removes a cycle from the network, so there are at most nm of them.
"""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import lru_cache
from heapq import heappop, heappush
from itertools import count

from exact.decomposition.residual import Pass, Residual
from exact.model.constraints import NOTHING, Bundle
from exact.model.job import checkpoint
from exact.model.lottery import Lottery

Cell = tuple[int, int]
Edge = tuple[Hashable, Hashable, int, Cell | None]  # tail, head, amount, and the agent and item that it stands for
_Rounded = tuple[Hashable, Hashable, bool, int, Cell | None]  # tail, head, whether it is rounded up, expiry, cell

HUB = -1  # the nodes that agents share have integers as names

_MOST_EDGES = 40  # the index of a tree is quadratic in its size, so each edge of a larger one becomes a tree


class RoundedFlow:
    """Probability is time, from 0 to `end`. The amount on an edge is its total over the time that is left."""

    def __init__(self, agents: int, end: int) -> None:
        self.now, self.end = 0, end
        self.bundles: list[set[int]] = [set() for _ in range(agents)]
        self.graph = Residual()
        self.owed: dict[int, int] = {}  # how much more each shared node must send, in units
        self._added: dict[int, int] = {}  # the same for what was just added, in units × the time left
        self._cells: list[list[Cell | None]] = []  # for each tree of the graph, and each of its edges
        self._expiries: list[list[int]] = []  # likewise: when the edge must flip for good, or `end` once it has
        self._due: list[int] = []  # the first expiry of each tree
        self._heap: list[tuple[int, int]] = []  # each of those with its tree, among others that are out of date
        self._new_names = count(HUB - 1, -1)
        self._touched = set(range(agents))
        self._last: list[Bundle] = [NOTHING] * agents
        self._entries: list[tuple[int, dict[int, Bundle]]] = []

    def add(self, tree: Sequence[Edge]) -> None:
        """Add a tree whose edges come from the root down. The flow is conserved again after `repair`."""
        checkpoint()
        pieces: list[list[_Rounded]] = []  # the tree falls apart at the edges whose flow is whole
        piece_of: dict[Hashable, list[_Rounded]] = {}
        for edge in self._round(tree):
            if edge[0] not in piece_of:
                pieces.append(piece_of.setdefault(edge[0], []))
            piece_of[edge[1]] = piece_of[edge[0]]
            piece_of[edge[0]].append(edge)
        for piece in pieces:
            if len(piece) <= _MOST_EDGES:
                self._add_piece(piece)
                continue
            names = {node: node if isinstance(node, int) else next(self._new_names) for node in piece_of}
            for tail, head, up, expiry, cell in piece:
                self._add_piece([(names[tail], names[head], up, expiry, cell)])

    def _round(self, tree: Sequence[Edge]) -> Iterator[_Rounded]:
        """Yield the fractional edges, rounded from the root down in favour of the shared nodes that have had least."""
        unit, added = self.end - self.now, self._added
        below: dict[Hashable, list[Edge]] = {}
        for tail, head, amount, cell in tree:
            edges = below.setdefault(tail, [])
            if part := amount % unit:
                edges.append((tail, head, part, cell))
            elif amount:
                self._toggle(cell)
        extra: dict[Hashable, int] = {}  # what each node gets beyond its flow
        for node, edges in below.items():
            edges.sort(key=lambda e: added.get(e[1], 0) - e[2] if isinstance(e[1], int) else -e[2])
            ups = sum([edge[2] for edge in edges], extra.get(node, unit >> 1)) // unit
            for k, (tail, head, part, cell) in enumerate(edges):
                if up := k < ups:
                    self._toggle(cell)
                extra[head] = error = unit - part if up else -part
                if isinstance(tail, int):
                    added[tail] = added.get(tail, 0) - error
                if isinstance(head, int):
                    added[head] = added.get(head, 0) + error
                yield tail, head, up, self.now + part if up else self.end - part, cell

    def _add_piece(self, edges: Sequence[_Rounded]) -> None:
        self.graph.add_tree([edge[:3] for edge in edges])
        self._expiries.append([edge[3] for edge in edges])
        self._cells.append([edge[4] for edge in edges])
        self._due.append(min(self._expiries[-1]))
        heappush(self._heap, (self._due[-1], len(self._due) - 1))

    def reserve(self, row: Mapping[int, int], sign: int) -> None:
        """Count the marginals of an agent who has no tree and is served by `give`. A sign of -1 takes them back."""
        for item, amount in row.items():
            self._added[item] = self._added.get(item, 0) - sign * amount
            self._added[HUB] = self._added.get(HUB, 0) + sign * amount

    def give(self, i: int, bundle: Bundle) -> None:
        """Replace the bundle of an agent who has no tree. The flow is conserved again after `repair`."""
        for item in self.bundles[i] ^ bundle:
            self._move(*((HUB, item) if item in bundle else (item, HUB)))
            self._toggle((i, item))

    def repair(self) -> bool:
        """Send as much of what the shared nodes owe as can be sent, and return whether the flow is conserved."""
        for node, amount in self._added.items():
            self._move(HUB, node, amount // (self.end - self.now))
        self._added = {}
        while self.owed:
            checkpoint()
            sources = {node for node, amount in self.owed.items() if amount > 0}
            if not (found := self.graph.between(sources, self.owed.keys() - sources)):
                return False
            self._move(*found[:2])
            self._flip(found[2])
        return True

    def expire(self) -> bool:
        """Flip each edge whose time is up, and return whether the flow could be kept conserved.

        If not, change some bundles with `give` and call this again.
        """
        if not self.repair():
            return False
        while self.next_expiry() == self.now:
            tree = self._heap[0][1]
            start, end, path = self.graph.around(tree, 1 << self._expiries[tree].index(self._due[tree]))
            self._flip(path)
            if start != end:
                self._move(start, end)
                return False
        return True

    def next_expiry(self) -> int:
        """Return the time at which the next edge must flip, or `end` if none must."""
        heap, due = self._heap, self._due
        while heap and due[heap[0][1]] != heap[0][0]:
            heappop(heap)
        return heap[0][0] if heap else self.end

    def spend_until(self, time: int) -> None:
        """Give the current assignment all the probability from now until then."""
        changes = {}
        for i in sorted(self._touched):
            if self.bundles[i] != self._last[i]:
                changes[i] = self._last[i] = frozenset(self.bundles[i])
        self._entries.append((time - self.now, changes))
        self.now, self._touched = time, set()

    def lottery(self) -> Lottery:
        return Lottery.weighted(len(self.bundles), self._entries)

    def _move(self, tail: int, head: int, units: int = 1) -> None:
        """Record that this many more units now flow from one shared node to another."""
        for node, change in ((tail, -units), (head, units)):
            if amount := self.owed.pop(node, 0) + change:
                self.owed[node] = amount

    def _toggle(self, cell: Cell | None) -> None:
        if cell:
            self.bundles[cell[0]] ^= {cell[1]}
            self._touched.add(cell[0])

    def _flip(self, path: list[Pass]) -> None:
        """Round each edge of the path the other way.

        Its two states share the time to the end, so it may stay in the new one for what the old one did not need.
        """
        now, end, bundles = self.now, self.end, self.bundles
        mirror = now + end
        for tree, edges in path:
            expiries, cells, closed = self._expiries[tree], self._cells[tree], 0
            for k in _positions(edges):
                if expiries[k] == now:
                    expiries[k] = end
                    closed |= 1 << k
                else:
                    expiries[k] = mirror - expiries[k]
                if cell := cells[k]:
                    bundles[cell[0]] ^= {cell[1]}
                    self._touched.add(cell[0])
            self.graph.reverse(tree, edges, closed)
            if (due := min(expiries)) != self._due[tree]:
                self._due[tree] = due
                if due != end:
                    heappush(self._heap, (due, tree))


@lru_cache(maxsize=4096)
def _positions(bits: int) -> tuple[int, ...]:
    return tuple(k for k in range(bits.bit_length()) if bits >> k & 1)
