"""Each rule of the checkers, broken by one change to a valid certificate."""

import ast
import json
import sys
import traceback
from pathlib import Path

import pytest

from certify import checker
from certify.checker import reading
from certify.checker.reading import Rejected
from tests.certify.checker.fixtures import DROP, VALID, cap, checked, edited, entry
from tests.certify.checker.tampering import by_both, places

EFFICIENT, ENVY, EX_POST = "claims/sd-efficient", "claims/sd-envy-free", "claims/ex-post-efficient"
NECESSARY, SHARE, POSSIBLE = "claims/necessarily-efficient", "claims/sd-proportional", "claims/possible-envy-free"
EQUAL, PROOF, ANN, BO = "claims/equal-treatment", "existence/refutation", "instance/agents/ann", "instance/agents/bo"
STRAIGHT, CROSSED = {"ann": ["a"], "bo": ["b"]}, {"ann": ["b"], "bo": ["a"]}
FIRST, SECOND, EMPTY, TOTAL = ["assignment", 0], ["assignment", 1], ["assignment", 6], ["total"]
COPY = ["copy", "ann", "a"]
TINY = f"1/{10**40}"
BO_ENVIES = {"envy": [["bo", "ann", "a", 1]], "rows": [[TOTAL, -1]]}
EMPTY_OF_3 = ["assignment", 2]
FILL = {"trade": [[FIRST, 1], [EMPTY_OF_3, -1]]}
HALF_OF_A = {"top": "a", "bundles": [{"probability": "1/2", "bundle": ["a"]}]}
SHARES = {"shares": [{"weight": 1, "share": HALF_OF_A | {"agent": who}} for who in STRAIGHT], "bound": "enumerate"}
NO_SHARES = {"status": "fails", "existence": {"property": "sd-proportional", "refutation": SHARES}}
MARGINAL_TREE = edited("none-exists-marginals")["existence"]["refutation"]["tree"]
LEVELS = f"{EFFICIENT}/levels"
WORSE, JUSTIFIED = "claims/no-worse-off", "claims/no-justified-envy"
FORMAT_2, FORMAT_3 = {"format": "fairlot-certificate/2"}, {"format": "fairlot-certificate/3"}
NO_WEIGHTS = {"weights": {}, "bound": [{"prices": {}}]}


def refuted(over, *tree):
    """The edits that make a certificate claim that none exists."""
    refutation = {"over": over, "tree": tree}
    return {
        "status": "none-exists",
        "claims": {"feasible": {"holds": None}},
        "existence": {"property": "sd-envy-free", "refutation": refutation},
    }


def under_a_trade(moves, cases):
    """A true refutation, as the subtree of every case of one more trade."""
    tree = edited("none-exists-assignments")["existence"]["refutation"]["tree"]
    return {f"{PROOF}/tree": [{"trade": moves, "cases": cases}, *tree * len(cases)]}


def around_the_fair_point(rows):
    """A false refutation for one agent who should simply get `a`. Only the leaf with these rows is wrong."""
    a, b, supply, copy, total = ["share", "ann", "a"], ["share", "ann", "b"], ["item", "a"], COPY, ["cap", "ann", 0]
    instance = {"items": {"a": 2, "b": 1}, "agents": {"ann": {"ranking": ["a", "b"], "constraints": [cap(1)]}}}
    return {"instance": instance, "lottery": [entry(1, ann="a")]} | refuted(
        "marginals",
        {"trade": [[a, 1], [b, -1]], "cases": [supply, copy, b]},
        {"envy": [], "rows": [[supply, -1], [copy, 1]]},
        {"envy": [], "rows": rows},
        {"trade": [[a, 1]], "cases": [total]},
        {"envy": [], "rows": [[total, -1], [copy, 1]]},
    )


def flipped(title, holds):
    return {f"claims/{title}": {"holds": holds}, "status": "holds" if holds else "fails"}


def share(probability, *bundle):
    return {"probability": probability, "bundle": bundle}


def chain(depth):
    """A branch for each level, whose first child is a leaf."""
    leaf = {"prices": {"a": 2, "b": 1}}
    return [{"agent": "ann", "item": "a"}, leaf] * depth + [leaf]


