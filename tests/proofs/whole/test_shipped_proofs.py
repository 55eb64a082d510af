"""Coq's verdict on the shipped files, and on false changes to them. From an empty cache this takes minutes."""

import shutil
import subprocess
from contextlib import closing

import pytest

from proofs.cache import Cache
from proofs.coq import sources
from proofs.coq.audit import NO_ASSUMPTIONS, audit
from proofs.coq.compiler import Compiler
from proofs.coq.pins import write_pins
from proofs.coq.sources import Sources
from tests.proofs.running import run

USUAL_CACHE = Cache().folder  # read before each test is given an empty one


@pytest.fixture(autouse=True)
def usual_cache(coq, monkeypatch):
    monkeypatch.setenv("FAIRLOT_CACHE", str(USUAL_CACHE))


def test_every_file_compiles_and_every_theorem_is_accepted():
    with closing(Compiler(Sources(), 1800, Cache())) as compiler:
        compiler.build(compiler.sources.texts)
        assert audit(compiler, compiler.sources.theorem_names()) == {}


@pytest.mark.parametrize(
    ("name", "file", "true", "false"),
    [
        ("proposition-1", "Paper", "forall i v, consistent (place I i) v -> content", "forall i v, content"),
        ("lemma-3", "Paper", "lottery I p -> proportional I p -> envy_free", "lottery I p -> False -> envy_free"),
        ("planning-b", "Planning", "b e < K -> ", "b e < 0 -> "),
        ("certificate-rules", "Certificate", "< (B + 1)%:~R", "<= (B + 1)%:~R"),
    ],
    ids=lambda value: value.split()[0],
)
def test_a_false_change_turns_its_row_even_if_it_is_pinned(tmp_path, monkeypatch, name, file, true, false):
    root = shutil.copytree(sources.ROOT, tmp_path / "coq")
    path = root / "theories" / f"{file}.v"
    text = path.read_text(encoding="utf-8")
    assert text.count(true) == 1
    path.write_text(text.replace(true, false), encoding="utf-8")
    monkeypatch.setattr(sources, "ROOT", root)
    write_pins(Sources())
    ran = run("prove", name, "--time-limit", 1800, "--json")
    (row,) = ran.json["statements"]
    assert (ran.code, row["result"], row["all-sizes"]) == (3, "unknown", False)
    assert "Coq rejects" in row["scope"] and f"{file}.v" not in row["scope"]


def test_the_project_of_a_folder_to_cite_builds_by_the_steps_in_its_report(tmp_path):
    assert run("prove", "rank-polytope", "--no-coq", "--out", tmp_path).code == 0
    steps = "coq_makefile -f _CoqProject -o Makefile && make"
    assert steps in (tmp_path / "REPORT.md").read_text(encoding="utf-8")
    subprocess.run(["sha256sum", "--quiet", "-c", "SHA256SUMS"], cwd=tmp_path, check=True)
    assert NO_ASSUMPTIONS in subprocess.check_output(steps, shell=True, cwd=tmp_path / "coq", text=True)
