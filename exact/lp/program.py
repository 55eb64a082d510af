"""A linear programme that can grow and change, and is solved again from where it stood."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import TYPE_CHECKING

from flint import fmpq

from exact.lp.factors import Singular, Vector
from exact.lp.problem import Basis, Problem, Solution
from exact.lp.simplex import Simplex
from exact.model.instance import Amount
from exact.model.job import current_job

if TYPE_CHECKING:
    from exact.lp.highs import Mirror

SUGGEST_FROM_SIZE = 2_500  # rows × columns; below it, loading HiGHS costs more than it saves


class Program:
    """Maximise a linear objective. Columns are numbered from 0, and the value of row r is the variable ~r.

    >>> program = Program()
    >>> x, y = program.add_column(cost=3), program.add_column(cost=2, upper=1)
    >>> row = program.add_row({x: 3, y: 1}, upper=2)
    >>> solution = program.solve()
    >>> solution[x], solution[y], solution.duals[row]
    (1/3, 1, 1)
    """

    def __init__(self) -> None:
        self.problem = Problem()
        self._basis = Basis([], set())
        self._mirror: Mirror | None = None
        self._starts_inside = False

    def add_column(
        self, entries: Mapping[int, Amount] | None = None, cost: Amount = 0, lower: Amount = 0, upper: Amount = None
    ) -> int:
        """Add a variable, with its coefficient in each row, and return its number. A bound of None is no bound."""
        j = len(self.problem.columns)
        self.problem.columns.append(_vector(entries or {}))
        for r, value in self.problem.columns[j].items():
            self.problem.rows[r][j] = value
        self.problem.bounds[j] = _pair(lower, upper)
        if cost:
            self.problem.cost[j] = fmpq(cost)
            self._note_cost()
        return j

    def add_row(self, entries: Mapping[int, Amount] | None = None, lower: Amount = None, upper: Amount = None) -> int:
        """Add a constraint, with its coefficient on each column, and return its number. A bound of None is no bound."""
        r = len(self.problem.rows)
        self.problem.rows.append(_vector(entries or {}))
        for j, value in self.problem.rows[r].items():
            self.problem.columns[j][r] = value
        self.problem.bounds[~r] = _pair(lower, upper)
        self._basis.basic.append(~r)
        return r

    def bound(self, variable: int, lower: Amount, upper: Amount) -> None:
        bounds = _pair(lower, upper)
        if bounds != self.problem.bounds[variable]:
            self.problem.bounds[variable] = bounds
            if self._mirror:
                self._mirror.changed.add(variable)

    def maximise(self, cost: Mapping[int, Amount]) -> None:
        """Set the objective. Nothing is solved until `solve` or `estimate` is called."""
        self.problem.cost = _vector(cost)
        self._note_cost()

    def start_inside(self) -> None:
        """Have HiGHS begin afresh with its interior point method, which suits a large programme with no good basis."""
        self._mirror, self._starts_inside = None, True

    def keep_optimal(self, solution: Solution) -> None:
        """Narrow the programme to its optimal points, by fixing each variable that has a reduced cost at its bound."""
        for variable, cost in solution.reduced.items():
            if cost and (not solution.tolerance or abs(cost) > 10 * solution.tolerance):
                bound = self.problem.bounds[variable][cost > 0]
                if bound is not None:
                    self.bound(variable, bound, bound)

    def solve(self) -> Solution:
        """Return an exact solution. If it is optimal, it is a vertex."""
        solution = None
        if mirror := self._suggester():
            mirror.run()
            if suggested := mirror.basis():
                with suppress(Singular):
                    solution = self._solve_from(suggested)
        return solution or self._solve_from(self._basis)

    def estimate(self) -> Solution:
        """Return HiGHS's solution in floats, which proves nothing, or an exact one where HiGHS is not used or fails."""
        if mirror := self._suggester():
            if mirror.run() and (solution := mirror.solution()):
                return solution
            if mirror.says_infeasible:
                return Solution("infeasible", None, {}, {}, {}, 1)
        return self.solve()

    def estimate_growing(self, extend: Callable[[Solution], bool]) -> Solution:
        """Estimate and call `extend` in turn until it returns False, and return the last estimate.

        `extend` adds the rows or columns that a solution shows to be missing, and returns whether there were any.
        """
        while extend(solution := self.estimate()):
            pass
        return solution

    def solve_growing(self, extend: Callable[[Solution], bool]) -> Solution:
        """Do as `estimate_growing` does, but go on until an exact solution needs no extension, and return that."""
        solution = self.estimate_growing(extend)
        if solution.tolerance:
            while extend(solution := self.solve()):
                pass
        return solution

    def integer_point(self, nodes: int, gap: int) -> dict[int, int] | None:
        """Return HiGHS's suggestion of a good integer point, or None. The programme must not be solved afterwards."""
        if not current_job().suggestions:
            return None
        return self._mirrored().integer_point(nodes, gap)

    def _solve_from(self, basis: Basis) -> Solution:
        simplex = Simplex(self.problem, basis)
        solution = simplex.run()
        self._basis = Basis(simplex.basic, simplex.at_upper)
        return solution

    def _suggester(self) -> "Mirror | None":
        large = len(self.problem.rows) * len(self.problem.columns) >= SUGGEST_FROM_SIZE
        return self._mirrored() if large and current_job().suggestions else None

    def _mirrored(self) -> "Mirror":
        from exact.lp.highs import Mirror

        self._mirror = self._mirror or Mirror(self.problem, self._starts_inside)
        return self._mirror

    def _note_cost(self) -> None:
        if self._mirror:
            self._mirror.cost_changed = True


def _vector(entries: Mapping[int, Amount]) -> Vector:
    return {key: fmpq(value) for key, value in entries.items() if value}


def _pair(lower: Amount, upper: Amount) -> tuple[fmpq | None, fmpq | None]:
    return None if lower is None else fmpq(lower), None if upper is None else fmpq(upper)