# Each of these is accepted once its one rule is waived.
ONE_RULE = [
    ("no-worse-off", FORMAT_2 | {WORSE: DROP}, "a baseline needs format 3"),
    ("no-justified-envy", FORMAT_2 | {"claims/no-justified-envy": DROP, WORSE: {"holds": None}, "status": "undecided"},
     "the name no-worse-off is unknown"),
    ("no-justified-envy", FORMAT_2, "the name no-justified-envy is unknown, or not allowed here"),
    ("no-justified-envy", {SHARE: {"holds": None}, "status": "undecided"}, "sd-proportional is unknown, or not"),
    ("no-justified-envy-floor", {SHARE: {"holds": None}, "status": "undecided"}, "sd-proportional is unknown"),
    ("worse-off", {f"{BO}/priority": 1, NECESSARY: {"holds": None}}, "necessarily-efficient is unknown"),
    ("no-justified-envy", {f"{ANN}/constraints": [cap(1, "a")]}, "defined only under quotas"),
    ("no-worse-off", {"baseline/bo/c": -1}, "not negative"),
    ("no-worse-off", {"baseline/bo/b": f"{10**40 // 2 + 1}/{10**40}"}, "bo is worse off"),
    ("worse-off", {f"{WORSE}/own": "1/3"}, "the stated expectations are wrong"),
    ("worse-off", {f"{WORSE}/baseline": 1}, "the stated expectations are wrong"),
    ("worse-off", {f"{WORSE}/top": "b", f"{WORSE}/own": 1, f"{WORSE}/baseline": 1}, "loses nothing there"),
    ("no-justified-envy", {f"{BO}/min": 0}, "ann envies bo, who could make way"),
    ("no-justified-envy", {f"{BO}/ranking": ["a", "b"]}, "ann envies bo, who could make way"),
    ("no-justified-envy-floor", {"instance/floors/0/min": 0}, "ann envies bo, who could make way"),
    ("no-justified-envy-floor", {"instance/constraints": [cap(2)]}, "ann envies bo, who could make way"),
    ("justified-envy", {f"{BO}/priority": 1}, "envy of a higher priority does not count"),
    ("justified-envy", {f"{BO}/ranking": ["a"]}, "could not make way"),
    ("justified-envy", {f"{JUSTIFIED}/other": "ann", "instance/constraints": []}, "has no envy there"),
    ("efficient", {"format": "fairlot-certificate/0"}, "the format is not"),
    ("efficient", {"status": "fails"}, "the status is fails, but the claims amount to holds"),
    ("not-efficient", {"status": "holds"}, "amount to fails"),
    ("none-exists-assignments", {"status": "fails"}, "amount to none-exists"),
    ("none-proportional", {"status": "none-exists"}, "amount to fails"),
    ("efficient", {"claims/feasible": DROP}, "no claim about feasibility"),
    ("efficient", {"claims/feasible/holds": 1}, "must be true, false or null"),
    ("efficient", {"instance/constraints/0/max": "3/2"}, "expected a whole number"),
    ("efficient", {f"{ANN}/ranking": ["a", [], "b"], "claims/sd-efficient": DROP}, "a tie is empty"),
    ("efficient", {"instance/items": ["a", "b", "a"]}, "two names are the same"),
    ("envy-free", {"instance/agents/\u00c5": {"ranking": []}, "instance/agents/\u212b": {"ranking": []}}, "the same"),
    ("efficient", {"lottery/0/changes/ann": ["a", "a"]}, "a list repeats a name"),
    ("efficient", {"lottery/+": entry(0, ann="b")}, "probability 0 has changes"),
    ("every-constraint", {f"{BO}/constraints/0/edges/c": [1, 2]}, "a vertex needs a name"),
    ("every-constraint", {f"{BO}/constraints/1/vectors/c": [1]}, "the vectors differ in length"),
    ("every-constraint", {f"{ANN}/constraints/0/costs/b": -1}, "not negative"),
    ("not-feasible", flipped("feasible", True) | {"status": "undecided"}, "sum to 2/3"),
    ("envy-free", flipped("feasible", False), "feasible: the lottery is feasible"),
    ("not-feasible", {ENVY: {"holds": True}}, "only a feasible lottery has this property"),
    ("matrix-not-feasible", {"claims/feasible/holds": True}, "this claim needs a lottery"),
    ("matrix-not-feasible", {ENVY: edited("matrix-not-feasible")["claims"]["feasible"]}, "needs a lottery"),
    ("matrix-not-feasible", {"marginals/ann/a": "1/2"}, "the bound is too weak"),
    ("matrix-not-feasible", {"marginals/ann/a": "1/3"}, "the bound is too weak"),
    ("efficient", {f"{EFFICIENT}/bound/0/prices/a": 3}, "the bound is too weak"),
    ("efficient", {"lottery/0/probability": "0.49", "lottery/+": entry("0.01", ann="")}, "the bound is too weak"),
    ("efficient-pools", {"instance/pools/0/max": 3}, "the bound is too weak"),
    ("efficient-enumerate", {"lottery/0/changes/bo": []}, "the bound is too weak"),
    ("efficient", {f"{EFFICIENT}/weights": {"ann": {"a": -1}, "bo": {"a": -1}}, f"{EFFICIENT}/bound": "enumerate"},
     "a weight is negative"),
    ("efficient-branching", {f"{EFFICIENT}/bound/2": DROP}, "the tree lacks a branch"),
    ("efficient", {f"{EFFICIENT}/bound": [{"agent": "ann", "item": "b"}, *chain(1), *chain(0)]}, "is not allowed"),
    ("not-efficient", {f"{EFFICIENT}/better/0/probability": 1}, "the evidence is not feasible"),
    ("not-efficient", {f"{BO}/ranking": ["a", "b"]}, "bo loses"),
    ("not-efficient", {f"{EFFICIENT}/top": "b"}, "ann gains nothing"),
    ("not-envy-free", {f"{ENVY}/own": "1/5"}, "the stated expectations are wrong"),
    ("not-envy-free", {f"{ENVY}/theirs": "1/3"}, "the stated expectations are wrong"),
    ("envy-free", {ENVY: {"holds": False, "agent": "bo", "other": "ann", "top": "b", "own": 1, "theirs": 1},
                   "status": "fails"}, "no envy there"),
    ("not-envy-free", {f"{ENVY}/other": "bo", f"{ENVY}/theirs": "1/3"}, "cy envies ann by more than is claimed"),
    ("not-envy-free", flipped("sd-envy-free", True), "bo envies ann by more than is claimed"),
    ("not-ex-post-efficient", {f"{EX_POST}/assignment": 2}, "that assignment is never drawn"),
    ("ex-post-efficient-whole", {f"{EX_POST}/proofs/0": NO_WEIGHTS}, "the bound is too weak"),
    ("ex-post-efficient-each", {f"{EX_POST}/proofs/1": NO_WEIGHTS}, "the bound is too weak"),
    ("necessarily-efficient", {f"{NECESSARY}/tree/1": {}}, "needs every agent unchanged"),
    ("necessarily-efficient", {f"{NECESSARY}/tree/4": {}}, "needs every agent unchanged"),
    ("necessarily-efficient", {f"{NECESSARY}/tree": [{}]}, "needs every agent unchanged"),
    ("necessarily-efficient", {f"{NECESSARY}/tree/1/weights/ann/a": 0, f"{NECESSARY}/tree/1/bound": "enumerate"},
     "no such gain"),
    ("necessarily-efficient", {f"{NECESSARY}/tree/2/weights/ann": {"a": 1}}, "no such gain"),
    ("necessarily-efficient", {f"{NECESSARY}/tree/4/weights/bo": {}}, "no assumed gain has a weight"),
    ("necessarily-efficient", {f"{NECESSARY}/tree/4/weights/ann": {}}, "the bound is too weak"),
    ("not-necessarily-efficient", {f"{NECESSARY}/weights": {}}, "no Pareto improvement"),
    ("not-necessarily-efficient", {f"{NECESSARY}/weights": {"ann": {"a": 1}}}, "no Pareto improvement"),
    ("not-necessarily-efficient", {f"{NECESSARY}/better/0/probability": 2}, "the evidence is not feasible"),
    ("proportional-prices", {f"{SHARE}/prices/1/prices": {"a": TINY}}, "the prices are too weak"),
    ("proportional-prices", {f"{SHARE}/prices/1/pools": ["0.99"]}, "the prices are too weak"),
    ("proportional-prices", {f"{SHARE}/prices/+": {"agent": "bo", "top": "b", "prices": {}, "pools": [1]}}, "twice"),
    ("not-proportional", {f"{SHARE}/bundles/0": share("1/3", "a")}, "the share is no better"),
    ("not-proportional", {f"{SHARE}/bundles/+": share(TINY, "a")}, "more than an equal share"),
    ("not-proportional", {"instance/items": {"a": 2, "b": 1}, "instance/pools": [{"items": ["a"], "max": 1}],
                          f"{SHARE}/bundles/0": share("2/3", "a")}, "more than an equal share"),
    ("not-proportional", {f"{SHARE}/top": "b", "instance/items": {"a": 2, "b": 2},
                          f"{SHARE}/bundles/0": share(1, "a", "b")}, "the evidence is not feasible"),
    ("possible-envy-free", {f"{POSSIBLE}/weights/ann/a": 1}, "ann envies bo under these utilities"),
    ("not-possible-envy-free", {f"{POSSIBLE}/swaps/0/probability": "1.01"}, "sum to more than 1"),
    ("not-possible-envy-free", {f"{POSSIBLE}/swaps/0/probability": "0.99"}, "the swaps are no improvement"),
    ("not-possible-envy-free", {f"{POSSIBLE}/swaps/0/keeps/0/1": ["a", "b"]}, "cannot keep those items"),
    ("not-possible-envy-free", {f"{POSSIBLE}/swaps/0": {"other": "bo", "probability": 1, "keeps": [[["c"], ["a"]]]}},
     "cannot keep those items"),
    ("not-possible-envy-free", {f"{POSSIBLE}/swaps/0": {"other": "bo", "probability": 1, "keeps": [[["c"], ["c"]]]}},
     "the swaps are no improvement"),
    ("not-equal-treatment", flipped("equal-treatment", True), "two equal agents have different odds"),
    ("not-equal-treatment", {f"{EQUAL}/other": "cy"}, "the agents are not equal"),
    ("not-equal-treatment", {f"{BO}/ranking": [["a", "b"]]}, "the agents are not equal"),
    ("not-equal-treatment", {f"{EQUAL}/other": "ann"}, "the agents have the same odds"),
    ("none-proportional", {f"{PROOF}/shares/0/weight": 0}, "the bound is too weak"),
    ("none-proportional", {f"{PROOF}/shares": [], f"{PROOF}/bound": "enumerate"}, "the bound is too weak"),
    ("envy-free", refuted([STRAIGHT], BO_ENVIES), "an assignment is left out"),
    ("envy-free", refuted([STRAIGHT], BO_ENVIES) | {f"{ANN}/ranking": [["a", "b"]], f"{BO}/ranking": [["a", "b"]]}
     | {f"{PROOF}/tree/0/envy": [], f"{PROOF}/over": []}, "an assignment is left out"),
    ("envy-free", refuted([STRAIGHT, {"bo": ["a"]}], BO_ENVIES) | {"instance/items": {"a": 1, "b": 0}}
     | {f"{PROOF}/tree/0/envy/+": ["ann", "bo", "b", 2]}, "the evidence is not feasible"),
    ("envy-free", refuted([STRAIGHT, CROSSED], BO_ENVIES), "a variable is not ruled out"),
    ("envy-free", refuted([STRAIGHT, CROSSED], {"envy": [], "rows": []}), "no contradiction"),
    ("envy-free", around_the_fair_point([]), "no contradiction"),
    ("envy-free", around_the_fair_point([[["item", "a"], 0]]), "no contradiction"),
    ("envy-free", around_the_fair_point([[["item", "a"], "1/2"]]), "no contradiction"),
    ("envy-free", around_the_fair_point([[["cap", "ann", 0], 1], [COPY, -1]]), "no contradiction"),
    ("envy-free", refuted([STRAIGHT, CROSSED], {"envy": [], "rows": [[TOTAL, 1]]}), "no contradiction"),
    ("not-efficient", refuted([STRAIGHT], {"envy": [["ann", "bo", "a", -1]], "rows": [[TOTAL, -1]]}), "not negative"),
    ("envy-free", refuted("marginals", {"envy": [], "rows": [[["item", "a"], "-1/2"]]})
     | {f"{PROOF}/tree/0/rows/+": [["copy", "ann", "a"], "1/2"], "instance/items": {"a": 2, "b": 1}}
     | {f"{BO}/ranking": ["b"]}, "may be slack has a negative multiplier"),
    ("envy-free", refuted("marginals", {"trade": [], "cases": []}), "the trade is no improvement"),
    ("envy-free", refuted([STRAIGHT, CROSSED], {"trade": [[FIRST, 1], [SECOND, -1]], "cases": [SECOND]}, BO_ENVIES),
     "the trade is no improvement"),
    ("envy-free", refuted("marginals", {"trade": [[["share", "bo", "a"], 1]], "cases": []}), "not the open walls"),
    ("none-exists-assignments", under_a_trade([[FIRST, 1]], [TOTAL]), "changes the total probability"),
    ("none-exists-assignments", under_a_trade([[FIRST, 1], [EMPTY, -1]], [EMPTY, EMPTY]) | {f"{PROOF}/over/+": {}},
     "not the open walls"),
    ("none-exists-assignments", {f"{PROOF}/tree/0/rows/+": [TOTAL, "-1/2"]}, "a label is repeated"),
    ("none-exists-marginals", {f"{BO}/constraints": [cap(1, "")]}, "that envy is not linear"),
    ("none-exists-marginals", {"instance/constraints/+": {"type": "conflicts", "pairs": []}}, "needs nested caps"),
    ("efficient", {"existence": {"property": "equal-treatment", "refutation": None}}, "amount to undecided"),
    ("envy-free", refuted([CROSSED], {"envy": [["ann", "bo", "a", 1]], "rows": [[TOTAL, -1]]}), "is left out"),
    ("envy-free", refuted([STRAIGHT, CROSSED], {"envy": [], "rows": [[TOTAL, -1]]}), "a variable is not ruled out"),
    ("envy-free", refuted([STRAIGHT, CROSSED], {"envy": [["bo", "bo", "a", 1]], "rows": []}), "no contradiction"),
    ("envy-free", refuted([STRAIGHT, CROSSED, {}], FILL | {"cases": [EMPTY_OF_3]}, FILL | {"cases": []}),
     "not the open walls"),
    ("envy-free", refuted([STRAIGHT, CROSSED, {}], FILL | {"cases": []}), "not the open walls"),
    ("envy-free", refuted("marginals", {"trade": [[["share", "ann", "a"], 1], [["share", "bo", "b"], 1]], "cases": []}),
     "not the open walls"),
    ("envy-free", NO_SHARES, "the bound is too weak"),
    ("matrix-not-feasible", {"marginals/ann": {}, "marginals/bo/a": 1}, "the bound is too weak"),
    ("matrix-not-feasible", {"claims/feasible/bound": [{"agent": "ann", "item": "b"}, {"prices": {"a": 2}},
                                                       {"prices": {"a": 1}}]}, "the bound is too weak"),
    ("necessarily-efficient", {f"{NECESSARY}/tree/1/weights/ann/b": 1, f"{NECESSARY}/tree/1/bound": "enumerate"},
     "no such gain"),
    ("necessarily-efficient", {"lottery": [entry(1)]} | {f"{NECESSARY}/tree/{k}/bound": "enumerate" for k in (1, 2, 4)},
     "the bound is too weak"),
    ("not-necessarily-efficient", {f"{NECESSARY}/better": [entry("1/2", ann="a"), entry("1/2")]}, "no Pareto"),
    ("feasible", {NECESSARY: {"holds": False, "better": [entry(1, ann="a")], "weights": {"ann": {"a": 1}}},
                  "status": "fails"}, "no Pareto improvement"),
    ("not-proportional", {"instance/pools": [{"items": ["b"], "max": 1}], f"{SHARE}/bundles/0": share(1, "a")},
     "more than an equal share"),
    ("possible-envy-free", {"lottery": [entry("3/5", ann="a"), entry("2/5", ann="", bo="a")]}, "bo envies ann"),
    ("possible-envy-free", {"lottery": [entry(1, ann="ac", bo="b")], f"{BO}/ranking": ["a", "b"]}, "bo envies ann"),
    ("equal-treatment", {"instance/agents/di": {"ranking": ["a", "b"], "constraints": [cap(1)]}}, "different odds"),
    ("equal-treatment", {"instance/agents": {"al": {"ranking": []}} | edited("feasible")["instance"]["agents"],
                         "lottery": [entry(1, ann="a")]}, "different odds"),
    ("envy-free", {"instance/constraints": [], "lottery": [entry(1, bo="b")]}, "ann envies bo"),
    ("efficient", {"instance/constraints/+": cap("3/2", "a")}, "expected a whole number"),
    ("efficient", {"instance/floors": []}, "floors need format 2"),
    ("efficient", {f"{ANN}/min": 0}, "min and priority need format 2"),
    ("efficient", {f"{BO}/priority": 0}, "min and priority need format 2"),
    ("efficient", {f"{EFFICIENT}/bound/0/floors": []}, "floors and mins need format 2"),
    ("efficient", {f"{EFFICIENT}/bound/0/mins": {}}, "floors and mins need format 2"),
    ("floor-not-feasible", {"status": "undecided"}, "amount to fails"),
    ("infeasible-but-undecided", {"status": "fails"}, "amount to undecided"),
    ("min-bonus", {"existence": {"property": "sd-envy-free", "refutation": None}}, "amount to undecided"),
    ("min-none-exists-marginals", flipped("feasible", False) | {"lottery": []}, "amount to none-exists"),
    ("floor-subsidy", {f"{LEVELS}/0/bound/0/floors": [0]}, "the bound is too weak"),
    ("floor-subsidy", {"instance/floors/0/min": 0}, "the bound is too weak"),
    ("floor-subsidy", {"instance/floors/0/items": ["a", "b"]}, "the bound is too weak"),
    ("floor-enumerate", {"instance/floors/0/min": 0}, "the bound is too weak"),
    ("floor-matrix-not-feasible", {"marginals/ann": {"b": 1}}, "the bound is too weak"),
    ("min-bonus", {f"{LEVELS}/0/bound/0/mins": {}}, "the bound is too weak"),
    ("min-bonus", {f"{BO}/min": 0}, "the bound is too weak"),
    ("min-bonus", {f"{LEVELS}/0/bound/0/mins/ann": 1}, "the bound is too weak"),
    ("priority-levels", {f"{LEVELS}/0/bound/0/prices/b": 1}, "the bound is too weak"),
    ("priority-levels", {f"{LEVELS}/1/bound/0/prices": {}}, "the bound is too weak"),
    ("priority-levels", {f"{LEVELS}/0/weights/bo": {"a": 0}}, "an agent below the priority has a weight"),
    ("priority-levels", {f"{BO}/priority": 1, f"{LEVELS}/0": DROP}, "bo envies ann"),
    ("priority-not-efficient", {f"{BO}/priority": 1}, "bo loses"),
    ("priority-not-efficient", {f"{BO}/priority": 2}, "bo loses"),
    ("priority-not-envy-free", {f"{BO}/priority": 2}, "envy of a higher priority does not count"),
    ("priority-possible-envy-free", {f"{BO}/priority": 1}, "bo envies ann under these utilities"),
    ("priority-possible-envy-free", {f"{BO}/priority": 2}, "bo envies ann under these utilities"),
    ("priority-possible-envy-free", {f"{BO}/priority": -1, "instance/agents/cy": {"ranking": ["b"], "priority": -1}},
     "cy envies bo under these utilities"),
    ("priority-not-possible-envy-free", {f"{BO}/priority": 2}, "envy of a higher priority does not count"),
    ("priority-equal-treatment", {f"{BO}/priority": 1}, "two equal agents have different odds"),
    ("priority-not-equal-treatment", {f"{EQUAL}/other": "cy"}, "the agents are not equal"),
    ("priority-not-equal-treatment", {f"{BO}/min": 1}, "the agents are not equal"),
    ("min-none-exists-marginals", {f"{BO}/priority": 1}, "that envy does not count"),
    ("min-none-exists-marginals", {"instance/items": {"a": 2, "b": 1}}, "no contradiction"),
    ("min-none-exists-assignments", {f"{BO}/min": 0}, "an assignment is left out"),
    ("floor-none-exists", {"instance/floors/0/min": 0}, "no contradiction"),
    ("floor-none-exists", {"instance/floors/0/items": ["a", "b"]}, "a variable is not ruled out"),
    ("floor-none-exists", {"instance/items/+": "c", "instance/pools": [{"items": ["a", "c"], "max": 2}],
                           "instance/floors/+": {"items": ["b", "c"], "min": 1},
                           f"{PROOF}/tree/0/cases/+": ["pool", 0], f"{PROOF}/tree/+": {
                               "envy": [], "rows": [[["pool", 0], -1], [["item", "a"], 1]]}},
     "nested pools and floors"),
    ("priority-none-exists-trade", {"instance/agents/di/priority": 1}, "the trade is no improvement"),
    ("priority-none-exists-trade", {"instance/agents/di/priority": 2}, "the trade is no improvement"),
    ("not-efficient", {"instance/agents/cy": {"ranking": ["a"]}, f"{EFFICIENT}/agent": "cy"}, "cy gains nothing"),
    ("efficient", {"instance/items": ["a", "b", "\u00c5", "\u212b"]}, "two names are the same"),
    ("efficient", {"instance/pools": [{"items": ["a"], "max": -1}], "claims/sd-efficient": DROP}
     | flipped("feasible", False), "not negative"),
]  # fmt: skip

