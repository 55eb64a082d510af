"""The plain checker of fairlot. It needs Python 3.11 or later, and nothing else.

It checks what a certificate claims about a lottery, and redoes the draw. It follows docs/certificate.md and
docs/draw.md, and finds each maximum by trying everything. It gives no verdict unless it has checked the whole file.

Exit codes: 0 the lottery is proved feasible, sd-efficient and sd-envy-free, or has the properties required instead;
1 a property is refuted; 2 bad input; 3 not claimed, or beyond this checker; 4 rejected.
70 (a crash), 74 (failed output) and 141 (a closed pipe) are not verdicts.
"""

# How to read this file. It has six parts, and each uses only those before it:
#   1. Reading JSON     2. The instance     3. The lottery and the draw
#   4. The claims       5. The certificate  6. The command
# To see what a verdict rests on, start at `Certificate` in part 5.
#
# Words used throughout:
#   bundle       the set of items that one agent gets
#   assignment   a bundle for every agent, within all the rules
#   top set      for an item that an agent lists, all the items that she ranks at least as high
#   count        the number of items that she can expect from one of her top sets
#   sd           stochastic dominance: one lottery is as good for her as another if none of her counts is smaller

import argparse
import atexit
import hashlib
import itertools
import json
import math
import os
import re
import sys
import threading
import unicodedata
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from decimal import Decimal
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any, NoReturn

if __name__ == "__main__":
    atexit.register(os._exit, 70)  # Python's own codes after a crash, or a file cut short, would read as verdicts

FORMATS = ["fairlot-certificate/1", "fairlot-certificate/2", "fairlot-certificate/3"]
MAIN_PROPERTIES = ["feasible", "sd-efficient", "sd-envy-free"]
CHECKED = [*MAIN_PROPERTIES, "equal-treatment", "no-worse-off", "no-justified-envy"]
NUMBER = re.compile(r"[+-]?[0-9]+/0*[1-9][0-9]*|[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]{1,9})?")

Bundle = frozenset[str]
Pairs = set[tuple[str, str]]  # each pair is an agent and an item
Utilities = dict[str, Counter[str]]  # for each agent, what each item is worth to her
Baseline = dict[str, dict[str, Fraction]]  # for each agent, her odds of each item under some other procedure


class Rejected(Exception):
    """The certificate is malformed, or does not prove what it claims."""


class Beyond(Exception):
    """The certificate holds evidence of a kind that this checker does not read."""


def need(condition: object, complaint: str) -> None:
    """Reject the certificate unless the condition holds."""
    if not condition:
        raise Rejected(complaint)


# ---- 1. Reading JSON. Each function returns its value in the expected form, or rejects the certificate. ----


def parse(data: bytes) -> Any:
    """Return the JSON value in the file, with every number as an exact fraction."""
    need(len(data) <= 256 * 2**20, "the file is too long")
    exactly = partial(number, signed=True)
    try:
        return json.loads(data.decode(), object_pairs_hook=without_repeats, parse_int=exactly, parse_float=exactly)
    except (ValueError, RecursionError) as error:
        raise Rejected("the file is not JSON in UTF-8") from error


