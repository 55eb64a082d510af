"""Appendices B and C.1: mechanisms that resist lies, and one that ignores names."""

from fractions import Fraction
from itertools import permutations, product

import sympy
import z3

from proofs.comparison import confirm_lottery, confirm_method
from proofs.inquiry import NONLINEAR, Inquiry
from proofs.paper.instances import capped
from proofs.paper.one_ranking import dominated_rotation
from proofs.samples import sample
from proofs.smt.families import letters, lexicographic_best
from proofs.smt.instance import Assignment, Chances, Instance
from proofs.smt.lotteries import Lottery
from proofs.smt.prices import Market
from proofs.smt.terms import Formula, Vector, all_of, any_of, sd_better


def no_mechanism(inquiry: Inquiry) -> str:
    """A mechanism is unknown marginals for each profile. Without constraints, (3) is plain: draw each item apart."""
    rankings = ["abc", "bac", "bca"]
    outcome = {
        profile: Market(capped(profile, [[], []]), f"x_{'_'.join(profile)}") for profile in product(rankings, repeat=2)
    }
    gains = [
        sd_better(outcome[(*truth[:i], lie, *truth[i + 1 :])].rows[i], x.rows[i], truth[i])
        for truth, x in outcome.items()
        for i in x.instance.agents
        for lie in rankings
    ]
    demands = {
        "efficiency": all_of(x.efficient() for x in outcome.values()),
        "envy-freeness": all_of(x.envy_free() for x in outcome.values()),
        "strategy-proofness": z3.Not(any_of(gains)),
    }
    inquiry.incompatible("a mechanism", all_of(x.feasible() for x in outcome.values()), demands)
    return f"proved: {len(outcome)} profiles of 2 agents and 3 items, without constraints, already allow no mechanism"


def serial_dictatorship(instance: Instance, rankings: list[list[str]]) -> Assignment:
    chosen: Assignment = ()
    for family, ranking in zip(instance.families, rankings, strict=True):
        chosen += (lexicographic_best((b for b in family if all(map(b.isdisjoint, chosen))), ranking),)
    return chosen


def _profitable_lie(instance: Instance) -> Formula:
    def row(rankings: list[list[str]], agent: int) -> Vector:
        return Lottery.known(instance, {serial_dictatorship(instance, rankings): Fraction(1)}).marginals[agent]

    truth = instance.rankings
    return any_of(
        sd_better(row([*truth[:i], list(lie), *truth[i + 1 :]], i), row(truth, i), truth[i])
        for i in instance.agents
        for lie in permutations(instance.items)
    )


def two_mechanisms(inquiry: Inquiry) -> str:
    # Nothing within a dictator's reach dominates her choice. So no lie gains, and, one dictator after the
    # other, a lottery that is as good for everyone is her choice too.
    for size in range(1, inquiry.size + 1):
        inquiry.impossible(f"a dictator's choice from {size} items is dominated", dominated_rotation(1, letters(size)))
    inquiry.control("she may choose any bundle", dominated_rotation(1, "ab", lexicographic=False))
    for label, instance in sample("n,g,h,h", inquiry.samples, "appendix-b"):
        nothing = {(frozenset[str](),) * len(instance.agents): Fraction(1)}
        confirm_lottery(inquiry, f"nothing in {label}", instance, nothing, {"sd-envy-free": True})
        dictated = {serial_dictatorship(instance, instance.rankings): Fraction(1)}
        confirm_lottery(inquiry, f"dictatorship in {label}", instance, dictated, {"sd-efficient": True})
        inquiry.impossible(f"{label}: a profitable lie", _profitable_lie(instance))
        found = confirm_method(inquiry, label, instance, "dictatorship", ["sd-efficient"])
        inquiry.agree(f"the dictators' choices in {label}", dictated, found)
    return (
        f"one dictator's step is proved for all instances up to {inquiry.size} items; both mechanisms are tested "
        f"on {inquiry.samples} instances, with every lie"
    )


def _strict_convexity(inquiry: Inquiry, size: int) -> None:
    """The objective is a sum over agents, so one agent's part is enough."""
    x = sympy.Matrix(sympy.symbols(f"x:{size}"))
    objective = sum(sum(1 - x[e] for e in range(k + 1)) ** 2 for k in range(size))
    prefix = sympy.Matrix(size, size, lambda k, e: 1 if e <= k else 0)
    hessian = sympy.hessian(objective, x)
    inquiry.identity(f"the Hessian on {size} items is 2 LᵀL", hessian, 2 * prefix.T * prefix)
    inquiry.fact(f"the Hessian on {size} items is positive definite", hessian.is_positive_definite is True)


def _is_minimum(instance: Instance, chances: Chances) -> bool:
    """The objective is convex, so it is enough that no assignment lies downhill."""
    sizes = [len(top) for tops in instance.top_sets for top in tops]
    counts = [sum(p * instance.counts(a)[k] for a, p in chances.items()) for k in range(len(sizes))]
    return all(
        sum((size - now) * (then - now) for size, now, then in zip(sizes, counts, instance.counts(a), strict=True)) <= 0
        for a in instance.assignments
    )


def theorem_9(inquiry: Inquiry) -> str:
    most = 2 * inquiry.size
    for size in range(1, most + 1):
        _strict_convexity(inquiry, size)
    top, before, after = z3.Reals("top before after")
    no_worse = (top - after) * (top - after) <= (top - before) * (top - before)
    better = z3.Implies(after > before, (top - after) * (top - after) < (top - before) * (top - before))
    inquiry.implies(
        "a gain lowers its term", [before <= after, after <= top], z3.And(no_worse, better), logic=NONLINEAR
    )
    inquiry.control("a count may exceed its top set", before <= after, z3.Not(no_worse), logic=NONLINEAR)
    for label, instance in sample("n,g,h,h", inquiry.samples, "theorem-9"):
        chances = confirm_method(inquiry, label, instance, "anonymous", ["sd-efficient"])
        inquiry.agree(f"whether the objective is least in {label}", True, _is_minimum(instance, chances))
        entries = reversed(instance.document["agents"].values())
        mirrored = Instance({**instance.document, "agents": dict(zip(instance.names, entries, strict=True))})
        other = confirm_method(inquiry, f"{label} renamed", mirrored, "anonymous", ["sd-efficient"])
        inquiry.agree(f"the marginals of {label} renamed", instance.marginals(chances), mirrored.marginals(other)[::-1])
    return (
        f"proved for all instances up to {most} items, with any agents and families: the objective is strictly "
        f"convex and falls with each gain; method anonymous tested on {inquiry.samples} instances"
    )
