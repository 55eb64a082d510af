"""Improving given odds to an sd-efficient lottery that shares the gain evenly.

An agent's gain in a top set is what she expects of it beyond the given odds. One linear programme maximises the sum
of the logarithms of all gains, as Nash's bargaining solution does, each approximated by a few linear pieces. So a small
gain counts for more than a large one, and nearly everyone gains in nearly every top set. The slopes at the optimum are
weights that prove the result efficient.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from flint import fmpq

from exact.decomposition.relaxation import Relaxation
from exact.decomposition.rounding import NoRounding
from exact.decomposition.solutions import lottery_at
from exact.lp.problem import Solution
from exact.model import thresholds
from exact.model.evidence import Efficient, Optimal, Prices
from exact.model.instance import Instance, Row
from exact.model.job import progress
from exact.model.lottery import Lottery
from exact.model.numbers import over_one_denominator
from exact.spaces.assignments import AssignmentSpace

_GRID = 720  # odds that need not be kept exactly are rounded down to it, which keeps the numbers short
_LOSSES = ((fmpq(1, 4), 50), (None, 100))  # the width of each piece of a loss, and its cost in steepest gains


class OutOfReach(Exception):
    """It is proved that no lottery gives everyone at least these odds of each of her top sets."""


def improved(instance: Instance, rows: Sequence[Row], wastes_little: bool = True) -> tuple[Lottery, Efficient]:
    """Return an sd-efficient lottery in which everyone is about as well off as in her row, and its proof.

    The rows are in `fmpq`. Where supplies, priorities or floors rule them out, the loss is shared. If they waste
    little, the gains will be small, and a quicker programme shares them.
    """
    used = instance.usage(rows)
    parts = [min(1, fmpq(resource.maximum) / (used.get(r) or 1)) for r, resource in enumerate(instance.resources)]
    kept = [min(parts[r] for r in around) for around in instance.resources_of]
    trimmed = (
        a.counts({item: x * kept[item] for item, x in row.items()})
        for a, row in zip(instance.agents, rows, strict=True)
    )
    counts = [[fmpq((fmpq(count) * _GRID).floor(), _GRID) for count in row] for row in trimmed]
    lottery, proof = _best_for(instance, _Terms(counts, wastes_little))
    if not proof:
        raise RuntimeError("a lower priority has a weight in the proof for a higher one")
    return lottery, proof


def dominating(instance: Instance, rows: Sequence[Row]) -> tuple[Lottery, Efficient | None]:
    """Return a lottery in which no one is worse off than in her row, and the proof that it is sd-efficient.

    There is no proof if the row of a lower priority holds a higher one back. Raise `OutOfReach` if there is no lottery.
    """
    counts = [list(map(fmpq, agent.counts(row))) for agent, row in zip(instance.agents, rows, strict=True)]
    return _best_for(instance, _Terms(counts, wastes_little=False, baseline=rows))


class _Terms(NamedTuple):
    counts: Sequence[Sequence[fmpq]]  # from which each agent's gains are measured
    wastes_little: bool
    baseline: Sequence[Row] | None = None  # the odds behind the counts, if no one may lose


def _best_for(instance: Instance, terms: _Terms) -> tuple[Lottery, Efficient | None]:
    """Solve over marginals. Without matroids these may belong to no lottery: then a small instance is solved over whole
    assignments, and a large one raises `NoRounding`."""
    progress("improving the odds to efficiency")
    equals = _equals(instance, terms.counts)
    try:
        return _Gains(Relaxation(instance, equals), equals, terms).lottery()
    except NoRounding:
        if instance.cells > thresholds.FEW_CELLS:
            raise
    return _Gains(AssignmentSpace(instance), equals, terms).lottery()


class _Gains:
    """The programme. The column of each top set is fixed at the given count, and copies of it are the pieces."""

    def __init__(self, space: Relaxation | AssignmentSpace, equals: Sequence[Sequence[int]], terms: _Terms) -> None:
        self.space, self.instance, self.equals, self.terms = space, space.instance, equals, terms
        size = sum(agent.depth for agent in space.agents)
        ends = next(ends for most, ends in thresholds.GAIN_PIECES if size <= most)
        self.ends = [fmpq(*end) for end in (thresholds.SMALL_GAIN_PIECES if terms.wastes_little else ends)]
        space.program.start_inside()
        self.slopes = [[dict(self._pieces(g, k)) for k in range(len(top))] for g, top in enumerate(space.top)]

    def _pieces(self, g: int, tier: int) -> Iterator[tuple[int, fmpq]]:
        """Add the columns for the gain and the loss of one top set, and yield each with its slope."""
        program, agent, column = self.space.program, self.space.agents[g], self.space.top[g][tier]
        count, entries = self.terms.counts[self.space.groups[g][0]][tier], program.problem.columns[column]
        program.bound(column, count, count)
        room = min(agent.family.size, tier + 1 if agent.is_strict else len(agent.top_set(tier))) - count
        for start, end in pairwise([fmpq(0), *self.ends]):
            is_last = end >= room or end == self.ends[-1]  # it has no bound, so that the weight is always positive
            yield program.add_column(entries, upper=None if is_last else end - start), 1 / end
            if is_last:
                break
        instance = self.instance
        may_be_out_of_reach = (
            instance.has_floors or agent.priority < instance.priorities[0] or isinstance(self.space, AssignmentSpace)
        )
        for width, cost in _LOSSES if self.terms.baseline is None and may_be_out_of_reach and count else ():
            yield program.add_column({row: -x for row, x in entries.items()}, upper=width), -cost / self.ends[0]

    def lottery(self) -> tuple[Lottery, Efficient | None]:
        """Serve each priority in turn, highest first, and hold it at what it got while the next is served."""
        space, levels = self.space, []
        for priority, level in self.instance.levels(space.agents).items():
            solution = self._serve(priority, level)
            levels.append(self._proof(solution))
            if priority != self.instance.priorities[-1] or not self.instance.is_strict:
                self._hold(priority, solution)
        proof = Efficient(levels)
        if isinstance(space, Relaxation):
            solution = solution if self.instance.is_strict else space.spread_by_seats()
            lottery = space.lottery(solution, proof, self.terms.baseline)
        else:
            lottery = lottery_at(space, solution).averaged_over(self.equals)
        return lottery, proof if all(map(self._ignores_lower, levels, self.instance.priorities)) else None

    def _serve(self, priority: int, level: list[int]) -> Solution:
        """Return the optimum for this priority and those above it.

        A row may reach its agent's `min` only on average. She is then given more weight on the number of her items.
        """
        space = self.space
        for _ in range(thresholds.ROUNDS_FOR_MINIMUMS):
            served = (g for g, agent in enumerate(space.agents) if agent.priority >= priority)
            space.program.maximise(
                {j: slope * len(space.groups[g]) for g in served for top in self.slopes[g] for j, slope in top.items()}
            )
            if self.terms.baseline is not None and space.estimate().status == "infeasible":
                self._require_reachable()
            if (solution := space.solve()).status != "optimal":
                raise NoRounding("the floors cannot be met") if self.terms.baseline is None else OutOfReach
            if not isinstance(space, Relaxation) or self.instance.is_matroidal or not self.instance.has_floors:
                break
            mixtures = space.mixtures(solution)
            if not (short := [g for g in level if mixtures[g] is None]):
                break
            for g in short:
                self.slopes[g][-1] = {j: 2 * slope for j, slope in self.slopes[g][-1].items()}
        return solution

    def _require_reachable(self) -> None:
        """Raise `OutOfReach` if someone must lose. The least total loss shows that sooner than a failed solve."""
        program = self.space.program
        gains, tops = program.problem.cost, [program.problem.columns[j] for top in self.space.top for j in top]
        losses = [program.add_column({row: -x for row, x in entries.items()}) for entries in tops]
        program.maximise(dict.fromkeys(losses, -1))
        program.start_inside()
        if (solution := self.space.solve()).status != "optimal" or solution.objective:
            raise OutOfReach
        for j in losses:
            program.bound(j, 0, 0)
        program.maximise(gains)

    def _hold(self, priority: int, solution: Solution) -> None:
        """Keep each count of this priority from falling. Equal agents are held at their average, which is as good."""
        program = self.space.program
        place = {group[0]: g for g, group in enumerate(self.space.groups)}
        for group in self.equals:
            if self.instance.agents[group[0]].priority == priority:
                members = [[pair for top in self.slopes[place[i]] for pair in top.items()] for i in group if i in place]
                for pieces in zip(*members, strict=True):
                    mean = sum(fmpq(solution[j]) for j, _ in pieces) / len(pieces)
                    for j, slope in pieces:
                        program.bound(j, *((mean, program.problem.bounds[j][1]) if slope > 0 else (0, mean)))

    def _proof(self, solution: Solution) -> Optimal:
        """Return the weights and prices of an optimum. A top set's weight is what one more item in it would cost."""
        space, instance = self.space, self.instance
        weights: dict[int, dict[int, fmpq]] = {}
        for group, top in zip(space.groups, space.top, strict=True):
            row = {k: -fmpq(solution.reduced.get(column, 0)) / len(group) for k, column in enumerate(top)}
            weights |= dict.fromkeys(group, row)
        prices, bonuses = space.prices(solution) if isinstance(space, Relaxation) else ({}, {})
        (prices, bonuses, *rows), _ = over_one_denominator([prices, bonuses, *(weights[i] for i in sorted(weights))])
        whole = [[row.get(k, 0) for k in range(agent.depth)] for agent, row in zip(instance.agents, rows, strict=True)]
        bound = (
            [Prices(prices, bonuses)]
            if isinstance(space, Relaxation)
            else space.maximise(instance.utilities(whole)).bound
        )
        return Optimal([row if any(row) else [] for row in whole], bound)

    def _ignores_lower(self, level: Optimal, priority: int) -> bool:
        return not any(row for a, row in zip(self.instance.agents, level.weights, strict=True) if a.priority < priority)


def _equals(instance: Instance, counts: Sequence[Sequence[fmpq]]) -> list[tuple[int, ...]]:
    """Return the groups of agents who are equal and have equal counts, in an order that their names do not affect."""
    groups = []
    for group in instance.groups:
        by_counts: dict[tuple[fmpq, ...], list[int]] = {}
        for i in group:
            by_counts.setdefault(tuple(counts[i]), []).append(i)
        groups += [tuple(by_counts[key]) for key in sorted(by_counts)]
    return groups
