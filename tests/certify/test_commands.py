import hashlib
import json
import os
import random
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import certify
from certify.running import certifying
from exact.model.evidence import Holds
from tests import generate, paper

EXAMPLES = Path(__file__).parents[2] / "examples"
SHIFTS, LOTTERY = EXAMPLES / "shifts.json", EXAMPLES / "shifts-lottery.json"
COMMAND = [sys.executable, "-c", "import sys, certify.cli.main as m; sys.exit(m.main())"]


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        (tmp_path / name).write_text(content if isinstance(content, str) else json.dumps(content))
        return tmp_path / name

    return write


def lottery(*entries):
    return {"lottery": [{"probability": p, "assignment": assignment} for p, assignment in entries]}


def test_solve_then_certify_then_check(fairlot, tmp_path):
    certificate, odds = tmp_path / "cert.json", tmp_path / "lottery.json"
    solved = fairlot("solve", SHIFTS, "-o", certificate, "--lottery-out", odds, "--json")
    checked = fairlot("check", certificate, "--instance", SHIFTS, "--lottery", odds, "--json")
    certified = fairlot("certify", SHIFTS, odds, "--json")
    for run in (solved, checked, certified):
        assert (run.code, run.json["status"], run.json["max-envy"]) == (0, "holds", "0")
        assert run.json["marginals"] == solved.json["marginals"]
    assert hashlib.sha256(certificate.read_bytes()).hexdigest() in fairlot("check", certificate).out
    assert json.loads(certificate.read_text())["instance"] == json.loads(SHIFTS.read_text())
    assert fairlot("check", certificate, "--lottery", LOTTERY).code == 4
    assert fairlot("check", certificate, "--instance", SHIFTS, "--quota", 1).code == 4
    assert fairlot("check", certificate, "--instance", EXAMPLES / "no-fair-lottery.json").code == 4


def test_a_failure_is_told_in_a_sentence(fairlot):
    run = fairlot("certify", SHIFTS, LOTTERY)
    assert run.code == 1
    assert "bo envies ann over {mon-am, mon-pm, tue-am, tue-pm} by 1," in run.out
    assert "sd-efficient: no. A trade gives bo 1/2 more of" in run.out
    assert "ann: mon-am 1/2, mon-pm 1/2, tue-pm 1" in run.out


@pytest.mark.parametrize(
    ("entries", "sentence"),
    [
        ([(0.333333, {})] * 3, "sum to 999999/1000000, which is 1/1000000 less than 1"),
        ([], "sum to 0"),
        ([("3/2", {}), ("-1/2", {})], "Assignment 2 has the negative probability -1/2"),
        ([(0, {}), (1, {"ann": ["mon-am"], "bo": ["mon-am"]})], "Assignment 2 exceeds the supply of mon-am by 1"),
        ([(1, {"bo": ["mon-am", "mon-pm"]})], "gives bo {mon-am, mon-pm}, which exceeds the cap constraint"),
        ([(1, {"cy": ["mon-pm"]})], "gives cy {mon-pm}, which is not in that agent's ranking"),
    ],
)
def test_an_infeasible_lottery_fails_with_place_and_amount(entries, sentence, fairlot, write, tmp_path):
    run = fairlot("certify", SHIFTS, write("l.json", lottery(*entries)), "-o", tmp_path / "c.json", "--json")
    assert run.code == 1 and run.json["verdicts"] == {"feasible": False, "sd-efficient": None, "sd-envy-free": None}
    assert sentence in run.json["findings"][0]
    assert fairlot("check", tmp_path / "c.json", "--lottery", tmp_path / "l.json").code == 1


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lottery((1, {"anne": []})), "lottery[0].assignment: unknown agent 'anne'; did you mean 'ann'?"),
        (lottery((1, {"ann": ["tue-am", "tue-am"]})), "lottery[0].assignment.ann[1]: the item 'tue-am' is repeated"),
        (lottery(("half", {})), "lottery[0].probability: expected a number"),
        ('{"lottery": [], "lottery": []}', "lottery"),
        ('{"lottery": [\n,]}', "line 2"),
    ],
)
def test_a_bad_lottery_is_bad_input(content, message, fairlot, write):
    run = fairlot("certify", SHIFTS, write("bad.json", content), "--json")
    assert (run.code, run.json["status"]) == (2, "bad-input")
    assert "bad.json" in run.err and message in run.err


