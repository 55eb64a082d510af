"""Bounding envy in the relaxation over bundles, and rounding its points to lotteries."""

from collections.abc import Iterable

from exact.decomposition.rounding import fitting_assignment, round_bundles
from exact.lp.problem import Solution
from exact.model import thresholds
from exact.model.constraints import Bundle
from exact.model.evidence import Holds
from exact.model.instance import Assignment, Instance
from exact.model.lottery import Lottery
from exact.properties.envy import envy_freeness
from exact.search.fair_columns import FairAssignments, FairColumns
from exact.spaces.bundles import BundleSpace
from exact.spaces.columns import Column


class FairBundles(FairColumns, BundleSpace):
    def lottery(self, solution: Solution) -> Lottery:
        """Return the lottery of least envy that is found on the solution's face. No lottery need have its own odds."""
        bounds = self.program.problem.bounds
        spare = [[bundle for j, bundle in columns if bounds[j][1] is None] for columns in self.holding]
        full = {r for r, row in enumerate(self.stock) if bounds[~row][0] is not None}
        rounded = round_bundles(self.instance, self.mixtures(solution), spare, full)
        too_many = len(rounded.entries) > thresholds.MOST_FACE_ASSIGNMENTS
        if too_many or isinstance(envy_freeness(self.instance, rounded), Holds):
            return rounded
        face = _Face(self.instance, [assignment for _, assignment in rounded], spare, full)
        face.growing = not solution[self.envy]  # more assignments are worth their cost only if envy may vanish
        face.program.maximise({face.bound_envy(): -1})
        return face.lottery(face.solve())


class _Face(FairAssignments):
    """Lotteries over the assignments that give out spare bundles and use up the full resources."""

    def __init__(self, instance: Instance, start: list[Assignment], spare: list[list[Bundle]], full: set[int]) -> None:
        super().__init__(instance, start)
        self.spare, self.full = spare, full
        self.most_columns = len(start) + thresholds.MOST_FACE_BUNDLES // len(instance.agents)

    def _best_columns(self, worth: list[dict[int, int]], duals: dict[int, int]) -> Iterable[Column]:
        self.growing = len(self.columns) < self.most_columns
        gains = [
            {bundle: self._gain(((i, bundle),), duals) for bundle in bundles} for i, bundles in enumerate(self.spare)
        ]
        rewards = [{bundle: gain - max(row.values()) for bundle, gain in row.items()} for row in gains]
        found = fitting_assignment(self.instance, rewards, self.full, precision=1000)
        return [tuple(enumerate(found))] if found else []
