"""Sweeps beyond the paper's question: other aims, wider instances, and a researcher's own functions."""

import json
from collections import Counter
from fractions import Fraction
from itertools import product
from pathlib import Path
from random import random as global_random

import pytest

import certify
from certify.running.jobs import load_instance
from proofs import run_sweep
from proofs.sweep.documents import document_key, simpler_documents, tiers
from proofs.sweep.extensions import Extensions, narrowest_cell
from proofs.sweep.plan import plan_for
from tests.proofs.running import run


def sweep(folder, words):
    return run("sweep", *words.split(), "--workers", 1, "--out", folder, "--json")


def features(document):
    agents = document["agents"].values()
    present = {
        "quota": all(rule["type"] == "cap" for agent in agents for rule in agent.get("constraints", ())),
        "supply": max(document["items"].values()) > 1,
        "ties": any(len(place) > 1 for agent in agents for place in tiers(agent)),
        "short_lists": any(sum(map(len, tiers(agent))) < len(document["items"]) for agent in agents),
        "floors": "floors" in document or any("min" in agent for agent in agents),
    }
    return {name for name in present if present[name]}


@pytest.mark.parametrize("code", ["2,g,h,i", "n,m,i,h"])
def test_extended_instances_are_good_input_in_their_cell_with_just_what_was_asked(code):
    _, *choices = product((None, 2), (1, 3), (False, True), (False, True), (False, True))
    for extensions in (Extensions(*choice) for choice in choices if choice[0] or not choice[-1]):
        plan, seen = plan_for(code, None, 4, 0, extensions=extensions), set()
        for document in map(plan.instance, range(10)):
            load_instance(document)
            assert narrowest_cell(document).within(plan.cell)
            seen |= features(document)
        assert seen == {name for name, value in extensions._asdict().items() if value != getattr(Extensions(), name)}


def test_no_edit_brings_in_a_tie_a_short_list_or_a_floor():
    for extensions in (Extensions(quota=2), Extensions(quota=2, ties=True), Extensions(quota=2, supply=2, floors=True)):
        document = plan_for("n,m,h,h", None, 4, 0, extensions=extensions).instance(0)
        assert set().union(*map(features, simpler_documents(document))) == features(document)


@pytest.mark.parametrize(
    ("words", "aim"),
    [("2,g,h,h --items 3 --aim sd-proportional", "sd-proportional"), ("n,m,h,h --quota 2 --floors", "")],
)
def test_a_counterexample_to_another_question_is_shrunk_certified_and_kept_as_a_case(tmp_path, words, aim):
    ran = sweep(tmp_path, f"{words} --first")
    (path,) = map(Path, ran.json["cases"])
    document = json.loads(path.read_text())["instance"]
    checked = certify.check((tmp_path / "certificates" / path.name).read_bytes(), instance=document)
    assert (ran.code, checked.impossible, len(document["agents"])) == (1, aim or "sd-envy-free", 2)
    assert run("regress", tmp_path, "--json").json["passed"] == 1
    assert "holds another sweep" in sweep(tmp_path, " ".join(words.split()[:3])).err


def test_quotas_with_ties_and_supplies_have_a_fair_lottery(tmp_path):
    assert sweep(tmp_path, "n,m,h,h --quota 3 --supply 2 --ties --short-lists --count 10").json["holds"] == 10


def courses(random):
    items = ["art", "bio", "chem", "dance"]
    agents = {
        name: {"ranking": random.sample(items, 4), "constraints": [{"type": "cap", "max": random.randint(1, 3)}]}
        for name in ("ann", "bo", "cy")
    }
    return {"items": {item: random.randint(1, 2) for item in items}, "agents": agents}


def test_eating_fails_only_with_supplies_and_the_instance_is_shrunk(tmp_path):
    def eating_is_fair(instance):
        return certify.solve(instance, method="eating")

    found = run_sweep(courses, eating_is_fair, first=True, out=tmp_path)
    (instance,) = found.counterexamples
    assert (found.status, found.fails) == ("fails", 1)
    assert eating_is_fair(instance).verdicts["sd-envy-free"] is False
    assert max(instance["items"].values()) == 2 and len(instance["items"]) < 4
    certificate = tmp_path / "certificates" / f"{document_key(instance)}.json"
    assert certify.check(certificate.read_bytes(), instance=instance).status == "fails"


def test_every_kind_of_rule_is_shrunk_to_what_the_predicate_needs():
    rules = [
        {"type": "budget", "costs": {"a": Fraction(1, 3), "b": 0.5, "c": 2}, "max": 9},
        {"type": "conflicts", "pairs": [["a", "b"], ["b", "c"]]},
        {"type": "sets", "maximal": [["a", "c"], ["b"]]},
        {"type": "graphic", "edges": {"a": ["a", "b"], "c": ["b", "c"]}},
        {"type": "linear", "vectors": {"a": [1, 0], "c": [0, 1]}},
    ]
    whole = {
        "items": {"a": 2, "b": 1, "c": 40},
        "pools": [{"items": ["a", "b"], "max": 2}],
        "floors": [{"items": ["a", "c"], "min": 1}],
        "constraints": rules,
        "agents": {"x": {"ranking": [["a", "b"], "c"], "min": 1}, "y": {"ranking": ["c", "a"], "priority": -2}},
    }

    def has_no_pair_with_c(instance):
        return instance["items"]["c"] < 7 or not any(
            "c" in p for r in instance["constraints"] for p in r.get("pairs", ())
        )

    (least,) = run_sweep(
        lambda _: whole, has_no_pair_with_c, count=1, within=lambda it: "y" in it["agents"]
    ).counterexamples
    conflict = {"type": "conflicts", "pairs": [["b", "c"]]}
    assert least == {"items": {"b": 1, "c": 7}, "constraints": [conflict], "agents": {"y": {"ranking": []}}}


def test_a_lambda_reaches_other_processes_and_gives_the_same_result():
    def both(**options):
        return run_sweep(lambda random: courses(random), lambda it: it["items"]["art"] < 2 or None, count=12, **options)

    assert both() == both(workers=2)
    assert (both().status, both().holds + both().undecided) == ("undecided", 12)


def test_a_folder_resumes_the_same_functions_and_refuses_others(tmp_path):
    calls = Counter()

    def fewer_than(most):
        return lambda instance: calls.update("x") or len(instance["items"]) < most

    assert run_sweep(courses, fewer_than(9), count=3, out=tmp_path).holds == 3
    assert (run_sweep(courses, fewer_than(9), count=5, out=tmp_path).holds, calls.total()) == (5, 5)
    for other in (fewer_than(2), lambda _: False):
        with pytest.raises(certify.BadInput, match="holds another sweep"):
            run_sweep(courses, other, count=5, out=tmp_path)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"generator": [1]}, "generator: expected a function"),
        ({"generator": lambda _: {"items": []}}, "generator, at position 0: .*agents"),
        ({"generator": lambda _: None}, "nothing was tested"),
        ({"generator": lambda _: {"items": [str(global_random())], "agents": {"x": {"ranking": []}}}}, "second call"),
        ({"predicate": lambda _: "no"}, "predicate: expected True, False"),
        ({"predicate": bool, "aim": "sd-proportional"}, "only without a predicate"),
        ({"count": 2.5}, "count: expected 1"),
    ],
)
def test_a_misuse_is_named(arguments, message):
    with pytest.raises(certify.BadInput, match=message):
        run_sweep(**{"generator": courses, "count": 2} | arguments)
