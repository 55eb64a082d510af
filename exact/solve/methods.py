"""Running the method that was asked for, and ending with a lottery whatever becomes of it."""

from collections.abc import Sequence

from exact.mechanisms import obstacles
from exact.mechanisms.anonymous import anonymous
from exact.mechanisms.dictatorship import dictatorship, random_dictatorship
from exact.mechanisms.eating import eating
from exact.mechanisms.neutrality import shuffled
from exact.mechanisms.theorems import THEOREMS
from exact.model.errors import BadInput
from exact.model.instance import Instance
from exact.model.job import Undecided, allow, progress, seconds_left, within
from exact.properties.decide import decide
from exact.search.enumeration import enumeration
from exact.search.envy_free import quick_envy_free
from exact.solve.best import Best
from exact.solve.first import last_resort, plan
from exact.solve.grace import grace, graced
from exact.solve.neutral import run_search, solve_neutrally


def solve(
    instance: Instance, method: str, aim: str, keep: str, seed: int, order: Sequence[int] | None, samples: int | None
) -> Best:
    """Always ends with a lottery, and with verdicts on feasibility, efficiency and the aim."""
    best = Best(instance, aim, method)
    try:
        progress(method)
        if obstacle := _obstacle(instance, method, keep):
            raise BadInput(f"method {method}", f"does not apply: {obstacle}; method auto chooses one that does")
        if method in ("auto", "planning", "search"):
            solve_neutrally(best, keep, seed)
        else:
            _by_mechanism(best, seed, order, samples)
    except Undecided:
        best.finished = False
    if not best.is_fair and (best.envy_free or best.refutation or not (best.lottery and best.finished)):
        _fall_back(best, keep, seed)
    _decide(best, keep)
    return best


def _obstacle(instance: Instance, method: str, keep: str) -> str | None:
    if method in ("eating", "anonymous", "dictatorship") and keep != "sd-efficient":
        return f"it is one fixed rule, which cannot keep {keep}"
    if method in ("anonymous", "enumerate"):
        return obstacles.has_rules(instance)
    if method == "planning":
        return obstacles.crossing_pools(instance)
    return THEOREMS[method].obstacle(instance) if method in THEOREMS else None


def _by_mechanism(best: Best, seed: int, order: Sequence[int] | None, samples: int | None) -> None:
    instance = best.instance
    if best.method in THEOREMS:
        best.lottery = THEOREMS[best.method].mechanism(instance)
    elif best.method == "enumerate":
        best.lottery = enumeration(instance)
        if not best.lottery:
            run_search(best, seed, "enumerate")
    elif best.method != "dictatorship":
        best.lottery = (eating if best.method == "eating" else anonymous)(instance)
    elif samples:
        best.lottery = random_dictatorship(instance, samples, seed)
    else:
        best.take(*dictatorship(instance, order or range(len(instance.agents))))


def _fall_back(best: Best, keep: str, seed: int) -> None:
    """The aim is not met, so keep what the operator chose."""
    allow(0)  # a stop ends the method, and not this too
    if not (best.lottery or best.refutation or best.envy_free):
        best.instance = shuffled(best.instance, seed)
    if keep == "sd-envy-free":
        with graced(best.instance):
            best.envy_free = best.envy_free or quick_envy_free(best.instance)
    if best.envy_free:
        best.method, best.reason = "search", "the lottery was to stay envy-free"
        best.take(best.envy_free, None, envy_free=True)
    elif not best.planned:
        method = best.method
        with graced(best.instance):
            plan(best)
        if best.method != method:
            best.reason = "it gave the fairest efficient lottery that was found"


def _decide(best: Best, keep: str) -> None:
    instance = best.instance
    if not best.lottery:
        best.method, best.reason = "draft", "no efficient lottery was found in time"
        best.lottery = last_resort(instance)
    allow(grace(instance))
    best.verdicts = decide(instance, best.lottery, ["sd-efficient", best.aim, keep], best.verdicts)
    if not (best.finished or best.refutation or best.is_fair):  # what else can be said for it?
        with within(min(seconds_left(), grace(instance) / 4)):
            if verdict := decide(instance, best.lottery, ["possible-envy-free"], best.verdicts)["possible-envy-free"]:
                best.verdicts["possible-envy-free"] = verdict
