"""What the checker reports: its sentences, its numbers, and whether a certificate is about other files."""

from fractions import Fraction

import pytest

from certify import plain_checker
from certify.checker.findings import verdict_lines
from certify.checker.reading import Rejected, load, number
from tests.certify.checker.fixtures import DROP, cap, checked, edited, entry

SWAP = "harms no one: ann gets more of {a} and less of {b}; bo gets more of {b} and less of {a}."
SENTENCES = {
    "feasible": "The probabilities sum to 1, and every assignment obeys all supplies, pools and constraints.",
    "efficient": "No other lottery makes someone better off and no one worse off.",
    "not-efficient": "A trade gives ann 1/6 more of {a} and " + SWAP,
    "not-ex-post-efficient": "Assignment 2 is not sd-efficient. A trade gives ann 1 more of {a} and " + SWAP,
    "not-envy-free": "cy envies ann over {a} by 1/3, expecting 1/6 of these items against 1/2; no envy is larger.",
    "not-proportional": "bo expects 1/3 of {a}; an equal share gives 1/2.",
    "not-possible-envy-free": "Under all utilities that fit the ranking, bo envies one of {ann}.",
    "not-equal-treatment": "ann and bo have the same ranking and allowed bundles, but different odds.",
    "matrix-not-feasible": "No lottery has these marginals: the sum of the odds of {ann, bo} for {a} is 3/2, "
    "which is 1/2 above the limit of 1.",
    "matrix-undecided": "Nothing is claimed.",
    "existence-undecided": "Whether some lottery is both sd-efficient and possible-envy-free is undecided.",
    "none-exists-trades": "No lottery for this instance is both sd-efficient and sd-envy-free.",
    "none-proportional": "No lottery for this instance is sd-proportional.",
    "envy-free": "No one envies anyone, over any top set of their ranking.",
    "floor-none-exists": "No lottery for this instance is both sd-efficient and sd-envy-free.",
    "floor-subsidy": "No one envies anyone, over any top set of their ranking.",
    "priority-levels": "No one envies anyone of equal or lower priority, over any top set of their ranking.",
    "priority-not-efficient": "A trade gives ann 1 more of {a} and harms no one of that priority or higher: "
    "ann gets more of {a} and less of {b}; bo gets more of {b} and less of {a}.",
    "priority-not-envy-free": "ann envies bo over {a} by 1, expecting 0 of these items against 1; "
    "no envy toward an equal or lower priority is larger.",
    "priority-equal-treatment": "Agents with the same ranking, priority, minimum and the same allowed bundles have the "
    "same odds.",
}


def last_finding(fixture, edits=()):
    return list(checked(edited(fixture, edits)).findings.values())[-1]


@pytest.mark.parametrize("fixture", SENTENCES)
def test_the_sentence(fixture):
    assert last_finding(fixture) == SENTENCES[fixture]


def test_feasibility_names_the_floors_in_format_2():
    assert checked(edited("floor-subsidy")).findings["feasible"].endswith("constraints, floors and minimums.")


ABC = {"a": 1, "b": 1, "c": 1}
DOUBLE = {"a": 3, "b": 2, "c": 1}
EDGES = {"type": "graphic", "edges": {item: ["u", "v"] for item in ABC}}
VECTORS = {"type": "linear", "vectors": {"a": [0, 1], "b": [0, "1/2"], "c": [0, 0]}}


@pytest.mark.parametrize(
    ("rule", "excess"),
    [
        (cap(1), "2"),
        ({"type": "budget", "costs": ABC | {"c": "1/3"}, "max": "1/2"}, "11/6"),
        ({"type": "conflicts", "pairs": [["a", "b"], ["b", "a"], ["c", "a"]]}, "2"),
        ({"type": "sets", "maximal": [["a"], ["b", "c"]]}, "1"),
        ({"type": "sets", "maximal": []}, "3"),
        (EDGES, "2"),
        (VECTORS, "2"),
    ],
)
def test_a_broken_constraint_is_named_with_the_amount(rule, excess):
    instance = {"items": ABC, "agents": {"ann": {"ranking": list(ABC), "constraints": [rule]}}}
    edits = {"instance": instance, "lottery": [entry(1, ann="abc")], "claims/sd-efficient": DROP}
    assert last_finding("not-feasible", edits) == (
        f"Assignment 1 gives ann {{a, b, c}}, which exceeds the {rule['type']} constraint on {{a, b, c}} by {excess}."
    )


