"""The plan of an agent with a quota when there are floors or minimums, and the market of such agents (Theorem C)."""

from collections.abc import Iterable, Sequence

import numpy as np

from exact.mechanisms.planning.closing import FIXED, Closing, Portion
from exact.mechanisms.planning.market import Market
from exact.mechanisms.planning.quota_plans import QuotaPlanner
from exact.mechanisms.planning.quota_table import Array, QuotaTable
from exact.mechanisms.planning.stock import Stock
from exact.model.instance import Agent, Instance


class FloorPlanner:
    """She fills her quota, with blanks as far as her `min` allows, and is late only where she cannot avoid it."""

    def __init__(self, agent: Agent, blank: int, start: int) -> None:
        """`blank` is the item that stands for an unused part of a quota. Her priority eats from the time `start`."""
        self.agent, self.planner, self.blank, self.start = agent, QuotaPlanner(agent), blank, start
        self.size, self.has_ties = self.planner.size, self.planner.has_ties
        self.items: Sequence[int] = [*self.planner.items, *[blank] * (self.size - agent.least)]
        self._latest: tuple[Closing | None, list[Portion]] = None, []  # Newton's method asks for each plan twice

    def last_classes(self, closing: Closing) -> list[int]:
        """Return the classes of her full bundle that closes last, in order. No row of hers has less of a prefix."""
        return sorted(map(closing.place.__getitem__, self.items))[len(self.items) - self.size :]

    def plan(self, closing: Closing) -> list[Portion]:
        if self._latest[0] is closing:
            return self._latest[1]
        times, causes = self._own_times(closing)
        portions: list[Portion] = [
            (items, amount, [(causes[c], rate) for c, rate in slope] if slope else ())
            for items, amount, slope in self.planner.plan_by(times, closing.place, closing.unit)
        ]
        if unused := self.size * closing.unit - sum(amount for _, amount, _ in portions):
            portions.append(((self.blank,), unused, [(c, -rate) for _, _, slope in portions for c, rate in slope]))
        self._latest = closing, portions
        return portions

    def _own_times(self, closing: Closing) -> tuple[list[int], list[int]]:
        """Return the most that she may have of the classes up to each, and the class whose time sets that limit."""
        unit, start, last = closing.unit, self.start * closing.unit, self.last_classes(closing)
        times, causes = [0] * len(closing.times), [FIXED] * (len(closing.times) + 1)
        time = unavoidable = self.size * unit
        cause = FIXED
        for c in reversed(range(len(times))):
            while last and last[-1] > c:
                last.pop()
                unavoidable -= unit
            if (allowed := closing.times[c] - start) <= time:
                time, cause = (allowed, c) if allowed >= unavoidable else (unavoidable, FIXED)
            times[c], causes[c] = time, cause
        return times, causes


class FloorTable(QuotaTable):
    """The plans of many `FloorPlanner`s without ties. Her blanks are the last items on her list."""

    def __init__(self, crowd: Sequence[tuple[FloorPlanner, int]]) -> None:
        super().__init__(crowd)
        self.starts = np.array([[planner.start] for planner, _ in crowd])

    def unavoidable(self, closing: Closing) -> Array:
        """Return the least that each agent can have of each prefix."""
        listed = np.zeros((len(self.sizes), len(closing.classes) + 1), np.int64)
        np.add.at(listed, (np.arange(len(self.sizes)), np.array([*closing.place, FIXED])[self.choices]), 1)
        so_far = listed[:, :-1].cumsum(1)
        return np.maximum(self.sizes[:, None] - so_far[:, -1:] + so_far, 0)

    def own_times(self, closing: Closing, keys: Array, one: int) -> tuple[Array, Array]:
        allowed, unavoidable = keys - self.starts * one, self.unavoidable(closing) * one
        limits = np.maximum(allowed, unavoidable) * len(keys) + np.arange(len(keys))
        times, prefix = np.divmod(np.minimum.accumulate(limits[:, ::-1], 1)[:, ::-1], len(keys))
        return times, np.where(np.take_along_axis(allowed >= unavoidable, prefix, 1), prefix, FIXED)


class FloorMarket(Market):
    """All priorities plan at once, each in a `window` of time. The classes keep their order whatever their times."""

    planner_type, table_type = FloorPlanner, FloorTable
    table: FloorTable | None
    outside_table: list[tuple[FloorPlanner, int]]

    def __init__(self, instance: Instance) -> None:
        agents, blank = [instance.agents[group[0]] for group in instance.groups], len(instance.items)
        self.window = max([1, *(agent.family.size for agent in agents)])
        self.starts = {priority: k * self.window for k, priority in enumerate(instance.priorities)}
        self.planners = [FloorPlanner(agent, blank, self.starts[agent.priority]) for agent in agents]
        crowd = list(zip(self.planners, map(len, instance.groups), strict=True))
        super().__init__(crowd, Stock.within_floors(instance), range(blank + 1), self.window * len(self.starts))

    def arranged(self, groups: Iterable[Iterable[int]], times: Iterable[int], unit: int) -> Closing:
        """Return the groups as classes in this order. One at the horizon limits no one, and so joins the next."""
        classes: list[list[int]] = [[]]
        early: list[int] = []
        for items, time in zip(groups, times, strict=True):
            classes[-1] += items
            if time < self.horizon * unit and sum(map(len, classes)) < len(self.items):
                classes.append([])
                early.append(time)
        return Closing(classes, [*early, self.horizon * unit], unit)
