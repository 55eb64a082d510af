"""Closing times that clear: by Newton's method, which is quick, and behind it by pivoting, which always ends."""

from flint import fmpq

from exact.mechanisms.planning.closing import Closing, Crowd, over_multiple
from exact.mechanisms.planning.market import Market, independent_markets
from exact.mechanisms.planning.newton import NoClearing, newton
from exact.mechanisms.planning.pivoting import clearing_nearby, ever_closer
from exact.mechanisms.planning.polytope_plans import PolytopePlanner
from exact.mechanisms.planning.stock import Stock

_FINEST_MESH = fmpq(1, 2**44)  # beyond quotas, where only Newton's method can finish, floats see nothing finer


def clearing(crowd: Crowd, stock: Stock, start: Closing | None = None) -> Closing:
    """Return times at which demand fits the stock, and all that closes before the horizon sells out.

    Under quotas they are always found. Beyond quotas this may raise `NoClearing`.
    """
    parts = [_clear(market, start) for market in independent_markets(crowd, stock)]
    times = [time for part in parts for time in part.fractions()]
    return Closing.by_time((items for part in parts for items in part.classes), *over_multiple(times, stock.unit))


def _clear(market: Market, start: Closing | None) -> Closing:
    if start:
        times = [fmpq(start.times[start.place[item]], start.unit) for item in market.items]
    else:
        times = [fmpq(market.horizon if market.stock.available(item) else 0) for item in market.items]
    closing, clears = newton(market, market.closing(([item] for item in market.items), times))
    quotas = not any(isinstance(planner, PolytopePlanner) for planner, _ in market.crowd)
    approximations = ever_closer(market, closing)
    while not clears:
        near, mesh = next(approximations)
        if quotas and (found := clearing_nearby(market, near, mesh)):
            return found
        if not quotas and mesh < _FINEST_MESH:
            raise NoClearing("no closing times were found that clear")
        closing, clears = newton(market, near)
    return closing
