"""The plan of an agent whose only constraint is a quota (Theorem A)."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from flint import fmpq

from exact.mechanisms.planning.closing import FIXED, Closing, Portion
from exact.mechanisms.planning.prices import quota_weights
from exact.model.instance import Agent, Row


class QuotaPlanner:
    def __init__(self, agent: Agent) -> None:
        self.agent = agent
        usable = agent.family.items.__contains__
        self.items: Sequence[int] = list(filter(usable, agent.tier))
        self.ties = None if agent.is_strict else [tuple(filter(usable, tier)) for tier in agent.tiers]
        self.size = agent.family.size
        self.has_ties = not agent.is_strict

    def plan(self, closing: Closing) -> list[Portion]:
        return self.plan_by(closing.times, closing.place, closing.unit)

    def plan_by(self, times: Sequence[int], place: list[int], unit: int) -> list[Portion]:
        """Return her plan under these times of the classes, which must not fall."""
        tight, eaten = FIXED, 0  # her time up to the close of this class is all taken, and this is how much it is
        whole: list[int] = []  # the class of each item that she takes in full and that closes after that, in order
        portions: list[Portion] = []
        for tier in self.ties or zip(self.items):
            groups: Iterable[tuple[int, Sequence[int]]]
            groups = ((place[tier[0]], tier),) if len(tier) == 1 else latest_first(tier, place)
            for c, items in groups:
                if c <= tight:
                    break
                due = bisect_right(whole, c)
                room, stop = (self.size - len(whole)) * unit, FIXED
                for k, later in enumerate([c, *whole[due:]], due):
                    if (left := times[later] - k * unit) < room:
                        room, stop = left, later
                room -= eaten
                if room > (full := len(items) * unit) or (room == full and stop != FIXED):
                    portions.append((items, full, ()))
                    whole[due:due] = [c] * len(items)
                    continue
                portions.append((items, room, ((stop, 1), (tight, -1))))
                if stop == FIXED:
                    return portions
                tight, eaten = stop, times[stop]
                del whole[: bisect_right(whole, stop)]
        return portions

    def tighten(self, closing: Closing) -> bool:
        return False

    def weights(self, closing: Closing, row: Row, scale: int, price: list[int]) -> list[int]:
        return quota_weights(self.agent, row, scale, price)


class Holder:
    """An agent of a higher priority who is owed an amount of some tied items, and takes those that close last."""

    has_ties = True
    size = 0  # her window is over, so she does not lengthen the horizon

    def __init__(self, items: Sequence[int], amount: fmpq) -> None:
        self.items, self.amount = items, amount

    def plan(self, closing: Closing) -> list[Portion]:
        owed = int(self.amount * closing.unit)
        portions: list[Portion] = []
        for _, items in latest_first(self.items, closing.place):
            if amount := min(owed, len(items) * closing.unit):
                portions.append((items, amount, ()))
                owed -= amount
        return portions


def latest_first(tie: Sequence[int], place: list[int]) -> Iterator[tuple[int, list[int]]]:
    """Return the items of a tie class by class, starting with the class that closes last."""
    ordered = sorted(tie, key=place.__getitem__, reverse=True)
    return ((c, list(items)) for c, items in groupby(ordered, place.__getitem__))
