"""Random instances beyond the paper's model: with quotas, supplies, ties, short lists and floors."""

from collections import Counter
from random import Random
from typing import NamedTuple

from proofs.samples import Cell
from proofs.smt.families import letters
from proofs.smt.instance import Document
from proofs.sweep.documents import as_ranking, tiers, with_items
from proofs.sweep.profiles import Profile, are_bases, document_of, maximal_among


class Extensions(NamedTuple):
    """The defaults are the paper's model."""

    quota: int | None = None  # each agent's only constraint is a quota from 1 to this
    supply: int = 1  # each item's supply is from 1 to this
    ties: bool = False
    short_lists: bool = False
    floors: bool = False  # only with a quota

    def words(self) -> list[str]:
        """Return a phrase for each extension that is on."""
        on = ((name, value) for name, value in self._asdict().items() if value != self._field_defaults[name])
        return [name.replace("_", " ") + ("" if value is True else f" {value}") for name, value in on]


def extended(random: Random, profile: Profile, cell: Cell, extensions: Extensions) -> Document:
    """Return the profile as an instance with these extensions, drawn so that it stays in the cell."""
    document = document_of(profile)
    document["items"] = {item: random.randint(1, extensions.supply) for item in document["items"]}
    agents = list(document["agents"].values())
    for k, agent in enumerate(agents):
        own = _ranking(random, agent["ranking"], extensions)
        agent["ranking"] = agents[0]["ranking"] if k and cell.same_rankings else own
        if extensions.quota:
            quota = [{"type": "cap", "max": random.randint(1, extensions.quota)}]
            agent["constraints"] = agents[0]["constraints"] if k and cell.same_constraints else quota
    if extensions.floors:
        _add_floors(random, document, cell)
    return document


def _ranking(random: Random, items: list[str], extensions: Extensions) -> list[str | list[str]]:
    length = random.randint(1, len(items)) if extensions.short_lists and random.random() < 0.5 else len(items)
    places: list[list[str]] = []
    for item in items[:length]:
        if not (places and extensions.ties and random.random() < 1 / 3):
            places.append([])
        places[-1].append(item)
    return as_ranking(list(map(sorted, places)))


def _add_floors(random: Random, document: Document, cell: Cell) -> None:
    """Add nested floors and minimums that one random assignment meets, so that they can always be met together."""
    agents, supply = document["agents"], document["items"]
    taken, bundles = Counter[str](), {name: set[str]() for name in agents}
    wishes = [(name, item) for name, agent in agents.items() for place in tiers(agent) for item in place]
    for name, item in random.sample(wishes, len(wishes)):
        if len(bundles[name]) < agents[name]["constraints"][0]["max"] and taken[item] < supply[item]:
            bundles[name].add(item)
            taken[item] += 1
    order = random.sample(list(supply), len(supply))
    groups = [sorted(group) for group in (order[:1], order[1:2], order[:2], order[2:]) if random.random() < 0.5]
    seats = [sum(taken[item] for item in group) for group in groups]
    floors = [{"items": group, "min": random.randint(1, k)} for group, k in zip(groups, seats, strict=True) if k]
    if floors:
        document["floors"] = floors
    shared = random.randint(0, min(map(len, bundles.values())))
    for name, agent in agents.items():
        if least := shared if cell.same_constraints else random.randint(0, len(bundles[name])):
            agent["min"] = least


def narrowest_cell(document: Document) -> Cell:
    """Return the narrowest cell that holds an instance from `extended`, or one that was shrunk from it."""
    agents = document["agents"].values()
    rules = [rule for agent in agents for rule in agent.get("constraints", ()) if rule["type"] == "sets"]
    return Cell(
        two_agents=len(agents) == 2,
        matroids=all(are_bases(maximal_among([*rule["maximal"], ""])) for rule in rules),
        same_constraints=len({repr((agent.get("constraints"), agent.get("min"))) for agent in agents}) == 1,
        same_rankings=len({repr(agent["ranking"]) for agent in agents}) == 1,
    )


def renumbered(document: Document) -> Document:
    """Return the instance with agents 1, 2, ... and items a, b, ... in the order in which they are first ranked."""
    ranked = (item for agent in document["agents"].values() for place in tiers(agent) for item in place)
    order = list(dict.fromkeys([*ranked, *document["items"]]))
    renamed = with_items(document, dict(zip(order, letters(len(order)), strict=True)))
    return renamed | {"agents": {str(number): agent for number, agent in enumerate(renamed["agents"].values(), 1)}}
