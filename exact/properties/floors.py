"""Whether the floors and minimums can be met at all, and who is at fault if not."""

import shlex
from dataclasses import replace

from exact.lp.circulation import circulation, room_out_of
from exact.model.errors import BadInput, quoted, several_quoted
from exact.model.instance import Assignment, Instance
from exact.spaces.flows import HUB, FlowSpace
from exact.spaces.welfare import maximiser


def require_satisfiable(instance: Instance) -> None:
    """Raise `BadInput`, naming who is at fault, if no assignment meets the floors and minimums.

    Without matroids it may miss that, since the question is NP-hard, but it never refuses floors that can be met.
    """
    for agent in instance.agents:
        if agent.least and agent.least > (most := agent.family.rank(agent.family.items)):
            cause = f"{quoted(agent.name)} needs {_seats(agent.least)}, but her list and limits allow only {most}"
            raise BadInput("min", f"the minimums cannot be met: {cause}")
    if instance.has_floors and isinstance(cut := _flow(space := FlowSpace(instance)), set):
        raise _at_fault(instance, space, cut)
    if instance.has_floors and not instance.is_flow and instance.is_matroidal:
        maximiser(instance)([{} for _ in instance.agents])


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
        names = several_quoted(floors)
        cause = f"the floors on {names} need {needed} filled, but lists and limits can fill only {room}"
        return BadInput("floors", f"the floors cannot be met: {cause}{_cure(instance)}")
    arcs = (space.arcs[k] for k in space.agent_arcs)
    needy = [agent.name for agent, arc in zip(instance.agents, arcs, strict=True) if agent.least and arc.enters(cut)]
    if floors:  # each lies inside a pool, or has a supply, that is too small with it
        who = f" and the minimums of {several_quoted(needy)}" * bool(needy)
        cause = f"the floors on {several_quoted(floors)}{who} need {needed}, but pools and supplies leave only {room}"
        return BadInput("floors", f"the floors cannot be met: {cause}{_cure(instance)}")
    subject = f"these {len(needy)} people need" if len(needy) > 1 else "this person needs"
    cause = f"{subject} {needed}, but can get only {room} of those listed: {several_quoted(needy)}"
    return BadInput("min", f"the minimums cannot be met: {cause}")


def _cure(instance: Instance) -> str:
    """Return the end of the message: the items in least demand whose cancelling is enough, if such are found."""
    listers, interest = [0] * len(instance.items), [0.0] * len(instance.items)
    for agent in instance.agents:
        place = 0
        for tier in agent.tiers:
            place += len(tier)
            for item in tier:
                listers[item] += 1
                interest[item] += 1 / place  # where everyone lists everything, the places still tell the items apart
    cancelled: list[int] = []
    while isinstance(cut := _flow(space := FlowSpace(instance)), set):
        named = set(_floors_into(instance, space, cut))
        least = {min(floor.items): floor.minimum for floor in instance.floors if len(floor.items) == 1}
        candidates = [item for item in least if instance.items[item] in named]
        if not candidates:
            return ""
        # Items that too few people list must go in any case. Cancelling them may be enough for the others.
        going = [item for item in candidates if min(listers[item], instance.supply[item]) < least[item]]
        excess = sum(arc.lower for arc in space.arcs if arc.enters(cut)) - room_out_of(cut, space.arcs)
        enough = max(1, excess // max(least[item] for item in candidates))
        cancelled += going or sorted(candidates, key=interest.__getitem__)[:enough]
        floors = tuple(floor for floor in instance.floors if len(floor.items) > 1 or min(floor.items) not in cancelled)
        supply = tuple(0 if item in cancelled else seats for item, seats in enumerate(instance.supply))
        instance = replace(instance, floors=floors, supply=supply)
    names = [instance.items[item] for item in sorted(cancelled, key=interest.__getitem__)]
    options = " ".join(f"--cancel{'=' if name[:1] == '-' else ' '}{shlex.quote(name)}" for name in names)
    how = f"add {options}" if options.isprintable() else "use --cancel ITEM"
    return f". In least demand: {several_quoted(names)}. To cancel {'them' if len(names) > 1 else 'it'}, {how}"


def _floors_into(instance: Instance, space: FlowSpace, cut: set[int]) -> list[str]:
    arcs = ((instance.resources[r], space.arcs[k]) for r, k in space.resource_arcs.items())
    items = {e for floor, arc in arcs if arc.lower and arc.enters(cut) for e in floor.items}
    return [instance.items[item] for item in sorted(items)]


def _seats(count: int) -> str:
    return f"{quoted(count)} seat{'s' * (count != 1)}"
