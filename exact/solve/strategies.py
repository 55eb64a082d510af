"""What each strategy of the plan does. Each yields the lotteries that it finds, and perhaps a refutation."""

from collections.abc import Iterator
from random import Random
from typing import NamedTuple

from exact.decomposition.matrices import decompose
from exact.mechanisms.anonymous import anonymous
from exact.mechanisms.baseline import Baseline, random_order
from exact.mechanisms.dictatorship import dictatorship, random_dictatorship
from exact.mechanisms.eating import eating, one_each
from exact.mechanisms.floor_eating import eating_within_floors
from exact.mechanisms.improvement import OutOfReach, dominating, improved
from exact.mechanisms.maximal_welfare import maximal_welfare
from exact.mechanisms.picking import random_drafts
from exact.mechanisms.proportional import proportional
from exact.mechanisms.theorems import THEOREMS
from exact.mechanisms.tie_breaking import strictly
from exact.model import thresholds
from exact.model.errors import BadInput
from exact.model.evidence import Efficient, Holds, NoneEnvyFree, Separation
from exact.model.instance import Instance
from exact.model.job import Job, running
from exact.model.lottery import Lottery
from exact.properties.feasibility import feasibility
from exact.properties.floors import some_assignment
from exact.search import envy_free
from exact.search.concession import conceded
from exact.search.enumeration import enumeration
from exact.search.schedule import search
from exact.solve.evenness import evened, evened_if_efficient
from exact.solve.occasions import floors_bind_under_quotas
from exact.solve.situation import Refutation, Situation


class Offer(NamedTuple):
    """A lottery for this instance, with the proof that it is sd-efficient if its method gives one."""

    instance: Instance
    lottery: Lottery
    proof: Efficient | None = None
    baseline: Baseline | None = None  # the one under which it leaves no one worse off


Findings = Iterator[Offer | Refutation]


def named_rule(situation: Situation) -> Findings:
    """Run a mechanism of the paper on the agents in the order of the file, as the paper does."""
    request, instance = situation.request, situation.request.instance
    if request.method == "dictatorship":
        yield Offer(instance, *dictatorship(instance, request.order or range(len(instance.agents))))
        return
    rules = {name: theorem.mechanism for name, theorem in THEOREMS.items()}
    if lottery := (rules | {"eating": eating, "anonymous": anonymous, "enumerate": enumeration})[request.method](
        instance
    ):
        yield Offer(instance, lottery)


def sampled_dictatorship(situation: Situation) -> Findings:
    request = situation.request
    yield Offer(request.instance, random_dictatorship(request.instance, request.samples or 1, request.seed))


def eat_one_each(situation: Situation) -> Findings:
    """Eating's odds do not depend on the order of the agents, so the file's order will do."""
    yield Offer(situation.request.instance, *one_each(situation.request.instance))


def apply_theorem(name: str, situation: Situation) -> Findings:
    instance = situation.request.neutral
    yield Offer(instance, evened(instance, THEOREMS[name].mechanism(instance)))


def share_equally(situation: Situation) -> Findings:
    instance = situation.request.neutral
    found = proportional(instance)
    yield Offer(instance, evened(instance, found)) if isinstance(found, Lottery) else found


def plan(situation: Situation) -> Findings:
    """Planning does not look at the floors, so its lottery is offered only if it happens to meet them."""
    from exact.mechanisms.planning.mechanism import planning  # NumPy is slow to load

    instance = situation.request.neutral
    lottery, proof = planning(instance)
    if not instance.has_floors or isinstance(feasibility(instance, lottery), Holds):
        yield Offer(instance, lottery, proof)
    elif situation.request.method == "planning" and not floors_bind_under_quotas(situation):
        raise BadInput("method planning", "does not apply: its plans miss the floors; method auto meets them")


def plan_within_floors(situation: Situation) -> Findings:
    from exact.mechanisms.planning.mechanism import planning_within_floors

    yield Offer(situation.request.neutral, *planning_within_floors(situation.request.neutral))


