"""Merrill's algorithm: a zero of the function that interpolates given values on the integer grid.

Space is cut into Freudenthal's simplices, with one more axis on which it has two layers. The lower layer has a function
whose only zero is known, and the upper one the given values. The zeros between the layers form a path, which is
followed by exact pivots. The lexicographic rule keeps it from meeting a simplex twice.
"""

from collections.abc import Callable, Sequence

from flint import fmpq, fmpq_mat, fmpz_mat

from exact.model.instance import Amount
from exact.model.job import checkpoint
from exact.model.numbers import common_denominator

Point = tuple[int, ...]


def zero_near(start: Sequence[fmpq], value: Callable[[Point], Sequence[Amount]]) -> list[fmpq]:
    """Return a mean of the corners of one simplex, with weights under which the mean of their values is 0.

    This ends if the values point outwards: far out along an axis, that coordinate of the value has the same sign.
    """
    size = len(start)
    corners = [(*(int(x.floor()) for x in start), 0)]  # in order, each one step on from the last
    for axis in [*sorted(range(size), key=lambda k: start[k].floor() - start[k]), size]:
        corners.append(tuple(x + (k == axis) for k, x in enumerate(corners[-1])))
    centre = [sum(corner[k] for corner in corners[:-1]) for k in range(size)]

    def column(corner: Point) -> list[int]:
        point = corner[:-1]
        values = value(point) if corner[-1] else [(size + 1) * x - c for x, c in zip(point, centre, strict=True)]
        scale = common_denominator(values)
        return [scale, *(int(x * scale) for x in values)]

    basis = _Basis({corner: column(corner) for corner in corners[:-1]})
    entering = corners[-1]
    while True:
        checkpoint()
        k = corners.index(basis.exchange(entering, column(entering)))
        if k == 0 and corners[1][-1]:
            weights = basis.weights()
            return [sum((w * corner[axis] for corner, w in weights.items()), fmpq(0)) for axis in range(size)]
        entering = _reflect(corners, k)


def _reflect(corners: list[Point], k: int) -> Point:
    """Turn the simplex into its neighbour across the face opposite corner k, and return the new corner."""
    around = zip(corners[k - 1], corners[(k + 1) % len(corners)], corners[k], strict=True)
    new = tuple(before + after - old for before, after, old in around)
    place = len(corners) - 1 - k if k in (0, len(corners) - 1) else k
    del corners[k]
    corners.insert(place, new)
    return new


class _Basis:
    """Corners whose columns have a nonnegative combination (1, 0, …, 0). Their inverse is `inverse` over `scale`."""

    def __init__(self, columns: dict[Point, list[int]]) -> None:
        self.corners, self.firsts = list(columns), [column[0] for column in columns.values()]
        matrix = fmpz_mat(list(columns.values())).transpose()
        self.scale = abs(matrix.det())
        self.inverse, _ = (fmpq_mat(matrix).inv() * self.scale).numer_denom()

    def exchange(self, corner: Point, column: list[int]) -> Point:
        """Bring the corner in, and return the one that leaves."""
        size, inverse = len(column), self.inverse
        change = inverse * fmpz_mat(size, 1, column)
        rows = [r for r in range(size) if change[r, 0] > 0]
        for k in range(size):
            ratios = [fmpq(inverse[r, k], change[r, 0]) for r in rows]
            least = min(ratios)
            rows = [r for r, ratio in zip(rows, ratios, strict=True) if ratio == least]
            if len(rows) == 1:
                break
        (row,) = rows
        pivot = change[row, 0]
        change[row, 0] -= self.scale
        # Every entry is a minor, so the division leaves no remainder (Edmonds' pivot).
        self.inverse = (inverse * pivot - change * fmpz_mat([[inverse[row, k] for k in range(size)]])) / self.scale
        leaving = self.corners[row]
        self.scale, self.corners[row], self.firsts[row] = pivot, corner, column[0]
        return leaving

    def weights(self) -> dict[Point, fmpq]:
        return {c: fmpq(self.inverse[r, 0] * self.firsts[r], self.scale) for r, c in enumerate(self.corners)}
