"""A market is a crowd that plans together, with the stock that it shares. Independent markets are solved apart."""

from collections.abc import Iterable, Sequence
from itertools import compress

from flint import fmpq

from exact.mechanisms.planning.closing import Closing, Crowd, Planner, over_multiple
from exact.mechanisms.planning.quota_plans import QuotaPlanner
from exact.mechanisms.planning.quota_table import QuotaTable
from exact.mechanisms.planning.stock import Stock

_TABLE_FROM = 150  # kinds of agent; with fewer, a plain loop is quicker than NumPy


class Market:
    """The `horizon` is the time of what does not sell out. It holds no one back, since no bundle is larger."""

    planner_type: type[Planner] = QuotaPlanner  # without ties, these plan together in a table
    table_type: type[QuotaTable] = QuotaTable

    def __init__(self, crowd: Crowd, stock: Stock, items: Sequence[int], horizon: int) -> None:
        self.crowd, self.stock, self.items, self.horizon = crowd, stock, items, horizon
        self.agents = sum(agents for _, agents in crowd)
        fits = [isinstance(planner, self.planner_type) and not planner.has_ties for planner, _ in crowd]
        self.table = self.table_type(list(compress(crowd, fits))) if sum(fits) >= _TABLE_FROM else None
        self.outside_table: Crowd = [entry for entry, fit in zip(crowd, fits, strict=True) if not (fit and self.table)]

    def closing(self, groups: Iterable[Iterable[int]], times: Iterable[fmpq]) -> Closing:
        """Return the closing that gives each group of items its time, kept between 0 and the horizon."""
        within = [min(max(time, fmpq(0)), fmpq(self.horizon)) for time in times]
        return self.arranged(groups, *over_multiple(within, self.stock.unit))

    def arranged(self, groups: Iterable[Iterable[int]], times: Iterable[int], unit: int) -> Closing:
        """Return the same for times that are in range, as integers over `unit`."""
        return Closing.by_time(groups, times, unit)


def horizon_of(crowd: Crowd) -> int:
    """Return the size of the largest bundle, and at least 1."""
    return max((planner.size for planner, _ in crowd), default=0) or 1


def independent_markets(crowd: Crowd, stock: Stock) -> list[Market]:
    """Return the smallest markets that share no agent and no pool. Every item is in one of them."""
    groups: dict[int, set[int]] = {}
    for item, path in enumerate(stock.paths):
        groups.setdefault(path[-1], set()).add(item)
    group_of = [groups[path[-1]] for path in stock.paths]
    asking = [(planner, agents) for planner, agents in crowd if planner.items]
    for planner, _ in asking:
        group = group_of[planner.items[0]]
        for item in () if group.issuperset(planner.items) else planner.items:
            if (other := group_of[item]) is not group:
                group |= other
                for joined in other:
                    group_of[joined] = group
    parts: dict[int, tuple[set[int], list[tuple[Planner, int]]]] = {id(group): (group, []) for group in group_of}
    for entry in asking:
        parts[id(group_of[entry[0].items[0]])][1].append(entry)
    horizon = horizon_of(crowd)
    return [Market(members, stock, sorted(items), horizon) for items, members in parts.values()]
