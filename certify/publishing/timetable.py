"""Turns a drawn assignment into a timetable, by time slots or by periods. docs/draw.md specifies both."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import count

from certify.checker.instance import Instance
from certify.option_values import MAX_SLOTS
from certify.period_names import item_in_period, person_and_period
from exact.model.errors import BadInput, quoted

Assignment = Mapping[str, Sequence[str]]
Timetable = dict[str, dict[str, str]]  # for each person, her item in each slot or period in which she has one
Group = tuple[str, int]  # an item, and the number of one group of those who attend it


def slot_names(slots: int) -> tuple[str, ...]:
    if type(slots) is not int or not 1 <= slots <= MAX_SLOTS:
        raise BadInput("slots", f"expected a whole number from 1 to {MAX_SLOTS:,}, found {quoted(slots)}")
    return tuple(str(slot) for slot in range(1, slots + 1))


def by_slot(assignment: Assignment, slots: int) -> Timetable:
    """Return a timetable in which no one has two items at once, and each item is attended evenly.

    Those who get an item form groups of `slots` people, whose members attend it in different slots. People and groups
    are the two sides of a bipartite graph of degree at most `slots`, whose edges König's method colours.
    """
    meets: defaultdict[str | Group, dict[int, str | Group]] = defaultdict(dict)
    attending: Counter[str] = Counter()
    for person, items in assignment.items():
        if len(items) > slots:
            cause = f"{quoted(person)} has drawn {len(items)} items; give the number of slots that `solve` was given"
            raise BadInput("slots", cause)
        for item in items:
            group = item, attending[item] // slots
            attending[item] += 1
            slot, spare = (next(k for k in count(1) if k not in meets[end]) for end in (person, group))
            _exchange(meets, group, slot, spare)
            meets[person][slot], meets[group][slot] = group, person
    timetable = {who: {str(k): group[0] for k, group in sorted(meets[who].items())} for who in assignment}
    if fault := fault_in(timetable, assignment, slots):
        raise RuntimeError(f"the timetable is wrong: {fault}")
    return timetable


def _exchange(meets: Mapping[str | Group, dict[int, str | Group]], start: Group, slot: int, spare: int) -> None:
    """Free `slot` at `start`, by exchanging the two slots along the path that uses them in turn."""
    end: str | Group | None = start if slot in meets[start] else None
    while end is not None:
        onward, back = meets[end].pop(slot, None), meets[end].pop(spare, None)
        meets[end].update({k: other for k, other in ((spare, onward), (slot, back)) if other is not None})
        end, slot, spare = onward, spare, slot


def fault_in(timetable: Timetable, assignment: Assignment, slots: int) -> str | None:
    """Return why this is not an even timetable of the assignment, or None if it is one."""
    names = set(slot_names(slots))
    for person in {*assignment, *timetable}:
        own = timetable.get(person, {})
        if sorted(own.values()) != sorted(assignment.get(person, ())) or not names.issuperset(own):
            return f"{quoted(person)} does not have each drawn item in one slot"
    attendance = Counter(pair for own in timetable.values() for pair in own.items())
    for item in {item for _, item in attendance}:
        sizes = [attendance[slot, item] for slot in names]
        if max(sizes) - min(sizes) > 1:
            return f"{quoted(item)} has {min(sizes)} people in one slot and {max(sizes)} in another"
    return None


def periods_of(instance: Instance) -> dict[str, dict[str, str]]:
    """Return each person's agent in each of her periods, if the instance has separate periods, and else nothing.

    It has them if each agent is named "PERSON @ PERIOD" and may get at most one item, no item is listed in two periods,
    and some person has several.
    """
    agents: dict[str, dict[str, str]] = {}
    offered: dict[str, str] = {}
    for name, agent in instance.agents.items():
        person, period = person_and_period(name)
        if not person or any(offered.setdefault(item, period) != period for item in agent.tier):
            return {}
        caps = (rule for rule in agent.family.rules if rule.kind == "cap" and rule.scope.issuperset(agent.tier))
        if len(agent.tier) > 1 and all(rule.maximum > 1 for rule in caps):
            return {}
        agents.setdefault(person, {})[period] = name
    return agents if len(agents) < len(instance.agents) else {}


def by_period(assignment: Assignment, agents: Mapping[str, Mapping[str, str]]) -> Timetable:
    """Return the timetable of the people whose `agents` are those of `periods_of`. Items lose their period's name."""
    return {
        person: {
            period: item.removesuffix(item_in_period("", period)) or item
            for period, agent in own.items()
            for item in assignment[agent]
        }
        for person, own in agents.items()
    }
