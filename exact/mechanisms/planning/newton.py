"""Closing times that clear, by damped Newton steps on demand, which is piecewise linear in them.

Demand is always computed exactly. Floating point only chooses the steps, and no times are said to clear that
have not been checked in exact arithmetic. The method may fail to converge.
"""

import numpy as np
from flint import fmpq, fmpq_mat

from exact.mechanisms.planning.closing import Closing
from exact.mechanisms.planning.demand import Demand
from exact.mechanisms.planning.market import Market
from exact.mechanisms.planning.quota_table import Array
from exact.model.job import Undecided, current_job, progress
from exact.model.numbers import simplest_between

_TICKS = 2**44  # steps land on this grid
_STEPS = 150
_PATIENCE = 50  # after this many steps they grow more cautious, since bold ones can cycle
_NEAR = 1e-8  # a residual from which the exact solution is tried
_EXACT_TRIES = 4
_EXACT_STEPS = 3  # in each try


class NoClearing(Undecided):
    """Clearing times exist, but were not reached. This never happens under quotas."""


class Steps:
    """Implicit Euler steps of "close sooner what is over-demanded", which become Newton's as their pace grows."""

    def __init__(self, market: Market) -> None:
        self.market = market
        # Demand jumps where two times cross, if someone is indifferent between the items or they share a pool.
        pooled = any(len(market.stock.paths[item]) > 1 for item in market.items)
        self.jumps = pooled or any(planner.has_ties for planner, _ in market.outside_table)

    def run(self, start: Closing) -> tuple[Closing, bool]:
        """Return the times that were reached, and whether they clear exactly."""
        agents = max(self.market.agents, 1)
        pace, tries = 1 / agents, 0
        demand = self.demand_near(start.classes, [time / start.unit for time in start.times])
        for step in range(_STEPS):
            piece = Piece(refined := self.refined(demand))
            progress(f"planning: step {step + 1}, demand is off by {piece.residual:.2g}")
            if piece.residual <= _NEAR * agents:
                if found := self._settle(demand) or (refined is not demand and self._settle(refined)):
                    return found, True
                tries += 1
                if tries == _EXACT_TRIES or not piece.residual:
                    break
            caution = 1 + step // _PATIENCE
            while True:
                times = self.next_times(piece, pace)
                demand = self.demand_near(piece.classes, times)
                error = caution * piece.error(times, demand) / piece.residual
                if error <= 1 or pace * agents * caution < 1 / 2:
                    break
                pace /= 3
            pace = min(pace * (3 if error < 0.3 else 1.3 if error < 0.6 else 0.7), 1e7)
        return demand.closing, False

    def demand_near(self, classes: list[list[int]], times: Array) -> Demand:
        """Return the exact demand at these times in floating point, once they are rounded to ticks."""
        market, unit = self.market, self.market.stock.unit
        ticks = (round(min(max(time, 0), market.horizon) * _TICKS) * unit for time in times)
        return Demand(market, market.arranged(classes, ticks, _TICKS * unit))

    def refined(self, demand: Demand) -> Demand:
        """Return the demand over the classes that the next step is to move, with uneven classes split."""
        closing = demand.split()
        return demand if len(closing.classes) == len(demand.closing.classes) else Demand(self.market, closing)

    def next_times(self, piece: "Piece", pace: float) -> Array:
        """Return the next time of each class. Where demand jumps, classes whose times would cross move as one."""
        horizon = self.market.horizon
        matrix = piece.slopes + np.diag(piece.sizes / pace)
        target = matrix @ piece.times - piece.excess
        starts, resting = list(range(len(piece.times))), bool(piece.resting[-1])
        while True:
            joint = np.add.reduceat(np.add.reduceat(matrix, starts, 0), starts, 1)
            times = np.full(len(starts), float(horizon))
            free = len(starts) - resting
            wanted = np.add.reduceat(target, starts)[:free] - joint[:free, free:] @ times[free:]
            times[:free] = np.clip(solve(joint[:free, :free], wanted), 0, horizon)
            lengths = np.diff([*starts, len(piece.times)])
            pooled = _pooled(starts, times, np.add.reduceat(piece.sizes, starts)) if self.jumps else starts
            if len(pooled) == len(starts):
                return np.repeat(times, lengths)
            resting = times[starts.index(pooled[-1]) :].min() == horizon
            starts = pooled

    def _settle(self, near: Demand) -> Closing | None:
        """Return clearing times if exact Newton steps reach them. They cross a kink if the piece is the wrong one.

        Where many times clear, the simplest nearby are preferred: a kink that bounds them is mostly at such a one.
        """
        market = self.market
        for radius in (fmpq(1, 10**5), fmpq(0)):
            demand = near
            for _ in range(_EXACT_STEPS):
                times = _solution(demand, market.horizon, radius)
                demand = Demand(market, market.closing(demand.closing.classes, times))
                if demand.clears():
                    return demand.closing
                demand = self.refined(demand)
        return None


