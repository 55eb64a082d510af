"""A floating-point copy of a linear programme in HiGHS. Nothing that it returns is trusted."""

from collections.abc import Iterable
from math import inf
from typing import Any, TypeAlias

import highspy
import numpy as np
from flint import fmpq

from exact.lp.factors import Vector
from exact.lp.problem import Basis, Problem, Solution
from exact.model.job import checkpoint, seconds_left
from exact.model.numbers import roughly

Array: TypeAlias = Any  # a NumPy array; the stubs of highspy do not match its bindings

_TOLERANCE = 1e-7
_LARGEST_COST = 10**6


def _solver() -> highspy.Highs:
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    set_option(highs, "output_flag", False)
    set_option(highs, "threads", 1)
    highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
    return highs


def set_option(highs: highspy.Highs, name: str, value: bool | int | float | str) -> None:
    if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:  # HiGHS does not raise
        raise RuntimeError(f"HiGHS refuses the option {name}")


class Mirror:
    """The copy of one `Problem`. Before each run it catches up with whatever has changed there."""

    def __init__(self, problem: Problem, starts_inside: bool) -> None:
        self.problem = problem
        self.starts_inside = starts_inside
        self.highs = _solver()
        self.changed: set[int] = set()  # variables whose bounds have changed since the last run
        self.cost_changed = True
        self.cost_scale = fmpq(1)
        self.broken = False

    def run(self) -> bool:
        """Run HiGHS within the job's time, and return whether it found an optimum."""
        if not self._catch_up():
            return False
        set_option(self.highs, "time_limit", self.highs.getRunTime() + max(seconds_left(), 0.01))
        set_option(self.highs, "solver", "ipx" if self.starts_inside else "choose")
        self.starts_inside = False  # later runs go on from the basis
        self._run()
        return self.highs.getModelStatus() == highspy.HighsModelStatus.kOptimal

    def _run(self) -> None:
        """Run on one thread, or on HiGHS's existing threads if other code in this process has fixed their number."""
        if self.highs.run() == highspy.HighsStatus.kError:
            set_option(self.highs, "threads", 0)
            self.highs.run()
        checkpoint()

    def _catch_up(self) -> bool:
        """Bring the copy up to date, and return whether that worked. It fails if a number is too large for a float."""
        checkpoint()
        if not self.broken:
            try:
                self._update()
            except OverflowError:
                self.broken = True
        return not self.broken

    @property
    def says_infeasible(self) -> bool:
        return not self.broken and self.highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible

    def basis(self) -> Basis | None:
        """Return the basis at which HiGHS stopped, or None if it has no valid one."""
        found = self.highs.getBasis()
        if self.broken or not found.valid:
            return None
        states = [*enumerate(found.col_status), *((~r, state) for r, state in enumerate(found.row_status))]
        basic, upper = highspy.HighsBasisStatus.kBasic.value, highspy.HighsBasisStatus.kUpper.value
        codes = [(variable, state.value) for variable, state in states]
        result = Basis([v for v, code in codes if code == basic], {v for v, code in codes if code == upper})
        return result if len(result.basic) == len(self.problem.rows) else None

    def solution(self) -> Solution | None:
        """Return HiGHS's solution in floats, or None if the costs are so large that the duals might overflow."""
        if self.cost_scale > 10**200:
            return None
        found, scale = self.highs.getSolution(), float(self.cost_scale)
        duals = _sparse(found.row_dual, scale)
        values = _sparse(found.col_value) | {~r: value for r, value in _sparse(found.row_value).items()}
        reduced = _sparse(found.col_dual, scale) | {~r: value for r, value in duals.items()}
        return Solution("optimal", self.highs.getObjectiveValue() * scale, values, duals, reduced, _TOLERANCE)

    def integer_point(self, nodes: int, gap: int) -> dict[int, int] | None:
        """Return the best integer point that HiGHS finds in a search of this many nodes, or None if it finds none.

        The search stops early at a point whose objective is within `gap` of the optimum.
        """
        if not self._catch_up():
            return None
        count = len(self.problem.columns)
        self.highs.changeColsIntegrality(count, np.arange(count, dtype=np.int32), np.ones(count, dtype=np.uint8))
        set_option(self.highs, "mip_max_nodes", nodes)
        set_option(self.highs, "mip_abs_gap", float(gap / self.cost_scale))
        for heuristic in ("rins", "rens", "root_reduced_cost"):  # they solve sub-problems, which take most of the time
            set_option(self.highs, f"mip_heuristic_run_{heuristic}", False)
        set_option(self.highs, "time_limit", max(seconds_left(), 0.01))
        self._run()
        found = self.highs.getSolution()
        return {j: round(value) for j, value in _sparse(found.col_value).items()} if found.value_valid else None

    def _update(self) -> None:
        highs: Any = self.highs
        problem = self.problem
        columns, rows = highs.getNumCol(), highs.getNumRow()
        statuses = []
        if new := range(columns, len(problem.columns)):
            entries = ({r: value for r, value in problem.columns[j].items() if r < rows} for j in new)
            statuses.append(highs.addCols(len(new), np.zeros(len(new)), *self._bounds(new), *_packed(entries)))
        if new := range(rows, len(problem.rows)):
            bounds = self._bounds(~r for r in new)
            statuses.append(highs.addRows(len(new), *bounds, *_packed(problem.rows[rows:])))
        if changed := sorted(v for v in self.changed if v >= 0):
            statuses.append(highs.changeColsBounds(len(changed), np.array(changed, np.int32), *self._bounds(changed)))
        if changed := sorted(~v for v in self.changed if v < 0):
            bounds = self._bounds(~r for r in changed)
            statuses.append(highs.changeRowsBounds(len(changed), np.array(changed, np.int32), *bounds))
        if self.cost_changed:
            largest = max((abs(cost.p) // cost.q for cost in problem.cost.values()), default=0)
            self.cost_scale = fmpq(max(1, largest // _LARGEST_COST))
            costs = np.zeros(len(problem.columns))
            costs[list(problem.cost)] = [float(cost / self.cost_scale) for cost in problem.cost.values()]
            statuses.append(highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs))
        # Dual simplex suits added rows and changed bounds; primal simplex suits added columns and changed costs.
        primal = rows == len(problem.rows) and not self.changed
        set_option(highs, "simplex_strategy", 4 if primal else 1)
        self.changed.clear()
        self.cost_changed = False
        if highspy.HighsStatus.kError in statuses:
            raise OverflowError

    def _bounds(self, variables: Iterable[int]) -> tuple[Array, Array]:
        pairs = [self.problem.bounds[variable] for variable in variables]
        lower = [-inf if bound is None else roughly(bound) for bound, _ in pairs]
        return np.array(lower), np.array([inf if bound is None else roughly(bound) for _, bound in pairs])


def _packed(vectors: Iterable[Vector]) -> tuple[int, Array, Array, Array]:
    starts: list[int] = []
    indices: list[int] = []
    values: list[float] = []
    for vector in vectors:
        starts.append(len(indices))
        indices += vector
        values += map(float, vector.values())
    return len(indices), np.array(starts, np.int32), np.array(indices, np.int32), np.array(values, float)


def _sparse(values: list[float], scale: float = 1.0) -> dict[int, float]:
    return {k: value * scale for k, value in enumerate(values) if not -1e-10 < value < 1e-10}
