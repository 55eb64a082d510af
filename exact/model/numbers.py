"""Exact numbers: reading them from text and printing them, at any size up to a stated limit."""

import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from numbers import Integral
from typing import Any, TypeVar

from flint import fmpq, fmpz

from exact.model.errors import BadInput, quoted
from exact.model.job import Undecided

MAX_DIGITS = 50_000

Key = TypeVar("Key")

_FRACTION = re.compile(r"([+-]?[0-9]+)\s*/\s*([0-9]+)")
_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eE]([+-]?[0-9]+))?")
_TOO_LONG = f"a number may have at most {MAX_DIGITS:,} digits"


def rational(value: object, place: str) -> fmpq:
    """Read an integer, fraction or decimal exactly. A float counts as the decimal that it prints as.

    >>> rational("0.1", "x"), rational("-2/6", "x"), rational(1e-3, "x")
    (1/10, -1/3, 1/1000)
    """
    if isinstance(value, float):
        value = repr(float(value))
    if isinstance(value, str | Decimal):
        number = _parse(str(value).strip(), place)
    elif isinstance(value, Integral) and not isinstance(value, bool):
        number = fmpq(int(value))
    elif isinstance(value, Fraction):
        number = fmpq(int(value.numerator), int(value.denominator))
    elif isinstance(value, fmpq | fmpz):
        number = fmpq(value)
    else:
        raise BadInput(place, f'expected a number such as 2, 0.25 or "1/3", found {quoted(value)}')
    if too_long(number.p) or too_long(number.q):
        raise BadInput(place, _TOO_LONG)
    return number


def too_long(integer: fmpz | int) -> bool:
    return integer.bit_length() > 3 * MAX_DIGITS and abs(int(integer)) >= 10**MAX_DIGITS


def _parse(text: str, place: str) -> fmpq:
    if len(text) > 2 * MAX_DIGITS + 10:
        raise BadInput(place, _TOO_LONG)
    if fraction := _FRACTION.fullmatch(text):
        denominator = fmpz(fraction[2])
        if denominator == 0:
            raise BadInput(place, f"{quoted(text)} divides by zero")
        return fmpq(fmpz(fraction[1].lstrip("+")), denominator)
    decimal = _DECIMAL.fullmatch(text)
    if not decimal:
        raise BadInput(place, f'expected a number such as 2, 0.25 or "1/3", found {quoted(text)}')
    sign, whole, decimals, exponent = decimal.groups("")
    if len(exponent) > 9 or abs(int(exponent or 0)) > MAX_DIGITS:
        raise BadInput(place, _TOO_LONG)
    size = fmpq(fmpz(whole + decimals)) * fmpq(10) ** (int(exponent or 0) - len(decimals))
    return -size if sign == "-" else size


def as_fraction(number: fmpq) -> Fraction:
    """Return the number as a `Fraction`, for the public API. An `fmpq` never compares equal to one."""
    return Fraction(int(number.p), int(number.q))


def as_text(number: fmpq | Fraction | int) -> str:
    """Return the number in lowest terms, even if it has more digits than Python prints for an integer."""
    return str(number if isinstance(number, fmpq) else fmpq(number.numerator, number.denominator))


def common_denominator(numbers: Iterable[fmpq | int]) -> int:
    result = fmpz(1)
    for denominator in {number.denominator for number in numbers}:
        result = result.lcm(denominator)
        if result.bit_length() > 4 * MAX_DIGITS:
            raise Undecided(f"a common denominator has more than {MAX_DIGITS:,} digits")
    return int(result)


def over_one_denominator(rows: Sequence[Mapping[Key, fmpq | int]]) -> tuple[list[dict[Key, int]], int]:
    """Return the rows as integer numerators, with zeros left out, and their common denominator."""
    scale = fmpz(common_denominator(number for row in rows for number in row.values()))
    return [{key: int(number * scale) for key, number in row.items() if number} for row in rows], int(scale)


def in_integers(rows: Sequence[Mapping[Key, Any]], rounded: object) -> tuple[list[dict[Key, int]], int]:
    """Return what `over_one_denominator` does. If `rounded`, the rows hold floats, rounded to multiples of 2⁻⁴⁰."""
    if not rounded:
        return over_one_denominator(rows)
    scale = 2**40
    return [{key: whole for key, x in row.items() if (whole := round(x * scale))} for row in rows], scale


def simplest_between(low: fmpq, high: fmpq) -> fmpq:
    """Return the fraction of least denominator from `low` to `high`, found by continued fractions."""
    if low <= 0 <= high:
        return fmpq(0)
    terms = []
    while low.ceil() > high:
        terms.append(low.floor())
        low, high = 1 / (high - terms[-1]), 1 / (low - terms[-1])
    result = fmpq(low.ceil())
    for term in reversed(terms):
        result = term + 1 / result
    return result


def roughly(value: Any) -> float:
    """Return the value as a float within ±10¹⁵, for choices that need not be exact. It never overflows."""
    try:
        return max(-1e15, min(1e15, float(value)))
    except OverflowError:
        return 1e15 if value > 0 else -1e15
