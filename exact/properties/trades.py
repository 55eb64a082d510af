"""sd-efficiency under any constraints, by generating trades as columns.

A master programme looks for a combination of the known trades that helps someone and harms no one. If there is none,
its duals are weights under which no known trade raises welfare, and the next trades are sought under those.
"""

from collections.abc import Callable, Sequence
from itertools import islice

from flint import fmpq

from exact.lp.problem import Solution
from exact.lp.program import Program
from exact.model.constraints import Bundle
from exact.model.evidence import Bound, Optimal, Prices, Weights
from exact.model.instance import Assignment, Instance, welfare
from exact.model.lottery import Lottery
from exact.model.numbers import in_integers
from exact.properties.cycles import improving_cycle
from exact.spaces.welfare import maximiser

Move = tuple[int, Bundle, Bundle]  # an agent, her old bundle and her new one

_ASSIGNMENTS_PER_ROUND = 20


def support_by_trades(instance: Instance, lottery: Lottery, priority: int) -> Optimal | Lottery:
    """Return the proof that the lottery is sd-efficient for this priority and above, or one that dominates it."""
    support = {assignment: probability for probability, assignment in Lottery.merged(lottery.size, lottery)}
    borda = instance.utilities([[int(agent.priority >= priority)] * agent.depth for agent in instance.agents])
    for assignment in islice(support, _ASSIGNMENTS_PER_ROUND):
        if better := improving_cycle(instance, assignment, borda, harmless=True):
            return _traded(support, [(fmpq(1), assignment, better)])
    return _by_prices(instance, lottery, priority) or _by_branching(instance, support, priority)


class _Master:
    """The programme that combines the trades found so far. After each solution it holds new `weights` and `prices`."""

    def __init__(self, instance: Instance, priority: int) -> None:
        self.instance = instance
        self.counted = [agent.priority >= priority for agent in instance.agents]  # whose gains and losses matter
        self.program = Program()
        self.total = self.program.add_row(upper=1)
        self.stock: dict[int, int] = {}  # the row of each resource that is sold out or at its floor
        self.minimums: dict[int, int] = {}  # the row of each agent who is at her minimum
        self.gains: dict[tuple[int, int], int] = {}
        self.columns: dict[tuple[Move, ...], int] = {}
        self.weights: Weights = []
        self.prices: dict[int, int] = {}
        self.bonuses: dict[int, int] = {}
        self.threshold = 0  # a trade must gain more than this to count

    def proof(self, bound: Bound) -> Optimal:
        return Optimal([row if counted else [] for row, counted in zip(self.weights, self.counted, strict=True)], bound)

    def add(self, moves: tuple[Move, ...]) -> bool:
        if moves in self.columns:
            return False
        changes = [dict.fromkeys(new - old, 1) | dict.fromkeys(old - new, -1) for _, old, new in moves]
        entries, uses = {}, {}
        for (i, _, _), change in zip(moves, changes, strict=True):
            if i in self.minimums:
                uses[self.minimums[i]] = sum(change.values())
            for tier, gain in enumerate(self.instance.agents[i].counts(change) if self.counted[i] else ()):
                if gain:
                    if (i, tier) not in self.gains:
                        self.gains[i, tier] = self.program.add_row(lower=0)
                    entries[self.gains[i, tier]] = gain
        uses |= {self.stock[r]: amount for r, amount in self.instance.usage(changes).items() if r in self.stock}
        self.columns[moves] = self.program.add_column(entries | uses | {self.total: 1}, sum(entries.values()))
        return True

    def improvement(self, generate: Callable[[], bool]) -> Solution | None:
        """Return a combination of trades that helps someone and harms no one, or None if there is none.

        `generate` adds trades that gain under the current weights and prices, and returns whether it found any.
        """
        exactly = False
        while True:
            solution = self.program.solve() if exactly else self.program.estimate()
            if solution.status == "optimal" and solution.objective <= solution.tolerance:
                self._read_duals(solution)
                if generate():
                    exactly = False
                    continue
                if not solution.tolerance:
                    return None
            elif not solution.tolerance:
                return solution
            exactly = True

    def _read_duals(self, solution: Solution) -> None:
        (duals,), scale = in_integers([solution.duals], solution.tolerance)
        weights = [[scale * counted] * a.depth for a, counted in zip(self.instance.agents, self.counted, strict=True)]
        for (i, tier), row in self.gains.items():
            weights[i][tier] -= duals.get(row, 0)
        self.weights = weights
        self.prices = {r: duals[row] for r, row in self.stock.items() if row in duals}
        self.bonuses = {i: -duals[row] for i, row in self.minimums.items() if row in duals}
        self.threshold = scale >> 16 if solution.tolerance else 0


