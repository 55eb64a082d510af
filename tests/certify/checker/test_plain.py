"""What the plain checker says, in this process. Its rules are tried beside the fast checker's in the other files."""

import io
import json
import sys
from fractions import Fraction
from hashlib import sha256
from pathlib import Path

import pytest

from certify import plain_checker
from certify.checker.draw import receipt_for
from certify.checker.reading import TooLarge
from certify.checker.showing import show
from certify.plain_checker import Rejected, audit
from tests.certify.checker.fixtures import DROP, VALID, cap, checked, edited, entry

FAIR = {"claims/sd-envy-free": {"holds": True}}
PROVED = {"every-constraint", "floor-subsidy", "floor-enumerate", "priority-levels", "priority-takes-everything"}
REFUTED = {"not-feasible", "not-efficient", "not-envy-free", "lookalike-names", "min-bonus", "not-equal-treatment"}
REFUTED |= {"priority-not-efficient", "priority-not-envy-free", "priority-not-equal-treatment", "floor-not-feasible"}
REFUTED |= {"worse-off", "justified-envy"}


def audited(fixture, edits=(), digest=None, seed=None, required=()):
    return audit(json.dumps(edited(fixture, edits)).encode(), digest, seed, required)


def test_it_is_short():
    lines = Path(plain_checker.__file__).read_text(encoding="utf-8").splitlines()
    assert len(lines) <= 750


@pytest.mark.parametrize("fixture", VALID)
def test_it_exits_0_only_for_all_three_properties(fixture):
    code, lines = audited(fixture)
    due = (0, "holds") if fixture in PROVED else (1, "fails") if fixture in REFUTED else (3, "undecided")
    assert (code, lines[-1]) == (due[0], f"Status: {due[1]}")


def test_it_says_what_is_not_claimed():
    assert audited("not-envy-free")[1][:3] == ["feasible: yes", "sd-efficient: not claimed", "sd-envy-free: no"]
    assert audited("efficient", {"claims/sd-envy-free": {"holds": None}, "status": "undecided"})[0] == 3


@pytest.mark.parametrize(
    ("fixture", "edits", "part"),
    [
        ("matrix-not-feasible", {}, "marginals"),
        ("none-exists-trades", {}, "existence"),
        ("efficient", FAIR | {"claims/possible-envy-free": {"holds": True, "weights": "false"}}, "possible-envy-free"),
    ],
)
def test_it_gives_no_verdict_and_no_draw_unless_it_has_checked_everything(fixture, edits, part):
    lines = [f"Beyond this checker: {part}. Nothing is proved; use the fast checker.", "Status: undecided"]
    assert audited(fixture, edits, seed="s") == (3, lines)


def test_every_claim_counts_towards_the_exit_code():
    assert audited("efficient", FAIR | {"claims/equal-treatment": {"holds": True}})[0] == 0
    assert audited("efficient", FAIR | {"claims/sd-proportional": {"holds": None}, "status": "undecided"})[0] == 3
    loss = edited("worse-off")
    edits = FAIR | {"baseline": loss["baseline"], "claims/no-worse-off": loss["claims"]["no-worse-off"]}
    assert audited("no-worse-off", edits | {"status": "fails"})[0] == 1


@pytest.mark.parametrize(
    ("fixture", "required", "code", "line"),
    [
        ("no-worse-off", ["sd-efficient", "no-worse-off"], 0, "no-worse-off: yes, under the rules above"),
        ("no-worse-off", ["no-justified-envy"], 3, "no-justified-envy: not claimed"),
        ("worse-off", ["feasible"], 0, "Required: feasible. The status below is about that alone."),
        ("worse-off", ["no-worse-off"], 1, "no-worse-off: no"),
    ],
)
def test_the_required_properties_alone_decide(fixture, required, code, line):
    answer = audited(fixture, required=required)
    assert answer[0] == code and line in answer[1]


