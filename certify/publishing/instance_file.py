"""An instance as the JSON file that `fairlot convert` writes."""

from collections.abc import Mapping
from typing import Any

from certify.plain_text import readable_json
from exact.model.document import instance_from
from exact.model.errors import BadInput
from exact.model.numbers import as_text, rational


def instance_json(document: Mapping[str, Any]) -> bytes:
    """Return the instance as JSON that is easy to edit, with a line for each constraint, pool, floor and agent."""
    instance_from(document)
    items = document["items"]
    if isinstance(items, Mapping):
        items = {name: _count(supply) for name, supply in items.items()}
    parts = [f'  "items": {readable_json(items)}']
    for key in ("constraints", "pools", "floors"):
        if rules := document.get(key):
            parts.append(_block(f'"{key}": [', [readable_json(_rule(rule)) for rule in rules], "]"))
    agents = []
    for name, agent in document["agents"].items():
        own = {"constraints": list(map(_rule, agent["constraints"]))} if agent.get("constraints") else {}
        counts = {key: _count(agent[key]) for key in ("min", "priority") if key in agent}
        agents.append(f"{readable_json(name)}: {readable_json({'ranking': agent['ranking'], **own, **counts})}")
    parts.append(_block('"agents": {', agents, "}"))
    return ("{\n" + ",\n".join(parts) + "\n}\n").encode()


def _block(opening: str, lines: list[str], closing: str) -> str:
    return f"  {opening}\n    " + ",\n    ".join(lines) + f"\n  {closing}"


def _rule(rule: Any) -> dict[str, Any]:
    if callable(rule) or rule.get("type") == "oracle":
        raise BadInput("constraints", "a function cannot be written as JSON; state it as a constraint of type sets")
    if rule.get("type") == "budget":
        costs = {item: _fraction(cost) for item, cost in rule["costs"].items()}
        return {**rule, "costs": costs, "max": _fraction(rule["max"])}
    if rule.get("type") == "linear":
        return {**rule, "vectors": {item: list(map(_fraction, row)) for item, row in rule["vectors"].items()}}
    return {key: _count(value) if key in ("min", "max") else value for key, value in rule.items()}


def _fraction(number: object) -> str:
    return as_text(rational(number, ""))


def _count(number: object) -> int | str:
    """Return the count as a JSON number, or as text if it is so long that other programs would round it."""
    text = _fraction(number)
    return int(text) if len(text) <= 15 else text
