"""Strict reading of JSON values and exact numbers, within the checker's limits."""

import json
import re
import time
from collections.abc import Callable, Container, Iterable
from contextvars import ContextVar
from decimal import Decimal
from fractions import Fraction
from math import inf, lcm
from typing import Any

MAX_BYTES = 256 * 2**20
MAX_DIGITS = 50_000
MAX_DEPTH = 1_000
MAX_TABLE_BITS = 2**33  # the marginals, written over their common denominator

Json = Any
Bundle = frozenset[str]

_NUMBER = re.compile(r"([+-]?[0-9]+)/(0*[1-9][0-9]*)|[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]{1,9})?")
# Controls, line breaks, overrides of the writing direction, and what is not a character. Joiners and wide
# spaces stay: Persian, Indic and Japanese names are spelt with them.
_ACTIVE = re.compile("[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_deadline: ContextVar[tuple[float, float]] = ContextVar("deadline", default=(inf, inf))


class Rejected(Exception):
    """The certificate is malformed, or does not prove what it claims."""


class TooLarge(Rejected):
    """The certificate passes a stated limit on size."""


class OutOfTime(Exception):
    """Checking stopped before any verdict."""


def require(condition: object, cause: str) -> None:
    if not condition:
        raise Rejected(cause)


def at_most(size: int, limit: int, what: str) -> None:
    if size > limit:
        raise TooLarge(f"the limit is {limit:,} {what}")


def start_clock(seconds: float) -> None:
    _deadline.set((time.monotonic() + seconds, time.thread_time() + seconds))


def tick() -> None:
    """Stop once the processor time is spent. The wall clock is read first only because it is cheaper."""
    wall, processor = _deadline.get()
    if time.monotonic() >= wall and time.thread_time() >= processor:
        raise OutOfTime


def load(data: bytes) -> Json:
    at_most(len(data), MAX_BYTES, "bytes in a file")
    try:
        return json.loads(
            data.decode(), object_pairs_hook=_unique, parse_int=whole, parse_float=number, parse_constant=number
        )
    except (ValueError, RecursionError) as error:
        raise Rejected(f"not JSON in UTF-8: {error}") from None


def _unique(pairs: list[tuple[str, Json]]) -> dict[str, Json]:
    result: dict[str, Json] = {}
    for key, value in pairs:
        if key in result:
            raise Rejected(f"the key {show(key)} is repeated")
        result[key] = value
    return result


def number(value: Json) -> Fraction:
    tick()
    if type(value) in (int, Fraction):
        return Fraction(value)
    match = _NUMBER.fullmatch(value) if isinstance(value, str) else None
    if not match:
        raise Rejected(f"expected a number, found {show(value)[:80]}")
    texts = value.lstrip("+-").split("/")
    parts = [Decimal(part) for part in value.split("/")]  # Decimal has no limit of 4,300 digits
    at_most(max(*map(len, texts), *(abs(part.adjusted()) for part in parts)), MAX_DIGITS, "digits in a number")
    return Fraction(*map(int, parts)) if match[2] else Fraction(parts[0])


def whole(value: Json) -> int:
    result = number(value)
    require(result.denominator == 1, "expected a whole number")
    return result.numerator


def nonnegative(value: Json) -> Fraction:
    result = number(value)
    require(result >= 0, "expected a number that is not negative")
    return result


def natural(value: Json) -> int:
    return whole(nonnegative(value))


def common_denominator(numbers: Iterable[Fraction]) -> int:
    result = 1
    for value in numbers:
        tick()
        result = lcm(result, value.denominator)
        at_most(result.bit_length(), 4 * MAX_DIGITS, "bits in a common denominator")
    return result


def table(value: Json) -> dict[str, Json]:
    if not isinstance(value, dict):
        raise Rejected(f"expected an object, found {show(value)[:80]}")
    return value


def array(value: Json, length: int | None = None) -> list[Json]:
    if not isinstance(value, list):
        raise Rejected(f"expected a list, found {show(value)[:80]}")
    require(length in (None, len(value)), f"expected a list of {length}")
    return value


def fields(value: Json, *required: str, **optional: Json) -> list[Json]:
    """The values of an object that has all the required keys, perhaps the optional ones, and no other."""
    found = optional | table(value)
    expected = [*required, *optional]
    if found.keys() != set(expected):
        raise Rejected(f"the field {show(min(found.keys() ^ set(expected)))} is missing or not expected")
    return [found[key] for key in expected]


def name(value: Json, known: Container[str]) -> str:
    if not isinstance(value, str) or value not in known:
        raise Rejected(f"the name {show(value)[:80]} is unknown, or not allowed here")
    return value


def names(value: Json, known: Bundle) -> Bundle:
    require(set(map(type, array(value))) <= {str}, "expected a list of names")
    result = frozenset(value)
    for unknown in sorted(result - known):
        name(unknown, known)
    require(len(result) == len(value), "a list repeats a name")
    return result


def keyed(value: Json, known: Container[str], read: Callable[[Json], Any]) -> dict[str, Any]:
    return {name(key, known): read(entry) for key, entry in table(value).items()}


def show(value: Json) -> str:
    """A value for a sentence. No name can pass for a line of the checker's own output."""
    if isinstance(value, str):
        return _ACTIVE.sub(lambda match: ascii(match[0])[1:-1], value) or "''"
    if type(value) in (int, Fraction):
        return f"{Decimal(value.numerator)}/{Decimal(value.denominator)}".removesuffix("/1")
    if isinstance(value, frozenset):
        more = f" and {len(value) - 8} more" if len(value) > 8 else ""
        return "{" + ", ".join(map(show, sorted(value)[:8])) + more + "}"
    return type(value).__name__
