"""Whether the floors and minimums can be met at all, and who is at fault if not."""

from collections.abc import Sequence

from exact.lp.circulation import circulation, room_out_of
from exact.model.errors import BadInput, quoted
from exact.model.instance import Assignment, Instance
from exact.spaces.flows import HUB, FlowSpace

_MOST_NAMED = 8


def require_satisfiable(instance: Instance) -> None:
    """Raise `BadInput`, naming who is at fault, if no assignment meets the floors and minimums.

    Under rules other than nested caps it may miss that, but it never refuses floors that can be met.
    """
    for agent in instance.agents:
        if agent.least and agent.least > (most := agent.family.rank(agent.family.items)):
            cause = f"{quoted(agent.name)} needs {_seats(agent.least)}, but her list and limits allow only {most}"
            raise BadInput("min", f"the minimums cannot be met: {cause}")
    if instance.has_floors and isinstance(cut := _flow(space := FlowSpace(instance)), set):
        raise _at_fault(instance, space, cut)


def some_assignment(instance: Instance) -> Assignment | None:
    """Return an assignment that meets the floors, or None. Only under nested caps does None prove there is none."""
    space = FlowSpace(instance)
    if any(agent.least > agent.family.size for agent in instance.agents) or isinstance(flow := _flow(space), set):
        return None
    bundles: list[set[int]] = [set() for _ in instance.agents]
    for (i, item), arc in space.cells.items():
        if flow[arc]:
            bundles[i].add(item)
    assignment = tuple(map(frozenset, bundles))
    return assignment if instance.allows(assignment) else None


def _flow(space: FlowSpace) -> list[int] | set[int]:
    return circulation(space.nodes, space.arcs)


def _at_fault(instance: Instance, space: FlowSpace, cut: set[int]) -> BadInput:
    """Return the error that explains a cut of the network into which more must flow than can leave it."""
    needed, room = _seats(sum(arc.lower for arc in space.arcs if arc.enters(cut))), room_out_of(cut, space.arcs)
    floors = _floors_into(instance, space, cut)
    if HUB in cut:  # beyond it lie floors that too little can reach
        cause = f"the floors on {_named(floors)} need {needed} filled, but lists and limits can fill only {room}"
        return BadInput("floors", f"the floors cannot be met: {cause}")
    arcs = (space.arcs[k] for k in space.agent_arcs)
    needy = [agent.name for agent, arc in zip(instance.agents, arcs, strict=True) if agent.least and arc.enters(cut)]
    if floors:  # each lies inside a pool, or has a supply, that is too small with it
        who = f" and the minimums of {_named(needy)}" * bool(needy)
        cause = f"the floors on {_named(floors)}{who} need {needed}, but pools and supplies leave only {room}"
        return BadInput("floors", f"the floors cannot be met: {cause}")
    subject = f"these {len(needy)} people need" if len(needy) > 1 else "this person needs"
    cause = f"{subject} {needed}, but can get only {room} of those listed: {_named(needy)}"
    return BadInput("min", f"the minimums cannot be met: {cause}")


def _floors_into(instance: Instance, space: FlowSpace, cut: set[int]) -> list[str]:
    arcs = ((instance.resources[r], space.arcs[k]) for r, k in space.resource_arcs.items())
    items = {e for floor, arc in arcs if arc.lower and arc.enters(cut) for e in floor.items}
    return [instance.items[item] for item in sorted(items)]


def _named(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED:,} more" * (len(names) > _MOST_NAMED)
    return (", ".join(map(quoted, names[:_MOST_NAMED])) or "no item") + more


def _seats(count: int) -> str:
    return f"{quoted(count)} seat{'s' * (count != 1)}"
