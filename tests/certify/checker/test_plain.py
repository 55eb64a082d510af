"""What the plain checker says, in this process. Its rules are tried beside the fast checker's in the other files."""

import io
import json
from hashlib import sha256
from pathlib import Path

import pytest

from certify import plain_checker
from certify.checker.draw import receipt_for
from certify.plain_checker import Rejected, audit
from tests.certify.checker.fixtures import DROP, VALID, cap, checked, edited, entry

FAIR = {"claims/sd-envy-free": {"holds": True}}
PROVED = {"every-constraint", "floor-subsidy", "floor-enumerate", "priority-levels"}
REFUTED = {"not-feasible", "not-efficient", "not-envy-free", "lookalike-names", "min-bonus"}
REFUTED |= {"priority-not-efficient", "priority-not-envy-free"}


def audited(fixture, edits=(), digest=None, seed=None):
    return audit(json.dumps(edited(fixture, edits)).encode(), digest, seed)


def test_it_is_short():
    lines = Path(plain_checker.__file__).read_text(encoding="utf-8").splitlines()
    assert len(lines) <= 400


@pytest.mark.parametrize("fixture", [name for name in VALID if edited(name)["format"][-1] != "3"])
def test_it_exits_0_only_for_all_three_properties(fixture):
    code, lines = audited(fixture)
    due = (0, "holds") if fixture in PROVED else (1, "fails") if fixture in REFUTED else (3, "undecided")
    assert (code, lines[-1]) == (due[0], f"Status: {due[1]}")


def test_it_says_what_it_has_not_checked():
    assert audited("not-envy-free")[1][:3] == [
        "feasible: yes",
        "sd-efficient: not claimed, or not checked",
        "sd-envy-free: no",
    ]
    assert audited("matrix-not-feasible")[1][3] == "Beyond this checker, and not checked: marginals"
    assert audited("none-exists-trades")[1][3] == "Beyond this checker, and not checked: existence"


def test_a_fair_lottery_with_one_more_claim_is_beyond_it():
    assert audited("efficient", FAIR)[0] == 0
    code, lines = audited("efficient", FAIR | {"claims/equal-treatment": {"holds": True}})
    assert (code, lines[2:4]) == (3, ["sd-envy-free: yes", "Beyond this checker, and not checked: equal-treatment"])
    assert audited("efficient", {"claims/sd-envy-free": {"holds": None}, "status": "undecided"})[0] == 3


def test_the_published_hash():
    digest = sha256(json.dumps(edited("floor-subsidy")).encode()).hexdigest()
    code, lines = audited("floor-subsidy", digest=f" {digest.upper()}\n")
    assert (code, lines[-2]) == (0, f"Certificate SHA-256: {digest}")
    for wrong in ("", digest[:-1]):
        with pytest.raises(Rejected, match="hash"):
            audited("floor-subsidy", digest=wrong)


@pytest.mark.parametrize("tickets", [1, 2, 3, 256, 257, 2**256, 2**256 + 1, 3**400], ids=range(8))
def test_it_draws_as_the_fast_checker_does(tickets):
    odds = [f"{tickets // 2}/{tickets}", f"{(tickets > 2) + 0}/{tickets}"]
    odds.append(f"{tickets - tickets // 2 - (tickets > 2)}/{tickets}")
    changes = [{"ann": "a"}, {"bo": "b"}, {"ann": "", "bo": "a"}]
    lottery = [entry(p, **({} if p.startswith("0/") else given)) for p, given in zip(odds, changes, strict=True)]
    verified = checked(edited("feasible", {"lottery": lottery}))
    for seed in ("жребий", *"abcdefghijk"):
        due = receipt_for(verified, seed)["assignment"]
        lines = [f"Draw with the seed {seed!a}", *(f"  '{who}': {due.get(who, [])}" for who in ("ann", "bo"))]
        assert audited("feasible", {"lottery": lottery}, seed=seed)[1][3:6] == lines


@pytest.mark.parametrize(("fixture", "seed"), [("feasible", " "), ("not-feasible", "s"), ("matrix-undecided", "s")])
def test_no_draw(fixture, seed):
    code, lines = audited(fixture, seed=seed)
    assert (code, lines[-1]) == (2, "Status: bad-input")


def test_names_are_quoted_and_in_ascii():
    assert audited("lookalike-names", seed="s")[1][4:6] == ["  'Status': ['holds']", r"  'Status\u200b': []"]


@pytest.mark.parametrize(("rules", "sums"), [([cap(1)], 0), ([cap(1, "ab")], 1), ([cap(2), cap(1)], 0)])
def test_its_one_shortcut(monkeypatch, rules, sums):
    """Ann holds her quota of the tie. Only if that is written as a quota can she skip the sum over bo's two items."""
    agents = {"ann": {"ranking": [["a", "b"]], "constraints": rules}, "bo": {"ranking": [["a", "b"]]}}
    edits = {"instance": {"items": {"a": 2, "b": 1}, "agents": agents}, "lottery": [entry(1, ann="a", bo="ab")]}
    calls, exact = [], plain_checker.could_keep
    monkeypatch.setattr(plain_checker, "could_keep", lambda *given: calls.append(given) or exact(*given))
    assert audited("envy-free", edits)[1][2] == "sd-envy-free: yes" and len(calls) == sums


def test_a_number_may_have_100_000_characters_when_written_out():
    assert plain_checker.number("1e99993") and plain_checker.number("1e-99992")
    for text in ("1e99994", "1e-99993"):
        with pytest.raises(Rejected, match="too long"):
            plain_checker.number(text)


def test_an_instance_may_be_empty():
    edits = {"instance": {"items": [], "agents": {}}, "lottery": [entry(1)], "claims/sd-efficient/levels/1": DROP}
    assert audited("priority-levels", edits)[0] == 0 and checked(edited("priority-levels", edits)).status == "holds"


class Failing(io.StringIO):
    def __init__(self, error):
        super().__init__()
        self.error = error

    def flush(self):
        if self.error:
            raise self.error


@pytest.mark.parametrize(("error", "code"), [(None, 1), (OSError(28, "full"), 74), (BrokenPipeError(), 141)])
def test_its_exit_code_is_a_verdict_only_once_that_is_written(monkeypatch, capfd, error, code):
    exits = []
    with monkeypatch.context() as patch:
        patch.setattr("sys.stdout", output := Failing(error))
        patch.setattr("os._exit", exits.append)
        plain_checker.end(1, ["one", "two"])
    assert (exits, output.getvalue()) == ([code], "one\ntwo\n")
    assert ("not a verdict" in capfd.readouterr().err) == bool(error)
