"""Lotteries over bundles, one for each agent: a relaxation that scales to large instances."""

from collections.abc import Iterable

from exact.constraints import NOTHING, Bundle
from exact.decomposition.rounding import fitting_assignment, round_bundles
from exact.evidence import Holds
from exact.lottery import Lottery
from exact.lp.problem import Solution
from exact.model import Assignment, Instance
from exact.properties.envy import envy_freeness
from exact.spaces.assignments import AssignmentSpace
from exact.spaces.columns import Column, ColumnSpace

_COLUMNS_TIMES_AGENTS = 5_000  # bounds the effort spent on one face


class BundleSpace(ColumnSpace):
    """A relaxation: each agent has a lottery over her bundles, and supplies need only hold in expectation."""

    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        self.totals = [self.program.add_row(lower=1, upper=1) for _ in self.agents]
        self.stock = [self.program.add_row(upper=resource.limit) for resource in instance.resources]
        self.add(((i, NOTHING),) for i in range(len(self.agents)))

    def _entries(self, column: Column) -> dict[int, int]:
        ((i, bundle),) = column
        used = self.instance.usage_of(bundle)
        return super()._entries(column) | {self.totals[i]: 1} | {self.stock[r]: amount for r, amount in used.items()}

    def _best_columns(self, worth: list[dict[int, int]], duals: dict[int, int]) -> Iterable[Column]:
        price = self.instance.full_prices({r: duals.get(row, 0) for r, row in enumerate(self.stock)})
        for i, (agent, values) in enumerate(zip(self.agents, worth, strict=True)):
            yield ((i, agent.family.best({item: value - price[item] for item, value in values.items()})),)

    def lottery(self, solution: Solution) -> Lottery:
        """The point may be no lottery's. This is the least envy found among assignments of the bundles still free."""
        bounds = self.program.problem.bounds
        spare = [[bundle for j, bundle in columns if bounds[j][1] is None] for columns in self.holding]
        full = {r for r, row in enumerate(self.stock) if bounds[~row][0] is not None}
        held, scale = self.held(solution)
        rounded = round_bundles(self.instance, held, scale, spare, full, exactly=not solution[self.envy])
        if isinstance(envy_freeness(self.instance, rounded), Holds):
            return rounded
        face = _Face(self.instance, [assignment for _, assignment in rounded], spare, full)
        face.growing = not solution[self.envy]  # more assignments are worth their cost only if envy may vanish
        face.program.maximise({face.limit_envy(): -1})
        return face.lottery(face.solve())


class _Face(AssignmentSpace):
    """Lotteries over the assignments that give out spare bundles and use up the full resources."""

    def __init__(self, instance: Instance, start: list[Assignment], spare: list[list[Bundle]], full: set[int]) -> None:
        super().__init__(instance, start)
        self.spare, self.full = spare, full
        self.most_columns = len(start) + _COLUMNS_TIMES_AGENTS // len(instance.agents)

    def _best_columns(self, worth: list[dict[int, int]], duals: dict[int, int]) -> Iterable[Column]:
        self.growing = len(self.columns) < self.most_columns
        gains = [
            {bundle: self._gain(((i, bundle),), duals) for bundle in bundles} for i, bundles in enumerate(self.spare)
        ]
        rewards = [{bundle: gain - max(row.values()) for bundle, gain in row.items()} for row in gains]
        found = fitting_assignment(self.instance, rewards, self.full, precision=1000)
        return [tuple(enumerate(found))] if found else []
