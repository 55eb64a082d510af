"""Eating: everyone consumes her best available tier at unit speed. The result is always sd-efficient."""

from exact.decomposition.matroids import decompose_marginals
from exact.mechanisms.floor_eating import eating_within_floors
from exact.mechanisms.meal import Meal
from exact.mechanisms.planning.prices import falling_prices, quota_weights
from exact.mechanisms.vigilant import vigilant_eating
from exact.model.evidence import Efficient, Optimal, Prices
from exact.model.instance import Instance
from exact.model.lottery import Lottery
from exact.model.numbers import over_one_denominator

_MOST_CELLS_WITHIN_FLOORS = 1_000  # listed items in all; up to here, eating is done before NumPy would have loaded


def eating(instance: Instance) -> Lottery:
    """Return an sd-efficient lottery. With one item each it has no justified envy, and so none without floors."""
    is_one_each = instance.resources_nest and all(agent.family.size <= 1 for agent in instance.agents)
    cells = sum(len(agent.tier) for agent in instance.agents)
    if instance.has_floors and is_one_each and cells > _MOST_CELLS_WITHIN_FLOORS:
        from exact.mechanisms.planning.mechanism import planning_within_floors

        return planning_within_floors(instance)[0]  # the same counts, without a new meal for each floor that binds
    if not (instance.is_strict and (instance.is_flow if instance.has_floors else instance.is_matroidal)):
        return vigilant_eating(instance)
    rows = eating_within_floors(instance) if instance.has_floors else Meal(instance).run()
    return decompose_marginals(instance, *over_one_denominator(rows))


def one_each(instance: Instance) -> tuple[Lottery, Efficient]:
    """Return eating's lottery and the proof of its efficiency, for one item each and no ties, floors or priorities.

    The times at which things sell out then clear, so the lottery is sd-envy-free by Theorem A of docs/planning.md.
    """
    meal = Meal(instance)
    rows = meal.run()
    latest_first = sorted(meal.sold_out, key=meal.sold_out.__getitem__, reverse=True)
    prices, price = falling_prices(instance, {r: lead for lead, r in enumerate(latest_first, 1)}, 1)
    weights = [quota_weights(agent, row, 1, price) for agent, row in zip(instance.agents, rows, strict=True)]
    return decompose_marginals(instance, *over_one_denominator(rows)), Efficient([Optimal(weights, [Prices(prices)])])
