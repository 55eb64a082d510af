"""The checkers' own searches and bounds, and their verdicts on changed certificates, against brute force."""

import json
import random
from collections import Counter
from contextlib import nullcontext
from fractions import Fraction
from functools import cache
from itertools import product

import pytest

from certify import plain_checker
from certify.checker.envy import _require_at_most, usable
from certify.checker.fairness import possible_envy_free
from certify.checker.instance import Instance
from certify.checker.lottery import Lottery
from certify.checker.reading import Rejected
from certify.checker.welfare import upper_bound
from tests import generate
from tests.certify.checker import tampering
from tests.certify.checker.fixtures import VALID, edited
from tests.truth import Truth, obeys, subsets

ITEMS = list("abcdef")


def as_read(document):
    return json.loads(json.dumps(document, default=str), parse_int=Fraction)


def plainly(document):
    return plain_checker.Instance(as_read(document), version=2)


def plain_lottery(outcomes, instance):
    entries = [{"probability": p, "changes": {who: [*b] for who, b in given.items()}} for p, given in outcomes]
    return plain_checker.Lottery(entries, instance)


@cache
def family_case(seed):
    """Up to three kinds of constraint at once, often on parts of the items, so that some nest and some cross."""
    rng = random.Random(seed)
    parts = [rng.choice((ITEMS, ITEMS, ITEMS[:3], ITEMS[3:], ITEMS[1:5])) for _ in range(rng.randint(1, 3))]
    rules = [rule for part in parts for rule in generate.constraints(rng, part)]
    allowed = [bundle for bundle in subsets(ITEMS) if all(obeys(rule, bundle) for rule in rules)]
    questions = []
    for _ in range(8):
        worth = {item: rng.randint(-1, rng.choice((2, 9))) for item in generate.some(rng, ITEMS, 5)}
        forced = rng.choice(allowed) if rng.random() < 0.4 else frozenset()
        gains = (sum(worth.get(item, 0) for item in bundle - forced) for bundle in allowed if forced <= bundle)
        questions.append((worth, forced, max(gains)))
    return {"items": ITEMS, "agents": {"ann": {"ranking": ITEMS, "constraints": rules}}}, allowed, questions


@pytest.mark.parametrize("start", range(0, 400, 20))
def test_allowed_bundles_and_the_best_one(start):
    for document, allowed, questions in map(family_case, range(start, start + 20)):
        family = Instance(document).agents["ann"].family
        assert sorted(map(sorted, family.bundles(ITEMS))) == sorted(map(sorted, allowed))
        plain = plainly(document).agents["ann"]
        assert sorted(map(sorted, plain.bundles(ITEMS))) == sorted(map(sorted, allowed))
        assert [family.best(worth, forced) for worth, forced, _ in questions] == [most for _, _, most in questions]


@cache
def lottery_case(seed):
    rng = random.Random(seed)
    document = generate.instance(rng)
    if seed % 2:
        document = generate.with_priorities(rng, document)
    if seed % 3 == 0 and Truth(floored := generate.with_floors(rng, document)).assignments:
        document = floored
    truth = Truth(document)
    picks = rng.choices(truth.assignments, [4 ** sum(map(len, a.values())) for a in truth.assignments], k=6)
    weights = [rng.randint(1, 3) for _ in picks]
    outcomes = [(Fraction(weight, sum(weights)), pick) for weight, pick in zip(weights, picks, strict=True)]
    takes = {
        (who, picks[0][other]): [truth.takes([(1, picks[0])], who, other, top) for top in truth.tops[who]]
        for who, other in product(truth.agents, repeat=2)
    }
    return document, truth, outcomes, truth.max_envy(outcomes), takes


@pytest.mark.parametrize("start", range(0, 300, 20))
def test_the_bounds_on_envy_hide_none(start):
    for document, _, outcomes, most, takes in map(lottery_case, range(start, start + 20)):
        instance = Instance(document)
        assert takes == {(who, bundle): usable(instance.agents[who], bundle) for who, bundle in takes}
        lottery = Lottery(instance, outcomes)
        lottery.prices = {item: random.Random(f"{most} {item}").randrange(3) for item in instance.supply}
        plain = plainly(document)
        odds = plain_lottery(outcomes, plain)
        _require_at_most(lottery, most * lottery.scale)
        assert not any(plain_checker.envies_above(plain, odds, most * odds.tickets))
        if most:
            with pytest.raises(Rejected, match="by more than is claimed"):
                _require_at_most(lottery, most * lottery.scale - 1)
            assert any(plain_checker.envies_above(plain, odds, most * odds.tickets - 1))


