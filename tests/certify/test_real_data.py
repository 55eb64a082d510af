from fractions import Fraction

import pytest

import certify


@pytest.mark.parametrize("name", ["glasgow", "glasgow-supervisors", "agh-2004", "reviewers-31"])
def test_a_fair_lottery_is_found_and_checked(name, shared, fairlot, tmp_path):
    instance, certificate = shared / f"data/instances/{name}.json", tmp_path / "cert.json"
    assert fairlot("solve", instance, "-o", certificate, "--time-limit", "inf").code == 0
    assert fairlot("check", certificate, "--instance", instance).code == 0


@pytest.mark.parametrize(("name", "envious"), [("agh-2003", 77), ("agh-2004", 69)])
def test_eating_is_efficient_but_leaves_envy(name, envious, shared, fairlot):
    path = shared / f"data/instances/{name}.json"
    run = fairlot("solve", path, "--method", "eating", "--json")
    assert run.code == 1 and run.json["verdicts"] == {"feasible": True, "sd-efficient": True, "sd-envy-free": False}
    rows = {who: {item: Fraction(x) for item, x in row.items()} for who, row in run.json["marginals"].items()}
    distinct = {tuple(row.items()): row for row in rows.values()}.values()
    envy = []
    for who, agent in certify.read_instance(path).document["agents"].items():
        gaps = [Fraction(0)] * len(distinct)
        envy.append(0)
        for item in agent["ranking"]:
            gaps = [gap + row.get(item, 0) - rows[who].get(item, 0) for gap, row in zip(gaps, distinct, strict=True)]
            envy[-1] = max(envy[-1], *gaps)
    assert Fraction(run.json["max-envy"]) == max(envy)
    assert sum(map(bool, envy)) == envious


def test_random_dictatorship_on_umass_fails_both(shared):
    document = certify.read_instance(shared / "data/instances/umass.json").document
    result = certify.solve(document, method="dictatorship", samples=10, time_limit=None)
    assert result.verdicts == {"feasible": True, "sd-efficient": False, "sd-envy-free": False}
