"""Planning within floors and minimums (Theorem C): from clearing times to the odds and the proof of efficiency."""

from itertools import accumulate, pairwise

from exact.mechanisms.planning.clearing import clearing_within_floors
from exact.mechanisms.planning.floor_plans import FloorMarket
from exact.mechanisms.planning.plans import serve
from exact.mechanisms.planning.prices import quota_weights
from exact.model.evidence import Efficient, Optimal, Prices
from exact.model.instance import Instance, Row
from exact.model.numbers import over_one_denominator


class FloorPlans:
    """All agents have quotas, the pools and floors nest, and the floors can be met.

    The result is in `rows`, one for each group of equal agents, as integers over `scale`.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance, self.market = instance, FloorMarket(instance)
        self.closing = clearing_within_floors(self.market)
        rows: list[Row] = [{} for _ in instance.groups]
        eaters = [(row, planner, agents) for row, (planner, agents) in zip(rows, self.market.crowd, strict=True)]
        serve(eaters, self.closing, self.market.stock.over(self.closing.unit), None)
        for row in rows:
            row.pop(len(instance.items), None)  # the blank
        self.rows, factor = over_one_denominator(rows)
        self.scale = self.closing.unit * factor

    def proof(self) -> Efficient:
        """Return, for each priority, prices that drop after each class whose time can limit it or a higher one."""
        filled = self._filled_by()
        return Efficient([self._optimal(priority, filled) for priority in self.instance.priorities])

    def _filled_by(self) -> dict[int, int]:
        """Return for each resource how many classes must be handed out before it can take no more."""
        stock = self.market.stock.over(1)
        onwards = {r: path[k:] for path in stock.paths for k, r in enumerate(path)}
        filled: dict[int, int] = {}
        for count, items in enumerate([[], *self.closing.classes]):
            stock.exhaust(items)
            filled |= {r: count for r, path in onwards.items() if r not in filled and not stock.room_along(path)}
        return filled

    def _optimal(self, priority: int, filled: dict[int, int]) -> Optimal:
        instance, market = self.instance, self.market
        step = 1 + max((agent.depth for agent in instance.agents), default=0)
        end = (market.starts[priority] + market.window) * self.closing.unit
        levels = [0, 0, *accumulate(-step * (time < end) for time in self.closing.times)]
        prices = {
            r: levels[filled[r]] - levels[filled[around]]
            for path in market.stock.paths[:-1]
            for r, around in pairwise(path)
        }
        price = instance.full_prices(prices)
        weights, bonuses = [], []
        for planner, row in zip(market.planners, self.rows, strict=True):
            counts = planner.agent.priority >= priority
            weights.append(quota_weights(planner.agent, row, self.scale, price, -levels[-1]) if counts else [])
            bonuses.append(0 if counts else max([0, *(price[item] for item in row)]))
        paid = {i: bonus for i, bonus in enumerate(instance.by_agent(bonuses)) if bonus}
        return Optimal(instance.by_agent(weights), [Prices({r: x for r, x in prices.items() if x}, paid)])
