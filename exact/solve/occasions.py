"""When each strategy of the plan applies. Every function returns whether what its name says is true of a situation."""

from exact.mechanisms import obstacles
from exact.mechanisms.theorems import THEOREMS
from exact.model import thresholds
from exact.solve.situation import Situation


def may_choose(situation: Situation) -> bool:
    """No fixed rule that was named has given its lottery, and no baseline rules out the other methods."""
    return not situation.is_settled and not situation.request.baseline


def lacks_efficient(situation: Situation) -> bool:
    return may_choose(situation) and not situation.efficient


def has_nothing(situation: Situation) -> bool:
    return not situation.answer


def theorem_covers(name: str, situation: Situation) -> bool:
    """Under quotas with ties planning is left to do it, because that spreads the indifferent over the seats."""
    request = situation.request
    wanted = request.method == "auto" and request.aim != "sd-proportional"
    is_for_planning = only_quotas(situation) and not request.instance.is_strict
    return (
        wanted and not is_for_planning and lacks_efficient(situation) and not THEOREMS[name].obstacle(request.instance)
    )


def wants_equal_shares(situation: Situation) -> bool:
    return may_choose(situation) and situation.request.aim == "sd-proportional"


def one_item_each(situation: Situation) -> bool:
    """Everyone takes one item from a strict ranking, with nested pools and no floors or priorities."""
    instance = situation.request.instance
    simple = all(agent.family.size <= 1 and agent.is_strict for agent in instance.agents)
    return lacks_efficient(situation) and simple and instance.resources_nest and not instance.has_rules


def pools_nest(situation: Situation) -> bool:
    return may_choose(situation) and not obstacles.crossing_pools(situation.request.instance)


def only_quotas(situation: Situation) -> bool:
    return pools_nest(situation) and all(agent.family.is_quota for agent in situation.request.instance.agents)


def floors_bind_under_quotas(situation: Situation) -> bool:
    return only_quotas(situation) and floors_bind_in_a_flow(situation)


def floors_bind_in_a_flow(situation: Situation) -> bool:
    instance = situation.request.instance
    return lacks_efficient(situation) and instance.has_floors and instance.is_flow


def keeps_envy_free(situation: Situation) -> bool:
    return situation.request.keep == "sd-envy-free"


def seeks_less_envy(situation: Situation) -> bool:
    """The aim is about envy, and is not known to be out of reach. For `best` it must also be quick to reach."""
    request = situation.request
    if not may_choose(situation) or request.aim == "sd-proportional" or situation.refutation:
        return False
    is_small = request.instance.cells <= thresholds.MOST_CELLS_TO_SETTLE
    return request.aim != "best" or is_small or situation.may_be_settled()


def tiny(situation: Situation) -> bool:
    """The complete search ends before planning would have loaded NumPy."""
    instance = situation.request.instance
    is_tiny = instance.cells <= thresholds.MOST_CELLS_OF_TINY and not instance.has_rules
    return is_tiny and situation.request.aims[0] == "sd-envy-free" and seeks_less_envy(situation)


def eating_is_quick(situation: Situation) -> bool:
    """Where floors bind in a flow, it has been tried already or planning has done better."""
    instance = situation.request.instance
    if (instance.has_floors and instance.is_flow) or not seeks_less_envy(situation):
        return False
    cells = len(situation.request.neutral.groups) * len(instance.items)
    if not instance.is_matroidal:
        return cells <= thresholds.MOST_CELLS_TO_EAT_OTHERWISE
    return cells <= thresholds.MOST_CELLS_TO_EAT_WITH_MATROIDS or (instance.is_strict and not instance.has_floors)


def may_concede(situation: Situation) -> bool:
    request = situation.request
    return seeks_less_envy(situation) and request.aim == "sd-envy-free" and not request.instance.is_matroidal


def wants_no_one_worse_off(situation: Situation) -> bool:
    return not situation.is_settled and situation.would_welcome("no-worse-off")


def has_only_a_baseline(situation: Situation) -> bool:
    return has_nothing(situation) and situation.request.baseline is not None
