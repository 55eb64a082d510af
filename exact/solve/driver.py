"""Working through the plan until the aim is met, and then deciding the properties of the lottery that it found."""

from dataclasses import dataclass, replace

from exact.model.evidence import Holds
from exact.model.job import allow, progress, seconds_left, within
from exact.properties.decide import Verdicts, decide
from exact.solve.clock import Clock, grace
from exact.solve.plan import ENVY_FREE, Strategy, plan_for
from exact.solve.situation import Candidate, Refutation, Request, Situation
from exact.solve.strategies import Offer


@dataclass(frozen=True)
class Solved:
    """The lottery that `solve` hands back, with its verdicts on feasibility, efficiency and the aim."""

    answer: Candidate
    refutation: Refutation | None
    is_open: bool  # whether the lottery misses the aim although some other may meet it


def solve(request: Request) -> Solved:
    situation, clock, tried = Situation(request), Clock(request.instance), set()
    for strategy in plan_for(request):
        if situation.meets_aim:
            break
        with clock.step(strategy.until):
            if strategy.run in tried or not strategy.applies(situation):
                continue
            tried.add(strategy.run)
            progress(strategy.method)
            for finding in strategy.run(situation):
                if (situation := _after(situation, strategy, finding)).meets_aim:
                    break
    return _decided(situation)


def _after(situation: Situation, strategy: Strategy, finding: Offer | Refutation) -> Situation:
    """Return the situation with this finding. What a strategy guarantees is left for the checker alone to confirm."""
    if not isinstance(finding, Offer):
        return replace(situation, refutation=finding)
    verdicts: Verdicts = {"sd-efficient": finding.proof}
    if set(ENVY_FREE) <= set(strategy.guarantee):
        verdicts |= {"feasible": Holds(), "sd-envy-free": Holds()}
    candidate = Candidate(finding.instance, finding.lottery, verdicts, strategy.method, strategy.reason)
    if "sd-efficient" in strategy.guarantee:
        return situation.with_efficient(candidate)
    return replace(situation, reserve=candidate)


def _decided(situation: Situation) -> Solved:
    request, answer = situation.request, situation.answer
    if not answer:
        raise RuntimeError("the plan has ended without a lottery")
    instance, lottery = answer.instance, answer.lottery
    allow(grace(instance))
    verdicts = decide(instance, lottery, ["sd-efficient", request.aim, request.keep], answer.verdicts)
    missed = not all(isinstance(verdict, Holds) for verdict in verdicts.values())
    is_open = missed and not situation.is_settled and not situation.refutation
    if is_open and not isinstance(verdicts[request.aim], Holds):  # what else can be said for it?
        with within(min(seconds_left(), grace(instance) / 4)):
            if verdict := decide(instance, lottery, ["possible-envy-free"], verdicts)["possible-envy-free"]:
                verdicts["possible-envy-free"] = verdict
    return Solved(replace(answer, verdicts=verdicts), situation.refutation, is_open)
