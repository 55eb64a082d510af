"""`--baseline` and `--aim best` keep their promises, by brute force."""

import json
import random
from fractions import Fraction
from itertools import islice, permutations

import pytest
from flint import fmpq

import certify
from exact.decomposition.detours import start_with_detours
from exact.model.lottery import Lottery
from exact.model.promises import PROMISES
from tests import generate, paper
from tests.exact.test_row_order import renamed
from tests.truth import Truth

ONE_EACH = [{"type": "cap", "max": 1}]


def satisfiable(seeds):
    """Small instances of every kind: half with any constraints and pools, half with every feature drawn apart."""
    for seed in seeds:
        rng = random.Random(seed)
        document = generate.with_everything(rng) if seed % 2 else generate.instance(rng)
        if (truth := Truth(document)).assignments:
            yield rng, document, truth


def baseline_in(result):
    rows = json.loads(result.certificate)["baseline"]
    return {who: {item: Fraction(x) for item, x in rows.get(who, {}).items()} for who in result.marginals}


def assert_keeps_a_baseline(rng, document, truth, suggestions=True):
    before = [(Fraction(1, 3), rng.choice(truth.assignments)) for _ in range(3)]
    result = certify.solve(document, baseline=generate.as_document(before), suggestions=suggestions, time_limit=None)
    lottery = list(result.lottery)
    assert truth.feasible(lottery) and truth.no_worse_off(lottery, truth.marginals(before))
    assert (result.status == "holds") == truth.sd_efficient(lottery)
    assert result.status == "holds" or (result.status == "undecided" and len(truth.levels) > 1)


def assert_best_is_the_strongest(document, truth):
    result = certify.solve(document, aim="best", time_limit=None)
    lottery = list(result.lottery)
    assert result.status == "holds" and truth.sd_efficient(lottery) and truth.equal_treatment(lottery)
    assert truth.has(result.promise, lottery, baseline_in(result) if result.promise == "no-worse-off" else None)
    assert (result.promise == "sd-envy-free") == truth.some_efficient_and_envy_free()
    return result.promise


def test_any_baseline_is_kept_and_improved_to_efficiency(suggestions):
    for rng, document, truth in satisfiable(range(40)):
        assert_keeps_a_baseline(rng, document, truth, suggestions)


def test_best_holds_with_no_envy_whenever_that_is_possible():
    documents = [paper.instance("theorem-4"), *(document for _, document, _ in satisfiable(range(100, 125)))]
    short = {"ann": {"ranking": ["a"], "min": 1}, "bo": {"ranking": ["a", "b"], "min": 1}}
    documents.append({"items": ["a", "b"], "agents": short, "constraints": ONE_EACH})
    documents.append(documents[-1] | {"constraints": [{"type": "conflicts", "pairs": [["a", "b"]]}]})
    promises = {assert_best_is_the_strongest(document, Truth(document)) for document in documents}
    assert promises == set(PROMISES)


def test_the_random_order_is_near_the_average_over_all_orders():
    document = generate.with_priorities(random.Random(4), generate.campus(random.Random(4), "credits", 4, 5))
    dictators = [certify.solve(document, method="dictatorship", order=o) for o in permutations(document["agents"])]
    for who, row in baseline_in(certify.solve(document, baseline="random-order")).items():
        for item in document["items"]:
            exact = sum(result.marginals[who].get(item, 0) for result in dictators) / len(dictators)
            assert abs(row.get(item, 0) - exact) < Fraction(1, 10) and (item in row) == (exact > 0)


def test_the_random_order_is_the_same_in_every_release():
    """An auditor redraws it to confirm a stored certificate's baseline."""
    rankings = {"ann": [["a", "b"], "c"], "bo": ["a", "c"], "cy": ["a", "c"], "di": ["b", "a", "c"]}
    document = {"items": [*"cba"], "constraints": ONE_EACH, "agents": {w: {"ranking": r} for w, r in rankings.items()}}
    odds = baseline_in(certify.solve(document, baseline="random-order", seed=5))
    assert {who: {item: x * 2016 for item, x in row.items()} for who, row in odds.items()} == {
        "ann": {"a": 428, "b": 744, "c": 340},
        "bo": {"a": 757, "c": 713},
        "cy": {"a": 757, "c": 713},
        "di": {"a": 74, "b": 1272, "c": 250},
    }


@pytest.mark.parametrize("kind", ["quota", "categories", "clashes", "credits"])
def test_neither_rows_nor_names_nor_the_order_of_items_decide(kind):
    rng = random.Random(1)
    document = generate.campus(rng, kind, 9, 7)
    rows, seen = [*range(9), 0, 0, 4], {}
    for _ in range(2):
        rng.shuffle(rows)
        items = dict(rng.sample(list(document["items"].items()), 7))
        result = certify.solve(renamed(document, rows) | {"items": items}, baseline="random-order")
        assert (result.status, result.promise) == ("holds", "no-worse-off")
        for k, i in enumerate(rows):
            assert seen.setdefault(i, result.marginals[f"row{k}"]) == result.marginals[f"row{k}"]


