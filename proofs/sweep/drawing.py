"""Random instances. Each constraint comes from one of several shapes, so that no one structure dominates."""

from collections.abc import Callable, Sequence
from itertools import combinations
from random import Random
from typing import TypeAlias

from flint import nmod_mat

from proofs.samples import Cell
from proofs.smt.families import Bundle, letters, subsets
from proofs.sweep.profiles import Agent, Profile, maximal_among

Allows: TypeAlias = Callable[[Bundle], bool]
Shape: TypeAlias = Callable[[Random, str], Allows]


def draw(random: Random, cell: Cell, agents: int, size: int) -> Profile:
    items = letters(size)
    if cell.same_constraints:
        constraints = [_shared_constraint(random, cell, items)] * agents
    else:
        constraints = [_constraint(random, cell, items) for _ in range(agents)]
    rankings = [items if cell.same_rankings or not k else _ranking(random, items) for k in range(agents)]
    return tuple(map(Agent, rankings, constraints))


def _ranking(random: Random, items: str) -> str:
    """Half are uniform. The others stay near the first agent's, so that the two compete."""
    if len(items) < 2 or random.random() < 0.5:
        return "".join(random.sample(items, len(items)))
    order = list(items)
    while "".join(order) == items:
        for _ in range(random.randint(1, 2 * len(items))):
            k = random.randrange(len(items) - 1)
            order[k], order[k + 1] = order[k + 1], order[k]
    return "".join(order)


def _shared_constraint(random: Random, cell: Cell, items: str) -> tuple[str, ...]:
    """Not one that bars an item (a smaller instance), nor "one item each" or "anything" (eating solves those)."""
    while True:
        maximal = _constraint(random, cell, items)
        if len(items) < 3 or (set("".join(maximal)) == set(items) and 1 < max(map(len, maximal)) < len(items)):
            return maximal


def _constraint(random: Random, cell: Cell, items: str) -> tuple[str, ...]:
    shapes = _MATROIDS if cell.matroids or random.random() < 0.1 else _GENERAL
    allows = random.choice(shapes)(random, "".join(random.sample(items, len(items))))
    return maximal_among(bundle for bundle in subsets(items) if allows(bundle))


def _part(random: Random, items: str, least: int) -> Bundle:
    return frozenset(random.sample(items, random.randint(min(least, len(items)), len(items))))


def _within(caps: Sequence[tuple[Bundle, int]]) -> Allows:
    return lambda bundle: all(len(bundle & group) <= most for group, most in caps)


def _capped(random: Random, groups: Sequence[Bundle]) -> Allows:
    return _within([(group, random.randint(1, max(1, len(group) - 1))) for group in groups])


def _listed(random: Random, items: str) -> Allows:
    """A few bundles of any size, and every single item."""
    sizes = [random.randint(1, max(1, len(items) - 1)) for _ in range(random.randint(1, len(items) + 2))]
    listed = [frozenset(random.sample(items, size)) for size in sizes]
    return lambda bundle: len(bundle) < 2 or any(bundle <= other for other in listed)


def _grown(random: Random, items: str) -> Allows:
    """Each bundle whose parts are all allowed gets a coin toss. Any hereditary family can come out."""
    family = {frozenset[str]()}
    odds = [0.95, *(random.uniform(0.5, 1) for _ in items)]
    for bundle in subsets(items)[1:]:
        if all(bundle - {item} in family for item in bundle) and random.random() < odds[len(bundle) - 1]:
            family.add(bundle)
    return family.__contains__


def _layered(random: Random, items: str) -> Allows:
    """Bundles from the middle sizes, where nearly all hereditary families have their maximal ones."""
    middle = (len(items) + 1) // 2
    odds = {middle - 1: 1.0, middle: random.uniform(0.15, 0.7), middle + 1: random.uniform(0, 0.25)}
    listed = [bundle for bundle in subsets(items) if random.random() < odds.get(len(bundle), 0)]
    return lambda bundle: any(bundle <= other for other in listed)


def _budgets(random: Random, items: str) -> Allows:
    rows = [{item: random.randint(1, 20) for item in items} for _ in range(random.randint(1, 3))]
    limits = [max(*row.values(), int(sum(row.values()) * random.uniform(0.3, 0.75))) for row in rows]
    return lambda bundle: all(sum(row[e] for e in bundle) <= most for row, most in zip(rows, limits, strict=True))


def _conflicts(random: Random, items: str) -> Allows:
    density = random.uniform(0.15, 0.7)
    return _within([(frozenset(pair), 1) for pair in combinations(items, 2) if random.random() < density])


def _crossing_caps(random: Random, items: str) -> Allows:
    return _capped(random, [_part(random, items, 2) for _ in range(random.randint(2, 5))])


def _partition(random: Random, items: str) -> Allows:
    count = random.randint(1, len(items))
    group = {item: random.randrange(count) for item in items}
    return _capped(random, [frozenset(e for e in items if group[e] == k) for k in range(count)])


def _nested_caps(random: Random, items: str) -> Allows:
    groups, pending = [], [items]
    while pending:
        part = pending.pop()
        if len(part) > 1:
            cut = random.randint(1, len(part) - 1)
            pending += [part[:cut], part[cut:]]
            if random.random() < 0.5:
                groups.append(frozenset(part))
    return _capped(random, groups)


def _linear(random: Random, items: str) -> Allows:
    """Independent vectors over a small field. The binary ones include every graphic matroid."""
    prime, rank = random.choice((2, 3, 5)), random.randint(1, len(items))
    vectors = {item: [random.randrange(prime) for _ in range(rank)] for item in items}
    return lambda bundle: not bundle or nmod_mat([vectors[e] for e in bundle], prime).rank() == len(bundle)


def _sparse_paving(random: Random, items: str) -> Allows:
    """All bundles up to a size, except some of that size of which no two differ by one swap."""
    rank = random.randint(1, max(1, len(items) - 1))
    barred: list[Bundle] = []
    for _ in range(random.randint(0, len(items)) if rank < len(items) else 0):
        bundle = frozenset(random.sample(items, rank))
        if all(len(bundle - other) > 1 for other in barred):
            barred.append(bundle)
    return lambda bundle: len(bundle) <= rank and bundle not in barred


_GENERAL: tuple[Shape, ...] = (_listed, _grown, _layered, _budgets, _conflicts, _crossing_caps)
_MATROIDS: tuple[Shape, ...] = (_partition, _nested_caps, _linear, _sparse_paving)
