"""Linear programmes whose points stand for lotteries, with a variable for each agent's count in each top set."""

from exact.model import Instance
from exact.spaces.assignments import AssignmentSpace
from exact.spaces.marginals import MarginalSpace
from exact.spaces.space import Space


def lotteries(instance: Instance) -> Space:
    """All the lotteries, in the form that suits the instance, with equal agents merged where that is possible."""
    return MarginalSpace(instance, instance.groups) if instance.is_matroidal else AssignmentSpace(instance)
