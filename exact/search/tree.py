"""The complete search, which ends in a lottery or in a refutation.

At each node it finds an envy-free point. If a trade improves that point, one of the limits that the trade pushes
against is tight at every efficient point (Lemma 4), and each such limit is a child. A later child assumes that the
earlier limits are slack. A node without an envy-free point is a leaf, closed by Farkas multipliers.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import permutations

from exact.constraints import NOTHING, Bundle
from exact.evidence import Farkas, Label, NoneEnvyFree, Trade, Weights
from exact.limits import progress
from exact.lottery import Lottery
from exact.lp.problem import Solution
from exact.lp.program import Program
from exact.model import Amount, Instance
from exact.numbers import over_one_denominator
from exact.search.polytopes import TOTAL, Polytope

MAX_DEPTH = 1_000  # the checker's limit
Assumption = tuple[Label, bool]  # a limit, and whether it is tight
Measure = Callable[[int, Bundle], list[int]]  # what a bundle is worth to an agent, in each way that she compares


@dataclass(frozen=True)
class Found:
    lottery: Lottery
    weights: Weights  # under which it has maximal welfare


@dataclass
class _Proof:
    nodes: list[Trade | Farkas]
    uses: set[Assumption]
    open_cases: list[Label] = field(default_factory=list)
    assumed: set[Assumption] = field(default_factory=set)  # by the child in progress


def tree_search(instance: Instance, polytope: Polytope, measure: Measure) -> Iterator[Found | NoneEnvyFree | None]:
    """Yields None after each node, then the answer. It ends without one only if the tree gets too deep."""
    points, trades = _Points(instance, polytope, measure), _Trades(instance, polytope)
    path: list[_Proof] = []
    count = 0
    while len(path) <= MAX_DEPTH:
        count += 1
        progress(f"search: node {count} of the tree")
        assumed = {assumption for node in path for assumption in node.assumed}
        point = points.solve({label for label, tight in assumed if tight})
        if isinstance(point, _Proof):
            result: _Proof | list[list[int]] = point
        else:
            slacks = points.slacks(point)
            result = trades.solve(slacks, {label for label, tight in assumed if not tight})
        if isinstance(result, list):
            yield Found(polytope.lottery({v: x for v, x in slacks.items() if v in polytope.variables}), result)
            return
        while not result.open_cases:
            if not path:
                yield NoneEnvyFree(polytope.assignments, result.nodes)
                return
            parent = path.pop()
            if not result.uses.isdisjoint(parent.assumed):  # otherwise the child's proof replaces its parent
                parent.nodes += result.nodes
                parent.uses |= result.uses - parent.assumed
                parent.assumed = {(label, False) for label, _ in parent.assumed}
                result = parent
        result.assumed.add((result.open_cases.pop(0), True))
        path.append(result)
        yield None


class _Points:
    """Envy-free points of the polytope at which given limits are tight."""

    def __init__(self, instance: Instance, polytope: Polytope, measure: Measure) -> None:
        self.polytope, self.size = polytope, len(instance.agents)
        self.measure = cache(measure)
        self.program = Program()
        borda = instance.utilities([[1] * agent.depth for agent in instance.agents])
        self.variable = {
            label: self.program.add_column(cost=sum(borda[i][item] for i, bundle in given.items() for item in bundle))
            for label, given in polytope.variables.items()
        }
        for label, (members, limit) in polytope.rows.items():
            form = {self.variable[member]: 1 for member in members}
            self.variable[label] = ~self.program.add_row(form, limit if label == TOTAL else None, limit)
        self.envy_rows: dict[tuple[int, int, int], int] = {}
        self.tight: set[Label] = set()

    def solve(self, tight: set[Label]) -> Solution | _Proof:
        for label in self.tight ^ tight:
            if label in self.polytope.rows:
                limit = self.polytope.rows[label][1]
                self.program.bound(self.variable[label], limit if label in tight else None, limit)
            else:
                self.program.bound(self.variable[label], 0, 0 if label in tight else None)
        self.tight = tight
        while (solution := self.program.solve()).status == "optimal":
            if not self._add_envy_rows(solution):
                return solution
        envy = {key: -solution.duals[row] for key, row in self.envy_rows.items() if row in solution.duals}
        rows = {label: y for label in self.polytope.rows if (y := solution.duals.get(~self.variable[label]))}
        needed = {label for label in tight if label in rows and rows[label] < 0}
        needed |= {v for v in tight if v in self.polytope.variables and self._residual(v, solution) > 0}
        return _Proof([Farkas(envy, rows)], {(label, True) for label in needed})

    def _residual(self, label: Label, solution: Solution) -> Amount:
        column = self.program.problem.columns[self.variable[label]]
        return -sum(solution.duals[r] * value for r, value in column.items() if r in solution.duals)

    def slacks(self, solution: Solution) -> dict[Label, Amount]:
        """How far the point is from each limit that is not tight."""
        slacks = {v: solution[self.variable[v]] for v in self.polytope.variables}
        slacks |= {label: limit - solution[self.variable[label]] for label, (_, limit) in self.polytope.rows.items()}
        return {label: slack for label, slack in slacks.items() if slack}

    def _add_envy_rows(self, solution: Solution) -> bool:
        (point,), _ = over_one_denominator([{v: solution[self.variable[v]] for v in self.polytope.variables}])
        held: list[list[tuple[int, Bundle]]] = [[] for _ in range(self.size)]
        for label, amount in point.items():
            for j, bundle in self.polytope.variables[label].items():
                held[j].append((amount, bundle))

        def expected(i: int, j: int) -> list[int]:
            totals = [0] * len(self.measure(i, NOTHING))
            for amount, bundle in held[j]:
                totals = [total + amount * value for total, value in zip(totals, self.measure(i, bundle), strict=True)]
            return totals

        before = len(self.envy_rows)
        own = [expected(i, i) for i in range(self.size)]
        for i, j in permutations(range(self.size), 2):
            gaps = [theirs - mine for theirs, mine in zip(expected(i, j), own[i], strict=True)]
            if max(gaps, default=0) > 0:
                k = gaps.index(max(gaps))
                form = {
                    self.variable[v]: self.measure(i, given.get(i, NOTHING))[k]
                    - self.measure(i, given.get(j, NOTHING))[k]
                    for v, given in self.polytope.variables.items()
                }
                self.envy_rows[i, j, k] = self.program.add_row(form, lower=0)
        return len(self.envy_rows) > before


class _Trades:
    """Improving directions that push as little as possible against limits that are not yet assumed slack."""

    def __init__(self, instance: Instance, polytope: Polytope) -> None:
        program = self.program = Program()
        self.gains = [[program.add_row(lower=0) for _ in range(agent.depth)] for agent in instance.agents]
        self.total_gain = program.add_row(lower=1)
        self.rows = {label: program.add_row(None, 0 if label == TOTAL else None, 0) for label in polytope.rows}
        entries: dict[Label, dict[int, int]] = {}
        for label, given in polytope.variables.items():
            gains = {
                row: count
                for i, bundle in given.items()
                for row, count in zip(self.gains[i], instance.agents[i].counts(dict.fromkeys(bundle, 1)), strict=True)
            }
            entries[label] = gains | {self.total_gain: sum(gains.values())}
        for label, (members, _) in polytope.rows.items():
            for member in members:
                entries[member][self.rows[label]] = 1
        self.rises = {label: program.add_column(column) for label, column in entries.items()}
        self.pushes: dict[Label, int] = {}

    def solve(self, slacks: dict[Label, Amount], assumed: set[Label]) -> _Proof | list[list[int]]:
        """A node; or, if the point is efficient, weights that show it."""
        program = self.program
        for label in sorted((slacks.keys() | assumed) - self.pushes.keys(), key=repr):
            column = {self.rows[label]: 1} if label in self.rows else program.problem.columns[self.rises[label]]
            self.pushes[label] = program.add_column({row: -value for row, value in column.items()})
        for label, j in self.pushes.items():
            program.bound(j, 0, None if label in slacks or label in assumed else 0)
        program.maximise({j: -1 for label, j in self.pushes.items() if label not in assumed})
        solution = program.solve()
        if solution.status == "infeasible":
            (ray,), _ = over_one_denominator([solution.duals])
            return [[-ray.get(row, 0) - ray[self.total_gain] for row in rows] for rows in self.gains]
        changes = {
            v: solution[j] - (solution[self.pushes[v]] if v in self.pushes else 0) for v, j in self.rises.items()
        }
        pushed = [v for v, change in changes.items() if change and change < 0]
        pushed += [
            v for v, row in self.rows.items() if v in self.pushes and solution[~row] + solution[self.pushes[v]] > 0
        ]
        cases = sorted((label for label in pushed if label not in assumed), key=slacks.__getitem__)
        trade = Trade({label: change for label, change in changes.items() if change}, tuple(cases))
        return _Proof([trade], {(label, False) for label in pushed if label in assumed}, cases)
