"""An assignment of maximal welfare, with prices and branches that prove the maximum."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cache

from exact.lp.problem import Solution
from exact.lp.program import Program
from exact.model.constraints import NOTHING, Bundle
from exact.model.errors import BadInput, several_quoted
from exact.model.evidence import Bound, Branch, Prices
from exact.model.instance import Amount, Assignment, Instance, Worth, welfare
from exact.model.numbers import in_integers
from exact.spaces.marginals import MarginalSpace

Decisions = dict[tuple[int, int], bool]  # whether an agent gets an item


@dataclass(frozen=True)
class Optimum:
    assignment: Assignment
    value: int
    bound: Bound


def maximiser(instance: Instance) -> Callable[[Worth], Optimum]:
    """Return a function that maximises welfare for any integer worths, each time starting from its last answer.

    It raises `BadInput` if no assignment meets the floors.
    """
    solver = cache(lambda: (_Vertices if instance.is_matroidal else _BranchAndPrice)(instance))
    return lambda worth: solver().maximise(worth)


def floors_out_of_reach(instance: Instance, resources: Iterable[int], agents: Iterable[int]) -> BadInput:
    """Return the refusal for floors that no assignment meets. It names the floors and agents that are to blame."""
    items = sorted({item for r in resources if instance.resources[r].minimum for item in instance.resources[r].items})
    parts = [
        f"{what} {several_quoted(names)}"
        for what, names in (
            ("the floors on", [instance.items[item] for item in items]),
            ("the minimums of", [instance.agents[i].name for i in sorted(agents)]),
        )
        if names
    ]
    cause = f"no assignment within everyone's limits meets {' and '.join(parts) or 'them all'}"
    return BadInput("floors", f"the floors and minimums cannot be met: {cause}")


class _Vertices:
    """Under matroids every vertex of equation (3) is an assignment, and prices alone prove it optimal."""

    def __init__(self, instance: Instance) -> None:
        self.space = MarginalSpace(instance)

    def maximise(self, worth: Worth) -> Optimum:
        space = self.space
        space.program.maximise({j: row.get(e, 0) for x, row in zip(space.x, worth, strict=True) for e, j in x.items()})
        solution = space.solve()
        if solution.status != "optimal":
            raise floors_out_of_reach(space.instance, *space.prices(solution))
        assignment = tuple(frozenset(row) for row in space.rows(solution)[0])
        return Optimum(assignment, int(solution.objective), [Prices(*space.prices(solution))])


class _BranchAndPrice:
    """Bounds come from giving each agent a lottery over her bundles, within the supplies in expectation.

    A floor or a minimum may be missed at a penalty that no welfare makes up for, so every branch has a solution.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.program = program = Program()
        self.stock = [program.add_row(None, r.minimum or None, r.maximum) for r in instance.resources]
        self.totals = [program.add_row(lower=1, upper=1) for _ in instance.agents]
        self.minimums = {
            i: program.add_row(lower=agent.least) for i, agent in enumerate(instance.agents) if agent.least
        }
        floors = (row for row, resource in zip(self.stock, instance.resources, strict=True) if resource.minimum)
        self.shortfalls = [program.add_column({row: 1}) for row in (*floors, *self.minimums.values())]
        self.columns: dict[tuple[int, Bundle], int] = {}
        self.best: Assignment | None = None if instance.has_floors else (NOTHING,) * len(instance.agents)

    def maximise(self, worth: Worth) -> Optimum:
        beyond = 1 + sum(abs(value) for row in worth for value in row.values())  # any assignment's welfare, either way
        costs = {j: sum(worth[i].get(e, 0) for e in bundle) for (i, bundle), j in self.columns.items()}
        self.program.maximise(costs | dict.fromkeys(self.shortfalls, -2 * beyond))

        def value(found: Assignment | None) -> int:
            return -beyond if found is None else welfare(worth, found)

        tree: list[Branch | Prices] = []
        pending: list[Decisions] = [{}]
        while pending:
            decisions = pending.pop()
            solution = self._relax(worth, decisions)
            support = [(solution[j], i, bundle) for (i, bundle), j in self.columns.items() if solution[j]]
            self.best = max(self.best, self._rounded(support, worth), key=value)
            if solution.objective.floor() <= value(self.best):
                tree.append(Prices(*self._prices(solution.duals)))
                continue
            shares: dict[tuple[int, int], Amount] = {}
            for weight, i, bundle in support:
                for item in bundle:
                    shares[i, item] = shares.get((i, item), 0) + weight
            cell = max(shares, key=lambda c: shares[c] * (1 - shares[c]) * (1 + abs(worth[c[0]].get(c[1], 0))))
            tree.append(Branch(*cell))
            pending += [decisions | {cell: False}, decisions | {cell: True}]
        if self.best is None:
            leaves = [node for node in tree if isinstance(node, Prices)]
            priced = (r for leaf in leaves for r in leaf.of)
            raise floors_out_of_reach(self.instance, priced, {i for leaf in leaves for i in leaf.bonuses})
        return Optimum(self.best, value(self.best), tree)

    def _prices(self, duals: Mapping[int, Amount]) -> tuple[dict[int, Amount], dict[int, Amount]]:
        """Return the price of each resource, and the bonus of each agent who has a minimum."""
        prices = {r: duals[row] for r, row in enumerate(self.stock) if row in duals}
        return prices, {i: -duals[row] for i, row in self.minimums.items() if row in duals}

    def _relax(self, worth: Worth, decisions: Decisions) -> Solution:
        forced, banned = [NOTHING] * len(worth), [NOTHING] * len(worth)
        for (i, item), gets in decisions.items():
            (forced if gets else banned)[i] |= {item}
        for i, bundle in enumerate(forced):
            self._add(i, bundle, worth)
        for (i, bundle), j in self.columns.items():
            self.program.bound(j, 0, None if forced[i] <= bundle and bundle.isdisjoint(banned[i]) else 0)
        return self.program.solve_growing(lambda solution: self._price(solution, worth, forced, banned))

    def _price(self, solution: Solution, worth: Worth, forced: list[Bundle], banned: list[Bundle]) -> bool:
        (duals,), scale = in_integers([solution.duals], solution.tolerance)
        prices, bonuses = self._prices(duals)
        price = self.instance.full_prices(prices)
        added = False
        for i, agent in enumerate(self.instance.agents):
            bonus = bonuses.get(i, 0)
            surplus = {e: worth[i].get(e, 0) * scale + bonus - price[e] for e in agent.tier if e not in banned[i]}
            bundle = agent.family.best(surplus, forced[i])
            if sum(surplus[e] for e in bundle) - duals.get(self.totals[i], 0) > (solution.tolerance and scale >> 20):
                added |= self._add(i, bundle, worth)
        return added

    def _add(self, i: int, bundle: Bundle, worth: Worth) -> bool:
        if (i, bundle) in self.columns:
            return False
        entries = {self.stock[r]: amount for r, amount in self.instance.usage_of(bundle).items()}
        if i in self.minimums:
            entries[self.minimums[i]] = len(bundle)
        cost = sum(worth[i].get(item, 0) for item in bundle)
        self.columns[i, bundle] = self.program.add_column(entries | {self.totals[i]: 1}, cost)
        return True

    def _rounded(self, support: list[tuple[Amount, int, Bundle]], worth: Worth) -> Assignment | None:
        """Hand out the likeliest bundles that fit, and let those left over choose from what remains.

        Return the assignment, or None if it misses a floor.
        """
        instance = self.instance
        left = instance.left_by([])
        given: dict[int, Bundle] = {}

        def offer(i: int, bundle: Bundle) -> None:
            used = instance.usage_of(bundle)
            if i not in given and all(left[r] >= amount for r, amount in used.items()):
                given[i] = bundle
                for r, amount in used.items():
                    left[r] -= amount

        for _, i, bundle in sorted(support, key=lambda entry: -entry[0]):
            offer(i, bundle)
        for i, agent in enumerate(instance.agents):
            if i not in given:
                there = {e: value for e, value in worth[i].items() if all(left[r] for r in instance.resources_of[e])}
                offer(i, agent.family.best(there))
        assignment = tuple(given.get(i, NOTHING) for i in range(len(worth)))
        return assignment if not instance.has_floors or instance.allows(assignment) else None
