"""Applies --quota, --min, --supply and --last to an instance that is already in the JSON form."""

from typing import Any

from certify.readers.options import MAX_ENTRIES, Options, accepts_unlisted, refuse_others
from exact.model.errors import BadInput


def json_instance(document: Any, options: Options, notes: list[str]) -> dict[str, Any]:
    """Malformed parts are left as they are, for the validator to report."""
    if not isinstance(document, dict):
        raise BadInput("", 'an instance is a JSON object with "items" and "agents"')
    refuse_others(options, ("last",), "a JSON instance")
    items, constraints = document.get("items"), document.get("constraints", [])
    if options.supply is not None:
        if isinstance(items, dict):
            notes.append("--supply changes nothing: the file gives every item a supply")
        elif isinstance(items, list) and len({name for name in items if isinstance(name, str)}) == len(items):
            document["items"] = dict.fromkeys(items, options.supply)
    if options.most_items is not None and isinstance(constraints, list):
        document["constraints"] = [*constraints, {"type": "cap", "max": options.most_items}]
    named = document.get("agents")
    agents = [agent for agent in named.values() if isinstance(agent, dict)] if isinstance(named, dict) else []
    for agent in agents:
        if options.min and _is_below(agent.get("min", 0), options.min):
            agent["min"] = options.min
    if accepts_unlisted(options, "a JSON instance") and isinstance(items, dict | list):
        _append_unlisted(agents, [name for name in items if isinstance(name, str)])
    return document


def _append_unlisted(agents: list[dict[str, Any]], items: list[str]) -> None:
    if len(agents) * len(items) > MAX_ENTRIES:
        raise BadInput("--last", f"the rankings would have more than {MAX_ENTRIES:,} entries")
    for agent in agents:
        if isinstance(ranking := agent.get("ranking"), list):
            tiers = (tier if isinstance(tier, list) else [tier] for tier in ranking)
            listed = {name for tier in tiers for name in tier if isinstance(name, str)}
            if rest := [name for name in items if name not in listed]:
                ranking.append(rest if len(rest) > 1 else rest[0])


def _is_below(own: object, least: int) -> bool:
    """A larger minimum of an agent's own stands, and so does a malformed one."""
    if type(own) is int:
        return 0 <= own < least
    from exact.model.numbers import rational

    try:
        number = rational(own, "")
    except BadInput:
        return False
    return bool(number.q == 1 and 0 <= number < least)
