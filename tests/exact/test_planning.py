import json
import random
from fractions import Fraction
from pathlib import Path

import pytest

import certify
from exact.mechanisms.planning import market, newton
from exact.mechanisms.planning.closing import Closing
from exact.mechanisms.planning.demand import Demand
from exact.mechanisms.planning.plans import Plans
from exact.mechanisms.planning.quota_plans import QuotaPlanner
from exact.mechanisms.planning.stock import Stock
from exact.model.document import instance_from
from tests import generate
from tests.truth import Truth

CASES = Path(__file__).parent / "cases"
STALLING_SEEDS = [1991, 3168, 7075, 9644]  # of `generate.quotas`: Newton's method alone reaches no answer


def top_sets(agent):
    tiers = [[tier] if isinstance(tier, str) else tier for tier in agent["ranking"]]
    return [set().union(*tiers[: k + 1]) for k in range(len(tiers))]


def largest_deviation(document, result):
    """The most by which a draw differs from what someone expects of a top set."""
    tops = [(who, top) for who, agent in document["agents"].items() for top in top_sets(agent)]
    expected = [sum(result.marginals[who].get(item, 0) for item in top) for who, top in tops]
    draws = ([len(top.intersection(given.get(who, ()))) for who, top in tops] for _, given in result.lottery)
    return max((abs(count - mean) for counts in draws for count, mean in zip(counts, expected, strict=True)), default=0)


@pytest.mark.parametrize("priorities", [False, True])
def test_quotas_agree_with_brute_force(priorities):
    for seed in range(60):
        rng = random.Random(seed)
        document = generate.quotas(rng, 3, 4)
        document = generate.with_priorities(rng, document) if priorities else document
        result = certify.solve(document, method="planning", suggestions=bool(seed % 2))
        truth, lottery = Truth(document), list(result.lottery)
        assert (result.status, result.method) == ("holds", "planning")
        assert truth.feasible(lottery) and truth.sd_efficient(lottery) and truth.sd_envy_free(lottery)


@pytest.mark.parametrize("method", ["auto", "planning"])
def test_quotas_always_hold_and_every_draw_is_near_the_odds(method):
    deviations = []
    for seed in [*range(80), *STALLING_SEEDS]:
        document = generate.quotas(random.Random(seed))
        result = certify.solve(document, method=method)
        assert result.status == "holds" and result.method != "search"
        deviations.append(largest_deviation(document, result))
    assert Fraction(1, 2) < max(deviations) < 1


def test_identical_agents_draw_near_their_odds_too():
    agents = {who: {"ranking": [*"abcdef"]} for who in ("ann", "bo")}
    document = {"items": [*"abcdef"], "agents": agents, "constraints": [{"type": "cap", "max": 3}]}
    for tied in (False, True):
        agents["ann"]["ranking"] = agents["bo"]["ranking"] = [[*"ab"], *"cdef"] if tied else [*"abcdef"]
        assert largest_deviation(document, certify.solve(document)) < 1


@pytest.mark.parametrize("name", ["pool-priority", "doubling6", "campus-plus"])
def test_the_hard_cases_hold(name):
    result = certify.solve(json.loads((CASES / f"{name}.json").read_text()), method="planning")
    assert (result.status, result.method) == ("holds", "planning")


@pytest.mark.parametrize("newton_steps", [150, 0])
def test_ties_pools_and_priorities_together_hold_with_and_without_newton(monkeypatch, newton_steps):
    monkeypatch.setattr(newton, "_STEPS", newton_steps)
    for seed in range(40):
        result = certify.solve(generate.quotas(random.Random(seed), 8, 6, tangled=True), method="planning")
        assert (result.status, result.method) == ("holds", "planning")


def test_clearing_times_solve_a_network_of_gates(monkeypatch):
    monkeypatch.setattr(newton, "_STEPS", 0)
    for seed in range(8):
        rng = random.Random(seed)
        inputs = [(), *((rng.randrange(5), rng.randrange(5)) for _ in range(4))]
        instance = instance_from(generate.gates(inputs))
        closing = Plans(instance).closings[0]
        y = [4 * (closing.fractions()[closing.place[instance.items.index(f"f{v}")]] - 1) for v in range(5)]
        assert y == [min(1, 2 - sum(y[u] for u in feeding)) for feeding in inputs]


