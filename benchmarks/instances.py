"""Seeded random instances for the benchmarks."""

from collections.abc import Callable
from itertools import pairwise
from random import Random
from typing import Any

from campus import campus

Document = dict[str, Any]


def _instance(chance: Random, agents: int, items: int, own: Callable[[list[str]], list[Document]] | None) -> Document:
    names = [f"e{k}" for k in range(items)]
    people = {f"a{k}": {"ranking": chance.sample(names, items)} for k in range(agents)}
    for person in people.values() if own else ():
        person["constraints"] = own(names)
    return {"items": names, "agents": people}


def _categories(chance: Random, names: list[str], count: int) -> list[list[str]]:
    shuffled = chance.sample(names, len(names))
    cuts = [0, *sorted(chance.sample(range(1, len(names)), count - 1)), len(names)]
    return [shuffled[start:end] for start, end in pairwise(cuts)]


def nested_caps(chance: Random, names: list[str]) -> list[Document]:
    """A cap on the whole, and on each part of a random recursive split; each allows 1 to half of its items."""
    caps = [{"type": "cap", "items": names, "max": chance.randint(1, max(1, len(names) // 2))}]
    if len(names) >= 8:
        for part in _categories(chance, names, chance.randint(2, 4)):
            caps += nested_caps(chance, part) if len(part) > 1 else []
    return caps


def small_caps(chance: Random, names: list[str]) -> list[Document]:
    """1 to 4 items in all, and 1 or 2 from each of 2 to 5 random categories."""
    parts = _categories(chance, names, chance.randint(2, 5))
    caps = [{"type": "cap", "items": part, "max": chance.randint(1, 2)} for part in parts]
    return [{"type": "cap", "max": chance.randint(1, 4)}, *caps]


def graphic(chance: Random, names: list[str]) -> list[Document]:
    vertices = [f"v{k}" for k in range(chance.randint(max(3, len(names) // 8), len(names) // 2))]
    return [{"type": "graphic", "edges": {name: chance.sample(vertices, 2) for name in names}}]


def linear(chance: Random, names: list[str]) -> list[Document]:
    size = chance.randint(len(names) // 8, len(names) // 2)
    vectors = {name: [0] * size for name in names}
    for vector in vectors.values():
        for k in chance.sample(range(size), chance.randint(1, 3)):
            vector[k] = chance.choice((-2, -1, 1, 2))
    return [{"type": "linear", "vectors": vectors}]


def differing(kind: Callable[[Random, list[str]], list[Document]], agents: int, items: int, seed: int) -> Document:
    """Uniformly random rankings, and a constraint of this kind for each agent."""
    chance = Random(seed)
    return _instance(chance, agents, items, lambda names: kind(chance, names))


def with_one_ranking(instance: Document) -> Document:
    agents = {name: agent | {"ranking": list(instance["items"])} for name, agent in instance["agents"].items()}
    return instance | {"agents": agents}


def partition(agents: int, items: int, seats: int, seed: int) -> Document:
    """Uniformly random rankings; everyone may take one item from each of 2 to 6 common categories."""
    chance = Random(seed)
    instance = _instance(chance, agents, items, None)
    parts = _categories(chance, instance["items"], chance.randint(2, 6))
    caps = [{"type": "cap", "items": part, "max": 1} for part in parts]
    return instance | {"items": dict.fromkeys(instance["items"], seats), "constraints": caps}


def one_item_each(agents: int, items: int, seats: int, seed: int) -> Document:
    instance = _instance(Random(seed), agents, items, None)
    return instance | {"items": dict.fromkeys(instance["items"], seats), "constraints": [{"type": "cap", "max": 1}]}


def with_priorities(document: Document, count: int) -> Document:
    chance = Random(0)
    agents = {name: agent | {"priority": chance.randrange(count)} for name, agent in document["agents"].items()}
    return document | {"agents": agents}


def with_everyone_placed(document: Document) -> Document:
    return document | {"agents": {name: agent | {"min": 1} for name, agent in document["agents"].items()}}


def projects(seats: int, floor: int) -> Document:
    """1,000 people with campus lists of 20, and 60 projects of one size. Everyone gets exactly one."""
    document = with_everyone_placed(campus("quota", 1000, 60))
    floors = [{"items": [item], "min": floor} for item in document["items"]]
    limits = {"items": dict.fromkeys(document["items"], seats), "constraints": [{"type": "cap", "max": 1}]}
    return document | limits | {"floors": floors}


def with_floors(document: Document, share: float, least: int) -> Document:
    """Return the instance with a third more seats, of which each item must fill this share, and everyone's `min`."""
    items = {item: seats * 4 // 3 for item, seats in document["items"].items()}
    floors = [{"items": [item], "min": int(share * seats)} for item, seats in items.items()]
    agents = {name: agent | {"min": least} for name, agent in document["agents"].items()}
    return document | {"items": items, "floors": floors, "agents": agents}


def full_lists(people: int, courses: int, each: int) -> Document:
    """Return a campus on which everyone lists every course and gets exactly so many, with floors of half the seats."""
    document = with_floors(campus("quota", people, courses), 0.5, each)
    for agent in document["agents"].values():
        agent["ranking"] = [*agent["ranking"], *(item for item in document["items"] if item not in agent["ranking"])]
    return document | {"constraints": [{"type": "cap", "max": each}]}
