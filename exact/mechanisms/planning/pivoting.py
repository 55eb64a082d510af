"""Clearing times by a method that always ends under quotas: pivoting on ever finer grids, and a linear programme.

docs/planning.md says why it ends.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache, partial

from flint import fmpq

from exact.lp.program import Program
from exact.mechanisms.planning.closing import Closing
from exact.mechanisms.planning.grids import Grid
from exact.mechanisms.planning.market import Market
from exact.mechanisms.planning.simplicial import Point, zero_near
from exact.model.instance import Amount
from exact.model.job import progress

_REFINEMENT = 4  # each grid is this much finer than the last


def ever_closer(grid: Grid, start: Closing) -> Iterator[tuple[list[fmpq], fmpq]]:
    """Yield, for ever finer meshes, a point at which the interpolated demand clears, and the mesh."""
    point, steps = grid.point(start), 1
    while True:
        progress(f"planning: pivoting on a grid of mesh 1/{steps}")
        point = zero_near(point, lru_cache(4 * len(point))(partial(_walled_error, grid, steps)))
        yield [x / steps for x in point], fmpq(1, steps)
        point, steps = [x * _REFINEMENT for x in point], steps * _REFINEMENT


def _walled_error(grid: Grid, steps: int, point: Point) -> list[Amount]:
    """Return the error at the nearest point in range, plus a larger term that points outwards beyond that range."""
    inside = [min(max(x, low * steps), high * steps) for x, (low, high) in zip(point, grid.ranges, strict=True)]
    errors = grid.error(inside, steps)
    wall = 1 + max(map(abs, errors))
    return [error + wall * (x - nearest) for error, x, nearest in zip(errors, point, inside, strict=True)]


def clearing_on_piece(market: Market, closing: Closing) -> Closing | None:
    """Return times at which these classes clear, on the same linear piece of demand under quotas, if there are any.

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
        paths = {column: stock.paths[item] for item, column in loads.items() if r in stock.paths[item]}
        reserved = sum(
            stock.reserved[inner] for inner in {s for path in paths.values() for s in path[: path.index(r) + 1]}
        )
        program.add_row(dict.fromkeys(paths, 1), reserved, reserved + stock.left[r])
    for members, time in zip(closing.classes, closing.times, strict=True):
        if time < market.horizon * closing.unit:
            program.add_row({loads[item]: 1 for item in members}, lower=stock.exhaust(members))
    solution = program.solve()
    if solution.status != "optimal":
        return None
    by_class = zip(*corners, strict=True)
    means = (sum((solution[w] * time for w, time in zip(weights, times, strict=True)), fmpq(0)) for times in by_class)
    return market.closing(closing.classes, means)
