"""Giving equal agents equal odds in a lottery whose method may have told them apart."""

from exact.decomposition.flows import decompose_flow
from exact.model.evidence import Efficient
from exact.model.instance import Instance
from exact.model.lottery import Lottery
from exact.properties.efficiency import efficiency
from exact.properties.envy import envy_freeness, largest_envy


def evened(instance: Instance, lottery: Lottery) -> Lottery:
    """Return the lottery with the bundles of equal agents shared evenly among them.

    Under quotas every draw is also kept within one item of the odds, unless that adds envy.
    """
    rows = lottery.marginals
    lottery = lottery.averaged_over(group for group in instance.groups if any(rows[i] != rows[group[0]] for i in group))
    if not (instance.is_flow and all(agent.family.is_quota for agent in instance.agents)):
        return lottery
    rounded = decompose_flow(instance, lottery.marginals, lottery.scale)
    if not instance.constraints_differ:
        return rounded
    return min((rounded, lottery), key=lambda each: largest_envy(envy_freeness(instance, each)))


def evened_if_efficient(instance: Instance, lottery: Lottery, proof: Efficient) -> tuple[Lottery, Efficient] | None:
    """Return the evened lottery with a proof that it is sd-efficient too, or None if evening has cost that."""
    even = evened(instance, lottery)
    rows = zip(instance.agents, lottery.marginals, even.marginals, strict=True)
    for agent, old, new in rows if even is not lottery else ():
        if [x * even.scale for x in agent.counts(old)] != [x * lottery.scale for x in agent.counts(new)]:
            verdict = efficiency(instance, even)
            return (even, verdict) if isinstance(verdict, Efficient) else None
    return even, proof
