"""No one gains from her place in the file."""

import random
from collections import Counter
from fractions import Fraction

import pytest

import certify
from tests import generate, paper


def without_grace(monkeypatch):
    """At a time limit of 0 planning still has its grace. Without that, only drafts are left."""
    monkeypatch.setattr("exact.solve.clock.grace", lambda _: 0)


def renamed(document, order):
    """The people of these rows, under names that say their new positions."""
    agents = list(document["agents"].values())
    return document | {"agents": {f"row{k}": agents[i] for k, i in enumerate(order)}}


@pytest.mark.parametrize("method", ["auto", "planning", "search"])
@pytest.mark.parametrize("grace", [True, False])
@pytest.mark.parametrize("kind", ["categories", "clashes", "credits"])
def test_shuffled_and_duplicated_people_keep_their_odds(kind, grace, method, monkeypatch):
    if not grace:
        without_grace(monkeypatch)
    rng = random.Random(3)
    document = generate.campus(rng, kind, 6, 6)
    document["items"] = {item: 2 * seats for item, seats in document["items"].items()}
    rows = [*range(6), *range(6), 0]
    seen = {}
    for _ in range(2):
        rng.shuffle(rows)
        result = certify.solve(renamed(document, rows), method=method, time_limit=0)
        assert result.verdicts["feasible"] and (result.verdicts["sd-efficient"] or not grace)
        assert (result.method == "draft") == (not grace)
        assert len(list(result.lottery)) > 1
        for k, i in enumerate(rows):
            assert seen.setdefault(i, result.marginals[f"row{k}"]) == result.marginals[f"row{k}"]


@pytest.mark.parametrize("name", ["theorem-4", "theorem-5"])
def test_where_no_fair_lottery_exists_the_envy_does_not_follow_the_rows(name):
    document = paper.instance(name)
    rows = list(range(len(document["agents"])))
    forward, backward = (certify.solve(renamed(document, order), time_limit=None) for order in (rows, rows[::-1]))
    assert forward.status == "none-exists"
    assert list(forward.marginals.values()) == list(backward.marginals.values())[::-1]


def test_drafts_favour_neither_end_of_the_file(monkeypatch):
    without_grace(monkeypatch)
    monkeypatch.setattr("exact.solve.driver.allow", lambda _: None)  # nor any time to decide its efficiency
    document = generate.campus(random.Random(0), "clashes", 200, 12)
    result = certify.solve(document, time_limit=0)
    firsts = Counter()
    for k, (who, agent) in enumerate(document["agents"].items()):
        firsts[k // 100] += result.marginals[who].get(agent["ranking"][0], 0) / 100
    assert max(firsts.values()) < Fraction(9, 10) and abs(firsts[0] - firsts[1]) < Fraction(1, 10)


@pytest.mark.parametrize("aim", ["sd-envy-free", "possible-envy-free", "sd-proportional"])
def test_equals_have_equal_odds_however_their_constraints_are_written(aim):
    for seed in range(25):
        rng = random.Random(seed)
        document = generate.instance(rng, 2, 4)
        twin = document["agents"]["p0"]
        idle = {"type": "budget", "costs": dict.fromkeys(document["items"], 3), "max": 12}
        document["agents"]["twin"] = twin | {"constraints": [idle, *reversed(twin["constraints"])]}
        result = certify.solve(document, method=rng.choice(("auto", "search")), aim=aim, time_limit=None)
        assert result.status != "undecided" and result.marginals["twin"] == result.marginals["p0"]
