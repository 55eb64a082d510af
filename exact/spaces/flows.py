"""The assignments under nested caps, pools and floors, as the integral flows of one network."""

from collections.abc import Sequence

from exact.lp.circulation import Arc
from exact.model.constraints import Bundle, Cap, nested
from exact.model.instance import Instance

HUB = 0


class FlowSpace:
    """Flow runs from the hub down each agent's caps, across to the items, and up through the resources to the hub.

    A rule that is no cap, or that crosses another, is left out. The flows then include all assignments, and more.
    """

    def __init__(self, instance: Instance) -> None:
        self.nodes = 1
        self.arcs: list[Arc] = []
        self.resource_arcs: dict[int, int] = {}
        self.cap_arcs: dict[int, tuple[int, Bundle]] = {}  # by arc: whose cap it is, and on which items
        self.agent_arcs: list[int] = []  # what each agent gets in all
        self.cells: dict[tuple[int, int], int] = {}
        lowest = dict.fromkeys(range(len(instance.items)), HUB)
        caps = [Cap(resource.items, resource.maximum) for resource in instance.resources]
        kept: list[Cap] = []
        for r in sorted(range(len(caps)), key=lambda r: (-len(caps[r].items), -r)):
            if r < len(instance.items) or all(nested(caps[r], other) for other in kept):
                kept.append(caps[r])
                items, maximum, minimum = instance.resources[r]
                self.resource_arcs[r] = len(self.arcs)
                self.arcs.append(Arc(self.nodes, self._node(items, lowest), minimum, maximum))
        for i, agent in enumerate(instance.agents):
            self.agent_arcs.append(len(self.arcs))
            whole = Cap(agent.family.items, max(agent.family.size, agent.least))
            inner = [cap for cap in reversed(agent.family.caps or []) if cap.items != whole.items]
            self._add_agent(i, [whole, *inner], agent.least, lowest)

    def _add_agent(self, i: int, caps: Sequence[Cap], least: int, entrances: dict[int, int]) -> None:
        lowest = dict.fromkeys(caps[0].items, HUB)
        for cap in caps:
            self.cap_arcs[len(self.arcs)] = i, cap.items
            node = self.nodes
            self.arcs.append(Arc(self._node(cap.items, lowest), node, least if cap is caps[0] else 0, cap.maximum))
        for item in sorted(lowest):
            self.cells[i, item] = len(self.arcs)
            self.arcs.append(Arc(lowest[item], entrances[item], 0, 1))

    def _node(self, items: Bundle, lowest: dict[int, int]) -> int:
        """Add a node around these items, and return the one around it."""
        parent = lowest[min(items)] if items else HUB
        lowest.update(dict.fromkeys(items, self.nodes))
        self.nodes += 1
        return parent
