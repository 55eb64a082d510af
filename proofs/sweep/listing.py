"""Every instance of a cell and size, numbered so that any one can be built without those before it."""

from bisect import bisect_right
from functools import cache, partial
from itertools import permutations
from math import comb

from proofs.samples import Cell
from proofs.smt.families import hereditary_families, letters, matroids
from proofs.sweep.profiles import Agent, Profile, canonical, maximal_among


class Listing:
    """A position picks the first agent's constraint and a multiset of other agents. Her ranking is a, b, c, ..."""

    def __init__(self, cell: Cell, agents: int, size: int) -> None:
        self.cell, self.others, self.items = cell, agents - 1, letters(size)
        self.constraints = sorted(map(maximal_among, matroids(size) if cell.matroids else hereditary_families(size)))
        self.rankings = [self.items] if cell.same_rankings else ["".join(order) for order in permutations(self.items)]
        self.kinds = len(self.rankings) * (1 if cell.same_constraints else len(self.constraints))
        self.positions = len(self.constraints) * _multisets(self.others, self.kinds)

    def at(self, position: int) -> Profile | None:
        """None if the instance stands, renamed, at another position."""
        rest, first = divmod(position, len(self.constraints))
        others = []
        for left in range(self.others, 0, -1):
            kind = bisect_right(range(self.kinds), rest, key=partial(_multisets, left)) - 1
            rest -= _multisets(left, kind)
            own, ranking = divmod(kind, len(self.rankings))
            others.append(Agent(self.rankings[ranking], self.constraints[first if self.cell.same_constraints else own]))
        profile = (Agent(self.items, self.constraints[first]), *sorted(others))
        return profile if profile == canonical(profile) else None


def _multisets(size: int, kinds: int) -> int:
    return comb(kinds + size - 1, size)


listing = cache(Listing)
