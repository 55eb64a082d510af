"""Which searches suit an instance, and how they take turns. Turns are counted, not timed, so a run repeats exactly."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain, islice

from exact.model import thresholds
from exact.model.assignments import TooMany, undominated_assignments
from exact.model.constraints import Bundle
from exact.model.evidence import Efficient, NoneEnvyFree, Optimal
from exact.model.instance import Assignment, Instance
from exact.model.lottery import Lottery
from exact.properties.efficiency import efficiency
from exact.search.alternation import Alternation
from exact.search.fair import FairSpace
from exact.search.fair_bundles import FairBundles
from exact.search.fair_columns import FairAssignments
from exact.search.fair_marginals import FairMarginals
from exact.search.forced_envy import forced_envy
from exact.search.nodes import Points
from exact.search.polytopes import marginals_suffice, over_assignments, over_marginals
from exact.search.tree import Found, tree_search
from exact.spaces.welfare import floors_out_of_reach

Candidate = tuple[Lottery, Efficient]
Steps = Iterator[Candidate | NoneEnvyFree | None]


def search(instance: Instance, seed: int, start: Lottery | None = None, cardinal: bool = False) -> Steps:
    """Yield sd-efficient lotteries of little envy: at last an envy-free one, or else a proof that there is none.

    A step that finds nothing yields None. `start` is an sd-efficient lottery from which to begin.
    If `cardinal`, the complete search asks only for no envy under Borda utilities, which can always be had.
    """
    try:
        listed = undominated_assignments(instance, thresholds.FEW_ASSIGNMENTS)
    except TooMany:
        spaces = _spaces(instance)
        steps = _large_tree(instance, cardinal)
        if spaces:
            steps = _in_turns(instance, spaces, steps, seed, start)
        if start and instance.has_floors and marginals_suffice(instance) and not cardinal:
            steps = chain([forced_envy(instance, start)], steps)
    else:
        if not listed:
            raise floors_out_of_reach(instance, {}, {})
        spaces = [partial(FairAssignments, instance, listed)] * _alternation_applies(instance)
        if len(instance.agents) > 2 and marginals_suffice(instance) and not cardinal:
            steps = _large_tree(instance, cardinal)  # its refutations are far shorter
        else:
            steps = _tree_over(instance, listed, cardinal, enumerated=True)
    for step in steps:
        if not isinstance(step, NoneEnvyFree):
            yield step
            continue
        if cardinal:
            return
        yield step
        for space in spaces[:1]:
            yield from islice(_alternating(instance, space, seed, start), thresholds.ROUNDS_AFTER_REFUTATION)
        return


def _alternation_applies(instance: Instance) -> bool:
    """Return whether the alternation can run: it cannot handle priorities, nor floors without matroids."""
    return len(instance.priorities) == 1 and (instance.is_matroidal or not instance.has_floors)


def _spaces(instance: Instance) -> list[Callable[[], FairSpace]]:
    spaces: list[Callable[[], FairSpace]] = []
    if _alternation_applies(instance) and instance.is_matroidal:
        spaces.append(partial(FairMarginals, instance))
    if not instance.has_rules and (not spaces or instance.constraints_differ):
        spaces.append(partial(FairBundles, instance))
        if instance.cells <= thresholds.FEW_CELLS:
            spaces.append(partial(FairAssignments, instance))
    return spaces


def _in_turns(
    instance: Instance, spaces: list[Callable[[], FairSpace]], tree: Steps, seed: int, start: Lottery | None
) -> Steps:
    first, *others = (_alternating(instance, space, seed, start) for space in spaces)
    # A node of the tree costs less than a round on a small instance, and far more on a large one.
    nodes_per_round = (thresholds.EVEN_CELLS / instance.cells) ** 3
    yield from islice(first, thresholds.HEAD_START)
    owed = 0.0
    while True:
        yield from islice(first, 4)
        owed += min(4 * nodes_per_round, 1000)
        yield from islice(tree, int(owed))
        owed %= 1
        for other in others:
            yield from islice(other, 1)


def _alternating(instance: Instance, space: Callable[[], FairSpace], seed: int, start: Lottery | None) -> Steps:
    for lottery in Alternation(space, seed, start).rounds():
        yield _certified(instance, lottery) if lottery else None


def _large_tree(instance: Instance, cardinal: bool) -> Steps:
    if marginals_suffice(instance) and not cardinal:
        points = Points(instance, over_marginals(instance), partial(_ranks, instance))
        for step in tree_search(instance, points):
            yield _certified(instance, step.lottery) if isinstance(step, Found) else step
    else:
        with suppress(TooMany):
            enumerated = instance.has_floors and not instance.is_matroidal
            yield from _tree_over(instance, undominated_assignments(instance), cardinal, enumerated)


def _tree_over(instance: Instance, listed: list[Assignment], cardinal: bool, enumerated: bool) -> Steps:
    """Yield the steps of the tree over these assignments. If `enumerated`, a proof has the checker list them too."""
    measure = partial(_borda_value if cardinal else _ranks, instance)
    points = Points(instance, over_assignments(instance, listed), measure, instance.groups if cardinal else [])
    for step in tree_search(instance, points):
        if not isinstance(step, Found):
            yield step
        elif enumerated:
            yield step.lottery, Efficient([Optimal(weights, "enumerate") for weights in step.weights])
        else:
            yield _certified(instance, step.lottery)


def _certified(instance: Instance, lottery: Lottery) -> Candidate | None:
    verdict = efficiency(instance, lottery)
    return (lottery, verdict) if isinstance(verdict, Efficient) else None


def _ranks(instance: Instance, i: int, bundle: Bundle) -> list[int]:
    return instance.agents[i].ranks(bundle)


def _borda_value(instance: Instance, i: int, bundle: Bundle) -> list[int]:
    agent = instance.agents[i]
    worth = {item: agent.depth - agent.tier[item] for item in sorted(bundle) if item in agent.tier}
    return [sum(worth[item] for item in agent.family.best(worth))]
