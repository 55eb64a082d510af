"""Clearing times by a method that always ends under quotas: pivoting on ever finer grids, and a linear programme.

docs/planning.md says why it ends. Without ties the first grid, of whole times, is already exact.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache, partial

from flint import fmpq

from exact.lp.program import Program
from exact.mechanisms.planning.closing import Closing
from exact.mechanisms.planning.demand import Demand
from exact.mechanisms.planning.market import Market
from exact.mechanisms.planning.simplicial import Point, zero_near
from exact.model.instance import Amount
from exact.model.job import progress

_REFINEMENT = 4  # each grid is this much finer than the last


def ever_closer(market: Market, start: Closing) -> Iterator[tuple[Closing, fmpq]]:
    """Yield times that clear to within a mesh, with that mesh, for ever. Each supply and pool has a time of its own."""
    paths = {item: market.stock.paths[item] for item in market.items}
    depths = {r: depth for path in paths.values() for depth, r in enumerate(reversed(path))}
    # A pool starts at the time of its last item, which leaves the time of every item as it was.
    latest = {
        r: time for items, time in zip(start.classes, start.fractions(), strict=True) for e in items for r in paths[e]
    }
    point, steps = [latest[r] for r in depths], 1
    while True:
        progress(f"planning: pivoting on a grid of mesh 1/{steps}")
        point = zero_near(point, lru_cache(4 * len(point))(partial(_excess, market, depths, steps)))
        times = dict(zip(depths, point, strict=True))
        closing = market.closing(([e] for e in paths), (min(times[r] for r in path) / steps for path in paths.values()))
        yield closing, fmpq(1, steps)
        point, steps = [x * _REFINEMENT for x in point], steps * _REFINEMENT


def _excess(market: Market, depths: dict[int, int], steps: int, point: Point) -> list[Amount]:
    """Return by how much each resource is overdrawn when its time is its coordinate of the point, over `steps`.

    A time below 0 only decides ties, for those who are owed items. Beyond the range of times the value points outwards.
    """
    stock = market.stock.over(market.stock.unit * steps)
    times = {r: min(max(x, -depths[r] * steps), market.horizon * steps) for r, x in zip(depths, point, strict=True)}
    order = sorted((min(times[r] for r in stock.paths[item]), item) for item in market.items)
    closing = Closing([[e] for _, e in order], [max(time, 0) * market.stock.unit for time, _ in order], stock.unit)
    load = Demand(market, closing).load
    wall = max(stock.left) + market.agents * len(order) * stock.unit + 1
    for item in market.items:
        stock.take(item, load[item])
    return [wall * (x - times[r]) - stock.left[r] for r, x in zip(depths, point, strict=True)]


def clearing_nearby(market: Market, near: Closing, mesh: fmpq) -> Closing | None:
    """Return times that clear exactly: these, or others on their linear piece once those within a mesh are joined."""
    if Demand(market, near).clears():
        return near
    times, later = near.fractions(), fmpq(market.horizon)
    joined = list(times)
    for c in reversed(range(len(times))):
        if later - times[c] <= mesh:
            joined[c] = joined[c + 1] if c + 1 < len(times) else later
        later = times[c]
    piece = market.closing(near.classes, joined)
    found = clearing_on_piece(market, piece)
    return None if found is None else market.closing(piece.classes, found)


def clearing_on_piece(market: Market, closing: Closing) -> list[fmpq] | None:
    """Return a time for each class, on the same linear piece of demand under quotas, at which the classes clear.

    That piece is the simplex whose corners round the times to whole numbers, larger fractional parts upwards.
    """
    unit, stock = market.stock.unit, market.stock.over(market.stock.unit)
    shifts = sorted({0, *(-time % closing.unit for time in closing.times)})
    corners = [[(time + shift) // closing.unit for time in closing.times] for shift in shifts]
    program = Program()
    weights = [program.add_column() for _ in corners]
    program.add_row(dict.fromkeys(weights, 1), 1, 1)
    portions: dict[tuple[int, Sequence[int]], dict[int, Amount]] = {}
    for weight, corner in zip(weights, corners, strict=True):
        at_corner = Closing(closing.classes, [time * unit for time in corner], unit)
        for g, (planner, agents) in enumerate(market.crowd):
            for items, amount, _ in planner.plan(at_corner):
                portions.setdefault((g, tuple(items)), {})[weight] = amount * agents
    loads = {item: program.add_column() for item in market.items}
    sums: dict[int, dict[int, Amount]] = {item: {column: -1} for item, column in loads.items()}
    for (g, items), amounts in portions.items():
        if len(items) > 1:
            shares = {item: program.add_column(upper=market.crowd[g][1] * unit) for item in items}
            program.add_row(amounts | dict.fromkeys(shares.values(), -1), 0, 0)
        for item in items:
            for column, amount in amounts.items() if len(items) == 1 else [(shares[item], 1)]:
                sums[item][column] = sums[item].get(column, 0) + amount
    for form in sums.values():
        program.add_row(form, 0, 0)
    for r in sorted({r for item in loads for r in stock.paths[item]}):
        program.add_row({column: 1 for item, column in loads.items() if r in stock.paths[item]}, upper=stock.left[r])
    for members, time in zip(closing.classes, closing.times, strict=True):
        if time < market.horizon * closing.unit:
            program.add_row({loads[item]: 1 for item in members}, lower=stock.exhaust(members))
    solution = program.solve()
    if solution.status != "optimal":
        return None
    by_class = zip(*corners, strict=True)
    return [sum((solution[w] * time for w, time in zip(weights, times, strict=True)), fmpq(0)) for times in by_class]
