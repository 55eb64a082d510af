"""A first lottery, which needs no search: efficient, as fair as is quickly possible, and the same for equal agents."""

from contextlib import suppress
from random import Random

from exact.decomposition.rounding import NoRounding
from exact.mechanisms import obstacles
from exact.mechanisms.eating import eating
from exact.mechanisms.floor_eating import eating_within_floors
from exact.mechanisms.improvement import improved, strictly
from exact.mechanisms.picking import random_drafts
from exact.model.errors import BadInput
from exact.model.evidence import Holds
from exact.model.instance import Instance
from exact.model.job import Job, running
from exact.model.lottery import Lottery
from exact.properties.feasibility import feasibility
from exact.properties.floors import some_assignment
from exact.solve.best import Best
from exact.spaces.flows import binding_floors

_PICKS = 200_000  # roughly bounds the agents × orders of the last resort
_MOST_ORDERS = 24


def plan(best: Best, asked: bool = False) -> None:
    """Planning. Where it misses the floors, eating within them, unless planning was `asked` for."""
    from exact.mechanisms.planning.mechanism import planning  # NumPy is slow to load
    from exact.mechanisms.planning.newton import NoClearing

    instance, best.planned = best.instance, True
    if obstacles.crossing_pools(instance):
        _improve_drafts(best)
        return
    try:
        lottery, proof = planning(instance)
    except (NoClearing, NoRounding):
        _improve_drafts(best)
        return
    if instance.has_floors and not isinstance(feasibility(instance, lottery), Holds):
        if asked:
            raise BadInput("method planning", "does not apply: its plans miss the floors; method auto meets them")
        _eat_within_floors(best)
    elif best.aim == "sd-envy-free" and all(agent.family.is_quota for agent in instance.agents):
        best.method, best.reason = "planning", "Theorem A of planned eating covers quotas"
        best.take(lottery, proof, envy_free=True)
    else:
        best.offer(lottery, proof, "planning")


def _eat_within_floors(best: Best) -> None:
    instance = best.instance
    if instance.is_flow and not instance.is_strict:
        strict = strictly(instance, [True] * len(instance.agents))
        best.offer(*improved(instance, eating_within_floors(strict)), "eating")
    else:
        best.offer(eating(instance), None, "eating")


def _improve_drafts(best: Best) -> None:
    instance = best.instance
    if instance.has_floors and instance.is_matroidal:
        _eat_within_floors(best)
        return
    drafts = last_resort(instance)
    with suppress(NoRounding):
        lottery, proof = improved(instance.without_floors, drafts.odds())
        if isinstance(feasibility(instance, lottery), Holds):
            best.offer(lottery, proof, "search")


def last_resort(instance: Instance) -> Lottery:
    """Drafts in random orders, which take no search and so heed no time limit. They need not be efficient."""
    with running(Job()):
        orders = max(2, min(_MOST_ORDERS, _PICKS // (1 + sum(len(agent.tier) for agent in instance.agents) // 10)))
        lottery = random_drafts(instance, Random(0), orders)
        if instance.has_floors and not isinstance(feasibility(instance, lottery), Holds):
            if not (assignment := some_assignment(instance)):
                raise binding_floors(instance)
            lottery = Lottery.certain(assignment)
        return lottery.averaged_over(instance.groups)
