"""The single changes that make an instance of the paper's model smaller."""

from collections.abc import Iterator
from itertools import combinations, permutations

from proofs.sweep.profiles import Agent, Profile, canonical, maximal_among


def smaller_profiles(profile: Profile) -> list[Profile]:
    """Return, up to renaming, each profile that one change makes smaller, smallest first."""
    bound = size_of(profile)
    candidates = sorted((size_of(other), other) for other in set(map(canonical, _changes(profile))))
    return [other for size, other in candidates if size < bound]


def size_of(profile: Profile) -> tuple[int, ...]:
    """Agents, items, distinct rankings, maximal bundles, the items in those, and pairs ranked against the alphabet."""
    bundles = [bundle for agent in profile for bundle in agent.maximal]
    return (
        len(profile),
        len(profile[0].ranking),
        len({agent.ranking for agent in profile}),
        len(bundles),
        sum(map(len, bundles)),
        sum(above > below for agent in profile for above, below in combinations(agent.ranking, 2)),
    )


def _changes(profile: Profile) -> Iterator[Profile]:
    items = profile[0].ranking
    if len(profile) > 2:
        yield from combinations(profile, len(profile) - 1)
    for item in items if len(items) > 1 else "":
        yield tuple(_without(item, agent, held=False) for agent in profile)
        yield tuple(_without(item, agent, held=True) for agent in profile)
    for one, other in permutations(set(profile), 2):
        yield tuple(a._replace(ranking=other.ranking) if a == one else a for a in profile)
    for k, agent in enumerate(profile):
        for ranking in _swaps(agent.ranking):
            yield (*profile[:k], agent._replace(ranking=ranking), *profile[k + 1 :])
        for maximal in {*_simpler(agent), *(other.maximal for other in profile)}:
            yield (*profile[:k], agent._replace(maximal=maximal), *profile[k + 1 :])
            yield tuple(a._replace(maximal=maximal) if a.maximal == agent.maximal else a for a in profile)


def _without(item: str, agent: Agent, *, held: bool) -> Agent:
    """Delete the item or, if `held`, contract it. Either keeps a matroid a matroid."""
    bundles = [bundle for bundle in agent.maximal if held and item in bundle] or agent.maximal
    return Agent(agent.ranking.replace(item, ""), maximal_among(bundle.replace(item, "") for bundle in bundles))


def _swaps(ranking: str) -> Iterator[str]:
    return (ranking[:k] + ranking[k + 1] + ranking[k] + ranking[k + 2 :] for k in range(len(ranking) - 1))


def _simpler(agent: Agent) -> Iterator[tuple[str, ...]]:
    yield maximal_among([agent.ranking])
    for item in agent.ranking:
        yield maximal_among(bundle + item for bundle in agent.maximal)
        yield maximal_among(bundle.replace(item, "") for bundle in agent.maximal)
    for bundle in agent.maximal:
        others = ["", *(other for other in agent.maximal if other != bundle)]
        yield maximal_among(others)
        for item in agent.ranking:
            yield maximal_among([*others, set(bundle) ^ {item}])