@pytest.mark.parametrize(
    ("edits", "sentence"),
    [
        ({}, "The probabilities sum to 2/3, which is 1/3 less than 1."),
        ({"lottery/0/probability": 1}, "The probabilities sum to 4/3, which is 1/3 more than 1."),
        (
            {"lottery/0/probability": f"{2 * 10**20 - 1}/{3 * 10**20}"},
            "The probabilities sum to just under 1, which is about 3.33e-21 less than 1.",
        ),
        ({"lottery/1/probability": "-1/3"}, "Assignment 2 has the negative probability -1/3."),
        ({"instance/items": {"a": 0, "b": 0}}, "Assignment 1 exceeds the supply of a by 1."),
        ({"instance/pools": [{"items": ["a", "b"], "max": 0}]}, "Assignment 1 exceeds the pool {a, b} by 2."),
        ({"instance/agents/bo/ranking": ["b"]}, "Assignment 2 gives bo {a}, which is not in that agent's ranking."),
    ],
)
def test_the_first_fault_of_a_lottery_is_named(edits, sentence):
    assert last_finding("not-feasible", edits | {"claims/sd-efficient": DROP}) == sentence


@pytest.mark.parametrize(
    "worth", [{"ann": {"a": 2}, "bo": {"a": 2}}, {"ann": {"a": 1}, "bo": {"b": 1}}], ids=["weights", "not all cells"]
)
def test_a_sum_is_called_plain_only_if_it_is(worth):
    edits = {"marginals/ann/a": 3, "claims/feasible/worth": worth, "claims/feasible/bound": "enumerate"}
    assert "a weighted sum" in last_finding("matrix-not-feasible", edits)


def test_an_empty_row_of_worth_names_no_one():
    edits = {"instance/agents/cy": {"ranking": ["a"]}, "claims/feasible/worth/cy": {}}
    assert last_finding("matrix-not-feasible", edits) == SENTENCES["matrix-not-feasible"]


def test_a_rejection_gets_no_line_on_what_is_claimed():
    assert list(verdict_lines({}, ["Nothing is proved."])) == ["Nothing is proved."]


@pytest.mark.parametrize(("count", "end"), [(6, "; 5 gets more of {a}."), (7, "of {a}; and 1 others trade too.")])
def test_a_long_trade_is_cut_short(count, end):
    everyone = list(map(str, range(count)))
    edits = {
        "instance": {"items": {"a": count}, "agents": {who: {"ranking": ["a"]} for who in everyone}},
        "lottery": [entry(1)],
        "claims/sd-efficient/better": [entry(1, **dict.fromkeys(everyone, "a"))],
        "claims/sd-efficient/agent": "0",
    }
    sentence = last_finding("not-efficient", edits)
    assert sentence.endswith(end) and sentence.count("gets more") == 6


def test_a_trade_names_only_what_changes():
    edits = {
        "instance": {"items": list("abc"), "agents": {who: {"ranking": list("abc")} for who in ("ann", "bo")}},
        "lottery": [entry(1, ann="b", bo="c")],
        "claims/sd-efficient/better": [entry(1, ann="ab", bo="c")],
    }
    assert last_finding("not-efficient", edits).endswith("harms no one: ann gets more of {a}.")


def test_what_a_lottery_holds():
    verified = checked(edited("feasible", {"lottery": [entry("2/3", ann="a"), entry("1/3", ann="", bo="b")]}))
    nothing, a, b = map(frozenset, ("", "a", "b"))
    assert verified.lottery.held == {"ann": {a: 2, nothing: 1}, "bo": {b: 1, nothing: 2}}
    assert [given for _, given in verified.lottery.assignments()] == [{"ann": a}, {"bo": b}]
    cancelled = checked(edited("not-feasible", {"lottery": [entry(1, ann="a"), entry(-1, ann="ab")]}))
    assert cancelled.marginals == {"ann": {"b": -1}, "bo": {}}


@pytest.mark.parametrize("text", ["0.1", "+1/10", "01/010", ".1", "1e-1", "1.E-01", "0.001e+2"])
def test_a_number_is_read_exactly(text):
    assert number(text) == Fraction(1, 10) == load(b"0.1") == -number("-" + text.lstrip("+"))
    assert plain_checker.number(text) == Fraction(1, 10)


@pytest.mark.parametrize("text", ["", ".", "1/0", "1/-2", "1.5/2", " 1", "1\n", "1_0", "\u0661", "inf", "0x1", 0.5])
def test_anything_else_is_no_number(text):
    with pytest.raises(Rejected, match="expected a number"):
        number(text)
    with pytest.raises(plain_checker.Rejected, match="expected a number"):
        plain_checker.number(text)


def is_about(fixture, edits=(), **files):
    try:
        return bool(checked(edited(fixture, edits), **files))
    except Rejected as error:
        assert "is about another" in str(error)
        return False


