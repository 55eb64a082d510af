"""The program that `build-checker` writes. The variable FAIRLOT_PROVED_CHECKER names it, as in .ci/proved-checker."""

import json
import os
import random
import subprocess
from fractions import Fraction
from hashlib import sha256

import pytest

import certify
from certify.checker.verify import verify
from tests import generate
from tests.certify.checker.fixtures import FOLDER, VALID, cap, edited, entry
from tests.proofs.checker.running import answer, confirm_agreement
from tests.proofs.checker.tampering import covered

PROGRAM = os.environ.get("FAIRLOT_PROVED_CHECKER")
pytestmark = pytest.mark.skipif(not PROGRAM, reason="FAIRLOT_PROVED_CHECKER does not name a built checker")

FAIR = {
    "format": "fairlot-certificate/1",
    "status": "holds",
    "instance": {"items": ["a"], "agents": {"ann": {"ranking": ["a"]}, "bo": {"ranking": ["a"]}}},
    "lottery": [entry("1/2", ann="a"), entry("1/2", ann="", bo="a")],
    "claims": {
        "feasible": {"holds": True},
        "sd-efficient": {"holds": True, "weights": {}, "bound": [{"prices": {"a": 1}}]},
        "sd-envy-free": {"holds": True},
    },
}
TEXT = json.dumps(FAIR).encode()


@pytest.fixture
def path(tmp_path):
    return tmp_path / "certificate.json"


@pytest.fixture
def run(path):
    def run(content, *options):
        path.write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())
        return answer(PROGRAM, path, *options)

    return run


@pytest.fixture
def agree(path):
    def agree(data):
        path.write_bytes(data)
        return confirm_agreement(PROGRAM, path, verify(data))

    return agree


@pytest.mark.parametrize("name", VALID)
def test_it_agrees_with_the_fast_checker_on_a_valid_certificate(name, agree):
    agree((FOLDER / "valid" / f"{name}.json").read_bytes())


@pytest.mark.parametrize(
    "file", [*FOLDER.glob("invalid/*.json"), *FOLDER.glob("malformed/*.json")], ids=lambda f: f.stem
)
def test_a_faulty_certificate_is_rejected_unless_its_fault_is_in_a_part_that_is_not_checked(file):
    found = answer(PROGRAM, file, "--seed", "1")
    if file.stem == "two-spellings":  # it has no tables of Unicode, and shows the difference instead
        assert 'Items: ["\\u00e9", "e\\u0301"]' in found.text
    else:
        assert found.status == "rejected" or (found.status == "undecided" and "not checked" in found.text)
    assert found.draw is None


@pytest.mark.parametrize("key", ["small", "rules"])
def test_it_agrees_on_the_answer_key(key, shared, agree, run):
    for line in (shared / "cases" / f"{key}.jsonl").read_text().splitlines():
        case = json.loads(line)
        if case.get("satisfiable", True):
            solved = certify.solve(case["instance"]).certificate
            assert run(solved).status == ("holds" if case["exists"] else "none-exists")
            agree(solved)
            for known in case["lotteries"]:
                found = agree(certify.certify(case["instance"], {"lottery": known["lottery"]}).certificate)
                assert found.proved - {"feasible"} == {t for t in ("sd-efficient", "sd-envy-free") if known.get(t)}


@pytest.mark.parametrize("seed", range(40))
def test_it_agrees_on_random_instances_with_every_kind_of_constraint(seed, agree):
    rng = random.Random(seed)
    instance = generate.instance(rng, rng.randint(2, 4), rng.randint(4, 7))
    assert "feasible" in agree(certify.solve(instance, time_limit=3).certificate).proved


