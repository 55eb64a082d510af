"""`all-sizes` is set when Coq has accepted the pinned theorem in this run, and at no other time.

The Coq files here are stand-ins that compile at once. `tests/proofs/whole` has the tests of the shipped ones.
"""

import json
import shutil
import subprocess
import sys
from contextlib import closing

import pytest

from proofs import prove
from proofs.cache import Cache, sha256
from proofs.catalogue import STATEMENTS
from proofs.coq import installation, sources
from proofs.coq.audit import NO_ASSUMPTIONS, audit
from proofs.coq.compiler import Compiler
from proofs.coq.coverage import COVERAGE, Coverage
from proofs.coq.errors import Unproved
from proofs.coq.pins import Pins, pinned_text, write_pins
from proofs.coq.sources import Sources
from tests.proofs.running import run

STATEMENT = "forall n : nat, n <= S n"
PROOF = "Theorem claim_holds : claim. Proof. unfold claim; auto. Qed."
EXAMPLE = "Example claim_example : 2 <= 3. Proof. apply claim_holds; auto. Qed."


@pytest.fixture
def write(coq, tmp_path, monkeypatch):
    """Writes a statement, its proof and its example in place of the shipped files, as the cover of one quick row."""
    (tmp_path / "theories").mkdir()
    monkeypatch.setattr(sources, "ROOT", tmp_path)
    monkeypatch.setitem(STATEMENTS, "footnote-2", STATEMENTS["footnote-2"]._replace(coverage=Coverage(("claim",))))
    monkeypatch.setitem(STATEMENTS, "example-1", STATEMENTS["example-1"]._replace(coverage=None))

    def write(statement=STATEMENT, proof=PROOF, example=EXAMPLE, words="", pin=True):
        (tmp_path / "theories/Words.v").write_text(words)
        (tmp_path / "theories/Paper.v").write_text(
            f"From Fairlot Require Export Words.\nDefinition claim := {statement}."
        )
        (tmp_path / "theories/Proofs.v").write_text(f"From Fairlot Require Export Paper.\n{proof}\n{example}\n")
        if pin:
            write_pins(Sources())

    return write


def proved(*words):
    """The report on the covered row, with that row's fields."""
    report = run("prove", "footnote-2", "--json", *words).json
    return report | report["statements"][0]


def test_the_pins_are_those_of_the_shipped_files():
    assert Pins(Sources()).text == pinned_text(Sources()), "run: python -m proofs.coq pin"


def test_every_theorem_belongs_to_a_row_and_every_row_has_its_theorems():
    assert Sources().theorem_names() == sorted({name for row in COVERAGE.values() for name in row.theorems})
    assert set(COVERAGE) <= set(STATEMENTS)


def test_only_the_errata_have_no_proof_in_coq_and_a_scope_says_what_its_proof_leaves_out():
    uncovered = [name for name, statement in STATEMENTS.items() if statement.coverage is None]
    assert uncovered == [name for name in STATEMENTS if name.startswith("erratum-")]
    assert STATEMENTS["figure-1-n-m-i-h"].coverage.scope == "proved in full in Coq (theorem_5)"
    assert "marginals only" in COVERAGE["theorem-9"].scope and "repaired" in COVERAGE["theorem-8"].scope


@pytest.mark.parametrize("edit", ["True \\/ ", "False -> ", "#|item| = 2%N -> "])
def test_the_shipped_lemma_1_loses_its_row_when_it_is_weakened(coq, tmp_path, monkeypatch, edit):
    paper = shutil.copytree(sources.ROOT, tmp_path / "coq") / "theories/Paper.v"
    start, opening, rest = paper.read_text(encoding="utf-8").partition("forall R item F place (x : item -> R), ")
    paper.write_text(start + opening + edit + rest, encoding="utf-8")
    monkeypatch.setattr(sources, "ROOT", tmp_path / "coq")
    monkeypatch.setitem(STATEMENTS, "lemma-1", STATEMENTS["lemma-1"]._replace(check=lambda _: "proved"))
    (row,) = prove("lemma-1")
    assert (row.result, row.all_sizes) == ("unknown", False) and "Paper.v is not the text that is pinned" in row.scope


