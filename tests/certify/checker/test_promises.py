"""The two properties of format 3: the solver's verdicts and the checkers' against brute force."""

import json
import random
from collections import Counter
from fractions import Fraction

import pytest

from certify.checker.reading import Rejected
from certify.checker.verify import verify
from exact.model.document import instance_from
from exact.model.errors import BadInput
from exact.properties.decide import require_meaning
from tests import generate
from tests.certify.checker.fixtures import cap
from tests.certify.checker.promised import mixture, under_quotas, written
from tests.certify.checker.tampering import by_both
from tests.truth import Truth


def accepted(document, title, claim):
    """Whether the checkers accept this claim in the place of the document's. They must agree."""
    changed = document | {"claims": {"feasible": {"holds": True}, title: claim}}
    data = json.dumps(changed | {"status": "holds" if claim["holds"] else "fails"}).encode()
    verified, verdicts = by_both(data)
    assert verdicts == (verified and verified.verdicts)
    return bool(verified)


def top_sets(truth):
    """Each agent and top set, with an item that names it."""
    for who, tops in truth.tops.items():
        for smaller, top in zip([frozenset(), *tops], tops, strict=False):
            yield who, top, min(top - smaller)


def test_exactly_the_justified_envies_are_accepted():
    seen = Counter()
    for seed in range(250):
        rng = random.Random(seed)
        document, outcomes = under_quotas(rng)
        truth = Truth(document)
        justified = {(who, other, top): envy for who, other, top, envy in truth.justified_envies(outcomes)}
        proof, verdicts = written(document, outcomes, ["no-justified-envy"])
        assert accepted(proof, "no-justified-envy", proof["claims"]["no-justified-envy"]), seed
        assert accepted(proof, "no-justified-envy", {"holds": True}) == (not justified), seed
        if justified:
            assert Fraction(str(verdicts["no-justified-envy"].amount)) == max(justified.values()), seed
        envious = not truth.sd_envy_free(outcomes)
        if not (truth.floors or any(truth.least.values())):
            assert envious == bool(justified), seed
        for who, top, item in top_sets(truth):
            for other in truth.agents:
                if truth.takes(outcomes, who, other, top) > truth.takes(outcomes, who, who, top) or seed % 20 == 0:
                    claim = {"holds": False, "agent": who, "other": other, "top": item}
                    assert accepted(proof, "no-justified-envy", claim) == ((who, other, top) in justified), seed
        seen[envious, bool(justified)] += 1
    assert min(seen[True, True], seen[True, False], seen[False, False]) >= 10, seen


def test_exactly_the_losses_against_a_baseline_are_accepted():
    seen = Counter()
    for seed in range(120):
        rng = random.Random(seed)
        truth = Truth(document := generate.with_rules(rng, generate.ANY) if seed % 2 else generate.instance(rng))
        if not truth.assignments:
            continue
        outcomes = mixture(rng, truth)
        baseline = truth.marginals(rng.choice([outcomes, mixture(rng, truth)]))
        if rng.random() < 0.5:  # the item may be one that she does not list
            row, item = baseline[rng.choice(truth.agents)], rng.choice(list(truth.supply))
            row[item] = row.get(item, 0) + Fraction(1, 10**20)
        proof, _ = written(document, outcomes, ["no-worse-off"], baseline)
        holds = truth.no_worse_off(outcomes, baseline)
        assert accepted(proof, "no-worse-off", proof["claims"]["no-worse-off"]), seed
        assert accepted(proof, "no-worse-off", {"holds": True}) == holds, seed
        for who, top, item in top_sets(truth):
            own, before = truth.takes(outcomes, who, who, top), sum(baseline[who].get(e, 0) for e in top)
            claim = {"holds": False, "agent": who, "top": item, "own": str(own), "baseline": str(before)}
            assert accepted(proof, "no-worse-off", claim) == (own < before), seed
        seen[holds] += 1
    assert min(seen[True], seen[False]) >= 20, seen


TWO = {"items": ["a", "b", "c"], "agents": {"ann": {"ranking": ["a", "b"]}, "bo": {"ranking": ["b"]}}}
SPLIT = [(1, {"ann": ["a"], "bo": ["b"]})]


