"""Decomposition under nested caps and pools, where marginals are a flow and assignments are integral flows."""

from collections.abc import Container, Hashable, Sequence

from exact.decomposition.rounded_flow import HUB, Edge, RoundedFlow
from exact.model.constraints import Cap
from exact.model.instance import Agent, Instance, Row
from exact.model.job import checkpoint
from exact.model.lottery import Lottery


def decompose_flow(instance: Instance, rows: Sequence[Row], scale: int) -> Lottery:
    """Return a lottery whose marginals are the rows, which must be feasible and are integers over `scale`."""
    flow = RoundedFlow(len(rows), scale)
    for i, (agent, row) in enumerate(zip(instance.agents, rows, strict=True)):
        flow.add(agent_tree(i, rounded_sets(agent, agent.family.caps or [], row, scale), row))
    add_resources(flow, instance, rows)
    while flow.now < scale:
        checkpoint()
        if not flow.expire():
            raise RuntimeError("the marginals are not a flow")
        flow.spend_until(flow.next_expiry())
    return flow.lottery()


def rounded_sets(agent: Agent, caps: Sequence[Cap], row: Row, scale: int) -> list[Container[int]]:
    """Return nested sets of items, smallest first. From each, every draw gives her what she expects, rounded.

    Under a quota her top sets nest too, which gives the utility guarantee of Budish, Che, Kojima and Milgrom.
    """
    if inner := [cap.items for cap in caps if not cap.items.issuperset(row)]:
        return [*inner, row]
    if agent.family.size <= 1:
        return [row]
    parts = sorted((item for item, amount in row.items() if amount < scale), key=agent.tier.__getitem__)
    ends = (k for k in range(2, len(parts)) if agent.tier[parts[k - 1]] != agent.tier[parts[k]])
    return [*(parts[:k] for k in ends), row]


def agent_tree(i: int, sets: Sequence[Container[int]], row: Row) -> list[Edge]:
    """Return the edges of agent i, which run from the hub down through her sets to the items."""
    lowest, tree = _tree(sets, [(i, k) for k in range(len(sets))], row)
    leaves = ((lowest[item], item, amount, (i, item)) for item, amount in row.items())
    return [*((parent, node, amount, None) for node, parent, amount in tree), *leaves]


def add_resources(flow: RoundedFlow, instance: Instance, rows: Sequence[Row]) -> None:
    """Add the edges from the items up through the pools and floors to the hub, each as a tree of its own."""
    totals: Row = {}
    for row in rows:
        for item, amount in row.items():
            totals[item] = totals.get(item, 0) + amount
    nodes = range(len(instance.items), len(instance.resources))
    sets = sorted((instance.resources[r].items for r in nodes), key=len)
    lowest, tree = _tree(sets, nodes, totals)
    for tail, head, amount in [*((item, lowest[item], amount) for item, amount in totals.items()), *tree]:
        flow.add([(tail, head, amount, None)])


def _tree(
    caps: Sequence[Container[int]], nodes: Sequence[Hashable], row: Row
) -> tuple[dict[int, Hashable], list[tuple[Hashable, Hashable, int]]]:
    """Return the node of the smallest set around each item, and each set's node with its parent and its total.

    The sets must nest and come smallest first.
    """
    lowest: dict[int, Hashable] = dict.fromkeys(row, HUB)
    tree = []
    for k in reversed(range(len(caps))):
        if inside := [item for item in row if item in caps[k]]:
            tree.append((nodes[k], lowest[inside[0]], sum(row[item] for item in inside)))
            lowest.update(dict.fromkeys(inside, (nodes[k])))
    return lowest, tree
