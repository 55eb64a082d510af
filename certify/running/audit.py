"""The plain findings of `certify`, as data. docs/auditing.md defines them. They are no part of the certificate."""

from fractions import Fraction
from typing import NamedTuple


class Unlisted(NamedTuple):
    """Someone who gets an item that she did not list, with the share of the runs in which she does."""

    person: str
    item: str
    odds: Fraction


class Overfull(NamedTuple):
    """An item with more people than seats: in its worst run, or on average if there is only a matrix."""

    item: str
    seats: int
    given: Fraction


class Waste(NamedTuple):
    """What `solve` gains with this lottery as its baseline, so with no one losing. All are expected numbers."""

    gains: dict[str, Fraction]  # for each person who gains, the most that she gains in one of her top sets
    first_choices: Fraction  # in the audited lottery
    more_first_choices: Fraction
    most_first_choices: Fraction | None  # the most that can be added with no one losing; known under matroids


class Gap(NamedTuple):
    """The strongest sign in a sample that one person gets less of some items than another, and its test."""

    person: str
    other: str
    items: tuple[str, ...]
    own: Fraction
    theirs: Fraction
    p_value: float  # at least the chance that fair odds give so strong a sign anywhere
    exceeds_error: bool


class Audit(NamedTuple):
    """What an auditor asks first. The waste and the gaps are looked for only in a sample of runs."""

    runs: int | None  # 1 for one result, and None if the lottery is no sample
    unlisted: tuple[Unlisted, ...]
    overfull: tuple[Overfull, ...]
    overloaded: tuple[str, ...]  # the people who get more, of what they list, than their constraints allow
    waste: Waste | None = None
    envy: Gap | None = None
    unequal: Gap | None = None  # between two people with the same choices and rules
