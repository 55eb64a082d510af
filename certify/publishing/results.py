"""What a draw means for each person and each item, with the names and details that the certificate does not have."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from certify.checker.verify import Verified
from certify.period_names import item_in_period
from certify.publishing.draw import Draw
from certify.publishing.reasons import Outcome
from certify.publishing.timetable import periods_of
from certify.publishing.waiting_lists import waiting_lists
from exact.model.errors import BadInput, several_quoted

if TYPE_CHECKING:
    from certify.readers.contacts import Contacts


class Place(NamedTuple):
    """An item that a person got."""

    item: str  # as the instance names it
    period: str | None  # its slot or separate period, if there are any
    rank: int  # 1 for her first choice; tied items share a rank
    odds: Fraction  # her chance of it before the draw


class PersonResult(NamedTuple):
    name: str
    code: str | None  # what the certificate calls her, if a key was given
    places: tuple[Place, ...]  # in the order of the periods if there are any, and else best first
    reason: str  # why she missed a better choice, in a sentence for each separate period; empty if she missed none
    details: Mapping[str, str]  # from the contacts, by heading


class Results(NamedTuple):
    draw: Draw
    people: tuple[PersonResult, ...]
    rosters: Mapping[str, tuple[str, ...]]  # for every item, the names of those who got it
    waiting_lists: Mapping[str, tuple[str, ...]]  # for every full item, the names of those who wait, in order
    notes: tuple[str, ...]  # what was understood of the contacts
    listed_details: tuple[str, ...]  # the headings of the details that rosters and waiting lists show too

    def workbook(self) -> bytes:
        """Return the xlsx file of `draw --results`, with the sheets People, Items and Waiting lists."""
        from certify.publishing.result_sheets import result_sheets
        from certify.publishing.workbook import workbook

        return workbook(result_sheets(self))


def results_of(verified: Verified, drawn: Draw, key: bytes | None = None, contacts: Path | None = None) -> Results:
    """Return the results of this draw. People are in the order of the key if there is one, or else of the instance."""
    agents = agents_of(verified)
    names = {person: person for person in agents} if key is None else _decoded(list(agents), key)
    outcome = Outcome(verified, drawn.assignment)
    found = _contacts(contacts, list(names.values()), verified) if contacts else None
    headings = distinct(found.headings) if found else []
    people = tuple(
        PersonResult(
            name,
            None if key is None else person,
            places_of(verified, drawn, person, agents[person]),
            " ".join(filter(None, map(outcome.reason, agents[person].values()))),
            dict(zip(headings, found.details.get(name, [""] * len(headings)), strict=True)) if found else {},
        )
        for person, name in names.items()
    )
    rosters: dict[str, list[str]] = {item: [] for item in verified.instance.supply}
    for result in people:
        for place in result.places:
            rosters[place.item].append(result.name)
    name_of = {agent: names[person] for person, own in agents.items() for agent in own.values()}
    waiting = waiting_lists(outcome, drawn.sha256, drawn.seed)
    return Results(
        drawn,
        people,
        {item: tuple(sorted(roster, key=str.casefold)) for item, roster in rosters.items()},
        {item: tuple(name_of[agent] for agent in line) for item, line in waiting.items()},
        found.notes if found else (),
        tuple(headings[k] for k in found.on_lists) if found else (),
    )


def agents_of(verified: Verified) -> Mapping[str, Mapping[str, str]]:
    """Return each person's agent in each separate period. Without such periods she has one, in the period ""."""
    return periods_of(verified.instance) or {who: {"": who} for who in verified.instance.agents}


def places_of(verified: Verified, drawn: Draw, person: str, agents: Mapping[str, str]) -> tuple[Place, ...]:
    """Return what the person got. `agents` is her entry in `agents_of`."""
    slot_of = {item: slot for slot, item in drawn.timetable[person].items()} if drawn.slots else {}
    places = (
        Place(
            item,
            slot_of.get(item, period) if drawn.periods else None,
            verified.instance.agents[agent].tier[item] + 1,
            verified.marginals[agent][item],
        )
        for period, agent in agents.items()
        for item in drawn.assignment[agent]
    )
    return tuple(sorted(places, key=lambda place: drawn.periods.index(place.period) if drawn.periods else place.rank))


def short_name(place: Place) -> str:
    """Return the item's name without its period, for where the period is shown beside it."""
    return place.item.removesuffix(item_in_period("", place.period)) or place.item if place.period else place.item


def distinct(headings: Sequence[str]) -> list[str]:
    """Return the headings with a number after each that repeats an earlier one, since a mail merge goes by them."""
    taken: dict[str, str] = {}
    for heading in headings:
        free = next(text for text in _numbered(heading) if text.casefold() not in taken)
        taken[free.casefold()] = free
    return list(taken.values())


def _numbered(heading: str) -> Iterator[str]:
    yield heading
    yield from (f"{heading} ({k})" for k in count(2))


def _decoded(codes: Sequence[str], key: bytes) -> dict[str, str]:
    from certify.readers.key_file import people_in

    known, used = people_in(key), set(codes)
    if unknown := [code for code in codes if code not in known]:
        raise BadInput("key", f"this is not the key of this certificate: it lacks {several_quoted(unknown)}")
    return {code: person for code, person in known.items() if code in used}


def _contacts(path: Path, people: Sequence[str], verified: Verified) -> "Contacts":
    from certify.readers.contacts import read_contacts

    # A form names an item without the period that the instance adds in brackets.
    items = verified.instance.supply
    return read_contacts(path, people, [*items, *(item.rpartition(" (")[0] for item in items if " (" in item)])
