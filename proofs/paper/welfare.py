"""Two claims of section 2.1: efficiency is maximal welfare, and an efficient lottery can be possible-envy-free."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import combinations

from proofs.comparison import is_efficient
from proofs.inquiry import Inquiry
from proofs.paper.instances import EXAMPLE_1, THEOREM_4, THEOREM_5
from proofs.samples import sample, two_agent_instances
from proofs.smt.families import Bundle
from proofs.smt.instance import Assignment, Instance
from proofs.smt.lotteries import Lottery
from proofs.smt.terms import Formula, all_of, at_least


def _notions_agree(inquiry: Inquiry, label: str, instance: Instance, support: tuple[Assignment, ...]) -> bool:
    """Returns whether the support is efficient."""
    chances = dict.fromkeys(support, Fraction(1, len(support)))
    efficient = is_efficient(inquiry, label, instance, chances)
    maximal = inquiry.satisfiable(f"{label}: supporting utilities", Lottery.known(instance, chances).efficient())
    inquiry.fact(
        f"in {label}, {instance.lottery_document(chances)} has both properties or neither", efficient == maximal
    )
    return efficient


def _compare_supports(inquiry: Inquiry, label: str, instance: Instance, most: int) -> None:
    """Both notions depend on the support alone and pass to its parts, so no set above a failure needs a look."""
    passed: set[tuple[Assignment, ...]] = {()}
    candidates = instance.assignments
    for size in range(1, most + 1):
        supports = (s for s in combinations(candidates, size) if passed.issuperset(combinations(s, size - 1)))
        passed = {support for support in supports if _notions_agree(inquiry, label, instance, support)}
        candidates = [a for a in candidates if any(a in support for support in passed)]


def maximal_welfare(inquiry: Inquiry) -> str:
    inquiry.rely_on("lemma-4")
    for label, instance in two_agent_instances(2, same_constraints=False):
        _compare_supports(inquiry, label, instance, len(instance.assignments))
    larger = [("example 1", EXAMPLE_1), *sample("2,g,h,h", inquiry.samples // 6, "maximal-welfare")]
    for label, instance in larger:
        _compare_supports(inquiry, label, instance, 2)
    return (
        "proved for all instances up to 2 agents and 2 items, given Lemma 4; tested on every support of one or two "
        f"assignments in {len(larger)} instances with 4 items"
    )


def _borda_worth(instance: Instance, agent: int, bundle: Bundle) -> int:
    """ũ(bundle) for the utilities that section 2.1 suggests."""
    parts = (part for part in instance.families[agent] if part <= bundle)
    return max(sum(len(part & top) for top in instance.top_sets[agent]) for part in parts)


def _borda_content(p: Lottery) -> Iterator[Formula]:
    for i in p.instance.agents:
        worth = partial(_borda_worth, p.instance, i)
        yield from (at_least(p.expected(i, worth), p.expected(j, worth)) for j in p.instance.agents)


def possible_envy_free(inquiry: Inquiry) -> str:
    larger = [("theorem 4", THEOREM_4), ("theorem 5", THEOREM_5)]
    larger += sample("n,g,h,h", inquiry.samples // 2, "possible-envy-free")
    for label, instance in [*two_agent_instances(2, same_constraints=False), *larger]:
        p = Lottery.unknown(instance, "p")
        content = all_of(_borda_content(p))
        inquiry.possible(f"{label}: efficient without envy for Borda utilities", p.valid, p.efficient(), content)
    return (
        f"tested on {len(larger)} instances, among them those of Theorems 4 and 5, and on all up to 2 agents and 2 "
        "items; in general it rests on Cole and Tao's theorem, which the paper cites and only Coq checks"
    )
