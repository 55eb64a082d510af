"""Paths in a directed graph made of many small trees, about one for each agent, that meet in a few shared nodes.

An item may have thousands of edges. So the search runs over the shared nodes alone, and an index says which trees
lead from one to another. A path through the fewest trees uses no edge twice, since two passes that met would give a
shortcut. A set of one tree's edges is written as an integer, with bit k for its edge k.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from itertools import pairwise

Arc = tuple[Hashable, Hashable, bool]  # a parent, its child, and whether the edge points towards the parent
Pass = tuple[int, int]  # the number of a tree, and the edges on which a path crosses it

_NONE: set[int] = set()


class _Tree:
    """Each edge points towards the root or towards the leaves, until it is closed and points neither way."""

    __slots__ = ("leafward", "pairs", "rootward", "routes", "shared")

    def __init__(self, arcs: Sequence[Arc]) -> None:
        routes, last_edge = {arcs[0][0]: 0}, {arcs[0][0]: 0}
        self.rootward = 0
        for k, (parent, child, rootward) in enumerate(arcs):
            routes[child], last_edge[child] = routes[parent] | 1 << k, 1 << k
            self.rootward |= rootward << k
        self.leafward = 2 ** len(arcs) - 1 - self.rootward
        self.routes = {node: route for node, route in routes.items() if isinstance(node, int)}  # from the root
        self.shared = [(node, route, last_edge[node]) for node, route in self.routes.items()]
        self.pairs: set[tuple[int, int]] = set()  # what the index holds of this tree

    def between(self, start: int, end: int) -> int:
        """Return the edges between two shared nodes."""
        return self.routes[start] ^ self.routes[end]

    def connections(self) -> set[tuple[int, int]]:
        """Return the pairs of shared nodes such that the tree leads from the first to the second."""
        no_climb, no_descent = ~self.rootward, ~self.leafward
        starts, ends = [], []
        for node, route, last_edge in self.shared:
            if not last_edge & no_climb:
                starts.append((node, route, route & no_climb))
            if not last_edge & no_descent:
                ends.append((node, route, route & no_descent))
        # An edge that cannot be passed does no harm if it lies on both routes from the root.
        return {(a, b) for a, up, x in starts for b, down, y in ends if not (x | y) & (up ^ down) and a != b}


class Residual:
    """The directions in which a rounded flow can still change by one unit."""

    def __init__(self) -> None:
        self._trees: list[_Tree] = []
        self._onward: dict[int, dict[int, dict[int, None]]] = defaultdict(dict)  # the trees from a node to another
        self._backward: dict[int, set[int]] = defaultdict(set)  # the nodes from which some tree leads to a node

    def add_tree(self, arcs: Sequence[Arc]) -> None:
        """Add a tree under the next number. Its arcs come from the root down.

        A node whose name is an integer is shared, and must be the root or a leaf.
        """
        self._trees.append(_Tree(arcs))
        self.reverse(len(self._trees) - 1, 0, 0)

    def reverse(self, number: int, edges: int, closed: int) -> None:
        """Turn these edges of a tree round, and remove those of them that are `closed`."""
        tree, onward = self._trees[number], self._onward
        tree.rootward = (tree.rootward ^ edges) & ~closed
        tree.leafward = (tree.leafward ^ edges) & ~closed
        before, tree.pairs = tree.pairs, tree.connections()
        for start, end in before - tree.pairs:
            if len(trees := onward[start][end]) > 1:
                del trees[number]
            else:
                del onward[start][end]
                self._backward[end].remove(start)
        for start, end in tree.pairs - before:
            if end in (heads := onward[start]):
                heads[end][number] = None
            else:
                heads[end] = {number: None}
                self._backward[end].add(start)

    def around(self, number: int, edge: int) -> tuple[int, int, list[Pass]]:
        """Return a path along this edge of a tree, with its first and last node. It is a cycle if there is one."""
        tree = self._trees[number]
        routes, entries, exits = tree.routes, set(), set()
        for start, end in tree.pairs:
            if (routes[start] ^ routes[end]) & edge:
                entries.add(start)
                exits.add(end)
        if found := self.between(exits, entries):
            end, start, path = found
            return start, start, [(number, tree.between(start, end)), *path]
        start, end = min(entries), min(exits)
        return start, end, [(number, tree.between(start, end))]

    def between(self, sources: set[int], targets: set[int]) -> tuple[int, int, list[Pass]] | None:
        """Return the first node, the last node and the passes of a path through the fewest trees, if there is a path.

        The search goes level by level from both ends, and each time widens the side that is narrower.
        """
        onward, backward = self._onward, self._backward
        ahead, behind = [sources], [targets]
        seen_ahead, seen_behind = set(sources), set(targets)
        while not (met := ahead[-1] & behind[-1]):
            if len(ahead[-1]) <= len(behind[-1]):
                levels, seen, level = ahead, seen_ahead, _NONE.union(*map(onward.__getitem__, ahead[-1]))
            else:
                levels, seen, level = behind, seen_behind, _NONE.union(*map(backward.__getitem__, behind[-1]))
            level -= seen
            if not level:
                return None
            seen |= level
            levels.append(level)
        nodes = [min(met)]
        for level in ahead[-2::-1]:
            nodes.insert(0, min(level & backward[nodes[0]]))
        for level in behind[-2::-1]:
            nodes.append(min(onward[nodes[-1]].keys() & level))
        path = []
        for start, end in pairwise(nodes):
            number = next(reversed(onward[start][end]))  # the latest to change, whose data is still in the cache
            path.append((number, self._trees[number].between(start, end)))
        return nodes[0], nodes[-1], path

    def reach(self, nodes: Iterable[int], forward: bool) -> set[int]:
        """Return the shared nodes to which these lead if `forward`, and otherwise those that lead to these."""
        neighbours = self._onward if forward else self._backward
        reached = level = set(nodes)
        while level := _NONE.union(*(neighbours[node] for node in level)) - reached:
            reached |= level
        return reached
