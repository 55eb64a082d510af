"""Puts a draft in the JSON form. Equal people come out equal, and a rule that a cap can state is a cap."""

from collections.abc import Callable
from functools import partial
from typing import Any

from certify.readers.assembly.draft import Draft, Limits, check_size, tightest
from certify.readers.exact_numbers import Number

Constraint = dict[str, Any]


def json_form(draft: Draft, least_floor: int = 1) -> dict[str, Any]:
    """Return the document. A `least_floor` of 0 keeps floors of 0, which say that --item-min does not apply."""
    floors = {name: item.floor for name, item in draft.items.items() if item.floor is not None}
    position = {name: index for index, name in enumerate(draft.items)}
    agents: dict[str, dict[str, Any]] = {
        person: {"ranking": [t[0] if len(t) == 1 else sorted(t, key=position.__getitem__) for t in ranking]}
        for person, ranking in draft.rankings.items()
    }
    common, personal = _constraints(draft)
    for person, constraints in personal.items():
        agents[person]["constraints"] = constraints
    for key, values in (("min", draft.minimums), ("priority", draft.priorities)):
        for person, value in values.items():
            if value:
                agents[person][key] = value
    document = {
        "items": {name: draft.seats(name) for name in draft.items},
        "constraints": common,
        "pools": [{"items": members, "max": most} for members, most in draft.pools],
        "floors": [{"items": [name], "min": floor} for name, floor in floors.items() if floor >= least_floor],
        "agents": agents,
    }
    return {key: value for key, value in document.items() if value}


def _constraints(draft: Draft) -> tuple[list[Constraint], dict[str, list[Constraint]]]:
    common: list[Constraint] = []
    personal: dict[str, list[Constraint]] = {}
    entries = 0

    def add(limit: Callable[[Limits], Any], constraint: Callable[[Any], Constraint], size: int) -> None:
        nonlocal entries
        entries += len(draft.personal)
        shared, own = _split(draft, limit)
        entries += size * len(own)
        check_size("", entries=entries)
        if shared is not None:
            common.append(constraint(shared))
        for person, most in own.items():
            personal.setdefault(person, []).append(constraint(most))

    add(lambda limits: limits.items, partial(_cap, None), 1)
    # With one item each most other rules say nothing, and leaving them out keeps the constraint a matroid.
    one_each = bool(common) and common[0]["max"] <= 1
    for category, members in draft.categories().items():
        add(partial(_category_limit, category, one_each), partial(_cap, members), len(members))
    if costs := {name: item.cost for name, item in draft.items.items() if item.cost}:
        enough = max(costs.values()) if one_each else None
        add(partial(_budget_limit, enough), partial(_budget, costs, len(draft.items)), len(costs))
    if not one_each:
        stated = {(tuple(rule.get("items", ())), rule["max"]) for rule in common}
        common += [rule for rule in _clashes(draft) if (tuple(rule.get("items", ())), rule.get("max")) not in stated]
    return common, personal


def _split(draft: Draft, limit: Callable[[Limits], Any]) -> tuple[Any, dict[str, Any]]:
    """The limit that binds everyone, and the people whose own is tighter."""
    shared = limit(draft.common)
    own = {person: limit(limits) for person, limits in draft.personal.items()}
    own = {p: most for p, most in own.items() if most is not None and (shared is None or most < shared)}
    if len(own) == len(draft.rankings) and len(set(own.values())) == 1:
        return tightest(own.values()), {}
    return shared, own


def _category_limit(category: str, one_each: bool, limits: Limits) -> int | None:
    most = limits.categories.get(category)
    return None if one_each and most else most


def _budget_limit(enough: Number | None, limits: Limits) -> Number | None:
    return None if enough and limits.budget and limits.budget >= enough else limits.budget


def _cap(members: list[str] | None, most: int) -> Constraint:
    return {"type": "cap", **({"items": list(members)} if members else {}), "max": most}


def _budget(costs: dict[str, Number], item_count: int, most: Number) -> Constraint:
    first = next(iter(costs.values()))
    if all(cost == first for cost in costs.values()):
        return _cap(list(costs) if len(costs) < item_count else None, min(most // first, len(costs)))
    return {"type": "budget", "costs": dict(costs), "max": most}


def _clashes(draft: Draft) -> list[Constraint]:
    """Caps when the clashes form separate groups in which all items clash, and pairs otherwise."""
    position = {name: index for index, name in enumerate(draft.items)}
    names = list(position)
    pairs = sorted({tuple(sorted((position[one], position[other]))) for one, other in draft.clashes})
    around: dict[int, set[int]] = {}
    for pair in pairs:
        for end in pair:
            around.setdefault(end, set()).update(pair)
    groups = sorted({tuple(sorted(group)) for group in around.values()})
    if sum(map(len, groups)) == len(around):
        return [_cap([names[index] for index in group], 1) for group in groups]
    return [{"type": "conflicts", "pairs": [[names[index] for index in pair] for pair in pairs]}]
