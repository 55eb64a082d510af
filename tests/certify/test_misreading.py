"""A true verdict must not be misread: for what it leaves out, through a name, or when the output fails."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

import certify
from tests.certify.checker.fixtures import FOLDER

ONLY_FEASIBLE, LOOKALIKES = (FOLDER / "valid" / f"{name}.json" for name in ("feasible-only-holds", "lookalike-names"))
NOT_CLAIMED = "Not claimed: sd-efficient, sd-envy-free."


def test_holds_comes_with_what_is_not_claimed(fairlot, tmp_path):
    run = fairlot("check", ONLY_FEASIBLE)
    assert run.code == 0 and NOT_CLAIMED in run.out and run.out.endswith("Status: holds\n")
    assert fairlot("check", ONLY_FEASIBLE, "--json").json["not-claimed"] == ["sd-efficient", "sd-envy-free"]
    assert NOT_CLAIMED in fairlot("report", ONLY_FEASIBLE, "-o", tmp_path / "page.html").out
    assert NOT_CLAIMED in (tmp_path / "page.html").read_text(encoding="utf-8")
    assert "Not claimed" not in fairlot("check", FOLDER / "valid/priority-levels.json").out


@pytest.mark.parametrize(
    ("file", "required", "code", "status", "own"),
    [
        ("valid/feasible-only-holds", ["feasible"], 0, "holds", "holds"),
        ("valid/feasible-only-holds", ["feasible", "sd-envy-free"], 3, "undecided", "holds"),
        ("valid/min-bonus", ["sd-efficient"], 0, "holds", "fails"),
        ("valid/min-bonus", ["equal-treatment", "sd-envy-free", "sd-efficient"], 1, "fails", "fails"),
        ("valid/not-feasible", ["sd-efficient"], 3, "undecided", "fails"),
        ("invalid/negative-price", ["feasible"], 4, "rejected", None),
    ],
)
def test_require(fairlot, file, required, code, status, own):
    path, words = FOLDER / f"{file}.json", [f"--require={title}" for title in required]
    run = fairlot("check", path, *words, "--json")
    assert (run.code, run.json["status"], run.json["certificate-status"]) == (code, status, own)
    text = fairlot("check", path, *words).out
    assert text.endswith(f"Status: {status}\n") and (f"the certificate's is {own}." in text) == bool(own)
    assert certify.check(path.read_bytes(), require=required).status == status


def test_require_beside_another_file_and_with_a_wrong_name(fairlot):
    data = ONLY_FEASIBLE.read_bytes()
    assert certify.check(data, instance=json.loads(data)["instance"], require=["sd-efficient"]).status == "undecided"
    assert fairlot("check", ONLY_FEASIBLE, "--require", "fair").code == 2
    for wrong in (["efficient"], "sd-efficient"):
        with pytest.raises(certify.BadInput, match="require"):
            certify.check(data, require=wrong)


def test_no_command_lets_a_name_hide_or_pass_for_the_status(fairlot, tmp_path):
    instance = json.loads(LOOKALIKES.read_bytes())["instance"]
    (good := tmp_path / "good.json").write_text(json.dumps(instance))
    (bad := tmp_path / "bad.json").write_text(json.dumps(instance | {"items": ["other"]}).replace("Status", "\\u3164"))
    page, table, receipt = (tmp_path / name for name in ("page.html", "table.csv", "receipt.json"))
    runs = [
        fairlot("check", LOOKALIKES),
        fairlot("draw", LOOKALIKES, "--seed", "s", "-o", table, "--receipt", receipt),
        fairlot("solve", good, "--method", "dictatorship"),
        fairlot("convert", good),
    ]
    fairlot("report", LOOKALIKES, "-o", page)
    for text in [*(run.out for run in runs), page.read_text(encoding="utf-8")]:
        assert r"Status\u200b" in text and "\u200b" not in text and "Status: holds" not in text
    assert "\nStatus\u200b," in table.read_text(encoding="utf-8")  # unchanged, so that it joins with a roster
    assert json.loads(runs[-1].out) == instance
    assert r"\u3164" in fairlot("solve", bad).err


def command(program, words, redirection):
    line = f'"$@" {redirection}'
    executable = Path(sys.executable).parent / program
    return subprocess.run(["sh", "-c", line, "sh", executable, *words], capture_output=True, text=True, check=False)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
@pytest.mark.parametrize(
    ("program", "words", "redirection"),
    [
        ("fairlot", ["check", ONLY_FEASIBLE], ">/dev/full"),
        ("fairlot", ["check", "absent.json", "--json"], ">/dev/full"),
        ("fairlot", ["convert", FOLDER.parents[1] / "examples/shifts.json"], ">&-"),
        ("fairlot-proofs", ["--help"], ">/dev/full"),
        ("fairlot-proofs", ["--version"], ">&-"),
    ],
)
def test_failed_output_is_no_verdict(program, words, redirection):
    run = command(program, words, redirection)
    assert run.returncode == 74 and run.stderr.endswith("This is not a verdict.\n") and "Traceback" not in run.stderr


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
@pytest.mark.parametrize(("redirection", "code"), [("2>/dev/full", 2), ("2>&-", 2), (">/dev/full 2>&1", 74)])
def test_a_lost_note_changes_no_exit_code(redirection, code):
    run = command("fairlot", ["check", "absent.json", "--json"], redirection)
    assert run.returncode == code and (code == 74 or json.loads(run.stdout)["status"] == "bad-input")
