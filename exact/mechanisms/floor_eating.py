"""Vigilant eating under floors, by flows: no one eats what would make the floors impossible to meet.

The meal is first run as if there were no floors. If its end cannot be completed to a flow that meets them, Newton's
method finds the last moment that can, and a cut that is tight then. From that moment everything that enters the cut
is held at its lower bound, and the meal is run again.
"""

from dataclasses import replace

from flint import fmpq

from exact.lp.circulation import Arc, circulation, room_out_of
from exact.mechanisms.meal import Cell, Meal
from exact.model.constraints import NOTHING, Cap
from exact.model.family import Family
from exact.model.instance import Instance, Row
from exact.model.job import progress
from exact.model.numbers import common_denominator
from exact.spaces.flows import FlowSpace


def eating_within_floors(instance: Instance) -> list[Row]:
    """Return everyone's odds. Rankings must be strict, the assignments must be flows, and the floors within reach."""
    space = FlowSpace(instance)
    narrowed = instance.without_floors
    limits: dict[Cell, fmpq] = {}
    while True:
        meal = Meal(narrowed, limits)
        rows = meal.run()
        course = _Course(space, meal)
        if not (tight := course.rewind()):
            return rows
        progress(f"eating within the floors: time {course.time / course.scale:.3f}")
        gone = {r for r, time in meal.sold_out.items() if time * course.scale <= course.time}
        closed = NOTHING.union(*(narrowed.resources[r].items for r in gone))
        for cell, k in space.cells.items():
            if cell not in limits and (k in tight or cell[1] in closed):
                limits[cell] = fmpq(course.eaten(k), course.scale)
        narrowed = _narrowed(narrowed, instance, space, tight)


class _Course:
    """A meal up to some time, in integers over `scale`. The cells that have a limit are settled."""

    def __init__(self, space: FlowSpace, meal: Meal) -> None:
        self.space = space
        self.scale = common_denominator(time for bite in meal.bites.values() for time in bite)
        self.time = int(meal.now * self.scale)
        self.bites = {space.cells[cell]: [int(t * self.scale) for t in bite] for cell, bite in meal.bites.items()}
        self.settled = {space.cells[cell] for cell in meal.limits}
        self.used = [k for k in range(len(space.arcs)) if k not in self.settled or k in self.bites]

    def eaten(self, k: int) -> int:
        start, end = self.bites.get(k, (0, 0))
        return max(min(end, self.time) - start, 0)

    def rewind(self) -> set[int]:
        """Go back to the last moment from which the floors can be met. Return the arcs into a cut then tight."""
        tight: set[int] = set()
        while isinstance(cut := circulation(self.space.nodes, arcs := list(map(self._arc, self.used))), set):
            tight = {k for k, arc in zip(self.used, arcs, strict=True) if arc.enters(cut)}
            self._stop_at(room_out_of(cut, arcs) - sum(self.space.arcs[k].lower for k in tight) * self.scale, tight)
        return tight

    def _arc(self, k: int) -> Arc:
        tail, head, lower, upper = self.space.arcs[k]
        lower = self.eaten(k) if k in self.bites else lower * self.scale
        return Arc(tail, head, lower, lower if k in self.settled else upper * self.scale)

    def _stop_at(self, room: int, arcs: set[int]) -> None:
        """Go back to the last moment at which no more than `room` has been eaten along these arcs."""
        changes = sorted(pair for k in arcs & self.bites.keys() for pair in zip(self.bites[k], (1, -1), strict=True))
        now = eaters = 0
        for time, change in changes:
            if eaters * (time - now) > room:
                break
            now, room, eaters = time, room - eaters * (time - now), eaters + change
        self.time, self.scale = now * eaters + room, self.scale * eaters
        self.bites = {k: [start * eaters, end * eaters] for k, (start, end) in self.bites.items()}


def _narrowed(narrowed: Instance, instance: Instance, space: FlowSpace, tight: set[int]) -> Instance:
    """Return `narrowed` with the lower bounds of the tight arcs as upper ones too.

    That spares a cut for each floor that is reached later.
    """
    pools = [
        Cap(instance.resources[r].items, space.arcs[k].lower) for r, k in space.resource_arcs.items() if k in tight
    ]
    agents = list(narrowed.agents)
    for k in tight & space.cap_arcs.keys():
        i, items = space.cap_arcs[k]
        family = agents[i].family
        agents[i] = replace(agents[i], family=Family(family.items, [*family.rules, Cap(items, space.arcs[k].lower)]))
    return replace(narrowed, pools=tuple(dict.fromkeys([*narrowed.pools, *pools])), agents=tuple(agents))