# Without their rule, these would leave the checker nothing to work on.
MALFORMED = [
    ("no-worse-off", {"baseline": DROP}, "this claim needs a baseline"),
    ("no-worse-off", {"baseline": None}, "expected an object"),
    ("no-worse-off", {"baseline/cy": {}}, "the name cy is unknown"),
    ("no-worse-off", {"baseline/bo/d": 0}, "the name d is unknown"),
    ("no-worse-off", {f"{WORSE}/agent": "ann"}, "the field agent is missing or not expected"),
    ("no-justified-envy", {f"{JUSTIFIED}/agent": "ann"}, "the field agent is missing or not expected"),
    ("efficient", FORMAT_3, "the field bound is missing or not expected"),
    ("efficient", {"claims": []}, "expected an object, found list"),
    ("efficient", {"lottery": {}}, "lottery: expected a list, found dict"),
    ("efficient", {"status": DROP}, "the field status is missing"),
    ("efficient", {"marginals": {}}, "the field lottery is missing or not expected"),
    ("efficient", {"existence": None}, "existence: expected an object"),
    ("efficient", {"claims/feasible/holds": DROP}, "must be true, false or null"),
    ("efficient", {"claims/feasible/because": "I say so"}, "the field because"),
    ("efficient", {f"{EFFICIENT}/holds": None, "status": "undecided"}, "the field bound"),
    ("envy-free", {f"{ENVY}/theirs": 5}, "the field theirs"),
    ("equal-treatment", {f"{EQUAL}/agent": "ann"}, "the field agent"),
    ("efficient", {"claims/just": {"holds": None}, "status": "undecided"}, "the name just"),
    ("existence-undecided", {"existence/property": "feasible"}, "the name feasible"),
    ("none-exists-assignments", {"existence/property": "equal-treatment"}, "the name equal-treatment"),
    ("efficient", {"instance/items/+": 7}, "an item needs a name"),
    ("efficient", {"instance/items": "ab"}, "instance: expected an object"),
    ("efficient", {"instance/items": {"a": 1, "b": -1}}, "not negative"),
    ("efficient", {"instance/constraints/0/type": "oracle"}, "the name oracle"),
    ("efficient", {"instance/constraints/0/items": None}, "expected a list"),
    ("efficient", {f"{ANN}/ranking/+": "z"}, "the name z"),
    ("efficient", {f"{ANN}/ranking": ["a", ["b", "a"]]}, "a list repeats a name"),
    ("efficient", {f"{ANN}/ranking": ["a", [["b"]]]}, "expected a list of names"),
    ("every-constraint", {f"{ANN}/constraints/1/pairs/0": ["a", "b", "c"]}, "expected a list of 2"),
    ("every-constraint", {f"{ANN}/constraints/0/max": f"-{TINY}"}, "not negative"),
    ("efficient", {"lottery/0/probability": True}, "expected a number, found bool"),
    ("efficient", {f"{EFFICIENT}/bound/+": {"prices": {}}}, "the tree has a node too many"),
    ("efficient", {f"{EFFICIENT}/bound/0/prices/z": 0}, "the name z"),
    ("efficient", {f"{EFFICIENT}/weights/zed": {}}, "the name zed"),
    ("efficient", {f"{EFFICIENT}/weights/ann": {"a": "1/2"}}, "expected a whole number"),
    ("efficient-pools", {f"{EFFICIENT}/bound/0/pools": DROP}, "expected a list of 1"),
    ("efficient-pools", {f"{EFFICIENT}/bound/0/pools/0": -1}, "not negative"),
    ("efficient-branching", {f"{EFFICIENT}/bound/0/item": ["a"]}, "the name list"),
    ("matrix-not-feasible", {"claims/feasible/worth/ann/a": "3/2"}, "expected a whole number"),
    ("ex-post-efficient-each", {f"{EX_POST}/proofs": []}, "each assignment needs a proof"),
    ("ex-post-efficient-each", {f"{EX_POST}/proofs/+": NO_WEIGHTS}, "each assignment needs a proof"),
    ("not-ex-post-efficient", {f"{EX_POST}/assignment": 3}, "there is no such assignment"),
    ("necessarily-efficient", {f"{NECESSARY}/tree/3/agent": "ann"}, "the name ann"),
    ("necessarily-efficient", {f"{NECESSARY}/tree/1/weights/bo": {"a": -1}}, "nothing is assumed about bo"),
    ("proportional-prices", {f"{SHARE}/prices/1": DROP}, "a top set of bo has no prices"),
    ("not-proportional", {f"{SHARE}/bundles/0": share("1/2", "b")}, "the name b"),
    ("not-proportional", {f"{SHARE}/bundles/+": share("0.51")}, "sum to more than 1"),
    ("not-proportional", {f"{SHARE}/bundles/+": share(-1)}, "not negative"),
    ("not-possible-envy-free", {f"{POSSIBLE}/swaps/0/keeps/0/0": ["a"]}, "never held, or is listed twice"),
    ("not-possible-envy-free", {f"{POSSIBLE}/swaps/0/keeps/+": [["a", "b"], ["b"]]}, "or is listed twice"),
    ("not-possible-envy-free", {f"{POSSIBLE}/swaps/+": {"other": "bo", "probability": -1, "keeps": []}}, "negative"),
    ("none-proportional", {f"{PROOF}/shares/0/weight": -1}, "not negative"),
    ("none-exists-assignments", under_a_trade([[["assignment", True], 1]], []), "unknown label"),
    ("none-exists-assignments", under_a_trade([[["assignment", 6], 1]], []), "unknown label"),
    ("none-exists-marginals", {"instance/constraints/+": cap(2, "cd")}, "needs nested caps"),
    ("none-exists-marginals", {"instance/pools": [{"items": list(p), "max": 2} for p in ("ab", "bc")]}, "nested pools"),
    ("proportional", {"lottery": [entry("1/2", ann="a"), entry("1/2", ann="", bo="a")]}, "has no prices"),
    ("not-possible-envy-free", {f"{POSSIBLE}/swaps/0/keeps/+": [[], []]}, "never held"),
    ("not-possible-envy-free", {f"{BO}/ranking": ["b", "c"]}, "cannot keep those items"),
    ("envy-free", refuted([STRAIGHT]) | {f"{who}/ranking": [["a", "b"]] for who in (ANN, BO)}, "is left out"),
    # The second child assumes that the first case is slack, but has a leaf that needs it tight.
    ("none-exists-marginals", {f"{PROOF}/tree/4": MARGINAL_TREE[3]}, "may be slack has a negative multiplier"),
    ("priority-levels", {f"{LEVELS}/1": DROP}, "expected a list of 2"),
    ("priority-levels", {f"{LEVELS}/+": NO_WEIGHTS}, "expected a list of 2"),
    ("priority-levels", {f"{LEVELS}/0/holds": True}, "the field holds"),
    ("priority-levels", {f"{BO}/priority": "1/2"}, "expected a whole number"),
    ("priority-levels", {f"{BO}/min": -1}, "not negative"),
    ("priority-levels", {f"{BO}/min": "1/2"}, "expected a whole number"),
    ("priority-levels", {SHARE: {"holds": None}, "status": "undecided"}, "the name sd-proportional"),
    ("priority-levels", {NECESSARY: {"holds": None}, "status": "undecided"}, "the name necessarily-efficient"),
    ("no-worse-off", {"baseline/ann": {"a": ["1/2"]}}, "expected a number, found list"),
    ("floor-not-feasible", {"existence/property": "sd-proportional"}, "the name sd-proportional"),
    ("efficient", {"format": "fairlot-certificate/2"}, "the field bound"),
    ("floor-enumerate", {"format": "fairlot-certificate/1", "instance/floors": DROP}, "the field bound"),
    ("floor-subsidy", {f"{LEVELS}/0/bound/0/floors": DROP}, "expected a list of 1"),
    ("floor-subsidy", {"instance/floors/0/min": -1}, "not negative"),
    ("floor-subsidy", {"instance/floors/0/min": "1/2"}, "expected a whole number"),
    ("floor-subsidy", {"instance/floors/0/items/+": "z"}, "the name z"),
    ("floor-subsidy", {f"{LEVELS}/0/bound/0/mins": {"zed": 0}}, "the name zed"),
    ("min-none-exists-marginals", {f"{BO}/min": 0}, "unknown label"),
    ("min-none-exists-assignments", {f"{PROOF}/over/+": {"ann": ["a"]}}, "below the minimum of 1"),
    ("min-bonus", {"lottery": [entry(0), entry(1, ann="b")]}, "assignment 2 gives bo 0 items"),
    ("min-bonus", {"lottery": [entry("1/2", ann="b", bo="a"), entry("1/2", bo="")]}, "assignment 2 gives bo 0 items"),
    ("floor-subsidy", {"instance/floors/+": {"items": ["a"], "min": 1}}, "0 seats of {a}, below the floor of 1"),
    ("feasible", {"instance/agents": {}, "lottery": [entry(1)], "instance/constraints/0/max": -1}, "not negative"),
    ("feasible", {"instance/items": {"a": 1, "b": "3/2"}}, "expected a whole number"),
    ("every-constraint", {f"{BO}/constraints/0/edges/c": ["u"]}, "expected a list of 2"),
    ("every-constraint", {f"{BO}/constraints/1/type": "affine"}, "the name affine"),
    ("efficient", {f"{EFFICIENT}/bound": chain(1001)}, "the limit is 1,000 levels"),
]

