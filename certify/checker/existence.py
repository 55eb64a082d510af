"""Proofs that no lottery is both sd-efficient and fair."""

from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from itertools import combinations
from operator import ge
from typing import NamedTuple

from .constraints import cap
from .envy import usable
from .fairness import read_share
from .family import nests
from .instance import Assignment, Instance
from .lottery import NOTHING, certain
from .reading import Json, array, fields, integers, name, natural, nonnegative, number, require, timed
from .welfare import upper_bound, utilities, walk

Label = tuple[str | int, ...]
Form = dict[Label, int]  # a linear form in the variables


class Polytope(NamedTuple):
    """Points x ≥ 0 that are all lotteries, and among which is every sd-efficient lottery."""

    variables: dict[Label, Assignment]  # what one unit of each hands out
    rows: dict[Label, tuple[Form, int]]  # form·x ≤ maximum
    equations: frozenset[Label]  # rows that hold with equality
    comparable: Callable[[str, str], bool]  # whether one agent's envy of another is linear in x


def none_envy_free(instance: Instance, evidence: Json) -> None:
    over, tree = fields(evidence, "over", "tree")
    space = _marginals(instance) if over == "marginals" else _assignments(instance, over)
    gains = cache(lambda variable: _counts(instance, space.variables[variable]))
    priorities = [agent.priority for agent in instance.agents.values() for _ in range(agent.depth)]

    @cache
    def takes(who: str, whose: str, tier: int) -> Form:
        agent = instance.agents[who]
        return {v: usable(agent, given[whose])[tier] for v, given in space.variables.items() if whose in given}

    def inner(node: Json, slack: set[Label]) -> list[list[tuple[Label, bool]]]:
        """Check a trade, which improves any point unless a wall that it pushes is tight, and return those cases."""
        moves, listed = fields(node, "trade", "cases")
        stated = _amounts(moves, space.variables)
        change = [0] * len(priorities)
        trade = dict(zip(stated, integers(list(stated.values()), len(change))[0], strict=True))
        for variable, amount in timed(trade.items()):
            change = [old + amount * count for old, count in zip(change, gains(variable), strict=True)]
        changed = [(priority, gain) for priority, gain in zip(priorities, change, strict=True) if gain]
        highest = max((priority for priority, _ in changed), default=None)
        require(changed and all(gain > 0 for p, gain in changed if p == highest), "the trade is no improvement")
        pushed = {variable for variable, amount in trade.items() if amount < 0}
        for label, (form, _) in timed(space.rows.items()):
            push = sum(form.get(variable, 0) * amount for variable, amount in trade.items())
            require(push == 0 or label not in space.equations, "the trade changes the total probability")
            if push > 0:
                pushed.add(label)
        cases = [_label(case, pushed) for case in array(listed)]
        require(sorted(map(str, cases)) == sorted(map(str, pushed - slack)), "the cases are not the open walls")
        return [[*((earlier, False) for earlier in cases[:k]), (case, True)] for k, case in timed(enumerate(cases))]

    def leaf(node: Json, tight: set[Label], slack: set[Label]) -> None:
        """Check multipliers which show, by Farkas's lemma, that no envy-free point obeys the branch."""
        envy, rows = fields(node, "envy", "rows")
        terms: list[tuple[Fraction, Form, int]] = []
        for entry in array(envy):
            who, other, top, multiplier = array(entry, 4)
            tiers = instance.agents[name(who, instance.agents)].tier
            require(space.comparable(who, name(other, instance.agents)), "that envy is not linear")
            require(instance.agents[other].priority <= instance.agents[who].priority, "that envy does not count")
            tier, weight = tiers[name(top, tiers)], nonnegative(multiplier)
            terms += [(weight, takes(who, who, tier), 0), (-weight, takes(who, other, tier), 0)]
        multipliers = _amounts(rows, space.rows)
        for label, weight in multipliers.items():
            require(weight >= 0 or label in tight, "a wall that may be slack has a negative multiplier")
            terms.append((-weight, *space.rows[label]))
        weights, _ = integers([weight for weight, _, _ in terms], len(space.variables))
        total: Form = defaultdict(int)
        constant = 0
        for multiple, (_, form, maximum) in timed(zip(weights, terms, strict=True)):
            constant += multiple * maximum
            for variable, coefficient in form.items():
                total[variable] += multiple * coefficient
        require(all(value <= 0 or v in tight for v, value in total.items()), "a variable is not ruled out")
        strict = any(multipliers.get(label, 0) > 0 or total[label] < 0 for label in slack)
        require(constant > 0 or (constant == 0 and strict), "the multipliers give no contradiction")

    def expand(node: Json, assumed: list[tuple[Label, bool]]) -> list[list[tuple[Label, bool]]]:
        slack = {label for label, tight in assumed if not tight}
        if "trade" in node:
            return inner(node, slack)
        leaf(node, {label for label, tight in assumed if tight} | space.equations, slack)
        return []

    walk(tree, expand)


