"""Marginals under any constraints, each row of which is a mixture of its agent's bundles.

Under matroids these are exactly the marginals of lotteries. Otherwise they are a relaxation, since the supplies need
only hold in expectation; with many agents, nearly every vertex still belongs to a lottery.
"""

from collections.abc import Sequence

from flint import fmpq

from exact.decomposition.above_baseline import round_above
from exact.decomposition.matroids import decompose_marginals
from exact.decomposition.mixtures import Inequality, Mixture, mixture, obvious_inequalities, strengthened
from exact.decomposition.rounding import NoRounding, round_bundles, spare_bundles
from exact.lp.problem import Solution
from exact.model.evidence import Efficient
from exact.model.instance import Instance, Row
from exact.model.lottery import Lottery
from exact.spaces.marginals import MarginalSpace

_GRID = 2**20  # an estimate is rounded down to it, so that its error cannot break an inequality
_MOST_STEPS = 60  # in which the filling of an item is measured; with no more seats than this, each is a step


class Relaxation(MarginalSpace):
    """An agent's inequalities start with the obvious ones, and grow whenever her row is no mixture of her bundles."""

    def __init__(self, instance: Instance, groups: Sequence[Sequence[int]]) -> None:
        super().__init__(instance, groups)
        self._mixtures: dict[tuple[int, frozenset[tuple[int, fmpq]]], Mixture | Inequality] = {}
        self._known: set[tuple[int, frozenset[tuple[int, int]]]] = set()
        for g, agent in enumerate(self.agents):
            if agent.family.caps is None:
                whole = Inequality(dict.fromkeys(agent.family.items, 1), agent.family.size)
                for inequality in (whole, *obvious_inequalities(agent.family)):
                    self._add(g, inequality)

    def mixtures(self, solution: Solution) -> list[Mixture | None]:
        """Return for each group a mixture with its exact marginals, or None if that needs a bundle below its `min`."""
        result = []
        for g, (agent, row) in enumerate(zip(self.agents, self._rows(solution), strict=True)):
            if isinstance(found := self._mixture(g, row), Inequality):
                raise RuntimeError("a row of the solution is outside its polytope")
            result.append(found if min(map(len, found)) >= agent.least else None)
        return result

    def lottery(self, solution: Solution, proof: Efficient, baseline: Sequence[Row] | None) -> Lottery:
        """Return a lottery with the marginals of an exact solution, or else a nearby one on the same face.

        If the solution leaves no one worse off than a baseline, and that is given, neither does the lottery.
        """
        if self.instance.is_matroidal:
            return decompose_marginals(self.instance, *self.marginals(solution))
        by_agent = {i: found for group, found in zip(self.groups, self.mixtures(solution), strict=True) for i in group}
        mixtures = [found for i in range(len(by_agent)) if (found := by_agent[i])]
        if len(mixtures) < len(by_agent):
            raise NoRounding("someone's odds need a bundle below her minimum")
        if baseline is not None:
            return round_above(self.instance, mixtures, proof, baseline).averaged_over(self.groups)
        spare = spare_bundles(self.instance, mixtures, proof)
        return round_bundles(self.instance, mixtures, spare, proof.priced).averaged_over(self.groups)

    def spread_by_seats(self) -> Solution:
        """Return the solution that fills the items most evenly for their seats. The caller holds the counts fixed.

        An empty seat earns as much as its item would be full with it, so the fullest items are emptied first.
        """
        rewards = {}
        for row, seats in zip(self.stock, self.instance.supply, strict=False):
            steps = min(seats, _MOST_STEPS)
            for k in range(steps):
                rewards[self.program.add_column({row: 1}, upper=fmpq(seats, steps))] = fmpq(2 * k + 1, 2 * steps)
        self.program.maximise(rewards)
        return self.solve()

    def _extend(self, solution: Solution) -> bool:
        if self.instance.is_matroidal or solution.status != "optimal":
            return super()._extend(solution)
        added = False
        for g, (agent, row) in enumerate(zip(self.agents, self._rows(solution), strict=True)):
            if agent.family.caps is None and isinstance(found := self._mixture(g, row), Inequality):
                added |= self._add(g, strengthened(agent.family, found, list(agent.tier)))
        return added

    def _rows(self, solution: Solution) -> list[Row]:
        rows = [{item: solution[column] for item, column in x.items() if solution[column]} for x in self.x]
        if not solution.tolerance:
            return rows
        ticks = ({item: _GRID if x > 1 - 1 / _GRID else int(x * _GRID) - 1 for item, x in row.items()} for row in rows)
        return [{item: fmpq(x, _GRID) for item, x in row.items() if x > 0} for row in ticks]

    def _mixture(self, g: int, row: Row) -> Mixture | Inequality:
        key = g, frozenset(row.items())
        if key not in self._mixtures:
            self._mixtures[key] = mixture(self.agents[g].family, row, self.agents[g].least)
        return self._mixtures[key]

    def _add(self, g: int, inequality: Inequality) -> bool:
        costs = {column: inequality.costs[item] for item, column in self.x[g].items() if item in inequality.costs}
        if (key := (inequality.maximum, frozenset(costs.items()))) in self._known:
            return False
        self._known.add(key)
        self.program.add_row(costs, upper=inequality.maximum)
        return True
