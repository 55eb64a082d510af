"""What can keep a method from applying to an instance.

Each function returns a sentence for the user if the instance has the obstacle that the function is named for, and None
if it has not. In the sentence, "it" is the method.
"""

from exact.model.constraints import all_nested
from exact.model.errors import quoted
from exact.model.instance import Instance
from exact.properties.equal_treatment import same_family


def not_two_agents(instance: Instance) -> str | None:
    count = len(instance.agents)
    return None if count == 2 else f"it needs exactly two agents, and there are {count}"


def not_matroids(instance: Instance) -> str | None:
    for agent in instance.agents:
        if not agent.family.is_matroid:
            return f"it needs matroid constraints, and those of {quoted(agent.name)} are not known to form a matroid"
    return crossing_pools(instance)


def crossing_pools(instance: Instance) -> str | None:
    return None if all_nested(instance.pools) else "it needs nested or disjoint pools, and two pools cross"


def has_rules(instance: Instance) -> str | None:
    return "it knows no floors, minimums or priorities" if instance.has_rules else None


def has_pools(instance: Instance) -> str | None:
    return "it needs an instance without pools" if instance.pools else None


def rankings_differ(instance: Instance) -> str | None:
    for agent in instance.agents[1:]:
        if agent.tier != instance.agents[0].tier:
            first = quoted(instance.agents[0].name)
            return f"it needs one common ranking, and those of {first} and {quoted(agent.name)} differ"
    return None


def has_ties(instance: Instance) -> str | None:
    tied = next((agent for agent in instance.agents if not agent.is_strict), None)
    return f"it needs rankings without ties, and that of {quoted(tied.name)} has one" if tied else None


def constraints_differ(instance: Instance) -> str | None:
    for agent in instance.agents[1:]:
        if not same_family(agent.family, instance.agents[0].family):
            first = quoted(instance.agents[0].name)
            return f"it needs identical constraints, and those of {first} and {quoted(agent.name)} differ"
    return None
