"""The figures of a lottery, and those of a random order beside them."""

import time
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import chain, permutations, product
from math import factorial, isqrt, prod
from random import Random
from typing import NamedTuple

from flint import fmpq

from exact.mechanisms.random_order import ROTATIONS, assignments_in, random_assignments
from exact.model.constraints import NOTHING
from exact.model.evidence import Holds
from exact.model.instance import Assignment, Instance
from exact.model.job import Job, Undecided, running
from exact.model.lottery import Lottery
from exact.properties.envy import each_envy
from exact.properties.possible_envy import possible_envy_freeness

_LOOKS = 500_000  # the sample has as many orders as keep orders × listed items below this
_FEWEST_ORDERS, _MOST_ORDERS = 8, 200
_AGENTS_SAMPLED = 40  # whose envy is measured under a sample of orders


class Risk(NamedTuple):
    """How a bad outcome, such as getting nothing, falls on the agents."""

    people: int  # to whom it may happen
    average: Fraction  # to how many it happens on average
    worst: Fraction  # the highest chance
    who: str  # one who has that chance


@dataclass(frozen=True)
class Measures:
    first_choice: Fraction  # of those who list anything
    handed_out: Fraction
    short: Risk  # of having room for another item that she lists
    nothing: Risk
    ranks: tuple[Fraction, ...]  # the items handed out at each rank, best first
    envious: int | None  # None if time ran out before anyone was looked at
    envious_is_estimate: bool
    envy_vanishes: bool | None
    orders: int = 0  # if it is a sample of random orders, how many
    noise: Fraction = Fraction(0)  # and the envy that such a sample cannot tell from none


def of_lottery(instance: Instance, lottery: Lottery, verdicts: dict[str, bool | None], seconds: float) -> Measures:
    """Return the figures of a feasible lottery. Envy that the verdicts leave open is measured for at most `seconds`."""
    if verdicts.get("sd-envy-free"):
        return Measures(*_counted(instance, lottery), 0, False, True)
    vanishes = verdicts.get("possible-envy-free")
    with suppress(Undecided), running(Job(time.monotonic() + seconds / 2)):
        if vanishes is None:
            vanishes = isinstance(possible_envy_freeness(instance, lottery), Holds)
    return Measures(*_counted(instance, lottery), *_envious(instance, lottery, lottery.size, 0, seconds / 2), vanishes)


def of_random_order(instance: Instance, seconds: float) -> Measures:
    """Return the figures of a random order: exact if there are few orders and no ties, and otherwise of a sample.

    The agents are first sorted by name, so that `solve` and the report show the same sample.
    """
    instance = replace(instance, agents=tuple(sorted(instance.agents, key=lambda agent: agent.name)))
    levels = instance.levels(instance.agents).values()
    count = max(_FEWEST_ORDERS, min(_MOST_ORDERS, _LOOKS // (1 + sum(len(agent.tier) for agent in instance.agents))))
    possible = prod(factorial(min(len(level), _FEWEST_ORDERS)) for level in levels)
    if instance.is_strict and possible <= count:
        orders = (chain(*parts) for parts in product(*map(permutations, levels)))
        return of_lottery(instance, _uniform(list(assignments_in(instance, orders, Random(0)))), {}, seconds)
    lottery = _uniform(list(random_assignments(instance, Random(0), count)))
    largest = max((len(bundle) for bundles in lottery.held for bundle in bundles), default=0)
    noise = Fraction(4 * largest, isqrt(count * min(count, ROTATIONS)))  # rotations cancel much of the error
    envious, _ = _envious(instance, lottery, _AGENTS_SAMPLED, int(noise * lottery.scale), seconds)
    return Measures(*_counted(instance, lottery), envious, True, envious == 0 or None, count, noise)


def _uniform(assignments: list[Assignment]) -> Lottery:
    return Lottery.of(len(assignments[0]), ((fmpq(1, len(assignments)), assignment) for assignment in assignments))


def _counted(instance: Instance, lottery: Lottery) -> tuple[Fraction, Fraction, Risk, Risk, tuple[Fraction, ...]]:
    """Return the first five fields of `Measures`."""
    first, total, short, nothing = 0, 0, [], []
    at_rank: Counter[int] = Counter()
    for agent, held in zip(instance.agents, lottery.held, strict=True):
        family, is_quota = agent.family, agent.family.is_quota
        best = agent.first_choices
        with_room = 0
        for bundle, weight in held.items():
            total += weight * len(bundle)
            for item in bundle:
                at_rank[agent.tier[item]] += weight
            if not bundle.isdisjoint(best):
                first += weight
            if len(bundle) < family.size and (is_quota or any(family.fits(bundle, e) for e in family.items - bundle)):
                with_room += weight
        short.append(with_room)
        nothing.append(held.get(NOTHING, 0))

    def risk(weights: list[int]) -> Risk:
        worst = max(weights, default=0)
        who = min((a.name for a, weight in zip(instance.agents, weights, strict=True) if weight == worst), default="")
        people = sum(weight > 0 for weight in weights)
        return Risk(people, Fraction(sum(weights), lottery.scale), Fraction(worst, lottery.scale), who)

    asking = sum(bool(agent.tier) for agent in instance.agents) or 1
    ranks = tuple(Fraction(at_rank[rank], lottery.scale) for rank in range(max(at_rank, default=-1) + 1))
    return Fraction(first, asking * lottery.scale), Fraction(total, lottery.scale), risk(short), risk(nothing), ranks


def _envious(instance: Instance, lottery: Lottery, most: int, margin: int, seconds: float) -> tuple[int | None, bool]:
    """Return how many envy someone by more than the margin, and whether that is scaled up from a random few."""
    agents = Random(0).sample(range(lottery.size), min(most, lottery.size))
    found: list[bool] = []
    with suppress(Undecided), running(Job(time.monotonic() + seconds)):
        found.extend(map(bool, each_envy(instance, lottery, agents, margin)))
    if len(found) == lottery.size:
        return sum(found), False
    return round(Fraction(sum(found) * lottery.size, len(found))) if found else None, True
