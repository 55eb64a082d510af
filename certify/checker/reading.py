"""Strict reading of JSON values and exact numbers, within the checker's limits."""

import json
import re
import sys
import time
from collections import Counter
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from math import gcd, lcm
from typing import Any, NamedTuple, TypeVar

from .showing import show

MAX_BYTES = 256 * 2**20
MAX_DIGITS = 50_000
MAX_NAME = 10_000
MAX_DEPTH = 1_000
MAX_ROW_BITS = 2**28  # a list of numbers that is worked through between two looks at the clock
MAX_TABLE_BITS = 2**33  # the marginals, written over their common denominator

Json = Any
Facts = dict[str, Any]  # what a rule has established, for findings.py to put into words
Bundle = frozenset[str]
Entry = TypeVar("Entry")

_NUMBER = re.compile(
    r"(?P<whole>[+-]?[0-9]+)(/(?P<denominator>0*[1-9][0-9]*))?"  # an integer or a fraction
    r"|[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]{1,9})?"  # a decimal
)
_allowance: ContextVar["Allowance | None"] = ContextVar("allowance", default=None)


class Rejected(Exception):
    """The certificate is malformed, or does not prove what it claims."""


class TooLarge(Rejected):
    """The certificate passes a stated limit on size."""


class OutOfTime(Exception):
    """Checking used up its time, or the memory that goes with it, before any verdict."""


def require(condition: object, cause: str) -> None:
    if not condition:
        raise Rejected(cause)


def at_most(size: int, limit: int, what: str) -> None:
    if size > limit:
        raise TooLarge(f"the limit is {limit:,} {what}")


@dataclass
class Allowance:
    seconds: float
    time_before: float
    memory_before: int
    next_look: float = 0


@contextmanager
def limited(size: int, seconds: float | None) -> Iterator[None]:
    """Allow this much processor time, or by default what suits a file of this size."""
    seconds = 10 + size / 100_000 if seconds is None else seconds
    token = _allowance.set(Allowance(seconds, time.thread_time(), _peak_memory()))
    try:
        yield
    finally:
        _allowance.reset(token)


def tick() -> None:
    """Raise `OutOfTime` if the allowance is spent. Processor time is slow to read, so it is read every 10 ms."""
    allowance = _allowance.get()
    if allowance and time.monotonic() >= allowance.next_look:
        allowance.next_look = time.monotonic() + 0.01
        if not time.thread_time() - allowance.time_before < allowance.seconds:
            raise OutOfTime(f"checking needs more than {round(allowance.seconds, 1):g} s; --time-limit allows more")
        if _peak_memory() - allowance.memory_before > 10**9 + 10**7 * allowance.seconds:
            raise OutOfTime("checking needs too much memory; --time-limit allows 10 MB more for each second")


def timed(entries: Iterable[Entry]) -> Iterator[Entry]:
    """Yield the entries, and stop with `OutOfTime` once the allowance is spent."""
    for entry in entries:
        tick()
        yield entry


def _peak_memory() -> int:
    if sys.platform == "win32":
        return 0
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def load(data: bytes) -> Json:
    at_most(len(data), MAX_BYTES, "bytes in a file")
    try:
        return json.loads(
            data.decode(), object_pairs_hook=_unique, parse_int=whole, parse_float=number, parse_constant=number
        )
    except RecursionError:
        raise Rejected("lists or objects are nested deeper than in any certificate") from None
    except ValueError as error:
        raise Rejected(f"not JSON in UTF-8: {error}") from None


def _unique(pairs: list[tuple[str, Json]]) -> dict[str, Json]:
    result = dict(pairs)
    if len(result) < len(pairs):
        raise Rejected(f"the key {show(Counter(key for key, _ in pairs).most_common(1)[0][0])} is repeated")
    return result


class Ratio(NamedTuple):
    """A fraction that need not be in lowest terms, which are slow to find for long numbers."""

    numerator: int
    denominator: int  # above 0


def ratio(value: Json) -> Ratio | Fraction:
    """Return the exact value of a JSON number, or of a string that spells one."""
    tick()
    if type(value) in (int, Fraction):
        return Ratio(value.numerator, value.denominator)
    match = _NUMBER.fullmatch(value) if isinstance(value, str) else None
    if not match:
        raise Rejected(f"expected a number, found {show(value)[:80]}")
    if match["whole"]:
        return Ratio(_integer(match["whole"]), _integer(match["denominator"] or "1"))
    decimal = Decimal(value)
    at_most(max(len(value.lstrip("+-")), abs(decimal.adjusted())), MAX_DIGITS, "digits in a number")
    return Fraction(decimal)


def _integer(digits: str) -> int:
    if len(digits) <= 640:  # Python can be set to refuse longer ones, but not by way of Decimal
        return int(digits)
    at_most(len(digits.lstrip("+-")), MAX_DIGITS, "digits in a number")
    return int(Decimal(digits))


def number(value: Json) -> Fraction:
    exact = ratio(value)
    return Fraction(exact.numerator, exact.denominator)


def whole(value: Json) -> int:
    exact = ratio(value)
    result, remainder = divmod(exact.numerator, exact.denominator)
    require(not remainder, "expected a whole number")
    return result


def nonnegative(value: Json) -> Fraction:
    result = number(value)
    require(result >= 0, "expected a number that is not negative")
    return result


def natural(value: Json) -> int:
    return whole(nonnegative(value))


def integers(numbers: Sequence[Ratio | Fraction], row: int) -> tuple[list[int], int]:
    """Return the numerators over the least common denominator, and that. Sums of fractions could grow without limit.

    `row` is the length of the longest list that the caller fills with numbers of this size.
    """
    denominators = {value.denominator for value in numbers}
    scale = 1
    for denominator in timed(denominators):
        scale = lcm(scale, denominator)
        at_most(scale.bit_length(), 4 * MAX_DIGITS, "bits in a common denominator")
    factor = {denominator: scale // denominator for denominator in timed(denominators)}
    result = [value.numerator * factor[value.denominator] for value in timed(numbers)]
    fits(row, [scale, *result])
    common = scale  # the fractions may not have been in lowest terms
    for numerator in timed(result):
        if (common := gcd(common, numerator)) == 1:
            return result, scale
    return [numerator // common for numerator in timed(result)], scale // common


def fits(row: int, numbers: Iterable[int]) -> None:
    """Refuse numbers so long that a list of `row` of them could not be worked through between looks at the clock."""
    at_most(row * max(map(int.bit_length, numbers), default=0), MAX_ROW_BITS, "bits in a row of numbers")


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
    """Return the values of an object that has all the required keys, perhaps the optional ones, and no other."""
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
    """Return a list of known names, none of them repeated, as a set."""
    require(set(map(type, array(value))) <= {str}, "expected a list of names")
    result = frozenset(value)
    if not result <= known:
        name(min(result - known), known)
    require(len(result) == len(value), "a list repeats a name")
    return result


def keyed(value: Json, known: Container[str], read: Callable[[Json], Any]) -> dict[str, Any]:
    """Return an object whose keys are known names, with `read` applied to each value."""
    return {name(key, known): read(entry) for key, entry in table(value).items()}
