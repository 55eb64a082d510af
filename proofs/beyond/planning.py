"""Theorems A and B of planned eating, with the closing times unknown."""

from collections.abc import Iterator
from functools import partial
from random import Random

import z3

from proofs.comparison import confirm_method
from proofs.inquiry import Inquiry
from proofs.samples import ranking_with_ties
from proofs.smt.families import Bundle, hereditary_families, letters, lexicographic_best, rank, subsets
from proofs.smt.instance import Document, Instance, as_constraint
from proofs.smt.lotteries import Lottery
from proofs.smt.polytopes import rank_function, within_ranks
from proofs.smt.terms import (
    Formula,
    Term,
    Vector,
    all_of,
    any_of,
    equal,
    lexicographically_larger,
    mass,
    number,
    pareto_better,
    total,
    vector,
)

AGENTS = 3
ITEMS = letters(3)  # on so few, the rank inequalities describe conv(F) for every hereditary family
GIVEN_TIMES = "with the clearing times unknown"


def plan(instance: Instance, agent: int, b: Vector, x: Vector) -> Formula:
    """x is on time and in her polytope, and she has as much of each item as fits beside those before it."""
    family = instance.families[agent]
    place = {e: sum(e not in top for top in instance.top_sets[agent]) for e in b}
    # Each limit: whether it counts an item, and its maximum.
    limits = [({e: z3.BoolVal(e in part) for e in b}, number(rank(family, part))) for part in subsets(b)[1:]]
    limits += [({e: b[e] <= b[g] for e in b}, b[g]) for g in b]

    def used(counted: dict[str, Formula]) -> Term:
        return total(z3.If(counted[e], x[e], number(0)) for e in b)

    def stopped(e: str) -> Formula:
        before = {f: b[f] >= b[e] if place[f] == place[e] else z3.BoolVal(place[f] < place[e]) for f in b}
        return any_of(
            z3.And(counted[e], used({f: z3.And(counted[f], before[f]) for f in b}) >= most) for counted, most in limits
        )

    fits = [*(x[e] >= 0 for e in b), *(used(counted) <= most for counted, most in limits)]
    return all_of([*fits, *map(stopped, b)])


def clearing(instance: Instance, *, sell_out: bool = True) -> tuple[list[Vector], Formula]:
    """Everyone's plan for unknown closing times, and that these clear."""
    end = max(len(bundle) for family in instance.families for bundle in family)
    b = vector("b", instance.items)
    rows: list[Vector] = [vector(f"x_{i}", instance.items) for i in instance.agents]
    conditions = [plan(instance, i, b, x) for i, x in enumerate(rows)]
    for e, supply in instance.supply.items():
        demand = total(x[e] for x in rows)
        conditions += [b[e] >= 0, b[e] <= end, demand <= supply]
        if sell_out:
            conditions.append(z3.Or(b[e] == end, demand == supply))
    return rows, all_of(conditions)


def _dominated(instance: Instance, rows: list[Vector]) -> Formula:
    """By any rows in the agents' polytopes that respect the supplies, which covers every lottery."""
    rivals: list[Vector] = [vector(f"y_{i}", instance.items) for i in instance.agents]
    theirs, ours = (
        [mass(row, top) for row, tops in zip(matrix, instance.top_sets, strict=True) for top in tops]
        for matrix in (rivals, rows)
    )
    return all_of(
        [
            *(within_ranks(y, rank_function(family)) for y, family in zip(rivals, instance.families, strict=True)),
            *(total(y[e] for y in rivals) <= supply for e, supply in instance.supply.items()),
            pareto_better(theirs, ours),
        ]
    )


def _samples(count: int, *, quotas: bool) -> Iterator[tuple[str, Instance]]:
    random = Random(f"planning {quotas}")

    def agent() -> Document:
        if quotas:
            quota = {"type": "cap", "max": random.randint(1, 2)}
            return {"ranking": ranking_with_ties(random, ITEMS), "constraints": [quota]}
        family = random.choice([f for f in hereditary_families(len(ITEMS)) if len(f) > len(ITEMS) + 1])
        return {"ranking": random.sample(ITEMS, len(ITEMS)), "constraints": [as_constraint(family)]}

    for index in range(1, count + 1):
        supplies = {item: random.randint(1, 2) for item in ITEMS}
        yield f"sample {index}", Instance({"items": supplies, "agents": {str(i): agent() for i in range(AGENTS)}})


def _efficient_plans(inquiry: Inquiry, label: str, instance: Instance) -> tuple[Lottery, Formula]:
    """Returns an unknown lottery, and that its marginals are clearing plans."""
    rows, clears = clearing(instance)
    inquiry.possible(f"{label}: clearing times", clears)
    inquiry.impossible(f"{label}: dominated plans", clears, _dominated(instance, rows))
    _, early = clearing(instance, sell_out=False)
    inquiry.control(f"{label}: an item may close before it sells out", early, _dominated(instance, rows))
    p = Lottery.unknown(instance, "p")
    return p, all_of([clears, p.valid, *map(equal, p.marginals, rows)])


def theorem_a(inquiry: Inquiry) -> str:
    count = inquiry.samples // 2
    for label, instance in _samples(count, quotas=True):
        p, planned = _efficient_plans(inquiry, label, instance)
        inquiry.possible(f"{label}: a lottery of clearing plans", planned)
        inquiry.implies(f"{label}: no decomposition has envy", [planned], p.envy_free())
        confirm_method(inquiry, label, instance, "planning")
    return (
        f"tested on {count} instances of {AGENTS} agents and {len(ITEMS)} items, with supplies, ties and short lists "
        f"and {GIVEN_TIMES}; method planning is tested on the same instances"
    )


def _keeps(instance: Instance, agent: int, item: str, bundle: Bundle) -> int:
    """Whether the item is in her best part of the bundle, for steep utilities."""
    parts = (part for part in instance.families[agent] if part <= bundle)
    return item in lexicographic_best(parts, instance.rankings[agent])


def theorem_b(inquiry: Inquiry) -> str:
    count = inquiry.samples // 2
    for label, instance in _samples(count, quotas=False):
        p, planned = _efficient_plans(inquiry, label, instance)
        envy = (
            lexicographically_larger({e: p.expected(j, partial(_keeps, instance, i, e)) for e in own}, own, ranking)
            for i, (own, ranking) in enumerate(zip(p.marginals, instance.rankings, strict=True))
            for j in instance.agents
        )
        inquiry.impossible(f"{label}: envy for steep utilities", planned, any_of(envy))
    return f"tested on {count} instances of {AGENTS} agents and {len(ITEMS)} items, with supplies and {GIVEN_TIMES}"


def clearing_times(inquiry: Inquiry) -> str:
    """The checks of both theorems begin by having z3 find clearing times for each of their instances."""
    inquiry.rely_on("planning-a")
    inquiry.rely_on("planning-b")
    return "tested on the instances of planning-a and planning-b; only Coq checks that such times always exist"
