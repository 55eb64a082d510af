"""Equation (3): the feasible marginals under matroid constraints, with rank inequalities added as needed."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import islice
from typing import Self

from exact.constraints import NOTHING, Bundle
from exact.lottery import Lottery
from exact.lp.problem import Solution
from exact.model import Agent, Instance, Row
from exact.numbers import in_integers
from exact.polymatroid import origin
from exact.spaces.space import ENVY_ROWS_PER_ROUND, Space


class MarginalSpace(Space):
    def __init__(
        self,
        instance: Instance,
        groups: Sequence[Sequence[int]] | None = None,
        support: Sequence[Iterable[int]] | None = None,
    ) -> None:
        super().__init__(instance, groups)
        program = self.program
        self.stock = [program.add_row(upper=resource.limit) for resource in instance.resources]
        self.x: list[dict[int, int]] = []
        self.limits: list[dict[Bundle, int]] = [{} for _ in self.groups]  # the row of each rank inequality
        for g, (agent, group) in enumerate(zip(self.agents, self.groups, strict=True)):
            items = sorted(agent.family.items.intersection(agent.tier if support is None else support[g]))
            uses = ({self.stock[r]: len(group) for r in instance.resources_of[item]} for item in items)
            self.x.append({item: program.add_column(use, upper=1) for item, use in zip(items, uses, strict=True)})
            for cap in agent.family.caps or []:
                self.add_limit(g, cap.items, cap.limit)
        self.reference: list[Row] = [{} for _ in self.groups]  # see `_add_envy_rows`
        self.reference_scale = 1
        self.envy_rows: dict[tuple[int, int, int, Bundle], int] = {}

    @cached_property
    def top(self) -> list[list[int]]:
        self.top = super().top
        for g, (agent, x) in enumerate(zip(self.agents, self.x, strict=True)):
            for tier, step in zip(agent.tiers, self.steps(g), strict=True):
                self.program.add_row(step | {x[item]: 1 for item in tier if item in x}, 0, 0)
        return self.top

    def add_limit(self, g: int, items: Bundle, rank: int) -> bool:
        if items in self.limits[g]:
            return False
        form = {column: 1 for item, column in self.x[g].items() if item in items}
        self.limits[g][items] = self.program.add_row(form, upper=rank)
        return True

    def rows(self, solution: Solution) -> tuple[list[Row], int]:
        """The marginals of each group, over a common denominator."""
        values = solution.values
        rows = [{item: values[column] for item, column in x.items() if column in values} for x in self.x]
        return in_integers(rows, solution.tolerance)

    def marginals(self, solution: Solution) -> tuple[list[Row], int]:
        """The marginals of each agent, over a common denominator."""
        rows, scale = self.rows(solution)
        by_agent = {i: row for group, row in zip(self.groups, rows, strict=True) for i in group}
        return [by_agent[i] for i in range(len(by_agent))], scale

    def lottery(self, solution: Solution) -> Lottery:
        from exact.decomposition.matroids import decompose_marginals

        return decompose_marginals(self.instance, *self.marginals(solution))

    def _extend(self, solution: Solution) -> bool:
        general = [g for g, agent in enumerate(self.agents) if agent.family.caps is None]
        if solution.status != "optimal" or not general:
            return False
        rows, scale = self.rows(solution)
        added = False
        for g in general:
            family = self.agents[g].family
            if not family.allows(frozenset(rows[g])):
                point = origin(family, scale)
                for item, amount in rows[g].items():
                    if overfull := point.fill({item: amount}, round(10 * solution.tolerance * scale)):
                        added |= self.add_limit(g, overfull, family.rank(overfull))
        return added

    def _add_envy_rows(self, solution: Solution) -> bool:
        """Proposition 3 holds at (i, j, U) once πᵢ(U) ≥ rᵢ(Y) + πⱼ(U ∖ Y) for some Y ⊆ U.

        Between agents with the same constraints Y is empty, and the row is Definition 2 itself. Otherwise the row is
        only sufficient, and Y is the best choice for the marginals in `reference`.
        """
        rows, scale = self.rows(solution)
        before = len(self.envy_rows)
        slack = int((solution[self.envy or 0] + 10 * solution.tolerance) * scale)
        for g, allowed, suspects in self._suspects(rows, slack):
            found = (self._violation(g, h, tier, rows[h], allowed, scale) for h, tier in suspects)
            for key in islice((key for key in found if key and key not in self.envy_rows), ENVY_ROWS_PER_ROUND):
                self.add_envy_row(*key)
        return len(self.envy_rows) > before

    def _violation(
        self, g: int, h: int, tier: int, row: Row, allowed: list[int], scale: int
    ) -> tuple[int, int, int, Bundle] | None:
        agent = self.agents[g]
        if agent.constraints == self.agents[h].constraints:
            return g, h, tier, NOTHING
        point = origin(agent.family, scale)
        for item in sorted(agent.family.items.intersection(row), key=agent.tier.__getitem__):
            point.add(item, row[item])
        excess, tier = max((a - b, -k) for k, (a, b) in enumerate(zip(agent.counts(point.row), allowed, strict=True)))
        return (g, h, -tier, self._saturated(agent, -tier, self.reference[h])) if excess > 0 else None

    def _saturated(self, agent: Agent, tier: int, row: Row) -> Bundle:
        """The largest part of a top set on which the agent could reach her rank, or nearly, from this row."""
        top = agent.top_set(tier)
        usable = top & agent.family.items
        point = origin(agent.family, self.reference_scale - (self.reference_scale >> 20))
        for item in sorted(usable.intersection(row)):
            point.add(item, row[item])
        full = NOTHING
        for item in sorted(usable.intersection(row)):
            if item not in full:
                if point.add(item, 1):
                    point.remove(item, 1)
                else:
                    full |= point.tight_set(item)
        return (full & top) | (top - usable)

    def add_envy_row(self, g: int, h: int, tier: int, saturated: Bundle) -> None:
        agent, theirs = self.agents[g], self.x[h]
        form = {theirs[item]: -1 for item in sorted(agent.top_set(tier) - saturated) if item in theirs}
        form |= {self.top[g][tier]: 1, self.envy or 0: 1}
        self.envy_rows[g, h, tier, saturated] = self.program.add_row(form, lower=agent.family.rank(saturated))

    def inherit(self, other: Self, solution: Solution) -> None:
        self.reference, self.reference_scale = other.reference, other.reference_scale
        for key, row in other.envy_rows.items():
            if row in solution.duals:
                self.add_envy_row(*key)

    def refer_to(self, rows: list[Row], scale: int) -> None:
        """Choose each Y for these marginals from now on, and drop the rows for which they choose another."""
        self.reference, self.reference_scale = rows, scale
        for key, row in list(self.envy_rows.items()):
            g, h, tier, saturated = key
            differ = self.agents[g].constraints != self.agents[h].constraints
            if differ and self._saturated(self.agents[g], tier, rows[h]) != saturated:
                self.program.bound(~row, None, None)
                del self.envy_rows[key]
