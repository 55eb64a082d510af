"""Deciding sd-efficiency under matroids: prices that prove it, or a change of the marginals that improves them.

Only the prices are variables of a linear programme. Given prices, an agent needs utilities under which her own row is
her best buy. These solve a system of difference constraints: one for each step of her ranking, and one for each
exchange open to her. If the system has no solution, a cycle in it is a trade that she likes and can afford. The
programme then gets a constraint that rules out such prices.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from exact.lp.program import Program
from exact.model.evidence import Optimal, Prices
from exact.model.instance import Agent, Instance, Row
from exact.model.job import checkpoint
from exact.model.numbers import over_one_denominator
from exact.model.polymatroid import origin


@dataclass(frozen=True)
class _Trade:
    """A change to one agent's row that she prefers, or that saves her money."""

    change: Counter[int]
    gain: int  # summed over all her top sets


def support_by_prices(instance: Instance, rows: Sequence[Row], scale: int, priority: int) -> Optimal | list[Row]:
    """Return the proof of efficiency, or a change to each row of which a small step helps someone and harms no one.

    Only agents of this priority or higher count. The others take what the floors need, as cheaply as they can.
    """
    buyers = [
        (_Buyer if agent.priority >= priority else _Bystander)(agent, row, scale)
        for agent, row in zip(instance.agents, rows, strict=True)
    ]
    used = instance.usage(rows)
    sold_out = [r for r, resource in enumerate(instance.resources) if used.get(r, 0) == resource.maximum * scale]
    just_met = [r for r, resource in enumerate(instance.resources) if 0 < resource.minimum * scale == used[r]]
    for prices in _guesses(instance, buyers, sold_out):
        price, weights = instance.full_prices(prices), []
        for buyer in buyers:
            if isinstance(answer := buyer.respond(price), _Trade):
                break
            weights.append(answer)
        else:
            return _optimal(buyers, weights, prices, price)
    return _cutting_planes(instance, buyers, sold_out, just_met)


def _optimal(buyers: list["_Buyer"], weights: list[list[int]], prices: dict[int, int], price: list[int]) -> Optimal:
    bonuses = {i: bonus for i, b in enumerate(buyers) if isinstance(b, _Bystander) and (bonus := b.bonus(price))}
    return Optimal(weights, [Prices(prices, bonuses)])


def _cutting_planes(
    instance: Instance, buyers: list["_Buyer"], sold_out: list[int], just_met: list[int]
) -> Optimal | list[Row]:
    """Return what `support_by_prices` does, by adding the agents' trades to a programme until none wants to trade."""
    program = Program()
    stock = {r: program.add_row(upper=0) for r in sold_out} | {r: program.add_row(lower=0) for r in just_met}
    total = program.add_row(upper=1)
    trades: list[tuple[int, _Trade]] = []
    prices: dict[int, int] = {}
    while True:
        price = instance.full_prices(prices)
        answers = [buyer.respond(price) for buyer in buyers]
        weights = [answer for answer in answers if not isinstance(answer, _Trade)]
        if len(weights) == len(buyers):
            return _optimal(buyers, weights, prices, price)
        for i, trade in enumerate(answers):
            if isinstance(trade, _Trade):
                entries = {stock[r]: amount for r, amount in instance.usage([trade.change]).items() if r in stock}
                program.add_column(entries | {total: 1}, trade.gain)
                trades.append((i, trade))
        solution = program.solve()
        if solution.objective > 0:
            direction: list[Row] = [{} for _ in buyers]
            for j, (i, trade) in enumerate(trades):
                for item, amount in trade.change.items() if solution[j] else ():
                    direction[i][item] = direction[i].get(item, 0) + amount * solution[j]
            return over_one_denominator(direction)[0]
        (prices,), _ = over_one_denominator([{r: solution.duals.get(row, 0) for r, row in stock.items()}])


def _guesses(instance: Instance, buyers: list["_Buyer"], sold_out: list[int]) -> list[dict[int, int]]:
    """Return prices to try before any programme is solved: the earlier eating would use a resource up, the dearer.

    A resource can run out next once none of its holders wants anything better that is still there. If no order of the
    resources fits that rule, the list is empty.
    """
    holds = Counter(r for buyer in buyers for item in buyer.row for r in instance.resources_of[item])
    gone: set[int] = set()
    waiting: dict[int, list[int]] = {}
    queues = [buyer.wishes() for buyer in buyers]
    moving, unsold, rounds = list(range(len(buyers))), sold_out, []
    while True:
        checkpoint()
        for i in moving:
            queue = queues[i]
            while queue and (queue[-1] < 0 or queue[-1] in gone):
                if (item := ~queue.pop()) >= 0:
                    holds.subtract(instance.resources_of[item])
            if queue:
                waiting.setdefault(queue[-1], []).append(i)
        ready = [r for r in unsold if not holds[r]]
        if not ready:
            break
        rounds.append(ready)
        unsold = [r for r in unsold if holds[r]]
        items = sorted({item for r in ready for item in instance.resources[r].items})
        gone.update(items)
        moving = [i for item in items for i in waiting.pop(item, [])]
    if waiting:
        return []
    step = 1 + max((buyer.agent.depth for buyer in buyers), default=0)
    base = 2 + max((len(buyer.row) for buyer in buyers), default=0) * max(map(len, instance.resources_of), default=0)
    levels = {r: level for level, ready in enumerate(reversed(rounds), 1) for r in ready}
    return [{r: step * level for r, level in levels.items()}, {r: step * base**level for r, level in levels.items()}]


