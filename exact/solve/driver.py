"""Working through the plan until the aim is met, and then deciding the properties of the lottery that it found."""

from dataclasses import dataclass, replace

from exact.model import thresholds
from exact.model.evidence import Holds
from exact.model.job import Undecided, allow, progress, seconds_left, within
from exact.properties.decide import Verdicts, decide
from exact.solve.clock import Clock, grace
from exact.solve.plan import Strategy, plan_for
from exact.solve.situation import Candidate, Refutation, Request, Situation
from exact.solve.strategies import Offer


@dataclass(frozen=True)
class Solved:
    """The lottery that `solve` hands back, with its verdicts on feasibility, efficiency and the aim."""

    answer: Candidate
    aim: str  # the one that was asked for, or for `best` the one that was reached
    refutation: Refutation | None  # a proof that no sd-efficient lottery meets that aim
    is_open: bool  # whether the lottery falls short although some other may not


def solve(request: Request) -> Solved:
    """Return the best lottery that the plan finds. Raise `Undecided` if no assignment is found for the floors."""
    situation, clock, tried = Situation(request), Clock(request), set()
    for strategy in plan_for(request):
        if situation.meets_aim:
            break
        with clock.step(strategy.until):
            if strategy.run in tried or not strategy.applies(situation):
                continue
            tried.add(strategy.run)
            progress(strategy.method)
            clock.extend_if(situation.may_be_settled, strategy.until)
            for finding in strategy.run(situation):
                if (situation := _after(situation, strategy, finding)).meets_aim:
                    break
                clock.extend_if(situation.may_be_settled, strategy.until)
    return _decided(situation)


def _after(situation: Situation, strategy: Strategy, finding: Offer | Refutation) -> Situation:
    """Return the situation with this finding. Envy that a theorem rules out is left for the checker to look for."""
    if not isinstance(finding, Offer):
        return replace(situation, refutation=finding)
    verdicts: Verdicts = {"sd-efficient": finding.proof}
    if "sd-envy-free" in strategy.guarantee:
        verdicts |= {"feasible": Holds(), "sd-envy-free": Holds()}
    baseline = finding.baseline or situation.request.baseline
    candidate = Candidate(finding.instance, finding.lottery, verdicts, strategy.method, strategy.reason, baseline)
    if finding.proof or "sd-efficient" in strategy.guarantee:
        return situation.with_efficient(candidate)
    return replace(situation, reserve=candidate)


def _decided(situation: Situation) -> Solved:
    request, answer = situation.request, situation.answer
    if not answer:
        raise Undecided("no assignment that meets the floors was found in time")
    instance, lottery = answer.instance, answer.lottery
    allow(grace(instance))
    answer = answer.judged(request.aims)
    aim = next(filter(answer.has, request.aims), request.aims[-1])
    if request.aim == "best" and aim != "no-worse-off":
        answer = replace(answer, baseline=None)
    names = ["sd-efficient", aim, request.keep]
    verdicts = decide(instance, lottery, names, answer.verdicts, baseline=answer.baseline_rows)
    refutation = situation.refutation if request.aim in ("sd-envy-free", "sd-proportional") else None
    falls_short = not all(isinstance(verdict, Holds) for verdict in verdicts.values())
    is_open = falls_short and not situation.is_settled and not refutation
    if is_open and not isinstance(verdicts[aim], Holds):  # what else can be said for it?
        with within(
            min(seconds_left(), grace(instance) / 4 if request.is_patient else thresholds.AFTERTHOUGHT_SECONDS)
        ):
            if verdict := decide(instance, lottery, ["possible-envy-free"], verdicts)["possible-envy-free"]:
                verdicts["possible-envy-free"] = verdict
    return Solved(replace(answer, verdicts=verdicts), aim, refutation, is_open)
