"""Everyone's plan at clearing times, and the proof that the plans are sd-efficient."""

from collections.abc import Callable, Sequence

from flint import fmpq

from exact.mechanisms.planning.clearing import clearing
from exact.mechanisms.planning.closing import AgentPlanner, Closing, Planner
from exact.mechanisms.planning.market import horizon_of
from exact.mechanisms.planning.polytope_plans import PolytopePlanner
from exact.mechanisms.planning.prices import falling_prices
from exact.mechanisms.planning.quota_plans import Holder, QuotaPlanner
from exact.mechanisms.planning.stock import Stock, Want
from exact.model.evidence import Efficient, Optimal, Prices
from exact.model.instance import Agent, Instance, Row
from exact.model.job import checkpoint
from exact.model.numbers import over_one_denominator

Eater = tuple[Row, Planner, int]  # the row of a group, its planner and its size


def _planner(agent: Agent) -> AgentPlanner:
    return QuotaPlanner(agent) if agent.family.is_quota else PolytopePlanner(agent)


class Plans:
    """The priorities eat one after another. Pools must nest, there are no floors, and only quotas come with ties.

    The result is in `rows`, one for each group of equal agents, as integers over `scale`.
    """

    def __init__(self, instance: Instance, planner: Callable[[Agent], AgentPlanner] = _planner) -> None:
        self.instance, self.groups = instance, instance.groups
        self.agents = [instance.agents[group[0]] for group in self.groups]
        self.planners = [planner(agent) for agent in self.agents]
        self.rows: list[Row] = [{} for _ in self.groups]
        self.closings: dict[int, Closing] = {}
        self.sold_out: dict[int, int] = {}  # in which round each resource sells out, counted through all priorities
        self.rounds: dict[int, int] = {}  # how many rounds have passed when each priority has eaten
        stock = Stock.of(instance)
        holders: list[Eater] = []
        for priority, level in instance.levels(self.agents).items():
            eaters: list[Eater] = [*((self.rows[g], self.planners[g], len(self.groups[g])) for g in level), *holders]
            crowd = [(planner, agents) for _, planner, agents in eaters]
            closing = clearing(crowd, stock)
            while sum(self.planners[g].tighten(closing) for g in level):
                closing = clearing(crowd, stock, closing)
            self.closings[priority] = closing
            horizon = horizon_of(crowd) * closing.unit
            early = sum(time < horizon for time in closing.times)
            self._sell_out(priority, closing.classes[:early], stock.over(stock.unit))
            factor = closing.unit // stock.unit
            for row in filter(None, self.rows):
                row.update({item: amount * factor for item, amount in row.items()})
            stock = stock.over(closing.unit)
            holders = serve(eaters, closing, stock, None if priority == instance.priorities[-1] else early)
        self.scale = stock.unit
        if not all(type(amount) is int for row in self.rows for amount in row.values()):
            self.rows, factor = over_one_denominator(self.rows)
            self.scale *= factor

    def odds(self) -> list[Row]:
        """Return the row of each group in `fmpq`."""
        return [{item: fmpq(amount, self.scale) for item, amount in row.items()} for row in self.rows]

    def _sell_out(self, priority: int, classes: Sequence[Sequence[int]], stock: Stock) -> None:
        """Note which resources are gone already, and which each class then exhausts.

        A pool sells out with the first class that empties it, even if it has items that no one now asks for, and whose
        times are therefore later.
        """
        count = max(self.rounds.values(), default=0)
        for items in [(), *classes]:
            stock.exhaust(items)
            if fresh := [r for r, left in enumerate(stock.left) if not left and r not in self.sold_out]:
                self.sold_out |= dict.fromkeys(fresh, count)
                count += 1
        self.rounds[priority] = count

    def proof(self) -> Efficient:
        """Return, for each priority, prices that fall with the closing time on all that closes while it eats."""
        return Efficient([self._optimal(priority) for priority in self.instance.priorities])

    def _optimal(self, priority: int) -> Optimal:
        leads = {r: self.rounds[priority] - sold for r, sold in self.sold_out.items()}
        base = 1
        while True:
            prices, price = falling_prices(self.instance, leads, base)
            weights = []
            for agent, planner, row in zip(self.agents, self.planners, self.rows, strict=True):
                checkpoint()
                closing = self.closings[agent.priority]
                found = planner.weights(closing, row, self.scale, price) if agent.priority >= priority else []
                if found is None:
                    break
                weights.append(found)
            else:
                return Optimal(self.instance.by_agent(weights), [Prices(prices)])
            base = max(2, base * base)


def serve(eaters: Sequence[Eater], closing: Closing, stock: Stock, open_class: int | None) -> list[Eater]:
    """Move the plans at these clearing times from the stock to the rows, and return the holders.

    A tie in the open class, which is that of the horizon, is held over to see what lower priorities want.
    """
    wants: list[tuple[Row, Want]] = []
    holders: list[Eater] = []
    load = [0] * len(closing.place)
    for row, planner, agents in eaters:
        checkpoint()
        for items, amount, _ in planner.plan(closing):
            if amount and (len(items) == 1 or amount == len(items) * closing.unit):
                for item in items:
                    row[item] = amount if len(items) == 1 else closing.unit
                    load[item] += row[item] * agents
            elif amount and closing.place[items[0]] == open_class:
                holders.append((row, Holder(items, fmpq(amount) / closing.unit), agents))
            elif amount:
                wants.append((row, Want(items, amount, agents)))
    spread = stock.spread(load, [want for _, want in wants])
    if spread is None:
        raise RuntimeError("the closing times do not clear")
    for (row, want), taken in zip(wants, spread, strict=True):
        for item, amount in taken.items():
            row[item] = fmpq(amount) / want.agents
            load[item] += amount
    for item, amount in enumerate(load):
        stock.take(item, amount)
    return holders
