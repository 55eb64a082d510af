"""The bundles that one agent may have, and how to find the best of them."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice

from exact.model.chooser import Chooser
from exact.model.constraints import NOTHING, Bundle, Cap, Constraint, Sets, all_nested, by_item
from exact.model.job import checkpoint

_MOST_BUNDLES_TO_RECOGNISE = 2_000


class Family:
    """The subsets of `acceptable` that all the constraints allow.

    `items` are those allowed alone, `rules` the constraints simplified, and `size` an upper bound on a bundle's size.
    """

    def __init__(self, acceptable: Bundle, constraints: Sequence[Constraint]) -> None:
        refused = NOTHING.union(*(c.refused_alone(acceptable) for c in constraints))
        self.items = acceptable - refused if refused else acceptable
        rules = list(dict.fromkeys(rule for c in constraints for rule in c.within(self.items)))
        caps = [rule for rule in rules if isinstance(rule, Cap)]
        self.size = min((cap.maximum for cap in caps if cap.items == self.items), default=len(self.items))
        if self.size <= 1:
            rules, caps = Cap(self.items, 1).within(self.items), []
        self.rules = [rule for rule in rules if not any(_follows(rule, cap) for cap in caps)]

    @cached_property
    def caps(self) -> list[Cap] | None:
        """The rules, smallest first, if they are all caps and nest. Otherwise None."""
        caps = [rule for rule in self.rules if isinstance(rule, Cap)]
        if len(caps) < len(self.rules) or not all_nested(caps):
            return None
        return sorted(caps, key=lambda cap: len(cap.items))

    @property
    def is_quota(self) -> bool:
        """Whether any `size` of her items are allowed together."""
        return all(isinstance(rule, Cap) and rule.items == self.items for rule in self.rules)

    @cached_property
    def is_nested_matroids(self) -> bool:
        return all(rule.is_matroid for rule in self.rules) and all_nested(self.rules)

    @cached_property
    def is_matroid(self) -> bool:
        """Whether it is known to be a matroid: its rules are nested matroids, or a listing of its bundles shows it."""
        if self.is_nested_matroids:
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
        """For each item, the rules that restrict it."""
        return by_item(self.items, self.rules)

    def allows(self, bundle: Bundle) -> bool:
        return bundle <= self.items and all(rule.allows(bundle) for rule in self.rules)

    def fits(self, bundle: Bundle, item: int) -> bool:
        """Whether the item can be added to this allowed bundle."""
        more = bundle | {item}
        return item in self.items and all(rule.allows(more) for rule in self.covering[item])

    def ways_to_make_room(self, bundle: Bundle, item: int) -> Bundle | None:
        """Return what `Constraint.ways_to_make_room` does, for all the rules together."""
        result = None
        for rule in self.covering[item]:
            if (room := rule.ways_to_make_room(bundle, item)) is not None:
                result = room if result is None else result & room
        return result

    def rank(self, items: Bundle) -> int:
        """Return the size of a largest allowed subset of the items."""
        if self.allows(items):
            return len(items)
        return len(self.best(dict.fromkeys(sorted(items), 1)))

    def bundles(self) -> Iterator[Bundle]:
        """Yield every allowed bundle, the empty one included."""
        stack = [(NOTHING, sorted(self.items))]
        while stack:
            checkpoint()
            bundle, rest = stack.pop()
            yield bundle
            rest = [item for item in rest if self.fits(bundle, item)]
            stack += [(bundle | {item}, rest[k + 1 :]) for k, item in enumerate(rest)]

    def best(self, worth: Mapping[int, int], forced: Bundle = NOTHING) -> Bundle:
        """Return a most valuable allowed bundle that contains `forced`, which must itself be allowed."""
        wanted = [item for item, value in worth.items() if value > 0 and item in self.items and item not in forced]
        return self._chooser.best(sorted(wanted, key=worth.__getitem__, reverse=True), worth, forced)

    @cached_property
    def _chooser(self) -> Chooser:
        return Chooser(self.items, self.rules, self.size, self.fits)


def _follows(rule: Constraint, cap: Cap) -> bool:
    """Return whether another cap makes the rule redundant."""
    return isinstance(rule, Cap) and rule is not cap and rule.maximum >= cap.maximum and rule.items <= cap.items


def _exchange_axiom(bases: set[Bundle]) -> bool:
    """Return whether these sets, all of one size, are the bases of a matroid.

    They are if, whenever one of them loses an item, each of them holds an item that turns the rest into a base again.
    """
    completions: dict[Bundle, set[int]] = {}
    for base in bases:
        for item in base:
            completions.setdefault(base - {item}, set()).add(item)
    for items in completions.values():
        checkpoint()
        if any(map(items.isdisjoint, bases)):
            return False
    return True
