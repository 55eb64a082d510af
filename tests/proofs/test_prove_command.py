"""What `prove` says when something is false, undecided or mistyped."""

import json
import subprocess
import sys

import pytest
import sympy
import z3

import certify
from proofs import prove
from proofs.cli import main
from proofs.inquiry import Inconclusive, Inquiry, Refuted
from proofs.paper import four_cases, impossibility, instances
from proofs.smt.lotteries import Lottery
from proofs.versions import versions


@pytest.fixture
def report(capsys):
    def run(*words):
        code = main(["prove", "--json", *map(str, words)])
        return code, json.loads(capsys.readouterr().out)

    return run


def results(report):
    return {row["name"]: row["result"] for row in report["statements"]}


def test_only_the_statements_asked_for_are_shown(report):
    code, shown = report("Theorem 4", "2,g,h,i", "theorem-4")
    assert (code, results(shown)) == (0, {"theorem-4": "confirmed", "figure-1-2-g-h-i": "confirmed"})


def test_the_plain_report_has_the_claim_and_the_scope(capsys):
    assert main(["prove", "footnote-2", "--no-coq"]) == 0
    assert " ".join(capsys.readouterr().out.split()).startswith(
        "footnote-2 confirmed Lemma 1 fails outside matroids proved 1 confirmed, 0 refuted, 0 unknown."
    )


def test_a_group_can_be_listed(report):
    assert [row["name"] for row in report("--list", "examples")[1]["statements"]] == [f"example-{k}" for k in "123"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["theorm-5"], "did you mean 'theorem-5'"),
        (["--time-limit", "0"], "positive number"),
        (["--time-limit", "nan"], "positive number"),
        (["--out", __file__], "cannot be used as a folder"),
    ],
)
def test_bad_input(report, words, message):
    code, shown = report(*words)
    assert (code, shown["status"]) == (2, "bad-input")
    assert message in shown["error"]


def test_unknown_is_no_pass_and_spreads_to_what_relies_on_it(report, monkeypatch):
    monkeypatch.setattr(z3.Solver, "check", lambda _: z3.unknown)
    code, shown = report("theorem-4", "2,g,h,h")
    assert (code, set(results(shown).values())) == (3, {"unknown"})


def test_a_false_theorem_is_refuted_with_a_counterexample(report, monkeypatch):
    monkeypatch.setattr(impossibility, "THEOREM_4", instances.EXAMPLE_1)
    code, shown = report("theorem-4")
    assert (code, results(shown)) == (1, {"theorem-4": "refuted"})
    assert "counterexample" in shown["statements"][0]["scope"]


def test_a_misquoted_entry_of_the_lost_matrix_is_refuted(monkeypatch):
    monkeypatch.setitem(four_cases.QUOTED, (1, "a"), 3 * four_cases.ALPHA - four_cases.BETA)
    with pytest.raises(Refuted, match="entry a of agent 2"):
        four_cases.confirm_printed_proof(Inquiry(rely_on=str))


def test_a_vacuous_encoding_fails_its_control(monkeypatch):
    monkeypatch.setattr(Lottery, "efficient", lambda _: z3.BoolVal(False))
    (row,) = prove("theorem-4")
    assert (row.result, "control" in row.scope) == ("unknown", True)


def test_a_disagreement_with_fairlot_is_no_pass(monkeypatch):
    solve = certify.solve
    monkeypatch.setattr(certify, "solve", lambda document, **_: solve(document, method="dictatorship"))
    (row,) = prove("theorem-4")
    assert (row.result, "disagree" in row.scope) == ("unknown", True)


def test_a_false_identity_between_sums_is_refuted():
    k, n = sympy.symbols("k n", integer=True, positive=True)
    f, g = sympy.Function("f")(k), sympy.Function("g")(k)
    with pytest.raises(Refuted):
        Inquiry(rely_on=str).identity("", sympy.Sum(f - g, (k, 1, n)), sympy.Sum(f + g, (k, 1, n)))


def test_a_real_limit_gives_unknown():
    pigeons = [z3.Real(f"pigeon_{k}") for k in range(20)]
    in_holes = (z3.Or([pigeon == hole for hole in range(19)]) for pigeon in pigeons)
    with pytest.raises(Inconclusive, match="unknown"):
        Inquiry(rely_on=str, time_limit=0.01).impossible("pigeons", z3.Distinct(pigeons), *in_holes)


def test_importing_the_package_loads_neither_z3_nor_sympy():
    code = "import sys, proofs; sys.exit(bool({'z3', 'sympy'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_a_row_is_reused_only_if_it_was_confirmed_by_the_same_code_at_the_same_size(report, capsys, monkeypatch):
    def reused(*words, code=0):
        monkeypatch.setattr(sys, "argv", ["fairlot-proofs", "prove", "footnote-2", "--json", *words])
        assert main() == code
        return json.loads(capsys.readouterr().out)["statements"][0]["reused"]

    with monkeypatch.context() as patch:
        patch.setattr(z3.Solver, "check", lambda _: z3.unknown)
        assert not reused(code=3)
    assert [reused(), reused(), reused("--deep"), reused("--fresh")] == [False, True, False, False]
    assert not next(prove("footnote-2")).reused and not report("footnote-2")[1]["statements"][0]["reused"]
    monkeypatch.setitem(versions(), "fairlot-sha256", "that of other code")
    assert not reused()


def test_a_cache_that_cannot_be_written_costs_no_verdict(capsys, monkeypatch):
    monkeypatch.setenv("FAIRLOT_CACHE", __file__)
    monkeypatch.setattr(sys, "argv", ["fairlot-proofs", "prove", "footnote-2", "--no-coq"])
    assert main() == 0
    assert "Nothing is kept for the next run" in capsys.readouterr().err


def test_the_papers_examples_and_impossibilities_are_confirmed(report):
    """`tests/proofs/whole` runs every row."""
    code, shown = report("examples", "theorem-4", "theorem-5", "proposition-4", "proposition-5", "lp-4", "erratum-lp-8")
    assert (code, list(results(shown).values())) == (0, ["confirmed"] * 9)
