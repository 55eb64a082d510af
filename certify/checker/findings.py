"""Sentences for what the rules have proved. No verdict depends on this file."""

import re
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction

from .instance import Instance
from .lottery import Lottery
from .reading import Facts, timed
from .showing import readable, show

MAIN_PROPERTIES = ("feasible", "sd-efficient", "sd-envy-free")

_TRADE = "A trade gives {agent} {gain} more of {top} and harms no one{or_higher}: {trade}."
# What is said of a property that holds, and of one that fails.
_CLAIMS = {
    "feasible": ("The probabilities sum to 1, and every assignment obeys all supplies, {limits}.", "{fault}."),
    "sd-efficient": ("No other lottery makes someone better off and no one{or_higher} worse off.", _TRADE),
    "sd-envy-free": (
        "No one envies anyone{or_lower}, over any top set of their ranking.",
        "{agent} envies {other} over {top} by {envy}, expecting {own} of these items against {theirs}; "
        "no envy{of_anyone} is larger.",
    ),
    "ex-post-efficient": (
        "Every assignment that can be drawn is sd-efficient.",
        "Assignment {position} is not sd-efficient. " + _TRADE,
    ),
    "necessarily-efficient": (
        "The lottery is Pareto-efficient under all utilities that fit the rankings.",
        "Under some utilities that fit the rankings, this trade harms no one: {trade}.",
    ),
    "sd-proportional": (
        "Everyone does at least as well as with an equal share of every supply and pool.",
        "{agent} expects {own} of {top}; an equal share gives {share}.",
    ),
    "possible-envy-free": (
        "Everyone has utilities that fit their ranking under which they envy no one{or_lower}.",
        "Under all utilities that fit the ranking, {agent} envies one of {others}.",
    ),
    "equal-treatment": (
        "Agents with the same ranking{standing} and the same allowed bundles have the same odds.",
        "{agent} and {other} have the same ranking{standing} and allowed bundles, but different odds.",
    ),
    "no-worse-off": (
        "No one expects less from any top set of their ranking than under the certificate's baseline.",
        "{agent} expects {own} of {top}, against {baseline} under the baseline: a loss of {loss}.",
    ),
    "no-justified-envy": (
        "No one envies anyone{or_lower} who could make way for them.",
        "{agent} envies {other} over {top} by {envy}, and {other} could make way.",
    ),
}
_IMPOSSIBLE = {
    "sd-envy-free": "No lottery for this instance is both sd-efficient and sd-envy-free.",
    "sd-proportional": "No lottery for this instance is sd-proportional.",
}
_LABELS = "status|sha-256|seed|feasible|efficient|envy-free|proportional|treatment|claimed|required|warning|method"
_LABELS += "|worse-off|justified-envy"
_MISLEADING = re.compile(f'({_LABELS}|^[(]?nothing[)]?)$|[:,] |^"', re.IGNORECASE)


def claim_finding(instance: Instance, title: str, holds: bool | None, facts: Facts) -> str:
    if holds is None:
        return "Nothing is claimed."
    if "matrix" in facts:
        return _matrix_finding(instance, facts)
    ranked = len(instance.priorities) > 1
    words = {key: _in_words(key, facts) for key in facts} | {
        "or_higher": " of that priority or higher" * ranked,
        "or_lower": " of equal or lower priority" * ranked,
        "of_anyone": " toward an equal or lower priority" * ranked,
        "standing": ", priority, minimum" * instance.extended,
        "limits": "pools, constraints, floors and minimums" if instance.extended else "pools and constraints",
    }
    if "trade" in facts:
        words["trade"] = _trade(*facts["trade"])
    if fault := facts.get("fault"):
        words["fault"] = fault[0].upper() + fault[1:]
    return _CLAIMS[title][not holds].format_map(words)


def _in_words(key: str, facts: Facts) -> str:
    """Return one fact as text. An agent's `own` expectation must never read the same as what it falls short of."""
    if not isinstance(facts[key], Fraction):
        return show(facts[key])
    for other in facts.keys() & {"theirs", "share", "baseline"}:
        if key in ("own", other):
            return readable(facts[key], facts[other if key == "own" else "own"])
    return readable(facts[key])


def _trade(old: Lottery, new: Lottery) -> str:
    moves = []
    for who, before in old.marginals.items():
        after = new.marginals[who]
        change = {item: after[item] * old.scale - before[item] * new.scale for item in timed(before | after)}
        more = frozenset(item for item, amount in change.items() if amount > 0)
        less = frozenset(item for item, amount in change.items() if amount < 0)
        if more:
            moves.append(f"{show(who)} gets more of {show(more)}" + f" and less of {show(less)}" * bool(less))
    return "; ".join(moves[:6]) + f"; and {len(moves) - 6} others trade too" * (len(moves) > 6)


def _matrix_finding(instance: Instance, facts: Facts) -> str:
    worth, total, bound = facts["worth"], facts["total"], facts["bound"]
    agents, items = frozenset(who for who in worth if worth[who]), frozenset().union(*worth.values())
    rows = ((who, (*worth[who], *instance.agents[who].tier, *facts["matrix"][who])) for who in timed(agents))
    weights = {worth[who].get(item) for who, row in rows for item in row if item in items}
    kind = "the sum" if weights == {1} else "a weighted sum"
    return (
        f"No lottery has these marginals: {kind} of the odds of {show(agents)} for {show(items)} is "
        f"{readable(total, bound)}, which is {readable(total - bound)} above the limit of {show(bound)}."
    )


def existence_finding(title: str, refuted: bool) -> str:
    return _IMPOSSIBLE[title] if refuted else f"Whether some lottery is both sd-efficient and {title} is undecided."


def not_claimed(verdicts: Mapping[str, bool | None]) -> list[str]:
    return [title for title in MAIN_PROPERTIES if verdicts.get(title) is None]


def verdict_lines(verdicts: Mapping[str, bool | None], findings: Iterable[str]) -> Iterator[str]:
    """Yield a line for each verdict with its finding, then any further findings, then what is not claimed."""
    words = {True: "yes", False: "no", None: "undecided"}
    labels = (f"{title}: {words[verdict]}. " for title, verdict in verdicts.items())
    yield from (next(labels, "") + finding for finding in findings)
    if verdicts:
        yield from not_claimed_lines(verdicts)


def not_claimed_lines(verdicts: Mapping[str, bool | None]) -> Iterator[str]:
    if titles := not_claimed(verdicts):
        yield f"Not claimed: {', '.join(titles)}. Whatever the status, the lottery may fail there."


def required_line(titles: Iterable[str], own_status: str) -> str:
    return f"Required: {', '.join(titles)}. The status below is about that alone; the certificate's is {own_status}."


def listed_name(name: str) -> str:
    """Return a name for a line such as `ann: a, b`, in quotes if it could pass for another part of the output."""
    return '"' + show(name).replace('"', r"\x22") + '"' if _MISLEADING.search(name) else show(name)


def drawn_line(who: str, items: Iterable[str]) -> str:
    return f"  {listed_name(who)}: {', '.join(map(listed_name, items)) or '(nothing)'}"
