"""Definitions 1 and 2, over lotteries that have a probability for each assignment."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property

from proofs.smt.families import Bundle, in_order, rank
from proofs.smt.instance import Assignment, Chances, Instance, Marginals
from proofs.smt.terms import (
    Formula,
    Model,
    Term,
    Vector,
    all_of,
    any_of,
    at_least,
    constant,
    equal,
    is_distribution,
    number,
    pareto_better,
    real,
    times,
    total,
    value_of,
)


class Lottery:
    """Probabilities that are numbers or unknowns. The unknowns of a lottery must satisfy `valid`."""

    def __init__(self, instance: Instance, weights: Mapping[Assignment, Term], name: str = "given") -> None:
        self.name = name
        self.instance = instance
        self.weights = weights

    @classmethod
    def unknown(cls, instance: Instance, name: str, among: Iterable[Assignment] | None = None) -> "Lottery":
        support = instance.assignments if among is None else among
        return cls(instance, {a: real(f"{name}_{index}") for index, a in enumerate(support)}, name)

    @classmethod
    def known(cls, instance: Instance, chances: Chances) -> "Lottery":
        return cls(instance, {assignment: number(p) for assignment, p in chances.items()})

    @cached_property
    def valid(self) -> Formula:
        return is_distribution(list(self.weights.values()))

    def expected(self, agent: int, worth: Callable[[Bundle], int]) -> Term:
        """The mean of a function of one agent's bundle."""
        by_worth = defaultdict(list)
        for bundle, chance in self._bundles[agent].items():
            by_worth[worth(bundle)].append(chance)
        return total(times(value, total(chances)) for value, chances in by_worth.items() if value)

    @cached_property
    def _bundles(self) -> list[dict[Bundle, Term]]:
        held: list[dict[Bundle, list[Term]]] = [defaultdict(list) for _ in self.instance.agents]
        for assignment, weight in self.weights.items():
            for agent, bundle in enumerate(assignment):
                held[agent][bundle].append(weight)
        return [{bundle: total(weights) for bundle, weights in own.items()} for own in held]

    def count(self, agent: int, items: Bundle) -> Term:
        """The left side of (2)."""
        return self.expected(agent, lambda bundle: len(bundle & items))

    def coveted(self, agent: int, other: int, top: Bundle) -> Term:
        """The right side of (2): what `agent` could keep of the other's bundle, within a top set."""
        return self.expected(other, lambda bundle: rank(self.instance.families[agent], bundle & top))

    @cached_property
    def marginals(self) -> list[Vector]:
        items = self.instance.items
        return [{e: self.count(agent, frozenset({e})) for e in items} for agent in self.instance.agents]

    @cached_property
    def counts(self) -> list[Term]:
        return [self.count(i, top) for i in self.instance.agents for top in self.instance.top_sets[i]]

    def induces(self, marginals: Marginals) -> Formula:
        return all_of(equal(row, constant(x)) for row, x in zip(self.marginals, marginals, strict=True))

    def dominates(self, other: "Lottery") -> Formula:
        """The relation of Definition 1."""
        return pareto_better(self.counts, other.counts)

    def content(self, agent: int) -> Formula:
        """One agent's inequalities of Definition 2."""
        return all_of(
            at_least(self.count(agent, top), self.coveted(agent, other, top))
            for top in self.instance.top_sets[agent]
            for other in self.instance.agents
            if other != agent
        )

    def envy_free(self) -> Formula:
        return all_of(map(self.content, self.instance.agents))

    def efficient(self) -> Formula:
        """Definition 1 without its quantifier: the support has maximal welfare for consistent utilities.

        Section 2.1 states the equivalence, which is LP duality. It adds unknowns, so never negate it.
        """
        consistent, welfare = unknown_welfare(self.instance, f"{self.name}_drop")
        best, zero = real(f"{self.name}_best"), number(0)
        return all_of(
            [
                consistent,
                *(at_least(best, welfare[assignment]) for assignment in self.instance.assignments),
                *(any_of([at_least(zero, p), at_least(welfare[a], best)]) for a, p in self.weights.items()),
            ]
        )

    def chances(self, model: Model) -> Chances:
        values = {assignment: value_of(model, p) for assignment, p in self.weights.items()}
        return {assignment: p for assignment, p in values.items() if p}


def top_set_weights(instance: Instance, name: str) -> list[dict[Bundle, Term]]:
    """An unknown for each top set of each agent: the drop in her utility just below it."""
    return [{top: real(f"{name}_{i}_{k}") for k, top in enumerate(instance.top_sets[i])} for i in instance.agents]


def unknown_welfare(instance: Instance, name: str) -> tuple[Formula, dict[Assignment, Term]]:
    """Any consistent utilities, scaled so that each drop is at least 1, and each assignment's welfare."""
    weights = top_set_weights(instance, name)
    utility = [
        {b: total(times(len(b & top), w) for top, w in weights[i].items() if b & top) for b in in_order(family)}
        for i, family in enumerate(instance.families)
    ]
    consistent = all_of(at_least(w, number(1)) for own in weights for w in own.values())
    return consistent, {a: total(utility[i][b] for i, b in enumerate(a)) for a in instance.assignments}
