"""An instance of the paper's model as a value that can be compared, renamed and hashed."""

import hashlib
import json
from collections.abc import Iterable
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

from proofs.samples import Cell
from proofs.smt.families import Family, generated_by, is_matroid, letters


class Agent(NamedTuple):
    """Items are letters: a ranking is a word, and so is each maximal bundle."""

    ranking: str
    maximal: tuple[str, ...]

    @property
    def family(self) -> Family:
        return generated_by(*self.maximal)


Profile: TypeAlias = tuple[Agent, ...]


def maximal_among(bundles: Iterable[Iterable[str]]) -> tuple[str, ...]:
    kept: list[frozenset[str]] = []
    for bundle in sorted(set(map(frozenset, bundles)), key=len, reverse=True):
        if not any(bundle < other for other in kept):
            kept.append(bundle)
    return _spelled(kept)


def _spelled(bundles: Iterable[Iterable[str]]) -> tuple[str, ...]:
    return tuple(sorted("".join(sorted(bundle)) for bundle in bundles))


def canonical(profile: Profile) -> Profile:
    """The same value for all profiles that differ only in the names of items and agents."""
    return min(_named_after(ranking, profile) for ranking in {agent.ranking for agent in profile})


def _named_after(ranking: str, profile: Profile) -> Profile:
    names = str.maketrans(ranking, letters(len(ranking)))
    renamed = (Agent(a.ranking.translate(names), _spelled(b.translate(names) for b in a.maximal)) for a in profile)
    return tuple(sorted(renamed))


def key_of(profile: Profile) -> str:
    return hashlib.sha256(json.dumps(profile).encode()).hexdigest()[:16]


def cell_of(profile: Profile) -> Cell:
    """The narrowest cell that holds the profile."""
    constraints = {agent.maximal for agent in profile}
    return Cell(
        two_agents=len(profile) == 2,
        matroids=all(map(are_bases, constraints)),
        same_constraints=len(constraints) == 1,
        same_rankings=len({agent.ranking for agent in profile}) == 1,
    )


@lru_cache(maxsize=4096)
def are_bases(maximal: tuple[str, ...]) -> bool:
    return len(set(map(len, maximal))) == 1 and is_matroid(generated_by(*maximal))


def document_of(profile: Profile) -> dict[str, Any]:
    agents = {
        str(number): {
            "ranking": list(agent.ranking),
            "constraints": [{"type": "sets", "maximal": [list(bundle) for bundle in agent.maximal]}],
        }
        for number, agent in enumerate(profile, 1)
    }
    return {"items": sorted(profile[0].ranking), "agents": agents}


def profile_of(document: dict[str, Any]) -> Profile:
    """Return the profile that `document_of` wrote."""
    agents = document["agents"].values()
    return tuple(Agent("".join(a["ranking"]), tuple(map("".join, a["constraints"][0]["maximal"]))) for a in agents)
