"""The strategies of `solve`, in the order in which they are tried. docs/architecture.md shows the same table."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from exact.mechanisms import obstacles
from exact.mechanisms.theorems import THEOREMS
from exact.model import thresholds
from exact.model.errors import BadInput
from exact.solve import strategies as do
from exact.solve.clock import Until
from exact.solve.situation import Request, Situation

EFFICIENT, ENVY_FREE = ("sd-efficient",), ("sd-envy-free",)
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


def _may_seek(situation: Situation) -> bool:
    """Whether no fixed rule that was named has given its lottery."""
    return not situation.is_settled


def _lacks_efficient(situation: Situation) -> bool:
    return not situation.efficient and _may_seek(situation)


def _theorem_covers(name: str, situation: Situation) -> bool:
    request = situation.request
    wanted = request.method == "auto" and request.aim != "sd-proportional"
    return wanted and not situation.efficient and not THEOREMS[name].obstacle(request.instance)


def _wants_equal_shares(situation: Situation) -> bool:
    return situation.request.aim == "sd-proportional" and _may_seek(situation)


def _one_item_each(situation: Situation) -> bool:
    """Whether everyone takes one item from a strict ranking, with nested pools and no floors or priorities."""
    instance = situation.request.instance
    simple = all(agent.family.size <= 1 and agent.is_strict for agent in instance.agents)
    return _lacks_efficient(situation) and simple and instance.resources_nest and not instance.has_rules


def _pools_nest(situation: Situation) -> bool:
    return _may_seek(situation) and not obstacles.crossing_pools(situation.request.instance)


def _only_quotas(situation: Situation) -> bool:
    return _pools_nest(situation) and all(agent.family.is_quota for agent in situation.request.instance.agents)


def _floors_bind_under_matroids(situation: Situation) -> bool:
    instance = situation.request.instance
    return _lacks_efficient(situation) and instance.has_floors and instance.is_matroidal


def _keeps_envy_free(situation: Situation) -> bool:
    return situation.request.keep == "sd-envy-free"


def _seeks_less_envy(situation: Situation) -> bool:
    return _may_seek(situation) and situation.request.aim != "sd-proportional" and not situation.refutation


def _eating_is_quick(situation: Situation) -> bool:
    instance = situation.request.neutral
    if instance.has_floors or not _seeks_less_envy(situation):
        return False
    cells = len(instance.groups) * len(instance.items)
    if instance.is_matroidal:
        return instance.is_strict or cells <= thresholds.MOST_CELLS_TO_EAT_WITH_MATROIDS
    return cells <= thresholds.MOST_CELLS_TO_EAT_OTHERWISE


def _may_concede(situation: Situation) -> bool:
    instance = situation.request.instance
    wanted = _seeks_less_envy(situation) and situation.request.aim == "sd-envy-free"
    return wanted and not instance.is_matroidal and not instance.has_floors


def _has_nothing(situation: Situation) -> bool:
    return not situation.answer


_FAIREST = "it gave the fairest efficient lottery that was found"
_KEPT = "it gave the best envy-free lottery that was found"

# fmt: off
PLAN = (
    *(Strategy(name, partial(do.apply_theorem, name), partial(_theorem_covers, name), FAIR, Until.LIMIT, theorem.reason)
      for name, theorem in THEOREMS.items()),
    Strategy("proportional", do.share_equally, _wants_equal_shares, EFFICIENT, Until.LIMIT,
             "one linear programme decides sd-proportionality"),
    Strategy("eating", do.eat_one_each, _one_item_each, FAIR, Until.GRACE, "it is fair when everyone takes one item"),
    Strategy("planning", do.plan, _only_quotas, FAIR, Until.GRACE, "Theorem A of planned eating covers quotas"),
    Strategy("planning", do.plan, _pools_nest, EFFICIENT, Until.GRACE, _FAIREST),
    Strategy("eating", do.eat, _floors_bind_under_matroids, EFFICIENT, Until.GRACE, _FAIREST),
    Strategy("improvement", do.improve_drafts, _lacks_efficient, EFFICIENT, Until.GRACE, _FAIREST),
    Strategy("simultaneous-eating", do.eat_simultaneously, _keeps_envy_free, ENVY_FREE, Until.GRACE, _KEPT),
    Strategy("planning-by-category", do.plan_by_category, _keeps_envy_free, ENVY_FREE, Until.SPARE, _KEPT),
    Strategy("envy-free-programme", do.optimise_without_envy, _keeps_envy_free, ENVY_FREE, Until.SPARE, _KEPT),
    Strategy("eating", do.eat, _eating_is_quick, EFFICIENT, Until.SPARE, _FAIREST),
    Strategy("concession", do.concede, _may_concede, EFFICIENT, Until.SPARE, _FAIREST),
    Strategy("search", do.run_search, _seeks_less_envy, EFFICIENT, Until.SPARE, _FAIREST),
    Strategy("draft", do.draft, _has_nothing, (), Until.GRACE, "no efficient lottery was found in time"),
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
    return (Strategy(request.method, run, _has_nothing, guarantee, Until.LIMIT, asked), *PLAN)


def _obstacle(request: Request) -> str | None:
    """Return why the named method cannot serve this request, or None if it can."""
    method, instance = request.method, request.instance
    if method in ("eating", "anonymous", "dictatorship") and request.keep != "sd-efficient":
        return f"it is one fixed rule, which cannot keep {request.keep}"
    if method in ("anonymous", "enumerate"):
        return obstacles.has_rules(instance)
    if method == "planning":
        return obstacles.crossing_pools(instance)
    return THEOREMS[method].obstacle(instance) if method in THEOREMS else None