@pytest.mark.parametrize("start", range(0, 300, 50))
def test_the_bound_on_envy_under_given_utilities_hides_none(start):
    for seed in range(start, start + 50):
        rng, (document, truth, outcomes, *_) = random.Random(seed), lottery_case(seed)
        instance = Instance(document)
        weights = {who: {item: rng.choice((0, 0, 5)) for item in a.tier} for who, a in instance.agents.items()}

        def expects(who, whose, truth=truth, outcomes=outcomes, weights=weights):
            tops = truth.tops[who]
            steps = [
                1 + sum(weights[who][e] for e in top - above) for above, top in zip([set(), *tops], tops, strict=False)
            ]
            worth = {b: sum(s * len(b & top) for s, top in zip(steps, tops, strict=True)) for b in truth.family[who]}
            return sum(p * max(w for b, w in worth.items() if b <= given[whose]) for p, given in outcomes)

        content = all(expects(who, who) >= expects(who, other) for who, other in truth.rivals)
        with nullcontext() if content else pytest.raises(Rejected, match="under these utilities"):
            possible_envy_free(Lottery(instance, outcomes), {"weights": weights})


@pytest.mark.parametrize("start", range(0, 100, 10))
def test_no_assignment_exceeds_a_welfare_bound(start):
    for seed in range(start, start + 10):
        rng, (document, truth, *_) = random.Random(seed), lottery_case(seed)
        instance = Instance(document)
        worth = {who: {item: rng.randint(-2, 6) for item in agent.tier} for who, agent in instance.agents.items()}
        most = max(sum(worth[who][item] for who in given for item in given[who]) for given in truth.assignments)
        clipped = max(sum(max(0, worth[who][e]) for who in given for e in given[who]) for given in truth.assignments)
        plain, utility = plainly(document), {who: Counter(row) for who, row in worth.items()}
        assert upper_bound(instance, worth.get, "enumerate") == clipped >= most
        assert plain_checker.welfare_bound(plain, utility, "enumerate") == most
        cells = [(who, item) for who in worth for item in worth[who] if {item} in truth.family[who]]
        branches = rng.sample(cells, min(len(cells), 1))
        leaves = [
            {
                "prices": {item: Fraction(rng.randint(0, 9), 3) for item in instance.supply},
                "pools": [Fraction(rng.randint(0, 3), 2) for _ in instance.pools],
                "floors": [Fraction(rng.randint(0, 5), 2) for _ in instance.floors],
                "mins": {who: Fraction(rng.randint(0, 5), 4) for who in worth if rng.random() < 0.5},
            }
            for _ in range(len(branches) + 1)
        ]
        due = max(leaf_value(truth, worth, leaf, branches, gets=k == 0) for k, leaf in enumerate(leaves))
        tree = [{"agent": who, "item": item} for who, item in branches] + leaves
        assert upper_bound(instance, worth.get, tree) == due >= most
        assert plain_checker.welfare_bound(plain, utility, as_read(tree)) == due


def leaf_value(truth, worth, leaf, branches, gets):
    """The formula of docs/certificate.md."""
    prices = list(zip([*leaf["prices"].values(), *leaf["pools"]], truth.limits, strict=True))
    prices += [(-subsidy, floor) for subsidy, floor in zip(leaf["floors"], truth.floors, strict=True)]
    total = sum(price * limit for price, (_, limit) in prices)
    for who, bundles in truth.family.items():
        total += max(
            leaf["mins"].get(who, 0) * (len(bundle) - truth.least[who])
            + sum(worth[who][item] for item in bundle)
            - sum(price * len(bundle & items) for price, (items, _) in prices)
            for bundle in bundles
            if all((item in bundle) == gets for whom, item in branches if whom == who)
        )
    return total // 1


@pytest.mark.parametrize("start", range(0, 100, 20))
def test_feasibility_of_any_bundles(start):
    for seed in range(start, start + 20):
        rng, (document, truth, outcomes, *_) = random.Random(seed), lottery_case(seed)
        for _ in range(4):
            change = {rng.choice(truth.agents): frozenset(generate.some(rng, list(truth.supply))[:2])}
            changed = [*outcomes[:-1], (outcomes[-1][0], outcomes[-1][1] | change)]
            assert (not Lottery(Instance(document), changed).fault) == truth.feasible(changed)
            assert plain_lottery(changed, plainly(document)).feasible == truth.feasible(changed)


@cache
def produced(seed):
    rng = random.Random(seed)
    return tampering.produced_in_format_3(rng) if seed >= 12 else tampering.produced(rng, with_rules=seed % 2)


@pytest.mark.parametrize("seed", range(16))
def test_what_fairlot_writes_is_accepted_and_true(seed):
    assert all(tampering.judge(json.loads(text))[0] for text in produced(seed))


@pytest.mark.parametrize("seed", range(16))
def test_changes_to_what_fairlot_writes(seed):
    _, accepted, _ = tampering.trial(random.Random(seed), produced(seed), 75)
    assert 0 < accepted.total() < 75


@pytest.mark.parametrize("seed", range(6))
def test_changes_to_the_fixtures(seed):
    _, accepted, _ = tampering.trial(random.Random(seed), [json.dumps(edited(name)) for name in VALID[seed::6]], 100)
    assert 0 < accepted.total() < 100