def test_only_a_row_with_an_accepted_proof_has_all_sizes_and_the_pinned_hash_is_printed(write, tmp_path):
    write()
    covered, other = prove(["footnote-2", "example-1"])
    assert (covered.all_sizes, other.all_sizes) == (True, False)
    assert "all sizes in Coq" in covered.scope and covered.notes[0] == "Apart from Coq: proved"
    assert sha256((tmp_path / "pins.json").read_bytes()) in run("prove", "footnote-2").out


@pytest.mark.parametrize(
    ("statement", "example"),
    [
        ("True", "Example claim_example : True. Proof. apply claim_holds. Qed."),
        (f"False -> {STATEMENT}", "Example claim_example : False -> 2 <= 3. Proof. intro; now apply claim_holds. Qed."),
        ("forall n : nat, n = 2 -> n <= S n", EXAMPLE),
    ],
    ids=["True", "a false premise", "a premise that fixes the size"],
)
def test_a_statement_that_is_weakened_and_still_proved_turns_its_row(write, statement, example):
    write()
    write(statement, example=example, pin=False)
    row = proved()
    assert (row["status"], row["result"], row["all-sizes"]) == ("undecided", "unknown", False)
    assert "Paper.v is not the text that is pinned" in row["scope"]


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"words": "Notation S := (fun n : nat => n).", "pin": False}, "Words.v is not the text that is pinned"),
        ({"example": "Example claim_example : claim. exact claim_holds. Qed.", "pin": False}, "not stated as it is"),
        ({"example": f"(* (* *) {EXAMPLE} *)", "pin": False}, "no Coq file has 'Example claim_example'"),
        ({"proof": f"Definition claim := 0 = 0.\n{PROOF}", "pin": False}, "stands both in Paper.v and in Proofs.v"),
        ({"statement": "False"}, "Coq rejects Proofs.v"),
    ],
)
def test_a_fault_in_the_files_turns_the_row(write, changes, reason):
    write()
    write(**changes)
    row = proved()
    assert (row["result"], row["all-sizes"]) == ("unknown", False)
    assert reason in row["scope"]


def test_an_audit_refuses_each_thing_less_than_a_proof_and_no_other_theorem(write, tmp_path):
    holds, applies = ": @. unfold @; auto. Qed.", ": 2 <= 3. apply @_holds; auto. Qed."
    cases = {
        "admitted": ("", ": @. Admitted.", applies, "rests on assumptions"),
        "axiom": ("Axiom a : @.", ": @. exact a. Qed.", applies, "rests on assumptions"),
        "no_example": ("", holds, ": 2 <= 3. Admitted.", "rests on assumptions"),
        "weaker": ("", ": 0 = 0 -> @. unfold @; auto. Qed.", applies, "as stated"),
        "premise": ("", holds, "(H : False) " + applies, "its example assumes False"),
        "unused": ("", holds, ": 2 <= 3. auto. Qed.", "does not use unused_holds"),
    }
    write(pin=False)
    (tmp_path / "theories/More.v").write_text("".join(f"Definition {name} := {STATEMENT}.\n" for name in cases))
    proofs = (f"{a} Theorem @_holds {b} Example @_example {c}\n".replace("@", n) for n, (a, b, c, _) in cases.items())
    (tmp_path / "theories/Faults.v").write_text(f"From Fairlot Require Import More.\n{''.join(proofs)}")
    write_pins(Sources())
    with closing(Compiler(Sources(), 600, Cache())) as compiler:
        failures = audit(compiler, ["claim", *cases])
    assert set(failures) == set(cases)
    for name, (*_, reason) in cases.items():
        assert reason in str(failures[name])