def eat(situation: Situation) -> Findings:
    instance = situation.request.neutral
    if instance.has_floors and instance.is_flow and not instance.is_strict:
        yield Offer(
            instance, *improved(instance, eating_within_floors(strictly(instance, [True] * len(instance.agents))))
        )
    else:
        yield Offer(instance, eating(instance))


def improve_drafts(situation: Situation) -> Findings:
    instance = situation.request.neutral
    yield Offer(instance, *improved(instance, _drafts(instance).odds(), wastes_little=False))


def maximise_welfare(situation: Situation) -> Findings:
    yield Offer(situation.request.neutral, *maximal_welfare(situation.request.neutral))


def improve_baseline(situation: Situation) -> Findings:
    """If none was given, the baseline is a random order. That ignores the floors, and so may be out of reach."""
    request, instance = situation.request, situation.request.neutral
    baseline = request.baseline or random_order(instance)
    try:
        yield Offer(instance, *dominating(instance, baseline.rows_for(instance)), baseline)
    except OutOfReach:
        if request.baseline:
            raise


def keep_baseline(situation: Situation) -> Findings:
    """Under matroids its odds are decomposed afresh, which takes far fewer assignments than a sample has."""
    if baseline := situation.request.baseline:
        instance = baseline.instance
        if baseline.lottery and not instance.is_matroidal:
            found: Lottery | Separation = baseline.lottery()
        else:
            found = decompose(instance, baseline.rows)
        if isinstance(found, Lottery) and isinstance(feasibility(instance, found), Holds):
            yield Offer(instance, found)


def eat_simultaneously(situation: Situation) -> Findings:
    if lottery := envy_free.by_simultaneous_eating(situation.request.neutral):
        yield Offer(situation.request.neutral, lottery)


def plan_by_category(situation: Situation) -> Findings:
    if lottery := envy_free.by_planning(situation.request.neutral, _reserve(situation)):
        yield Offer(situation.request.neutral, lottery)


def optimise_without_envy(situation: Situation) -> Findings:
    for lottery in envy_free.by_programmes(situation.request.neutral, _reserve(situation)):
        yield Offer(situation.request.neutral, lottery)


def concede(situation: Situation) -> Findings:
    instance, lottery = situation.request.neutral, _start(situation)
    for _ in range(thresholds.CONCESSIONS):
        if not (lottery and (found := conceded(instance, lottery))):
            return
        lottery = found[0]
        yield Offer(instance, *found)


def run_search(situation: Situation) -> Findings:
    request, instance = situation.request, situation.request.neutral
    for step in search(instance, request.seed, _start(situation), cardinal=request.aim == "possible-envy-free"):
        if isinstance(step, NoneEnvyFree):
            yield step
        elif step and (even := evened_if_efficient(instance, *step)):
            yield Offer(instance, *even)


def draft(situation: Situation) -> Findings:
    """If the drafts miss the floors, offer one assignment that meets them instead. This heeds no time limit."""
    instance = situation.request.neutral
    with running(Job()):
        lottery = _drafts(instance)
        if instance.has_floors and not isinstance(feasibility(instance, lottery), Holds):
            if not (assignment := some_assignment(instance)):
                return
            lottery = Lottery.certain(assignment).averaged_over(instance.groups)
    yield Offer(instance, lottery)


def _drafts(instance: Instance) -> Lottery:
    """Return the average of drafts in some random orders, with equal odds for equal agents. It ignores the floors."""
    picks = 1 + sum(len(agent.tier) for agent in instance.agents) // 10
    orders = max(2, min(thresholds.MOST_DRAFTS, thresholds.DRAFT_PICKS // picks))
    return random_drafts(instance, Random(0), orders).averaged_over(instance.groups)


def _start(situation: Situation) -> Lottery | None:
    return situation.efficient.lottery if situation.efficient else None


def _reserve(situation: Situation) -> Lottery | None:
    return situation.reserve.lottery if situation.reserve else None
