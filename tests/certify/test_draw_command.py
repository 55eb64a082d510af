import csv
import hashlib
import json

import openpyxl
import pytest

from certify.plain_text import csv_cell
from tests.certify.published import AWKWARD_NAMES, CROSSED, RIVALS, STRAIGHT, certificate, saved, with_names, written


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def test_all_the_outputs_tell_one_story(fairlot, tmp_path):
    path, table, receipt = saved(tmp_path, "holds"), tmp_path / "out.csv", tmp_path / "receipt.json"
    spoken = fairlot("draw", path, "--seed", "s", "-o", table, "--receipt", receipt)
    printed = fairlot("draw", path, "--seed", "s", "--json").json
    assert (spoken.code, spoken.err) == (0, "")
    assert printed == json.loads(receipt.read_bytes())
    assert printed["assignment"] in (STRAIGHT, CROSSED)
    assert printed["sha256"] == hashlib.sha256(path.read_bytes()).hexdigest()
    pairs = [[who, item] for who, (item,) in printed["assignment"].items()]
    assert rows_of(table) == [["person", "item"], *pairs]
    assert all(f"  {who}: {item}\n" in spoken.out for who, item in pairs)


def test_someone_who_gets_nothing_is_still_listed(fairlot, tmp_path):
    path = saved(tmp_path, written(RIVALS, [(1, {"bo": ["day"]})]))
    assert "ann: (nothing)" in fairlot("draw", path, "--seed", "s", "-o", tmp_path / "out.csv").out
    assert rows_of(tmp_path / "out.csv")[1:] == [["ann", ""], ["bo", "day"]]


@pytest.mark.parametrize(
    ("kind", "seed", "warning"),
    [
        ("fails", "s", "This lottery is not sd-efficient"),
        ("none-exists", "s", "No lottery for this instance is both"),
        ("undecided", "s", "does not prove that this lottery is sd-envy-free"),
        ("holds", "s\u200b", r"The seed is exactly 's\u200b'"),
        ("holds", "s ", "The seed is exactly 's '"),
    ],
)
def test_a_draw_with_a_warning(fairlot, tmp_path, kind, seed, warning):
    run = fairlot("draw", saved(tmp_path, kind), "--seed", seed, "--json")
    assert run.code == 0 and run.json["assignment"] and warning in run.err


@pytest.mark.parametrize(
    ("kind", "options", "code", "status", "cause"),
    [
        ("rejected", [], 4, "rejected", "bo envies ann"),
        (b"", [], 4, "rejected", "not JSON"),
        ("holds", ["--sha256", "0" * 64], 4, "rejected", "not the published certificate"),
        ("holds", ["--sha256", ""], 4, "rejected", "not the published certificate"),
        ("holds", ["--time-limit", "0"], 3, "undecided", "--time-limit"),
        ("holds", ["--time-limit", "nan"], 2, "bad-input", "0 or more seconds"),
        ("infeasible", [], 2, "bad-input", "sum to 2/3"),
        ("matrix", [], 2, "bad-input", "no lottery"),
        (written(RIVALS, [(2, {})], "undecided", feasible={"holds": None}), [], 2, "bad-input", "not feasible"),
        ("holds", ["--seed", " "], 2, "bad-input", "blank"),
        ("holds", ["--seed", "\udcff"], 2, "bad-input", "Unicode"),
    ],
)
def test_a_refusal_writes_nothing(fairlot, tmp_path, kind, options, code, status, cause):
    path, outputs = saved(tmp_path, kind), ["-o", tmp_path / "out.csv", "--receipt", tmp_path / "receipt.json"]
    run = fairlot("draw", path, "--seed", "s", "--json", *outputs, *options)
    assert (run.code, run.json["status"]) == (code, status)
    assert cause in run.err and "assignment" not in run.json
    assert list(tmp_path.iterdir()) == [path]


def test_the_published_hash_may_be_in_capitals(fairlot, tmp_path):
    digest = hashlib.sha256(certificate("holds")).hexdigest().upper()
    assert fairlot("draw", saved(tmp_path, "holds"), "--seed", "s", "--sha256", digest).code == 0


