"""Every hereditary family and every matroid on a few items. Items are letters, and a ranks above b."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache
from itertools import combinations, permutations
from string import ascii_lowercase
from typing import TypeAlias

Bundle: TypeAlias = frozenset[str]
Family: TypeAlias = frozenset[Bundle]


def letters(count: int) -> str:
    return ascii_lowercase[:count]


def subsets(items: Iterable[str]) -> list[Bundle]:
    """Smallest first, in an order that does not depend on hashing."""
    pool = sorted(items)
    return [frozenset(chosen) for size in range(len(pool) + 1) for chosen in combinations(pool, size)]


def in_order(family: Iterable[Bundle]) -> list[Bundle]:
    return sorted(family, key=lambda bundle: (len(bundle), sorted(bundle)))


def generated_by(*maximal: Iterable[str]) -> Family:
    return frozenset(part for bundle in maximal for part in subsets(bundle))


def maximal_sets(family: Family) -> list[list[str]]:
    return [sorted(bundle) for bundle in in_order(family) if not any(bundle < other for other in family)]


def describe(family: Family) -> str:
    """The maximal sets, as in "a+bc"."""
    return "+".join("".join(bundle) for bundle in maximal_sets(family)) or "nothing"


@cache
def hereditary_families(size: int) -> tuple[Family, ...]:
    families = [frozenset({frozenset[str]()})]
    for bundle in subsets(letters(size))[1:]:
        facets = {bundle - {item} for item in bundle}
        families += [family | {bundle} for family in families if facets <= family]
    return tuple(families)


def is_matroid(family: Family) -> bool:
    """The augmentation axiom. In a hereditary family, sizes that differ by one are enough."""
    return all(
        any(small | {item} in family for item in large - small)
        for small in family
        for large in family
        if len(large) == len(small) + 1
    )


@cache
def matroids(size: int) -> tuple[Family, ...]:
    return tuple(filter(is_matroid, hereditary_families(size)))


def matroids_up_to(size: int) -> Iterator[tuple[str, Family]]:
    """Each labelled matroid with its items. One ranking then stands for all, by renaming."""
    return ((letters(m), matroid) for m in range(1, size + 1) for matroid in matroids(m))


def renamed(family: Family, names: Mapping[str, str]) -> Family:
    return frozenset(frozenset(names[item] for item in bundle) for bundle in family)


def up_to_renaming(groups: Iterable[tuple[Family, ...]], items: str) -> Iterator[tuple[Family, ...]]:
    """One from each class of tuples of families that differ in their order and in the items' names."""
    renamings = [dict(zip(items, order, strict=True)) for order in permutations(items)]
    seen: set[tuple[Family, ...]] = set()
    for group in groups:
        if group not in seen:
            yield group
            for names in renamings:
                seen.update(permutations(renamed(family, names) for family in group))


def rank(family: Family, items: Bundle) -> int:
    """The size of the largest allowed part of `items`."""
    return len(items) if items in family else max(len(part) for part in family if part <= items)


def lexicographic_best(bundles: Iterable[Bundle], ranking: Sequence[str]) -> Bundle:
    return max(bundles, key=lambda bundle: [item in bundle for item in ranking])


def headroom(matroid: Family, held: Mapping[str, Fraction], item: str) -> Fraction:
    """How much of a new item can join `held` within the rank inequalities."""
    return min(
        rank(matroid, others | {item}) - sum((held[other] for other in others), Fraction()) for others in subsets(held)
    )


def choose(matroid: Family, ranking: Sequence[str], x: Mapping[str, Fraction]) -> dict[str, Fraction]:
    """The choice function F[x] at a given vector."""
    chosen: dict[str, Fraction] = {}
    for item in ranking:
        chosen[item] = min(x[item], headroom(matroid, chosen, item))
    return chosen
