"""The conjecture of section 6.2. The steps are numbered as in docs/two-rankings.md."""

from collections.abc import Iterator
from random import Random

import sympy
import z3

from proofs.comparison import confirm_existence, fair_lottery_exists
from proofs.inquiry import NONLINEAR, Inquiry
from proofs.paper.envy import summation_by_parts
from proofs.paper.instances import THEOREM_4
from proofs.samples import ITEMS, random_family, random_ranking, two_agent_instances
from proofs.smt.families import describe, letters, lexicographic_best, matroids_up_to, rank, subsets
from proofs.smt.instance import Document, Instance, as_constraint
from proofs.smt.lotteries import top_set_weights, unknown_welfare
from proofs.smt.terms import Formula, all_of, any_of, at_least, real, times, total


def _algebra(inquiry: Inquiry) -> None:
    summation_by_parts(inquiry)  # step 1: positive weights on top sets are consistent utilities
    k, first, second = sympy.symbols("k first second", integer=True, positive=True)

    def weighted(kind: str, last: sympy.Symbol, count: sympy.Expr) -> sympy.Expr:
        return sympy.Sum(sympy.Function(f"λ_{kind}")(k) * count, (k, 1, last))

    own_a, kept_a, own_b, kept_b = (sympy.Function(name)(k) for name in ("own_a", "kept_a", "own_b", "kept_b"))
    rest = sympy.Symbol("rest")
    before = rest + weighted("a", first, own_a) + weighted("b", second, own_b)
    after = rest + weighted("a", first, kept_a) + weighted("b", second, kept_b)
    leads = weighted("a", first, own_a - kept_a) + weighted("b", second, own_b - kept_b)
    inquiry.identity("step 2: a swap loses the weighted leads", before - after, leads)

    epsilon, size, items = sympy.symbols("ε K m", positive=True)
    inquiry.identity(
        "step 4: the corner is in the simplex", sympy.summation(epsilon, (k, 1, first)) + (1 - first * epsilon), 1
    )
    inquiry.identity(
        "step 5: the bound vanishes", sympy.limit(epsilon * size * items / (1 - size * epsilon), epsilon, 0), 0
    )
    eps, count, m, lead, all_leads = z3.Reals("epsilon K m lead all_leads")
    given = [eps > 0, count >= 1, count * eps < 1, all_leads <= count * m]
    bound = (1 - count * eps) * lead >= -eps * count * m
    at_corner = eps * all_leads + (1 - count * eps) * lead >= 0
    inquiry.implies("step 4: each lead is nearly nonnegative", [*given, at_corner], bound, logic=NONLINEAR)
    inquiry.control("the weights are no fixed point", *given, z3.Not(bound), logic=NONLINEAR)


def swap_step_fails(instance: Instance) -> Formula:
    """Step 2 is false: for some weights, an assignment of maximal welfare leaves the first and last
    agents with a negative sum of weighted leads."""
    consistent, welfare = unknown_welfare(instance, "weight")
    weights, best = top_set_weights(instance, "weight"), real("best")
    failures = []
    i, j = instance.agents[0], instance.agents[-1]
    for a in instance.assignments:
        leads = total(
            times(len(a[own] & top) - rank(instance.families[own], a[other] & top), weight)
            for own, other in ((i, j), (j, i))
            for top, weight in weights[own].items()
        )
        failures.append(all_of([at_least(welfare[a], best), leads < 0]))
    return all_of([consistent, *(at_least(best, value) for value in welfare.values()), any_of(failures)])


def _greedy_parts_are_best(inquiry: Inquiry) -> None:
    """The theorem's hypothesis holds for matroids: one part of a bundle is largest in every top set."""
    for items, matroid in matroids_up_to(inquiry.size):
        tops = [frozenset(items[: place + 1]) for place in range(len(items))]
        for bundle in subsets(items):
            part = lexicographic_best((part for part in matroid if part <= bundle), items)
            best = all(len(part & top) == rank(matroid, bundle & top) for top in tops)
            inquiry.fact(f"the greedy part of {sorted(bundle)} is best in {describe(matroid)}", best)


def _ranking_with_ties(random: Random) -> list[list[str]]:
    tiers: list[list[str]] = []
    for item in random_ranking(random)[: random.randint(ITEMS - 1, ITEMS)]:
        if not tiers or random.random() < 0.7:
            tiers.append([])
        tiers[-1].append(item)
    return tiers


def two_kinds(count: int) -> Iterator[tuple[str, Instance]]:
    """Three agents of two kinds, with ties, short lists, supplies and a pool. The last is of the second."""
    random = Random("two-rankings")
    for index in range(1, count + 1):
        if index % 2:
            families = [random_family(random, matroid=False)] * 2
        else:
            families = [random_family(random, matroid=True) for _ in range(2)]
        first, second = ({"ranking": _ranking_with_ties(random), "constraints": [as_constraint(f)]} for f in families)
        document: Document = {
            "items": {item: random.choice([1, 1, 2]) for item in letters(ITEMS)},
            "pools": [{"items": random.sample(letters(ITEMS), 2), "max": random.randint(1, 3)}],
            "agents": {"1": first, "2": first, "3": second},
        }
        yield f"two kinds {index}", Instance(document)


def conjecture(inquiry: Inquiry) -> str:
    _algebra(inquiry)
    _greedy_parts_are_best(inquiry)
    inquiry.control("different constraints that are not both matroids", swap_step_fails(THEOREM_4))
    most = inquiry.size - 1
    for label, instance in two_agent_instances(most, same_constraints=True):
        inquiry.fact(f"{label} has a fair lottery", fair_lottery_exists(inquiry, label, instance))
    for label, instance in two_kinds(inquiry.samples):
        inquiry.impossible(f"{label}: step 2 fails", swap_step_fails(instance))
        confirm_existence(inquiry, label, instance)
    return (
        f"proved for all instances up to {most} items; tested on {inquiry.samples} instances with ties, supplies "
        "and pools. For any size, the algebraic steps of docs/two-rankings.md are machine-checked, but its "
        "fixed-point and limit steps are on paper and not peer-reviewed"
    )