@pytest.mark.parametrize(
    ("constraint", "is_quota"),
    [
        (cap(1), True),
        (cap(1, "ab"), True),
        (cap(1, "ac"), False),
        (cap(5, "b"), False),
        ({"type": "budget", "costs": {"a": 1, "b": 1, "c": 1}, "max": 1}, False),
        ({"type": "conflicts", "pairs": []}, False),
    ],
)
def test_the_solver_and_the_checkers_agree_on_what_a_quota_is(constraint, is_quota):
    document = TWO | {"constraints": [constraint]}
    proof, _ = written(TWO, SPLIT, ["no-justified-envy"])
    claim = proof["claims"]["no-justified-envy"] if not is_quota else {"holds": True}
    assert accepted(proof | {"instance": document}, "no-justified-envy", claim) == is_quota
    if is_quota:
        require_meaning(instance_from(document), ["no-justified-envy"])
    else:
        with pytest.raises(BadInput, match="only constraint is a quota"):
            require_meaning(instance_from(document), ["no-justified-envy"])


@pytest.mark.parametrize(
    ("names", "baseline", "version"),
    [
        (["sd-efficient"], None, "1"),
        (["sd-efficient", "no-justified-envy"], None, "3"),
        (["sd-efficient", "ex-post-efficient", "sd-proportional", "necessarily-efficient"], {}, "3"),
    ],
)
def test_the_writer_takes_the_lowest_format(names, baseline, version):
    proof, _ = written(TWO, SPLIT, names, baseline)
    assert proof["format"][-1] == version
    assert list(verify(json.dumps(proof).encode()).verdicts) == ["feasible", *names]


def test_no_worse_off_needs_a_baseline():
    with pytest.raises(BadInput, match="needs a baseline"):
        written(TWO, SPLIT, ["no-worse-off"])


def test_the_baseline_is_compared_with_a_matrix_or_a_lottery():
    odds = {"ann": {"b": Fraction(1, 2), "c": 1}, "bo": {"b": Fraction(1, 2)}}
    data = json.dumps(written(TWO, SPLIT, ["no-worse-off"], odds)[0]).encode()
    lottery = generate.as_document([("1/2", {"ann": "bc"}), ("1/2", {"ann": "c", "bo": "b"})])
    assert verify(data, baseline={"marginals": odds}).baseline == verify(data, baseline=lottery).baseline == odds
    for other in ({"marginals": odds | {"ann": {"b": "1/2"}}}, generate.as_document(SPLIT)):
        with pytest.raises(Rejected, match="another baseline"):
            verify(data, baseline=other)
    with pytest.raises(Rejected, match="no baseline"):
        verify(json.dumps(written(TWO, SPLIT, [])[0]).encode(), baseline={"marginals": {}})


@pytest.mark.parametrize(
    ("floors", "third", "justified"),
    [
        (["a"], "cb", True),  # her worse items are under no floor
        (["b", "c"], "cb", False),  # the floors of both are only just met
        (["c", "b", "a"], "cb", False),
        (["b"], "cb", True),  # she could give up c
        (["bc"], "cb", True),  # this floor is exceeded
        (["bc"], "", False),
    ],
)
def test_a_floor_excuses_envy_only_if_it_needs_all_her_worse_items(floors, third, justified):
    """Bo always has a, and lists nothing else. Ann has b or c, and cy has the other of these if she lists them."""
    agents = {"ann": {"ranking": ["a", "b", "c"]}, "bo": {"ranking": ["a"]}, "cy": {"ranking": list(third)}}
    floors = [{"items": list(items), "min": 1} for items in floors]
    document = {"items": ["a", "b", "c"], "constraints": [cap(1)], "floors": floors, "agents": agents}
    outcomes = [(Fraction(1, 2), {"ann": "bc"[k], "bo": "a", "cy": third[k : k + 1]}) for k in range(2)]
    assert Truth(document).no_justified_envy(outcomes) != justified
    proof, _ = written(document, outcomes, ["no-justified-envy"])
    assert proof["claims"]["no-justified-envy"]["holds"] != justified
    assert accepted(proof, "no-justified-envy", {"holds": True}) != justified
    claim = {"holds": False, "agent": "ann", "other": "bo", "top": "a"}
    assert accepted(proof, "no-justified-envy", claim) == justified
