"""The kinds of constraint on one agent's bundle. Items are numbered from 0."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from itertools import accumulate, combinations
from math import gcd

from flint import fmpz_mat

Bundle = frozenset[int]
NOTHING: Bundle = frozenset()


@dataclass(frozen=True)
class Constraint(ABC):
    """A rule on which bundles an agent may have. It restricts only `items`, and allows any part of what it allows."""

    items: Bundle

    @abstractmethod
    def allows(self, bundle: Bundle) -> bool: ...

    @property
    def is_matroid(self) -> bool:
        """Whether every constraint of this kind is a matroid. One of another kind may still happen to be."""
        return False

    def refused_alone(self, ground: Bundle) -> Bundle:
        """Return the items of `ground` that are not allowed even on their own."""
        return frozenset(item for item in self.items & ground if not self.allows(frozenset({item})))

    def within(self, ground: Bundle) -> list["Constraint"]:
        """Return simpler constraints that allow the same subsets of `ground`. Each item of it must be allowed alone."""
        return [] if self.allows(ground) else [self]

    def implied_caps(self) -> list["Cap"]:
        """Return caps on disjoint sets of items that every allowed bundle obeys."""
        return []

    def ways_to_make_room(self, bundle: Bundle, item: int) -> Bundle | None:
        """Return the items of an allowed bundle of which any one could be given up to make room for `item`.

        Returns None if `item` fits already, and the empty set if giving up one item is not enough.
        """
        more = bundle | {item}
        return None if self.allows(more) else frozenset(other for other in bundle if self.allows(more - {other}))


@dataclass(frozen=True)
class Cap(Constraint):
    """A bundle may hold at most `maximum` of the items."""

    maximum: int
    is_matroid = True

    def allows(self, bundle: Bundle) -> bool:
        return len(bundle & self.items) <= self.maximum

    def refused_alone(self, ground: Bundle) -> Bundle:
        return NOTHING if self.maximum > 0 else self.items & ground

    def within(self, ground: Bundle) -> list[Constraint]:
        items = ground if ground <= self.items else self.items & ground
        return [Cap(items, self.maximum)] if len(items) > self.maximum else []

    def ways_to_make_room(self, bundle: Bundle, item: int) -> Bundle | None:
        inside = bundle & self.items
        return inside if item in self.items and len(inside) >= self.maximum else None


@dataclass(frozen=True)
class Budget(Constraint):
    """A bundle may cost at most `maximum`. Costs are positive integers: fractions are scaled along with the limit."""

    costs: tuple[tuple[int, int], ...]
    maximum: int

    @staticmethod
    def of(costs: Mapping[int, int], maximum: int) -> "Budget":
        """Return the budget in lowest terms, so that budgets which differ only in their unit compare equal."""
        unit = gcd(*costs.values()) or 1
        return Budget(frozenset(costs), tuple(sorted((e, cost // unit) for e, cost in costs.items())), maximum // unit)

    @cached_property
    def cost(self) -> dict[int, int]:
        return dict(self.costs)

    def spent(self, bundle: Iterable[int]) -> int:
        return sum(self.cost.get(item, 0) for item in bundle)

    def allows(self, bundle: Bundle) -> bool:
        return self.spent(bundle) <= self.maximum

    def within(self, ground: Bundle) -> list[Constraint]:
        kept = Budget.of({item: cost for item, cost in self.costs if item in ground}, self.maximum)
        (cap,) = kept.implied_caps()
        dearest = sorted(kept.cost.values(), reverse=True)[: cap.maximum]
        return cap.within(ground) if sum(dearest) <= kept.maximum else [kept]

    def implied_caps(self) -> list[Cap]:
        return [Cap(self.items, sum(total <= self.maximum for total in accumulate(sorted(self.cost.values()))))]


@dataclass(frozen=True)
class Conflicts(Constraint):
    """A bundle may not hold both items of any pair."""

    pairs: frozenset[Bundle]

    @cached_property
    def rivals(self) -> dict[int, Bundle]:
        rivals: dict[int, set[int]] = {item: set() for item in self.items}
        for one, other in self.pairs:
            rivals[one].add(other)
            rivals[other].add(one)
        return {item: frozenset(others) for item, others in rivals.items()}

    def allows(self, bundle: Bundle) -> bool:
        return all(bundle.isdisjoint(self.rivals.get(item, NOTHING)) for item in bundle)

    def within(self, ground: Bundle) -> list[Constraint]:
        pairs = frozenset(filter(ground.issuperset, self.pairs))
        kept = Conflicts(NOTHING.union(*pairs), pairs)
        cliques = kept.implied_caps()
        complete = sum(len(cap.items) * (len(cap.items) - 1) // 2 for cap in cliques) == len(pairs)
        return list(cliques) if complete else [kept]

    def implied_caps(self) -> list[Cap]:
        left, cliques = set(self.items), []
        while left:
            clique, candidates = set(), set(left)
            while candidates:
                item = max(sorted(candidates), key=lambda e: len(self.rivals[e] & candidates))
                clique.add(item)
                candidates &= self.rivals[item]
            left -= clique
            cliques.append(Cap(frozenset(clique), 1))
        return [cap for cap in cliques if len(cap.items) > 1]

    def ways_to_make_room(self, bundle: Bundle, item: int) -> Bundle | None:
        clashes = bundle & self.rivals.get(item, NOTHING)
        return None if not clashes else clashes if len(clashes) == 1 else NOTHING


@dataclass(frozen=True)
class Sets(Constraint):
    """A bundle must lie inside one of the listed sets."""

    maximal: frozenset[Bundle]

    def allows(self, bundle: Bundle) -> bool:
        return not bundle or any(map(bundle.issubset, self.maximal))

    def implied_caps(self) -> list[Cap]:
        return [Cap(self.items, max(map(len, self.maximal), default=0))]


@dataclass(frozen=True)
class Graphic(Constraint):
    """Each item is an edge of a graph, and a bundle may not hold a cycle."""

    edges: tuple[tuple[int, tuple[str, str]], ...]
    is_matroid = True

    @cached_property
    def ends(self) -> dict[int, tuple[str, str]]:
        return dict(self.edges)

    def allows(self, bundle: Bundle) -> bool:
        parent: dict[str, str] = {}
        for item in bundle & self.items:
            one, other = self.ends[item]
            while one in parent:
                one = parent[one]
            while other in parent:
                other = parent[other]
            if one == other:
                return False
            parent[one] = other
        return True

    def ways_to_make_room(self, bundle: Bundle, item: int) -> Bundle | None:
        if item not in self.items:
            return None
        paths = self._paths_to_roots(bundle & self.items)
        (root, path), (other_root, other_path) = (paths.get(end, (end, NOTHING)) for end in self.ends[item])
        return path ^ other_path if root == other_root else None

    @cached_property
    def _paths_to_roots(self) -> Callable[[Bundle], dict[str, tuple[str, Bundle]]]:
        @lru_cache(maxsize=4096)
        def paths(forest: Bundle) -> dict[str, tuple[str, Bundle]]:
            neighbours: dict[str, list[tuple[str, int]]] = {}
            for item in forest:
                one, other = self.ends[item]
                neighbours.setdefault(one, []).append((other, item))
                neighbours.setdefault(other, []).append((one, item))
            found: dict[str, tuple[str, Bundle]] = {}
            for root in neighbours:
                stack = [(root, NOTHING)]
                while stack:
                    vertex, path = stack.pop()
                    if vertex not in found:
                        found[vertex] = root, path
                        stack += [(after, path | {item}) for after, item in neighbours[vertex] if item not in path]
            return found

        return paths


@dataclass(frozen=True)
class Linear(Constraint):
    """Each item is a vector, scaled to integers, and a bundle's vectors must be linearly independent."""

    vectors: tuple[tuple[int, tuple[int, ...]], ...]
    is_matroid = True

    @cached_property
    def vector(self) -> dict[int, list[int]]:
        return {item: list(vector) for item, vector in self.vectors}

    def allows(self, bundle: Bundle) -> bool:
        rows = [self.vector[item] for item in bundle & self.items]
        return not rows or fmpz_mat(rows).rank() == len(rows)

    def ways_to_make_room(self, bundle: Bundle, item: int) -> Bundle | None:
        return self._circuits(bundle & self.items)(item) if item in self.items else None

    @cached_property
    def _circuits(self) -> Callable[[Bundle], Callable[[int], Bundle | None]]:
        @lru_cache(maxsize=1024)
        def circuits(basis: Bundle) -> Callable[[int], Bundle | None]:
            order, size = [*basis, *(self.items - basis)], len(basis)
            reduced, _, rank = fmpz_mat([self.vector[item] for item in order]).transpose().rref()

            @cache
            def circuit(item: int) -> Bundle | None:
                column = order.index(item)
                if any(reduced[row, column] for row in range(size, rank)):
                    return None
                return frozenset(order[row] for row in range(size) if reduced[row, column])

            return circuit

        return circuits


