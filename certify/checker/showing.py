"""Names and numbers as text. No name can start a line of its own, or hide a part of itself."""

import re
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any

_LONGEST = 10_000  # no name is longer, but what stands in the place of one may be
_DOUBTFUL = re.compile(
    r"[^ -~]"  # escaped unless it has a shape; all that follow are always escaped
    r"|(?<!\S) | (?!\S)"  # a space at either end, or beside another
    r"|\\(?=[nrt]|[xuU][0-9a-f]{2})"  # a backslash that would read as an escape
    r"|^'(?='$)"  # two quotes stand for the empty name
    r"|(?<=(?i:status)):"
)
# Letters, marks and symbols that have no shape, though Python counts them as printable.
_BLANK = re.compile(
    "[\u034f\u115f\u1160\u17b4\u17b5\u180b-\u180f\u2800\u3164\ufe00-\ufe0f\uffa0\U0001d159\U000e0100-\U000e01ef]"
)
# Where a wide space or a joiner is part of the spelling: between two Japanese words, between two Persian letters
# that would otherwise join, and after an Indic virama.
_SPELLING = re.compile(
    "(?<=[\u3041-\u30ff\u4e00-\u9fff\u3005])\u3000(?=[\u3041-\u30ff\u4e00-\u9fff])"
    "|(?<=[\u0626\u0628\u062a-\u062e\u0633-\u063a\u0641-\u0647\u064a\u067e\u0686\u06a9\u06af\u06cc])\u200c"
    "(?=[\u0622-\u064a\u067e\u0686\u0698\u06a9\u06af\u06cc])"
    "|(?<=[\u094d\u09cd\u0ccd\u0d4d\u0dca])[\u200c\u200d](?=[\u0900-\u0dff])"
)


def show(value: Any) -> str:
    """Return a name with its escapes, a number exactly, the first names of a set, or else the name of the type."""
    if isinstance(value, str):
        return _DOUBTFUL.sub(escaped, value[:_LONGEST]) + "..." * (len(value) > _LONGEST) or "''"
    if type(value) in (int, Fraction):
        return f"{Decimal(value.numerator)}/{Decimal(value.denominator)}".removesuffix("/1")
    if isinstance(value, frozenset):
        more = f" and {len(value) - 8} more" if len(value) > 8 else ""
        return "{" + ", ".join(map(show, sorted(value)[:8])) + more + "}"
    return type(value).__name__


def readable(value: Fraction | int, beside: Fraction | int | None = None) -> str:
    """Return the number exactly if its denominator is at most 1,000, and else "about" and three significant digits.

    `beside` is a number with which the sentence compares it. It then gets the digits that tell the two apart, or, if
    twelve do not, the words "just over" or "just under".
    """
    if value.denominator <= 1000:
        return show(value)
    if beside is None or beside == value:
        return f"about {_rounded(value, 3)}"
    for digits in range(3, 13):
        if _rounded(value, digits) != _rounded(beside, digits):
            return f"about {_rounded(value, digits)}"
    return f"just {'over' if value > beside else 'under'} {_rounded(value, 12)}"


def exact_if_short(value: Fraction, beside: int | None = None) -> str:
    """Return a number that makes a lottery infeasible: exactly, unless its denominator is above a billion.

    Such a number often comes from rounded decimals, and its reader needs the exact amount to mend them.
    """
    return show(value) if value.denominator <= 10**9 else readable(value, beside)


def _rounded(value: Fraction | int, digits: int) -> str:
    rounded = Context(prec=digits).divide(value.numerator, value.denominator).normalize()
    return f"{rounded:f}" if -7 < rounded.adjusted() < 9 else f"{rounded:e}"


def escaped(match: re.Match[str]) -> str:
    letter = match[0]
    if " " <= letter <= "~":
        return f"\\x{ord(letter):02x}"
    visible = (letter.isprintable() and not _BLANK.match(letter)) or _SPELLING.match(match.string, match.start())
    return letter if visible else ascii(letter)[1:-1]
