"""Upper bounds on the welfare of any assignment, from prices and branching."""

from collections.abc import Callable, Container
from itertools import accumulate
from typing import NamedTuple, TypeVar

from .instance import Instance
from .lottery import Lottery
from .reading import (
    MAX_DEPTH,
    Json,
    array,
    at_most,
    fields,
    fits,
    integers,
    keyed,
    name,
    nonnegative,
    require,
    table,
    tick,
    timed,
    whole,
)

Assumption = TypeVar("Assumption")
Worth = Callable[[str], dict[str, int]]  # for an agent, what each of her acceptable items is worth


def walk(nodes: Json, expand: Callable[[Json, list[Assumption]], list[list[Assumption]]]) -> None:
    """Visit a tree listed in preorder. `expand` checks a node and says what each child assumes in addition."""
    pending: list[tuple[int, list[Assumption], list[Assumption]]] = [(0, [], [])]
    for node in timed(array(nodes)):
        require(pending, "the tree has a node too many")
        depth, inherited, added = pending.pop()
        at_most(depth, MAX_DEPTH, "levels in a tree")
        assumed = inherited + added
        pending += [(depth + 1, assumed, more) for more in reversed(expand(table(node), assumed))]
    require(not pending, "the tree lacks a branch")


def read_weights(instance: Instance, document: Json) -> dict[str, dict[str, int]]:
    """Return each agent's weights on her top sets, each top set named by one of its worst items."""
    rows = keyed(document, instance.agents, table)
    return {who: keyed(rows.get(who, {}), agent.tier, whole) for who, agent in instance.agents.items()}


def utilities(instance: Instance, weights: dict[str, dict[str, int]], starting: Container[str] = ()) -> Worth:
    """Return the utilities under which an item is worth the weight of all her top sets that hold it.

    Each top set of a `starting` agent weighs 1 more than is stated.
    """
    for who, row in weights.items():
        fits(instance.agents[who].depth, row.values())

    def worth(who: str) -> dict[str, int]:
        tick()
        agent = instance.agents[who]
        steps = [int(who in starting)] * agent.depth
        for item, weight in weights[who].items():
            steps[agent.tier[item]] += weight
        levels = list(accumulate(reversed(steps)))[::-1]
        return dict(zip(agent.tier, map(levels.__getitem__, agent.tier.values()), strict=True))

    return worth


def consistent_utilities(instance: Instance, document: Json, priority: int) -> Worth:
    """Return utilities that are 0 for the agents below this priority, and fit the ranking for all others.

    Utilities fit a ranking if they are positive, equal within a tie, and larger for a better tier.
    """
    weights = read_weights(instance, document)
    counted = {who for who, agent in instance.agents.items() if agent.priority >= priority}
    require(all(weight >= 0 for row in weights.values() for weight in row.values()), "a weight is negative")
    require(all(who in counted for who, row in weights.items() if row), "an agent below the priority has a weight")
    return utilities(instance, weights, counted)


def expected(lottery: Lottery, worth: Worth, who: str) -> int:
    """Return her expected utility, times the lottery's scale."""
    values = worth(who)
    return sum(values[item] * odds for item, odds in lottery.marginals[who].items())


def require_maximal(lottery: Lottery, worth: Worth, proof: Json) -> None:
    """Require that the proof bounds the welfare of every assignment by the lottery's expected welfare."""
    welfare = sum(expected(lottery, worth, who) for who in lottery.marginals)
    require(upper_bound(lottery.instance, worth, proof) * lottery.scale <= welfare, "the bound is too weak")


class Prices(NamedTuple):
    """The prices at one leaf of a bound. All are integers, to be divided by `scale`."""

    of: dict[str, int]  # each item, with its pools and less its floors' subsidies
    bonus: dict[str, int]  # what an agent gets with each item, for having a minimum
    stock: int  # the price of all the stock, less the subsidies and bonuses on all that must be handed out
    scale: int


def read_prices(instance: Instance, leaf: Json) -> Prices:
    of_items, of_pools, of_floors, of_mins = fields(leaf, "prices", pools=[], floors=[], mins={})
    require(instance.extended or not leaf.keys() & {"floors", "mins"}, "floors and mins need format 2")
    stated, bonuses = keyed(of_items, instance.items, nonnegative), keyed(of_mins, instance.agents, nonnegative)
    limits = [(frozenset({item}), instance.supply[item]) for item in stated]
    limits += [*((pool.scope, pool.maximum) for pool in instance.pools), *instance.floors]
    limits += [(frozenset(), instance.agents[who].least) for who in bonuses]
    prices = [*stated.values(), *map(nonnegative, array(of_pools, len(instance.pools)))]
    subsidies = [*map(nonnegative, array(of_floors, len(instance.floors))), *bonuses.values()]
    amounts, scale = integers([*prices, *(-subsidy for subsidy in subsidies)], len(instance.items))
    price, stock = dict.fromkeys(instance.items, 0), 0
    for (scope, quantity), amount in timed(zip(limits, amounts, strict=True)):
        stock += amount * quantity
        for item in scope:
            price[item] += amount
    return Prices(price, {who: int(bonus * scale) for who, bonus in timed(bonuses.items())}, stock, scale)


def upper_bound(instance: Instance, worth: Worth, proof: Json) -> int:
    """Return a number that the welfare of no feasible assignment exceeds."""
    bounds = []

    def expand(node: Json, assumed: list[tuple[str, str, bool]]) -> list[list[tuple[str, str, bool]]]:
        if "agent" in node:
            who, item = fields(node, "agent", "item")
            name(item, instance.agents[name(who, instance.agents)].tier)
            return [[(who, item, True)], [(who, item, False)]]
        price, bonuses, total, scale = read_prices(instance, node)
        for who, agent in instance.agents.items():
            bonus = bonuses.get(who, 0)
            surplus = {item: value * scale + bonus - price[item] for item, value in worth(who).items()}
            forced = frozenset(item for whom, item, gets in assumed if whom == who and gets)
            require(agent.allows(forced), "a branch gives an agent a bundle that is not allowed")
            total += sum(surplus[item] for item in forced)
            surplus.update({item: 0 for whom, item, gets in assumed if whom == who and not gets})
            total += agent.family.best(surplus, forced)
        bounds.append(total // scale)  # welfare is an integer
        return []

    if proof != "enumerate":
        walk(proof, expand)
        return max(bounds)
    # Adding items to an assignment loses nothing once the items of negative worth count as 0.
    values = {who: {e: max(value, 0) for e, value in worth(who).items()} for who in instance.agents}
    totals = (sum(values[who][e] for who in given for e in given[who]) for given in instance.wasteless_assignments())
    return max(totals, default=0)
