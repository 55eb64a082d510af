import random
from collections import Counter
from fractions import Fraction

import pytest
from flint import fmpq

import certify
from exact.decomposition.flows import decompose_flow
from exact.model.document import instance_from
from tests import generate
from tests.truth import Truth


def random_mixture(rng, document, count):
    """Marginals of many greedy assignments, so that most entries are fractional and many limits are tight."""
    outcomes = []
    for _ in range(count):
        items = list(document["items"])
        agents = {who: agent | {"ranking": rng.sample(items, len(items))} for who, agent in document["agents"].items()}
        order = rng.sample(list(agents), len(agents))
        listed = {
            who: {i for t in a["ranking"] for i in ([t] if isinstance(t, str) else t)}
            for who, a in document["agents"].items()
        }
        agents = {
            who: agent | {"ranking": [e for e in agent["ranking"] if e in listed[who]]} for who, agent in agents.items()
        }
        ((_, assignment),) = certify.solve(document | {"agents": agents}, method="dictatorship", order=order).lottery
        outcomes.append((Fraction(rng.randint(1, 50)), assignment))
    return [(weight / sum(w for w, _ in outcomes), assignment) for weight, assignment in outcomes]


@pytest.mark.parametrize("kinds", [("nested",), generate.MATROIDS])
def test_matroid_marginals_decompose_into_few_assignments(kinds):
    for seed in range(12):
        rng = random.Random(seed)
        document = generate.instance(rng, 3, 7, kinds)
        matrix = Truth(document).marginals(random_mixture(rng, document, 25))
        result = certify.certify(document, {"marginals": matrix}, properties=["feasible"])
        assert result.status == "holds" and result.marginals == matrix
        assert len(list(result.lottery)) <= sum(map(len, matrix.values())) + 1


def test_any_matrix_is_decomposed_or_refuted(suggestions):
    verdicts = []
    for seed in range(60):
        rng = random.Random(seed)
        document = generate.instance(rng)
        truth = Truth(document)
        matrix = truth.marginals(generate.lottery(rng, truth))
        row, item = matrix[rng.choice(truth.agents)], rng.choice(list(truth.supply))
        row[item] = row.get(item, 0) + Fraction(rng.choice((0, 1, 1, -1)), rng.choice((3, 10**30)))
        result = certify.certify(document, {"marginals": matrix}, properties=["feasible"], suggestions=suggestions)
        verdicts.append(result.verdicts["feasible"])
        assert verdicts[-1] == truth.induced(matrix)
        assert certify.check(result.certificate, lottery={"marginals": matrix}).status == result.status
    assert set(verdicts) == {True, False}


def test_a_matrix_within_every_agents_polytope_may_still_be_infeasible():
    agents = {
        "ann": {"ranking": [*"abcd"], "constraints": [{"type": "sets", "maximal": [["a", "b"], ["c", "d"]]}]},
        "bo": {"ranking": [*"abcd"], "constraints": [{"type": "sets", "maximal": [["a", "c"], ["b", "d"]]}]},
    }
    matrix = {who: dict.fromkeys("abcd", "1/2") for who in agents}
    result = certify.certify({"items": [*"abcd"], "agents": agents}, {"marginals": matrix})
    assert result.verdicts == {"feasible": False, "sd-efficient": None, "sd-envy-free": None}


def test_an_agent_with_many_fractional_items_is_decomposed_too():
    items = [f"e{k}" for k in range(50)]
    caps = [{"type": "cap", "max": 9}, *({"type": "cap", "items": items[k::5], "max": 2} for k in range(5))]
    document = {"items": items, "constraints": caps, "agents": {who: {"ranking": items} for who in "xyz"}}
    rng = random.Random(0)
    matrix = {who: {item: Fraction(rng.randint(1, 18), 100) for item in items} for who in "xyz"}
    result = certify.certify(document, {"marginals": matrix}, properties=["feasible"])
    assert result.status == "holds" and result.marginals == matrix


@pytest.mark.parametrize("items", [6, 45])
def test_every_draw_is_less_than_one_item_from_the_odds_in_each_top_set(items):
    """Few distinct weights make many edges run out at once, and 45 items make trees too large to index whole."""
    for seed in range(20):
        rng = random.Random(seed)
        names = [f"e{k}" for k in range(items)]
        agents = {f"a{k}": {"ranking": rng.sample(names, items)} for k in range(5)}
        quota = [{"type": "cap", "max": items // 2}]
        instance = instance_from({"items": dict.fromkeys(names, 5), "constraints": quota, "agents": agents})
        rows = [
            Counter(e for _ in range(6) for e in rng.sample(range(items), rng.randint(1, items // 2))) for _ in agents
        ]
        lottery = decompose_flow(instance, rows, 6)
        assert lottery.odds() == [{item: fmpq(x, 6) for item, x in row.items()} for row in rows]
        for _, assignment in lottery:
            for agent, row, bundle in zip(instance.agents, rows, assignment, strict=True):
                drawn = agent.counts(dict.fromkeys(bundle, 6))
                assert all(abs(got - due) < 6 for got, due in zip(drawn, agent.counts(row), strict=True))
            for item in range(items):
                assert abs(sum(6 * (item in b) - row[item] for b, row in zip(assignment, rows, strict=True))) < 6
