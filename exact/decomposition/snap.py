"""Moving rounded numbers to a nearby exact lottery, on request."""

from collections.abc import Iterator, Sequence

from flint import fmpq

from exact.decomposition.matrices import decompose, lottery_near, violations
from exact.decomposition.matroids import decompose_marginals
from exact.lp.program import Program
from exact.model.instance import Instance, Row
from exact.model.lottery import Lottery
from exact.model.numbers import over_one_denominator, simplest_between
from exact.model.polymatroid import origin


def snap_lottery(lottery: Lottery, tolerance: fmpq) -> tuple[Lottery, fmpq] | None:
    """Return the lottery with probabilities that sum to 1 and the largest change, or None if none is that near."""
    given = [probability for probability, _ in lottery.entries]
    options = [[simplest_between(p - radius, p + radius) for p in given] for radius in _radii(tolerance)]
    kept = [max(p, fmpq(0)) for p in given]
    if total := sum(kept):
        options += [[p / total for p in kept], _levelled(kept)]
    for odds in options:
        change = max((abs(new - old) for new, old in zip(odds, given, strict=True)), default=fmpq(0))
        if sum(odds) == 1 and min(odds) >= 0 and change <= tolerance:
            return Lottery.of(lottery.size, zip(odds, (assignment for _, assignment in lottery), strict=True)), change
    return None


def _levelled(odds: list[fmpq]) -> list[fmpq]:
    """Shift all by one amount, stopping at 0, so that they sum to 1. No other way has a smaller largest change."""
    total, shift = fmpq(0), None
    for count, p in enumerate(sorted(odds, reverse=True), 1):
        total += p
        shift = (total - 1) / count if shift is None else max(shift, (total - 1) / count)
    return [max(p - (shift or 0), fmpq(0)) for p in odds]


def snap_matrix(instance: Instance, matrix: Sequence[Row], tolerance: fmpq) -> tuple[Lottery, fmpq] | None:
    """Return a lottery whose marginals are within the tolerance, and the largest change; or None if there is none.

    The simplest fractions nearby come first: they are most often the numbers that were meant.
    """
    if any(x < -tolerance for row in matrix for x in row.values()):
        return None
    for found in _nearby(instance, matrix, tolerance):
        if isinstance(found, Lottery):
            rows = zip(found.marginals, matrix, strict=True)
            changes = (abs(fmpq(new.get(e, 0), found.scale) - old.get(e, 0)) for new, old in rows for e in new | old)
            if (change := max(changes, default=fmpq(0))) <= tolerance:
                return found, change
    return None


def _nearby(instance: Instance, matrix: Sequence[Row], tolerance: fmpq) -> Iterator[object]:
    for radius in _radii(tolerance):
        simple = [{e: y for e, x in row.items() if (y := simplest_between(x - radius, x + radius))} for row in matrix]
        if _fills_what_was_full(instance, matrix, simple, tolerance) and not any(
            violations(instance, *over_one_denominator(simple))
        ):
            yield decompose(instance, simple)
    agents = zip(instance.agents, matrix, strict=True)
    usable = [{e: x for e, x in row.items() if e in agent.family.items and x > 0} for agent, row in agents]
    if instance.is_matroidal:
        yield _projection(instance, usable, tolerance) if tolerance else decompose(instance, usable)
    else:
        yield lottery_near(instance, usable, tolerance)


def _fills_what_was_full(instance: Instance, old: Sequence[Row], new: Sequence[Row], tolerance: fmpq) -> bool:
    """Return whether all nearly whole totals became whole. A sliver of waste would make a lottery inefficient."""
    totals = [(sum(a.values()), sum(b.values())) for a, b in zip(old, new, strict=True)]
    used = instance.usage(new)
    totals += [(amount, used.get(r, 0)) for r, amount in instance.usage(old).items()]
    return all(
        fmpq(after).q == 1 or abs((before + fmpq(1, 2)).floor() - before) > tolerance for before, after in totals
    )


def _projection(instance: Instance, matrix: Sequence[Row], tolerance: fmpq) -> Lottery | None:
    """Return the lottery of least total change that reaches the limits and zeros that the matrix nearly reaches.

    Changes are measured in tolerances, so that floating point can see them.
    """
    program = Program()
    moves = {
        (i, item): (program.add_column(upper=1), program.add_column(upper=1))
        for i, row in enumerate(matrix)
        for item in row
    }
    cost = dict.fromkeys(range(2 * len(moves)), -1)

    def add_row(cells: list[tuple[int, int]], most: int, sign: int = 1) -> None:
        room = (most - sign * sum(matrix[i][item] for i, item in cells)) / tolerance
        if room <= len(cells):
            form = {j: sign * side for cell in cells for j, side in zip(moves[cell], (1, -1), strict=True)}
            program.add_row(form, upper=room)
            for j, side in form.items():
                cost[j] += side * len(moves)

    for cell in moves:
        add_row([cell], 1)
        add_row([cell], 0, sign=-1)
    for items, maximum, minimum in instance.resources:
        cells = [(i, item) for i, row in enumerate(matrix) for item in sorted(items & row.keys())]
        add_row(cells, -minimum if minimum else maximum, -1 if minimum else 1)
    for i, agent in enumerate(instance.agents):
        if agent.least:
            add_row([(i, item) for item in matrix[i]], -agent.least, sign=-1)
    unchecked = [(i, cap.items) for i, agent in enumerate(instance.agents) for cap in agent.family.caps or []]
    while True:
        for i, items in unchecked:
            add_row([(i, item) for item in matrix[i] if item in items], instance.agents[i].family.rank(items))
        program.maximise(cost)
        solution = program.solve()
        if solution.status != "optimal":
            return None
        moved = [
            {
                item: x + tolerance * (solution[moves[i, item][0]] - solution[moves[i, item][1]])
                for item, x in row.items()
            }
            for i, row in enumerate(matrix)
        ]
        rows, scale = over_one_denominator(moved)
        points = enumerate(origin(agent.family, scale) for agent in instance.agents)
        unchecked = [(i, overfull) for i, point in points if (overfull := point.fill(rows[i]))]
        if not unchecked:
            return decompose_marginals(instance, rows, scale)


def _radii(tolerance: fmpq) -> list[fmpq]:
    """Return the radii to try, widest first. Under a loose tolerance the simplest fractions may not add up."""
    return [tolerance / 30**k for k in range(8)]
