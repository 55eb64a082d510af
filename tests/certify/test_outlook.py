import json
import random
import re
from fractions import Fraction
from itertools import permutations

import certify
from certify.outlook.measures import of_lottery, of_random_order
from exact.model.document import instance_from, lottery_from
from tests import generate
from tests.truth import Truth


def expected_measures(truth, lottery):
    def chances(happens):
        return [sum(p for p, given in lottery if happens(who, frozenset(given.get(who, ())))) for who in truth.agents]

    def risk(odds):
        return sum(map(bool, odds)), sum(odds), max(odds)

    first = chances(lambda who, bundle: truth.tops[who] and bundle & truth.tops[who][0])
    envious = {
        who
        for who, other in truth.rivals
        for top in truth.tops[who]
        if truth.takes(lottery, who, other, top) > truth.takes(lottery, who, who, top)
    }
    return (
        Fraction(sum(first), sum(map(bool, truth.tops.values())) or 1),
        sum(p * len(bundle) for p, given in lottery for bundle in given.values()),
        risk(chances(lambda who, bundle: any(bundle < other for other in truth.family[who]))),
        risk(chances(lambda _, bundle: not bundle)),
        len(envious),
        truth.possible_envy_free(lottery),
    )


def found_measures(m):
    return m.first_choice, m.handed_out, m.short[:3], m.nothing[:3], m.envious, m.envy_vanishes


def test_the_figures_match_brute_force():
    for seed in range(14):
        rng = random.Random(seed)
        document = generate.instance(rng, 3, 4, ties=False)
        truth, instance = Truth(document), instance_from(document)
        lottery = generate.lottery(rng, truth)
        ours = of_lottery(instance, lottery_from(generate.as_document(lottery), instance), {}, 1000)
        assert found_measures(ours) == expected_measures(truth, lottery)
        dictators = (certify.solve(document, method="dictatorship", order=o) for o in permutations(truth.agents))
        every_order = [(p / 6, given) for result in dictators for p, given in result.lottery]
        assert found_measures(of_random_order(instance, 1000)) == expected_measures(truth, every_order)


def test_the_sample_of_orders_is_near_a_large_independent_one():
    document = generate.campus(random.Random(0), "quota", 30, 8)
    sample = of_random_order(instance_from(document), 1000)
    large = certify.solve(document, method="dictatorship", samples=400).marginals
    first = sum(large[who].get(agent["ranking"][0], 0) for who, agent in document["agents"].items()) / 30
    assert sample.orders and abs(sample.first_choice - first) < Fraction(1, 30)


def solved(fairlot, tmp_path, document, *options):
    (tmp_path / "instance.json").write_text(json.dumps(document))
    return fairlot("solve", tmp_path / "instance.json", "-o", tmp_path / "cert.json", *options)


def test_text_and_report_open_with_what_it_gives(fairlot, tmp_path):
    run = solved(fairlot, tmp_path, generate.campus(random.Random(0), "quota", 60, 8))
    lines = run.out.splitlines()
    assert lines[0].startswith("What it gives") and "sampled estimate" in lines[0]
    assert len(lines) < 36 and any("52 more agents: --json" in line for line in lines)
    assert fairlot("report", tmp_path / "cert.json", "-o", tmp_path / "page.html").code == 0
    page = (tmp_path / "page.html").read_text()
    assert re.search('<section id="(.*?)"', page)[1] == "outlook"
    assert "<td>{}</td><td>{}</td>".format(*re.search(r"first choice +(\S+%) +(\S+%)", run.out).groups()) in page


def test_after_undecided_it_leads_with_what_is_proved_and_names_a_step(fairlot, tmp_path):
    document = generate.campus(random.Random(0), "categories", 30, 8)
    run = solved(fairlot, tmp_path, document, "--time-limit", 0)
    assert run.code == 3 and run.out.startswith("This lottery is proved feasible")
    assert re.search("^Next: .*--keep sd-envy-free", run.out, re.MULTILINE)
    kept = solved(fairlot, tmp_path, document, "--time-limit", 0, "--keep", "sd-envy-free")
    assert "proved feasible and sd-envy-free" in kept.out and "omit --keep" in kept.out


def test_min_1_is_named_only_if_everyone_can_be_placed():
    def notes(**rankings):
        agents = {who: {"ranking": [*ranking]} for who, ranking in rankings.items()}
        return " ".join(
            certify.solve({"items": [*"abc"], "agents": agents, "constraints": [{"type": "cap", "max": 1}]}).notes
        )

    assert "--min 1" in notes(ann="ab", bo="a", cy="c")
    assert "--min 1" not in notes(ann="a", bo="a", cy="cb")
    assert "--min 1" not in notes(ann="ab", bo="ba", cy="c")


def test_the_overview_has_the_promise_and_the_ranks_of_both_lotteries():
    # From Bogomolnaia and Moulin (2001): a random order gives each person 5/12, 1/12, 5/12 and 1/12.
    one_each = [{"type": "cap", "max": 1}]
    agents = {f"{ranking}{k}": {"ranking": list(ranking)} for ranking in ("abcd", "badc") for k in (1, 2)}
    found = certify.overview(
        certify.solve({"items": list("abcd"), "constraints": one_each, "agents": agents}).certificate
    )
    assert "no one would rather have another person's odds" in found.sentences[0]
    assert found.lottery.ranks == (2, 0, 2)
    assert [3 * seats for seats in found.random_order.ranks] == [5, 1, 5, 1]
