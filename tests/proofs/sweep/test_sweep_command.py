import json
import sqlite3
from contextlib import closing
from itertools import product
from pathlib import Path
from types import SimpleNamespace

import pytest
import z3

import certify
from proofs.samples import Cell
from proofs.smt.instance import Instance
from proofs.smt.lotteries import Lottery
from proofs.sweep import questions, trials, workers
from proofs.sweep.journal import journal_in
from proofs.sweep.plan import plan_for
from tests.proofs.running import result_of, run


def sweep(folder, *words):
    return run("sweep", *words, "--workers", 1, "--out", folder, "--json")


@pytest.mark.parametrize("code", ["".join(code) for code in product("2n", "mg", "ih", "ih")])
def test_every_cell_can_be_swept(tmp_path, code):
    ran = sweep(tmp_path, code, "--items", 3, "--count", 5)
    assert ran.json["cell"] == ",".join(code)
    assert ran.json["holds"] + ran.json["none-exists"] == ran.json["instances"] == 5


def test_larger_instances_are_left_to_the_theorems_that_cover_them(tmp_path):
    assert sweep(tmp_path, "n,m,h,i", "--agents", 6, "--items", 7, "--count", 2).json["holds"] == 2


def test_an_exhaustive_sweep_counts_instances_up_to_renaming(tmp_path):
    # Two items have 5 hereditary families, and so 15 unordered pairs of them.
    ran = sweep(tmp_path, "2,g,h,i", "--items", 2, "--exhaustive")
    assert (ran.code, ran.json["instances"], ran.json["distinct"], ran.json["holds"]) == (0, 15, 15, 15)


def test_a_sweep_finds_and_shrinks_a_counterexample_like_theorem_4(tmp_path):
    ran = sweep(tmp_path, "2,g,h,i", "--items", 5, "--first")
    assert (ran.code, ran.json["status"], ran.json["none-exists"]) == (1, "none-exists", 1)
    (path,) = map(Path, ran.json["cases"])
    document = json.loads(path.read_text())["instance"]
    instance = Instance(document)
    assert Cell.of(instance) == Cell.named("2,g,h,i")
    assert len(instance.items) <= 4

    p, solver = Lottery.unknown(instance, "p"), z3.Solver()
    solver.add(p.valid, p.efficient())
    assert (solver.check(), solver.check(p.envy_free())) == (z3.sat, z3.unsat)
    certificate = (tmp_path / "certificates" / path.name).read_bytes()
    assert certify.check(certificate, instance=document).status == "none-exists"
    assert run("regress", tmp_path, "--json").json["passed"] == 1
    assert result_of(sweep(tmp_path, "2,g,h,i", "--items", 5, "--first")) == result_of(ran)


def test_a_larger_count_continues_and_a_smaller_one_reports_its_own_part(tmp_path):
    few = sweep(tmp_path / "a", "2,g,i,h", "--count", 6)
    more = sweep(tmp_path / "a", "2,g,i,h", "--count", 15)
    assert more.json["resumed"] == 6
    assert more.err.startswith("6/15 (40%)")
    assert more.json["digest"] != few.json["digest"]
    assert result_of(more) == result_of(sweep(tmp_path / "b", "2,g,i,h", "--count", 15))
    assert result_of(sweep(tmp_path / "a", "2,g,i,h", "--count", 6)) == result_of(few)


def test_undecided_instances_are_kept_and_a_longer_limit_retries_them(tmp_path):
    words = "2,g,i,h", "--items", 5, "--count", 20  # enough that the stand-in lottery is not always fair by luck
    hurried = sweep(tmp_path, *words, "--time-limit", 0)
    left = list((tmp_path / "undecided").iterdir())
    assert (hurried.code, hurried.json["status"]) == (3, "undecided")
    assert len(left) == hurried.json["undecided"] > 0
    assert certify.solve(certify.read_instance(left[0]).document).status == "holds"
    assert sweep(tmp_path, *words, "--time-limit", 0).json["resumed"] == 20
    patient = sweep(tmp_path, *words)
    assert (patient.code, patient.json["holds"], patient.json["resumed"]) == (0, 20, 20 - len(left))
    assert not list((tmp_path / "undecided").iterdir())


