"""Lotteries themselves: a variable for each assignment."""

from collections.abc import Iterable, Sequence

from exact.model.constraints import NOTHING
from exact.model.instance import Assignment, Instance
from exact.spaces.columns import Column, ColumnSpace
from exact.spaces.welfare import maximiser


class AssignmentSpace(ColumnSpace):
    """All lotteries, or those over the listed assignments."""

    def __init__(self, instance: Instance, listed: Sequence[Assignment] | None = None) -> None:
        super().__init__(instance)
        self.total = self.program.add_row(lower=1, upper=1)
        self.growing = listed is None
        self.maximise = maximiser(instance)
        first = (NOTHING,) * len(self.agents)
        if instance.has_floors and not listed:
            first = self.maximise([{} for _ in self.agents]).assignment
        self.add(tuple(enumerate(assignment)) for assignment in listed or [first])

    def _entries(self, column: Column) -> dict[int, int]:
        return super()._entries(column) | {self.total: 1}

    def _best_columns(self, worth: list[dict[int, int]], duals: dict[int, int]) -> Iterable[Column]:
        return [tuple(enumerate(self.maximise(worth).assignment))]
