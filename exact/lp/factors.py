"""Solving linear systems exactly in the simplex method's basis matrix B, by an LU factorisation.

Sparse elimination goes first. If what remains is dense, that "kernel" is left to FLINT. A column that is replaced later
is recorded as an "eta" update, which spares a new factorisation.
"""

from heapq import heapify, heappop, heappush

from flint import fmpq, fmpq_mat

from exact.model.job import checkpoint

Vector = dict[int, fmpq]

_DENSE_FROM_SIZE = 40
_DENSE_FROM_FILL = 200


class Singular(Exception):
    """The columns are linearly dependent, so they are not a basis."""


def subtract(vector: Vector, factor: fmpq, other: Vector) -> None:
    """Subtract factor · other from the vector in place, and remove the entries that become 0."""
    for key, value in other.items():
        old = vector.get(key)
        if old is None:
            vector[key] = -factor * value
        elif new := old - factor * value:
            vector[key] = new
        else:
            del vector[key]


class Factors:
    def __init__(self, columns: list[Vector]) -> None:
        self.pivots: list[tuple[int, int, fmpq, Vector]] = []  # row, position, pivot, the rest of the row
        self.lower: list[tuple[int, Vector]] = []
        self.above: list[Vector] = [{} for _ in columns]  # the rest of each column of U
        self.etas: list[tuple[int, fmpq, Vector]] = []
        rows: dict[int, Vector] = {r: {} for r in range(len(columns))}
        for position, column in enumerate(columns):
            for r, value in column.items():
                rows[r][position] = value
        active = {position: set(column) for position, column in enumerate(columns)}
        self._eliminate(rows, active)
        self.kernel_rows, self.kernel_positions = list(rows), list(active)
        if rows:
            self.kernel = fmpq_mat(len(rows), len(rows))
            place = {position: k for k, position in enumerate(active)}
            for k, row in enumerate(rows.values()):
                for position, value in row.items():
                    self.kernel[k, place[position]] = value

    def _eliminate(self, rows: dict[int, Vector], active: dict[int, set[int]]) -> None:
        heap = [(len(members), position) for position, members in active.items()]
        heapify(heap)
        singletons = [r for r, row in rows.items() if len(row) == 1]
        while active:
            if singletons:
                r = singletons.pop()
                if len(rows.get(r, ())) != 1:
                    continue
                (position,) = rows[r]
            else:
                count, position = heappop(heap)
                if position not in active or len(active[position]) != count:
                    continue
                if not count:
                    raise Singular
                r = min(active[position], key=lambda r: (len(rows[r]), r))
                # A dense solve is cubic and cannot be interrupted, so a large kernel must be worth it.
                enough = max(_DENSE_FROM_FILL, len(rows) ** 2 // 200)
                if len(rows) >= _DENSE_FROM_SIZE and (count - 1) * (len(rows[r]) - 1) >= enough:
                    return
            row = rows.pop(r)
            pivot = row.pop(position)
            multipliers = {other: rows[other].pop(position) / pivot for other in active.pop(position) if other != r}
            for other, multiplier in multipliers.items():
                subtract(rows[other], multiplier, row)
                if len(rows[other]) == 1:
                    singletons.append(other)
            for column, value in row.items():
                members = active[column]
                members.discard(r)
                for other in multipliers:
                    (members.add if column in rows[other] else members.discard)(other)
                heappush(heap, (len(members), column))
                self.above[column][r] = value
            self.pivots.append((r, position, pivot, row))
            if multipliers:
                checkpoint()
                self.lower.append((r, multipliers))

    def solve(self, column: Vector) -> Vector:
        """Return the x with B·x = column, keyed by the positions of B's columns."""
        b, x = dict(column), {}
        for r, multipliers in self.lower:
            if r in b:
                subtract(b, b[r], multipliers)
        if self.kernel_rows:
            x = _dense_solve(self.kernel, b, self.kernel_rows, self.kernel_positions)
            for position, value in x.items():
                subtract(b, value, self.above[position])
        for r, position, pivot, _ in reversed(self.pivots):
            if r in b:
                x[position] = value = b[r] / pivot
                subtract(b, value, self.above[position])
        for position, pivot, rest in self.etas:
            if position in x:
                x[position] = value = x[position] / pivot
                subtract(x, value, rest)
        return x

    def solve_transposed(self, costs: Vector) -> Vector:
        """Return the y with y·B = costs, keyed by row."""
        c, y = dict(costs), {}
        for position, pivot, rest in reversed(self.etas):
            if value := c.pop(position, 0) - _dot(rest, c):
                c[position] = value / pivot
        for r, position, pivot, rest in self.pivots:
            if position in c:
                y[r] = value = c[position] / pivot
                subtract(c, value, rest)
        if self.kernel_rows:
            y |= _dense_solve(self.kernel.transpose(), c, self.kernel_positions, self.kernel_rows)
        for r, multipliers in reversed(self.lower):
            if value := y.pop(r, 0) - _dot(multipliers, y):
                y[r] = value
        return y

    def replace(self, position: int, solved: Vector) -> None:
        """Put a new column at this position. `solved` is what `solve` returned for it."""
        rest = dict(solved)
        self.etas.append((position, rest.pop(position), rest))


def _dot(one: Vector, other: Vector) -> fmpq:
    return sum((one[key] * other[key] for key in one.keys() & other.keys()), fmpq(0))


def _dense_solve(matrix: fmpq_mat, vector: Vector, given: list[int], wanted: list[int]) -> Vector:
    try:
        solution = matrix.solve(fmpq_mat(len(given), 1, [vector.get(key, 0) for key in given]))
    except ZeroDivisionError:
        raise Singular from None
    return {key: value for key, value in zip(wanted, solution.entries(), strict=True) if value}
