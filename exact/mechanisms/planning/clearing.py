"""Closing times that clear: by Newton's method, which is quick, and behind it by pivoting, which always ends."""

from flint import fmpq

from exact.mechanisms.planning.closing import Closing, Crowd, over_multiple
from exact.mechanisms.planning.demand import Demand
from exact.mechanisms.planning.floor_plans import FloorMarket
from exact.mechanisms.planning.floor_steps import FloorSteps
from exact.mechanisms.planning.grids import Grid, PriceGrid, TimeGrid
from exact.mechanisms.planning.market import Market, independent_markets
from exact.mechanisms.planning.newton import NoClearing, Steps
from exact.mechanisms.planning.pivoting import clearing_on_piece, ever_closer
from exact.mechanisms.planning.polytope_plans import PolytopePlanner
from exact.mechanisms.planning.stock import Stock

_FINEST_MESH = fmpq(1, 2**44)  # beyond quotas, where only Newton's method can finish, floats see nothing finer


def clearing(crowd: Crowd, stock: Stock, start: Closing | None = None) -> Closing:
    """Return times at which demand fits the stock, and all that closes before the horizon sells out.

    Under quotas they are always found. Beyond quotas this may raise `NoClearing`.
    """
    parts = [_clear(Steps(part), TimeGrid(part), _first(part, start)) for part in independent_markets(crowd, stock)]
    times = [time for part in parts for time in part.fractions()]
    return Closing.by_time((items for part in parts for items in part.classes), *over_multiple(times, stock.unit))


def clearing_within_floors(market: FloorMarket) -> Closing:
    """Return classes and times at which each class is asked for exactly what it can give. They are always found."""
    return _clear(FloorSteps(market), PriceGrid(market), Closing([list(market.items)], [market.horizon], 1))


def _first(market: Market, start: Closing | None) -> Closing:
    """Return the market's part of `start`. Without one, what is gone closes at once and the rest at the horizon."""
    if start:
        times = [fmpq(start.times[start.place[item]], start.unit) for item in market.items]
    else:
        times = [fmpq(market.horizon if market.stock.available(item) else 0) for item in market.items]
    return market.closing(([item] for item in market.items), times)


def _clear(steps: Steps, grid: Grid, start: Closing) -> Closing:
    market = steps.market
    closing, clears = steps.run(start)
    points = ever_closer(grid, closing)
    while not clears:
        point, mesh = next(points)
        if Demand(market, near := grid.closing(point, fmpq(0))).clears():
            return near
        if not any(isinstance(planner, PolytopePlanner) for planner, _ in market.crowd):
            if found := clearing_on_piece(market, grid.closing(point, mesh)):
                return found
        elif mesh < _FINEST_MESH:
            raise NoClearing("no closing times were found that clear")
        closing, clears = steps.run(near)
    return closing
