"""Instances in their JSON form, and the single edits that make one simpler. No function changes its argument."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from proofs.cache import sha256
from proofs.smt.instance import Document

_KEYED_BY_ITEM = ("costs", "edges", "vectors")
_LISTS_OF_ITEMS = ("ranking", "items", "pairs", "maximal")
_OPTIONAL = ("constraints", "pools", "floors", "min", "priority")


def document_key(document: Document) -> str:
    return sha256(json.dumps(document))[:16]


def tiers(agent: Mapping[str, Any]) -> list[list[str]]:
    """Return the agent's ranking with every place as a list, whether it is a tie or not."""
    return [place if isinstance(place, list) else [place] for place in agent["ranking"]]


def as_ranking(places: list[list[str]]) -> list[str | list[str]]:
    return [place[0] if len(place) == 1 else place for place in places if place]


def with_items(document: Document, names: Mapping[str, str]) -> Document:
    """Return the instance with its items renamed, and without those that `names` leaves out."""

    def listed(entries: list[Any]) -> list[Any]:
        kept = (listed(entry) if isinstance(entry, list) else names.get(entry) for entry in entries)
        return [entry for entry in kept if entry not in (None, [])]

    def field(key: str, value: Any) -> Any:
        if key == "agents":
            return {name: part(agent) for name, agent in value.items()}
        if key in ("constraints", "pools", "floors"):
            return list(map(part, value))
        if key in (*_KEYED_BY_ITEM, "items") and isinstance(value, dict):
            return {names[item]: value[item] for item in names if item in value}
        if key not in _LISTS_OF_ITEMS:
            return value
        if key == "ranking":
            return as_ranking(listed(tiers({key: value})))
        return [pair for pair in listed(value) if len(pair) == 2] if key == "pairs" else listed(value)

    def part(fields: Document) -> Document:
        return {key: field(key, value) for key, value in fields.items()}

    return part(document)


def simpler_documents(document: Document) -> list[Document]:
    """Return each instance that one edit makes smaller, smallest first. Some may be bad input.

    No edit brings in a kind of rule, a tie or a short list that the instance did not have.
    """
    bound = _size(document)
    candidates = {(_size(edited), json.dumps(edited)): edited for edited in _edits(document)}
    return [candidates[size, text] for size, text in sorted(candidates) if size < bound]


def _size(document: Document) -> tuple[int, ...]:
    """Agents, items, distinct rankings, tied items, the values in the document, and the sum of its whole numbers."""
    rankings = [tiers(agent) for agent in document["agents"].values()]
    values = list(_values(document))
    return (
        len(rankings),
        len(document["items"]),
        len(set(map(json.dumps, rankings))),
        sum(len(place) - 1 for ranking in rankings for place in ranking),
        len(values),
        sum(abs(value) for value in values if isinstance(value, int)),
    )


def _values(value: Any) -> Iterator[Any]:
    yield value
    for inner in value.values() if isinstance(value, dict) else value if isinstance(value, list) else ():
        yield from _values(inner)


def _edits(document: Document) -> Iterator[Document]:
    agents, items = document["agents"], document["items"]
    for name in agents if len(agents) > 1 else ():
        yield document | {"agents": _without(agents, name)}
    for item in items if len(items) > 1 else ():
        yield with_items(document, {other: other for other in items if other != item})
    if isinstance(items, dict):
        yield from (document | {"items": items | {e: less}} for e in items for less in _lower(items[e]) if less)
    yield from _simpler_rules(document)
    short_lists = any(sum(map(len, tiers(agent))) < len(items) for agent in agents.values())
    for name, agent in agents.items():
        rankings = [*_simpler_rankings(tiers(agent), short_lists), *(other["ranking"] for other in agents.values())]
        for edited in (*_simpler_rules(agent), *(agent | {"ranking": ranking} for ranking in rankings)):
            yield document | {"agents": agents | {name: edited}}
            yield document | {"agents": {key: _follow(other, agent, edited) for key, other in agents.items()}}


def _follow(other: Document, before: Document, after: Document) -> Document:
    """Return `other` with the same edit in each field that it shares with `before`, so that equals stay equal."""
    fields = {key: after.get(key) if value == before.get(key) else value for key, value in other.items()}
    return {key: value for key, value in fields.items() if value is not None}


def _simpler_rankings(places: list[list[str]], shorten: bool) -> Iterator[list[str | list[str]]]:
    for k, place in enumerate(places):
        for item in place:
            rest = [other for other in place if other != item]
            for replacement in ([[item], rest], [rest, [item]], *[[rest]] * shorten):
                yield as_ranking([*places[:k], *replacement, *places[k + 1 :]])


def _simpler_rules(fields: Document) -> Iterator[Document]:
    for key in _OPTIONAL:
        if key in fields:
            yield _without(fields, key)
            yield from (fields | {key: value} for value in _simpler(fields[key]))


def _simpler(value: Any) -> Iterator[Any]:
    """Yield the value with one entry of a list removed, or one whole number nearer to zero, at any depth."""
    if isinstance(value, list):
        for k, entry in enumerate(value):
            yield [*value[:k], *value[k + 1 :]]
            yield from ([*value[:k], other, *value[k + 1 :]] for other in _simpler(entry))
    elif isinstance(value, dict):
        yield from (value | {key: other} for key in value for other in _simpler(value[key]))
    else:
        yield from _lower(value)


def _lower(value: Any) -> list[int]:
    if not isinstance(value, int) or not value:
        return []
    sign = 1 if value > 0 else -1
    return [sign * (abs(value) // 2), value - sign]


def _without(fields: Document, key: str) -> Document:
    return {other: value for other, value in fields.items() if other != key}