@pytest.mark.parametrize(
    ("edits", "same"),
    [
        ({"instance/items": {"d": 1, "c": 1, "b": "1", "a": "2/2"}}, True),
        ({"instance/agents/bo/ranking/0": ["d", "b"], "instance/agents/ann/constraints/0/costs/d": 0}, True),
        ({"instance/agents/bo/ranking": ["b", "d", "a"]}, False),
        ({"instance/items": {"a": 1, "b": 1, "c": 1, "d": 2}}, False),
        ({"instance/pools": [{"items": ["a"], "max": 5}]}, False),
        ({"instance/constraints/0/max": 3}, False),
        ({"instance/agents/ann/constraints/0/max": 3}, False),
        ({"instance/agents/ann/constraints/0/costs/b": 2}, False),
        ({"instance/agents/ann/constraints/1/pairs/0": ["b", "d"]}, False),
        ({"instance/agents/bo/constraints/0/edges/a": ["u", "w"]}, False),
        ({"instance/agents/bo/constraints/1/vectors/b": [2, 0]}, False),
        ({"instance/agents/bo/constraints/2/maximal/0": ["b", "d"]}, False),
        ({"instance/agents/cy": {"ranking": []}}, False),
    ],
)
def test_whether_it_is_about_an_instance(edits, same):
    other = edited("every-constraint", {"instance/agents/ann/constraints/0/costs/c": "1/2"} | edits)["instance"]
    assert is_about("every-constraint", instance=other) == same


@pytest.mark.parametrize(
    ("fixture", "edits", "same"),
    [
        ("floor-subsidy", {"instance/floors/+": {"items": ["a"], "min": 0}, "instance/agents/ann/priority": 7}, True),
        ("floor-subsidy", {"instance/floors/0/min": 2}, False),
        ("floor-subsidy", {"instance/floors": DROP}, False),
        ("min-bonus", {"instance/agents/bo/min": 0}, False),
        ("priority-levels", {"instance/agents/bo/priority": 2}, False),
        ("priority-levels", {"instance/agents/ann/priority": DROP}, False),
        ("efficient", {"instance/floors": [], "instance/agents/bo/min": 0}, True),
        ("efficient", {"instance/agents/bo/priority": 1}, False),
        (
            "every-constraint",
            {"instance/agents/ann/constraints/0": {"type": "budget", "max": 4, "costs": DOUBLE}},
            False,
        ),
    ],
)
def test_whether_it_is_about_an_instance_with_rules(fixture, edits, same):
    assert is_about(fixture, instance=edited(fixture, edits)["instance"]) == same


def outcomes(*pairs):
    given = ({"ann": list(items[:1]), "bo": list(items[1:])} for _, items in pairs)
    return {"lottery": [{"probability": p, "assignment": a} for (p, _), a in zip(pairs, given, strict=True)]}


def uniform(odds):
    return {"marginals": {who: {"a": odds, "b": odds} for who in ("ann", "bo")}}


@pytest.mark.parametrize(
    ("fixture", "lottery", "same"),
    [
        ("feasible", outcomes(("1/4", "ba"), ("1/2", "ab"), (0, "aa"), ("1/4", "ba")), True),
        ("feasible", outcomes(("1/2", "ba"), ("3/4", "ab"), ("-1/4", "ab")), False),
        ("feasible", outcomes(("1/2", "ba"), ("1/2", "a")), False),
        ("feasible", uniform("1/2"), True),
        ("feasible", uniform("1/3"), False),
        ("not-feasible", outcomes(("1/3", "ab"), ("1/3", "ba")), True),
        ("not-feasible", uniform("1/3"), False),  # the marginals are the same, but this matrix is feasible
        ("matrix-undecided", {"marginals": {"ann": {"a": 1}, "bo": {"b": 0}}}, True),
        ("matrix-undecided", outcomes((1, "a")), False),
    ],
)
def test_whether_it_is_about_a_lottery(fixture, lottery, same):
    assert is_about(fixture, lottery=lottery) == same


def test_an_empty_bundle_may_be_written_or_left_out():
    assert is_about("feasible", {"lottery/1": entry("1/2", bo="")}, lottery=outcomes(("1/2", "ab"), ("1/2", "a")))


def test_a_slight_loss_reads_as_one():
    own, before = Fraction(50_001, 100_000), Fraction(50_002, 100_000)
    claim = {"holds": False, "agent": "bo", "top": "a", "own": str(own), "baseline": str(before)}
    edits = {"lottery/0/probability": str(1 - own), "lottery/1/probability": str(own), "baseline/bo/a": str(before)}
    assert checked(edited("worse-off", edits | {"claims/no-worse-off": claim})).findings["no-worse-off"] == (
        "bo expects about 0.50001 of {a}, against about 0.50002 under the baseline: a loss of about 0.00001."
    )
