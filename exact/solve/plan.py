"""The strategies of `solve`, in the order in which they are tried. docs/architecture.md shows the same table."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from exact.mechanisms import obstacles
from exact.mechanisms.theorems import THEOREMS
from exact.model.errors import BadInput
from exact.solve import occasions as when
from exact.solve import strategies as do
from exact.solve.clock import Until
from exact.solve.situation import Request, Situation

EFFICIENT, ENVY_FREE, NO_WORSE = ("sd-efficient",), ("sd-envy-free",), ("no-worse-off",)
FAIR = EFFICIENT + ENVY_FREE


@dataclass(frozen=True)
class Strategy:
    """One row of the plan. It runs if it applies, the aim is still unmet, and no earlier row has done the same work."""

    method: str  # what the result names, if its lottery comes from this row
    run: Callable[[Situation], do.Findings]
    applies: Callable[[Situation], bool]
    guarantee: tuple[str, ...]  # the properties of every lottery that it offers
    until: Until
    reason: str  # completes "Method: ..., because"


_FAIREST = "it gave the fairest efficient lottery that was found"
_KEPT = "it gave the best envy-free lottery that was found"
_GAINS = "it shares out what the baseline wastes"

# fmt: off
PLAN = (
    *(Strategy(name, partial(do.apply_theorem, name), partial(when.theorem_covers, name), FAIR, Until.LIMIT,
               rule.reason) for name, rule in THEOREMS.items()),
    Strategy("proportional", do.share_equally, when.wants_equal_shares, EFFICIENT, Until.LIMIT,
             "one linear programme decides sd-proportionality"),
    Strategy("eating", do.eat_one_each, when.one_item_each, FAIR, Until.GRACE,
             "it is fair when everyone takes one item"),
    Strategy("planning", do.plan, when.only_quotas, FAIR, Until.GRACE, "Theorem A of planned eating covers quotas"),
    Strategy("planning", do.plan_within_floors, when.floors_bind_under_quotas, (*EFFICIENT, "no-justified-envy"),
             Until.GRACE, "Theorem C of planned eating covers quotas with floors"),
    Strategy("eating", do.eat, when.tiny, EFFICIENT, Until.SPARE, _FAIREST),
    Strategy("search", do.run_search, when.tiny, EFFICIENT, Until.SPARE, _FAIREST),
    Strategy("planning", do.plan, when.pools_nest, EFFICIENT, Until.GRACE, _FAIREST),
    Strategy("eating", do.eat, when.floors_bind_in_a_flow, EFFICIENT, Until.GRACE, _FAIREST),
    Strategy("improvement", do.improve_drafts, when.lacks_efficient, EFFICIENT, Until.GRACE, _FAIREST),
    Strategy("maximal-welfare", do.maximise_welfare, when.lacks_efficient, EFFICIENT, Until.GRACE,
             "no other method found an efficient lottery"),
    Strategy("simultaneous-eating", do.eat_simultaneously, when.keeps_envy_free, ENVY_FREE, Until.GRACE, _KEPT),
    Strategy("planning-by-category", do.plan_by_category, when.keeps_envy_free, ENVY_FREE, Until.SPARE, _KEPT),
    Strategy("envy-free-programme", do.optimise_without_envy, when.keeps_envy_free, ENVY_FREE, Until.SPARE, _KEPT),
    Strategy("eating", do.eat, when.eating_is_quick, EFFICIENT, Until.SPARE, _FAIREST),
    Strategy("concession", do.concede, when.may_concede, EFFICIENT, Until.SPARE, _FAIREST),
    Strategy("search", do.run_search, when.seeks_less_envy, EFFICIENT, Until.SPARE, _FAIREST),
    Strategy("improvement", do.improve_baseline, when.wants_no_one_worse_off, NO_WORSE, Until.LIMIT, _GAINS),
    Strategy("baseline", do.keep_baseline, when.has_only_a_baseline, NO_WORSE, Until.GRACE,
             "no better lottery was proved efficient"),
    Strategy("draft", do.draft, when.has_nothing, (), Until.GRACE, "no efficient lottery was found in time"),
)
# fmt: on


def plan_for(request: Request) -> tuple[Strategy, ...]:
    """Return the plan, with the method that was named moved or added to its front."""
    if obstacle := _obstacle(request):
        raise BadInput(f"method {request.method}", f"does not apply: {obstacle}; method auto chooses one that does")
    asked = "it was asked for"
    if request.method in ("auto", "planning", "search"):
        return (*(replace(row, reason=asked) for row in PLAN if row.method == request.method), *PLAN)
    run, guarantee = (do.sampled_dictatorship, ()) if request.samples else (do.named_rule, EFFICIENT)
    return (Strategy(request.method, run, when.has_nothing, guarantee, Until.LIMIT, asked), *PLAN)


def _obstacle(request: Request) -> str | None:
    """Return why the named method cannot serve this request, or None if it can."""
    method, instance = request.method, request.instance
    if method != "auto" and request.baseline:
        return "it does not look at a baseline"
    if method in ("eating", "anonymous", "dictatorship") and request.keep != "sd-efficient":
        return f"it is one fixed rule, which cannot keep {request.keep}"
    if method in ("anonymous", "enumerate"):
        return obstacles.has_rules(instance)
    if method == "planning":
        return obstacles.crossing_pools(instance)
    return THEOREMS[method].obstacle(instance) if method in THEOREMS else None
