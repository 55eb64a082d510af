"""`--aim best` and `--baseline` from the command line to the check and the report."""

import json
import random
import re
from fractions import Fraction
from pathlib import Path

import pytest

import certify
from tests import generate

EXAMPLES = Path(__file__).parents[2] / "examples"
SHIFTS, TODAY = EXAMPLES / "shifts.json", EXAMPLES / "shifts-lottery.json"


@pytest.fixture
def files(tmp_path):
    (tmp_path / "campus.json").write_text(json.dumps(generate.campus(random.Random(0), "clashes", 160, 10)))
    return tmp_path / "campus.json", tmp_path / "cert.json", tmp_path / "page.html"


def test_best_opens_with_the_promise_and_an_auditor_confirms_its_baseline(fairlot, files):
    campus, certificate, page = files
    run = fairlot("solve", campus, "--aim", "best", "-o", certificate)
    promised, not_promised, gains = run.out.splitlines()[:3]
    assert run.code == 0 and "no one has worse odds than under a random order" in promised
    assert not_promised.startswith("Not promised: that no one would rather") and "160 of 160 people" in gains
    assert "a sample of 1,008 random orders" in run.out
    check = fairlot("check", certificate, "--baseline", "random-order", "--require", "no-worse-off", "--json")
    assert (check.code, check.json["promise"]) == (0, "no-worse-off")
    assert fairlot("check", certificate, "--require", "sd-envy-free").code == 3
    assert fairlot("report", certificate, "-o", page).code == 0
    assert re.findall(r'<p id="(?:not-)?promised?">(.*?)</p>', page.read_text()) == [promised, not_promised]
    assert 'id="gains"' in page.read_text() and "a sample of 1,008" in page.read_text()


def test_a_file_is_the_baseline_of_all_three_commands(fairlot, files, tmp_path):
    _, certificate, page = files
    run = fairlot(
        "solve", SHIFTS, "--baseline", TODAY, "-o", certificate, "--lottery-out", tmp_path / "l.json", "--json"
    )
    assert (run.code, run.json["promise"]) == (0, "no-worse-off") and Fraction(run.json["gains"]["bo"]) > 0
    assert json.loads(certificate.read_text())["format"] == "fairlot-certificate/3"
    assert [fairlot("check", certificate, "--baseline", b).code for b in (TODAY, "random-order")] == [0, 4]
    assert fairlot("report", certificate, "-o", page).code == 0 and "than under the baseline" in page.read_text()
    for lottery, baseline, verdict in ((tmp_path / "l.json", TODAY, True), (TODAY, tmp_path / "l.json", False)):
        assert (
            fairlot("certify", SHIFTS, lottery, "--baseline", baseline, "--json").json["verdicts"]["no-worse-off"]
            is verdict
        )


def test_a_certificate_without_a_baseline_has_none_to_confirm(fairlot, files):
    certificate = files[1]
    assert fairlot("solve", SHIFTS, "--aim", "best", "-o", certificate, "--json").json["promise"] == "sd-envy-free"
    assert json.loads(certificate.read_text())["format"] == "fairlot-certificate/1"
    assert certify.check(certificate.read_bytes(), baseline="random-order").status == "rejected"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["solve", SHIFTS, "--baseline", "no-such-file.csv"], "no-such-file.csv"),
        (["solve", SHIFTS, "--baseline", TODAY, "-o", TODAY], "input"),
        (["solve", SHIFTS, "--aim", "no-justified-envy"], "only constraint is a quota"),
        (["certify", SHIFTS, TODAY, "--property", "no-worse-off"], "--baseline"),
    ],
)
def test_bad_input_is_named(words, message, fairlot):
    run = fairlot(*words)
    assert run.code == 2 and message in run.err


def test_forced_envy_is_not_justified_and_best_is_the_next_step(fairlot, tmp_path):
    rankings = {"ann": ["a"], "bo": ["a", "b"]}
    document = {"items": ["a", "b"], "agents": {who: {"ranking": ranking} for who, ranking in rankings.items()}}
    (tmp_path / "i.json").write_text(json.dumps(document))
    solve = "solve", tmp_path / "i.json", "--quota", 1, "--min", 1
    assert "Next: run again with --aim best" in fairlot(*solve, "--time-limit", 0).out
    for aim in ("best", "no-justified-envy"):
        run = fairlot(*solve, "--aim", aim)
        assert run.code == 0 and "except where the minimums leave" in run.out.splitlines()[0]
