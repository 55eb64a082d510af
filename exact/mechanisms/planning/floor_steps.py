"""Newton's steps under floors, where a time limits what anyone takes of all the classes up to its own."""

import numpy as np

from exact.mechanisms.planning.closing import Closing
from exact.mechanisms.planning.demand import Demand
from exact.mechanisms.planning.floor_plans import FloorMarket
from exact.mechanisms.planning.newton import Piece, Steps, excess_of, solve
from exact.mechanisms.planning.quota_table import Array

_ROUNDING = 1e-9  # a smaller difference is put down to floating point
_NUDGE = 1e-12  # moves a time off a kink, to the side on which it has an effect


class FloorSteps(Steps):
    """A prefix is the classes up to one of them. The order changes only as classes are joined and split again."""

    market: FloorMarket

    def refined(self, demand: Demand) -> Demand:
        demand = self._skip_idle_times(demand)
        whole, parts = demand.closing, demand.split()
        if len(parts.classes) == len(whole.classes):
            return demand
        ends = {whole.place[items[0]]: c for c, items in enumerate(parts.classes)}
        times = [self.market.horizon * whole.unit] * len(parts.classes)
        for old, new in ends.items():
            times[new] = whole.times[old]
        return self._skip_idle_times(Demand(self.market, Closing(parts.classes, times, whole.unit)))

    def next_times(self, piece: Piece, pace: float) -> Array:
        """Return the times after a step of "allow less of each prefix that is over-demanded". The last one stays."""
        matrix = piece.slopes[:-1, :-1].cumsum(0) + np.eye(len(piece.times) - 1) / pace
        step = solve(matrix, piece.excess[:-1].cumsum())
        return np.clip(piece.times - np.append(step, 0), 0, self.market.horizon)

    def _skip_idle_times(self, demand: Demand) -> Demand:
        """Return the demand once each time that limits no one has jumped to where it does, if its prefix is off.

        It jumps down to the most that anyone takes by choice, or up to the start of the next priority.
        """
        market, closing = self.market, demand.closing
        times = np.array([time / closing.unit for time in closing.times])
        excess, needed = excess_of(demand).cumsum(), self._times_needed(closing, times)
        idle = (times > needed + _ROUNDING) | (times == market.horizon)
        moved = np.where(idle & (excess > _ROUNDING), needed - _NUDGE, times)
        moved = np.where(idle & (excess < -_ROUNDING), (times // market.window + 1) * market.window + 1e-6, moved)
        if (moved == times).all() and (times[:-1] < market.horizon).all():
            return demand
        return self.demand_near(closing.classes, moved)

    def _times_needed(self, closing: Closing, times: Array) -> Array:
        """Return the earliest time of each prefix at which everyone could keep her plan."""
        table, planners = self.market.table, [planner for planner, _ in self.market.outside_table]
        taken, last = np.zeros((2, len(planners), len(times)))
        for g, planner in enumerate(planners):
            for items, amount, _ in planner.plan(closing):
                taken[g, closing.place[items[0]]] += amount / closing.unit
            for c in planner.last_classes(closing):
                last[g, c] += 1
        needed = _latest(taken, last.cumsum(1), np.array([planner.start for planner in planners]).reshape(-1, 1))
        if not table:
            return needed
        taken, place, times = np.zeros((len(table.sizes), len(times))), np.array(closing.place), np.append(times, 0)
        for who, item, whole, plus, minus in table.portions(closing):
            taken[who, place[item]] += whole + times[plus] - times[minus]
        return np.maximum(needed, _latest(taken, table.unavoidable(closing), table.starts))


def _latest(taken: Array, unavoidable: Array, starts: Array) -> Array:
    """Return for each prefix when the last agent is done with it, of those who take more of it than they must."""
    so_far = taken.cumsum(1)
    return np.where(so_far > unavoidable + _ROUNDING / 10, so_far + starts, 0).max(0, initial=0)
