import json
import random
from fractions import Fraction

import pytest

import certify
from certify.running.certificate import certificate
from exact.mechanisms.eating import eating
from exact.mechanisms.planning import market, newton
from exact.mechanisms.planning.mechanism import planning, planning_within_floors
from exact.model.document import instance_from
from exact.model.evidence import Holds
from exact.properties.floors import some_assignment
from tests import generate
from tests.exact.test_planning import CASES
from tests.truth import Truth


def with_floors(seed, most_agents, most_items, quota=None):
    """A quota instance whose floors can be met, or None. Every other one has ties, pools and priorities together."""
    rng = random.Random(seed)
    document = generate.with_floors(rng, generate.quotas(rng, most_agents, most_items, tangled=bool(seed % 2)))
    for agent in document["agents"].values():
        agent["min"] *= 1 if quota else rng.choice((1, 1, 2))
        agent["constraints"] = [{"type": "cap", "max": quota}] if quota else agent["constraints"]
    return document if some_assignment(instance_from(document)) else None


def checked(document, promise="no-justified-envy"):
    """The checker's status for the lottery of planning within floors, with planning's own proof of efficiency."""
    instance = instance_from(document)
    lottery, proof = planning_within_floors(instance)
    verdicts = {"feasible": Holds(), "sd-efficient": proof, promise: Holds()}
    return certify.check(certificate(instance, document, lottery, verdicts)).status


def named(instance, lottery):
    def given(assignment):
        return {a.name: {instance.items[e] for e in b} for a, b in zip(instance.agents, assignment, strict=True)}

    return [(Fraction(int(p.p), int(p.q)), given(assignment)) for p, assignment in lottery]


def planned(instance):
    return planning_within_floors(instance)[0]


@pytest.mark.parametrize(("mechanism", "quota"), [(planned, None), (planned, 1), (eating, 1)])
def test_no_envy_is_justified_by_brute_force(mechanism, quota):
    envious = 0
    for document in filter(None, (with_floors(seed, 3, 4, quota) for seed in range(90))):
        instance, truth = instance_from(document), Truth(document)
        lottery = named(instance, mechanism(instance))
        assert truth.feasible(lottery) and truth.sd_efficient(lottery) and truth.no_justified_envy(lottery)
        envious += not truth.sd_envy_free(lottery)
    assert envious


def test_with_one_item_each_planning_and_eating_give_the_same_counts():
    for instance in map(instance_from, filter(None, (with_floors(seed, 10, 6, 1) for seed in range(100)))):
        eaten, plans = eating(instance).odds(), planned(instance).odds()
        assert all(a.counts(x) == a.counts(y) for a, x, y in zip(instance.agents, eaten, plans, strict=True))


@pytest.mark.parametrize(("newton_steps", "table_from", "seeds"), [(150, 150, 120), (150, 1, 80), (0, 150, 40)])
def test_the_proof_is_accepted_however_the_times_are_found(monkeypatch, newton_steps, table_from, seeds):
    monkeypatch.setattr(market, "_TABLE_FROM", table_from)
    monkeypatch.setattr(newton, "_STEPS", newton_steps)
    assert {checked(d) for seed in range(seeds) if (d := with_floors(seed, 8, 5))} == {"holds"}


def test_full_lists_leave_no_envy_at_all():
    assert checked(json.loads((CASES / "full-lists-floors.json").read_text()), "sd-envy-free") == "holds"
    for seed in range(20):
        rng = random.Random(seed)
        ranking = (generate.ranking(rng, [*"abcde"], ties=True, short=False) for _ in range(5))
        document = {
            "items": dict.fromkeys("abcde", 4),
            "floors": [{"items": [item], "min": 2} for item in "abcde"],
            "constraints": [{"type": "cap", "max": 3}],
            "agents": {f"p{k}": {"ranking": tiers, "min": seed % 4} for k, tiers in enumerate(ranking)},
        }
        assert checked(document, "sd-envy-free") == "holds"


@pytest.mark.parametrize(
    ("seats", "rules", "expected"),
    [
        ({"a": 6, "b": 6}, {}, [3, 3]),
        ({"a": 6, "b": 18}, {}, [Fraction(3, 2), Fraction(9, 2)]),
        ({"a": 0, "b": 9}, {}, [0, 6]),
        ({"a": 6, "b": 6, "c": 12}, {"pools": [{"items": ["c"], "max": 2}]}, [2, 2, 2]),
        ({"a": 6, "b": 6, "c": 12}, {"floors": [{"items": ["a"], "min": 3}]}, [3, 1, 2]),
    ],
)
def test_the_indifferent_are_spread_in_proportion_to_seats(seats, rules, expected):
    agents = {f"p{k}": {"ranking": [list(seats)], "constraints": [{"type": "cap", "max": 1}]} for k in range(6)}
    instance = instance_from({"items": seats, "agents": agents} | rules)
    lotteries = [planned(instance), eating(instance)] + ([] if instance.has_floors else [planning(instance)[0]])
    for lottery in lotteries:
        totals = instance.usage(lottery.marginals)
        assert [Fraction(totals.get(item, 0), lottery.scale) for item in range(len(seats))] == expected


def test_spreading_goes_along_a_chain_of_ties_and_counts_those_who_have_no_choice():
    lists = [["a"], [["a", "b"]], [["a", "b"]], [["a", "b"]], [["b", "c"]], [["b", "c"]]]
    agents = {f"p{k}": {"ranking": ranking} for k, ranking in enumerate(lists)}
    document = {"items": dict.fromkeys("abc", 3), "constraints": [{"type": "cap", "max": 1}], "agents": agents}
    for method in ("planning", "eating"):
        result = certify.solve(document, method=method)
        assert result.status == "holds"
        assert [sum(row.get(item, 0) for row in result.marginals.values()) for item in "abc"] == [2, 2, 2]
