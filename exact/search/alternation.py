"""A fast but incomplete search for weights under which some welfare maximiser is envy-free.

It alternates two linear programmes. The first maximises welfare over the envy-free points. The second looks for a
point that dominates the result, and its duals are the next weights. These steps may run in floating point: only
`settle` yields a lottery, in exact arithmetic, and the caller decides its properties afresh.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from math import exp, inf
from random import Random

from flint import fmpq

from exact.decomposition.rounding import NoRounding
from exact.limits import progress
from exact.lottery import Lottery
from exact.lp.problem import Solution
from exact.model import Amount
from exact.spaces.columns import ColumnSpace
from exact.spaces.marginals import MarginalSpace
from exact.spaces.space import Space

Counts = list[list[Amount]]  # for each group and top set

_GRID = 2**30


class Alternation:
    def __init__(self, new_space: Callable[[], Space], seed: int, start: Lottery | None) -> None:
        self.new_space = new_space
        self.fair, self.free = new_space(), new_space()
        self.chance = Random(seed)
        self.weights: Counts = [[fmpq(1)] * len(top) for top in self.fair.top]
        self.fair.program.bound(self.fair.limit_envy(), 0, 0)
        if start and isinstance(self.fair, MarginalSpace):
            self.fair.refer_to([start.marginals[group[0]] for group in self.fair.groups], start.scale)

    def rounds(self) -> Iterator[Lottery | None]:
        """One entry a round: a lottery worth deciding, or None."""
        last = settled = inf
        while True:
            fair = self._most_welfare()
            counts = [[fair[column] for column in top] for top in self.fair.top]
            better = self._dominate(self.free, counts)
            gap = float(better.objective) - sum(float(fair[j]) * size for j, size in self.fair.borda().items())
            progress(f"search: the best envy-free point is {max(gap, 0):.2g} short of efficient")
            self.weights = self._duals(better)
            self._share(fair, better)
            stalled = gap > 0.97 * last
            last, lottery = gap, None
            if gap < 1e-5 or (stalled and gap < 0.5 * settled):
                settled = gap
                with suppress(NoRounding):
                    lottery = self._settle(counts, fair)
            if stalled or gap < 1e-5:
                self._shake()
                last = inf
            yield lottery

    def _most_welfare(self) -> Solution:
        self.fair.program.maximise(self.fair.welfare(self.weights))
        solution = self.fair.estimate()
        if solution.status != "optimal" and isinstance(self.fair, MarginalSpace):
            self.fair.refer_to([{} for _ in self.fair.groups], 1)  # these rows at least admit the empty lottery
            solution = self.fair.estimate()
        return solution if solution.status == "optimal" else self.fair.solve()

    def _dominate(self, space: Space, counts: Counts) -> Solution:
        """The largest total count among the points with at least these counts."""
        if isinstance(space, ColumnSpace) and isinstance(self.fair, ColumnSpace):
            space.add(self.fair.columns)
        space.program.maximise(space.borda())
        for slack in (0, 1e-6, 1e-3, 1):
            for top, row in zip(space.top, counts, strict=True):
                for column, count in zip(top, row, strict=True):
                    space.program.bound(column, _exactly(count) - _exactly(slack), None)
            if (solution := space.estimate()).status == "optimal":
                return solution
        return space.solve()

    def _duals(self, solution: Solution) -> Counts:
        return [
            [1 + _exactly(abs(solution.reduced.get(column, 0))) / len(group) for column in top]
            for top, group in zip(self.free.top, self.free.groups, strict=True)
        ]

    def _share(self, fair: Solution, better: Solution) -> None:
        if isinstance(self.fair, ColumnSpace) and isinstance(self.free, ColumnSpace):
            self.fair.add(self.free.support(better))
        if isinstance(self.fair, MarginalSpace):
            self.fair.refer_to(*self.fair.rows(fair))

    def _shake(self) -> None:
        spread = self.chance.choice((0.3, 1, 2))
        self.weights = [
            [fmpq(round(1024 * float(weight) * exp(self.chance.gauss(0, spread))) + 1, 1024) for weight in row]
            for row in self.weights
        ]

    def _settle(self, counts: Counts, fair: Solution) -> Lottery | None:
        """The least envy on the efficient face that dominates these counts."""
        progress("search: solving one efficient face exactly")
        space = self.new_space()
        if isinstance(space, ColumnSpace) and isinstance(self.free, ColumnSpace):
            space.add(self.free.columns)
        space.program.keep_optimal(self._dominate(space, counts))
        for column in (column for top in space.top for column in top):
            space.program.bound(column, None, None)
        space.program.maximise({space.limit_envy(): -1})
        space.inherit(self.fair, fair)
        solution = space.solve()
        return space.lottery(solution) if solution.status == "optimal" else None


def _exactly(value: Amount) -> fmpq:
    return fmpq(int(value * _GRID), _GRID) if isinstance(value, float) else fmpq(value)
