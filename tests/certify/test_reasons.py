"""Each sentence on a missed choice, and each waiting list, against brute force under every kind of rule."""

import json
import re
from collections import Counter
from fractions import Fraction
from hashlib import sha256
from random import Random

import certify
from certify.publishing.waiting_lists import lot
from certify.running.embedding import embedded
from tests import generate
from tests.certify.published import ONE_EACH, written
from tests.truth import Truth, subsets


def lottery_over(document, assignments):
    entries = [(f"1/{len(assignments)}", {who: sorted(given[who]) for who in given}) for given in assignments]
    return json.dumps(json.loads(written(embedded(document), entries)) | {"format": "fairlot-certificate/2"}).encode()


def tier(truth, who, item):
    return next(k for k, top in enumerate(truth.tops[who]) if item in top)


def listed(truth, who):
    return truth.tops[who][-1] if truth.tops[who] else frozenset()


def would_rather(truth, who, held, item):
    """Some allowed bundle has the item, and lacks only items of hers that she ranks below it."""
    return item not in held and any(
        item in bundle and all(tier(truth, who, lost) > tier(truth, who, item) for lost in held - bundle)
        for bundle in truth.family[who]
    )


def items_in(text):
    return frozenset(re.split(", | and ", text))


def kind_if_true(truth, lottery, drawn, who, sentence):
    """Assert all that the sentence says, and return which kind it is."""
    item, rank, cause = re.fullmatch(r"(\w+), your choice (\d+), (.*)\.", sentence).groups()
    held, own_tier = drawn[who], tier(truth, who, item)
    holders = [other for other in drawn if item in drawn[other]]
    worse = frozenset(other for other in held if tier(truth, who, other) > own_tier)
    assert item not in held and int(rank) == own_tier + 1
    if chance := re.fullmatch("(.*), and (your chance of it was (.*)%|the lottery gave you no chance of it)", cause):
        odds = Fraction(sum(item in given[who] for given in lottery), len(lottery))
        assert abs(Fraction(chance[3] or 0) - 100 * odds) <= Fraction(1, 20)
        cause = chance[1]

    def moves(most, within_floors):
        """The sets of at most so many worse items that she could give up for it, while no one else moves."""
        after = {lost: drawn | {who: held - lost | {item}} for lost in subsets(worse) if len(lost) <= most}
        return [
            lost
            for lost, given in after.items()
            if given[who] in truth.family[who]
            and all(sum(len(bundle & items) for bundle in given.values()) <= limit for items, limit in truth.limits)
            and (truth.allows(given) or not within_floors)
        ]

    if cause == "had no seats":
        assert truth.supply[item] == 0
        return cause
    if cause == "is not allowed by your limits, even on its own":
        assert {item} not in truth.family[who]
        return cause
    if said := re.fullmatch("(.*? with) (.*), which you got and ranked at least as high", cause):
        others = items_in(said[2])
        assert others <= held - worse and others | {item} not in truth.family[who]
        return said[1]
    if said := re.fullmatch(r"was full: its (\d+) seats? went to (?:others|people|someone)(?: else)?(.*)", cause):
        assert len(holders) == int(said[1]) == truth.supply[item]
        is_true_of = {
            "": lambda other: True,
            " with a higher priority": lambda other: truth.priority[other] > truth.priority[who],
            " who ranked it higher": lambda other: tier(truth, other, item) < own_tier,
        }
        assert all(map(is_true_of[said[2]], holders))
        return f"full{said[2]}"
    assert len(holders) < truth.supply[item]
    if said := re.fullmatch(r"falls under a limit of (\d+) seats?(?: shared with (.*))?, which was reached", cause):
        pool = {item, *(items_in(said[2]) if said[2] else ())}
        assert (pool, int(said[1])) in truth.limits and not moves(len(held), False)
        assert sum(len(bundle & pool) for bundle in drawn.values()) == int(said[1])
        return "pool"
    if said := re.fullmatch("had a free seat, but you were needed in (.*) to reach a minimum number of people", cause):
        assert set(moves(1, False)) == {frozenset({other}) for other in items_in(said[1])} and not moves(1, True)
        return "floor"
    if cause == "had a free seat that you could have taken, but this draw left it empty":
        assert moves(1, True)
        return "waste"
    assert cause == "had a free seat, but to take it you would have had to give up more than one of your other items"
    assert moves(len(held), False) and not moves(1, False)
    return "several"


def confirm(document, truth, lottery, kinds):
    found = certify.results(lottery_over(document, lottery), "seed")
    drawn = {who: frozenset(items) for who, items in found.draw.assignment.items()}
    for person in found.people:
        who, held = person.name, drawn[person.name]
        missed = [
            item
            for item in listed(truth, who) - held
            if not held
            or would_rather(truth, who, held, item)
            or any(tier(truth, who, item) < tier(truth, who, other) for other in held)
        ]
        assert bool(person.reason) == bool(missed), (document, drawn, who)
        if missed:
            assert f"your choice {1 + min(tier(truth, who, item) for item in missed)}," in person.reason
            kinds[kind_if_true(truth, lottery, drawn, who, person.reason)] += 1
    full = [items for items, limit in truth.limits if sum(len(b & items) for b in drawn.values()) == limit]
    assert set(found.waiting_lists) == {item for items in full for item in items if truth.supply[item]}
    for item, line in found.waiting_lists.items():
        waiting = [who for who in drawn if would_rather(truth, who, drawn[who], item)]
        text = f"fairlot-waiting/1:{found.draw.sha256}:{item}:%s:seed"
        waiting.sort(key=lambda who: (-truth.priority[who], sha256((text % who).encode()).digest()))
        assert list(line) == waiting


def test_every_sentence_is_true_and_every_list_is_complete():
    rng, kinds = Random(22), Counter()
    for k in range(360):
        # The second kind has no quotas and more items, so that her other rules bind more often.
        document = generate.instance(rng, 2, 5, generate.ANY[1:]) if k % 2 else generate.with_everything(rng)
        truth = Truth(document)
        tries = ({who: rng.choice(family) for who, family in truth.family.items()} for _ in range(60))
        feasible = sorted(filter(truth.allows, tries), key=lambda given: -sum(map(len, given.values())))
        for lottery in filter(None, (feasible[:3], feasible[-1:])):
            confirm(document, truth, lottery, kinds)
    # Some kinds are rare by chance: one dear item against two cheap ones, and a seat that a floor fills.
    budget = {"type": "budget", "costs": {"a": 2, "b": 1, "c": 1}, "max": 2}
    dear = {"items": list("abc"), "agents": {"x": {"ranking": list("abc"), "constraints": [budget]}}}
    floor = dear | {"constraints": ONE_EACH, "floors": [{"items": ["b"], "min": 1}]}
    cheap = dear | {"agents": {"x": {"ranking": list("bac"), "constraints": [budget]}}}
    for document, held in ((dear, "bc"), (cheap, "bc"), (floor, "b")):
        confirm(document, Truth(document), [{"x": frozenset(held)}], kinds)
    assert len(kinds) == 12, kinds


def test_the_vector_in_the_specification():
    empty = sha256(b"").hexdigest()
    lots = {who: lot(empty, "Art", who, "a")[:8] for who in ("Ann", "Bo", "Inés")}
    assert lots == {"Ann": "993945fb", "Bo": "1d68f80c", "Inés": "10eb770e"}
