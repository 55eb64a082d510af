"""The promise that a certified lottery keeps, in the words that an operator can publish."""

from collections.abc import Mapping
from fractions import Fraction
from itertools import accumulate
from statistics import median_low

from certify.checker.findings import listed_name
from certify.checker.verify import Verified
from certify.figures import amount, counted
from exact.model.promises import PROMISES

_KEPT = {
    "sd-envy-free": "no one would rather have another person's odds{peers}",
    "no-justified-envy": "no one would rather have another person's odds{peers}, "
    "except where the minimums leave that person no way to trade",
    "no-worse-off": "no one has worse odds than under {baseline}",
    "equal-treatment": "people with the same choices and rules have the same odds",
}
_NOT_KEPT = {
    "sd-envy-free": "",
    "no-justified-envy": "that there is no envy at all, or ",
    "no-worse-off": "that no one would rather have another person's odds, or ",
    "equal-treatment": "that no one would rather have another person's odds or those of a random order, or ",
}
_MOST_NAMED = 5


def promise_of(verdicts: Mapping[str, bool | None]) -> str | None:
    """Return the strongest promise that these verdicts prove together with sd-efficiency, or None."""
    return next((name for name in PROMISES if verdicts.get(name)), None) if verdicts.get("sd-efficient") else None


def promise_sentences(promise: str, has_priorities: bool, is_random_order: bool) -> tuple[str, str]:
    """Return one sentence that says what is promised, and one that says what is not."""
    peers = " unless that person has a higher priority" * has_priorities
    baseline = "a random order, as sampled" if is_random_order else "the baseline"
    kept = _KEPT[promise].format(peers=peers, baseline=baseline)
    return (
        f"Promised: the odds waste nothing, and {kept}.",
        f"Not promised: {_NOT_KEPT[promise]}that everyone is equally lucky in the draw.",
    )


def gains_of(verified: Verified) -> dict[str, Fraction]:
    """Return, for each agent who expects more of some top set than under the baseline, the largest such gain."""
    gains = {}
    for who, before in (verified.baseline or {}).items():
        agent, after = verified.instance.agents[who], verified.marginals[who]
        changes = [Fraction(0)] * agent.depth
        for item in (after.keys() | before.keys()) & agent.tier.keys():
            changes[agent.tier[item]] += after.get(item, 0) - before.get(item, 0)
        if (gain := max(accumulate(changes), default=0)) > 0:
            gains[who] = Fraction(gain)
    return gains


def gain_sentence(gains: Mapping[str, Fraction], people: int) -> str:
    """Return who gains over the baseline and how much, for a lottery in which no one loses."""
    if not gains:
        return "No one loses against the baseline, and no one gains."
    first = sorted(gains, key=lambda who: -gains[who])[:_MOST_NAMED]
    named = ", ".join(f"{listed_name(who)} {amount(gains[who])}" for who in first)
    spread = f"; median {amount(median_low(gains.values()))}; least {amount(min(gains.values()))}"
    return (
        f"Against the baseline no one loses, and {len(gains):,} of {counted(people, 'person', 'people')} can expect "
        f"more of their best choices. In expected items: {named}{spread * (len(gains) > _MOST_NAMED)}."
    )
