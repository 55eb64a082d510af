"""Prices that fall with the closing times, and the weights under which they support a row under a quota."""

from collections.abc import Mapping

from exact.model.instance import Agent, Instance, Row


def falling_prices(instance: Instance, leads: Mapping[int, int], base: int) -> tuple[dict[int, int], list[int]]:
    """Return the price of each resource, and the full price of each item with its pools.

    `leads` has 1 for the resources that sell out last, 2 for those before them, and so on.
    One step in price outweighs the steps of a whole ranking, and multiplies the price by at least `base`.
    """
    step = 1 + max((agent.depth for agent in instance.agents), default=0)
    prices: dict[int, int] = {}
    price = [0] * len(instance.items)
    for r in sorted(leads, key=lambda r: -len(instance.resources[r].items)):
        if (lead := leads[r]) > 0 and (items := instance.resources[r].items):
            prices[r] = max(0, step * lead * base**lead - price[min(items)])
            for item in items:
                price[item] += prices[r]
    return prices, price


def quota_weights(agent: Agent, row: Row, scale: int, price: list[int], subsidy: int = 0) -> list[int]:
    """Return weights on her top sets under which her row, which is over `scale`, is best at these prices.

    Each item that she holds is worth at least its price. If her quota is full it is worth a surplus more, which no
    item that she has passed over can match. No price is below minus the `subsidy`.
    """
    surplus = agent.depth + subsidy if sum(row.values()) == agent.family.size * scale else 0
    weights, extra = [1] * agent.depth, 0
    for item in sorted(row, key=agent.tier.__getitem__, reverse=True):
        tier = agent.tier[item]
        if (lack := price[item] + surplus - (agent.depth - tier) - extra) > 0:
            weights[tier] += lack
            extra += lack
    return weights
