"""One agent's row under any constraints: a lottery over her bundles that has these odds, or an inequality it breaks."""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate, islice, pairwise
from typing import NamedTuple

from flint import fmpq

from exact.lp.program import Program
from exact.model.constraints import Budget, Bundle, Cap, Conflicts
from exact.model.family import Family
from exact.model.instance import Row
from exact.model.numbers import over_one_denominator

Mixture = dict[Bundle, fmpq]

_MOST_BUNDLES = 5_000  # that are listed for one row; a row of a vertex seldom has a hundred


class Inequality(NamedTuple):
    """No allowed bundle costs more than the maximum. All costs are positive."""

    costs: dict[int, int]
    maximum: int


def mixture(family: Family, row: Row, least: int = 0) -> Mixture | Inequality:
    """Return a mixture of allowed bundles with these odds, or an inequality that all bundles obey and the row breaks.

    The odds are `fmpq`, above 0 and at most 1. Column generation covers them with as little probability as it can.
    Every bundle has at least `least` items, if such a mixture is found.
    """
    if (found := _by_systematic_sampling(family, row)) and min(map(len, found)) >= least:
        return found
    sure = frozenset(item for item, amount in row.items() if amount == 1)
    if not family.allows(sure):
        return Inequality(dict.fromkeys(sure, 1), family.rank(sure))
    parts = sorted(row.keys() - sure)
    for item in parts:
        if not family.fits(sure, item):
            return _freed(family, {item: 1}, 0, sure)
    program = Program()
    rows = {item: program.add_row(None, row[item], row[item]) for item in parts}
    columns = {sure | {item}: program.add_column({rows[item]: 1}, -1) for item in parts}
    while True:
        solution = program.solve()
        (costs,), one = over_one_denominator([{item: -solution.duals.get(r, 0) for item, r in rows.items()}])
        bundle = family.best(costs, sure)
        if sum(costs.get(item, 0) for item in bundle) <= one:
            break
        columns[bundle] = program.add_column({rows[item]: 1 for item in bundle - sure}, -1)
    if solution.objective < -1:
        return _freed(family, {item: cost for item, cost in costs.items() if cost > 0}, one, sure)
    odds = {bundle: solution[j] for bundle, j in columns.items()} | {sure: 1 + solution.objective}
    found = {bundle: fmpq(probability) for bundle, probability in odds.items() if probability}
    return found if min(map(len, found)) >= least else _of_large_bundles(family, row, least) or found


def _by_systematic_sampling(family: Family, row: Row) -> Mixture | None:
    """Return the mixture that lays the odds end to end and picks the items at u, u + 1, ..., or None if it is invalid.

    Items under one cap lie side by side, so this works whenever her constraints are nested caps on the row's items.
    """
    caps = Family(frozenset(row), family.rules).caps or []
    items = sorted(row, key=lambda item: ([item in cap.items for cap in reversed(caps)], item))
    (numerators,), scale = over_one_denominator([row])
    ends = list(accumulate(numerators[item] for item in items))
    found: Mixture = {}
    for start, stop in pairwise(sorted({0, scale, *(end % scale for end in ends)})):
        bundle = frozenset(items[bisect_right(ends, point)] for point in range(start, ends[-1] if ends else 0, scale))
        if not family.allows(bundle):
            return None
        found[bundle] = found.get(bundle, 0) + fmpq(stop - start, scale)
    return found


def bundles_within(family: Family, row: Row, least: int) -> Iterator[Bundle]:
    """Yield the allowed bundles of at least so many items that a mixture with these odds could hold."""
    sure = frozenset(item for item, amount in row.items() if amount == 1)
    parts = islice(Family(frozenset(row) - sure, family.rules).bundles(), _MOST_BUNDLES)
    return (bundle for part in parts if len(bundle := sure | part) >= least and family.allows(bundle))


def _of_large_bundles(family: Family, row: Row, least: int) -> Mixture | None:
    """Return a mixture with these odds in which every bundle has at least so many items, or None if none is found."""
    program = Program()
    total = program.add_row(None, 1, 1)
    rows = {item: program.add_row(None, row[item], row[item]) for item in sorted(row)}
    bundles = bundles_within(family, row, least)
    columns = {bundle: program.add_column({total: 1} | {rows[item]: 1 for item in bundle}) for bundle in bundles}
    solution = program.solve()
    return {b: solution[j] for b, j in columns.items() if solution[j]} if solution.status == "optimal" else None


def _freed(family: Family, costs: dict[int, int], maximum: int, sure: Bundle) -> Inequality:
    """Return an inequality for all bundles, lifted item by item from one for the bundles that hold all of `sure`."""
    for item in sorted(sure):
        sure -= {item}
        if (excess := sum(costs.get(e, 0) for e in family.best(costs, sure)) - maximum) > 0:
            costs[item] = excess
            maximum += excess
    return Inequality(costs, maximum)


def strengthened(family: Family, inequality: Inequality, items: list[int]) -> Inequality:
    """Return the inequality with as high a cost on each of these items, in turn, as all bundles allow."""
    costs, maximum = dict(inequality.costs), inequality.maximum
    for item in items:
        if item not in costs and (
            room := maximum - sum(costs.get(e, 0) for e in family.best(costs, frozenset({item})))
        ):
            costs[item] = room
    return Inequality(costs, maximum)


def obvious_inequalities(family: Family) -> Iterator[Inequality]:
    """Yield the family's budgets, its caps on part of its items, and cliques that cover its clashes."""
    for rule in family.rules:
        if isinstance(rule, Budget):
            yield Inequality(rule.cost, rule.maximum)
        elif isinstance(rule, Cap) and rule.items != family.items:
            yield Inequality(dict.fromkeys(rule.items, 1), rule.maximum)
        elif isinstance(rule, Conflicts):
            cliques: list[set[int]] = []
            for pair in sorted(map(sorted, rule.pairs)):
                if not any(clique.issuperset(pair) for clique in cliques):
                    cliques.append(clique := set(pair))
                    for item in sorted(rule.rivals[pair[0]]):
                        if clique <= rule.rivals[item]:
                            clique.add(item)
                    yield Inequality(dict.fromkeys(clique, 1), 1)