@pytest.mark.parametrize(
    "words",
    [
        ["solve", "no-such-file.json"],
        ["solve", SHIFTS, "--method", "best"],
        ["solve", SHIFTS, "--method", "two-agents"],
        ["solve", SHIFTS, "--time-limit", "nan"],
        ["solve", SHIFTS, "--samples", "3"],
        ["solve", SHIFTS, "--method", "dictatorship", "--order", "ann,bo"],
        ["solve", SHIFTS, "--method", "dictatorship", "--order", ""],
        ["solve", SHIFTS, "--method", "dictatorship", "--samples", "0"],
        ["certify", SHIFTS, LOTTERY, "--property", "fair"],
        ["certify", SHIFTS, LOTTERY, "--snap", "-1"],
        ["check", "no-such-file.json"],
        ["check"],
    ],
)
def test_bad_arguments_exit_2(words, fairlot):
    run = fairlot(*words, "--json")
    assert (run.code, run.json["status"]) == (2, "bad-input")


def test_a_10000_digit_denominator(fairlot, write, tmp_path):
    tiny, rest = "1/1" + "0" * 9999, "9" * 9999 + "/1" + "0" * 9999
    odds = write("l.json", lottery((tiny, {"ann": ["mon-am"]}), (rest, {"bo": ["mon-pm"]})))
    run = fairlot("certify", SHIFTS, odds, "-o", tmp_path / "c.json", "--json")
    assert run.code == 1 and run.json["marginals"]["ann"] == {"mon-am": tiny}
    assert fairlot("check", tmp_path / "c.json", "--lottery", odds).code == 1


def test_a_solver_bug_is_an_internal_error_and_writes_nothing(fairlot, monkeypatch, tmp_path):
    monkeypatch.setattr(certifying, "decide", lambda *_, **__: {"feasible": Holds(), "sd-envy-free": Holds()})
    run = fairlot("certify", SHIFTS, LOTTERY, "-o", tmp_path / "c.json", "--json")
    assert (run.code, run.json["status"]) == (70, "internal-error")
    assert not list(tmp_path.iterdir()) and "Traceback" not in run.err


def test_the_certificate_does_not_depend_on_the_hash_seed(write, tmp_path):

    documents = [paper.instance("theorem-4"), generate.instance(random.Random(0), 7, 9, ("conflicts", "graphic"))]
    for path in (write(f"{k}.json", document) for k, document in enumerate(documents)):
        certificates = set()
        for seed in "12":
            words = ["solve", path, "--method", "search", "--time-limit", "inf", "-o", tmp_path / "c.json"]
            subprocess.run(
                [*COMMAND, *words], env=os.environ | {"PYTHONHASHSEED": seed}, capture_output=True, check=False
            )
            certificates.add((tmp_path / "c.json").read_bytes())
            (tmp_path / "c.json").unlink()
        assert len(certificates) == 1


def test_ctrl_c_acts_as_the_time_limit(fairlot, monkeypatch, write, tmp_path):
    def press(note):
        if note == "search: node 3 of the tree":
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr("exact.search.tree.progress", press)
    run = fairlot("solve", write("i.json", paper.instance("theorem-5")), "-o", tmp_path / "c.json", "--json")
    assert (run.code, run.json["verdicts"]["sd-efficient"]) == (3, True)
    assert fairlot("check", tmp_path / "c.json").code == 3
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


@pytest.mark.parametrize("seconds", [-1, float("nan")])
@pytest.mark.parametrize("compared", [False, True])
def test_check_refuses_a_senseless_time_limit(seconds, compared):
    instance = paper.instance("example-1")
    with pytest.raises(certify.BadInput, match="0 or more seconds"):
        certify.check(certify.solve(instance).certificate, instance=instance if compared else None, time_limit=seconds)


def test_check_loads_no_solver(fairlot, tmp_path):
    fairlot("solve", SHIFTS, "-o", tmp_path / "c.json")
    script = "import sys, certify.cli.main as m; m.main(); print(*sys.modules)"
    out = subprocess.run(
        [sys.executable, "-c", script, "check", tmp_path / "c.json"], capture_output=True, text=True, check=True
    )
    assert "Status: holds" in out.stdout
    assert not {"z3", "sympy", "numpy", "highspy", "flint", "openpyxl"} & set(out.stdout.split())