# The edges of the rules, on the side that is allowed.
ALLOWED = [
    ("worse-off", {f"{ANN}/priority": -1, f"{BO}/priority": -1, SHARE: {"holds": None}}),
    ("efficient", {f"{EFFICIENT}/weights/ann": {"a": 0}}),
    ("envy-free", {"instance/items/+": "late", f"{ANN}/ranking": [["a", "b"], "late"]}),
    ("priority-levels", {f"{LEVELS}/0/weights/bo": {}, f"{BO}/priority": -3, f"{BO}/min": 1}),
    ("priority-levels", {"lottery": [entry(0), entry(1, ann="a", bo="b"), entry(0)], f"{BO}/min": 1}),
    ("priority-equal-treatment", {f"{BO}/priority": 1, f"{BO}/min": 1}),
    ("priority-not-efficient", {"instance/agents/cy": {"ranking": ["a"], "priority": 1}}),
    ("priority-not-possible-envy-free", {f"{BO}/priority": 1}),
    ("not-feasible", {"lottery": [entry(2, ann="a"), entry(-1, ann="b")]}),
    ("efficient", {"instance/constraints/+": {"type": "sets", "maximal": []}, "lottery": [entry(1)],
                   f"{EFFICIENT}/bound/0/prices": {}}),
    # The prices for a top set need not cover the items below it.
    ("proportional", {"instance": {"items": {"a": 2, "b": 2}, "pools": [{"items": ["a"], "max": 1}],
                                   "agents": {"ann": {"ranking": ["a", "b"]}, "bo": {"ranking": []}}},
                      "lottery": [entry("1/2", ann="ab"), entry("1/2", ann="b")],
                      f"{SHARE}/prices": [{"agent": "ann", "top": "a", "prices": {}, "pools": [1]},
                                          {"agent": "ann", "top": "b", "prices": {"b": 1}, "pools": [1]}]}),
    ("min-bonus", {f"{LEVELS}/0/bound/0/mins/bo": "3/2"}),
    ("min-bonus", {f"{LEVELS}/0/bound": "enumerate"}),
    ("floor-subsidy", {f"{LEVELS}/0/bound/0": {"prices": {"a": "1/2"}, "floors": ["1/2"]}}),
    ("floor-matrix-not-feasible", {"instance/floors/0/min": 2, "claims/feasible/bound": "enumerate",
                                   "marginals/ann": {"b": -1}}),
    ("feasible", {"instance/constraints/0/max": 0.1e1, "instance/items": {"a": "2/2", "b": 1.0}}),
    ("none-exists-trades", {f"{PROOF}/tree/0/trade/+": [SECOND, 0]}),
    ("none-exists-marginals", {f"{PROOF}/tree/3/rows/+": [["item", "e"], 0]}),
    ("not-necessarily-efficient", {BO: {"ranking": []}}),
    ("proportional-prices", {"instance/items/c": 0, f"{SHARE}/prices/0/prices": {"c": "1/2"}}),
    ("not-possible-envy-free", {f"{POSSIBLE}/swaps/0/probability": "1/2", f"{POSSIBLE}/swaps/+": {
        "other": "bo", "probability": "1/2", "keeps": [[["c"], ["c"]]]}}),
]  # fmt: skip