class _Buyer:
    """An agent with her row, and the small changes to it that her constraints allow.

    She can take more of an item in `free` outright. For a pair in `exchanges`, she can take more of an item in the
    first list by giving up some of one in the second.
    """

    def __init__(self, agent: Agent, row: Row, scale: int) -> None:
        self.agent, self.row = agent, row
        point = origin(agent.family, scale)
        if point.fill(row) is not None:
            raise RuntimeError("the marginals are not feasible")
        self.free: list[int] = []
        self.exchanges: list[tuple[list[int], list[int]]] = []
        for ins, outs in point.exchanges():
            if outs is None:
                self.free = sorted(ins)
            elif outs:
                self.exchanges.append((sorted(ins), sorted(outs)))

    def wishes(self) -> list[int]:
        """Return, worst first, the items that she would like more of, and those that she holds, written as ~item."""
        tier = self.agent.tier
        wanted = set(self.free)
        for ins, outs in self.exchanges:
            worst = max(map(tier.__getitem__, outs))
            wanted.update(item for item in ins if tier[item] < worst)
        events = [*((2 * tier[item], ~item) for item in self.row), *((2 * tier[item] + 1, item) for item in wanted)]
        return [event for _, event in sorted(events, reverse=True)]

    def respond(self, price: list[int]) -> list[int] | _Trade:
        """Return weights under which her row is her best buy at these prices, or else a trade that she prefers."""
        checkpoint()
        tier, depth = self.agent.tier, self.agent.depth
        utility = [0] * (depth + 1)
        cause: list[tuple[int | None, int] | None] = [None] * depth  # the exchange that last raised each utility
        for item in self.row:
            if price[item] > utility[tier[item]]:
                utility[tier[item]], cause[tier[item]] = price[item], (None, item)
        while True:
            below = 0
            for k in range(depth - 1, -1, -1):
                if utility[k] <= below:
                    utility[k], cause[k] = below + 1, None
                below = utility[k]
            for item in self.free:
                if utility[tier[item]] > price[item]:
                    return self._trace(cause, tier[item], item)[0]
            raised = set()
            for ins, outs in self.exchanges:
                surplus, best = max((utility[tier[item]] - price[item], item) for item in ins)
                for item in outs:
                    if surplus + price[item] > utility[tier[item]]:
                        utility[tier[item]], cause[tier[item]] = surplus + price[item], (best, item)
                        raised.add(tier[item])
            for k in sorted(raised):
                trade, is_cycle = self._trace(cause, k, None)
                if is_cycle:
                    return trade
            if not raised:
                return [above - below for above, below in pairwise(utility)]

    def _trace(self, cause: list[tuple[int | None, int] | None], k: int, item: int | None) -> tuple[_Trade, bool]:
        """Return the trade made of the exchanges that raised tier k's utility, and whether they form a cycle."""
        tier = self.agent.tier
        seen: dict[int, int] = {}
        exchanges: list[tuple[int | None, int | None]] = [(item, None)]
        while k < len(cause) and k not in seen:
            seen[k] = len(exchanges)
            if exchange := cause[k]:
                exchanges.append(exchange)
                k = len(cause) if exchange[0] is None else tier[exchange[0]]
            else:
                k += 1
        exchanges = exchanges[seen.get(k, 0) :]
        change = Counter(taken for taken, _ in exchanges if taken is not None)
        change.subtract(given for _, given in exchanges if given is not None)
        return _Trade(change, sum(amount * (len(cause) - tier[e]) for e, amount in change.items())), k in seen


class _Bystander(_Buyer):
    """An agent whose priority is too low to count. She makes any trade that saves money and keeps her minimum."""

    def __init__(self, agent: Agent, row: Row, scale: int) -> None:
        super().__init__(agent, row, scale)
        self.at_minimum = sum(row.values()) == agent.least * scale

    def wishes(self) -> list[int]:
        return []

    def bonus(self, price: list[int]) -> int:
        return max([0, *(price[item] for item in self.row)]) if self.at_minimum else 0

    def respond(self, price: list[int]) -> list[int] | _Trade:
        held = sorted(self.row)
        for ins, outs in [*self.exchanges, (self.free, held)]:
            if ins and outs:
                taken, given = min(ins, key=price.__getitem__), max(outs, key=price.__getitem__)
                if price[taken] < price[given]:
                    return _Trade(Counter({taken: 1, given: -1}), 0)
        singles = [*((item, 1) for item in self.free), *((item, -1) for item in held if not self.at_minimum)]
        return next((_Trade(Counter({item: sign}), 0) for item, sign in singles if price[item] * sign < 0), [])
