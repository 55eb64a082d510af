"""The files of tests/certificates. A file put there is tested; an invalid or malformed one needs its reason."""

import json

import pytest

from certify.checker.reading import Rejected
from certify.checker.verify import PROMISES, PROPERTIES, verify
from tests.certify.checker.fixtures import FOLDER, VALID, edited
from tests.certify.checker.tampering import ONLY_FORMAT_1, by_both, confirm, kind_of, places

REASONS = json.loads((FOLDER / "reasons.json").read_bytes())
BAD = sorted(f"{kind}/{path.stem}" for kind in ("invalid", "malformed") for path in (FOLDER / kind).iterdir())

# The ways in which other proof checkers came to accept false proofs, and the files that try each here.
KNOWN_FAILURES = {
    "a loop checks one of many": ["last-constraint-broken", "last-agent-envious", "last-assignment-overdrawn"],
    "an assumption leaves its branch": ["assumption-used-in-sibling", "assumption-used-after-subtree"],
    "an empty or truncated proof": ["empty-tree", "empty-refutation", "empty-file", "truncated-tree", "truncated-file"],
    "an incomplete proof": ["incomplete-but-holds", "incomplete-but-none-exists"],
    "an index out of range": ["index-negative", "index-out-of-range", "index-negative-in-label"],
    "an exception never raised": ["false-claim-of-waste", "empty-lottery"],
    "one name twice": ["repeated-key", "repeated-key-escaped", "repeated-item", "two-spellings"],
    "an unknown variable": ["unknown-item", "unknown-agent"],
    "a bound or sign left unchecked": ["negative-price", "negative-probability", "stated-envy-wrong"],
}


@pytest.mark.parametrize("name", VALID)
def test_a_valid_file_is_accepted_and_true(name):
    confirm(edited(name), by_both((FOLDER / "valid" / f"{name}.json").read_bytes())[0])


@pytest.mark.parametrize("name", BAD)
def test_any_other_is_rejected_for_its_reason(name):
    with pytest.raises(Rejected) as caught:
        verify(data := (FOLDER / f"{name}.json").read_bytes())
    assert REASONS[name] in str(caught.value)
    assert not by_both(data)[0]


@pytest.mark.parametrize("failure", KNOWN_FAILURES)
def test_the_command_rejects_each_known_failure(fairlot, failure):
    for name in KNOWN_FAILURES[failure]:
        (path,) = FOLDER.glob(f"*/{name}.json")
        run = fairlot("check", path, "--json")
        assert (run.code, run.json["status"], run.json["verdicts"], run.json["sha256"]) == (4, "rejected", {}, None)


def test_no_reason_has_lost_its_file():
    assert sorted(REASONS) == BAD


def test_the_valid_files_have_every_kind_of_evidence():
    documents = [edited(name) for name in VALID]
    kinds = {f"{title}: {holds}" for title in PROPERTIES for holds in ("true", "false")}
    kinds |= {"matrix: false", "matrix: null", "existence of sd-envy-free", "existence of sd-proportional"}
    assert kinds <= set(map(kind_of, documents))
    claims = (claim for d in documents if d["format"] == "fairlot-certificate/2" for claim in d["claims"].items())
    due = {
        (title, holds) for title in PROPERTIES if title not in {*ONLY_FORMAT_1, *PROMISES} for holds in (True, False)
    }
    assert due == {(title, claim["holds"]) for title, claim in claims if claim["holds"] is not None}
    words = {word for d in documents for owner, key in places(d) for word in (key, owner[key]) if isinstance(word, str)}
    assert {"cap", "budget", "conflicts", "sets", "graphic", "linear", "pools", "item", "enumerate", "trade"} <= words
    assert {"floors", "mins", "levels", "floor", "min", "priority", "baseline"} <= words
