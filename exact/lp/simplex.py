"""The primal simplex method with bounded variables, in exact arithmetic, from any basis."""

from random import Random

from flint import fmpq

from exact.lp.factors import Factors, Vector, subtract
from exact.lp.problem import Basis, Problem, Solution
from exact.model.job import checkpoint
from exact.model.numbers import roughly

_ZERO, _ONE = fmpq(0), fmpq(1)
_UPDATES_PER_FACTORISATION = 40
_STALL_BEFORE_RANDOM_PIVOTS = 30
_STALL_BEFORE_BLAND = 500


class Simplex:
    """While a basic variable is out of bounds, the objective is to reduce the total violation.

    A long run of pivots without progress ends in Bland's rule, so the method cannot cycle.
    """

    def __init__(self, problem: Problem, basis: Basis) -> None:
        self.problem = problem
        self.basic = list(basis.basic)
        self.at_upper = set(basis.at_upper)
        self.factors = self._factorise()
        self.values = self._values()
        self.violations = {v: side for v in self.basic if (side := self._violation(v))}

    def run(self) -> Solution:
        duals, reduced = self._prices()
        stall, chance, fresh = 0, None, True
        while candidates := self._improving(reduced):
            checkpoint()
            bland = stall >= _STALL_BEFORE_BLAND + len(self.basic)
            if bland:
                entering = min(candidates)
            elif stall >= _STALL_BEFORE_RANDOM_PIVOTS:
                chance = chance or Random(0)
                entering = chance.choice(candidates)
            else:
                entering = max(candidates, key=lambda v: abs(roughly(reduced[v])))
            sign = 1 if reduced[entering].p > 0 else -1
            solved = self.factors.solve(self._column(entering))
            step, position = self._ratio_test(entering, sign, solved, bland)
            if step is None:
                ray = {self.basic[p]: -sign * value for p, value in solved.items()} | {entering: fmpq(sign)}
                return Solution("unbounded", None, ray, {}, {})
            stall = 0 if step else stall + 1
            repaired = self._move(entering, sign * step, solved)
            if position is None:
                self.at_upper ^= {entering}
            else:
                if not repaired:
                    row = self._combination(self.factors.solve_transposed({position: _ONE}))
                    subtract(reduced, reduced[entering] / row[entering], row)
                self._pivot(entering, position, solved)
            fresh = repaired
            if repaired:
                duals, reduced = self._prices()
        if not fresh:
            duals = self.factors.solve_transposed(self._basic_costs())
        values = {v: value for v, value in self.values.items() if value}
        objective = sum((cost * values[v] for v, cost in self.problem.cost.items() if v in values), _ZERO)
        return Solution("infeasible" if self.violations else "optimal", objective, values, duals, reduced)

    def _column(self, variable: int) -> Vector:
        return self.problem.columns[variable] if variable >= 0 else {~variable: -_ONE}

    def _factorise(self) -> Factors:
        return Factors([self._column(variable) for variable in self.basic])

    def _values(self) -> Vector:
        values: Vector = {}
        remainder: Vector = {}
        basic = set(self.basic)
        for variable, (lower, upper) in self.problem.bounds.items():
            if upper is None or variable in basic:
                self.at_upper.discard(variable)
            elif lower is None:
                self.at_upper.add(variable)
            if variable not in basic and (value := upper if variable in self.at_upper else lower):
                values[variable] = value
                subtract(remainder, value, self._column(variable))
        return values | {self.basic[p]: value for p, value in self.factors.solve(remainder).items()}

    def _violation(self, variable: int) -> int:
        """Return 1 if the variable is below its lower bound, -1 if it is above its upper bound, and else 0."""
        lower, upper = self.problem.bounds[variable]
        value = self.values.get(variable, _ZERO)
        if lower is not None and (value - lower if lower else value).p < 0:
            return 1
        return -1 if upper is not None and (value - upper).p > 0 else 0

    def _basic_costs(self) -> Vector:
        costs = self.violations or self.problem.cost
        return {p: fmpq(costs[variable]) for p, variable in enumerate(self.basic) if variable in costs}

    def _combination(self, multipliers: Vector) -> Vector:
        """Return each variable's coefficient in minus the sum of the rows, where each row has the given multiplier."""
        total = {~r: value for r, value in multipliers.items()}
        for r, value in multipliers.items():
            subtract(total, value, self.problem.rows[r])
        return total

    def _prices(self) -> tuple[Vector, Vector]:
        """Return the duals and the reduced costs of the current basis."""
        duals = self.factors.solve_transposed(self._basic_costs())
        reduced = self._combination(duals)
        subtract(reduced, -_ONE, {v: fmpq(side) for v, side in self.violations.items()} or self.problem.cost)
        return duals, reduced

    def _improving(self, reduced: Vector) -> list[int]:
        candidates = []
        for variable, cost in reduced.items():
            if (cost.p > 0) != (variable in self.at_upper):
                lower, upper = self.problem.bounds[variable]
                if lower is None or upper is None or lower != upper:
                    candidates.append(variable)
            elif self.problem.bounds[variable][0] is None and variable not in self.at_upper:
                candidates.append(variable)  # a free variable may also fall
        return candidates

    def _ratio_test(self, entering: int, sign: int, solved: Vector, bland: bool) -> tuple[fmpq | None, int | None]:
        """Return how far the entering variable can move, and the position of the basic variable that stops it.

        The position is None if its own bound stops it, and both are None if nothing does.
        """
        lower, upper = self.problem.bounds[entering]
        step = None if lower is None or upper is None else upper - lower
        ties: list[int] = []
        for position, rate in solved.items():
            variable = self.basic[position]
            rising = (rate.p > 0) != (sign > 0)
            violation = self.violations.get(variable)
            if violation and rising != (violation > 0):
                continue
            bound = self.problem.bounds[variable][rising != bool(violation)]
            if bound is not None:
                distance = abs((self.values.get(variable, _ZERO) - bound) / rate)
                difference = -1 if step is None else (distance - step).p
                if difference < 0:
                    step, ties = distance, [position]
                elif difference == 0:
                    ties.append(position)
        if not ties:
            return step, None
        return step, min(ties, key=lambda p: self.basic[p] if bland else -abs(roughly(solved[p])))

    def _move(self, entering: int, change: fmpq, solved: Vector) -> bool:
        """Change the entering variable, and say whether that brought a variable within its bounds."""
        if not change:
            return False
        subtract(self.values, change, {self.basic[p]: rate for p, rate in solved.items()} | {entering: -_ONE})
        before = len(self.violations)
        self.violations = {v: side for v, side in self.violations.items() if self._violation(v)}
        return len(self.violations) < before

    def _pivot(self, entering: int, position: int, solved: Vector) -> None:
        leaving, self.basic[position] = self.basic[position], entering
        self.at_upper.discard(entering)
        upper = self.problem.bounds[leaving][1]
        if upper is not None and self.values.get(leaving, _ZERO) == upper:
            self.at_upper.add(leaving)
        if len(self.factors.etas) < _UPDATES_PER_FACTORISATION:
            self.factors.replace(position, solved)
        else:
            self.factors = self._factorise()
