"""Theorems 6 and 7: z3 decides each source problem and its constructed instance apart from each other."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations, combinations_with_replacement, product
from random import Random
from typing import TypeVar

import z3

from proofs.comparison import certified, chances_of, solved
from proofs.inquiry import Inquiry
from proofs.reductions import Triple, from_3dm, from_partition, to_matching, to_partition
from proofs.smt.families import generated_by, letters, subsets
from proofs.smt.instance import Instance, instance_of, uniform
from proofs.smt.lotteries import Lottery
from proofs.smt.terms import all_of, any_of, constant, mass, nonnegative, number, sd_at_least, sd_better, total, vector

HALF = Fraction(1, 2)
Input = TypeVar("Input")


def _both_answers(
    draw: Callable[[], Input], decide: Callable[[Input], bool], each: int
) -> Iterator[tuple[Input, bool]]:
    """Random inputs, with as many yes- as no-inputs."""
    wanted = {True: each, False: each}
    while any(wanted.values()):
        source = draw()
        answer = decide(source)
        if wanted[answer]:
            wanted[answer] -= 1
            yield source, answer


def has_matching(inquiry: Inquiry, size: int, triples: Sequence[Triple]) -> bool:
    chosen = [z3.Bool(f"chosen_{index}") for index in range(len(triples))]
    once = []
    for axis, value in product(range(3), range(size)):
        meeting = [c for c, triple in zip(chosen, triples, strict=True) if triple[axis] == value]
        once += [any_of(meeting), *(z3.Not(all_of(pair)) for pair in combinations(meeting, 2))]
    return inquiry.satisfiable(f"a perfect matching in {list(triples)}", *once)


def _confirm_3dm(inquiry: Inquiry, size: int, triples: Sequence[Triple], answer: bool, *, compare: bool) -> None:
    document, lottery = from_3dm(size, triples)
    instance, label = Instance(document), f"the instance of {list(triples)}"
    given = uniform([lottery["lottery"][0]["assignment"]["1"]])
    q = Lottery.unknown(instance, "q")
    model = inquiry.decide(f"a dominating lottery in {label}", q.valid, q.dominates(Lottery.known(instance, given)))
    inquiry.fact(f"{label} has the answer of its source", (model is not None) == answer)
    if model is not None:
        found = any(to_matching(size, triples, bundle) for (bundle,) in q.chances(model))
        inquiry.fact(f"the witness in {label} maps back to a matching", found)
    if compare:
        result = certified(inquiry, label, instance, given, ["sd-efficient"])
        inquiry.agree(f"efficiency in {label}", not answer, result.verdicts["sd-efficient"])


def theorem_6(inquiry: Inquiry) -> str:
    def every_triple(size: int) -> list[Triple]:
        return list(product(range(size), range(size), range(size)))

    small = [(n, t) for n in (1, 2) for count in range(n**3 + 1) for t in combinations(every_triple(n), count)]
    for size, triples in small:
        _confirm_3dm(inquiry, size, triples, has_matching(inquiry, size, triples), compare=False)
    random, sizes, each = Random("theorem-6"), (3, 4, 5), inquiry.samples // 4

    def confirm_random(size: int) -> None:
        inputs = _both_answers(
            lambda: random.sample(every_triple(size), 3 * size), lambda t: has_matching(inquiry, size, t), each
        )
        for triples, answer in inputs:
            _confirm_3dm(inquiry, size, triples, answer, compare=True)

    for size in sizes:
        confirm_random(size)
    return (
        f"the reduction is proved for all instances up to n = 2 ({len(small)} inputs), and tested on "
        f"{2 * each * len(sizes)} instances up to n = {sizes[-1]}, half of them yes-inputs; 3DM's hardness is cited"
    )


def has_partition(inquiry: Inquiry, numbers: Sequence[int]) -> bool:
    signed = (z3.If(z3.Bool(f"left_{k}"), number(a), number(-a)) for k, a in enumerate(numbers))
    return inquiry.satisfiable(f"an equal split of {list(numbers)}", total(signed) == 0)


def _confirm_partition(inquiry: Inquiry, numbers: Sequence[int], answer: bool, *, compare: bool) -> None:
    instance, label = Instance(from_partition(numbers)), f"the instance of {list(numbers)}"
    p, halves = Lottery.unknown(instance, "p"), [dict.fromkeys(instance.items, HALF)] * 2
    model = inquiry.decide(f"halves of everything in {label}", p.valid, p.induces(halves))
    inquiry.fact(f"{label} has the answer of its source", (model is not None) == answer)
    if model is not None:
        found = all(to_partition(numbers, bundle) for bundle, _ in p.chances(model))
        inquiry.fact(f"the witness in {label} maps back to a partition", found)
    if compare:
        result = solved(inquiry, label, instance)
        chances = chances_of(instance, result)
        splits = all(to_partition(numbers, bundle) for bundle, _ in chances)
        found_by_fairlot = (result.status, instance.marginals(chances) == halves, splits)
        inquiry.agree(f"the fair lottery of {label}", ("holds", answer, answer), found_by_fairlot)


def _symbolic_partition(inquiry: Inquiry, items: str) -> None:
    """With the numbers unknown: some lottery gives each agent half of everything exactly when they split."""
    a, everything, name = vector("a", items), frozenset(items), f"{len(items)} numbers"
    fits = {part: 2 * mass(a, part) <= mass(a, items) for part in subsets(items)}
    splits = {part: mass(a, part) == mass(a, everything - part) for part in fits}
    p = Lottery.unknown(instance_of([generated_by(items)] * 2, [items] * 2), "p")
    within_budgets = (z3.Implies(w > 0, z3.And(fits[x], fits[y])) for (x, y), w in p.weights.items())
    inquiry.incompatible(
        f"halves for {name}",
        all_of([nonnegative(a.values()), p.valid, p.induces([dict.fromkeys(items, HALF)] * 2)]),
        {"the budgets": all_of(within_budgets), "a no-input": z3.Not(any_of(splits.values()))},
    )
    # A fair coin then decides who gets which side.
    both_fit = all_of(z3.Implies(splits[part], z3.And(fits[part], fits[everything - part])) for part in fits)
    inquiry.implies(f"both sides of a split of {name} fit", [], both_fit)
    x, y, halves = vector("x", items), vector("y", items), constant(dict.fromkeys(items, HALF))
    inquiry.implies(
        f"other envy-free marginals on {name} are dominated by halves",
        [sd_at_least(x, y, items), sd_at_least(y, x, items), *(x[e] + y[e] <= 1 for e in items)],
        z3.Or(
            all_of(row[e] == halves[e] for row in (x, y) for e in items),
            z3.And(sd_better(halves, x, items), sd_better(halves, y, items)),
        ),
    )


def theorem_7(inquiry: Inquiry) -> str:
    most = 8 if inquiry.deep else 6
    for count in range(1, most + 1):
        _symbolic_partition(inquiry, letters(count))
    small = [n for count in range(1, 5) for n in combinations_with_replacement(range(1, 6), count)]
    for numbers in small:
        _confirm_partition(inquiry, numbers, has_partition(inquiry, numbers), compare=False)
    random, each = Random("theorem-7"), inquiry.samples // 4
    inputs = _both_answers(
        lambda: [random.randint(1, 40) for _ in range(most + 1)], lambda n: has_partition(inquiry, n), each
    )
    for drawn, answer in inputs:
        _confirm_partition(inquiry, drawn, answer, compare=True)
    return (
        f"the reduction is proved for all instances up to k = {most}, with the numbers symbolic; the constructed "
        f"instance is tested on all {len(small)} multisets of up to 4 numbers up to 5, and on {2 * each} instances "
        f"with k = {most + 1}, half of them yes-inputs; PARTITION's hardness is cited"
    )
