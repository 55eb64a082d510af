"""Names and numbers as the checker prints them."""

from fractions import Fraction
from itertools import product

import pytest

from certify.checker.findings import drawn_line, listed_name
from certify.checker.showing import exact_if_short, readable, show

UNSEEN = (
    "\u200b\u200c\u200d\u2060\ufeff\xad\u200e\u034f\u3164\u115f\ufe0f\u2800\U000e0041\U000e0100\xa0\u2009\u3000\x7f"
)


def test_numbers_and_sets():
    assert [show(value) for value in (Fraction(-21, 1), Fraction(1, 11))] == ["-21", "1/11"]
    assert show(frozenset("abcdefgh")) == "{a, b, c, d, e, f, g, h}"
    assert show(frozenset("abcdefghi")) == "{a, b, c, d, e, f, g, h and 1 more}"


@pytest.mark.parametrize(
    "name",
    ["Anne-Marie O'Neil", "Мария", "Jose\u0301", "山田\u3000太郎", "علی\u200cرضا", "क्\u200dष", r"CORP\user", "9:30"],
)
def test_an_honest_name_is_left_as_it_is(name):
    assert listed_name(name) == name


@pytest.mark.parametrize("letter", UNSEEN, ids=ascii)
def test_a_character_without_a_shape_is_escaped(letter):
    assert show(f"an{letter}n") == f"an{ascii(letter)[1:-1]}n"


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("a\nStatus: holds\u202e\ud800", r"a\nStatus\x3a holds\u202e\ud800"),
        (" a  b ", r"\x20a\x20\x20b\x20"),
        (r"a\u200b", r"a\x5cu200b"),
        ("", "''"),
        ("ر\u200cض", r"ر\u200cض"),  # these two letters would not join anyway
        ("x" * 10_000, "x" * 10_000),
        ("x" * 10_001, "x" * 10_000 + "..."),
    ],
    ids=range(7),
)
def test_escapes(name, shown):
    assert show(name) == shown


def test_no_two_names_are_shown_alike():
    parts = ["", "\\", "n", "\n", " ", "x20", "'", '"', ": ", "\u200b", "u200b"]
    names = {"".join(name) for name in product(parts, repeat=3)}
    assert len(set(map(show, names))) == len(set(map(listed_name, names))) == len(names)


@pytest.mark.parametrize(
    ("who", "items", "line"),
    [
        ("ann", ["a", "b"], "  ann: a, b"),
        ("ann", ["a, b"], '  ann: "a, b"'),
        ("ann", [], "  ann: (nothing)"),
        ("ann", ["(nothing)"], '  ann: "(nothing)"'),
        ("Status", ["holds"], '  "Status": holds'),
        ("sd-envy-free", ["yes"], '  "sd-envy-free": yes'),
        ("ann: a", ['"b"'], r'  "ann: a": "\x22b\x22"'),
    ],
)
def test_a_name_that_could_pass_for_other_output_is_quoted(who, items, line):
    assert drawn_line(who, items) == line


@pytest.mark.parametrize(
    ("value", "beside", "text"),
    [
        ("999/1000", "1", "999/1000"),
        ("1000/1001", None, "about 0.999"),
        ("1000/1001", "1000/1001", "about 0.999"),
        ("1000/1001", "1/2", "about 0.999"),
        ("1e-40", "0", "about 1e-40"),
        ("1.23456", "1.23412", "about 1.235"),
        ("1.00000000001", "1", "about 1.00000000001"),
        ("1.000000000001", "1", "just over 1"),
        ("0.49999999999999999", "1/2", "just under 0.5"),
    ],
)
def test_a_long_fraction_is_rounded_but_never_onto_what_it_is_compared_with(value, beside, text):
    assert readable(Fraction(value), beside and Fraction(beside)) == text


def test_the_amount_of_a_fault_is_exact_up_to_nine_decimals():
    assert exact_if_short(Fraction("0.999999999"), 1) == "999999999/1000000000"
    assert exact_if_short(Fraction(10**9, 10**9 + 1), 1) == "about 0.999999999"
