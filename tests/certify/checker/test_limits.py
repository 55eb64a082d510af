"""The checker's limits. Hostile files go to `fairlot check` in a process whose memory and processor time are capped."""

import json
import subprocess
import sys
from fractions import Fraction
from itertools import count

import pytest

from certify.checker import reading
from certify.checker.reading import OutOfTime, TooLarge, integers, limited, load, number, tick
from certify.checker.showing import show
from tests.certify.checker.fixtures import checked, edited, entry

resource = pytest.importorskip("resource")

BOUND = "claims/sd-efficient/bound"
LEAF = {"prices": {"a": 2, "b": 1}}
BRANCH = {"agent": "ann", "item": "a"}
HUGE = "1e49999"


@pytest.fixture
def capped(tmp_path):
    def restrict():
        resource.setrlimit(resource.RLIMIT_CPU, (10, 10))
        resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))

    def run(document, *words):
        (path := tmp_path / "certificate.json").write_text(
            document if isinstance(document, str) else json.dumps(document)
        )
        program = "import sys; from certify.cli.main import main; sys.exit(main())"
        command = [sys.executable, "-c", program, "check", path, *words]
        ended = subprocess.run(command, capture_output=True, text=True, preexec_fn=restrict, check=False)
        assert not ended.stderr
        return ended.returncode, ended.stdout

    return run


def with_text(path, text):
    return json.dumps(edited("efficient", {path: "HERE"})).replace('"HERE"', text)


REFUSED = {
    "exponent": (lambda: with_text("lottery/0/probability", "1e999999999"), "50,000 digits"),
    "quoted exponent": (lambda: with_text(f"{BOUND}/0/prices/a", '"1e-999999999"'), "50,000 digits"),
    "nested tree": (lambda: with_text(BOUND, '[{"yes":' * 100_000 + "0" + "}]" * 100_000), "nested deeper"),
    "flat tree": (lambda: edited("efficient", {BOUND: [BRANCH] * 20_000 + [LEAF] * 20_001}), "1,000 levels"),
    "combining marks": (lambda: edited("efficient", {"instance/items/+": "\u0301\u0323" * 300_000}), "in a name"),
    "coprime odds": (lambda: edited("efficient", {"lottery": [entry(f"1/{k}") for k in range(10**9, 10**9 + 20_000)]}),
                     "bits in a common denominator"),
}  # fmt: skip


@pytest.mark.parametrize("case", REFUSED)
def test_past_a_limit_it_is_rejected(capped, case):
    make, reason = REFUSED[case]
    code, out = capped(make())
    assert code == 4 and reason in out


def alone(size, *rules, **claims):
    """Ann may take any of `size` items, within the rules, and has none."""
    items = [str(k) for k in range(size)]
    instance = {"items": items, "agents": {"ann": {"ranking": [items], "constraints": rules}}}
    claims = {f"claims/{title.replace('_', '-')}": claim for title, claim in claims.items()}
    return edited("feasible", {"instance": instance, "lottery": [entry(1)]} | claims)


def efficient_by(bound):
    return {"holds": True, "weights": {}, "bound": bound}


def pentagons(number_of):
    """Each pentagon of conflicts allows two items, but its cliques promise three."""
    pairs = [[str(5 * k + j), str(5 * k + (j + 1) % 5)] for k in range(number_of) for j in range(5)]
    document = alone(5 * number_of, {"type": "conflicts", "pairs": pairs}, sd_efficient=efficient_by([{"prices": {}}]))
    return document | {"lottery": [entry(1, ann=[str(k) for k in range(5 * number_of) if k % 5 in (0, 2)])]}


def twins():
    document = alone(60, equal_treatment={"holds": False, "agent": "ann", "other": "bo"})
    ann = document["instance"]["agents"]["ann"]
    document["instance"]["agents"]["bo"] = ann | {"constraints": [{"type": "sets", "maximal": ann["ranking"]}]}
    return document


def long_vectors():
    vectors = {"0": ["7e-20000"] + ["1e20000"] * 60, "1": [show(3**40_000)] + [1] * 60, "2": [show(7**20_000)] * 61}
    return alone(3, {"type": "linear", "vectors": vectors}) | {"lottery": [entry(1, ann="012")] * 50}


def many_cases():
    labels = [["assignment", k] for k in range(20_001)]
    node = {"trade": [[labels[0], 20_000], *([label, -1] for label in labels[1:])], "cases": labels[1:]}
    refutation = {"over": [{"ann": ["0"]}] + [{}] * 20_000, "tree": [node]}
    return alone(1) | {"existence": {"property": "sd-envy-free", "refutation": refutation}}


def long_odds():
    odds = Fraction(2**150_000, 3**100_000)  # Euclid's algorithm takes many steps on these
    return alone(1_500) | {"lottery": [entry(show(odds), ann=map(str, range(1_500))), entry(show(1 - odds), ann="")]}


ENDLESS = {
    "branch and bound": lambda: pentagons(40),
    "all bundles": lambda: alone(60, sd_efficient=efficient_by("enumerate")),
    "equal agents": twins,
    "elimination": long_vectors,
    "cases": many_cases,
    "lowest terms": long_odds,
}


@pytest.mark.parametrize("case", ENDLESS)
def test_a_small_file_that_asks_for_endless_work_is_undecided(capped, case):
    code, out = capped(ENDLESS[case](), "--time-limit", "1" if case == "cases" else "0.5")
    assert code == 3 and "--time-limit allows more" in out and out.endswith("Status: undecided\n")


def test_the_search_is_right_where_it_ends():
    assert checked(pentagons(3)).status == "holds"


