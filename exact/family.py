"""One agent's feasible set family: its structure, its rank, and its most valuable bundle."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import combinations, islice

from exact.constraints import NOTHING, Budget, Bundle, Cap, Constraint, Sets
from exact.limits import checkpoint

_MOST_BUNDLES_TO_RECOGNISE = 2_000


def nested(one: Constraint, other: Constraint) -> bool:
    """Whether the two are disjoint or one is a cap around the other. Matroids that nest form a matroid."""
    return (
        one.items.isdisjoint(other.items)
        or (isinstance(other, Cap) and one.items <= other.items)
        or (isinstance(one, Cap) and other.items <= one.items)
    )


def all_nested(constraints: Sequence[Constraint]) -> bool:
    return all(nested(one, other) for one, other in combinations(constraints, 2))


class Family:
    """The subsets of `acceptable` that all the constraints allow."""

    def __init__(self, acceptable: Bundle, constraints: Sequence[Constraint]) -> None:
        loops = {e for c in constraints for e in c.items & acceptable if not c.allows(frozenset({e}))}
        self.items = acceptable - loops
        rules = list(dict.fromkeys(rule for c in constraints for rule in c.within(self.items)))
        caps = [rule for rule in rules if isinstance(rule, Cap)]
        self.size = min((cap.limit for cap in caps if cap.items == self.items), default=len(self.items))
        if self.size <= 1:
            rules, caps = Cap(self.items, 1).within(self.items), []
        self.rules = [rule for rule in rules if not any(_follows(rule, cap) for cap in caps)]

    @cached_property
    def caps(self) -> list[Cap] | None:
        """The family as nested caps, smallest first, if it is given as such."""
        caps = [rule for rule in self.rules if isinstance(rule, Cap)]
        if len(caps) < len(self.rules) or not all_nested(caps):
            return None
        return sorted(caps, key=lambda cap: len(cap.items))

    @cached_property
    def is_matroid(self) -> bool:
        """True if the rules are nested matroids, or if the bases can be listed and obey the exchange axiom."""
        if all(rule.is_matroid for rule in self.rules) and all_nested(self.rules):
            return True
        if len(self.rules) == 1 and isinstance(self.rules[0], Sets):
            listed = {bundle & self.items for bundle in self.rules[0].maximal}
            bases = {bundle for bundle in listed if not any(bundle < other for other in listed)}
        else:
            bundles = set(islice(self.bundles(), _MOST_BUNDLES_TO_RECOGNISE + 1))
            if len(bundles) > _MOST_BUNDLES_TO_RECOGNISE:
                return False
            bases = bundles - {bundle - {item} for bundle in bundles for item in bundle}
        return len(set(map(len, bases))) == 1 and _exchange_axiom(bases)

    @cached_property
    def covering(self) -> dict[int, list[Constraint]]:
        return _by_item(self.items, self.rules)

    @cached_property
    def _relaxation(self) -> dict[int, list[Constraint]]:
        """Nested matroids that allow at least the bundles of the family."""
        kept: list[Constraint] = []
        for rule in self.rules:
            for part in [rule] if rule.is_matroid else rule.implied_caps():
                if all(nested(part, other) for other in kept):
                    kept.append(part)
        return _by_item(self.items, kept)

    def allows(self, bundle: Bundle) -> bool:
        return bundle <= self.items and all(rule.allows(bundle) for rule in self.rules)

    def fits(self, bundle: Bundle, item: int) -> bool:
        """Whether the item can be added to this allowed bundle."""
        more = bundle | {item}
        return item in self.items and all(rule.allows(more) for rule in self.covering[item])

    def makes_room(self, bundle: Bundle, item: int) -> Bundle | None:
        """The items of an allowed bundle that `item` could replace, or None if it fits beside them all."""
        result = None
        for rule in self.covering[item]:
            if (room := rule.makes_room(bundle, item)) is not None:
                result = room if result is None else result & room
        return result

    def greedy(self, items: Iterable[int]) -> Bundle:
        """The lexicographically maximum bundle for this order of the items."""
        bundle = NOTHING
        for item in items:
            if len(bundle) == self.size:
                break
            if self.fits(bundle, item):
                bundle |= {item}
        return bundle

    def rank(self, items: Bundle) -> int:
        """The size of a largest allowed subset."""
        if self.allows(items):
            return len(items)
        return len(self.best(dict.fromkeys(sorted(items), 1)))

    def bundles(self) -> Iterator[Bundle]:
        stack = [(NOTHING, sorted(self.items))]
        while stack:
            checkpoint()
            bundle, rest = stack.pop()
            yield bundle
            rest = [item for item in rest if self.fits(bundle, item)]
            stack += [(bundle | {item}, rest[k + 1 :]) for k, item in enumerate(rest)]

    def best(self, worth: Mapping[int, int], forced: Bundle = NOTHING) -> Bundle:
        """A most valuable bundle that contains the allowed bundle `forced`, by branch and bound."""
        wanted = [item for item, value in worth.items() if value > 0 and item in self.items and item not in forced]
        best, most = forced, 0
        stack = [(forced, 0, sorted(wanted, key=worth.__getitem__, reverse=True))]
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

    def _relaxed_best(self, held: Bundle, rest: list[int], worth: Mapping[int, int]) -> tuple[Bundle, int, int | None]:
        """Greedy choice in the relaxation, its value, and its first item that the family forbids."""
        gain, offender = 0, None
        for item in rest:
            if len(held) == self.size:
                break
            more = held | {item}
            if all(rule.allows(more) for rule in self._relaxation[item]):
                if offender is None and not self.fits(held, item):
                    offender = item
                held = more
                gain += worth[item]
        return held, gain, offender

    def _budget_bound(self, held: Bundle, rest: list[int], worth: Mapping[int, int], bound: int) -> int:
        """A Lagrangian bound for each budget, priced at the item where a fractional knapsack would stop."""
        for rule in self.rules:
            if isinstance(rule, Budget):
                cost, room = rule.cost, rule.limit - rule.spent(held)
                left = room
                for item in sorted(rest, key=lambda e: (cost.get(e, 0) << 64) // worth[e]):
                    left -= cost.get(item, 0)
                    if left < 0:
                        profits = (max(0, worth[e] * cost[item] - worth[item] * cost.get(e, 0)) for e in rest)
                        bound = min(bound, (worth[item] * room + sum(profits)) // cost[item])
                        break
        return bound


def _follows(rule: Constraint, cap: Cap) -> bool:
    return isinstance(rule, Cap) and rule is not cap and rule.limit >= cap.limit and rule.items <= cap.items


def _by_item(items: Bundle, rules: Sequence[Constraint]) -> dict[int, list[Constraint]]:
    covering: dict[int, list[Constraint]] = {item: [] for item in items}
    for rule in rules:
        for item in rule.items & items:
            covering[item].append(rule)
    return covering


def _exchange_axiom(bases: set[Bundle]) -> bool:
    """For sets of one size: whenever a base loses an item, every base holds an item that completes it again."""
    completions: dict[Bundle, set[int]] = {}
    for base in bases:
        for item in base:
            completions.setdefault(base - {item}, set()).add(item)
    for items in completions.values():
        checkpoint()
        if any(map(items.isdisjoint, bases)):
            return False
    return True