@dataclass(frozen=True)
class Oracle(Constraint):
    """A Python function says which bundles are allowed.

    The caller vouches that it allows any part of what it allows, and that it is a matroid if `matroid` is set.
    """

    function: Callable[[frozenset[str]], bool]
    names: tuple[str, ...]
    matroid: bool = False

    @property
    def is_matroid(self) -> bool:
        return self.matroid

    def allows(self, bundle: Bundle) -> bool:
        return not bundle or bool(self.function(frozenset(self.names[item] for item in bundle)))


def nested(one: Constraint, other: Constraint) -> bool:
    """Return whether the two share no item, or one is a cap around the other. Such matroids together form a matroid."""
    return (
        one.items.isdisjoint(other.items)
        or (isinstance(other, Cap) and one.items <= other.items)
        or (isinstance(one, Cap) and other.items <= one.items)
    )


def all_nested(constraints: Sequence[Constraint]) -> bool:
    return all(nested(one, other) for one, other in combinations(constraints, 2))


def by_item(items: Bundle, rules: Sequence[Constraint]) -> dict[int, list[Constraint]]:
    """Return, for each of the items, the rules that restrict it."""
    covering: dict[int, list[Constraint]] = {item: [] for item in items}
    for rule in rules:
        for item in rule.items & items:
            covering[item].append(rule)
    return covering
