"""Envy (Definition 2), recomputed. The three upper bounds of docs/certificate.md spare most pairs the exact sum."""

from bisect import insort
from collections import Counter
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache
from itertools import accumulate, groupby
from operator import add, sub

from .instance import Agent
from .lottery import Lottery
from .reading import Bundle, Facts, Json, fields, name, number, require, tick, timed
from .showing import show


def envy_free(lottery: Lottery, evidence: Json) -> None:
    fields(evidence)
    _require_at_most(lottery, 0)


def not_envy_free(lottery: Lottery, evidence: Json) -> Facts:
    who, other, top, stated_own, stated_theirs = fields(evidence, "agent", "other", "top", "own", "theirs")
    agents = lottery.instance.agents
    agent = agents[name(who, agents)]
    tier = agent.tier[name(top, agent.tier)]
    own = lottery.counts(who)[tier]
    theirs = could_keep(agent, lottery.held[name(other, agents)], tier)
    sides = Fraction(own, lottery.scale), Fraction(theirs, lottery.scale)
    require(sides == (number(stated_own), number(stated_theirs)), "the stated expectations are wrong")
    require(agents[other].priority <= agent.priority, "envy of a higher priority does not count")
    require(theirs > own, "the stated agent has no envy there")
    _require_at_most(lottery, theirs - own)
    amounts = {"own": sides[0], "theirs": sides[1], "envy": sides[1] - sides[0]}
    return {"agent": who, "other": other, "top": agent.top_set(top)} | amounts


def usable(agent: Agent, bundle: Bundle) -> list[int]:
    """Return, for each of her top sets, the most items of it that she could take from the bundle."""
    items = sorted((item for item in bundle if item in agent.tier), key=agent.tier.__getitem__)
    if agent.family.allows(frozenset(items)):
        return agent.counts((item, 1) for item in items)
    ranks = [agent.family.best(dict.fromkeys(items[:k], 1)) for k in range(len(items) + 1)]
    return agent.counts(zip(items, map(sub, ranks[1:], ranks), strict=True))


def could_keep(agent: Agent, held: Counter[Bundle], tier: int) -> int:
    """Return how many items of this top set she could expect to keep from a bundle with these odds."""
    return sum(weight * usable(agent, bundle)[tier] for bundle, weight in held.items())


def _require_at_most(lottery: Lottery, margin: int) -> None:
    pair = next(envies_above(lottery, margin, lambda who, _: lottery.instance.agents[who].depth), ())
    require(not pair, f"{' envies '.join(map(show, pair))} by more than is claimed")


def envies_above(lottery: Lottery, margin: int, top_sets: Callable[[str, str], int]) -> Iterator[tuple[str, str]]:
    """Yield each agent with each other whom she envies by more than the margin, in one of her first `top_sets`.

    It goes from the lowest priority up, so that the ceilings cover just those whom an agent may envy.
    """
    agents, place = lottery.instance.agents, _places(lottery)
    ceiling = [0] * len(place)  # for each place, the most that anyone holds of the items up to it
    for _, level in groupby(sorted(agents, key=lambda who: agents[who].priority), lambda who: agents[who].priority):
        peers = list(level)
        for who in timed(peers):
            total = 0
            for k, odds in sorted((place[item], odds) for item, odds in lottery.marginals[who].items()):
                total += odds
                if total > ceiling[k]:
                    ceiling[k] = total
        ceiling = list(accumulate(ceiling, max))
        for who in peers:
            allowed = [count + margin for count in lottery.counts(who)]
            if (last := _last_doubtful(agents[who], allowed, place, ceiling, lottery.scale)) is not None:
                suspects = _suspects(agents[who], allowed, last, lottery.holders)
                rivals = {s: top_sets(who, s) for s in timed(suspects) if agents[s].priority <= agents[who].priority}
                yield from ((who, other) for other in _envied(lottery, who, allowed, rivals))


def _places(lottery: Lottery) -> dict[str, int]:
    """Return each item's place in the order that bound 1 uses.

    Any order is sound. This one makes the bound tight for most lotteries: dearest first, and at equal prices, the item
    that simultaneous eating would use up first.
    """
    finish = dict.fromkeys(lottery.instance.items, 0)
    for who, agent in timed(lottery.instance.agents.items()):
        row = lottery.marginals[who]
        items = sorted(row, key=agent.tier.__getitem__)
        for item, total in zip(items, accumulate(map(row.__getitem__, items)), strict=True):
            finish[item] = max(finish[item], total)
    order = sorted(finish, key=lambda item: (-lottery.prices.get(item, 0), finish[item], item))
    return {item: k for k, item in enumerate(order)}


def _last_doubtful(agent: Agent, allowed: list[int], place: dict[str, int], ceiling: list[int], one: int) -> int | None:
    """Return the last tier in whose top set bound 1 leaves room for more than is allowed, or None if there is none.

    Set aside the k items of the top set that have the latest places. Anyone holds at most k of those, and at most the
    ceiling at the next latest place of the others. She cannot keep more than her quota, so k need not go beyond it.
    """
    size = min(agent.family.size, len(agent.tier))
    whole_items = [k * one for k in range(size + 1)]
    latest: list[int] = []  # the latest places in the top set, in rising order
    bound, doubtful = 0, None
    for item, tier in agent.tier.items():
        if allowed[tier] >= whole_items[size]:
            break
        if len(latest) < size or place[item] > latest[0]:
            tick()
            insort(latest, place[item])
            del latest[:-size]
            bound = min(whole_items[len(latest)], *map(add, whole_items, map(ceiling.__getitem__, reversed(latest))))
        if bound > allowed[tier]:
            doubtful = tier
    return doubtful


def _suspects(agent: Agent, allowed: list[int], last: int, holders: dict[str, list[tuple[str, int]]]) -> set[str]:
    """Bound 2: return those who hold more than is allowed of a top set, up to tier `last`. No other can be envied."""
    suspects = set()
    totals: dict[str, int] = {}
    for item, tier in agent.tier.items():
        tick()
        if tier > last:
            break
        for other, odds in holders[item]:
            totals[other] = total = totals.get(other, 0) + odds
            if total > allowed[tier]:
                suspects.add(other)
    return suspects


def _envied(lottery: Lottery, who: str, allowed: list[int], rivals: dict[str, int]) -> Iterator[str]:
    """Yield the rivals of whose bundle she could keep more than is allowed, in as many top sets as each is given."""
    agent = lottery.instance.agents[who]
    ranks = cache(lambda bundle: usable(agent, bundle))
    for other in sorted(other for other, top_sets in rivals.items() if top_sets):
        bounds = agent.counts(_capped(agent, lottery.marginals[other], lottery.scale))
        for tier, bound in enumerate(bounds[: rivals[other]]):
            if bound > allowed[tier]:
                tick()
                theirs = sum(w * ranks(bundle)[tier] for bundle, w in lottery.held[other].items())
                if theirs > allowed[tier]:
                    yield other


def _capped(agent: Agent, row: Counter[str], scale: int) -> Iterator[tuple[str, int]]:
    """Bound 3 (Proposition 3): yield how much of each item she could take from the marginals, under her nested caps."""
    used: dict[int, int] = {}
    for item in sorted(row.keys() & agent.tier.keys(), key=agent.tier.__getitem__):
        amount = row[item]
        caps = [rule for rule in agent.family.covering[item] if rule.kind == "cap"]
        for rule in caps:
            amount = min(amount, min(rule.maximum, len(row)) * scale - used.get(id(rule), 0))
        for rule in caps:
            used[id(rule)] = used.get(id(rule), 0) + amount
        yield item, amount
