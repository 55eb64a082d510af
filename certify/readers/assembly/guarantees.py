"""What people are promised: places given in advance, and minimums. A promise that breaks a limit is refused."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from certify.readers.assembly.draft import Draft, Limits, merged, tightest
from certify.readers.names import counted, listing
from exact.model.errors import BadInput, quoted
from exact.model.numbers import as_text


def apply_guarantees(draft: Draft) -> None:
    """Someone placed in advance ranks just her items, must get them all, and is served before everyone else."""
    partly = {}
    for person, items in draft.placed.items():
        periods = {draft.items[item].period for item in items}
        if items and (
            others := [own for period, own in draft.periods.get(person, {}).items() if period not in periods]
        ):
            partly[person] = merged(others)
    if len({draft.priorities.get(who, 0) for who in draft.rankings if who in partly or who not in draft.placed}) == 1:
        draft.priorities.clear()
    above_all = 1 + max([0, *draft.priorities.values()])
    for person in draft.placed:
        items = draft.placed[person] = draft.placed[person] or _first_listed(person, draft)
        for broken in _broken_limits(person, items, draft):
            raise BadInput("", f"{quoted(person)} is placed in {listing(items)}, but {broken}")
        if person not in partly:
            draft.rankings[person], draft.minimums[person], draft.priorities[person] = [items], len(items), above_all
    _check_seats(draft)
    for person, ranking in partly.items():
        draft.rankings[person] = [[_seat_set_aside(item, draft) for item in draft.placed[person]], *ranking]
    for person, least in draft.minimums.items():
        if (most := _most_items(person, draft)) is not None and least > most:
            cause = f"{quoted(person)} must get at least {counted(least, 'item')}, but {_at_most(most)}"
            raise BadInput("", cause)


def _seat_set_aside(name: str, draft: Draft) -> str:
    """Move one seat to an item that must be filled, and return its name.

    Someone who is placed in only some periods cannot be given a priority, which would favour her in the others too.
    """
    item, aside = draft.items[name], f"{name} [placed]"
    held = 1 + (draft.seats(aside) if aside in draft.items else 0)
    draft.items[name] = replace(item, seats=draft.seats(name) - 1, floor=item.floor and item.floor - 1)
    draft.items[aside] = replace(item, seats=held, floor=held)
    draft.pools = [([*items, aside] if name in items and held == 1 else items, most) for items, most in draft.pools]
    draft.clashes |= {(aside, other) for pair in draft.clashes if name in pair for other in pair if other != name}
    return aside


def _most_items(person: str, draft: Draft) -> int | None:
    most: int | None = tightest((draft.common.items, draft.personal.get(person, Limits()).items))
    return most


def _at_most(most: int) -> str:
    return f"may get at most {most}; --quota K or a personal limit changes that"


def _first_listed(person: str, draft: Draft) -> list[str]:
    """Where a column only says that she is placed, her list must leave no doubt where."""
    ranking = draft.rankings[person]
    if ranking and len(ranking[0]) == 1 and (len(ranking) == 1 or _most_items(person, draft) == 1):
        return ranking[0]
    cause = f"{quoted(person)} is placed in advance, but that person's choices do not show where"
    raise BadInput("", f"{cause}; write the items in that column instead")


def _broken_limits(person: str, items: list[str], draft: Draft) -> Iterator[str]:
    if (most := _most_items(person, draft)) is not None and len(items) > most:
        yield _at_most(most)
    kinds = Counter(category for item in items for category in draft.items[item].categories)
    cost = sum(draft.items[item].cost or 0 for item in items)
    for limits in (draft.common, draft.personal.get(person, Limits())):
        if limits.budget is not None and cost > limits.budget:
            yield f"that costs {as_text(cost)[:40]}, and the budget is {as_text(limits.budget)[:40]}"
        for category, number in kinds.items():
            if number > limits.categories.get(category, number):
                yield f"may get at most {limits.categories[category]} of {quoted(category)}"
    held = set(items)
    for one, other in draft.clashes if len(held) > 1 else ():
        if one in held and other in held:
            yield f"{quoted(one)} and {quoted(other)} clash"


def _check_seats(draft: Draft) -> None:
    holders: dict[str, list[str]] = {}
    for person, items in draft.placed.items():
        for item in items:
            holders.setdefault(item, []).append(person)
    for items, seats in [*(([item], draft.seats(item) * draft.slots) for item in holders), *draft.pools]:
        if len(people := [person for item in items for person in holders.get(item, ())]) > seats:
            cause = f"{listing(items)} may give out {counted(seats, 'seat')}, but placed there in advance: "
            raise BadInput("", cause + listing(people))
    for name in draft.items:
        if (floor := draft.items[name].floor or 0) > (seats := draft.seats(name)):
            cause = f"{quoted(name)} has a minimum of {floor}, but only {counted(seats, 'seat')}"
            raise BadInput("", f"{cause}; if that column is about something else, use --item-column min=none")
