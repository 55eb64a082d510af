import random

import pytest
from flint import fmpq

import certify
from exact.mechanisms.planning.mechanism import planning
from exact.model import job, thresholds
from exact.model.document import instance_from
from exact.model.evidence import Efficient
from exact.properties.efficiency import efficiency
from exact.properties.envy import envy_freeness
from exact.search.concession import conceded
from tests import generate, paper
from tests.truth import Truth


def contested(seed):
    """Instances near the paper's counterexamples, where both answers are common."""
    rng = random.Random(seed)
    document = paper.instance(rng.choice(["theorem-4", "theorem-5"]))
    agent = rng.choice(list(document["agents"].values()))
    k = rng.randrange(len(agent["ranking"]) - 1)
    pair = agent["ranking"][k : k + 2]
    agent["ranking"][k : k + 2] = rng.choice([pair[::-1], [pair], pair])
    return document


def test_existence_matches_brute_force(suggestions):
    answers = set()
    for document in [*map(contested, range(14)), *(generate.instance(random.Random(seed)) for seed in range(30))]:
        result = certify.solve(document, method="search", suggestions=suggestions, time_limit=None)
        assert result.status == ("holds" if Truth(document).some_efficient_and_envy_free() else "none-exists")
        assert result.verdicts["sd-efficient"]
        answers.add(result.status)
    assert len(answers) == 2


def test_the_searches_for_large_instances_agree_on_small_ones(monkeypatch, suggestions):
    monkeypatch.setattr(thresholds, "FEW_ASSIGNMENTS", 0)
    for document in [paper.instance("theorem-4"), *(generate.instance(random.Random(seed)) for seed in range(40, 70))]:
        result = certify.solve(document, method="search", suggestions=suggestions, time_limit=None)
        assert result.status == ("holds" if Truth(document).some_efficient_and_envy_free() else "none-exists")


@pytest.mark.parametrize("kinds", [("nested",), generate.MATROIDS, ("conflicts", "crossing")])
def test_instances_too_large_to_enumerate(kinds):
    for seed in range(3):
        result = certify.solve(generate.instance(random.Random(seed), 7, 9, kinds), method="search", time_limit=None)
        assert result.status == "holds"


def test_with_no_time_at_all_there_is_still_an_efficient_lottery():
    for seed in range(60):
        document = generate.instance(random.Random(seed), 3)
        result = certify.solve(document, method="search", time_limit=0)
        assert result.verdicts["sd-efficient"] and Truth(document).sd_efficient(list(result.lottery))
        assert (
            result.status == certify.check(result.certificate).status == ("undecided" if result.max_envy else "holds")
        )


def test_a_limit_keeps_the_least_envy_found(monkeypatch):
    def stop_at_the_tree(note):
        if "node" in note:
            job.current_job().stop()

    monkeypatch.setattr("exact.search.tree.progress", stop_at_the_tree)
    document = paper.instance("theorem-5-four-agents")
    result = certify.solve(document, time_limit=None)
    assert result.status == "undecided" and result.verdicts["sd-efficient"]
    assert 0 < result.max_envy < certify.solve(document, method="eating").max_envy


def test_certify_says_undecided_at_its_limit():
    result = certify.certify(paper.instance("example-1"), paper.halves(("ac", "bd"), ("bd", "ac")), time_limit=0)
    assert result.status == "undecided" and result.verdicts["sd-efficient"] is None


def test_a_concession_lessens_the_envy_of_one_whose_favourite_crowds_out_others():
    budget = {"type": "budget", "costs": {"long": 3, "a": 1, "b": 1, "c": 1}, "max": 3}
    agents = {"ann": {"ranking": ["long", *"abc"]}, "bo": {"ranking": [*"abc"]}}
    instance = instance_from({"items": {"long": 1, "a": 2, "b": 2, "c": 2}, "constraints": [budget], "agents": agents})
    planned, _ = planning(instance)
    lottery, _ = conceded(instance, planned)
    envies = [envy_freeness(instance, each) for each in (planned, lottery)]
    assert [envy.theirs - envy.own for envy in envies] == [2, fmpq(4, 5)]
    assert isinstance(efficiency(instance, lottery), Efficient)
