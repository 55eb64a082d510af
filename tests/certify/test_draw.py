"""The draw against its specification, and its probabilities by counting."""

import hashlib
import json
import random
import re
import sys
from collections import Counter
from fractions import Fraction
from pathlib import Path

import pytest

import certify
from certify.checker import draw as rules
from certify.checker.showing import show
from certify.checker.verify import verify
from certify.publishing.draw import draw
from tests.certify.published import CROSSED, RIVALS, STRAIGHT, certificate, lottery, written

SPECIFICATION = (Path(__file__).parents[2] / "docs" / "draw.md").read_text(encoding="utf-8")
VECTORS = re.findall(r"^\| `(.+)` \| (\d+|2\^256 \+ 1) \| (\d+) \| (\d+) \|$", SPECIFICATION, re.MULTILINE)


def by_the_prose(digest, seed, tickets):
    """Steps 2 to 4 on strings of binary digits. Returns the blocks used and the ticket."""
    wanted, used = len(bin(tickets - 1)[2:].lstrip("0")), 0
    while True:
        digits = ""
        while len(digits) < wanted:
            block = hashlib.sha256(":".join(["fairlot-draw/1", digest, str(used), seed]).encode()).hexdigest()
            digits += "".join(f"{int(c, 16):04b}" for c in block)
            used += 1
        if (ticket := int("0" + digits[len(digits) - wanted :], 2)) < tickets:
            return used, ticket


@pytest.fixture
def documented():
    """The program that the specification prints."""
    limit, names = sys.get_int_max_str_digits(), {}
    exec(re.search(r"```python\n(.*?)```", SPECIFICATION, re.DOTALL)[1], names)
    yield names
    sys.set_int_max_str_digits(limit)


def test_the_published_vectors(documented):
    digest = hashlib.sha256(b"").hexdigest()
    assert digest in SPECIFICATION and len(VECTORS) == 8
    for seed, size, used, ticket in VECTORS:
        tickets = int(size) if size.isdigit() else 2**256 + 1
        assert by_the_prose(digest, seed, tickets) == (int(used), int(ticket))
        assert rules.ticket_below(tickets, rules.stream(digest, seed)) == int(ticket)
        assert documented["ticket"](digest, seed, tickets) == int(ticket)


@pytest.mark.parametrize("tickets", [7, 2**64, 2**256, 2**256 + 1, 3**700, 7**6000], ids=lambda n: n.bit_length())
def test_the_documented_program_draws_the_same(documented, tickets):
    third = Fraction(tickets // 3 | 1, tickets)
    data = written(
        RIVALS, [(show(third), STRAIGHT), (0, {}), (show(third), {"ann": []}), (show(1 - 2 * third), CROSSED)]
    )
    seen = set()
    for seed in map(str, range(25)):
        receipt = json.loads(draw(data, seed).receipt)
        assert receipt["assignment"] == documented["redo"](data, seed)
        assert int(receipt["ticket"]) == by_the_prose(receipt["sha256"], seed, int(receipt["tickets"]))[1]
        seen.add(receipt["entry"])
    assert seen == {"1", "3", "4"}


def drawn_from(monkeypatch, verified, numbers, blocks=1):
    """The assignment when the stream spells these numbers, or None if the draw wants another try."""

    def stream(*_):
        data = b"".join(number.to_bytes(32 * blocks, "big") for number in numbers)
        yield from (data[k : k + 32] for k in range(0, len(data), 32))
        raise EOFError

    monkeypatch.setattr(rules, "stream", stream)
    try:
        return rules.receipt_for(verified, "seed")["assignment"]
    except EOFError:
        return None


@pytest.mark.parametrize("case", range(20))
def test_the_probabilities_are_exactly_the_certified_ones(monkeypatch, case):
    """Only the last byte of a block matters here, so trying all 256 gives the exact distribution of a try."""
    rng = random.Random(case)
    outcomes = [STRAIGHT, CROSSED, {"ann": ["day"]}, {"bo": ["day"]}, {}]
    weights = [rng.choice([0, rng.randint(1, 50)]) for _ in outcomes[1:]] + [rng.randint(1, 50)]
    rng.shuffle(weights)
    odds = [Fraction(weight, sum(weights)) for weight in weights]
    given = lottery(*zip(odds, outcomes, strict=True))
    verified = verify(certify.certify(RIVALS, given, properties=["feasible"]).certificate)
    tries = [drawn_from(monkeypatch, verified, [rng.getrandbits(248) << 8 | byte]) for byte in range(256)]
    counts = Counter(outcomes.index(outcome) for outcome in tries if outcome is not None)
    assert counts.total() > 128
    assert [Fraction(counts[k], counts.total()) for k in range(len(outcomes))] == odds
    # A second try owes nothing to the first, so the same odds hold for the whole draw.
    if None in tries:
        assert [drawn_from(monkeypatch, verified, [tries.index(None), byte]) for byte in range(256)] == tries


def test_one_ticket_in_ten_to_the_5000_is_drawn_at_exactly_one_number(monkeypatch):
    tickets = 10**5000
    rare, before = Fraction(1, tickets), Fraction(1, 2)
    verified = verify(written(RIVALS, [("1/2", STRAIGHT), (show(rare), CROSSED), (show(before - rare), STRAIGHT)]))
    half, blocks = tickets // 2, 65
    numbers = [0, half - 1, half, half + 1, tickets - 1, tickets]
    results = [drawn_from(monkeypatch, verified, [number], blocks) for number in numbers]
    assert results == [STRAIGHT, STRAIGHT, CROSSED, STRAIGHT, STRAIGHT, None]


def test_every_byte_of_the_certificate_and_the_seed_counts():
    data = written(RIVALS, [(f"1/{2**80}", STRAIGHT), (f"{2**80 - 1}/{2**80}", CROSSED)])
    inputs = [(data, "é"), (data + b" ", "é"), (data, "e\u0301"), (data, "É"), (data, "é ")]
    assert len({json.loads(draw(*each).receipt)["ticket"] for each in inputs}) == len(inputs)


def test_the_python_function():
    drawn = draw(written(RIVALS, [(1, {"bo": ["day"]})]), "x")
    assert (drawn.assignment, drawn.probability) == ({"ann": (), "bo": ("day",)}, 1)
    assert len(drawn.warnings) == 2
    for data, seed in [(certificate("rejected"), "x"), (certificate("holds"), 7), ("certificate.json", "x")]:
        with pytest.raises(certify.BadInput):
            draw(data, seed)
