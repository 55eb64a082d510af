"""An instance as the readers gather it, before it is put in the JSON form."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import chain, groupby, zip_longest
from typing import Any

from certify.readers.exact_numbers import Number
from certify.readers.options import MAX_ENTRIES
from exact.model.errors import BadInput

MAX_PEOPLE = 1_000_000
MAX_ITEMS = 1_000_000


@dataclass(slots=True)
class Item:
    seats: int | None = None
    categories: tuple[str, ...] = ()
    cost: Number | None = None
    floor: int | None = None
    pools: tuple[str, ...] = ()
    period: str = ""


@dataclass(slots=True)
class Limits:
    """None, or a category left out, means that no limit is stated."""

    items: int | None = None
    budget: Number | None = None
    categories: dict[str, int] = field(default_factory=dict)


@dataclass
class Draft:
    items: dict[str, Item] = field(default_factory=dict)
    rankings: dict[str, list[list[str]]] = field(default_factory=dict)  # tiers, best first
    common: Limits = field(default_factory=Limits)
    personal: dict[str, Limits] = field(default_factory=dict)
    clashes: set[tuple[str, str]] = field(default_factory=set)
    pools: list[tuple[list[str], int]] = field(default_factory=list)
    pool_limits: dict[str, int] = field(default_factory=dict)  # of the pools that items name
    minimums: dict[str, int] = field(default_factory=dict)
    priorities: dict[str, int] = field(default_factory=dict)  # a larger one is served first
    placed: dict[str, list[str]] = field(default_factory=dict)  # no items: in what she listed first
    periods: dict[str, dict[str, list[list[str]]]] = field(default_factory=dict)  # each person's ranking in each
    supply: int | None = None
    slots: int = 1

    def seats(self, item: str) -> int:
        return next(seats for seats in (self.items[item].seats, self.supply, 1) if seats is not None)

    def categories(self) -> dict[str, list[str]]:
        members: dict[str, list[str]] = {}
        for name, item in self.items.items():
            for category in item.categories:
                members.setdefault(category, []).append(name)
        return members


def tiers(levels: Mapping[str, Any]) -> list[list[str]]:
    """Items grouped by level, lowest first."""
    return [list(tier) for _, tier in groupby(sorted(levels, key=levels.__getitem__), levels.__getitem__)]


def merged(rankings: Iterable[list[list[str]]]) -> list[list[str]]:
    """Return one ranking for several periods. No one compared those, so first choices tie, and so do second ones."""
    return [list(chain.from_iterable(places)) for places in zip_longest(*rankings, fillvalue=())]


def tightest(limits: Iterable[Any]) -> Any:
    return min((limit for limit in limits if limit is not None), default=None)


def check_size(place: str, *, people: int = 0, items: int = 0, entries: int = 0) -> None:
    """Called before anything of that size is built."""
    for number, most, what in (
        (people, MAX_PEOPLE, "people"),
        (items, MAX_ITEMS, "items"),
        (entries, MAX_ENTRIES, "entries in its rankings or its personal limits"),
    ):
        if number > most:
            raise BadInput(place, f"an instance may have at most {most:,} {what}")
