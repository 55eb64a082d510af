"""The total of all plans under given closing times, and which items of a class should close sooner than the rest."""

from collections.abc import Sequence

from flint import fmpq

from exact.mechanisms.planning.closing import Closing
from exact.mechanisms.planning.market import Market
from exact.mechanisms.planning.stock import Stock, Want, divided
from exact.model.instance import Amount, Row
from exact.model.job import checkpoint

_Part = tuple[Amount, list[int]]  # the excess of demand for each item, and the items


class Demand:
    """`excess` is what is asked of each class, less the most that it can give once the earlier ones have sold out."""

    def __init__(self, market: Market, closing: Closing) -> None:
        self.market, self.closing, self.stock = market, closing, market.stock.over(closing.unit)
        place, unit, size = closing.place, closing.unit, len(closing.classes)
        self.load: list[Amount] = [0] * len(place)  # what is asked of an item with no other in its place
        self.wants: list[list[Want]] = [[] for _ in range(size)]
        self.slopes: list[list[Amount]] = [[0] * (size + 1) for _ in range(size)]  # the last column takes `FIXED`
        checkpoint()
        if market.table:
            self.load, self.slopes = market.table.demand(closing)
        for planner, agents in market.outside_table:
            checkpoint()
            for items, amount, slope in planner.plan(closing):
                c = place[items[0]]
                if len(items) == 1:
                    self.load[items[0]] += amount * agents
                elif amount == len(items) * unit:
                    for item in items:
                        self.load[item] += unit * agents
                elif amount:
                    self.wants[c].append(Want(items, amount, agents))
                for cause, rate in slope:
                    self.slopes[c][cause] += rate * agents
        left = market.stock.over(unit)
        self.excess = [
            _total({item: self.load[item] for item in items}, wants) - left.exhaust(items)
            for items, wants in zip(closing.classes, self.wants, strict=True)
        ]

    def clears(self) -> bool:
        """Return whether the demand fits the stock, and every class that closes before the horizon sells out."""
        horizon = self.market.horizon * self.closing.unit
        early = (excess for excess, time in zip(self.excess, self.closing.times, strict=True) if time < horizon)
        wants = [want for listed in self.wants for want in listed]
        return not any(early) and self.stock.spread(self.load, wants) is not None

    def split(self) -> Closing:
        """Return the same times, with each class cut up until the excess of every part spreads evenly over its items.

        Of a class at the horizon, only what is over-demanded leaves.
        """
        horizon = self.market.horizon * self.closing.unit
        classes: list[list[int]] = []
        times: list[int] = []
        left = self.stock.over(self.stock.unit)
        for items, time, wants in zip(self.closing.classes, self.closing.times, self.wants, strict=True):
            parts = _parts({item: self.load[item] for item in items}, wants, left, time == horizon)
            parts.sort(key=lambda part: -part[0])
            staying = [item for excess, part in parts if time == horizon and excess <= 0 for item in part]
            leaving = [part for excess, part in parts if time < horizon or excess > 0]
            classes += [*leaving, staying] if staying else leaving
            times += [time] * (len(classes) - len(times))
        return Closing(classes, times, self.closing.unit)


def _total(load: Row, wants: Sequence[Want]) -> Amount:
    return sum(load.values()) + sum(want.amount * want.agents for want in wants)


def _parts(load: Row, wants: list[Want], stock: Stock, last: bool) -> list[_Part]:
    """Return the parts of a class over which its excess spreads evenly, and exhaust the stock of its items.

    This is Fujishige's decomposition, by one minimum cut for each split. In the `last` class, that of the horizon,
    items with seats to spare are not told apart.
    """
    parts: list[_Part] = []
    pending = [(*piece, last) for piece in _unlinked(load, wants, stock)]
    while pending:
        load, wants, last = pending.pop()
        before = {r: (stock.left[r], stock.reserved[r]) for item in load for r in stock.paths[item]}
        mean = int((fmpq(_total(load, wants) - stock.exhaust(load)) / len(load)).ceil())
        if len(load) > 1:
            for r, seats in before.items():
                stock.left[r], stock.reserved[r] = seats
            low = stock.overdemanded(load, wants, max(mean, 0) if last else mean)
            if 0 < len(low) < len(load):
                early, late = divided(load, wants, low, stock.unit)
                pending += [(*piece, last) for piece in _unlinked(*late, stock)]
                pending += [(*piece, False) for piece in _unlinked(*early, stock)]
                continue
            stock.exhaust(load)
        parts.append((mean, list(load)))
    return parts


def _unlinked(load: Row, wants: list[Want], stock: Stock) -> list[tuple[Row, list[Want]]]:
    """Return the demand in pieces that share no want and no pool."""
    piece_of = {stock.paths[item][-1]: [stock.paths[item][-1]] for item in load}
    for want in wants:
        piece = piece_of[stock.paths[want.items[0]][-1]]
        if len(piece) == len(piece_of):
            break
        for item in want.items:
            if (other := piece_of[stock.paths[item][-1]]) is not piece:
                piece += other
                piece_of.update(dict.fromkeys(other, piece))
    pieces: dict[int, tuple[Row, list[Want]]] = {}
    for item, x in load.items():
        pieces.setdefault(piece_of[stock.paths[item][-1]][0], ({}, []))[0][item] = x
    for want in wants:
        pieces[piece_of[stock.paths[want.items[0]][-1]][0]][1].append(want)
    return list(pieces.values())
