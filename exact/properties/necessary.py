"""Necessary Pareto-efficiency in the sense of Proposition 4: efficiency under every consistent utility.

Some utility makes an agent no worse off exactly when she gains in one of her top sets or is unchanged in all. So the
search branches on these cases, agent by agent.
"""

from flint import fmpq

from exact.decomposition.solutions import lottery_at
from exact.lp.problem import Solution
from exact.model.evidence import Dominated, Gains, Improvable, NecessarilyEfficient, NoGain
from exact.model.instance import Amount, Instance
from exact.model.lottery import Lottery
from exact.model.numbers import over_one_denominator
from exact.properties.efficiency import efficiency
from exact.spaces.assignments import AssignmentSpace
from exact.spaces.marginals import MarginalSpace
from exact.spaces.welfare import maximiser

Cases = dict[int, int | None]  # for some agents, the tier in whose top set she gains, or None if she is unchanged


def necessary_efficiency(instance: Instance, lottery: Lottery) -> NecessarilyEfficient | Improvable:
    """Return a proof that covers all utilities, or utilities under which another lottery is a Pareto improvement."""
    if isinstance(verdict := efficiency(instance, lottery), Dominated):
        return Improvable(verdict.better, instance.borda_weights())
    search = _Search(instance, lottery)
    tree: list[Gains | NoGain | None] = []
    pending: list[Cases] = [{}]
    while pending:
        cases = pending.pop()
        open_agents = [i for i in range(lottery.size) if i not in cases]
        if any(tier is not None for tier in cases.values()):
            solution = search.solve(cases)
            if solution.objective <= 0:
                tree.append(search.refute(solution))
                continue
            gains = search.gains(solution)
            open_agents = [i for i in open_agents if any(gains[i]) and max(gains[i]) <= 0]
            if not open_agents:
                return Improvable(lottery_at(search.space, solution), [_favouring(row) for row in gains])
        elif not open_agents:
            tree.append(None)
            continue
        i = max(open_agents, key=search.contentment)
        tree.append(Gains(i))
        pending += [cases | {i: tier} for tier in [None, *reversed(range(instance.agents[i].depth))]]
    return NecessarilyEfficient(tree)


class _Search:
    """A linear programme that maximises the smallest of the gains which a case assumes."""

    def __init__(self, instance: Instance, lottery: Lottery) -> None:
        self.instance = instance
        self.maximise = maximiser(instance)
        if instance.is_matroidal:
            self.space: MarginalSpace | AssignmentSpace = MarginalSpace(instance)
        else:
            self.space = AssignmentSpace(instance)
            self.space.add(tuple(enumerate(assignment)) for _, assignment in lottery)
        rows = zip(instance.agents, lottery.marginals, strict=True)
        self.own = [[fmpq(count, lottery.scale) for count in agent.counts(row)] for agent, row in rows]
        program = self.space.program
        least = program.add_column(cost=1, lower=None)
        self.margins = [[program.add_row({column: 1, least: -1}) for column in top] for top in self.space.top]

    def contentment(self, i: int) -> Amount:
        """Return a score that is higher the nearer the agent is to having her best items.

        Such an agent has few ways to gain, so splitting on her first keeps the tree small.
        """
        agent = self.instance.agents[i]
        return sum(own - min(agent.family.size, tier + 1) for tier, own in enumerate(self.own[i]))

    def solve(self, cases: Cases) -> Solution:
        for i, own in enumerate(self.own):
            for tier, count in enumerate(own):
                fixed = count if i in cases and cases[i] is None else None
                self.space.program.bound(self.space.top[i][tier], fixed, fixed)
                self.space.program.bound(~self.margins[i][tier], count if cases.get(i) == tier else None, None)
        return self.space.solve()

    def gains(self, solution: Solution) -> list[list[Amount]]:
        rows = zip(self.space.top, self.own, strict=True)
        return [[solution[column] - count for column, count in zip(top, own, strict=True)] for top, own in rows]

    def refute(self, solution: Solution) -> NoGain:
        """Return the proof, from the duals, that the gains assumed in the case just solved cannot all be had."""
        rows = [
            {k: -solution.reduced.get(top[k], 0) - solution.duals.get(margins[k], 0) for k in range(len(top))}
            for top, margins in zip(self.space.top, self.margins, strict=True)
        ]
        scaled, _ = over_one_denominator(rows)
        weights = [[row.get(k, 0) for k in range(len(own))] for row, own in zip(scaled, self.own, strict=True)]
        return NoGain(weights, self.maximise(self.instance.utilities(weights)).bound)


def _favouring(gains: list[Amount]) -> list[int]:
    """Return positive weights under which these changes to an agent's counts are no loss to her.

    The changes must all be 0, or one of them must be positive.
    """
    weights = [1] * len(gains)
    if any(gains):
        best = gains.index(max(gains))
        weights[best] += int((sum(map(abs, gains)) / gains[best]).ceil())
    return weights
