import json
import random
from fractions import Fraction

import pytest

import certify
from certify import BadInput
from certify.running.certificate import certificate
from exact.decomposition.rounding import NoRounding
from exact.mechanisms.eating import eating
from exact.mechanisms.vigilant import vigilant_eating
from exact.model.document import instance_from
from exact.model.evidence import Holds
from exact.properties.floors import some_assignment
from exact.search.schedule import search
from tests import generate
from tests.truth import Truth

ONE_EACH = [{"type": "cap", "max": 1}]
SUPPORTED = ["sd-efficient", "sd-envy-free", "ex-post-efficient", "possible-envy-free", "equal-treatment"]


def satisfiable(seeds, kinds=("none", "nested")):
    for seed in seeds:
        rng = random.Random(seed)
        document = generate.with_rules(rng, kinds)
        if (truth := Truth(document)).assignments:
            yield rng, document, truth


def test_solve_matches_brute_force():
    statuses = set()
    for _, document, truth in [*satisfiable(range(50)), *satisfiable(range(30), generate.ANY)]:
        result = certify.solve(document, time_limit=None)
        lottery = list(result.lottery)
        assert result.status == ("holds" if truth.some_efficient_and_envy_free() else "none-exists")
        assert truth.feasible(lottery) and truth.sd_efficient(lottery) and truth.equal_treatment(lottery)
        statuses.add(result.status)
    assert len(statuses) == 2


def test_dictatorship_is_lexicographic_by_priority_within_the_floors():
    for _, document, _ in satisfiable(range(300, 330), generate.MATROIDS):
        by_priority = sorted(document["agents"].items(), key=lambda entry: -entry[1].get("priority", 0))
        truth = Truth(document | {"agents": dict(by_priority)})
        result = certify.solve(document, method="dictatorship")
        assert truth.counts(list(result.lottery)) == max(truth.vectors) and result.verdicts["sd-efficient"]
        assert truth.feasible(list(certify.solve(document, method="dictatorship", samples=3).lottery))


def test_every_verdict_matches_brute_force():
    for rng, document, truth in satisfiable(range(200, 245), generate.ANY):
        lottery = generate.lottery(rng, truth)
        result = certify.certify(document, generate.as_document(lottery), properties=SUPPORTED)
        assert result.verdicts == {name: truth.has(name, lottery) for name in ["feasible", *SUPPORTED]}
        matrix = truth.marginals(lottery)
        row, item = matrix[rng.choice(truth.agents)], rng.choice(list(truth.supply))
        row[item] = row.get(item, 0) / 2
        assert certify.certify(document, {"marginals": matrix}).verdicts["feasible"] == truth.induced(matrix)


def test_floors_are_refused_exactly_when_no_assignment_meets_them():
    refused = 0
    for seed in range(150):
        document = generate.with_rules(random.Random(seed), generate.ANY)
        if not Truth(document).assignments:
            with pytest.raises(BadInput, match="cannot be met"):
                certify.solve(document, time_limit=0)
            refused += 1
    assert refused > 10


def test_eating_by_flows_is_vigilant_eating():
    binding = 0
    for seed in range(120):
        rng = random.Random(seed)
        document = generate.with_floors(rng, generate.campus(rng, rng.choice(("quota", "categories")), 5, 5))
        for agent in document["agents"].values():
            agent |= {"ranking": agent["ranking"][: rng.randint(1, 5)], "constraints": ONE_EACH * rng.randint(0, 1)}
        instance = instance_from(generate.with_priorities(rng, document) if seed % 4 == 0 else document)
        if some_assignment(instance):
            odds = [exact_odds(lottery) for lottery in (eating(instance), eating(instance.without_floors))]
            if odds[0] != odds[1]:
                binding += 1
                assert odds[0] == exact_odds(vigilant_eating(instance))
    assert binding > 10


def exact_odds(lottery):
    return [{item: Fraction(x, lottery.scale) for item, x in row.items()} for row in lottery.marginals]


def test_a_short_list_is_proved_to_force_envy_among_many():
    document = generate.campus(random.Random(0), "quota", 130, 6) | {"constraints": ONE_EACH}
    document["items"] = dict.fromkeys(document["items"], 25)
    for agent in document["agents"].values():
        agent["min"] = 1
    rankings = [agent["ranking"] for agent in document["agents"].values()]
    favourite = max(document["items"], key=[ranking[0] for ranking in rankings].count)
    document["agents"]["picky"] = {"ranking": [favourite], "min": 1}
    instance = instance_from(document)
    lottery = eating(instance)
    refutation = next(search(instance, 0, lottery))
    data = certificate(instance, document, lottery, {"feasible": Holds()}, ("sd-envy-free", refutation))
    assert certify.check(data).status == "none-exists"


