"""The three sheets of `draw --results`. Each is one table with its headings on the first row."""

from collections.abc import Sequence
from itertools import accumulate

from certify.checker.showing import show
from certify.figures import percent
from certify.publishing.results import PersonResult, Place, Results, distinct, short_name
from certify.publishing.workbook import Cell, Sheet

_NOT_CERTIFIED = "The certificate does not cover the order of these lists."
_OWN_PAGE_FROM = 8  # people on the average roster; shorter ones would leave most of each page empty


def result_sheets(results: Results) -> list[Sheet]:
    people = {person.name: person for person in results.people}
    return [_people(results), _items(results, people), _waiting_lists(results, people)]


def _people(results: Results) -> Sheet:
    """Return a row for each person, with three columns for each of her items, slots or periods."""
    periods, most = results.draw.periods, max((len(person.places) for person in results.people), default=0)
    if periods:
        titles = [f"Slot {period}" for period in periods] if results.draw.slots else list(periods)
        per_place = [heading for title in titles for heading in (title, f"{title} rank", f"{title} odds")]
    else:
        numbers = [f" {k}" for k in range(1, most + 1)] if most > 1 else [""]
        per_place = [f"{heading}{number}" for number in numbers for heading in ("Item", "Rank", "Odds")]
    details = list(results.people[0].details) if results.people else []
    coded = ["Code"] * any(person.code for person in results.people)
    rows: list[Sequence[Cell]] = [distinct(["Name", *coded, *per_place, "Reason", *details])]
    for person in results.people:
        by_period = {place.period: place for place in person.places}
        places = [by_period.get(period) for period in periods] if periods else person.places
        cells = [cell for place in places for cell in _place_cells(place)]
        cells += [""] * (len(per_place) - len(cells))
        rows.append([person.name, *filter(None, [person.code]), *cells, person.reason, *person.details.values()])
    return Sheet("People", rows, starts=range(1, len(rows)))


def _place_cells(place: Place | None) -> list[Cell]:
    # The odds are text, since a mail merge would print a number as 0.33333333333333331.
    return [short_name(place), place.rank, percent(place.odds)] if place else ["", "", ""]


def _items(results: Results, people: dict[str, PersonResult]) -> Sheet:
    """Return a roster for each item, or for each item and slot."""
    slots = results.draw.periods if results.draw.slots else [None]
    headings = ["Item", *["Slot"] * bool(results.draw.slots), "No.", "Name", *results.listed_details]
    rosters: list[list[list[Cell]]] = []
    for item, names in results.rosters.items():
        for slot in slots:
            start: list[Cell] = [item, int(slot)] if slot else [item]
            present = [
                name for name in names if not slot or results.draw.timetable[_key(people[name])].get(slot) == item
            ]
            roster = [[*start, k, *_listed(people[name], results)] for k, name in enumerate(present, 1)]
            rosters.append(roster or [[*start, *[""] * (len(headings) - len(start))]])
    is_long = sum(map(len, rosters)) >= _OWN_PAGE_FROM * len(rosters)
    return _grouped("Items", headings, rosters)._replace(has_page_per_group=is_long)


def _waiting_lists(results: Results, people: dict[str, PersonResult]) -> Sheet:
    headings = ["Item", "Position", "Name", *results.listed_details, "Has now"]
    holds = {name: ", ".join(place.item for place in person.places) for name, person in people.items()}
    lists: list[list[list[Cell]]] = [
        [[item, k, *_listed(people[name], results), holds[name]] for k, name in enumerate(names, 1)]
        for item, names in results.waiting_lists.items()
        if names
    ]
    remarks = [
        *["No one is waiting for a full item."] * (not lists),
        _NOT_CERTIFIED,
        "It is by priority, and then by lots made from this hash and seed:",
        f"SHA-256 {results.draw.sha256}",
        f"Seed {show(results.draw.seed)}",
    ]
    return _grouped("Waiting lists", headings, lists)._replace(remarks=remarks, footer=_NOT_CERTIFIED)


def _grouped(title: str, headings: Sequence[str], groups: Sequence[Sequence[Sequence[Cell]]]) -> Sheet:
    starts = list(accumulate(map(len, groups), initial=1))[:-1]
    return Sheet(title, [distinct(headings), *(row for group in groups for row in group)], starts)


def _listed(person: PersonResult, results: Results) -> list[Cell]:
    """Return her cells on a roster or waiting list. These are handed round, so they must not show her code."""
    return [person.name, *(person.details[heading] for heading in results.listed_details)]


def _key(person: PersonResult) -> str:
    """Return what the draw calls her."""
    return person.code or person.name
