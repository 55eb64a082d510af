"""An instance as a certificate embeds it: as written, but with exact numbers and with oracles spelt out."""

from collections.abc import Mapping
from itertools import islice
from typing import Any

from exact.model.constraints import Oracle
from exact.model.errors import BadInput, quoted
from exact.model.family import Family
from exact.model.job import Undecided
from exact.model.numbers import as_text, rational

Json = Any

MOST_ORACLE_BUNDLES = 50_000


class OracleTooLarge(Undecided):
    """A certificate must stand alone, and this oracle allows too many bundles to list."""


def embedded(document: Json) -> Json:
    """Return a valid instance in the form that a certificate holds.

    Floors and minimums of 0 are dropped, and so are priorities that are all equal, since format 1 has no place for
    them.
    """
    result = _owner(document, list(document["items"]), "constraints")
    if isinstance(document["items"], Mapping):
        result["items"] = {item: _number(supply) for item, supply in document["items"].items()}
    if "pools" in document:
        result["pools"] = [{**pool, "max": _number(pool["max"])} for pool in document["pools"]]
    floors = [{**floor, "min": least} for floor in result.pop("floors", []) if (least := _number(floor["min"]))]
    if floors:
        result["floors"] = floors
    priorities = {_number(agent["priority"]) if "priority" in agent else 0 for agent in document["agents"].values()}
    result["agents"] = {}
    for name, agent in document["agents"].items():
        listed = (item for tier in agent["ranking"] for item in ([tier] if isinstance(tier, str) else tier))
        entry = _owner(agent, list(listed) if agent.get("constraints") else [], f"agents.{name}.constraints")
        for key, matters in (("min", True), ("priority", len(priorities) > 1)):
            if key in entry and (value := _number(entry.pop(key))) and matters:
                entry[key] = value
        result["agents"][name] = entry
    return result


def _owner(owner: Json, items: list[str], place: str) -> Json:
    if "constraints" not in owner:
        return dict(owner)
    return {
        **owner,
        "constraints": [_constraint(c, items, f"{place}[{k}]") for k, c in enumerate(owner["constraints"])],
    }


def _constraint(constraint: Json, items: list[str], place: str) -> Json:
    if callable(constraint) or constraint["type"] == "oracle":
        function = constraint if callable(constraint) else constraint["allows"]
        return {
            "type": "sets",
            "maximal": _maximal(Oracle(frozenset(range(len(items))), function, tuple(items)), place),
        }
    result = {key: dict(value) if isinstance(value, Mapping) else value for key, value in constraint.items()}
    if "max" in result:
        result["max"] = _number(result["max"])
    if "costs" in result:
        result["costs"] = {item: _number(cost) for item, cost in result["costs"].items()}
    if "vectors" in result:
        result["vectors"] = {item: list(map(_number, vector)) for item, vector in result["vectors"].items()}
    return result


def _maximal(oracle: Oracle, place: str) -> list[list[str]]:
    """Return the largest bundles that the oracle allows, by name, so that a `sets` constraint can replace it."""
    bundles = set(islice(Family(oracle.items, [oracle]).bundles(), MOST_ORACLE_BUNDLES + 1))
    if len(bundles) > MOST_ORACLE_BUNDLES:
        raise OracleTooLarge(f"{place}: the oracle allows more than {MOST_ORACLE_BUNDLES:,} bundles")
    smaller = {bundle - {item} for bundle in bundles for item in bundle}
    larger = {bundle | {item} for bundle in bundles for item in oracle.items} - bundles
    wrong = sorted(map(sorted, [*(smaller - bundles), *filter(oracle.allows, larger)]))
    if wrong:
        example = quoted([oracle.names[item] for item in wrong[0]])
        raise BadInput(
            place, f"the oracle is not hereditary near {example}: every subset of an allowed set must be allowed"
        )
    return [[oracle.names[item] for item in bundle] for bundle in sorted(map(sorted, bundles - smaller))]


def _number(value: object) -> int | str:
    """Return a small integer as a JSON number, and any other number as text, which other programs cannot round."""
    number = rational(value, "")
    return int(number) if number.q == 1 and abs(number) < 2**53 else as_text(number)