def test_no_output_overwrites_the_certificate_or_another_output(fairlot, tmp_path):
    path, other = saved(tmp_path, "holds"), tmp_path / "out"
    for outputs in (["-o", path], ["--receipt", path], ["-o", other, "--receipt", other]):
        assert fairlot("draw", path, "--seed", "s", *outputs).code == 2
    assert fairlot("report", path, "-o", path).code == 2
    assert path.read_bytes() == certificate("holds") and not other.exists()


def test_names_stay_text(fairlot, tmp_path):
    path, receipt = saved(tmp_path, "awkward"), tmp_path / "receipt.json"
    run = fairlot("draw", path, "--seed", "s", "-o", tmp_path / "out.csv", "--receipt", receipt)
    assert all(f"  {name}: {name}\n" in run.out for name in AWKWARD_NAMES if ", " not in name)
    assert json.loads(receipt.read_bytes())["assignment"] == {name: [name] for name in AWKWARD_NAMES}
    assert "Мария" in receipt.read_text(encoding="utf-8")
    assert (tmp_path / "out.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    assert rows_of(tmp_path / "out.csv")[1:] == [[name.replace("=1+1", "'=1+1")] * 2 for name in AWKWARD_NAMES]
    fairlot("draw", path, "--seed", "s", "-o", tmp_path / "out.xlsx")
    cells = openpyxl.load_workbook(tmp_path / "out.xlsx").active["B"][1:]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in AWKWARD_NAMES]


@pytest.mark.parametrize("table", ["out.csv", "out.xlsx"])
def test_control_characters_are_shown_and_not_obeyed(fairlot, tmp_path, table):
    names = ["a\n  bo: all", "\x1b[2J", "\u202eabc", "\ud800", "\0", ""]
    path, receipt = saved(tmp_path, with_names(names)), tmp_path / "receipt.json"
    run = fairlot("draw", path, "--seed", "s", "-o", tmp_path / table, "--receipt", receipt)
    shown = [r'"a\n\x20\x20bo: all"', r"\x1b[2J", r"\u202eabc", r"\ud800", r"\x00", "''"]
    assert run.out.splitlines()[1:7] == [f"  {name}: {name}" for name in shown]
    assert list(json.loads(receipt.read_bytes())["assignment"]) == names


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        ("+1", "'+1"),
        ("-1", "'-1"),
        ("@SUM(1)", "'@SUM(1)"),
        (" =1", "' =1"),
        ("\xa0=1", "'\xa0=1"),
        ("a; =1", "a;' =1"),
        ("\t=1", r"\t=1"),
        ("a;=1", "a;'=1"),
        ("Anne-Marie", "Anne-Marie"),
        ("ann@example.org", "ann@example.org"),
    ],
)
def test_formulas_are_disarmed(name, cell):
    assert csv_cell(name) == cell


def test_agh_2004_from_its_preflib_file_to_the_report(fairlot, shared, tmp_path):
    source, limits = shared / "data/preflib/00009-00000002.soc", ["--quota", 3, "--supply", 66]
    path, table, page = tmp_path / "certificate.json", tmp_path / "out.csv", tmp_path / "report.html"
    solved = fairlot("solve", source, *limits, "-o", path, "--json").json
    assert solved["status"] == "holds"
    assert fairlot("check", path, "--instance", source, *limits).code == 0
    assert fairlot("draw", path, "--seed", "2004", "-o", table).code == 0
    people, courses = zip(*rows_of(table)[1:], strict=True)
    assert len(set(people)) == 153 and {people.count(who) for who in people} == {3}
    assert max(map(courses.count, set(courses))) == 66
    assert all(course in solved["marginals"][who] for who, course in zip(people, courses, strict=True))
    assert fairlot("report", path, "-o", page).code == 0
    assert all(text in page.read_text(encoding="utf-8") for text in (solved["sha256"], "153 people", "462 seats"))
