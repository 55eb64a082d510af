"""Finding an agent's most valuable allowed bundle, by branch and bound. Nested matroids need one greedy pass."""

from collections.abc import Callable, Mapping, Sequence

from exact.model.constraints import Budget, Bundle, Cap, Constraint, by_item, nested
from exact.model.job import checkpoint

_MOST_KNAPSACK_STATES = 2_000


class Chooser:
    """The search for one family. `size` bounds its bundles, and `fits` says whether an item may join a bundle."""

    def __init__(
        self, items: Bundle, rules: Sequence[Constraint], size: int, fits: Callable[[Bundle, int], bool]
    ) -> None:
        self.size, self.fits = size, fits
        self.budgets = [rule for rule in rules if isinstance(rule, Budget)]
        others = [rule for rule in rules if not (isinstance(rule, Cap) and rule.items == items)]
        self.is_knapsack = len(others) == len(self.budgets) == 1 and self.budgets[0].maximum <= _MOST_KNAPSACK_STATES
        self.counted = len(others) < len(rules)
        kept: list[Constraint] = []
        for rule in rules:
            for part in [rule] if rule.is_matroid else rule.implied_caps():
                if all(nested(part, other) for other in kept):
                    kept.append(part)
        self.relaxation = by_item(items, kept)  # a matroid that allows at least what the rules allow

    def best(self, wanted: list[int], worth: Mapping[int, int], forced: Bundle) -> Bundle:
        """Return the best bundle made of `forced` and some of `wanted`, which lists the most valuable item first."""
        if self.is_knapsack:
            return self._knapsack(wanted, worth, forced)
        best, most = forced, 0
        stack = [(forced, 0, wanted)]
        while stack:
            checkpoint()
            held, value, rest = stack.pop()
            bundle, bound, offender = self._relaxed_best(held, rest, worth)
            if value + bound <= most or value + self._budget_bound(held, rest, worth, bound) <= most:
                continue
            if offender is None:
                best, most = bundle, value + bound
                continue
            rest = [item for item in rest if item != offender]
            if self.fits(held, offender):
                more = held | {offender}
                stack.append((more, value + worth[offender], [item for item in rest if self.fits(more, item)]))
            stack.append((held, value, rest))
        return best

    def _knapsack(self, wanted: list[int], worth: Mapping[int, int], forced: Bundle) -> Bundle:
        """Return the best bundle under one small budget and perhaps a quota, by dynamic programming."""
        (budget,) = self.budgets
        states: dict[tuple[int, int], tuple[int, tuple[int, ...]]] = {(budget.spent(forced), len(forced)): (0, ())}
        for item in wanted:
            checkpoint()
            cost = budget.cost.get(item, 0)
            for (spent, count), (value, picks) in list(states.items()):
                key = spent + cost, count + self.counted
                if key[0] <= budget.maximum and key[1] <= self.size and value + worth[item] > states.get(key, (0,))[0]:
                    states[key] = value + worth[item], (*picks, item)
        return forced.union(max(states.values())[1])

    def _relaxed_best(self, held: Bundle, rest: list[int], worth: Mapping[int, int]) -> tuple[Bundle, int, int | None]:
        """Extend `held` greedily, obeying only the relaxation.

        Returns the bundle, the worth added, and the first item added that the real rules forbid, if there is one.
        """
        gain, offender = 0, None
        for item in rest:
            if len(held) == self.size:
                break
            more = held | {item}
            if all(rule.allows(more) for rule in self.relaxation[item]):
                if offender is None and not self.fits(held, item):
                    offender = item
                held = more
                gain += worth[item]
        return held, gain, offender

    def _budget_bound(self, held: Bundle, rest: list[int], worth: Mapping[int, int], bound: int) -> int:
        """Return `bound` on the worth that can be added to `held`, lowered where a budget allows less.

        Each budget gives a Lagrangian bound, priced at the item where a fractional knapsack would stop.
        """
        for budget in self.budgets:
            cost, room = budget.cost, budget.maximum - budget.spent(held)
            left = room
            for item in sorted(rest, key=lambda e: (cost.get(e, 0) << 64) // worth[e]):
                left -= cost.get(item, 0)
                if left < 0:
                    profits = (max(0, worth[e] * cost[item] - worth[item] * cost.get(e, 0)) for e in rest)
                    bound = min(bound, (worth[item] * room + sum(profits)) // cost[item])
                    break
        return bound
