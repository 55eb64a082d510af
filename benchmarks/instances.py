"""Seeded random instances for the benchmarks."""

from collections.abc import Callable
from random import Random
from typing import Any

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
    return [shuffled[start:end] for start, end in zip(cuts, cuts[1:], strict=False)]


def nested_caps(chance: Random, names: list[str]) -> list[Document]:
    """A cap on the whole, and on each part of a random recursive split; each allows 1 to half of its items."""
    caps = [{"type": "cap", "items": names, "max": chance.randint(1, max(1, len(names) // 2))}]
    if len(names) >= 8:
        for part in _categories(chance, names, chance.randint(2, 4)):
            caps += nested_caps(chance, part) if len(part) > 1 else []
    return caps


def small_nested_caps(chance: Random, names: list[str]) -> list[Document]:
    """1 to 4 items in all, and 1 or 2 from each of 2 to 5 random categories."""
    parts = _categories(chance, names, chance.randint(2, 5))
    caps = [{"type": "cap", "items": part, "max": chance.randint(1, 2)} for part in parts]
    return [{"type": "cap", "max": chance.randint(1, 4)}, *caps]


def graphic(chance: Random, names: list[str]) -> list[Document]:
    vertices = [f"v{k}" for k in range(chance.randint(len(names) // 8, len(names) // 2))]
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


def partition(agents: int, items: int, seed: int) -> Document:
    """Uniformly random rankings; everyone may take one item from each of 2 to 6 common categories."""
    chance = Random(seed)
    instance = _instance(chance, agents, items, None)
    parts = _categories(chance, instance["items"], chance.randint(2, 6))
    return instance | {"constraints": [{"type": "cap", "items": part, "max": 1} for part in parts]}


def one_item_each(agents: int, items: int, seats: int, seed: int) -> Document:
    instance = _instance(Random(seed), agents, items, None)
    return instance | {"items": dict.fromkeys(instance["items"], seats), "constraints": [{"type": "cap", "max": 1}]}


def with_seats(instance: Document, quota: int, seats: int) -> Document:
    return instance | {"items": dict.fromkeys(instance["items"], seats), "constraints": [{"type": "cap", "max": quota}]}


def theorem_5_family(agents: int) -> Document:
    extra = [f"o{k}" for k in range(6, 2 * agents + 1)]
    rankings = [[*"dabce", *extra], [*"dbeac", *extra], [*"adebc", *extra]]
    for i in range(4, agents + 1):
        own = [f"o{2 * i - 1}", f"o{2 * i}"]
        rankings.append([*own, *"abcde", *(item for item in extra if item not in own)])
    return {
        "items": [*"abcde", *extra],
        "constraints": [{"type": "cap", "items": [*"abc"], "max": 1}],
        "agents": {str(i): {"ranking": ranking} for i, ranking in enumerate(rankings, 1)},
    }
