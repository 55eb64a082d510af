"""Deciding named properties of a lottery within the time limit."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress

from exact.model.errors import BadInput
from exact.model.evidence import Efficient, Holds, Verdict
from exact.model.instance import Instance, Row
from exact.model.job import Undecided, progress
from exact.model.lottery import Lottery
from exact.properties.efficiency import efficiency, ex_post_efficiency
from exact.properties.envy import envy_freeness
from exact.properties.equal_treatment import equal_treatment
from exact.properties.feasibility import feasibility
from exact.properties.justified_envy import has_only_quotas, no_justified_envy
from exact.properties.necessary import necessary_efficiency
from exact.properties.possible_envy import possible_envy_freeness
from exact.properties.proportionality import proportionality
from exact.properties.worse_off import no_worse_off

Verdicts = dict[str, Verdict | None]  # None is undecided

# Cheapest first, so that a time limit costs as few verdicts as possible. `no-worse-off` also needs a baseline.
PROPERTIES: dict[str, Callable[..., Verdict]] = {
    "feasible": feasibility,
    "no-worse-off": no_worse_off,
    "sd-envy-free": envy_freeness,
    "no-justified-envy": no_justified_envy,
    "equal-treatment": equal_treatment,
    "possible-envy-free": possible_envy_freeness,
    "sd-efficient": efficiency,
    "sd-proportional": proportionality,
    "ex-post-efficient": ex_post_efficiency,
    "necessarily-efficient": necessary_efficiency,
}


def require_meaning(instance: Instance, names: Iterable[str]) -> None:
    """Raise `BadInput` if one of these properties is not defined for the instance."""
    for name in names:
        if name == "no-justified-envy" and not has_only_quotas(instance):
            raise BadInput(name, "is defined only where each person's only constraint is a quota, or she has none")
        if name in ("sd-proportional", "necessarily-efficient") and instance.has_rules:
            cause = "is not defined under floors, minimums or priorities, which rule out equal shares and equal weight"
            raise BadInput(name, cause)


def verdict_on(
    name: str, instance: Instance, lottery: Lottery, efficient: Verdict | None, *, baseline: Sequence[Row] | None = None
) -> Verdict:
    """Return the verdict on one property. What is known of efficiency may speed it up, but never changes it."""
    if name == "no-worse-off":
        if baseline is None:
            raise BadInput(name, "needs a baseline to compare the lottery with; give one with --baseline")
        return no_worse_off(instance, lottery, baseline)
    if name in ("sd-envy-free", "no-justified-envy") and isinstance(efficient, Efficient):
        return PROPERTIES[name](instance, lottery, efficient)
    return PROPERTIES[name](instance, lottery)


def decide(
    instance: Instance,
    lottery: Lottery,
    names: Iterable[str],
    known: Mapping[str, Verdict | None],
    *,
    baseline: Sequence[Row] | None = None,
) -> Verdicts:
    """Return a verdict on each named property, and on feasibility, without which the others mean nothing."""
    verdicts: Verdicts = {name: known.get(name) for name in ("feasible", *names)}
    for name in PROPERTIES:
        if name in verdicts and not verdicts[name] and (name == "feasible" or isinstance(verdicts["feasible"], Holds)):
            progress(f"deciding {name}")
            with suppress(Undecided):
                verdicts[name] = verdict_on(name, instance, lottery, verdicts.get("sd-efficient"), baseline=baseline)
    return verdicts
