"""The checker's shortcuts are as strong as documented. A weaker one gives the same verdicts, but too late."""

import json
import random
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import product

import pytest

import certify
from certify.checker.envy import _capped, _envied, _suspects
from certify.checker.existence import _marginals
from certify.checker.family import _knapsack
from certify.checker.instance import Instance
from certify.checker.lottery import certain
from certify.checker.verify import verify
from tests import generate
from tests.certify.checker.fixtures import cap
from tests.truth import Truth, obeys, subsets

ITEMS = list("abcd")
B_OR_C = {"type": "graphic", "edges": {"a": ["u", "v"], "b": ["v", "w"], "c": ["v", "w"]}}
MATROIDS = [
    [cap(2), cap(1, "ab"), cap(1, "cd")],
    [cap(1, "ab"), cap(3), cap(2)],
    [B_OR_C, cap(2)],
    [cap(1, "abc"), B_OR_C],
    [cap(2, "abc"), B_OR_C, cap(0, "d")],
    [B_OR_C, cap(1, "abc")],
    [{"type": "budget", "costs": dict.fromkeys("abc", 2), "max": 5}],
    [{"type": "conflicts", "pairs": [["a", "b"], ["c", "d"]]}],
    [{"type": "sets", "maximal": [["a"], ["b"], ["c"], ["d"]]}],
]
OTHERS = [[cap(1, "ab"), B_OR_C], [B_OR_C, cap(1, "ab")], [cap(1, "d"), cap(1, "ab"), cap(1, "bc")]]


def one_agent(rules):
    return {"items": ITEMS, "agents": {"ann": {"ranking": ITEMS, "constraints": rules}}}


@pytest.mark.parametrize("rules", MATROIDS + OTHERS)
def test_the_search_is_exact_and_does_not_branch_on_a_matroid(monkeypatch, rules):
    family = Instance(one_agent(rules)).agents["ann"].family
    allowed = [bundle for bundle in subsets(ITEMS) if all(obeys(rule, bundle) for rule in rules)]
    greedy, calls = family._greedy, []
    monkeypatch.setattr(family, "_greedy", lambda *given: calls.append(given) or greedy(*given))
    for values in product((2, 3), repeat=4):
        worth = dict(zip(ITEMS, values, strict=True))
        assert family.best(worth) == max(sum(map(worth.get, bundle)) for bundle in allowed)
    assert (len(calls) == 16) == (rules in MATROIDS)


def test_the_knapsack_bound_is_the_value_of_the_dual_programme():
    rng = random.Random(0)
    for _ in range(100):
        costs, worth = ({item: rng.randint(1, 9) for item in items} for items in ("abc", ITEMS))
        room = rng.randint(0, 20)
        prices = [0, *(Fraction(worth[item], cost) for item, cost in costs.items())]
        duals = (p * room + sum(max(0, worth[item] - p * costs.get(item, 0)) for item in ITEMS) for p in prices)
        assert _knapsack(costs, room, ITEMS, worth) == min(duals) // 1


def test_the_bound_under_nested_caps_is_the_rank_in_the_polymatroid():
    rng = random.Random(0)
    for _ in range(60):
        document = one_agent(generate.constraints(rng, ITEMS, ["nested"]))
        agent, truth = Instance(document).agents["ann"], Truth(document)
        row = Counter({item: rng.randint(3, 6) for item in ITEMS})
        rank = {part: max(len(part & bundle) for bundle in truth.family["ann"]) for part in subsets(ITEMS)}
        cuts = ([6 * rank[y] + sum(row[item] for item in top - y) for y in subsets(top)] for top in truth.tops["ann"])
        assert agent.counts(_capped(agent, row, 6)) == list(map(min, cuts))


def test_the_suspects_are_those_who_hold_too_much_of_a_doubtful_top_set():
    holders = {"a": [("bo", 2), ("cy", 3)], "b": [("bo", 1), ("di", 4)], "c": [("ed", 9)], "d": []}
    assert _suspects(Instance(one_agent([])).agents["ann"], [2, 3, 3, 3], 1, holders) == {"cy", "di"}


