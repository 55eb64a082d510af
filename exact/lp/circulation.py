"""Flows with a lower and an upper bound on each arc, and as much entering each node as leaves it."""

from typing import NamedTuple

from exact.lp.network import Network
from exact.model.instance import Amount


class Arc(NamedTuple):
    tail: int
    head: int
    lower: Amount
    upper: Amount

    def enters(self, cut: set[int]) -> bool:
        """Return whether the arc leads from outside the set of nodes into it."""
        return self.head in cut and self.tail not in cut


def room_out_of(cut: set[int], arcs: list[Arc]) -> Amount:
    """Return the most flow that can leave the set of nodes."""
    return sum(arc.upper for arc in arcs if arc.tail in cut and arc.head not in cut)


def circulation(nodes: int, arcs: list[Arc]) -> list[Amount] | set[int]:
    """Return the flow on each arc, or, if there is no such flow, a set of nodes that proves it (Hoffman's cut).

    More flow must enter that set than can leave it. No arc's lower bound may exceed its upper one.
    """
    network = Network(nodes + 2)
    source, sink = nodes, nodes + 1
    excess: list[Amount] = [0] * nodes
    for tail, head, lower, upper in arcs:
        network.edge(tail, head, upper - lower)
        if lower:
            excess[head] += lower
            excess[tail] -= lower
    for node, amount in enumerate(excess):
        if amount:
            network.edge(*((source, node) if amount > 0 else (node, sink)), abs(amount))
    if network.push(source, sink) == sum(amount for amount in excess if amount > 0):
        return [arc.lower + network.flow(2 * k) for k, arc in enumerate(arcs)]
    reached = network.distances(source)
    return {node for node in range(nodes) if reached[node]}
