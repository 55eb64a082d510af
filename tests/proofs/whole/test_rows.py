"""One whole run of `prove`, whose files are then checked by others."""

import json
import os
import re
import subprocess
import sys
from contextlib import redirect_stdout
from io import StringIO
from pathlib import Path

import pytest

import certify
from proofs.cli import main

NUMBERED = {"theorem": 9, "lemma": 4, "proposition": 5, "example": 3}
IMPOSSIBILITIES = ["theorem-4", "theorem-5", "theorem-5-family", "proposition-4", "proposition-5"]
NO_FAIR_LOTTERY = {"2-g-h-i", "2-g-h-h", "n-m-i-h", "n-m-h-h", "n-g-i-h", "n-g-h-i", "n-g-h-h"}

pytestmark = pytest.mark.xdist_group("prove")


@pytest.fixture(scope="module")
def rows(tmp_path_factory):
    with redirect_stdout(StringIO()) as output:
        code = main(["prove", "--no-coq", "--json", "--out", str(tmp_path_factory.mktemp("prove"))])
    report = json.loads(output.getvalue())
    assert [row for row in report["statements"] if row["result"] != "confirmed"] == []
    assert (code, report["status"]) == (0, "holds")
    return {row["name"]: row for row in report["statements"]}


def files(row, ending):
    return [Path(name) for name in row["files"] if name.endswith(ending)]


def test_every_statement_has_a_row_with_a_scope(rows):
    names = {f"{kind}-{number}" for kind, count in NUMBERED.items() for number in range(1, count + 1)}
    assert names | {"footnote-2", "lp-4", "appendix-b", "appendix-b-impossibility", "conjecture"} <= set(rows)
    for name, row in rows.items():
        assert re.search("proved|tested on|refuted as printed", row["scope"]), name
        assert row["queries"] or row["relies-on"], name
        assert row["all-sizes"] is False


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("theorem-1", "existence itself is tested on 12"),
        ("figure-1-2-m-h-h", "existence itself is tested on 12"),
        ("theorem-2", "assumed that the rows are choices"),
        ("figure-1-n-m-h-i", "assumed that the rows are choices"),
        ("lemma-4", "joined on paper"),
        ("appendix-b-impossibility", "given equation (3)"),
        ("possible-envy-free", "Cole and Tao"),
        ("conjecture", "not peer-reviewed"),
        ("figure-1-2-g-i-h", "not peer-reviewed"),
        ("erratum-theorem-5", "loose wording"),
        ("erratum-theorem-7", "loose wording"),
        ("erratum-algorithm-2", "loose wording"),
        ("erratum-example-2", "fault of our copy"),
    ],
)
def test_a_scope_carries_its_caveat(rows, name, words):
    assert words in rows[name]["scope"]


def test_figure_1_has_the_colours_of_section_1_1(rows):
    cells = {name.removeprefix("figure-1-"): row for name, row in rows.items() if name.startswith("figure-1-")}
    assert len(cells) == 16
    assert {code for code, row in cells.items() if "may not exist" in row["claim"]} == NO_FAIR_LOTTERY
    assert [code for code, row in cells.items() if row["relies-on"] == ["conjecture"]] == ["2-g-i-h"]


@pytest.mark.parametrize("name", IMPOSSIBILITIES)
def test_an_impossibility_has_controls_and_certificates(rows, name):
    assert rows[name]["controls"] >= 2
    statuses = {certify.check(path.read_bytes()).status for path in files(rows[name], ".cert.json")}
    assert statuses == {"none-exists" if name.startswith("theorem") else "fails"}


def test_every_query_and_certificate_is_written(rows):
    for row in rows.values():
        assert len(set(files(row, ".smt2"))) == row["queries"]
        assert len(set(files(row, ".cert.json"))) == row["certificates"]
        assert all(map(os.path.isfile, row["files"]))


def test_cvc5_confirms_the_linear_queries(rows):
    pytest.importorskip("cvc5")
    expected = {}
    for row in rows.values():
        for path in files(row, ".smt2"):
            script = path.read_text(encoding="utf-8")
            if "(set-logic QF_LRA)" in script:
                expected[str(path)] = re.search(r"\(set-info :status (\w+)\)", script)[1]
    command = [sys.executable, str(Path(__file__).with_name("second_solver.py"))]
    second = subprocess.run(command, input="\n".join(expected), capture_output=True, text=True)
    assert second.returncode == 0, second.stderr
    assert dict(zip(expected, second.stdout.split(), strict=True)) == expected
    assert set(expected.values()) == {"sat", "unsat"}