def test_an_internal_error_names_the_instance_and_is_no_verdict(tmp_path, monkeypatch):
    monkeypatch.setattr(questions, "_solved", lambda *_: certify.Result(status="rejected"))
    ran = sweep(tmp_path, "2,g,i,h")
    assert ran.json["status"] == "internal-error"
    assert "position 0 of cell 2,g,i,h" in ran.err


def test_the_default_folder_is_named_after_the_sweep(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ran = run("sweep", "n-m-i-i", "--count", 2, "--seed", 5, "--workers", 1)
    assert ran.out.startswith("Sweep of cell n,m,i,i, 3 agents, 4 items, seed 5\n")
    assert [path.name for path in tmp_path.iterdir()] == ["sweep-nmii-3x4-seed5"]


def test_a_folder_serves_one_sweep(tmp_path):
    def refusal(*words):
        ran = sweep(tmp_path, "2,g,i,h", "--count", 1, *words)
        return ran.code == 2 and ran.err

    with journal_in(tmp_path, plan_for("2,g,i,h", None, 4, 0)):
        assert "another sweep is running" in refusal()
    assert "holds another sweep (cell 2,g,i,h, 2 agents, 4 items, seed 0)" in refusal("--seed", 1)
    with closing(sqlite3.connect(tmp_path / "journal.sqlite")) as connection, connection:
        connection.execute("UPDATE sweep SET fingerprint = 'older'")
    assert "numbers the instances differently" in refusal()
    (tmp_path / "journal.sqlite").write_text("not a database, but long enough to be taken for one")
    assert "journal.sqlite: cannot be used" in refusal()
    assert "cannot be used as a folder" in sweep(tmp_path / "journal.sqlite", "2,g,i,h").err


def test_a_worker_with_other_instances_is_refused():
    with pytest.raises(certify.BadInput, match="install one version"):
        trials.run_trials(plan_for("2,g,i,h", None, 4, 0), "older", [0], 60)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("3,g,i,h", "cell: expected four letters"),
        ("2,g,i,h --agents 3", "sweep cell n,g,i,h"),
        ("n,g,i,h --agents 1", "--agents: expected 2 to 8"),
        ("2,g,i,h --items 0", "--items: expected 1 to 10"),
        ("2,g,i,h --items 6 --exhaustive", "at most 5 items"),
        ("n,g,h,h --agents 8 --exhaustive", "go smaller"),
        ("2,g,i,h --exhaustive --seed 0", "do not apply"),
        ("2,g,i,h --exhaustive --ties", "with ties, sweep at random"),
        ("2,g,i,h --floors", "add --quota"),
        ("2,g,i,h --quota 0", "--quota: expected 1"),
        ("2,g,i,h --supply 0", "--supply: expected 1"),
        ("2,g,i,h --aim proportional", "did you mean 'sd-proportional'"),
        ("2,g,i,h --count 0", "--count: expected 1"),
        ("2,g,i,h --workers 0", "--workers: expected 1"),
        ("2,g,i,h --time-limit nan", "--time-limit: expected 0 or more"),
    ],
)
def test_bad_options_are_refused_before_anything_is_written(tmp_path, words, message):
    ran = run("sweep", *words.split(), "--out", tmp_path / "out")
    assert ran.code == 2
    assert message in ran.err
    assert not (tmp_path / "out").exists()


def test_windows_is_not_asked_for_more_workers_than_it_allows(monkeypatch):
    monkeypatch.setattr(workers, "sys", SimpleNamespace(platform="win32"))
    with workers.local(64) as pool:  # no process starts before there is work
        assert (pool.executor._max_workers, pool.capacity()) == (61, 122)