def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Build an object. A repeated key could show one value to a reader and another to a program."""
    names([key for key, _ in pairs])
    return dict(pairs)


def array(value: Any) -> list[Any]:
    need(isinstance(value, list), "expected a list")
    return list(value)


def names(value: Any, known: Collection[str] | None = None) -> Bundle:
    """Read a list of different names. If `known` is given, they must be among those."""
    for name in array(value):
        need(isinstance(name, str) and (known is None or name in known), f"{name!a} is not a name expected here")
    need(len(set(value)) == len(value), "a name or a key is repeated")
    return frozenset(value)


def mapping(value: Any, known: Collection[str] | None = None) -> dict[str, Any]:
    """Read an object. If `known` is given, its keys must be among those."""
    need(isinstance(value, dict), "expected an object")
    names(list(value), known)
    return dict(value)


def fields(value: Any, required: list[str], optional: Collection[str] = ()) -> dict[str, Any]:
    """Read an object that has all the required keys, perhaps some optional ones, and no other."""
    need(set(required) <= set(mapping(value, [*required, *optional])), f"expected the fields {required}")
    return dict(value)


def number(value: Any, signed: bool = False) -> Fraction:
    """Read a number, quoted or not. It may be negative only if `signed`."""
    if isinstance(value, str) and NUMBER.fullmatch(value):
        for part in value.lstrip("+-").split("/"):
            need(max(len(part), abs(Decimal(part).adjusted())) <= 50_000, "a number is too long")
        value = Fraction(value) if "/" in value else Fraction(Decimal(value))
    need(isinstance(value, Fraction) and (signed or value >= 0), "expected a number, of the right sign")
    return Fraction(value)


def whole(value: Any, signed: bool = False) -> int:
    exact = number(value, signed)
    need(exact.denominator == 1, "expected a whole number")
    return exact.numerator


def need_small(numbers: list[Fraction], row: int) -> None:
    """Reject numbers that are too long over their common denominator, or too long for a list of `row` of them.

    No proof rests on a limit on size. This file has those of docs/limits.md so that it never accepts a certificate
    that fairlot's fast checker refuses.
    """
    denominator = math.lcm(*(x.denominator for x in numbers))
    longest = max(int(x * denominator).bit_length() for x in [Fraction(1), *numbers])
    need(denominator.bit_length() <= 200_000 and row * longest <= 2**28, "some numbers are too long together")


# ---- 2. The instance: who wants what, and what counts as an assignment. ----


def constraint(rule: Any, items: Collection[str]) -> Callable[[Bundle], bool]:
    """Return the test of whether a bundle obeys this constraint. If a bundle passes, so does every part of it."""
    kind = mapping(rule).get("type")
    if kind == "cap":  # at most so many of these items
        most = whole(fields(rule, ["type", "max"], ["items"])["max"])
        capped = names(rule.get("items", [*items]), items)
        return lambda bundle: len(bundle & capped) <= most
    if kind == "budget":  # a total cost of at most so much
        budget = number(fields(rule, ["type", "costs", "max"])["max"])
        costs = {item: number(cost) for item, cost in mapping(rule["costs"], items).items()}
        need_small([budget, *costs.values()], len(costs))
        return lambda bundle: sum(costs.get(item, 0) for item in bundle) <= budget
    if kind == "conflicts":  # never both items of a pair
        pairs = [names(pair, items) for pair in array(fields(rule, ["type", "pairs"])["pairs"])]
        need(all(len(pair) == 2 for pair in pairs), "a conflict is not a pair")
        return lambda bundle: not any(pair <= bundle for pair in pairs)
    if kind == "sets":  # nothing, or a part of one listed set
        sets = [names(group, items) for group in array(fields(rule, ["type", "maximal"])["maximal"])]
        return lambda bundle: not bundle or any(bundle <= group for group in sets)
    if kind == "graphic":  # edges without a cycle
        edges = mapping(fields(rule, ["type", "edges"])["edges"], items)
        need(all(len(array(edge)) == 2 for edge in edges.values()), "an edge does not have two ends")
        vertices = {vertex for edge in edges.values() for end in edge for vertex in names([end])}
        # Write each edge as +1 at one end and -1 at the other. Edges have no cycle exactly if these are independent.
        vectors = {item: [Fraction((v == a) - (v == b)) for v in vertices] for item, (a, b) in edges.items()}
    else:  # linearly independent vectors
        need(kind == "linear", "unknown type of constraint")
        written = mapping(fields(rule, ["type", "vectors"])["vectors"], items)
        vectors = {item: [number(x, signed=True) for x in array(vector)] for item, vector in written.items()}
        need(len({len(vector) for vector in vectors.values()}) <= 1, "vectors differ in length")
    return lambda bundle: independent([vectors[item] for item in bundle if item in vectors])


def independent(vectors: list[list[Fraction]]) -> bool:
    """Return whether the vectors are linearly independent, by Gaussian elimination."""
    while vectors:
        first, *rest = vectors
        k = next((k for k, entry in enumerate(first) if entry), None)
        if k is None:
            return False
        vectors = [[x - y * row[k] / first[k] for x, y in zip(row, first, strict=True)] for row in rest]
    return True


class Agent:
    """One person's ranking and constraints. `shared` holds the constraints that bind everyone."""

    def __init__(self, entry: Any, items: Collection[str], shared: list[Any], version: int) -> None:
        fields(entry, ["ranking"], ["constraints", "min", "priority"] if version > 1 else ["constraints"])
        self.min = whole(entry.get("min", "0"))  # the fewest items that she may be given
        self.priority = whole(entry.get("priority", "0"), signed=True)  # a larger one is served first

        # A tier is one item, or several that are tied. `top` gives the top set of each item that she lists.
        self.tiers = [names(tier if isinstance(tier, list) else [tier], items) for tier in array(entry["ranking"])]
        need(all(self.tiers), "a tie is empty")
        self.listed = names([item for tier in self.tiers for item in tier])
        self.top = {item: Bundle().union(*self.tiers[: k + 1]) for k, tier in enumerate(self.tiers) for item in tier}

        # A quota is a cap on all the items that she lists. With none, she has a quota that she cannot reach.
        rules = shared + array(entry.get("constraints", []))
        self.tests = [constraint(rule, items) for rule in rules]
        quotas = [rule for rule in rules if rule["type"] == "cap" and self.listed <= set(rule.get("items", items))]
        self.quota = min((whole(rule["max"]) for rule in quotas), default=len(items) + 1)
        self.has_only_quotas = len(quotas) == len(rules)

    def allows(self, bundle: Bundle) -> bool:
        """Return whether she lists all of the bundle, and it obeys her constraints. Her `min` plays no part."""
        return bundle <= self.listed and all(test(bundle) for test in self.tests)

    def bundles(self, choices: list[str], start: Bundle = frozenset()) -> Iterator[Bundle]:
        """Yield every allowed bundle that adds some of the choices to `start`."""
        if self.allows(start):  # if it is not allowed, nothing larger is
            yield start
            for k, item in enumerate(choices):
                yield from self.bundles(choices[k + 1 :], start | {item})


