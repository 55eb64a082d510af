"""Exact numbers, rounded for a reader. Rounding never turns a small chance into none, or a large one into all."""

from decimal import Decimal
from fractions import Fraction


def amount(value: Fraction | int) -> str:
    """Return the number to two decimal places, or to two significant digits if it is tiny or huge."""
    if value and not 1 <= abs(Fraction(100 * value)) < 10**11:
        return f"{Decimal(value.numerator) / Decimal(value.denominator):.2g}"
    return f"{float(value):,.2f}".rstrip("0").rstrip(".")


def percent(value: Fraction) -> str:
    """Return the chance as a percentage to one decimal place. It may be outside 0 to 1, as in an infeasible matrix."""
    if not 0 <= value <= 1:
        return ">100%" if 1 < value < Fraction(1001, 1000) else f"{amount(100 * value)}%"
    tenths = round(1000 * value)
    if tenths in (0, 1000) and value not in (0, 1):
        return ">99.9%" if tenths else "<0.1%"
    return f"{tenths / 10:g}%"


def counted(count: int, one: str, many: str = "") -> str:
    """Return the count with its noun, such as "1 seat" or "2 seats"."""
    return f"{amount(count)} {one if count == 1 else many or one + 's'}"
