"""Equation (3): the feasible marginals under matroid constraints, with rank inequalities added as needed."""

from collections.abc import Iterable, Sequence
from functools import cached_property

from exact.lp.problem import Solution
from exact.model.constraints import Bundle
from exact.model.instance import Amount, Instance, Row
from exact.model.numbers import in_integers
from exact.model.polymatroid import origin
from exact.spaces.space import Space


class MarginalSpace(Space):
    def __init__(
        self,
        instance: Instance,
        groups: Sequence[Sequence[int]] | None = None,
        support: Sequence[Iterable[int]] | None = None,
    ) -> None:
        super().__init__(instance, groups)
        program = self.program
        self.stock = [program.add_row(None, r.minimum or None, r.maximum) for r in instance.resources]
        self.minimums: dict[int, int] = {}  # the row of each group that has one
        self.x: list[dict[int, int]] = []
        self.rank_rows: list[dict[Bundle, int]] = [{} for _ in self.groups]  # the row of each rank inequality
        for g, (agent, group) in enumerate(zip(self.agents, self.groups, strict=True)):
            items = sorted(agent.family.items.intersection(agent.tier if support is None else support[g]))
            uses = ({self.stock[r]: len(group) for r in instance.resources_of[item]} for item in items)
            self.x.append({item: program.add_column(use, upper=1) for item, use in zip(items, uses, strict=True)})
            for cap in agent.family.caps or []:
                self.add_rank_row(g, cap.items, cap.maximum)
            if agent.least:
                self.minimums[g] = program.add_row(dict.fromkeys(self.x[g].values(), 1), lower=agent.least)

    @cached_property
    def top(self) -> list[list[int]]:
        self.top = super().top
        for g, (agent, x) in enumerate(zip(self.agents, self.x, strict=True)):
            for tier, step in zip(agent.tiers, self.steps(g), strict=True):
                self.program.add_row(step | {x[item]: 1 for item in tier if item in x}, 0, 0)
        return self.top

    def add_rank_row(self, g: int, items: Bundle, rank: int) -> bool:
        if items in self.rank_rows[g]:
            return False
        form = {column: 1 for item, column in self.x[g].items() if item in items}
        self.rank_rows[g][items] = self.program.add_row(form, upper=rank)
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

    def prices(self, solution: Solution) -> tuple[dict[int, Amount], dict[int, Amount]]:
        """Return an exact solution's price for each resource, and its bonus for each agent who has a minimum."""
        duals = solution.duals
        groups = ((self.groups[g], duals[row]) for g, row in self.minimums.items() if row in duals)
        bonuses = {i: -dual / len(group) for group, dual in groups for i in group}
        return {r: duals[row] for r, row in enumerate(self.stock) if row in duals}, bonuses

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
                        added |= self.add_rank_row(g, overfull, family.rank(overfull))
        return added
