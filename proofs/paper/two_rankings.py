"""The conjecture of section 6.2. The steps are numbered as in docs/two-rankings.md."""

from itertools import permutations

import sympy
import z3

from proofs.comparison import confirm_existence, fair_lottery_exists
from proofs.inquiry import NONLINEAR, Inquiry
from proofs.paper.envy import summation_by_parts
from proofs.paper.instances import THEOREM_4
from proofs.samples import ITEMS, two_agent_instances, two_kinds
from proofs.smt.families import describe, lexicographic_best, matroids_up_to, rank, subsets
from proofs.smt.instance import Instance, instance_of
from proofs.smt.lotteries import top_set_weights, unknown_welfare
from proofs.smt.terms import Formula, all_of, any_of, at_least, real, times, total


def _algebra(inquiry: Inquiry) -> None:
    summation_by_parts(inquiry)  # step 1: positive weights on top sets are consistent utilities
    epsilon, size, items = sympy.symbols("ε K m", positive=True)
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


def _confirm_instance(inquiry: Inquiry, label: str, instance: Instance) -> None:
    inquiry.fact(f"{label} has a fair lottery", fair_lottery_exists(inquiry, label, instance))


def conjecture(inquiry: Inquiry) -> str:
    _algebra(inquiry)
    _greedy_parts_are_best(inquiry)
    inquiry.control("different constraints that are not both matroids", swap_step_fails(THEOREM_4))
    # On 3 items any two agents have a fair lottery, so only from 4 on does it matter that the constraints are equal.
    inquiry.must_fail("different constraints", lambda: _confirm_instance(inquiry, "theorem 4", THEOREM_4))
    if inquiry.deep:
        instances = list(two_agent_instances(ITEMS, same_constraints=True))
        covered = f"proved for all instances up to {ITEMS} items, given that efficiency is maximal welfare"
    else:
        family, items = THEOREM_4.families[0], THEOREM_4.items
        pairs = ((items, ranking) for ranking in permutations(items))
        instances = [(f"{describe(family)} by {''.join(pair[1])}", instance_of([family] * 2, pair)) for pair in pairs]
        covered = f"tested on Theorem 4's first agent and an equally constrained one, of all {len(instances)} rankings"
    for label, instance in instances:
        _confirm_instance(inquiry, label, instance)
    for label, instance in two_kinds(inquiry.samples):
        inquiry.impossible(f"{label}: step 2 fails", swap_step_fails(instance))
        confirm_existence(inquiry, label, instance)
    return (
        f"{covered}; step 2 of docs/two-rankings.md and the conclusion are tested on {inquiry.samples} instances with "
        "ties, supplies and pools; the proof for any size is not peer-reviewed, and only Coq checks more of it than "
        "the algebra of steps 1, 4 and 5"
    )
