"""Eating under matroids and strict rankings, simulated from event to event."""

from collections.abc import Iterator, Mapping
from heapq import heappop, heappush
from itertools import filterfalse
from typing import NamedTuple

from flint import fmpq

from exact.model.instance import Instance, Row
from exact.model.job import checkpoint
from exact.model.polymatroid import origin

Cell = tuple[int, int]  # an agent and an item


class Bite(NamedTuple):
    start: fmpq
    end: fmpq


class Meal:
    """Probabilistic serial. At an event a resource runs out, or an agent has no room for more of an item.

    Each priority starts when the one above it has finished. Floors play no part.
    """

    def __init__(self, instance: Instance, limits: Mapping[Cell, fmpq] | None = None) -> None:
        """`limits` holds some agents to less than the whole of some items."""
        self.instance, self.limits = instance, limits or {}
        self.now = self.start = fmpq(0)
        self.bites: dict[Cell, Bite] = {}
        self.sold_out = {r: self.now for r, resource in enumerate(instance.resources) if not resource.maximum}
        self.points = [origin(agent.family, fmpq(1)) for agent in instance.agents]
        self.menus: list[Iterator[int]] = [iter(agent.tier) for agent in instance.agents]
        self.plates: dict[int, tuple[int, Bite]] = {}  # each eater's item, until she would have had her fill
        self.eaters: list[set[int]] = [set() for _ in instance.resources]
        self.left = [fmpq(resource.maximum) for resource in instance.resources]
        self.measured = [self.now] * len(self.left)  # when `left` was last brought up to date
        self.gone = {item for resource in instance.resources if not resource.maximum for item in resource.items}
        self.changed: set[int] = set()
        self.due: dict[int, int] = {}  # the current event of agent i, or of resource ~r
        self.events: list[tuple[fmpq, int, int]] = []
        self.clock = 0

    def run(self) -> list[Row]:
        """Return what each agent has eaten when all have finished."""
        for level in self.instance.levels(self.instance.agents).values():
            self.start = self.now
            self._feed(set(level))
        return [point.row for point in self.points]

    def _feed(self, hungry: set[int]) -> None:
        while True:
            checkpoint()
            for i in sorted(hungry):
                self._serve(i)
            for r in sorted(self.changed):
                self.due.pop(~r, None)
                if self.eaters[r]:
                    self._schedule(~r, self.now + self.left[r] / len(self.eaters[r]))
            self.changed.clear()
            if not self.plates:
                return
            hungry = self._advance()

    def _schedule(self, subject: int, time: fmpq) -> None:
        self.clock += 1
        self.due[subject] = self.clock
        heappush(self.events, (time, self.clock, subject))

    def _advance(self) -> set[int]:
        """Move on to the next event, and return those who must then choose another item."""
        hungry: set[int] = set()
        while self.events and not (hungry and self.events[0][0] != self.now):
            time, number, subject = heappop(self.events)
            if self.due.get(subject) == number:
                self.now = time
                hungry |= {subject} if subject >= 0 else self.eaters[~subject]
                if subject < 0:
                    self.sold_out[~subject] = time
                    self.gone.update(self.instance.resources[~subject].items)
        for i in hungry:
            item, (since, until) = self.plates.pop(i)
            self.bites[i, item] = Bite(since, self.now)
            del self.due[i]
            self.points[i].remove(item, until - self.now)
            for r in self._measure(item):
                self.eaters[r].remove(i)
        return hungry

    def _serve(self, i: int) -> None:
        family = self.instance.agents[i].family
        if self.now - self.start == family.size:
            return
        for item in filter(family.items.__contains__, filterfalse(self.gone.__contains__, self.menus[i])):
            if (limit := self.limits.get((i, item), 1)) and (room := self.points[i].add(item, limit)):
                self.plates[i] = item, Bite(self.now, self.now + room)
                self._schedule(i, self.now + room)
                for r in self._measure(item):
                    self.eaters[r].add(i)
                return

    def _measure(self, item: int) -> list[int]:
        """Bring what is left of the item's resources up to date, and return those resources."""
        for r in self.instance.resources_of[item]:
            if r not in self.changed:
                self.left[r] -= len(self.eaters[r]) * (self.now - self.measured[r])
                self.measured[r] = self.now
                self.changed.add(r)
        return self.instance.resources_of[item]