def _solution(demand: Demand, horizon: int, radius: fmpq) -> list[fmpq]:
    """Return where the linear piece clears. A time that it leaves open becomes the simplest one within the radius."""
    closing = demand.closing
    now = closing.fractions()
    free = [c for c, time in enumerate(now) if time < horizon]
    equations = [c for c, time in enumerate(now) if time < horizon or demand.excess[c] > 0]
    if not free:
        return now
    system = fmpq_mat([[*(demand.slopes[c][f] for f in free), -demand.excess[c]] for c in equations])
    reduced, rank = system.rref()
    default = [simplest_between(time - radius, time + radius) if radius else time for time in now]
    times = list(default)
    for r in range(rank):
        pivot, *others = (k for k in range(r, len(free) + 1) if reduced[r, k])
        if pivot < len(free):
            moved = sum((reduced[r, k] * (default[free[k]] - now[free[k]]) for k in others if k < len(free)), fmpq(0))
            times[free[pivot]] = now[free[pivot]] + reduced[r, len(free)] / closing.unit - moved
    return times


class Piece:
    """The linear piece of demand at one point, in floating point."""

    def __init__(self, demand: Demand) -> None:
        closing = demand.closing
        self.classes = closing.classes
        self.times = np.array([time / closing.unit for time in closing.times])
        self.sizes = np.array([len(items) for items in closing.classes], float)
        self.excess = excess_of(demand)
        self.slopes = np.array(demand.slopes, float).reshape(len(self.times), len(self.times) + 1)[:, :-1]
        self.resting = (self.times == demand.market.horizon) & (self.excess <= 0)
        self.residual = float(np.linalg.norm((self.excess / np.sqrt(self.sizes))[~self.resting]))

    def error(self, times: Array, after: Demand) -> float:
        """Return how far the excess after a step is from what this piece predicts."""
        predicted = self.excess + self.slopes @ (times - self.times)
        places = [after.closing.place[items[0]] for items in self.classes]
        gap = excess_of(after) - np.bincount(places, predicted)
        return float(np.linalg.norm(gap / np.sqrt(np.bincount(places, self.sizes))))


def excess_of(demand: Demand) -> Array:
    return np.array([float(excess / demand.closing.unit) for excess in demand.excess])


def _pooled(starts: list[int], times: Array, sizes: Array) -> list[int]:
    """Return where each block starts, once adjacent blocks are joined until their mean times rise."""
    blocks: list[tuple[int, float, float]] = []
    for start, time, size in zip(starts, times, sizes, strict=True):
        while blocks and blocks[-1][1] >= time:
            start, earlier, more = blocks.pop()
            time, size = (time * size + earlier * more) / (size + more), size + more
        blocks.append((start, time, size))
    return [start for start, _, _ in blocks]


def solve(matrix: Array, vector: Array) -> Array:
    """Return the solution, or zeros for a singular system: that step is then judged like any other."""
    try:
        if current_job().suggestions or not len(vector):
            return np.linalg.solve(matrix, vector)
        left = fmpq_mat([[round(x * _TICKS) for x in row] for row in matrix])
        right = fmpq_mat([[round(x * _TICKS)] for x in vector])
        return np.array([float(x) for x in left.solve(right).entries()])
    except (np.linalg.LinAlgError, ZeroDivisionError):
        return np.zeros(len(vector))