def test_only_what_an_edit_reaches_is_compiled_again_and_a_damaged_entry_is_not_used(write):
    def work(*words):
        report = proved(*words)
        assert report["all-sizes"]
        return report["fresh"], report["coq"]["compiled"]

    everything = ["Words", "Paper", "Proofs"]
    write()
    assert work() == (True, everything)
    assert work() == (False, [])
    write(proof=f"{PROOF} (* edited *)")
    assert work() == (False, ["Proofs"])
    write(words="Definition other := 0.")
    assert work() == (True, everything)
    assert work("--fresh") == (True, everything)
    for entry in Cache().folder.iterdir():
        entry.write_bytes(entry.read_bytes()[:-1])
    assert work() == (True, everything)


def test_the_folder_of_evidence_is_checked_without_fairlot(write, tmp_path):
    write()
    out = tmp_path / "out"
    ran = run("prove", "footnote-2", "2,g,h,i", "--out", out)
    assert sha256((out / "SHA256SUMS").read_bytes()) in ran.out
    files = {path.relative_to(out).as_posix(): path.read_bytes() for path in out.rglob("*") if path.is_file()}
    listed = dict(line.split("  ")[::-1] for line in files.pop("SHA256SUMS").decode().splitlines())
    assert listed == {name: sha256(content) for name, content in files.items()}
    assert not [name for name, content in files.items() if str(tmp_path).encode() in content]
    report = json.loads(files["report.json"])
    assert report["coq"]["statements-sha256"] == sha256(files["coq/pins.json"])
    assert report["coq"]["version"] in files["REPORT.md"].decode()

    (theorem,) = (row for row in report["relied-on"] if row["name"] == "theorem-4")
    certificate = next(name for name in theorem["files"] if name.endswith(".cert.json"))
    assert subprocess.run([sys.executable, "-I", "-S", "checker.py", certificate], cwd=out).returncode == 1
    options, _, *modules = files["coq/_CoqProject"].decode().splitlines()
    printed = [subprocess.check_output(["coqc", *options.split(), name], cwd=out / "coq") for name in modules]
    assert printed[-1].decode().strip() == NO_ASSUMPTIONS


def test_when_coq_only_runs_out_of_time_a_row_keeps_the_verdict_and_scope_of_z3(write):
    write(proof=f"Goal True. do 2000000000 idtac. Abort. {PROOF}")
    row = proved("--time-limit", 1)
    assert (row["status"], row["result"], row["all-sizes"], row["scope"]) == ("holds", "confirmed", False, "proved")
    assert "time limit" in row["notes"][-1]


@pytest.mark.parametrize(
    ("trouble", "words"),
    [
        ("no program", "no program absent was found"),
        ("another program", "does not tell its version"),
        ("no library", "but it finds no mathcomp.absent"),
        ("another version", "and Coq rejects Proofs.v"),
    ],
)
def test_an_unusable_coq_is_named_and_the_row_keeps_its_scope(write, monkeypatch, trouble, words):
    write(proof=f"{PROOF} Check a_lemma_of_other_versions.")
    if trouble == "no library":
        monkeypatch.setattr(installation, "LIBRARIES", ["mathcomp.absent"])
    elif trouble == "another version":
        monkeypatch.setattr(installation, "TESTED", {})
    else:
        monkeypatch.setenv("FAIRLOT_COQC", "absent" if trouble == "no program" else sys.executable)
    row = proved()
    assert (row["result"], row["all-sizes"], row["scope"]) == ("confirmed", False, "proved")
    assert words in row["notes"][-1] and installation.PACKAGES in row["notes"][-1]


@pytest.mark.parametrize(
    "words", ["From Fairlot Require Paper.", "Require Import Arith\n Fairlot.Paper.", "Require Paper."]
)
def test_every_form_of_require_is_read_and_a_cycle_is_an_error(write, words):
    write(words=words, pin=False)
    with pytest.raises(Unproved, match="requires itself"):
        Sources().needed_for(["Proofs"])
