"""`all-sizes` is set when Coq has accepted the stated theorem in this run, and at no other time."""

import os
import re
import shutil
from contextlib import closing

import pytest

from proofs import prove
from proofs.catalogue import STATEMENTS
from proofs.coq import assistant
from proofs.coq.assistant import PACKAGES, STATEMENT_FILES, THEORIES, Assistant, Unproved
from proofs.coq.coverage import COVERAGE
from tests.proofs.running import run

THEOREMS = [name for coverage in COVERAGE.values() for name in coverage.theorems]
slow = pytest.mark.skipif(not os.environ.get("FAIRLOT_ALL_QUERIES"), reason="slow; set FAIRLOT_ALL_QUERIES=1")


@pytest.fixture(scope="module")
def coq():
    with closing(Assistant(600)) as probe:
        if not probe.available:
            pytest.skip(f"Coq is not installed: apt install {PACKAGES}")


@pytest.fixture
def theories(coq, tmp_path, monkeypatch):
    """Stands in for the shipped files, with a Lemma 1 that compiles at once."""

    def write(statement="True", proof="Theorem lemma_1_holds : lemma_1. Proof. exact I. Qed.", example="exact I. Qed."):
        (tmp_path / "Paper.v").write_text(f"\nDefinition lemma_1 := {statement}.\n")
        (tmp_path / "Proofs.v").write_text(
            f"From Fairlot Require Export Paper.\n{proof}\nExample lemma_1_example : True. Proof. {example}\n"
        )

    monkeypatch.setattr(assistant, "THEORIES", tmp_path)
    return write


@slow
def test_coq_accepts_every_shipped_theorem(coq):
    with closing(Assistant(600)) as checker:
        checker.check(*THEOREMS)
        assert set(checker._failures) == {path.stem for path in THEORIES.glob("*.v")}


def test_every_stated_theorem_belongs_to_a_row():
    stated = "".join((THEORIES / f"{name}.v").read_text(encoding="utf-8") for name in STATEMENT_FILES)
    assert sorted(re.findall(r"^Definition (\w+) := forall R ", stated, re.MULTILINE)) == sorted(THEOREMS)
    assert set(COVERAGE) <= set(STATEMENTS)


@pytest.mark.parametrize(
    ("name", "file", "true", "false"),
    [
        ("proposition-1", "Paper", "forall i v, consistent (place I i) v -> content", "forall i v, content"),
        pytest.param("theorem-2", "Paper", "matroids I -> one_ranking I", "one_ranking I", marks=slow),
        pytest.param("planning-a", "Planning", "b e < K -> ", "b e < 0 -> ", marks=slow),
        pytest.param("certificate-rules", "Certificate", "< (B + 1)%:~R", "<= (B + 1)%:~R", marks=slow),
    ],
    ids=lambda value: value.split()[0],
)
def test_a_false_change_to_a_stated_theorem_turns_its_row(coq, tmp_path, monkeypatch, name, file, true, false):
    path = shutil.copytree(THEORIES, tmp_path / "theories") / f"{file}.v"
    text = path.read_text(encoding="utf-8")
    assert text.count(true) == 1
    path.write_text(text.replace(true, false), encoding="utf-8")
    monkeypatch.setattr(assistant, "THEORIES", path.parent)
    ran = run("prove", name, "--json")
    (row,) = ran.json["statements"]
    assert (ran.code, row["result"], row["all-sizes"]) == (3, "unknown", False)
    assert "Coq rejects" in row["scope"] and f"{file}.v" not in row["scope"]


def test_only_a_row_with_an_accepted_proof_has_all_sizes(theories):
    theories()
    lemma, footnote = run("prove", "lemma-1", "footnote-2", "--json").json["statements"]
    assert (lemma["all-sizes"], footnote["all-sizes"]) == (True, False)
    assert "all sizes in Coq" in lemma["scope"] and "up to 4 items" in lemma["notes"][0]


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"statement": "False"}, "Coq rejects Proofs.v"),
        ({"proof": "Theorem lemma_1_holds : lemma_1. Admitted."}, "rests on assumptions"),
        ({"proof": "Axiom a : lemma_1.\nTheorem lemma_1_holds : lemma_1. exact a. Qed."}, "rests on assumptions"),
        ({"example": "Admitted."}, "rests on assumptions"),
        ({"proof": "Theorem lemma_1_holds : False -> lemma_1. easy. Qed."}, "as stated"),
        ({"proof": "Definition lemma_1 := 0 = 0.\nTheorem lemma_1_holds : lemma_1. easy. Qed."}, "as stated"),
        ({"proof": ""}, "no Coq file has"),
    ],
)
def test_anything_less_than_a_proof_is_refused(theories, changes, reason):
    theories(**changes)
    with closing(Assistant(600)) as checker, pytest.raises(Unproved, match=reason):
        checker.check("lemma_1")


def test_when_coq_only_runs_out_of_time_a_row_keeps_the_verdict_and_scope_of_z3(theories):
    theories(proof="Theorem lemma_1_holds : lemma_1. do 2000000000 idtac. exact I. Qed.")
    ran = run("prove", "lemma-1", "--time-limit", 3, "--json")
    (row,) = ran.json["statements"]
    assert (ran.code, row["result"], row["all-sizes"]) == (0, "confirmed", False)
    assert "up to 4 items" in row["scope"] and "time limit" in row["notes"][-1]


@pytest.mark.parametrize("missing", ["coqc", "mathcomp"])
def test_without_coq_a_row_keeps_its_scope_and_says_what_to_install(monkeypatch, missing):
    if missing == "coqc":
        monkeypatch.setenv("PATH", "")
    else:
        monkeypatch.setattr(assistant, "_PROBE", "From mathcomp Require Import absent.")
    (row,) = prove("lemma-1")
    assert (row.result, row.all_sizes) == ("confirmed", False)
    assert "up to 4 items" in row.scope and PACKAGES in row.notes[-1]