def test_it_names_the_priorities_floors_minimums_and_baseline():
    assert audited("priority-takes-everything")[1][:6] == [
        "There are priorities. A larger one is served first, and envy of it does not count.",
        "  priority 1: ['x']",
        "  priority 0: ['y']",
        *(f"{title}: yes, under the rules above" for title in ("feasible", "sd-efficient", "sd-envy-free")),
    ]
    assert audited("no-justified-envy-floor")[1][0] == "There is a floor: at least 1 seats are handed out from ['b']"
    assert audited("no-justified-envy")[1][0] == "There is a minimum: at least 1 items for ['bo']"
    assert audited("no-worse-off")[1][:3] == [
        "There is a baseline, with these odds. This checker cannot tell where it came from.",
        "  baseline of 'ann': {'a': '1/3', 'b': '2/3'}",
        "  baseline of 'bo': {'a': '1/2', 'c': '1/2'}",
    ]
    assert "There is a baseline" in audited("no-worse-off", {"baseline": {}})[1][0]


@pytest.fixture
def long_numbers():
    """As when the plain checker is run."""
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    yield
    sys.set_int_max_str_digits(limit)


COPRIME = {"a": f"1/{show(7**40_000)}", "b": f"1/{show(11**40_000)}"}
BOUND, LEAF, BRANCH = "claims/sd-efficient/bound", {"prices": {"a": 2, "b": 1}}, {"agent": "ann", "item": "a"}
WIDE = {"instance/items": ["a", "b", *map(str, range(1_700))]}
TOO_LARGE = {
    "name": ("efficient", {"instance/agents/" + "x" * 10_001: {"ranking": []}}),
    "digits": ("efficient", {"instance/constraints/+": cap("9" * 50_001)}),
    "exponent": ("efficient", {"instance/constraints/+": cap("1e50001")}),
    "depth": ("efficient", {BOUND: [BRANCH, LEAF] * 1_001 + [LEAF]}),
    "costs": ("efficient", {"instance/constraints/+": {"type": "budget", "costs": COPRIME, "max": 1}}),
    "baseline": ("no-worse-off", {"baseline/ann": COPRIME}),
    "odds": ("not-feasible", {"lottery": [entry(odds) for odds in COPRIME.values()]}),
    "row of prices": ("efficient", WIDE | {f"{BOUND}/0/prices/0": "1e-49999"}),
}


@pytest.mark.parametrize("case", TOO_LARGE)
def test_it_has_the_limits_of_the_fast_checker(long_numbers, case):
    with pytest.raises(TooLarge):
        checked(edited(*TOO_LARGE[case]))
    with pytest.raises(Rejected, match=r"too (long|deep)"):
        audited(*TOO_LARGE[case])


def test_it_accepts_what_is_just_within_them(long_numbers):
    edits = {BOUND: [BRANCH, LEAF] * 1_000 + [LEAF], "instance/items/+": "x" * 10_000}
    assert audited("efficient", FAIR | edits | {"instance/constraints/+": cap("1e50000")})[0] == 0
    plain_checker.need_small([Fraction(1, 2**199_999)], 1)
    plain_checker.need_small([Fraction(2**1023)], 2**18)
    for odds, row in [(Fraction(1, 2**200_000), 1), (Fraction(2**1024), 2**18), (Fraction(1, 2**1024), 2**18)]:
        with pytest.raises(Rejected, match="too long"):
            plain_checker.need_small([odds], row)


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


@pytest.mark.parametrize(("fixture", "seed"), [("feasible", " "), ("not-feasible", "s")])
def test_no_draw(fixture, seed):
    code, lines = audited(fixture, seed=seed)
    assert (code, lines[-1]) == (2, "Status: bad-input")


def test_names_are_quoted_and_in_ascii():
    assert audited("lookalike-names", seed="s")[1][4:6] == ["  'Status': ['holds']", r"  'Status\u200b': []"]


@pytest.mark.parametrize(
    ("rules", "sums"),
    [([cap(1)], 0), ([cap(1, "ab")], 0), ([{"type": "conflicts", "pairs": [["a", "b"]]}], 1), ([cap(2), cap(1)], 0)],
)
def test_its_one_shortcut(monkeypatch, rules, sums):
    """Ann holds her quota of the tie. Only if that is written as a quota can she skip the sum over bo's two items."""
    agents = {"ann": {"ranking": [["a", "b"]], "constraints": rules}, "bo": {"ranking": [["a", "b"]]}}
    edits = {"instance": {"items": {"a": 2, "b": 1}, "agents": agents}, "lottery": [entry(1, ann="a", bo="ab")]}
    calls, exact = [], plain_checker.could_keep
    monkeypatch.setattr(plain_checker, "could_keep", lambda *given: calls.append(given) or exact(*given))
    assert audited("envy-free", edits)[1][2] == "sd-envy-free: yes" and len(calls) == sums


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