def _label(value: Json, known: dict[Label, Json] | set[Label]) -> Label:
    require(all(type(part) in (str, int) for part in array(value)) and tuple(value) in known, "unknown label")
    return tuple(value)


def _amounts(pairs: Json, known: dict[Label, Json]) -> dict[Label, Fraction]:
    result = {_label(array(pair, 2)[0], known): number(pair[1]) for pair in array(pairs)}
    require(len(result) == len(pairs), "a label is repeated")
    return result


def _counts(instance: Instance, given: Assignment) -> tuple[int, ...]:
    rows = (a.counts((item, 1) for item in given.get(who, NOTHING)) for who, a in instance.agents.items())
    return tuple(count for row in rows for count in row)


def _assignments(instance: Instance, listed: Json) -> Polytope:
    """One variable for each listed assignment. Any other assignment must be dominated by a listed one."""
    variables: dict[Label, Assignment] = {}
    for k, entry in enumerate(array(listed)):
        variables["assignment", k] = dict.fromkeys(instance.agents, NOTHING) | instance.assignment(entry)
        certain(instance, variables["assignment", k])
    known = {frozenset(given.items()) for given in variables.values()}
    gains = [_counts(instance, given) for given in variables.values()]
    for given in instance.wasteless_assignments():
        if frozenset(given.items()) not in known:
            own = _counts(instance, given)
            require(any(all(map(ge, gain, own)) and gain != own for gain in gains), "an assignment is left out")
    total: Label = ("total",)
    return Polytope(variables, {total: (dict.fromkeys(variables, 1), 1)}, frozenset({total}), lambda *_: True)


def _marginals(instance: Instance) -> Polytope:
    """Equation (3): under nested caps and pools, the marginals within all rows are those of lotteries."""
    agents = instance.agents
    sets = [*instance.pools, *(cap(scope, least) for scope, least in instance.floors)]
    for rules in [sets, *(agent.family.rules for agent in agents.values())]:
        nested = all(r.kind == "cap" for r in rules) and all(nests(a, b) for a, b in combinations(rules, 2))
        require(nested, "a proof over marginals needs nested caps, and nested pools and floors")
    variables: dict[Label, Assignment] = {}
    rows: dict[Label, tuple[Form, int]] = {}
    for who, agent in agents.items():
        for item in timed(agent.tier):
            variables["share", who, item] = {who: frozenset({item})}
            rows_of_item: list[tuple[Label, int]] = [(("copy", who, item), 1), (("item", item), instance.supply[item])]
            rows_of_item += [(("pool", k), instance.pools[k].maximum) for k in instance.pools_of[item]]
            rows_of_item += [(("cap", who, k), r.maximum) for k, r in enumerate(agent.family.rules) if item in r.scope]
            for label, maximum in rows_of_item:
                rows.setdefault(label, ({}, maximum))[0]["share", who, item] = 1
    for k, (scope, least) in timed(enumerate(instance.floors)):
        rows["floor", k] = {v: -1 for v in variables if v[2] in scope}, -least
    for who, agent in timed(agents.items()):
        if agent.least:
            rows["min", who] = {("share", who, item): -1 for item in agent.tier}, -agent.least
    return Polytope(variables, rows, frozenset(), lambda i, j: agents[i].family.data == agents[j].family.data)


def none_proportional(instance: Instance, evidence: Json) -> None:
    """Require that no assignment reaches a weighted sum of what the agents could have from equal shares."""
    shares, bound = fields(evidence, "shares", "bound")
    weights: dict[str, dict[str, int]] = {who: defaultdict(int) for who in instance.agents}
    amounts = []
    for entry in array(shares):
        weight, share = fields(entry, "weight", "share")
        who, top, amount = read_share(instance, share)
        weights[who][top] += natural(weight)
        amounts.append(natural(weight) * amount)
    needed, scale = integers(amounts, 0)
    most = upper_bound(instance, utilities(instance, weights), bound)
    require(most * scale < sum(needed), "the bound is too weak")
