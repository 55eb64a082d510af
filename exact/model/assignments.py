"""Listing the assignments of a small instance."""

from collections.abc import Iterator
from itertools import islice
from operator import ge

from exact.model.constraints import Bundle
from exact.model.instance import Assignment, Instance
from exact.model.job import Undecided, checkpoint

MOST_ASSIGNMENTS = 300_000


def all_assignments(instance: Instance, most: int = MOST_ASSIGNMENTS) -> list[Assignment]:
    """Return every assignment, or raise `TooMany` if there are more than `most`."""
    return [assignment for assignment, _ in _Lister(instance, most)]


def undominated_assignments(instance: Instance, most: int = MOST_ASSIGNMENTS) -> list[Assignment]:
    """Return the assignments that no other assignment sd-dominates. An sd-efficient lottery uses only these."""
    lister = _Lister(instance, most)
    by_counts: dict[tuple[int, ...], list[Assignment]] = {}
    for assignment, free in lister:
        if not any(extensions[bundle] & free for extensions, bundle in zip(lister.extensions, assignment, strict=True)):
            by_counts.setdefault(counts_of(instance, assignment), []).append(assignment)
    kept: list[tuple[int, ...]] = []
    for counts in sorted(by_counts, key=sum, reverse=True):
        checkpoint()
        if not any(all(map(ge, other, counts)) for other in kept):
            kept.append(counts)
    return [assignment for counts in kept for assignment in by_counts[counts]]


def counts_of(instance: Instance, assignment: Assignment) -> tuple[int, ...]:
    """Return how many items each agent gets from each of her top sets, in one flat tuple."""
    rows = (agent.counts(dict.fromkeys(bundle, 1)) for agent, bundle in zip(instance.agents, assignment, strict=True))
    return tuple(count for row in rows for count in row)


class _Lister:
    """Yields each assignment, with the items that it leaves in stock. Raises `TooMany` after `most` assignments."""

    def __init__(self, instance: Instance, most: int) -> None:
        self.instance, self.most = instance, most
        self.extensions: list[dict[Bundle, set[int]]] = []  # for each agent and bundle, the items she could add
        for agent in instance.agents:
            extensions: dict[Bundle, set[int]] = {b: set() for b in islice(agent.family.bundles(), most + 1)}
            self._refuse_too_many(len(extensions) + sum(map(len, self.extensions)) - len(self.extensions))
            for bundle in extensions:
                for item in bundle:
                    extensions[bundle - {item}].add(item)
            self.extensions.append(extensions)

    def _refuse_too_many(self, count: int) -> None:
        if count > self.most:
            raise TooMany(f"the instance has more than {self.most:,} assignments")

    def __iter__(self) -> Iterator[tuple[Assignment, set[int]]]:
        instance = self.instance
        stack: list[tuple[Assignment, list[int]]] = [((), instance.left_by([]))]
        count = 0
        while stack:
            start, left = stack.pop()
            free = set(range(len(instance.items)))
            for resource, amount in zip(instance.resources, left, strict=True):
                if not amount:
                    free -= resource.items
            if len(start) == len(instance.agents):
                count += 1
                self._refuse_too_many(count)
                if not instance.has_floors or instance.allows(start):
                    yield start, free
                continue
            checkpoint()
            for bundle in filter(free.issuperset, self.extensions[len(start)]):
                after = left.copy()
                for item in bundle:
                    for r in instance.resources_of[item]:
                        after[r] -= 1
                if not instance.pools or min(after) >= 0:
                    stack.append(((*start, bundle), after))
            self._refuse_too_many(count + len(stack))


class TooMany(Undecided):
    """There are too many assignments to list."""
