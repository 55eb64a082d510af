"""Exactly sd-envy-free lotteries, for an operator who would rather give up efficiency."""

from collections.abc import Callable, Iterator
from contextlib import suppress

from flint import fmpq

from exact.decomposition.rounding import NoRounding
from exact.mechanisms.simultaneous import simultaneous_eating, within_one_matroid
from exact.model import thresholds
from exact.model.assignments import TooMany, all_assignments
from exact.model.evidence import Holds
from exact.model.instance import Instance
from exact.model.job import progress
from exact.model.lottery import Lottery
from exact.properties.envy import envy_freeness
from exact.properties.feasibility import feasibility
from exact.search.fair import FairSpace
from exact.search.fair_bundles import FairBundles
from exact.search.fair_columns import FairAssignments
from exact.search.fair_marginals import FairMarginals


def by_simultaneous_eating(instance: Instance) -> Lottery | None:
    """Return an sd-envy-free lottery. There is always one, unless it misses the floors."""
    return _first_fair(instance, simultaneous_eating)


def by_planning(instance: Instance, best: Lottery | None) -> Lottery | None:
    """Return the lottery of planning within each category, if it is sd-envy-free and has more welfare than `best`."""
    from exact.mechanisms.planning.by_category import planning_by_category  # NumPy is slow to load

    found = _first_fair(instance, planning_by_category)
    return found if found and (not best or _welfare(instance, found) > _welfare(instance, best)) else None


def by_programmes(instance: Instance, best: Lottery | None) -> Iterator[Lottery]:
    """Yield the sd-envy-free lottery of most Borda welfare in each space, unless `best` or an earlier one has more."""
    for space in _spaces(instance):
        with suppress(NoRounding):
            found = _optimum(instance, space, best)
            if found and (not best or _welfare(instance, found) >= _welfare(instance, best)):
                yield (best := found)


def _first_fair(instance: Instance, mechanism: Callable[[Instance], Lottery]) -> Lottery | None:
    lotteries = (mechanism(narrowed.without_floors) for narrowed in _narrowings(instance))
    return next((lottery for lottery in lotteries if _is_fair(instance, lottery)), None)


def _is_fair(instance: Instance, lottery: Lottery) -> bool:
    return isinstance(feasibility(instance, lottery), Holds) and isinstance(envy_freeness(instance, lottery), Holds)


def _welfare(instance: Instance, lottery: Lottery) -> list[fmpq]:
    """Return the Borda welfare of each priority, highest first."""
    totals = dict.fromkeys(instance.priorities, 0)
    for agent, row in zip(instance.agents, lottery.marginals, strict=True):
        totals[agent.priority] += sum(agent.counts(row))
    return [fmpq(total, lottery.scale) for total in totals.values()]


def _optimum(instance: Instance, space: FairSpace, start: Lottery | None) -> Lottery | None:
    """Return the envy-free lottery of most Borda welfare in the space, serving one priority at a time, or None."""
    progress("finding the best envy-free lottery")
    if start and isinstance(space, FairMarginals):
        space.refer_to([start.marginals[group[0]] for group in space.groups], start.scale)
    space.program.bound(space.bound_envy(), 0, 0)
    for priority in instance.priorities:
        objective = space.welfare([[int(agent.priority == priority)] * agent.depth for agent in space.agents])
        space.program.maximise(objective)
        if (solution := space.solve()).status != "optimal":
            return None
        space.program.add_row(objective, lower=solution.objective)
    lottery = space.lottery(solution).averaged_over(instance.groups)
    return lottery if _is_fair(instance, lottery) else None


def _narrowings(instance: Instance) -> Iterator[Instance]:
    if instance.is_matroidal:
        yield instance
    yield within_one_matroid(instance)


def _spaces(instance: Instance) -> Iterator[FairSpace]:
    """Yield the spaces to search. They hold the best envy-free lottery under one matroid, or with few assignments."""
    if not instance.is_matroidal or instance.constraints_differ:
        with suppress(TooMany):
            yield FairAssignments(instance, all_assignments(instance, thresholds.FEW_ASSIGNMENTS))
            return
    yield FairMarginals(next(_narrowings(instance)))
    if not (instance.is_matroidal or instance.has_floors):
        yield FairBundles(instance)
