"""What `solve` says beside its verdicts: what is proved after `undecided`, and what to try next."""

from contextlib import suppress
from dataclasses import replace

from certify.figures import amount
from certify.running.result import Result
from exact.model.constraints import NOTHING
from exact.model.instance import Instance
from exact.model.job import Undecided
from exact.model.lottery import Lottery
from exact.properties.floors import some_assignment

_CELLS_THAT_A_SEARCH_MAY_SETTLE = 1_000


def what_is_proved(result: Result) -> str:
    proved = [name for name, verdict in result.verdicts.items() if verdict]
    if not proved:
        return "Nothing is proved of this lottery."
    listed = ", ".join(proved[:-1]) + " and " * (len(proved) > 1) + proved[-1]
    envy = f" No one's envy exceeds {amount(result.max_envy)} expected items." if result.max_envy else ""
    return f"This lottery is proved {listed}.{envy}"


def next_step(instance: Instance, result: Result, aim: str, keep: str) -> str:
    """After `undecided`."""
    verdicts = result.verdicts
    if keep == "sd-envy-free" and verdicts.get(keep):
        return "Next: draw from it if you can accept the trade that it leaves open, or omit --keep to be efficient."
    if not verdicts.get("sd-efficient") or verdicts.get(aim) is None:
        return "Next: raise --time-limit, which ended the work before a lottery was proved efficient and measured."
    steps = ["draw from it if that envy is acceptable" if result.max_envy else "draw from it as it is"]
    if verdicts.get("possible-envy-free") and aim == "sd-envy-free":
        steps.append("ask only for the weaker promise with --aim possible-envy-free")
    if instance.has_floors:
        steps.append('lower the floors, or lengthen short lists with --last ""')
    elif keep != "sd-envy-free":
        steps.append("give up some efficiency for no envy with --keep sd-envy-free")
    if sum(len(instance.agents[group[0]].tier) for group in instance.groups) <= _CELLS_THAT_A_SEARCH_MAY_SETTLE:
        steps.append("raise --time-limit, which may settle an instance this small")
    return f"Next: {'; or '.join(steps)}."


def placing_everyone(instance: Instance, lottery: Lottery) -> list[str]:
    """A note, if someone may get nothing although some assignment gives everyone an item."""
    unlucky = sum(NOTHING in bundles for bundles in lottery.held)
    if not unlucky or sum(instance.supply) < lottery.size:
        return []
    with suppress(Undecided):
        if _can_place_everyone(instance):
            who = f"{unlucky:,} people" if unlucky > 1 else "One person"
            how = "requires that" if instance.is_flow else "requires that, but only under nested caps"
            return [f"{who} may get nothing, although an assignment places everyone: --min 1 {how}."]
    return []


def _can_place_everyone(instance: Instance) -> bool:
    """Return whether an assignment is found that gives everyone an item. One greedy pass mostly spares the flow."""
    left, picks = list(instance.supply), []
    for agent in instance.agents:
        if not agent.family.items:
            return False
        picks.append(max(agent.family.items, key=left.__getitem__))
        left[picks[-1]] -= 1
    if instance.allows(tuple(frozenset({item}) for item in picks)):
        return True
    needy = tuple(replace(agent, least=agent.least or 1) for agent in instance.agents)
    return some_assignment(replace(instance, agents=needy)) is not None
