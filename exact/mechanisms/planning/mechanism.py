"""From clearing plans to an sd-efficient lottery."""

from exact.decomposition.matroids import decompose_marginals
from exact.decomposition.mixtures import Inequality, Mixture, mixture
from exact.decomposition.rounding import round_bundles, spare_bundles
from exact.mechanisms.improvement import improved
from exact.mechanisms.planning.plans import Plans
from exact.mechanisms.planning.within_floors import FloorPlans
from exact.mechanisms.spreading import spread_by_seats
from exact.mechanisms.tie_breaking import strictly
from exact.model.evidence import Efficient
from exact.model.family import Family
from exact.model.instance import Instance, Row
from exact.model.job import progress
from exact.model.lottery import Lottery


def planning(instance: Instance) -> tuple[Lottery, Efficient]:
    """Return an sd-efficient lottery and its proof. Under quotas it is always found, and is sd-envy-free too.

    The pools must nest. The floors are not looked at, but are rounded like pools if they nest with them.
    """
    free = instance.without_floors
    tied = [not (agent.family.is_quota or agent.is_strict) for agent in free.agents]
    plans = Plans(strictly(free, tied) if any(tied) else free)
    if any(tied):
        return improved(free, plans.instance.by_agent(plans.odds()))
    progress("planning: from the odds to a lottery")
    proof = plans.proof()
    if free.is_matroidal:
        rows, scale = spread_by_seats(free, plans.rows, plans.scale)
        return decompose_marginals(instance if instance.is_flow else free, free.by_agent(rows), scale), proof
    mixtures = plans.instance.by_agent(
        _mixture(a.family, row) for a, row in zip(plans.agents, plans.odds(), strict=True)
    )
    return round_bundles(free, mixtures, spare_bundles(free, mixtures, proof), proof.priced).averaged_over(
        free.groups
    ), proof


def planning_within_floors(instance: Instance) -> tuple[Lottery, Efficient]:
    """Return an sd-efficient lottery with no justified envy, and the proof of its efficiency. It is always found.

    All agents must have quotas, the pools and floors must nest, and some assignment must meet the floors. There is no
    envy at all if everyone lists the same items, and has the same quota and the same `min`.
    """
    plans = FloorPlans(instance)
    progress("planning: from the odds to a lottery")
    rows, scale = spread_by_seats(instance, plans.rows, plans.scale)
    return decompose_marginals(instance, instance.by_agent(rows), scale), plans.proof()


def _mixture(family: Family, row: Row) -> Mixture:
    if isinstance(found := mixture(family, row), Inequality):
        raise RuntimeError("a plan is outside its polytope")
    return found
