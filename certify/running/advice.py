"""What `solve` says beside its verdicts: what is proved after `undecided`, and what to try next."""

from contextlib import suppress
from dataclasses import replace

from certify.checker.showing import readable
from certify.running.result import Result
from exact.model import thresholds
from exact.model.constraints import NOTHING
from exact.model.instance import Instance
from exact.model.job import Undecided
from exact.model.lottery import Lottery
from exact.properties.floors import some_assignment


def what_is_proved(result: Result) -> str:
    """Return the sentence with which an undecided result opens."""
    proved = [name for name, verdict in result.verdicts.items() if verdict]
    if not proved:
        return "Nothing is proved of this lottery."
    listed = ", ".join(proved[:-1]) + " and " * (len(proved) > 1) + proved[-1]
    envy = f" The largest envy is {readable(result.max_envy)} expected items." if result.max_envy else ""
    return f"This lottery is proved {listed}.{envy}"


def next_step(instance: Instance, result: Result, aim: str, keep: str) -> str:
    """Return the note that says what to try after `undecided`."""
    verdicts = result.verdicts
    if keep == "sd-envy-free" and verdicts.get(keep):
        return (
            "Next: draw from it if you can accept the trade that it leaves open; or omit --keep, and add --aim best "
            "for an efficient lottery with a promise."
        )
    if verdicts.get("no-worse-off") and len(instance.priorities) > 1:
        return (
            "Next: draw from it as it is. Under priorities, efficiency may need a lower priority to give way, which "
            "the baseline forbids. Use --aim best without a baseline to put efficiency first."
        )
    if not verdicts.get("sd-efficient") or verdicts.get(aim) is None:
        return "Next: raise --time-limit, which ended the work before a lottery was proved efficient and measured."
    steps = ["run again with --aim best, for the strongest promise that can be certified here"]
    steps.append("draw from this lottery if its envy is acceptable" if result.max_envy else "draw from it as it is")
    if instance.has_floors:
        steps.append('lower the floors, or lengthen short lists with --last ""')
    elif keep != "sd-envy-free":
        steps.append("give up some efficiency for no envy with --keep sd-envy-free")
    if instance.cells <= thresholds.MOST_CELLS_TO_SETTLE:
        steps.append("raise --time-limit, which may settle an instance this small")
    return f"Next: {'; or '.join(steps)}."


def placing_everyone(instance: Instance, lottery: Lottery) -> list[str]:
    """Return a note if someone may get nothing although some assignment gives everyone an item."""
    unlucky = sum(NOTHING in bundles for bundles in lottery.held)
    if not unlucky or sum(instance.supply) < lottery.size:
        return []
    with suppress(Undecided):
        if _can_place_everyone(instance):
            who = f"{unlucky:,} people" if unlucky > 1 else "One person"
            return [f"{who} may get nothing, although an assignment places everyone: --min 1 requires that."]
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
