"""Instances and lotteries from plain data in the documented JSON form, with errors that name the place."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any
from unicodedata import normalize

from flint import fmpq

from exact.model.constraints import NOTHING, Budget, Bundle, Cap, Conflicts, Constraint, Graphic, Linear, Oracle, Sets
from exact.model.errors import BadInput, nearest, quoted
from exact.model.family import Family
from exact.model.instance import Agent, Instance, Resource, Row
from exact.model.lottery import Lottery
from exact.model.numbers import as_text, over_one_denominator, rational

Document = Any


class _Names:
    """Turns the names of the items, or of the agents, into their numbers, and refuses unknown or repeated ones."""

    def __init__(self, kind: str, names: Iterable[Document], place: str) -> None:
        self.kind = kind
        self.index: dict[str, int] = {}
        spellings: set[str] = set()
        for name in names:
            if not isinstance(name, str):
                raise BadInput(place, f"the name of an {kind} must be text, found {quoted(name)}")
            if normalize("NFC", name) in spellings:
                raise BadInput(place, f"the {kind} {quoted(name)} is repeated")
            spellings.add(normalize("NFC", name))
            self.index[name] = len(self.index)
        self.numbers = list(self.index.values())  # all rankings share these objects, which saves a copy for each
        self.everything = frozenset(self.numbers)

    def one(self, name: Document, place: str) -> int:
        if not isinstance(name, str):
            raise BadInput(place, f"expected the name of an {self.kind}, found {quoted(name)}")
        if name not in self.index:
            if twins := [known for known in self.index if normalize("NFC", known) == normalize("NFC", name)]:
                cause = f"{name!a} is another Unicode spelling of the {self.kind} {twins[0]!a}; use only one"
                raise BadInput(place, cause)
            raise BadInput(place, f"unknown {self.kind} {quoted(name)}{nearest(name, self.index)}")
        return self.index[name]

    def several(self, names: Document, place: str) -> Bundle:
        found: set[int] = set()
        for k, name in enumerate(_list(names, place)):
            number = self.index.get(name) if isinstance(name, str) else None
            if number in found:
                raise BadInput(f"{place}[{k}]", f"the {self.kind} {quoted(name)} is repeated")
            found.add(self.one(name, f"{place}[{k}]") if number is None else number)
        return frozenset(found)

    def keyed(self, value: Document, place: str, read: Callable[[Document, str], Any]) -> dict[int, Any]:
        return {self.one(name, place): read(entry, _at(place, name)) for name, entry in _table(value, place).items()}


def instance_from(document: Document) -> Instance:
    """Return the instance that the document describes, or raise `BadInput` with the place of the fault."""
    _fields(document, "", ("items", "agents"), ("constraints", "pools", "floors"))
    listed = document["items"]
    items = _Names("item", listed if isinstance(listed, Mapping) else _list(listed, "items"), "items")
    supply = items.keyed(listed, "items", _count) if isinstance(listed, Mapping) else dict.fromkeys(items.everything, 1)
    pools = []
    for k, pool in enumerate(_list(document.get("pools", []), "pools")):
        _fields(pool, f"pools[{k}]", ("items", "max"))
        pools.append(Cap(items.several(pool["items"], f"pools[{k}].items"), _count(pool["max"], f"pools[{k}].max")))
    shared = _constraints(document, "constraints", items)
    families: dict[object, Family] = {}
    agents = []
    for name in _Names("agent", _table(document["agents"], "agents"), "agents").index:
        place, entry = _at("agents", name), document["agents"][name]
        _fields(entry, place, ("ranking",), ("constraints", "min", "priority"))
        tier = _ranking(entry["ranking"], f"{place}.ranking", items)
        own = _constraints(entry, f"{place}.constraints", items)
        acceptable = items.everything if len(tier) == len(supply) else frozenset(tier)
        if (acceptable, own) not in families:
            families[acceptable, own] = Family(acceptable, shared + own)
        priority = _whole(entry["priority"], f"{place}.priority") if "priority" in entry else 0
        least = _count(entry["min"], f"{place}.min") if "min" in entry else 0
        agents.append(Agent(name, tier, shared + own, families[acceptable, own], priority, least))
    floors = _floors(document.get("floors", []), items, len(agents))
    supplies = tuple(supply[e] for e in range(len(supply)))
    return Instance(tuple(items.index), supplies, tuple(pools), tuple(agents), floors)


def _floors(listed: Document, items: _Names, agents: int) -> tuple[Resource, ...]:
    """Return the floors as resources, leaving out those whose minimum is 0."""
    floors = []
    for k, floor in enumerate(_list(listed, "floors")):
        _fields(floor, f"floors[{k}]", ("items", "min"))
        members = items.several(floor["items"], f"floors[{k}].items")
        if minimum := _count(floor["min"], f"floors[{k}].min"):
            floors.append(Resource(members, minimum + agents * len(members), minimum))
    return tuple(floors)


def lottery_from(document: Document, instance: Instance) -> Lottery:
    """Return the lottery as it is written, whether it is feasible or not."""
    _fields(document, "", ("lottery",))
    items, agents = _names_of(instance)
    outcomes = []
    seen: dict[tuple[object, ...], Bundle] = {}
    for k, entry in enumerate(_list(document["lottery"], "lottery")):
        _fields(entry, f"lottery[{k}]", ("probability", "assignment"))
        given = entry["assignment"]
        try:  # bundles that have been seen before, at full speed
            bundles = {agents.index[name]: seen[type(names), *names] for name, names in given.items()}
        except (AttributeError, KeyError, TypeError):
            bundles = agents.keyed(given, f"lottery[{k}].assignment", items.several)
            seen.update(((type(names), *names), bundles[agents.index[name]]) for name, names in given.items())
        assignment = tuple(bundles.get(i, NOTHING) for i in range(len(instance.agents)))
        outcomes.append((rational(entry["probability"], f"lottery[{k}].probability"), assignment))
    return Lottery.of(len(instance.agents), outcomes)


def matrix_from(document: Document, instance: Instance) -> list[Row]:
    """Return each agent's row of marginals as it is written, whether some lottery has them or not."""
    _fields(document, "", ("marginals",))
    items, agents = _names_of(instance)
    rows = agents.keyed(document["marginals"], "marginals", lambda row, place: items.keyed(row, place, rational))
    return [{item: x for item, x in sorted(rows.get(i, {}).items()) if x} for i in range(len(instance.agents))]


