"""Closing times, and what an agent asks for under them."""

from collections.abc import Iterable, Sequence
from typing import Protocol

from flint import fmpq

from exact.model.instance import Amount, Row
from exact.model.numbers import common_denominator

FIXED = -1  # in a slope, stands for what no closing time moves

# Some items of one class, how much of them she takes in all, and how that grows with the time of each class.
Portion = tuple[Sequence[int], Amount, Iterable[tuple[int, Amount]]]


class Closing:
    """Classes of items that close together, in the order of closing. Times and amounts are integers over `unit`."""

    def __init__(self, classes: list[list[int]], times: list[int], unit: int) -> None:
        self.classes, self.times, self.unit = classes, times, unit
        self.place = [0] * (1 + max(map(max, classes), default=-1))  # the class of each item
        for c, items in enumerate(classes):
            for item in items:
                self.place[item] = c

    @staticmethod
    def by_time(groups: Iterable[Iterable[int]], times: Iterable[int], unit: int) -> "Closing":
        """Return the closing that gives each group of items its time. Groups of equal time become one class."""
        classes: dict[int, list[int]] = {}
        for items, time in zip(groups, times, strict=True):
            classes.setdefault(time, []).extend(items)
        return Closing([classes[time] for time in sorted(classes)], sorted(classes), unit)

    def fractions(self) -> list[fmpq]:
        """Return the time of each class as a fraction."""
        return [fmpq(time, self.unit) for time in self.times]


def over_multiple(times: Sequence[fmpq], unit: int) -> tuple[list[int], int]:
    """Return the numerators of the times over the least multiple of `unit` that makes them whole, and that multiple."""
    unit *= common_denominator(time * unit for time in times)
    return [int(time * unit) for time in times], unit


class Planner(Protocol):
    """Someone who asks for items."""

    items: Sequence[int]  # all that she might ask for
    size: int  # she never takes more items than this
    has_ties: bool

    def plan(self, closing: Closing) -> list[Portion]:
        """Return her lexicographically best row that is on time."""


class AgentPlanner(Planner, Protocol):
    def tighten(self, closing: Closing) -> bool:
        """Learn enough of her constraints that her plan at these times is in conv(F). Return whether it was not."""

    def weights(self, closing: Closing, row: Row, scale: int, price: list[int]) -> list[int] | None:
        """Return positive weights on her top sets, under which her planned row is best at these prices.

        The row is over `scale`. Return None if the prices do not fall steeply enough with the closing times.
        """


Crowd = Sequence[tuple[Planner, int]]  # each kind of agent, and how many there are of it
