"""The plan of an agent with a strict ranking and any hereditary constraints (Theorem B).

conv(F) is given by inequalities with no negative coefficient, so the lexicographically best row is found greedily.
The inequalities start with the obvious ones, and grow whenever a plan turns out to be outside conv(F).
"""

from bisect import insort
from collections.abc import Sequence

from flint import fmpq

from exact.decomposition.mixtures import Inequality, mixture, obvious_inequalities, strengthened
from exact.mechanisms.planning.closing import Closing, Portion
from exact.model.instance import Agent, Amount, Row
from exact.model.polymatroid import origin

_WHOLE, _LATE = -1, -2  # what stopped her from taking more of an item, if no inequality did

_Slope = dict[int, Amount]


class PolytopePlanner:
    has_ties = False

    def __init__(self, agent: Agent, clocks: Sequence[int] = ()) -> None:
        """With `clocks`, each item has one, and her row need only be on time among the items of each clock."""
        self.agent, self.family, self.clocks = agent, agent.family, clocks
        self.items: Sequence[int] = [item for item in agent.tier if item in self.family.items]
        implied = (cap for rule in self.family.rules for cap in rule.implied_caps())
        self.size = min([self.family.size, *(cap.maximum + len(self.family.items - cap.items) for cap in implied)])
        self.maxima: list[int] = []
        self.costs: dict[int, list[tuple[int, int]]] = {item: [] for item in self.items}  # in each inequality
        for inequality in [Inequality(dict.fromkeys(self.items, 1), self.size), *obvious_inequalities(self.family)]:
            self._add(inequality)

    def _add(self, inequality: Inequality) -> None:
        for item, cost in inequality.costs.items():
            self.costs[item].append((len(self.maxima), cost))
        self.maxima.append(inequality.maximum)

    def plan(self, closing: Closing) -> list[Portion]:
        return self._plan(closing, {})

    def _plan(self, closing: Closing, stops: dict[int, int]) -> list[Portion]:
        """Return her plan, and note in `stops` what kept her from taking more of each item that she reached."""
        times, place, unit = closing.times, closing.place, closing.unit
        room: list[Amount] = [maximum * unit for maximum in self.maxima]
        users: dict[int, list[tuple[int, _Slope]]] = {}  # of each inequality, the items whose amounts move
        meals: dict[int, list[tuple[int, int, Amount, _Slope]]] = {}  # what she takes by each clock, in closing order
        full: set[int] = set()
        busy: dict[int, int] = {}  # by each clock, her time up to the close of this class is all taken
        portions: list[Portion] = []
        amount: Amount
        for item in self.items:
            c, amount, stop = place[item], unit, _WHOLE
            for r, cost in self.costs[item]:
                if r in full:
                    stop = r
                    break
                if room[r] <= amount * cost:
                    amount, stop, divisor = room[r] if cost == 1 else fmpq(room[r]) / cost, r, cost
            clock = self.clocks[item] if self.clocks else 0
            if stop in full or c <= (tight := busy.get(clock, -1)):
                stops[item] = stop if stop in full else _LATE
                continue
            due, eaten, taken = c, 0, meals.setdefault(clock, [])
            for later, _, more, _ in [*taken, (len(times), 0, 0, {})]:
                if later > due:
                    if times[due] - eaten < amount:
                        amount, stop, tight = times[due] - eaten, _LATE, due
                    due = later
                eaten += more
            slope: _Slope = {}
            if stop == _LATE:
                busy[clock] = tight
                slope = _combined({tight: 1}, [(-1, s) for earlier, _, _, s in taken if earlier <= tight])
            elif stop != _WHOLE:
                full.add(stop)
                parts = users.get(stop, ())
                slope = _combined({}, [(-cost if divisor == 1 else fmpq(-cost, divisor), s) for cost, s in parts])
            for r, cost in self.costs[item]:
                room[r] -= amount * cost
                if slope:
                    users.setdefault(r, []).append((cost, slope))
            insort(taken, (c, item, amount, slope))
            portions.append(((item,), amount, slope.items()))
            stops[item] = stop
            if stop == 0:
                break
        return portions

    def tighten(self, closing: Closing) -> bool:
        known = len(self.maxima)
        while self.family.caps is None:
            row = {item: fmpq(amount) / closing.unit for (item,), amount, _ in self.plan(closing) if amount}
            if not (broken := self._broken_by(row)):
                break
            self._add(broken)
        return len(self.maxima) > known

    def _broken_by(self, row: Row) -> Inequality | None:
        if self.family.is_nested_matroids:
            overfull = origin(self.family, fmpq(1)).fill(row)
            return Inequality(dict.fromkeys(overfull, 1), self.family.rank(overfull)) if overfull else None
        found = mixture(self.family, row)
        return strengthened(self.family, found, list(self.items)) if isinstance(found, Inequality) else None

    def weights(self, closing: Closing, row: Row, scale: int, price: list[int]) -> list[int] | None:
        """Return weights, found from her worst item up by charging more for the inequality that stopped her."""
        stops: dict[int, int] = {}
        self._plan(closing, stops)
        multipliers = [0] * len(self.maxima)
        weights, below = [], 0
        for item in reversed(self.agent.tier):
            worth = below + 1
            if item in self.costs:
                charge = price[item] + sum(multipliers[r] * cost for r, cost in self.costs[item])
                stop = stops.get(item, 0)
                if charge < worth and stop == _LATE:
                    return None
                if charge < worth and stop != _WHOLE:
                    cost = dict(self.costs[item])[stop]
                    multipliers[stop] += (more := -((charge - worth) // cost))
                    charge += more * cost
                if item in row:
                    worth = max(worth, charge)
            weights.append(worth - below)
            below = worth
        return weights[::-1]


def _combined(slope: _Slope, parts: list[tuple[Amount, _Slope]]) -> _Slope:
    for factor, part in parts:
        for cause, rate in part.items():
            slope[cause] = slope.get(cause, 0) + factor * rate
    return slope
