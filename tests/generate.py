"""Seeded random instances and lotteries, small enough for brute force."""

from fractions import Fraction
from itertools import combinations

MATROIDS = ("none", "nested", "graphic", "linear", "truncated")
ANY = (*MATROIDS, "crossing", "budget", "conflicts", "sets")


def some(rng, items, least=1):
    return rng.sample(items, rng.randint(min(least, len(items)), len(items)))


def constraints(rng, items, kinds=ANY):
    kind = rng.choice(kinds)
    if kind == "nested":
        outer = some(rng, items, 2)
        parts = [outer, some(rng, outer), [item for item in items if item not in outer], items]
        return [{"type": "cap", "items": part, "max": rng.randint(0, 4) // 2 + 1} for part in some(rng, parts)]
    if kind == "crossing":
        return [{"type": "cap", "items": some(rng, items, 2), "max": rng.choice((0, 1, 1, 1, 2))} for _ in range(2)]
    if kind == "budget":
        costs = {item: f"{rng.randint(0, 9)}/{rng.randint(1, 2)}" for item in some(rng, items, 3)}
        return [{"type": "budget", "costs": costs, "max": f"{rng.randint(6, 18)}/2"}]
    if kind == "conflicts":
        return [{"type": "conflicts", "pairs": [list(p) for p in combinations(items, 2) if rng.random() < 0.35]}]
    if kind == "sets":
        return [{"type": "sets", "maximal": [some(rng, items)[:3] for _ in range(rng.randint(1, 4))]}]
    if kind in ("graphic", "truncated"):
        vertices = "uvwxyz"[: rng.randint(2, max(3, len(items) // 2 + 1))]
        edges = {item: rng.sample(vertices, 2) if rng.random() < 0.95 else ["u", "u"] for item in some(rng, items, 4)}
        return [{"type": "graphic", "edges": edges}] + [{"type": "cap", "max": 2}] * (kind == "truncated")
    if kind == "linear":
        size = rng.randint(2, 3)
        vectors = {item: [rng.choice((0, 0, 1, -1, "1/2")) for _ in range(size)] for item in some(rng, items, 4)}
        return [{"type": "linear", "vectors": vectors}]
    return []


def ranking(rng, items, ties, short):
    listed = some(rng, items, 0) if short and rng.random() < 0.4 else rng.sample(items, len(items))
    tiers = []
    for item in listed:
        if tiers and ties and rng.random() < 0.3:
            tiers[-1].append(item)
        else:
            tiers.append([item])
    return [tier if len(tier) > 1 else tier[0] for tier in tiers]


def instance(rng, agents=None, items=None, kinds=ANY, *, ties=True, pools=True, one_ranking=False, one_family=False):
    """About a third are in the paper's own model. The rest have supplies, ties, short lists or pools."""
    plain = rng.random() < 0.35
    count = agents or rng.choice((1, 2, 2, 2, 3, 3))
    names = list("abcdefghijklmnop"[: items or rng.randint(2, 4 if count > 2 else 5)])
    document = {"items": names if plain else {item: rng.choice((0, 1, 1, 1, 1, 2, 2)) for item in names}}
    if pools and not plain and rng.random() < 0.4:
        groups = [some(rng, names, 2)]
        groups.append(some(rng, names if kinds == ANY else groups[0]))
        document["pools"] = [
            {"items": group, "max": rng.randint(0, 5) // 2 + (k == 0)} for k, group in enumerate(groups)
        ]
    shared = one_family or rng.random() < 0.25
    if shared:
        document["constraints"] = constraints(rng, names, kinds)
    common = ranking(rng, names, ties and not plain, not plain)
    document["agents"] = {
        f"p{k}": {
            "ranking": common
            if one_ranking or rng.random() < 0.3
            else ranking(rng, names, ties and not plain, not plain),
            "constraints": [] if shared else constraints(rng, names, kinds),
        }
        for k in range(count)
    }
    return document


def lottery(rng, truth):
    """A mixture of assignments that mostly cannot be improved one by one, which makes for close verdicts."""
    good = [a for a in truth.assignments if truth.counts([(1, a)]) in truth.vectors]
    picks = [rng.choice(good if rng.random() < 0.9 else truth.assignments) for _ in range(rng.randint(1, 4))]
    weights = [rng.choice((1, 1, 2, 3, Fraction(1, 10**30))) for _ in picks]
    return [(Fraction(weight) / sum(weights), pick) for weight, pick in zip(weights, picks, strict=True)]


def as_document(outcomes):
    return {
        "lottery": [
            {"probability": str(p), "assignment": {who: sorted(bundle) for who, bundle in given.items()}}
            for p, given in outcomes
        ]
    }


def quotas(rng, most_agents=12, most_items=9, *, tangled=False):
    """Personal quotas alone, with few distinct numbers and rankings, so that many things happen at the same time.

    A `tangled` one is always drawn with ties, pools and priorities together.
    """
    names = [f"e{k}" for k in range(rng.randint(1 + tangled, most_items))]
    seats = rng.choice(((1,), (1, 2), (2,), (0, 1, 2, 3), (2, 3, 4, 6)))
    document = {"items": {item: rng.choice(seats) for item in names}, "pools": [], "agents": {}}
    parts = [rng.sample(names, len(names))] if rng.random() < 0.3 or tangled else []
    while parts:
        part = parts.pop()
        if rng.random() < 0.6 or (tangled and not parts and not document["pools"]):
            document["pools"].append({"items": part, "max": rng.randint(0, sum(map(document["items"].get, part)))})
        if len(part) > 2:
            cut = rng.randint(1, len(part) - 1)
            parts += [part[:cut], part[cut:]]
    ties, short, noise = (
        rng.choice((0.3, 0.7) if tangled else (0, 0, 0.3, 0.7)),
        rng.random() < 0.5,
        rng.choice((1, 3, 30)),
    )
    sizes = rng.choice(((2,), (3,), (1, 2, 3), (0, 1, 2, 3, 4, 9)))
    agents = []
    for _ in range(rng.randint(1 + tangled, most_agents)):
        order = sorted(names, key=lambda item: names.index(item) + rng.gauss(0, noise))
        tiers = []
        for item in order[: rng.randint(0, len(order))] if short and rng.random() < 0.5 else order:
            if not tiers or rng.random() >= ties:
                tiers.append([])
            tiers[-1].append(item)
        fresh = {"ranking": tiers, "constraints": [{"type": "cap", "max": rng.choice(sizes)}]}
        agents.append(rng.choice(agents) if agents and rng.random() < 0.2 else fresh)
    document["agents"] = {f"p{k}": agent for k, agent in enumerate(agents)}
    return with_priorities(rng, document) if tangled else document


def gates(inputs):
    """An instance whose clearing times solve y(v) = min(1, 2 − y(a) − y(b)), where `inputs[v]` is (a, b) or ()."""
    items, kinds = {"g": 2 * len(inputs)}, []
    for v, feeding in enumerate(inputs):
        items |= {f"e{v}": 5, f"f{v}": 3 + 4 * sum(pair.count(v) for pair in inputs)}
        kinds += [([f"e{v}", f"f{v}"], 1), (["g", f"f{v}"], 2), *(([f"f{u}", f"e{v}"], 2) for u in feeding)]
    agents = [{"ranking": ranking, "constraints": [{"type": "cap", "max": quota}]} for ranking, quota in kinds * 4]
    return {"items": items, "agents": {f"t{k}": agent for k, agent in enumerate(agents)}}


def with_priorities(rng, document):
    agents = {who: agent | {"priority": rng.choice((0, 0, 1, 1, -2))} for who, agent in document["agents"].items()}
    return document | {"agents": agents}


def with_floors(rng, document):
    """Floors that nest with the pools, and minimums. They may be impossible to meet."""
    items = list(document["items"])
    sets = [[item] for item in items] + [items] + [pool["items"] for pool in document.get("pools", [])]
    floors = [
        {"items": members, "min": rng.randint(1, 1 + len(members) // 2)} for members in sets if rng.random() < 0.25
    ]
    share = rng.choice((0, 0.5, 1))
    agents = {who: a | {"min": int(rng.random() < share)} for who, a in document["agents"].items()}
    return document | {"floors": floors, "agents": agents}


def with_everything(rng, kinds=ANY):
    """A small instance in which each feature is drawn apart from the others, so that every pair of them meets."""
    document = quotas(rng, 4, 4, tangled=rng.random() < 0.5)
    for who, agent in document["agents"].items():
        more = constraints(rng, list(document["items"]), kinds) if len(document["items"]) > 1 else []
        document["agents"][who] = agent | {"constraints": agent["constraints"] + more * (rng.random() < 0.5)}
    for add in (with_priorities, with_floors):
        document = add(rng, document) if rng.random() < 0.5 else document
    return document


def with_rules(rng, kinds=("none", "nested")):
    """A small instance with floors, priorities or both."""
    document = instance(rng, rng.choice((2, 3, 3)), None, kinds)
    if rng.random() < 0.5:
        document["constraints"] = [*document.get("constraints", []), {"type": "cap", "max": rng.choice((1, 1, 2))}]
    for add in rng.choice(([with_floors], [with_priorities], [with_floors, with_priorities])):
        document = add(rng, document)
    return document


def campus(rng, kind, people, courses):
    """Up to three courses each, with correlated tastes and too few seats. `kind` names what else limits a person."""
    names = [f"c{k}" for k in range(courses)]
    popularity = {name: rng.gauss(0, 1) for name in names}
    slots = {name: (start := rng.randrange(courses), start + rng.randint(0, 2)) for name in names}
    clashes = [[a, b] for a, b in combinations(names, 2) if slots[a][0] <= slots[b][1] and slots[b][0] <= slots[a][1]]
    constraints = {
        "quota": [],
        "categories": [{"type": "cap", "items": names[k::2], "max": 2} for k in range(2)],
        "clashes": [{"type": "conflicts", "pairs": clashes}],
        "credits": [{"type": "budget", "costs": {name: rng.choice((2, 3, 5)) for name in names}, "max": 7}],
    }[kind]
    tastes = ({name: popularity[name] + rng.gauss(0, 1) for name in names} for _ in range(people))
    return {
        "items": {name: max(1, round(2.2 * people / courses * rng.uniform(0.5, 1.5))) for name in names},
        "constraints": [{"type": "cap", "max": 3}, *constraints],
        "agents": {f"s{k}": {"ranking": sorted(names, key=t.get, reverse=True)} for k, t in enumerate(tastes)},
    }