def test_a_denominator_of_ten_thousand_digits_works(capped):
    odds = Fraction(1, 10**9_999 + 1)
    envy = {"holds": False, "agent": "ann", "other": "bo", "top": "a", "own": show(odds), "theirs": show(1 - odds)}
    edits = {"lottery/0/probability": show(odds), "lottery/1/probability": show(1 - odds), "status": "fails"}
    code, out = capped(edited("efficient", edits | {"claims/sd-envy-free": envy}), "--json")
    answer = json.loads(out)
    assert (code, answer["verdicts"]["sd-efficient"], answer["max-envy"]) == (1, True, show(1 - 2 * odds))


@pytest.mark.parametrize(
    ("within", "beyond"),
    [
        ("-" + "9" * 50_000, "9" * 50_001),
        ("1/" + "9" * 50_000, "1/" + "9" * 50_001),
        ("1e50000", "1e50001"),
        ("1e-50000", "1e-50001"),
    ],
    ids=range(4),
)
def test_the_limit_on_digits(within, beyond):
    assert number(within)
    with pytest.raises(TooLarge, match="50,000 digits"):
        number(beyond)


def test_the_limits_on_bits():
    assert integers([Fraction(1, 2**199_999)], 1) == ([1], 2**199_999)
    assert integers([Fraction(2**1023)], 2**18) == ([2**1023], 1)
    for numbers, row in [([Fraction(1, 2**200_000)], 1), ([Fraction(2**1024)], 2**18), ([Fraction(1, 2**1024)], 2**18)]:
        with pytest.raises(TooLarge, match="bits in a"):
            integers(numbers, row)


def test_the_limits_on_depth_and_names():
    edits = {BOUND: [BRANCH, LEAF] * 1_000 + [LEAF], "instance/items/+": "x" * 10_000}
    assert checked(edited("efficient", edits)).status == "holds"
    with pytest.raises(TooLarge, match="10,000 characters"):
        checked(edited("efficient", {"instance/items/+": "x" * 10_001}))


def test_the_limit_on_nesting():
    with pytest.raises(reading.Rejected, match="nested deeper"):
        load(b"[" * 100_000)


def test_the_limit_on_the_odds_counts_bundles_and_items(monkeypatch):
    monkeypatch.setattr("certify.checker.lottery.MAX_TABLE_BITS", 16)  # four of each, over a denominator of two bits
    assert checked(edited("feasible")).status == "holds"
    with pytest.raises(TooLarge, match="bits in the odds"):
        checked(edited("feasible", {"lottery/+": entry(1, ann="")}))


def test_the_limit_on_bytes(monkeypatch):
    assert reading.MAX_BYTES == 268_435_456
    monkeypatch.setattr(reading, "MAX_BYTES", 2)
    assert load(b"[]") == []
    with pytest.raises(TooLarge, match="bytes in a file"):
        load(b"[] ")


def wide(fixture, edits):
    items = ["a", "b", *map(str, range(1_700))]
    return edited(fixture, {"instance/items": items, "instance/agents/bo/ranking": items} | edits)


@pytest.mark.parametrize(
    ("fixture", "edits", "limit"),
    [
        ("efficient", {"claims/sd-efficient/weights/bo": {"b": HUGE}}, "a row"),
        ("efficient", {f"{BOUND}/0/prices/a": HUGE}, "a row"),
        ("efficient", {"lottery/0/probability": HUGE}, "a row"),
        ("matrix-not-feasible", {"claims/feasible/worth/ann/a": HUGE}, "a row"),
        ("efficient", {"lottery": [entry("1e-40000"), *[entry(1, ann=map(str, range(1_700)))] * 39]}, "the odds"),
    ],
    ids=range(5),
)
def test_a_long_number_is_not_copied_without_limit(fixture, edits, limit):
    with pytest.raises(TooLarge, match=f"bits in {limit}"):
        checked(wide(fixture, edits))


@pytest.mark.parametrize(
    ("seconds", "spent", "grown", "message"),
    [
        (None, 29.9999, 1_299_000_000, None),
        (None, 30, 0, "more than 30 s"),
        (None, 0, 1_300_000_001, "too much memory"),
        (100, 99, 2_000_000_000, None),
        (0.5, 1, 0, "more than 0.5 s"),
        (float("nan"), 0, 0, "more than nan s"),
    ],
)
def test_the_allowance_for_a_file_of_two_megabytes(monkeypatch, seconds, spent, grown, message):
    monkeypatch.setattr(reading.time, "monotonic", count(1).__next__)
    monkeypatch.setattr(reading.time, "thread_time", iter([50, 50, 50 + spent]).__next__)
    monkeypatch.setattr(reading, "_peak_memory", iter([10**9, 10**9, 10**9 + grown]).__next__)
    try:
        with limited(2_000_000, seconds):
            tick()
            tick()
    except OutOfTime as error:
        assert message and message in str(error)
    else:
        assert not message
    tick()  # the allowance has ended


def test_memory_is_counted_in_bytes():
    held = b"x" * 50_000_000
    assert len(held) < reading._peak_memory() < 1_000 * len(held)


def test_the_tickets_are_the_least_common_denominator_however_the_odds_are_written():
    lottery = checked(edited("feasible", {"lottery": [entry("6/18", ann="a"), entry("8/12", ann="b")]})).lottery
    assert (lottery.weights, lottery.scale) == ([1, 2], 3)
    assert checked(edited("feasible", {"lottery": [entry("2/4", ann="a"), entry("2/4", ann="b")]})).lottery.scale == 2
    halves = [entry(f"{show(k**40_000)}/{show(2 * k**40_000)}", ann=item) for k, item in ((7, "a"), (11, "b"))]
    assert checked(edited("feasible", {"lottery": halves})).lottery.scale == 2
