"""The rules of docs/certificate.md for feasibility, efficiency, envy and the refutation tree."""

from proofs.inquiry import Inquiry
from proofs.samples import two_kinds
from proofs.smt.instance import Instance
from proofs.smt.lotteries import Lottery
from proofs.smt.terms import Formula, all_of, any_of, at_least, mass, nonnegative, real, times, total, vector


def _leaf(instance: Instance) -> tuple[Formula, dict[str, Formula]]:
    """For unknown utilities and prices: an assignment's welfare exceeds the leaf's value, and the rule's conditions."""
    resources = [([e], supply) for e, supply in instance.supply.items()]
    resources += [(pool["items"], pool["max"]) for pool in instance.document["pools"]]
    prices = [real(f"price_{k}") for k in range(len(resources))]
    priced = list(zip(prices, resources, strict=True))
    full = {e: total(price for price, (items, _) in priced if e in items) for e in instance.items}
    u = [vector(f"u_{i}", instance.items) for i in instance.agents]
    surplus = [real(f"surplus_{i}") for i in instance.agents]
    value = total([*(times(capacity, price) for price, (_, capacity) in priced), *surplus])
    exceeded = any_of(total(map(mass, u, assignment)) > value for assignment in instance.assignments)
    largest = (
        at_least(surplus[i], mass(u[i], bundle) - mass(full, bundle))
        for i in instance.agents
        for bundle in sorted(instance.families[i], key=sorted)
    )
    return exceeded, {"prices from 0": nonnegative(prices), "the largest surplus": all_of(largest)}


def rules(inquiry: Inquiry) -> str:
    for name in "maximal-welfare", "proposition-3", "theorem-4", "theorem-5":
        inquiry.rely_on(name)
    count = inquiry.samples // 4
    for label, instance in two_kinds(count):
        inquiry.incompatible(f"{label}: more welfare than a leaf allows", *_leaf(instance))
        p = Lottery.unknown(instance, "p")
        pairs = ((i, j, top) for i in instance.agents for j in instance.agents for top in instance.top_sets[i])
        bounded = all_of(at_least(p.count(j, top), p.coveted(i, j, top)) for i, j, top in pairs)
        inquiry.implies(f"{label}: the other's marginals bound envy", [p.valid], bounded)
    return (
        f"tested on {count} instances with supplies, ties and pools: a leaf's bound on welfare, for all utilities and "
        "prices, and the marginals' bound on envy; the refutation tree only in that z3 agrees with the certificates "
        "of Theorems 4 and 5"
    )


def extracted_checker(inquiry: Inquiry) -> str:
    inquiry.rely_on("certificate-rules")
    return "only Coq can check the program itself; without it, its main rules are tested on small instances"