OTHER_FILES = [
    ({"baseline": {"marginals": {}}}, "the certificate has no baseline"),
    ({"instance": edited("not-efficient")["instance"]}, "about another instance"),
    ({"lottery": {"lottery": [{"probability": 1, "assignment": STRAIGHT}]}}, "about another lottery"),
]


def rejection(document, **options):
    """The message, and the line of the rule that failed."""
    with pytest.raises(Rejected) as caught:
        reading.load(document) if isinstance(document, bytes) else checked(document, **options)
    error = caught.value
    while isinstance(error.__context__, Rejected):
        error = error.__context__
    frame = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.name != "require"][-1]
    return str(caught.value), (Path(frame.filename).stem, frame.lineno)


def named(cases):
    return [pytest.param(*case, id=f"{case[0]}: {case[2]}") for case in cases]


@pytest.mark.parametrize(("fixture", "edits", "reason"), named(ONE_RULE + MALFORMED))
def test_it_is_rejected_for_its_reason(fixture, edits, reason):
    document = edited(fixture, edits)
    assert reason in rejection(document)[0]
    assert "the limit" in reason or not by_both(json.dumps(document).encode())[0]  # the plain one has no such limit


@pytest.mark.parametrize(("fixture", "edits", "reason"), named(ONE_RULE))
def test_it_breaks_no_other_rule(monkeypatch, fixture, edits, reason):
    document, strict = edited(fixture, edits), reading.require
    module, line = rejection(document)[1]

    def lenient(condition, cause):
        strict(condition or sys._getframe(1).f_lineno == line, cause)

    monkeypatch.setattr(f"certify.checker.{module}.require", lenient)
    assert checked(document).status