def test_a_free_seat_is_shared_among_unequal_people_who_gain_alike():
    agents = {who: {"ranking": ["free", who]} for who in "xyz"}
    document = {"items": ["free", *"xyz"], "constraints": ONE_EACH, "agents": agents}
    result = certify.solve(document, baseline=[(1, {who: [who] for who in "xyz"})])
    assert result.gains == dict.fromkeys("xyz", Fraction(1, 3))


def test_equal_people_with_different_baselines_keep_their_own():
    agents = {who: {"ranking": [*"ab"]} for who in "xyz"}
    result = certify.solve({"items": [*"ab"], "constraints": ONE_EACH, "agents": agents}, baseline=[(1, {"y": ["a"]})])
    assert result.marginals == {"x": {"b": Fraction(1, 2)}, "y": {"a": 1}, "z": {"b": Fraction(1, 2)}}


@pytest.mark.parametrize("options", [{"baseline": [(1, {})]}, {"aim": "best"}])
@pytest.mark.parametrize("clash", [[], [{"type": "conflicts", "pairs": [["small", "x"], ["large", "x"], ["x", "y"]]}]])
def test_the_indifferent_are_spread_in_proportion_to_seats(options, clash):
    agents = {f"p{k}": {"ranking": [["small", "large"], "x", "y"]} for k in range(6)}
    rules = [{"type": "cap", "max": 1 + len(clash)}, {"type": "cap", "items": ["small", "large"], "max": 1}, *clash]
    agents["other"] = {"ranking": ["x", "y"]}
    document = {"items": {"small": 6, "large": 12, "x": 1, "y": 1}, "constraints": rules, "agents": agents}
    assert certify.solve(document, **options).marginals["p0"]["small"] == Fraction(1, 3)


def test_nearly_everyone_gains_on_a_contested_campus():
    result = certify.solve(generate.campus(random.Random(0), "clashes", 40, 10), baseline="random-order")
    assert result.status == "holds" and len(result.gains) == 40 and min(result.gains.values()) > Fraction(1, 20)


@pytest.mark.parametrize("entries", [0, 5])
def test_where_the_detours_get_stuck_the_rest_still_keeps_the_baseline(entries, monkeypatch):
    def stuck(instance, mixtures):
        kept = list(islice(start_with_detours(instance, mixtures)[0], entries))
        share = sum((p for p, _ in kept), fmpq(0))
        return Lottery.of(len(mixtures), ((p / share, assignment) for p, assignment in kept)), share

    monkeypatch.setattr("exact.decomposition.above_baseline.start_with_detours", stuck)
    monkeypatch.setattr("exact.decomposition.rounding._PIECES", 4)  # so that more assignments must be generated
    result = certify.solve(generate.campus(random.Random(0), "credits", 26, 8), baseline="random-order")
    assert (result.status, result.method) == ("holds", "improvement")


@pytest.mark.parametrize("kind", ["quota", "credits"])
def test_without_time_the_baseline_itself_is_kept(kind):
    result = certify.solve(generate.campus(random.Random(0), kind, 8, 6), baseline="random-order", time_limit=0)
    assert (result.status, result.method, result.promise) == ("undecided", "baseline", None)
    assert result.verdicts["no-worse-off"] and result.marginals == baseline_in(result)
    assert any("keeps the baseline" in note for note in result.notes)


def test_a_lower_priority_keeps_her_baseline_at_the_cost_of_efficiency():
    agents = {"ann": {"ranking": ["a", "b"], "priority": 1}, "bo": {"ranking": ["a"]}}
    result = certify.solve({"items": [*"ab"], "constraints": ONE_EACH, "agents": agents}, baseline=[(1, {"bo": ["a"]})])
    assert result.marginals == {"ann": {"b": 1}, "bo": {"a": 1}}
    assert (result.status, result.verdicts["sd-efficient"]) == ("undecided", False)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"baseline": [(1, {"ann": ["a"], "bo": ["a"]})]}, "hands out more of 'a' than there is"),
        ({"baseline": [(1, {"ann": ["a", "b"]})]}, "gives 'ann' more than her limit"),
        ({"baseline": [("1/2", {"ann": ["a"]})]}, "must sum to 1, not 1/2"),
        ({"baseline": {"marginals": {"bo": {"b": -1}}}}, "that 'bo' gets 'b' are negative"),
        ({"baseline": "random"}, "random-order"),
        ({"baseline": "random-order"}, "ignores the floors"),
        ({"baseline": "random-order", "aim": "sd-envy-free"}, "with a baseline"),
        ({"baseline": "random-order", "method": "eating"}, "does not look at a baseline"),
        ({"aim": "best", "keep": "sd-envy-free"}, "keep"),
    ],
)
def test_what_cannot_be_promised_is_refused(options, message):
    agents = {who: {"ranking": [*"abc"]} for who in ("ann", "bo")}
    document = {"items": [*"abc"], "constraints": ONE_EACH, "agents": agents, "floors": [{"items": ["c"], "min": 1}]}
    with pytest.raises(certify.BadInput, match=message):
        certify.solve(document, **options)
