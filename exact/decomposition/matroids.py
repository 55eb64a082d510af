"""Decomposition under any matroids: property (ii) of equation (3)."""

from collections.abc import Sequence

from flint import fmpq

from exact.decomposition.flows import decompose_flow
from exact.model.constraints import Bundle
from exact.model.instance import Amount, Instance, Row
from exact.model.lottery import Lottery
from exact.model.polymatroid import MixedPoint
from exact.spaces.marginals import MarginalSpace


def decompose_marginals(instance: Instance, rows: Sequence[Row], scale: int) -> Lottery:
    """Return a lottery of at most nm + 1 assignments with these feasible marginals."""
    if all(agent.family.caps is not None for agent in instance.agents):
        return decompose_flow(instance, rows, scale)
    return _Peeling(instance, rows, scale).run()


class _Peeling:
    """Take as much as possible of a vertex of the face that the rest lies on. Each step lowers the face's dimension."""

    def __init__(self, instance: Instance, rows: Sequence[Row], scale: int) -> None:
        self.instance = instance
        self.space = MarginalSpace(instance, support=rows)
        self.rest = [{item: fmpq(amount, scale) for item, amount in row.items()} for row in rows]
        self.mass = fmpq(1)
        self.points = {
            i: MixedPoint(a.family, self.mass) for i, a in enumerate(instance.agents) if a.family.caps is None
        }

    def run(self) -> Lottery:
        outcomes = []
        program = self.space.program
        while self.mass:
            levels = self._levels()
            for variable, level in levels.items():
                for bound in program.problem.bounds[variable]:
                    if bound is not None and level == bound * self.mass:
                        program.bound(variable, bound, bound)
            # The likeliest items go first. That keeps the rest away from rank inequalities, which are dear to find.
            program.maximise({j: (level * 100 / self.mass).floor() for j, level in levels.items() if j >= 0})
            solution = self.space.solve()
            if solution.status != "optimal":
                raise RuntimeError("the marginals are not feasible")
            assignment = tuple(frozenset(row) for row in self.space.rows(solution)[0])
            step = self.mass
            for variable, level in self._levels().items():
                for bound in program.problem.bounds[variable]:
                    if bound is not None and (gap := bound - solution[variable]):
                        step = min(step, (bound * self.mass - level) / gap)
            for i in self.points:
                step = self._shorten(i, assignment[i], step)
            self.rest = [_without(row, bundle, step) for row, bundle in zip(self.rest, assignment, strict=True)]
            self.mass -= step
            outcomes.append((step, assignment))
        return Lottery.merged(len(self.rest), outcomes)

    def _levels(self) -> dict[int, Amount]:
        """Return the value that each column and row not yet fixed takes at the marginals that remain."""
        problem = self.space.program.problem
        at = {j: row.get(item, 0) for x, row in zip(self.space.x, self.rest, strict=True) for item, j in x.items()}
        free = [v for v, (lower, upper) in problem.bounds.items() if lower is None or lower != upper]
        return {v: at[v] if v >= 0 else sum(at[j] for j in problem.rows[~v]) for v in free}

    def _shorten(self, i: int, bundle: Bundle, step: fmpq) -> fmpq:
        """Return the longest step, up to this one, that leaves her remaining row in her polytope (Newton's method)."""
        point, row = self.points[i], self.rest[i]
        if step and len(point.mixture) > 2 * len(row) + 5:
            point = self.points[i] = MixedPoint(point.family, self.mass)
        while step and step < self.mass:
            target = _without(row, bundle, step)
            point.resize(self.mass - step, bundle)
            for item, amount in list(point.row.items()):
                if amount > target.get(item, 0):
                    point.remove(item, amount - target.get(item, 0))
            overfull = point.fill(target)
            if overfull is None:
                break
            rank = point.family.rank(overfull)
            self.space.add_rank_row(i, overfull, rank)
            step = (rank * self.mass - sum(row.get(item, 0) for item in overfull)) / (rank - len(bundle & overfull))
        return step


def _without(row: Row, bundle: Bundle, step: fmpq) -> Row:
    return {item: left for item, amount in row.items() if (left := amount - step if item in bundle else amount)}