def four_rivals():
    """Ann has b, and could keep only one of b and c. Bo and Cy have her first choice, and Di and Ed have b and c."""
    bundles = {"ann": "b", "bo": "a", "cy": "a", "di": "bc", "ed": "bcd"}
    agents = {who: {"ranking": ITEMS} for who in bundles} | one_agent([cap(1, "bc")])["agents"]
    instance = Instance({"items": dict.fromkeys(ITEMS, 3), "agents": agents})
    return certain(instance, {who: frozenset(bundle) for who, bundle in bundles.items()})


@pytest.mark.parametrize(
    ("rivals", "envied"),
    [
        ({"bo": 4, "cy": 4, "di": 4, "ed": 4}, ["bo", "cy", "ed"]),
        ({"bo": 0, "cy": 1, "di": 4, "ed": 3}, ["cy"]),
    ],
)
def test_each_rival_is_judged_in_just_the_top_sets_given(rivals, envied):
    lottery = four_rivals()
    assert list(_envied(lottery, "ann", lottery.counts("ann"), rivals)) == envied


@pytest.mark.parametrize(("spared", "rivals"), [("usable", {"di": 4}), ("_capped", {"bo": 0})])
def test_no_sum_is_made_for_a_rival_who_is_settled_already(monkeypatch, spared, rivals):
    lottery = four_rivals()
    monkeypatch.setattr(f"certify.checker.envy.{spared}", lambda *_: pytest.fail("a needless sum was made"))
    assert not list(_envied(lottery, "ann", lottery.counts("ann"), rivals))


def test_the_wasteless_assignments_are_those_to_which_nothing_can_be_added():
    for seed in range(15):
        document = generate.instance(random.Random(seed), agents=2, items=3)
        everything = Truth(document).assignments
        wasteless = [a for a in everything if sum(all(a[who] <= b[who] for who in a) for b in everything) == 1]
        found = list(Instance(document).wasteless_assignments())
        assert len(found) == len(wasteless) and all(assignment in found for assignment in wasteless)


def test_the_rows_over_marginals():
    agents = {"ann": {"ranking": ["a", "b"], "constraints": [cap(4, "b")]}}
    document = {"items": {"a": 2, "b": 3}, "pools": [{"items": ["a"], "max": 6}], "constraints": [cap(5)]}
    a, b = ({("share", "ann", item): 1} for item in "ab")
    assert _marginals(Instance(document | {"agents": agents})).rows == {
        ("copy", "ann", "a"): (a, 1),
        ("copy", "ann", "b"): (b, 1),
        ("item", "a"): (a, 2),
        ("item", "b"): (b, 3),
        ("pool", 0): (a, 6),
        ("cap", "ann", 0): (a | b, 5),
        ("cap", "ann", 1): (b, 4),
    }


def test_the_rows_for_floors_and_minimums():
    agents = {
        "ann": {"ranking": ["a", "b"], "min": 2},
        "bo": {"ranking": ["b"], "min": 0},
        "cy": {"ranking": [], "min": 1},
    }
    floors = [{"items": ["a"], "min": 1}, {"items": ["b"], "min": 3}]
    rows = _marginals(Instance({"items": ["a", "b"], "floors": floors, "agents": agents})).rows
    a, b, other = ({("share", who, item): -1} for who, item in (("ann", "a"), ("ann", "b"), ("bo", "b")))
    assert {label: row for label, row in rows.items() if label[0] in ("floor", "min")} == {
        ("floor", 0): (a, -1),
        ("floor", 1): (b | other, -3),
        ("min", "ann"): (a | b, -2),
        ("min", "cy"): ({}, -1),
    }


@pytest.mark.parametrize("seed", range(8))
def test_the_first_bound_settles_a_planned_lottery(monkeypatch, seed):
    rng, items = random.Random(seed), list("abcdefgh")
    agents = {f"p{k}": {"ranking": rng.sample(items, 6)} for k in range(12)}
    instance = {"items": {item: rng.randint(1, 6) for item in items}, "constraints": [cap(3)], "agents": agents}
    certificate = planned(json.dumps(generate.with_priorities(rng, instance) if seed % 2 else instance))
    monkeypatch.setattr("certify.checker.envy._suspects", lambda *_: pytest.fail("a pair was looked at"))
    assert verify(certificate).status == "holds"


@cache
def planned(instance):
    return certify.solve(json.loads(instance), method="planning").certificate