@pytest.mark.parametrize(("fixture", "edits"), ALLOWED)
def test_it_is_still_accepted(fixture, edits):
    document = edited(fixture, edits)
    assert by_both(json.dumps(document).encode())[0].status == document["status"]


@pytest.mark.parametrize("fixture", VALID)
def test_an_unknown_name_is_rejected_in_every_sort_of_place(fixture):
    document, seen = edited(fixture), set()
    known = [*document["instance"]["agents"], *document["instance"]["items"]]
    for owner, key in places([document["claims"], document.get("existence")]):
        value, sort = owner[key], (tuple(owner) if isinstance(owner, dict) else len(owner), key)
        if value in known and sort not in seen:
            seen.add(sort)
            owner[key] = "nobody"
            assert any(word in rejection(document)[0] for word in ("nobody", "unknown label"))
            by_both(json.dumps(document).encode())
            owner[key] = value


@pytest.mark.parametrize(("options", "reason"), OTHER_FILES)
def test_it_is_rejected_beside_another_file(options, reason):
    assert reason in rejection(edited("efficient"), **options)[0]


def test_every_rule_has_a_case():
    """The rules of a receipt are tested with the exported checker."""
    rules = {
        (path.stem, node.lineno)
        for path in Path(checker.__file__).parent.glob("*.py")
        if path.stem not in ("draw", "standalone")
        for function in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(function, ast.FunctionDef) and function.name != "require"
        for node in ast.walk(function)
        if isinstance(node, ast.Call) and ast.unparse(node.func) in ("require", "Rejected", "TooLarge")
    }
    broken = {rejection(edited(fixture, edits))[1] for fixture, edits, _ in ONE_RULE + MALFORMED}
    broken |= {rejection(edited("efficient"), **options)[1] for options, _ in OTHER_FILES}
    broken.add(rejection(edited("no-worse-off"), baseline={"marginals": {}})[1])
    broken |= {rejection(text)[1] for text in (b"{", b"[" * 100_000, b'{"a": 1, "a": 1}')}
    assert rules == broken
