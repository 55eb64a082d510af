"""From clearing plans to an sd-efficient lottery."""

from exact.decomposition.matroids import decompose_marginals
from exact.decomposition.mixtures import Inequality, Mixture, mixture
from exact.decomposition.rounding import round_bundles
from exact.mechanisms.improvement import improved, strictly
from exact.mechanisms.planning.plans import Plans
from exact.model.evidence import Efficient
from exact.model.family import Family
from exact.model.instance import Instance, Row
from exact.model.job import progress
from exact.model.lottery import Lottery


def planning(instance: Instance) -> tuple[Lottery, Efficient]:
    """The pools must nest. The floors are not looked at, but are rounded like pools if they nest with them."""
    free = instance.without_floors
    tied = [not (agent.family.is_quota or agent.is_strict) for agent in free.agents]
    plans = Plans(strictly(free, tied) if any(tied) else free)
    if any(tied):
        return improved(free, plans.instance.by_agent(plans.odds()))
    progress("planning: from the odds to a lottery")
    proof = plans.proof()
    if free.is_matroidal:
        rows = plans.instance.by_agent(plans.rows)
        return decompose_marginals(instance if instance.is_flow else free, rows, plans.scale), proof
    mixtures = plans.instance.by_agent(
        _mixture(a.family, row) for a, row in zip(plans.agents, plans.odds(), strict=True)
    )
    return round_bundles(free, mixtures, mixtures, proof.priced).averaged_over(free.groups), proof


def _mixture(family: Family, row: Row) -> Mixture:
    if isinstance(found := mixture(family, row), Inequality):
        raise RuntimeError("a plan is outside its polytope")
    return found
