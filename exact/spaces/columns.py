"""Spaces for any constraints. A variable is the probability of a bundle or an assignment, generated as needed."""

from abc import abstractmethod
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import islice
from typing import Self

from exact.constraints import Bundle
from exact.lottery import marginals_of
from exact.lp.problem import Solution
from exact.model import Amount, Instance
from exact.numbers import in_integers
from exact.spaces.fair import ROWS_PER_ROUND, FairSpace

Column = tuple[tuple[int, Bundle], ...]  # agents, each with her bundle


class ColumnSpace(FairSpace):
    """Envy is linear in these variables, so its rows are Definition 2 itself."""

    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        self.tier_rows = [[self.program.add_row(step, 0, 0) for step in self.steps(i)] for i in range(len(self.groups))]
        self.columns: dict[Column, int] = {}
        self.holding: list[list[tuple[int, Bundle]]] = [[] for _ in self.agents]  # each agent's columns
        self.envied: list[dict[tuple[int, int], int]] = [{} for _ in self.agents]  # (envier, tier) → row
        self.growing = True
        self.ranks = cache(lambda i, bundle: self.agents[i].ranks(bundle))

    def add(self, columns: Iterable[Column]) -> bool:
        before = len(self.columns)
        for column in columns:
            if column not in self.columns:
                self.columns[column] = self.program.add_column(self._entries(column))
                for i, bundle in column:
                    self.holding[i].append((self.columns[column], bundle))
        return len(self.columns) > before

    def support(self, solution: Solution) -> list[Column]:
        return [column for column, j in self.columns.items() if solution[j]]

    def held(self, solution: Solution) -> tuple[list[dict[Bundle, int]], int]:
        """For each agent the probability of each bundle, over a common denominator."""
        held: list[dict[Bundle, Amount]] = [{} for _ in self.agents]
        for column in self.support(solution):
            for i, bundle in column:
                held[i][bundle] = held[i].get(bundle, 0) + solution[self.columns[column]]
        return in_integers(held, solution.tolerance)

    def _entries(self, column: Column) -> dict[int, int]:
        entries: dict[int, int] = {}
        for j, bundle in column:
            for item in bundle:
                row = self.tier_rows[j][self.agents[j].tier[item]]
                entries[row] = entries.get(row, 0) + 1
            for (i, tier), row in self.envied[j].items():
                entries[row] = -self.ranks(i, bundle)[tier]
        return entries

    def _add_envy_rows(self, solution: Solution) -> bool:
        held, scale = self.held(solution)
        added = False
        for i, allowed, suspects in self._suspects([marginals_of(bundles) for bundles in held], scale, solution):
            for j, tier in islice(self._violations(i, allowed, suspects, held), ROWS_PER_ROUND):
                self.add_envy_row(i, j, tier)
                added = True
        return added

    def _violations(
        self, i: int, allowed: list[int], suspects: list[tuple[int, int]], held: list[dict[Bundle, int]]
    ) -> Iterator[tuple[int, int]]:
        most = self.agents[i].family.size * sum(held[i].values())
        for j, _ in suspects:
            excess, tier = max(
                (sum(weight * self.ranks(i, bundle)[k] for bundle, weight in held[j].items()) - limit, k)
                if limit < most
                else (0, k)
                for k, limit in enumerate(allowed)
            )
            if excess > 0 and (i, tier) not in self.envied[j]:
                yield j, tier

    def add_envy_row(self, i: int, j: int, tier: int) -> None:
        form = {column: -self.ranks(i, bundle)[tier] for column, bundle in self.holding[j]}
        self.envied[j][i, tier] = self.program.add_row(form | {self.top[i][tier]: 1, self.envy: 1}, lower=0)

    def inherit(self, other: Self, solution: Solution) -> None:
        self.growing = False
        for j, rows in enumerate(other.envied):
            for (i, tier), row in rows.items():
                if row in solution.duals:
                    self.add_envy_row(i, j, tier)

    def _extend(self, solution: Solution) -> bool:
        return self._curb_envy(solution) or self._price(solution)

    def _price(self, solution: Solution) -> bool:
        """Pricing is exact without envy rows. With them it counts each item that another agent covets in full."""
        if not self.growing or not solution.duals:
            return False
        (duals,), scale = in_integers([solution.duals], solution.tolerance)
        worth = []
        for agent, rows, envied in zip(self.agents, self.tier_rows, self.envied, strict=True):
            values = {item: -duals.get(rows[tier], 0) for item, tier in agent.tier.items()}
            for (i, tier), row in envied.items():
                if row in duals:
                    for item in self.agents[i].top_set(tier).intersection(values):
                        values[item] += duals[row]
            worth.append(values)
        threshold = 100 * solution.tolerance * scale if solution.tolerance else 0
        offers = [column for column in self._best_columns(worth, duals) if column not in self.columns]
        return self.add(c for c in offers if self._gain(c, duals) > threshold)

    def _gain(self, column: Column, duals: dict[int, int]) -> int:
        return -sum(duals.get(row, 0) * entry for row, entry in self._entries(column).items())

    @abstractmethod
    def _best_columns(self, worth: list[dict[int, int]], duals: dict[int, int]) -> Iterable[Column]: ...
