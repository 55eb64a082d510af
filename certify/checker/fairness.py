"""Claims about the paper's other notions of fairness."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable
from fractions import Fraction
from itertools import combinations

from .constraints import cap
from .family import Family
from .instance import Agent, Instance
from .lottery import NOTHING, Lottery, feasible
from .reading import Facts, Json, array, fields, integers, name, names, nonnegative, require, timed
from .showing import show
from .welfare import consistent_utilities, read_prices


def proportional(lottery: Lottery, evidence: Json) -> None:
    """Require that each count reaches an upper bound on what an equal share could give (Definition 3)."""
    instance, n = lottery.instance, len(lottery.instance.agents)
    hints = {}
    for hint in array(fields(evidence, "prices")[0]):
        who, top, prices, pools = fields(hint, "agent", "top", "prices", pools=[])
        tiers = instance.agents[name(who, instance.agents)].tier
        require((who, tiers[name(top, tiers)]) not in hints, "a top set has prices twice")
        hints[who, tiers[top]] = read_prices(instance, {"prices": prices, "pools": pools})
    missing = cap(frozenset(item for item, supply in instance.supply.items() if not supply), 0)
    for who, agent in instance.agents.items():
        alone = Family([*agent.family.rules, *instance.pools, missing], instance.items)
        shares = agent.counts((item, min(n, instance.supply[item])) for item in agent.tier)
        most = alone.best(dict.fromkeys(agent.tier, 1))
        for tier, own in timed(enumerate(lottery.counts(who))):
            if own * n < shares[tier] * lottery.scale and own < most * lottery.scale:
                require((who, tier) in hints, f"a top set of {show(who)} has no prices")
                price, _, stock, scale = hints[who, tier]
                surplus = {item: scale - price[item] for item, k in agent.tier.items() if k <= tier}
                bound = stock + n * alone.best(surplus)
                require(bound * lottery.scale <= own * n * scale, "the prices are too weak")


def read_share(instance: Instance, document: Json) -> tuple[str, str, Fraction]:
    """Return an agent, a top set, and how much of it she can have from an equal share of everything."""
    who, top, mixture = fields(document, "agent", "top", "bundles")
    top_set = instance.agents[name(who, instance.agents)].top_set(top)
    pairs = (fields(entry, "probability", "bundle") for entry in array(mixture))
    entries = [(nonnegative(odds), {who: names(bundle, top_set)}) for odds, bundle in pairs]
    weights, scale = _at_most_one([odds for odds, _ in entries], 0)
    share = feasible(Lottery(instance, [*entries, (1 - Fraction(sum(weights), scale), {who: NOTHING})]))
    used = share.marginals[who]
    for resource in timed([*instance.pools, *(cap(frozenset({item}), instance.supply[item]) for item in used)]):
        amount = sum(used[item] for item in resource.scope)
        require(
            amount * len(instance.agents) <= resource.maximum * share.scale, "the bundles use more than an equal share"
        )
    return who, top, Fraction(used.total(), share.scale)


def _at_most_one(probabilities: list[Fraction], row: int) -> tuple[list[int], int]:
    weights, scale = integers(probabilities, row)
    require(sum(weights) <= scale, "the probabilities sum to more than 1")
    return weights, scale


def not_proportional(lottery: Lottery, evidence: Json) -> Facts:
    who, top, share = read_share(lottery.instance, evidence)
    agent = lottery.instance.agents[who]
    own = Fraction(lottery.counts(who)[agent.tier[top]], lottery.scale)
    require(own < share, "the share is no better")
    return {"agent": who, "own": own, "top": agent.top_set(top), "share": share}


def possible_envy_free(lottery: Lottery, evidence: Json) -> None:
    instance = lottery.instance
    worth = consistent_utilities(instance, fields(evidence, "weights")[0], instance.priorities[-1])
    for who, agent in instance.agents.items():
        values = worth(who)
        own = sum(values[item] * odds for item, odds in lottery.marginals[who].items())
        for other in sorted(_richer(lottery, agent, values, own)):
            if instance.agents[other].priority <= agent.priority:
                theirs = sum(
                    weight * agent.family.best({item: values.get(item, 0) for item in bundle})
                    for bundle, weight in lottery.held[other].items()
                )
                require(theirs <= own, f"{show(who)} envies {show(other)} under these utilities")


def _richer(lottery: Lottery, agent: Agent, values: dict[str, int], own: int) -> Iterable[str]:
    """Return the agents whom she might envy under these utilities: no one else holds items worth more than `own`.

    It adds up the items best first, and drops an agent once even a full quota of the remaining items would not do.
    """
    totals: dict[str, int] = {}
    for item, value in timed(values.items()):
        rest = agent.family.size * value * lottery.scale  # bounds what she could keep of this item and all worse
        totals = {other: total for other, total in totals.items() if total + rest > own}
        if rest > own:
            totals = {other: 0 for other, _ in lottery.holders[item]} | totals
        for other in totals:
            totals[other] += value * lottery.marginals[other].get(item, 0)
    return (other for other, total in totals.items() if total > own)


def not_possible_envy_free(lottery: Lottery, evidence: Json) -> Facts:
    """Require a random choice of whom to swap with, and of what to keep, that dominates her own odds."""
    who, swaps = fields(evidence, "agent", "swaps")
    agents = lottery.instance.agents
    agent = agents[name(who, agents)]
    listed = [fields(swap, "other", "probability", "keeps") for swap in array(swaps)]
    weights, scale = _at_most_one([nonnegative(odds) for _, odds, _ in listed], agent.depth)
    gains = [-own * scale for own in lottery.counts(who)]
    for (other, _, choices), weight in zip(listed, weights, strict=True):
        held = dict(lottery.held[name(other, agents)])
        require(agents[other].priority <= agent.priority, "envy of a higher priority does not count")
        kept: Counter[str] = Counter()
        for choice in timed(array(choices)):
            bundle, keep = (names(items, lottery.instance.items) for items in array(choice, 2))
            require(bundle in held, "a bundle is never held, or is listed twice")
            require(keep <= bundle and agent.allows(keep), "the agent cannot keep those items")
            kept.update(dict.fromkeys(keep, held.pop(bundle)))
        gains = [gain + weight * count for gain, count in zip(gains, agent.counts(kept.items()), strict=True)]
    require(all(gain >= 0 for gain in gains) and any(gains), "the swaps are no improvement")
    return {"agent": who, "others": frozenset(other for other, _, _ in listed)}


def equal_treatment(lottery: Lottery, evidence: Json) -> None:
    fields(evidence)
    agents = lottery.instance.agents
    kinds: dict[Hashable, dict[Hashable, str]] = defaultdict(dict)
    for who, agent in timed(agents.items()):
        kinds[frozenset(agent.tier.items()), agent.priority, agent.least][
            agent.family.data, frozenset(lottery.marginals[who].items())
        ] = who
    for kind in kinds.values():
        for one, other in timed(combinations(kind.values(), 2)):
            same_odds = lottery.marginals[one] == lottery.marginals[other]
            require(same_odds or not _equals(agents[one], agents[other]), "two equal agents have different odds")


def not_equal_treatment(lottery: Lottery, evidence: Json) -> Facts:
    agents = lottery.instance.agents
    one, other = (name(who, agents) for who in fields(evidence, "agent", "other"))
    require(_equals(agents[one], agents[other]), "the agents are not equal")
    require(lottery.marginals[one] != lottery.marginals[other], "the agents have the same odds")
    return {"agent": one, "other": other}


def _equals(one: Agent, other: Agent) -> bool:
    alike = (one.tier, one.priority, one.least) == (other.tier, other.priority, other.least)
    return alike and _obeys(one, other.family) and _obeys(other, one.family)


def _obeys(agent: Agent, family: Family) -> bool:
    """Whether every bundle that is allowed for the agent obeys the family's rules."""
    for rule in timed(family.rules):
        items = sorted(rule.scope & agent.tier.keys())
        if (rule.kind, rule.data) in agent.family.data:
            continue
        if rule.kind in ("cap", "budget"):
            costs = {item: rule.costs[item] if rule.costs else 1 for item in items}
            if agent.family.best(costs, at_least=rule.maximum) > rule.maximum:
                return False
        elif any(rule.excess(bundle) > 0 for bundle in agent.family.bundles(items)):
            return False
    return True