class Instance:
    """The items and the agents. A pool limits the seats handed out from a group of items, and a floor demands some."""

    def __init__(self, entry: Any, version: int) -> None:
        self.version = version  # of the format: 1 has no floors, minimums or priorities
        fields(entry, ["items", "agents"], ["constraints", "pools"] + (["floors"] if version > 1 else []))
        items = dict.fromkeys(names(entry["items"]), "1") if isinstance(entry["items"], list) else entry["items"]
        self.supply = {item: whole(copies) for item, copies in mapping(items).items()}
        self.pools = self.groups(entry.get("pools", []), "max")
        self.floors = self.groups(entry.get("floors", []), "min")
        shared = array(entry.get("constraints", []))
        for rule in shared:  # they must be well formed even if there are no agents
            constraint(rule, items)
        self.agents = {who: Agent(her, items, shared, version) for who, her in mapping(entry["agents"]).items()}
        self.priorities = sorted({agent.priority for agent in self.agents.values()} or {0}, reverse=True)
        for group in (self.supply, self.agents):
            need(all(len(name) <= 10_000 for name in group), "a name is too long")
            names([unicodedata.normalize("NFC", name) for name in group])  # no two spellings of one name

    def groups(self, entries: Any, limit: str) -> list[tuple[Bundle, int]]:
        """Read the pools or the floors: each is a set of items and a number of seats."""
        return [(names(fields(e, ["items", limit])["items"], self.supply), whole(e[limit])) for e in array(entries)]

    def is_assignment(self, held: dict[str, Bundle]) -> bool:
        """Return whether these bundles, each known to be allowed, meet all supplies, pools, floors and minimums."""
        used = Counter(itertools.chain(*held.values()))
        return (
            all(used[item] <= copies for item, copies in self.supply.items())
            and all(sum(used[item] for item in pool) <= most for pool, most in self.pools)
            and all(sum(used[item] for item in floor) >= least for floor, least in self.floors)
            and all(len(held[who]) >= agent.min for who, agent in self.agents.items())
        )

    def assignments(self, held: dict[str, Bundle]) -> Iterator[dict[str, Bundle]]:
        """Yield every assignment that gives the first agents these bundles."""
        if len(held) < len(self.agents):
            who, agent = [*self.agents.items()][len(held)]
            used = Counter(itertools.chain(*held.values()))
            for bundle in agent.bundles([item for item in agent.listed if used[item] < self.supply[item]]):
                yield from self.assignments(held | {who: bundle})
        elif self.is_assignment(held):
            yield held

    def agent_and_item(self, evidence: dict[str, Any], field: str) -> tuple[str, str]:
        """Return the agent whom the evidence names, and the item in that field, which she must list."""
        names([evidence["agent"]], self.agents)
        names([evidence[field]], self.agents[evidence["agent"]].listed)
        return evidence["agent"], evidence[field]


# ---- 3. The lottery and the draw. ----


