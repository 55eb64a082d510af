"""A quick and incomplete search for a better assignment: agents pass single items around a cycle."""

from exact.model.instance import Assignment, Instance, Worth
from exact.model.job import checkpoint

_STOCK = -1  # the node for taking an item that no one gives up, or giving up one that no one takes
Arcs = dict[tuple[int, int], tuple[int, int | None]]  # (given, taken) → the best gain, and whose it is


def improving_cycle(
    instance: Instance, assignment: Assignment, worth: Worth, harmless: bool = False
) -> Assignment | None:
    """Return an assignment of larger welfare, or None if none is found, which does not prove that there is none.

    If `harmless`, no agent gives up an item for one that is worth less to her.
    """
    arcs = _arcs(instance, assignment, worth, harmless)
    for _ in range(len(instance.items)):
        cycle = _positive_cycle(arcs)
        if not cycle:
            break
        bundles = list(assignment)
        for given, taken in cycle:
            if (i := arcs[given, taken][1]) is not None:
                bundles[i] = (bundles[i] - {given}) | ({taken} - {_STOCK})
        if instance.allows(tuple(bundles)):  # two exchanges of one agent, or in one pool, may clash
            return tuple(bundles)
        del arcs[max(cycle, key=lambda arc: arcs[arc][0])]
    return None


def _arcs(instance: Instance, assignment: Assignment, worth: Worth, harmless: bool) -> Arcs:
    left = instance.left_by(assignment)
    arcs: Arcs = {}
    for item, resources in enumerate(instance.resources_of):
        arcs[_STOCK, item] = 0, None
        if all(left[r] for r in resources):
            arcs[item, _STOCK] = 0, None
    for i, (agent, bundle, values) in enumerate(zip(instance.agents, assignment, worth, strict=True)):
        checkpoint()
        for taken in agent.family.items - bundle:
            room = agent.family.ways_to_make_room(bundle, taken)
            for given in [_STOCK, *bundle] if room is None else room:
                gain = values[taken] - values.get(given, 0)
                if (gain >= 0 or not harmless) and ((given, taken) not in arcs or gain > arcs[given, taken][0]):
                    arcs[given, taken] = gain, i
    return arcs


def _positive_cycle(arcs: Arcs) -> list[tuple[int, int]]:
    """Return the arcs of a cycle of positive gain, or an empty list if there is none (Bellman–Ford)."""
    gain: dict[int, int] = {}
    before: dict[int, int] = {}
    while True:
        checkpoint()
        last = None
        for (tail, head), (weight, _) in arcs.items():
            if gain.get(tail, 0) + weight > gain.get(head, 0):
                gain[head], before[head], last = gain.get(tail, 0) + weight, tail, head
        if last is None:
            return []
        path: dict[int, int] = {}
        while last in before and last not in path:
            path[last] = len(path)
            last = before[last]
        if last in path:
            return [(before[node], node) for node in list(path)[path[last] :]]