def _by_prices(instance: Instance, lottery: Lottery, priority: int) -> Optimal | None:
    """Return a proof by prices at which each bundle that an agent may get is a best buy for her, or None.

    None decides nothing: these trades respect the supplies only on average, so no lottery need realise them.
    """
    master, used = _Master(instance, priority), instance.usage(lottery.marginals)
    for r, (_, maximum, minimum) in enumerate(instance.resources):
        if used.get(r, 0) == (minimum or maximum) * lottery.scale:
            master.stock[r] = master.program.add_row(lower=0) if minimum else master.program.add_row(upper=0)
    for i, (agent, row) in enumerate(zip(instance.agents, lottery.marginals, strict=True)):
        if agent.least and sum(row.values()) == agent.least * lottery.scale:
            master.minimums[i] = master.program.add_row(lower=0)

    def generate() -> bool:
        price = instance.full_prices(master.prices)
        added = False
        for i, (agent, held) in enumerate(zip(instance.agents, lottery.held, strict=True)):
            bonus = master.bonuses.get(i, 0)
            surplus = {e: value + bonus - price[e] for e, value in agent.utilities(master.weights[i]).items()}
            best = agent.family.best(surplus)
            values = {bundle: sum(surplus[item] for item in bundle) for bundle in (*held, best)}
            worst = min(held, key=values.__getitem__)
            if values[best] - values[worst] > master.threshold:
                added |= master.add(((i, worst, best),))
        return added

    return None if master.improvement(generate) else master.proof([Prices(master.prices, master.bonuses)])


def _by_branching(instance: Instance, support: dict[Assignment, fmpq], priority: int) -> Optimal | Lottery:
    """Return the proof or a dominating lottery, by trading whole assignments. This always decides, but is slower."""
    master, maximise = _Master(instance, priority), maximiser(instance)
    trades: list[tuple[Assignment, Assignment]] = []
    proofs: list[Optimal] = []

    def offer(old: Assignment, new: Assignment) -> bool:
        added = master.add(tuple((i, a, b) for i, (a, b) in enumerate(zip(old, new, strict=True)) if a != b))
        trades.extend([(old, new)] * added)
        return added

    def generate() -> bool:
        worth = instance.utilities(master.weights)
        values = {assignment: welfare(worth, assignment) for assignment in support}
        poorest = sorted(support, key=values.__getitem__)[:_ASSIGNMENTS_PER_ROUND]
        richest = max(support, key=values.__getitem__)
        offers = [(old, improving_cycle(instance, old, worth) or richest) for old in poorest]
        if sum(offer(old, new) for old, new in offers if welfare(worth, new) - values[old] > master.threshold):
            return True
        if master.threshold:
            return False
        optimum = maximise(worth)
        proofs.append(master.proof(optimum.bound))
        return optimum.value > values[poorest[0]] and offer(poorest[0], optimum.assignment)

    if solution := master.improvement(generate):
        return _traded(support, [(solution[j], *trade) for j, trade in enumerate(trades) if solution[j]])
    return proofs[-1]


def _traded(support: dict[Assignment, fmpq], trades: Sequence[tuple[fmpq, Assignment, Assignment]]) -> Lottery:
    """Return the lottery that moves as much probability as it can from old to new assignments, in these proportions."""
    spent: dict[Assignment, fmpq] = {}
    for amount, old, _ in trades:
        spent[old] = spent.get(old, 0) + amount
    step = min(support[old] / amount for old, amount in spent.items())
    kept = [(probability - step * spent.get(old, 0), old) for old, probability in support.items()]
    return Lottery.merged(len(trades[0][1]), [*kept, *((step * amount, new) for amount, _, new in trades)])