@pytest.mark.parametrize(
    ("agents", "floors", "message"),
    [
        (
            {"ann": ["a"], "bo": ["a", "b"], "cy": ["b"], "di": ["c", "d"]},
            [],
            "these 3 people need 3 seats, but can get only 2 of those listed: 'ann', 'bo', 'cy'",
        ),
        ({"ann": [], "bo": ["a"]}, [], "'ann' needs 1 seat, but her list and limits allow only 0"),
        (
            {"ann": ["a", "c", "d"], "bo": ["a"]},
            [{"items": ["c"], "min": 1}, {"items": ["d"], "min": 1}],
            "the floors on 'c', 'd' need 2 seats filled, but lists and limits can fill only 1",
        ),
    ],
)
def test_the_group_at_fault_is_named(agents, floors, message):
    people = {who: {"ranking": ranking, "min": 1} for who, ranking in agents.items()}
    with pytest.raises(BadInput) as error:
        certify.solve({"items": [*"abcd"], "constraints": ONE_EACH, "floors": floors, "agents": people})
    assert message in str(error.value)


def pair(**fields):
    agents = {"ann": {"ranking": [*"abc"], **fields}, "bo": {"ranking": [*"abc"]}}
    return {"items": [*"abc"], "constraints": ONE_EACH, "agents": agents}


@pytest.mark.parametrize("fields", [{"min": 1}, {"priority": 1}])
@pytest.mark.parametrize(
    "options",
    [
        *({"method": m} for m in ("two-agents", "common-ranking", "identical", "enumerate", "anonymous")),
        {"aim": "sd-proportional"},
    ],
)
def test_nothing_ignores_the_rules_silently(options, fields):
    with pytest.raises(BadInput, match="floors, minimums or priorities"):
        certify.solve(pair(**fields), **options)


@pytest.mark.parametrize("kind", ["clashes", "credits"])
def test_floors_and_minimums_bind_under_clashes_and_credits(kind):
    document = generate.campus(random.Random(0), kind, 40, 10)
    document["items"] = dict.fromkeys(document["items"], 20)
    document["agents"]["twin"] = document["agents"]["s0"]
    free = certify.solve(document, method="planning")
    least_wanted = min(document["items"], key=lambda item: sum(row.get(item, 0) for row in free.marginals.values()))
    document["floors"] = [{"items": [least_wanted], "min": 15}]
    document["agents"] = {who: agent | {"min": 2} for who, agent in document["agents"].items()}
    assert certify.certify(document, list(free.lottery)).verdicts["feasible"] is False
    result = certify.solve(document, time_limit=0)
    assert result.method == "improvement" and result.verdicts["sd-efficient"]
    assert result.marginals["twin"] == result.marginals["s0"]


def test_maximal_welfare_serves_when_no_improvement_is_found(monkeypatch):
    def give_up(*_, **__):
        raise NoRounding

    monkeypatch.setattr("exact.solve.strategies.improved", give_up)
    methods = set()
    for _, document, truth in satisfiable(range(40), ("budget", "conflicts")):
        result = certify.solve(document, time_limit=0)
        assert truth.sd_efficient(list(result.lottery)) and truth.equal_treatment(list(result.lottery))
        methods.add(result.method)
    assert "maximal-welfare" in methods


def test_floors_that_only_a_clash_rules_out_are_named():
    document = {"items": [*"abc"], "constraints": [{"type": "conflicts", "pairs": [[*"ab"], [*"bc"]]}]}
    document |= {"agents": {"ann": {"ranking": [*"abc"]}}, "floors": [{"items": [item], "min": 1} for item in "ab"]}
    with pytest.raises(BadInput, match=r"cannot be met.*the floors on 'a'"):
        certify.solve(document)


@pytest.mark.parametrize(
    ("document", "version"),
    [
        (pair(min=0, priority=0) | {"floors": [{"items": ["a"], "min": 0}]}, 1),
        (pair() | {"agents": {who: {"ranking": ["a"], "priority": "3"} for who in "xy"}}, 1),
        (pair(min="1"), 2),
        (pair(priority=-1), 2),
        (pair() | {"floors": [{"items": ["a"], "min": 0}, {"items": ["c"], "min": 1}]}, 2),
    ],
)
def test_the_format_is_2_only_if_a_rule_says_something(document, version):
    result = certify.solve(document)
    assert json.loads(result.certificate)["format"] == f"fairlot-certificate/{version}"
    assert certify.check(result.certificate, instance=document).status == "holds"
    assert certify.draw(result.certificate, "seed").assignment


@pytest.mark.parametrize(
    ("document", "place"),
    [
        (pair(min=-1), "agents.ann.min"),
        (pair(priority="1/2"), "agents.ann.priority"),
        (pair() | {"floors": [{"items": ["z"], "min": 1}]}, r"floors\[0\].items"),
        (pair() | {"floors": [{"items": ["a"]}]}, r"floors\[0\]"),
    ],
)
def test_a_faulty_rule_is_placed(document, place):
    with pytest.raises(BadInput, match=place):
        certify.solve(document)


def test_rounded_odds_snap_to_a_lottery_that_meets_the_floors():
    document = pair(min=1) | {"floors": [{"items": ["c"], "min": 1}]}
    rows = {"ann": {"a": "0.41421", "c": "0.58578"}, "bo": {"a": "0.58579", "c": "0.41419"}}
    assert certify.certify(document, {"marginals": rows}).verdicts["feasible"] is False
    assert certify.certify(document, {"marginals": rows}, snap="3e-5").verdicts["feasible"]
