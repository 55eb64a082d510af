"""Exact numbers: reading them from text and printing them, at any size up to a stated limit."""

import re
from decimal import Decimal
from fractions import Fraction
from numbers import Integral

from flint import fmpq, fmpz

from exact.errors import BadInput, quoted

MAX_DIGITS = 50_000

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
    return integer.bit_length() > 3 * MAX_DIGITS and abs(integer) >= fmpz(10) ** MAX_DIGITS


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
    """The same number for callers of the public API: `fmpq` and `Fraction` never compare equal."""
    return Fraction(int(number.p), int(number.q))


def as_text(number: fmpq | Fraction | int) -> str:
    """Lowest terms, without Python's limit on the digits of a printed integer."""
    return str(fmpq(number.numerator, number.denominator))
