"""The grids on which pivoting seeks clearing times: what a point stands for, and how far it is from clearing."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

from flint import fmpq

from exact.mechanisms.planning.closing import Closing
from exact.mechanisms.planning.demand import Demand
from exact.mechanisms.planning.floor_plans import FloorMarket
from exact.mechanisms.planning.market import Market
from exact.model.instance import Amount


class TimeGrid:
    """A point has a time for each supply and pool.

    Below 0 a time only decides ties, for those who are owed items. An inner resource may go lower than the pools around
    it, and so cannot stay overdrawn.
    """

    def __init__(self, market: Market) -> None:
        self.market = market
        self.paths = {item: market.stock.paths[item] for item in market.items}
        depths = {r: depth for path in self.paths.values() for depth, r in enumerate(reversed(path))}
        self.resources = list(depths)
        self.ranges = [(-depth, market.horizon) for depth in depths.values()]

    def point(self, closing: Closing) -> list[fmpq]:
        """Return a point for these times. A pool gets the time of its last item, which moves no item."""
        times = zip(closing.classes, closing.fractions(), strict=True)
        latest = {r: time for items, time in times for item in items for r in self.paths[item]}
        return [latest[r] for r in self.resources]

    def closing(self, point: Sequence[fmpq], mesh: fmpq) -> Closing:
        """Return the times at a point. Each that is within the mesh of the next one, or of the horizon, joins it."""
        order = self._in_order(point)
        times = [*(fmpq(max(time, 0)) for time, _ in order), fmpq(self.market.horizon)]
        joined = list(times)
        for k in reversed(range(len(order))):
            if times[k + 1] - times[k] <= mesh:
                joined[k] = joined[k + 1]
        return self.market.closing(([item] for _, item in order), joined[:-1])

    def error(self, point: Sequence[int], steps: int) -> list[Amount]:
        """Return by how much each resource is overdrawn at a point over `steps`, with ties broken in a fixed way."""
        unit, order = self.market.stock.unit, self._in_order(point)
        closing = Closing([[item] for _, item in order], [max(time, 0) * unit for time, _ in order], unit * steps)
        demand = Demand(self.market, closing)
        for item in self.paths:
            demand.stock.take(item, demand.load[item])
        return [-demand.stock.left[r] for r in self.resources]

    def _in_order(self, point: Sequence[Amount]) -> list[tuple[Amount, int]]:
        times = dict(zip(self.resources, point, strict=True))
        return sorted((min(times[r] for r in path), item) for item, path in self.paths.items())


class PriceGrid:
    """A point has a price for each item. The dearest close first, and a time is the horizon less the drop in price."""

    def __init__(self, market: FloorMarket) -> None:
        self.market = market
        self.ranges = [(0, market.horizon * len(market.items))] * len(market.items)

    def point(self, closing: Closing) -> list[fmpq]:
        """Return a point for these classes and times."""
        prices = list(accumulate(self.market.horizon - time for time in reversed(closing.fractions())))[::-1]
        return [prices[c] for c in closing.place]

    def closing(self, point: Sequence[fmpq], mesh: fmpq) -> Closing:
        """Return the classes and times at a point. Items whose prices are within the mesh of each other are joined."""
        classes, drops = self._in_order(point)
        return self.market.closing(classes, (fmpq(self.market.horizon - drop * int(drop > mesh)) for drop in drops))

    def error(self, point: Sequence[int], steps: int) -> list[Amount]:
        """Return by how much each item is under-demanded at a point over `steps`, with ties broken in a fixed way."""
        classes, drops = self._in_order(point)
        closing = Closing(classes, [max(self.market.horizon * steps - drop, 0) for drop in drops], steps)
        excess = Demand(self.market, closing).excess
        return [-excess[c] for c in closing.place]

    def _in_order(self, point: Sequence[Amount]) -> tuple[list[list[int]], list[Amount]]:
        order = sorted(self.market.items, key=lambda item: -point[item])
        return [[item] for item in order], [*(point[dear] - point[cheap] for dear, cheap in pairwise(order)), 0]


Grid = TimeGrid | PriceGrid
