"""A lottery over assignments, stored as the changes from each assignment to the next."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise
from math import gcd

from flint import fmpq, fmpz

from exact.model.constraints import NOTHING, Bundle
from exact.model.instance import Amount, Assignment, Row
from exact.model.job import checkpoint
from exact.model.numbers import common_denominator


@dataclass(frozen=True, eq=False)
class Lottery:
    size: int  # the number of agents
    entries: Sequence[tuple[fmpq, dict[int, Bundle]]]

    @staticmethod
    def of(size: int, outcomes: Iterable[tuple[fmpq, Assignment]]) -> "Lottery":
        """Return the lottery with an entry for each outcome, in order. An entry of probability 0 records no changes."""
        current: Assignment = (NOTHING,) * size
        entries = []
        for probability, assignment in outcomes:
            changes = {}
            if probability:
                changes = {i: new for i, (old, new) in enumerate(zip(current, assignment, strict=True)) if old != new}
                current = assignment
            entries.append((probability, changes))
        return Lottery(size, entries)

    @staticmethod
    def merged(size: int, outcomes: Iterable[tuple[fmpq, Assignment]]) -> "Lottery":
        """Return the lottery with one entry for each distinct assignment, leaving out those of probability 0."""
        totals: dict[Assignment, fmpq] = {}
        for probability, assignment in outcomes:
            totals[assignment] = totals.get(assignment, 0) + probability
        return Lottery.of(size, ((total, assignment) for assignment, total in totals.items() if total))

    @staticmethod
    def weighted(size: int, entries: Sequence[tuple[int, dict[int, Bundle]]]) -> "Lottery":
        """Return the lottery whose probabilities are in proportion to these positive whole weights."""
        unit = gcd(*(weight for weight, _ in entries))
        weights = [weight // unit if unit > 1 else weight for weight, _ in entries]
        total = fmpz(sum(weights))
        lottery = Lottery(size, [(fmpq(w, total), changes) for w, (_, changes) in zip(weights, entries, strict=True)])
        vars(lottery).update(scale=int(total), weights=weights)  # finding them again takes long divisions
        return lottery

    @staticmethod
    def certain(assignment: Assignment) -> "Lottery":
        return Lottery.of(len(assignment), [(fmpq(1), assignment)])

    def __iter__(self) -> Iterator[tuple[fmpq, Assignment]]:
        current = [NOTHING] * self.size
        for probability, changes in self.entries:
            for i, bundle in changes.items():
                current[i] = bundle
            yield probability, tuple(current)

    @cached_property
    def scale(self) -> int:
        """The common denominator of the probabilities. `held` and `marginals` hold numerators over it."""
        return common_denominator(probability for probability, _ in self.entries)

    @cached_property
    def weights(self) -> list[int]:
        """The probability of each entry, times `scale`."""
        scale = fmpz(self.scale)
        return [int(probability * scale) for probability, _ in self.entries]

    @cached_property
    def held(self) -> list[dict[Bundle, int]]:
        """For each agent, the probability of each bundle that she may get, times `scale`."""
        held: list[dict[Bundle, int]] = [{} for _ in range(self.size)]
        current, since, total = [NOTHING] * self.size, [0] * self.size, 0
        last = (0, dict.fromkeys(range(self.size), NOTHING))  # closes everyone's account
        for weight, changes in chain(zip(self.weights, (changes for _, changes in self.entries), strict=True), [last]):
            for i, bundle in changes.items():
                if spell := total - since[i]:
                    bundles, old = held[i], current[i]
                    bundles[old] = bundles[old] + spell if old in bundles else spell
                current[i], since[i] = bundle, total
            total += weight
        return [b if all(b.values()) else {bundle: weight for bundle, weight in b.items() if weight} for b in held]

    @cached_property
    def marginals(self) -> list[Row]:
        return [marginals_of(bundles) for bundles in self.held]

    def odds(self) -> list[Row]:
        """Return the marginals as fractions, where `marginals` has numerators over `scale`."""
        return [{item: fmpq(x, self.scale) for item, x in row.items()} for row in self.marginals]

    def mixed_with(self, other: "Lottery", share: fmpq) -> "Lottery":
        """Return the lottery that is the other with this probability, and otherwise this one."""
        (odds, changes), *later = other.entries
        entries = [(odds, dict.fromkeys(range(self.size), NOTHING) | changes), *later]
        return Lottery(
            self.size, [*((p * (1 - share), c) for p, c in self.entries), *((p * share, c) for p, c in entries)]
        )

    def averaged_over(self, groups: Iterable[Sequence[int]]) -> "Lottery":
        """Rotate the bundles within each group by a uniformly random shift, so that its members have equal odds."""
        unequal = [group for group in groups if any(self.held[i] != self.held[group[0]] for i in group)]
        if not unequal:
            return self
        entries: list[tuple[fmpq, dict[int, Bundle]]] = []
        current = [NOTHING] * self.size
        for probability, assignment in ((p, assignment) for p, assignment in self if p):
            checkpoint()
            turns = _rotations(assignment, unequal)
            for start, end in pairwise([*sorted(turns), fmpq(1)]):
                changes = {i: bundle for i, bundle in sorted(turns[start].items()) if bundle != current[i]}
                for i, bundle in changes.items():
                    current[i] = bundle
                entries.append((probability * (end - start), changes))
        return Lottery(self.size, entries)


def _rotations(assignment: Assignment, groups: Sequence[Sequence[int]]) -> dict[fmpq, dict[int, Bundle]]:
    """Return, for each time from 0 to 1 of one full rotation of every group, who then receives which bundle.

    Equal bundles are put side by side, so that few agents change at each step.
    """
    turns = {fmpq(0): dict(enumerate(assignment))}
    for group in groups:
        bundles = sorted((assignment[i] for i in group), key=sorted)
        turns[fmpq(0)].update(zip(group, bundles, strict=True))
        if starts := [k for k, bundle in enumerate(bundles) if bundle != bundles[k - 1]]:
            for shift in range(1, len(group)):
                turns.setdefault(fmpq(shift, len(group)), {}).update({group[k - shift]: bundles[k] for k in starts})
    return turns


def marginals_of(bundles: Mapping[Bundle, Amount]) -> Row:
    """Return the probability of each item, given the probability of each bundle."""
    row: Row = {}
    for bundle, weight in bundles.items():
        for item in bundle:
            row[item] = row.get(item, 0) + weight
    return row