def order_from(names: Document, instance: Instance) -> list[int]:
    """Return the numbers of the named agents, in that order. Every agent must be named once."""
    agents = _names_of(instance)[1]
    if missing := agents.everything - agents.several(names, "order"):
        raise BadInput("order", f"the agent {quoted(instance.agents[min(missing)].name)} is missing")
    return [agents.index[name] for name in names]


def _names_of(instance: Instance) -> tuple[_Names, _Names]:
    return _Names("item", instance.items, ""), _Names("agent", (agent.name for agent in instance.agents), "")


def _ranking(ranking: Document, place: str, items: _Names) -> dict[int, int]:
    """Return the tier of each item that the ranking lists, best first."""
    entries = _list(ranking, place)
    try:  # a strict ranking without faults, at full speed
        tier = dict(zip(map(items.index.__getitem__, entries), items.numbers, strict=False))
        if len(tier) == len(entries):
            return tier
    except (KeyError, TypeError):
        pass
    tier = {}
    for k, entry in enumerate(entries):
        here = f"{place}[{k}]"
        tie = items.several(entry, here) if isinstance(entry, list | tuple) else {items.one(entry, here)}
        if not tie:
            raise BadInput(here, "a tie needs at least one item")
        for item in sorted(tie):
            if item in tier:
                raise BadInput(here, f"the item {quoted(list(items.index)[item])} is repeated")
            tier[item] = k
    return tier


def _constraints(owner: Document, place: str, items: _Names) -> tuple[Constraint, ...]:
    listed = _list(owner.get("constraints", []), place)
    return tuple(_constraint(entry, f"{place}[{k}]", items) for k, entry in enumerate(listed))


def _constraint(entry: Document, place: str, items: _Names) -> Constraint:
    if callable(entry):
        entry = {"type": "oracle", "allows": entry}
    kind = _table(entry, place).get("type")
    if not isinstance(kind, str) or kind not in _KINDS:
        hint = nearest(kind, _KINDS) if isinstance(kind, str) else ""
        kinds = ", ".join(list(_KINDS)[:-1])
        raise BadInput(f"{place}.type", f"expected one of {kinds}, found {quoted(kind)}{hint}")
    read, required, optional = _KINDS[kind]
    _fields(entry, place, ("type", *required), optional)
    return read(entry, place, items)


def _cap(entry: Document, place: str, items: _Names) -> Constraint:
    scope = items.several(entry["items"], f"{place}.items") if "items" in entry else items.everything
    return Cap(scope, _count(entry["max"], f"{place}.max"))