class Lottery:
    """A list of assignments with probabilities. Each is written as the changes from the one before.

    Think of a drum of equally likely tickets, of which each entry holds its share. All odds and counts here are
    numbers of tickets, so that they are whole.
    """

    def __init__(self, entries: Any, instance: Instance) -> None:
        chances = [number(fields(e, ["probability", "changes"])["probability"], signed=True) for e in array(entries)]
        need_small(chances, len(instance.supply))
        self.tickets = math.lcm(*(chance.denominator for chance in chances))
        self.entries = [(int(p * self.tickets), entry["changes"]) for p, entry in zip(chances, entries, strict=True)]
        self.feasible = sum(chances) == 1 and min(chances) >= 0

        self.odds: dict[str, Counter[Bundle]] = {who: Counter() for who in instance.agents}  # of each whole bundle
        held = dict.fromkeys(instance.agents, Bundle())
        for tickets, changes in self.entries:
            held |= {who: names(bundle, instance.supply) for who, bundle in mapping(changes, instance.agents).items()}
            need(tickets or not changes, "an entry of probability 0 has changes")
            self.feasible &= all(instance.agents[who].allows(held[who]) for who in changes)
            self.feasible &= tickets == 0 or instance.is_assignment(held)
            for who, bundle in held.items():
                self.odds[who][bundle] += tickets
        size = sum(1 + len(bundle) for _, changes in self.entries for bundle in changes.values())
        need(size * self.tickets.bit_length() <= 2**33, "the lottery is too large")

        self.marginals = {  # each agent's odds of each single item
            who: {item: sum(tickets for bundle, tickets in odds.items() if item in bundle) for item in instance.supply}
            for who, odds in self.odds.items()
        }

    def count(self, who: str, items: Bundle) -> int:
        """Return how many of these items she can expect, times the number of tickets."""
        return sum(map(self.marginals[who].__getitem__, items))

    def draw(self, digest: str, seed: str) -> dict[str, list[str]]:
        """Return the assignment that this seed picks from the certificate that has this hash."""
        blocks = (hashlib.sha256(f"fairlot-draw/1:{digest}:{k}:{seed}".encode()).digest() for k in itertools.count())
        bits, ticket = (self.tickets - 1).bit_length(), self.tickets
        while ticket >= self.tickets:  # a number that is too large is thrown away, so that no ticket is favoured
            ticket = int.from_bytes(b"".join(itertools.islice(blocks, (bits + 255) // 256)), "big") % 2**bits
        ends = itertools.accumulate(tickets for tickets, _ in self.entries)
        drawn = next(k for k, end in enumerate(ends) if end > ticket)
        return {who: bundle for _, changes in self.entries[: drawn + 1] for who, bundle in changes.items()}


# ---- 4. The claims. Each function returns only if the evidence proves what is claimed of a feasible lottery. ----


def prove_efficient(instance: Instance, lottery: Lottery, proof: Any) -> None:
    """Prove that no other lottery helps someone without harming someone of her priority or higher.

    For each priority, the evidence gives a positive weight to every top set of the agents of that priority or higher.
    Welfare is the weighted sum of their counts, so a lottery that helped one and harmed none would have more of it.
    None can, if no single assignment has more welfare than this lottery.
    """
    levels = array(fields(proof, ["levels"])["levels"]) if instance.version > 1 else [proof]
    need(len(levels) == len(instance.priorities), "expected one level for each priority")
    for priority, level in zip(instance.priorities, levels, strict=True):
        weights = mapping(fields(level, ["weights", "bound"])["weights"], instance.agents)
        utility: Utilities = {who: Counter() for who in instance.agents}
        for who, agent in instance.agents.items():
            if agent.priority < priority:
                need(not mapping(weights.get(who, {})), "an agent below the priority has a weight")
                continue
            # Each top set weighs 1, plus what the evidence adds. An item is worth the weight of those that hold it.
            added = mapping(weights.get(who, {}), agent.listed)
            need_small([number(weight) for weight in added.values()], len(agent.tiers))
            for item, weight in [*((min(tier), "1") for tier in agent.tiers), *added.items()]:
                utility[who].update(dict.fromkeys(agent.top[item], whole(weight)))
        welfare = sum(worth * lottery.marginals[who][item] for who in utility for item, worth in utility[who].items())
        need(welfare_bound(instance, utility, level["bound"]) * lottery.tickets <= welfare, "the bound is too weak")


def welfare_bound(instance: Instance, utility: Utilities, bound: Any) -> int:
    """Return a number that the welfare of no assignment exceeds.

    The evidence is the word "enumerate", or a tree. Each inner node splits the assignments by whether one agent gets
    one item, and each leaf bounds those that reach it. A node is listed first, then its "yes" side, then its "no" side.
    """
    if bound == "enumerate":
        return max(sum(utility[who][item] for who in held for item in held[who]) for held in instance.assignments({}))
    values = []
    waiting: list[tuple[Pairs, Pairs, int]] = [(set(), set(), 0)]  # the branches that have no node yet, the next last
    for node in array(bound):
        need(waiting, "the tree goes on after its last branch")
        given, denied, depth = waiting.pop()
        need(depth <= 1_000, "the tree is too deep")
        if "agent" in mapping(node):
            pair = instance.agent_and_item(fields(node, ["agent", "item"]), "item")
            waiting += [(given, denied | {pair}, depth + 1), (given | {pair}, denied, depth + 1)]
        else:
            values.append(leaf_value(instance, utility, node, given, denied))
    need(not waiting, "the tree lacks a branch")
    return max(values)


def leaf_value(instance: Instance, utility: Utilities, leaf: Any, given: Pairs, denied: Pairs) -> int:
    """Return a bound on the welfare of the assignments that have all the `given` pairs and no `denied` one.

    The leaf puts prices on supplies and pools, and subsidies on floors and minimums. An assignment's welfare is what
    the agents pay plus what they have left over, their surplus. They pay at most the price of all the stock, less the
    subsidies on what must be handed out. And no agent has more surplus than from the bundle that she would pick.
    """
    fields(leaf, ["prices"], ["pools", "floors", "mins"] if instance.version > 1 else ["pools"])
    prices = {item: number(written) for item, written in mapping(leaf["prices"], instance.supply).items()}
    of_pools = [number(written) for written in array(leaf.get("pools", []))]
    of_floors = [-number(written) for written in array(leaf.get("floors", []))]  # a subsidy is a negative price
    bonuses = {who: number(written) for who, written in mapping(leaf.get("mins", {}), instance.agents).items()}
    need(len(of_pools) == len(instance.pools), "expected one price for each pool")
    need(len(of_floors) == len(instance.floors), "expected one subsidy for each floor")
    need_small([*prices.values(), *of_pools, *of_floors, *bonuses.values()], len(instance.supply))

    full_price = {item: prices.get(item, Fraction(0)) for item in instance.supply}
    value = Fraction(sum(price * instance.supply[item] for item, price in prices.items()))
    for (group, seats), price in zip(instance.pools + instance.floors, of_pools + of_floors, strict=True):
        value += price * seats
        for item in group:
            full_price[item] += price

    for who, agent in instance.agents.items():
        bonus = bonuses.get(who, 0)  # paid for each item that she gets, and so at least `min` times
        surplus = {item: utility[who][item] + bonus - full_price[item] for item in agent.listed}
        hers = Bundle(item for whose, item in given if whose == who)
        need(agent.allows(hers), "a branch gives a bundle that is not allowed")
        choices = [item for item in agent.listed if surplus[item] > 0 and (who, item) not in given | denied]
        value += max(sum(surplus[item] for item in bundle) for bundle in agent.bundles(choices, hers))
        value -= bonus * agent.min
    return math.floor(value)  # an assignment's welfare is a whole number


def refute_efficient(instance: Instance, lottery: Lottery, proof: Any) -> None:
    """Prove that a better lottery helps the named agent, and harms no one of her priority or higher."""
    gainer, named_top = instance.agent_and_item(fields(proof, ["better", "agent", "top"]), "top")
    better = Lottery(proof["better"], instance)
    need(better.feasible, "the better lottery is not feasible")
    for who, agent in instance.agents.items():
        for item, top in agent.top.items():
            gain = better.count(who, top) * lottery.tickets - lottery.count(who, top) * better.tickets
            need(gain >= 0 or agent.priority < instance.agents[gainer].priority, f"{who!a} loses")
            need(gain > 0 or (who, item) != (gainer, named_top), f"{who!a} gains nothing")


def could_keep(agent: Agent, odds: Counter[Bundle], top: Bundle) -> int:
    """Return how much of her top set she could expect to keep, if she were handed a bundle drawn with these odds.

    Her envy of another agent is this amount for the other's odds, minus her own count.
    """
    return sum(tickets * max(map(len, agent.bundles([*bundle & top]))) for bundle, tickets in odds.items())


def envies_above(instance: Instance, lottery: Lottery, limit: int) -> Iterator[tuple[str, str, Bundle]]:
    """Yield each agent, other agent and top set for which envy exceeds the limit. A higher priority is never envied."""
    for who, agent in instance.agents.items():
        others = [other for other in instance.agents if instance.agents[other].priority <= agent.priority]
        for top in set(agent.top.values()):
            enough = lottery.count(who, top) + limit
            for other in others:
                # The one shortcut: she can keep no more than her quota, and no more than the other has.
                possible = agent.quota * lottery.tickets > enough and lottery.count(other, top) > enough
                if possible and could_keep(agent, lottery.odds[other], top) > enough:
                    yield who, other, top


def named_envy(instance: Instance, lottery: Lottery, proof: Any) -> tuple[int, int]:
    """Prove that the named agent envies the other. Return what she could keep of the other's, and her own count."""
    who, item = instance.agent_and_item(proof, "top")
    agent, (other,) = instance.agents[who], names([proof["other"]], instance.agents)
    theirs, own = could_keep(agent, lottery.odds[other], agent.top[item]), lottery.count(who, agent.top[item])
    need(theirs > own and instance.agents[other].priority <= agent.priority, "what is stated is not envy")
    return theirs, own


def prove_envy_free(instance: Instance, lottery: Lottery, proof: Any) -> None:
    fields(proof, [])
    need(not any(envies_above(instance, lottery, 0)), "someone has envy")


def refute_envy_free(instance: Instance, lottery: Lottery, proof: Any) -> None:
    """Prove that the named envy is as stated, and that none is larger."""
    theirs, own = named_envy(instance, lottery, fields(proof, ["agent", "other", "top", "theirs", "own"]))
    need([theirs, own] == [number(proof[side]) * lottery.tickets for side in ("theirs", "own")], "wrong expectations")
    need(not any(envies_above(instance, lottery, theirs - own)), "someone has more envy than is stated")


def could_make_way(instance: Instance, lottery: Lottery, who: str, other: str, top: Bundle) -> bool:
    """Return whether the other could pass her some of this top set, and no floor or minimum be missed."""
    agent, rival, certain = instance.agents[who], instance.agents[other], lottery.tickets
    worse = [item for item in agent.listed - top if lottery.marginals[who][item] > 0]  # what she would give up

    # A swap: the other takes one of her worse items in return.
    if any(item in rival.listed and lottery.marginals[other][item] < certain for item in worse):
        return True

    # A gift: the other does without. She holds one item more, or drops a worse one that no floor needs.
    def is_spare(item: str) -> bool:
        floors = [(group, least) for group, least in instance.floors if item in group]
        return all(sum(lottery.count(each, group) for each in instance.agents) > n * certain for group, n in floors)

    has_room = lottery.count(who, agent.listed) < agent.quota * certain or any(map(is_spare, worse))
    return lottery.count(other, rival.listed) > rival.min * certain and has_room


def prove_no_justified_envy(instance: Instance, lottery: Lottery, proof: Any) -> None:
    fields(proof, [])
    for who, other, top in envies_above(instance, lottery, 0):
        need(not could_make_way(instance, lottery, who, other, top), f"{who!a} has justified envy of {other!a}")


def refute_no_justified_envy(instance: Instance, lottery: Lottery, proof: Any) -> None:
    named_envy(instance, lottery, fields(proof, ["agent", "other", "top"]))
    top = instance.agents[proof["agent"]].top[proof["top"]]
    need(could_make_way(instance, lottery, proof["agent"], proof["other"], top), "that envy is not justified")


def baseline_counts(agent: Agent, odds: dict[str, Fraction]) -> dict[str, Fraction]:
    """Return, for each item that she lists, how many items of its top set she can expect from these odds."""
    need_small([odds[item] for item in agent.listed & odds.keys()], len(agent.tiers))
    return {item: Fraction(sum(odds.get(each, 0) for each in top)) for item, top in agent.top.items()}


def prove_no_worse_off(instance: Instance, lottery: Lottery, proof: Any, baseline: Baseline) -> None:
    fields(proof, [])
    for who, agent in instance.agents.items():
        for item, before in baseline_counts(agent, baseline[who]).items():
            need(lottery.count(who, agent.top[item]) >= before * lottery.tickets, f"{who!a} is worse off")


def refute_no_worse_off(instance: Instance, lottery: Lottery, proof: Any, baseline: Baseline) -> None:
    who, item = instance.agent_and_item(fields(proof, ["agent", "top", "own", "baseline"]), "top")
    agent = instance.agents[who]
    own = Fraction(lottery.count(who, agent.top[item]), lottery.tickets)
    before = baseline_counts(agent, baseline[who])[item]
    need([own, before] == [number(proof["own"]), number(proof["baseline"])], "wrong expectations")
    need(own < before, "what is stated is not a loss")


def are_treated_unequally(instance: Instance, lottery: Lottery, one: str, other: str) -> bool:
    """Return whether the two have different odds, but the same ranking, priority, minimum and allowed bundles."""
    a, b = instance.agents[one], instance.agents[other]
    return (
        (a.tiers, a.priority, a.min) == (b.tiers, b.priority, b.min)
        and lottery.marginals[one] != lottery.marginals[other]
        and set(a.bundles([*a.listed])) == set(b.bundles([*b.listed]))
    )


def prove_equal_treatment(instance: Instance, lottery: Lottery, proof: Any) -> None:
    fields(proof, [])
    for one, other in itertools.combinations(instance.agents, 2):
        need(not are_treated_unequally(instance, lottery, one, other), "two equal agents have different odds")


def refute_equal_treatment(instance: Instance, lottery: Lottery, proof: Any) -> None:
    names(list(fields(proof, ["agent", "other"]).values()), instance.agents)
    need(are_treated_unequally(instance, lottery, proof["agent"], proof["other"]), "that is no unequal treatment")


# For each property, the function for a claim that it holds, and the one for a claim that it does not.
RULES: dict[str, dict[bool, Callable[..., None]]] = {
    "sd-efficient": {True: prove_efficient, False: refute_efficient},
    "sd-envy-free": {True: prove_envy_free, False: refute_envy_free},
    "equal-treatment": {True: prove_equal_treatment, False: refute_equal_treatment},
    "no-worse-off": {True: prove_no_worse_off, False: refute_no_worse_off},
    "no-justified-envy": {True: prove_no_justified_envy, False: refute_no_justified_envy},
}


# ---- 5. The certificate. ----


class Certificate:
    """A certificate of which every part has been checked. Making one raises `Rejected` or `Beyond` otherwise."""

    def __init__(self, data: bytes) -> None:
        document = mapping(parse(data))
        names([document.get("format")], FORMATS)
        version = FORMATS.index(document["format"]) + 1
        subject = "marginals" if "marginals" in document else "lottery"
        optional = ["existence", "baseline"] if version == 3 else ["existence"]
        fields(document, ["format", "instance", subject, "claims", "status"], optional)
        if subject == "marginals":
            raise Beyond("marginals")

        self.instance = Instance(document["instance"], version)
        self.lottery = Lottery(document["lottery"], self.instance)
        self.baseline = self.read_baseline(document["baseline"]) if "baseline" in document else None
        claims = fields(document["claims"], ["feasible"], self.properties())
        self.verdicts = {name: self.verdict(name, claim) for name, claim in claims.items()}

        # `existence` is about all lotteries. This checker reads it only where it leaves the question open.
        self.status = status_of(list(self.verdicts.values()))
        if "existence" in document:
            question = fields(document["existence"], ["property", "refutation"])
            names([question["property"]], self.properties())
            if question["refutation"] is not None:
                raise Beyond("existence")
            self.status = "fails" if version > 1 and self.verdicts["feasible"] is False else "undecided"
        need(document["status"] == self.status, f"the claims amount to {self.status}")

    def read_baseline(self, written: Any) -> Baseline:
        rows = mapping(written, self.instance.agents)
        return {
            who: {item: number(odds) for item, odds in mapping(rows.get(who, {}), self.instance.supply).items()}
            for who in self.instance.agents
        }

    def properties(self) -> list[str]:
        """Return the properties, besides `feasible`, that this format has and that are defined for this instance."""
        instance, agents = self.instance, self.instance.agents.values()
        known = ["sd-efficient", "sd-envy-free", "equal-treatment", "ex-post-efficient", "possible-envy-free"]
        has_rules = instance.floors or len(instance.priorities) > 1 or any(agent.min for agent in agents)
        if instance.version != 2 and not has_rules:
            known += ["necessarily-efficient", "sd-proportional"]
        if instance.version == 3:
            known.append("no-worse-off")
        if instance.version == 3 and all(agent.has_only_quotas for agent in agents):
            known.append("no-justified-envy")
        return known

    def verdict(self, name: str, claim: Any) -> bool | None:
        """Check one claim. Return whether the property holds, or None if the claim leaves that open."""
        proof = mapping(claim)
        holds: bool | None = proof.pop("holds", "missing")
        need(holds is None or isinstance(holds, bool), '"holds" must be true, false or null')
        if holds is None or name == "feasible":
            need(not proof and holds in (None, self.lottery.feasible), f"the claim on {name} is wrong, or has evidence")
            return holds
        need(self.lottery.feasible, f"{name} needs a feasible lottery")
        if name not in RULES:
            raise Beyond(name)
        if name == "no-worse-off":
            need(self.baseline is not None, "no-worse-off needs a baseline")
            RULES[name][holds](self.instance, self.lottery, proof, self.baseline)
        else:
            RULES[name][holds](self.instance, self.lottery, proof)
        return holds


def status_of(verdicts: list[bool | None]) -> str:
    return "fails" if False in verdicts else "undecided" if None in verdicts else "holds"


# ---- 6. The command. Names are printed in quotes and in ASCII, so that none can pass for other text. ----


def rules_in_force(certificate: Certificate) -> Iterator[str]:
    """Yield a line for each rule that makes a verdict easier to earn. The auditor must confirm that it was announced.

    With a priority of her own, one person may get everything and no envy count. A floor or a minimum can make a poor
    assignment the only one, and against a low baseline no one is worse off.
    """
    instance, agents = certificate.instance, certificate.instance.agents
    if len(instance.priorities) > 1:
        yield "There are priorities. A larger one is served first, and envy of it does not count."
        for priority in instance.priorities:
            yield f"  priority {priority}: {[who for who in agents if agents[who].priority == priority]!a}"
    for group, least in instance.floors:
        yield f"There is a floor: at least {least} seats are handed out from {sorted(group)!a}"
    for least in sorted({agent.min for agent in agents.values()} - {0}):
        yield f"There is a minimum: at least {least} items for {[who for who in agents if agents[who].min == least]!a}"
    if certificate.baseline is not None:
        yield "There is a baseline, with these odds. This checker cannot tell where it came from."
        for who, row in certificate.baseline.items():
            yield f"  baseline of {who!a}: { {item: str(odds) for item, odds in row.items()}!a}"


def audit(data: bytes, sha256: str | None, seed: str | None, required: Collection[str] = ()) -> tuple[int, list[str]]:
    """Return the exit code and the lines to print."""
    digest = hashlib.sha256(data).hexdigest()
    need(sha256 is None or sha256.strip().lower() == digest, f"the certificate's hash is {digest}")
    try:
        certificate = Certificate(data)
    except Beyond as part:  # that part might be false, so the rest earns no verdict either
        return 3, [f"Beyond this checker: {part}. Nothing is proved; use the fast checker.", "Status: undecided"]
    lottery, verdicts = certificate.lottery, certificate.verdicts

    lines = list(rules_in_force(certificate))
    words = {True: "yes, under the rules above" if lines else "yes", False: "no", None: "not claimed"}
    for name in dict.fromkeys([*MAIN_PROPERTIES, *verdicts, *required]):
        lines.append(f"{name}: {words[verdicts.get(name)]}")
    if seed is not None:
        if not (seed.strip() and lottery.feasible):
            return 2, ["A draw needs a feasible lottery, and a seed that is not blank.", "Status: bad-input"]
        held = lottery.draw(digest, seed)
        lines += [f"Draw with the seed {seed!a}", *(f"  {who!a}: {held.get(who, [])!a}" for who in lottery.odds)]

    # A certificate that claims little has the status "holds" too, so the main properties are required by default.
    status = certificate.status
    if required or status == "holds":
        status = status_of([verdicts.get(name) for name in required or MAIN_PROPERTIES])
    if required:
        lines.append(f"Required: {', '.join(required)}. The status below is about that alone.")
    code = {"holds": 0, "fails": 1, "undecided": 3}[status]
    return code, [*lines, f"Certificate SHA-256: {digest}", f"Status: {status}"]


def end(code: int, lines: list[str]) -> NoReturn:
    """Print the lines and exit. The code is a verdict only if they could be printed."""
    try:
        print(*lines, sep="\n")
        sys.stdout.flush()
    except (OSError, AttributeError) as error:  # Python's standard output is None if it was closed
        code = 141 if isinstance(error, BrokenPipeError) else 74
        os.write(2, b"Standard output cannot be written. This is not a verdict.\n")
    finally:
        os._exit(code)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("certificate", type=Path)
    parser.add_argument("--sha256", help="confirm that the certificate has this published hash")
    parser.add_argument("--seed", help="redo the draw")
    parser.add_argument("--require", action="append", default=[], choices=CHECKED, help="exit 0 only if it is proved")
    parser.add_argument("--time-limit", type=float, default=300, help="in seconds (default: 300)")
    sys.set_int_max_str_digits(0)
    stopped = 3, ["Beyond this checker's time or memory. Nothing is proved.", "Status: undecided"]
    try:
        options = parser.parse_args()
        timer = threading.Timer(options.time_limit, end, stopped)
        timer.daemon = True
        timer.start()
        end(*audit(options.certificate.read_bytes(), options.sha256, options.seed, options.require))
    except SystemExit as usage:
        end(2 if usage.code else 0, [])
    except Rejected as error:
        end(4, [f"Nothing is proved: {error}.", "Status: rejected"])
    except (OSError, UnicodeError) as error:
        end(2, [ascii(error), "Status: bad-input"])
    except (MemoryError, RecursionError, KeyboardInterrupt):
        end(*stopped)