def test_the_table_of_plans_agrees_with_one_plan_at_a_time(monkeypatch):
    for seed in range(60):
        rng = random.Random(seed)
        instance = instance_from(generate.quotas(rng))
        crowd = [(QuotaPlanner(agent), rng.randint(1, 3)) for agent in instance.agents if agent.tier]
        items, unit = range(len(instance.items)), rng.choice((1, 3, 10**30))
        closing = Closing.by_time(([item] for item in items), (rng.randint(0, 4 * unit) for _ in items), unit)
        demands = []
        for least in (1, 10**6):
            monkeypatch.setattr(market, "_TABLE_FROM", least)
            demand = Demand(market.Market(crowd, Stock.of(instance), items, 9), closing)
            demands.append((demand.load, demand.slopes, demand.wants))
        assert demands[0] == demands[1]


def test_unrelated_people_do_not_change_the_odds():
    one, other = generate.campus(random.Random(0), "quota", 12, 6), generate.gates([(), (0, 2), (1, 1)])
    both = one | {part: one[part] | other[part] for part in ("items", "agents")}
    apart = certify.solve(one, method="planning").marginals | certify.solve(other, method="planning").marginals
    assert certify.solve(both, method="planning").marginals == apart


def test_every_feature_with_every_other_is_efficient_by_brute_force():
    for seed in range(50):
        document = generate.with_everything(random.Random(seed), ("none", "nested"))
        if (truth := Truth(document)).assignments:
            lottery = list(
                certify.solve(
                    document, method="eating" if truth.floors or any(truth.least.values()) else "planning"
                ).lottery
            )
            assert truth.feasible(lottery) and truth.sd_efficient(lottery)


def test_theorem_b_under_matroids():
    for seed in range(50):
        rng = random.Random(seed)
        document = generate.instance(rng, 3, kinds=generate.MATROIDS, ties=False)
        document = generate.with_priorities(rng, document) if seed % 3 == 0 else document
        result = certify.solve(document, method="planning", aim="possible-envy-free")
        truth, lottery = Truth(document), list(result.lottery)
        assert (result.status, result.method) == ("holds", "planning")
        assert truth.sd_efficient(lottery) and truth.possible_envy_free(lottery)


def test_it_is_efficient_under_any_constraints_and_ties():
    for seed in range(60):
        rng = random.Random(seed)
        document = generate.instance(rng, 3)
        document = generate.with_priorities(rng, document) if seed % 3 == 0 else document
        if len(document.get("pools", [])) < 2:
            result = certify.solve(document, method="planning")
            truth, lottery = Truth(document), list(result.lottery)
            assert truth.sd_efficient(lottery) and truth.equal_treatment(lottery)


def test_plans_under_clashes_are_realised_exactly_and_their_matrix_is_decomposed():
    document = generate.campus(random.Random(1), "clashes", 40, 10)
    result = certify.solve(document, method="planning", aim="possible-envy-free", suggestions=False)
    assert result.status == "holds"
    again = certify.certify(document, {"marginals": result.marginals}, properties=["feasible"], suggestions=False)
    assert again.status == "holds" and again.marginals == result.marginals


def test_plans_that_are_not_realised_give_a_nearby_efficient_lottery(monkeypatch):
    document = generate.campus(random.Random(1), "clashes", 25, 8)
    exact = certify.solve(document, method="planning")
    monkeypatch.setattr("exact.decomposition.detours._Run.go", lambda _: None)
    near = certify.solve(document, method="planning")
    gaps = [abs(x - near.marginals[who].get(e, 0)) for who, row in exact.marginals.items() for e, x in row.items()]
    assert near.verdicts["sd-efficient"] and 0 < max(gaps) < Fraction(1, 10)


def test_a_plan_outside_its_polytope_is_a_bug_and_no_lottery(monkeypatch):
    monkeypatch.setattr("exact.mechanisms.planning.polytope_plans.PolytopePlanner.tighten", lambda *_: False)
    with pytest.raises(RuntimeError, match="outside its polytope"):
        certify.solve(generate.campus(random.Random(1), "credits", 20, 8), method="planning")
