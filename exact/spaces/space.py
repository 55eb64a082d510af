"""What all spaces of lotteries have in common."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Self

from exact.lottery import Lottery
from exact.lp.problem import Solution
from exact.lp.program import Program
from exact.model import Agent, Amount, Instance, Row
from exact.properties.envy import excesses, holders_of

ENVY_ROWS_PER_ROUND = 3  # for each group


class Space(ABC):
    """The agents of a group all have the same odds, so one set of variables stands for them."""

    def __init__(self, instance: Instance, groups: Sequence[Sequence[int]] | None = None) -> None:
        self.instance = instance
        self.groups = groups or [(i,) for i in range(len(instance.agents))]
        self.agents: list[Agent] = [instance.agents[group[0]] for group in self.groups]
        self.program = Program()
        self.envy: int | None = None  # once envy is limited, the column that bounds it

    @cached_property
    def top(self) -> list[list[int]]:
        """For each group, the columns of its expected counts in its top sets."""
        return [[self.program.add_column(lower=None) for _ in range(agent.depth)] for agent in self.agents]

    def steps(self, g: int) -> Iterator[dict[int, int]]:
        """For each tier of a group, the linear form that is minus its expected count in that tier."""
        top = self.top[g]
        return ({column: -1} | ({top[k - 1]: 1} if k else {}) for k, column in enumerate(top))

    def welfare(self, weights: Sequence[Sequence[Amount]]) -> dict[int, Amount]:
        """The objective that gives each member's top sets the weights of her group."""
        return {
            column: weight * len(group)
            for group, columns, row in zip(self.groups, self.top, weights, strict=True)
            for column, weight in zip(columns, row, strict=True)
        }

    def borda(self) -> dict[int, Amount]:
        return self.welfare([[1] * agent.depth for agent in self.agents])

    def limit_envy(self) -> int:
        """From now on, no solution has more envy than the value of the column returned."""
        self.envy = self.program.add_column()
        return self.envy

    def estimate(self) -> Solution:
        while self._refine(solution := self.program.estimate()):
            pass
        return solution

    def solve(self) -> Solution:
        solution = self.estimate()
        if solution.tolerance:
            while self._refine(solution := self.program.solve()):
                pass
        return solution

    def _refine(self, solution: Solution) -> bool:
        if solution.status == "optimal" and self.envy is not None and self._add_envy_rows(solution):
            return True
        return self._extend(solution)

    def _suspects(self, rows: list[Row], slack: int) -> Iterator[tuple[int, list[int], list[tuple[int, int]]]]:
        """For each group: what its counts allow others, and the (other, tier) whose marginals exceed that most."""
        holders = holders_of(rows, len(self.instance.items))
        for g, agent in enumerate(self.agents):
            allowed = [count + slack for count in agent.counts(rows[g])]
            excess = excesses(agent, allowed, holders)
            yield g, allowed, [(h, excess[h][1]) for h in sorted(excess, key=lambda h: -excess[h][0])]

    @abstractmethod
    def inherit(self, other: Self, solution: Solution) -> None:
        """Take over the envy rows that bind at another space's solution, and generate no more columns."""

    @abstractmethod
    def _add_envy_rows(self, solution: Solution) -> bool:
        """Add inequalities that the solution violates, and say whether there were any."""

    @abstractmethod
    def _extend(self, solution: Solution) -> bool:
        """Add the cuts or columns that the solution calls for, and say whether there were any."""

    @abstractmethod
    def lottery(self, solution: Solution) -> Lottery:
        """A lottery with the counts of an exact solution."""