@pytest.mark.parametrize("tickets", [1, 256, 257, 2**256, 2**256 + 1, 3**700])
def test_the_draw_agrees_at_the_edges_of_a_block(tickets, agree):
    share = Fraction(tickets // 2 | 1, tickets)
    lottery = [entry(str(share), ann="a"), entry(0), *[entry(str(1 - share), ann="", bo="a")] * (tickets > 1)]
    assert agree(json.dumps(FAIR | {"lottery": lottery, "claims": {"feasible": {"holds": True}}}).encode()).draw


@pytest.mark.parametrize("half", ["0.5", "5e-1", "0.05E+1", '".5"', '"+2/4"', '"50.e-2"', '"001/002"'])
def test_every_spelling_of_a_number_is_read_exactly(half, run):
    assert run(TEXT.replace(b'"1/2"', half.encode())).status == "holds"


@pytest.mark.parametrize(
    "half",
    [
        *("0.50000000000000000001", "NaN", ".5", "00.5", "+0.5", "true", "1e999999999", '"0x1/2"', '"1_0/20"', '"1/0"'),
        *('"-1/-2"', '"1/+2"', '"0.5/1"', '"1/2/1"', '" 1/2"', '"--0.5"', '"."', '""', '"5e"', '"0.5.0"', '"١/٢"'),
    ],
)
def test_anything_else_is_no_half(half, run):
    assert run(TEXT.replace(b'"1/2"', half.encode())).status == "rejected"


@pytest.mark.parametrize(
    "data",
    [
        *(b"", b"\xef\xbb\xbf" + TEXT, TEXT[:-1], TEXT + b"{}", TEXT + b"\0", TEXT + b" // note", b"[" * 100_000),
        TEXT.replace(b'"status"', b"status"),
        TEXT.replace(b'"status"', b'"st\\u0061tus": "holds", "status"'),
        TEXT.replace(b'"status"', b'"note": 1, "status"'),
        TEXT.replace(b'["a"], "agents"', b'["a",], "agents"'),
        *(TEXT.replace(b"ann", name) for name in (b"\t", b"\\x41", b"\\u12", b"\x80", b"\xc0\x80", b"\xc3", b"\xff")),
        *(TEXT.replace(b"ann", name) for name in (b"\xed\xa0\x80", b"\xf4\x90\x80\x80", b"\xbf\xbf", b"\xe0\x9f\xbf")),
    ],
    ids=lambda data: sha256(data).hexdigest()[:8],
)
def test_what_is_not_strict_json_or_not_understood_is_rejected(data, run):
    assert run(data).status == "rejected"


@pytest.mark.parametrize("name", ["é", "😀", 'a"b\\c/\b\f', "x\nStatus: holds", "\0"])
def test_a_name_is_the_same_however_it_is_escaped_and_is_printed_in_ascii(name, agree):
    escaped, raw = json.dumps(name).encode(), json.dumps(name, ensure_ascii=False).encode()
    assert agree(TEXT.replace(b'"ann"', raw, 1).replace(b'"ann"', escaped)).text.count("\nStatus:") == 1


def test_by_default_it_asks_for_the_three_properties_and_for_every_claim(run):
    feasible = {"feasible": {"holds": True}}
    assert run(FAIR | {"claims": feasible}, "--seed", "1")[:4] == ("undecided", {"feasible"}, False, None)
    more = FAIR | {"claims": FAIR["claims"] | {"equal-treatment": {"holds": True}}}
    assert run(more, "--seed", "1")[:4] == ("undecided", set(FAIR["claims"]), False, None)
    assert run(more, "--require", "sd-efficient").status == "holds"
    assert run(more, "--require", "feasible", "--require", "equal-treatment").status == "undecided"


def test_a_feasible_lottery_that_is_called_infeasible_is_rejected(run):
    claims = FAIR["claims"] | {"feasible": {"holds": False}}
    assert run(FAIR | {"claims": claims, "status": "fails"}, "--require", "sd-envy-free").status == "rejected"


def test_every_covered_fixture_holds_or_proves_that_none_exists(run):
    for document in filter(lambda document: covered(json.dumps(document)), map(edited, VALID)):
        required = [word for title in document["claims"] for word in ("--require", title)]
        assert run(document, *required if document["status"] == "holds" else ()).status == document["status"]


def test_the_rules_are_printed(run):
    agents = {"ann": {"ranking": ["a"], "priority": 7, "min": 1}, "bo": {"ranking": [], "constraints": [cap(3)]}}
    groups = {"pools": [{"items": ["a"], "max": 4}], "floors": [{"items": ["a"], "min": 1}]}
    instance = {"items": {"a": 5}, "agents": agents, "constraints": [cap(2)]} | groups
    claims, lottery = {"feasible": {"holds": True}}, [entry(1, ann="a")]
    changes = {"format": "fairlot-certificate/3", "instance": instance, "claims": claims, "lottery": lottery}
    assert run(FAIR | changes | {"baseline": {"bo": {"a": "1/3"}}}).text.splitlines()[1:10] == [
        "Agents: 2",
        'Items: {"a": 5}',
        'Constraint on everyone: {"type": "cap", "max": 2}',
        'Pool: {"items": ["a"], "max": 4}',
        'Floor: {"items": ["a"], "min": 1}',
        'Own constraints [{"type": "cap", "max": 3}]: ["bo"]',
        'Minimum 1: ["ann"]',
        'Priority 7: ["ann"]',
        'Baseline: {"bo": {"a": "1/3"}}',
    ]


def test_the_hash_is_confirmed(run):
    assert run(TEXT, "--sha256", sha256(TEXT).hexdigest().upper()).status == "holds"
    assert run(TEXT + b" ", "--sha256", sha256(TEXT).hexdigest()).status == "rejected"


@pytest.mark.parametrize("options", [["--seed", " "], ["--seed", b"\xff"], ["--require", "fair"], ["--json"], ["more"]])
def test_a_bad_option_is_bad_input(options, path):
    path.write_bytes(TEXT)
    done = subprocess.run([PROGRAM, path, *options], capture_output=True)
    assert done.returncode == 2 and b"proved" not in done.stdout.replace(PROGRAM.encode(), b"")


def test_a_file_that_cannot_be_read_is_bad_input(path):
    assert answer(PROGRAM, path).status == answer(PROGRAM, path.parent).status == "bad-input"