def _budget(entry: Document, place: str, items: _Names) -> Constraint:
    written = items.keyed(entry["costs"], f"{place}.costs", _size)
    (costs, maximum), _ = over_one_denominator([written, {0: _size(entry["max"], f"{place}.max")}])
    return Budget.of(costs, maximum.get(0, 0))


def _conflicts(entry: Document, place: str, items: _Names) -> Constraint:
    pairs = set()
    for k, pair in enumerate(_list(entry["pairs"], f"{place}.pairs")):
        pairs.add(items.several(_pair(pair, f"{place}.pairs[{k}]"), f"{place}.pairs[{k}]"))
    return Conflicts(NOTHING.union(*pairs), frozenset(pairs))


def _sets(entry: Document, place: str, items: _Names) -> Constraint:
    listed = enumerate(_list(entry["maximal"], f"{place}.maximal"))
    return Sets(items.everything, frozenset(items.several(names, f"{place}.maximal[{k}]") for k, names in listed))


def _graphic(entry: Document, place: str, items: _Names) -> Constraint:
    def ends(value: Document, here: str) -> tuple[Document, ...]:
        if not all(isinstance(end, str) for end in _pair(value, here)):
            raise BadInput(here, f"the name of a vertex must be text, in quotes, found {quoted(value)}")
        return tuple(value)

    edges = items.keyed(entry["edges"], f"{place}.edges", ends)
    return Graphic(frozenset(edges), tuple(sorted(edges.items())))


def _linear(entry: Document, place: str, items: _Names) -> Constraint:
    lengths: list[int] = []

    def vector(value: Document, here: str) -> tuple[int, ...]:
        numbers = {k: rational(number, f"{here}[{k}]") for k, number in enumerate(_list(value, here))}
        lengths.append(len(numbers))
        if lengths[-1] != lengths[0]:
            raise BadInput(here, f"this vector has {lengths[-1]} numbers, but the first has {lengths[0]}")
        (scaled,), _ = over_one_denominator([numbers])
        return tuple(scaled.get(k, 0) for k in numbers) or (0,)

    vectors = items.keyed(entry["vectors"], f"{place}.vectors", vector)
    return Linear(frozenset(vectors), tuple(sorted(vectors.items())))


def _oracle(entry: Document, place: str, items: _Names) -> Constraint:
    if not callable(entry["allows"]):
        raise BadInput(f"{place}.allows", "an oracle is a Python function; in a file, use a `sets` constraint")
    return Oracle(items.everything, entry["allows"], tuple(items.index), bool(entry.get("matroid")))


_KINDS = {
    "cap": (_cap, ("max",), ("items",)),
    "budget": (_budget, ("costs", "max"), ()),
    "conflicts": (_conflicts, ("pairs",), ()),
    "sets": (_sets, ("maximal",), ()),
    "graphic": (_graphic, ("edges",), ()),
    "linear": (_linear, ("vectors",), ()),
    "oracle": (_oracle, ("allows",), ("matroid",)),
}


def _at(place: str, key: str) -> str:
    return f"{place}.{key}" if key.replace("-", "").isalnum() else f"{place}[{json.dumps(key, ensure_ascii=False)}]"


def _table(value: Document, place: str) -> Mapping[Document, Document]:
    if not isinstance(value, Mapping):
        raise BadInput(place, f"expected an object in braces, found {quoted(value)}")
    return value


def _list(value: Document, place: str) -> Sequence[Document]:
    if not isinstance(value, list | tuple):
        raise BadInput(place, f"expected a list in brackets, found {quoted(value)}")
    return value


def _pair(value: Document, place: str) -> Sequence[Document]:
    if len(_list(value, place)) != 2:
        raise BadInput(place, f"expected two names, found {len(value)}")
    return _list(value, place)


def _fields(value: Document, place: str, required: Sequence[str], optional: Sequence[str] = ()) -> None:
    known = [*required, *optional]
    for key in _table(value, place):
        if key not in known:
            hint = (isinstance(key, str) and nearest(key, known)) or f"; the fields here are {', '.join(known)}"
            raise BadInput(place, f"unknown field {quoted(key)}{hint}")
    for key in required:
        if key not in value:
            raise BadInput(place, f"the field {quoted(key)} is missing")


def _size(value: Document, place: str) -> fmpq:
    number = rational(value, place)
    if number < 0:
        raise BadInput(place, f"expected 0 or more, found {as_text(number)[:80]}")
    return number


def _count(value: Document, place: str) -> int:
    return _whole(_size(value, place), place)


def _whole(value: Document, place: str) -> int:
    number = rational(value, place)
    if number.q != 1:
        raise BadInput(place, f"expected a whole number, found {as_text(number)[:80]}")
    return int(number)
