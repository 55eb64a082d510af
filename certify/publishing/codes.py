"""Puts random codes in the place of people's names, so that an instance and its certificate can be published."""

import json
import re
from collections.abc import Collection, Iterator, Mapping
from itertools import islice, product
from secrets import choice
from typing import Any, NamedTuple

from certify.checker.instance import Instance
from certify.period_names import agent_in_period, person_and_period
from certify.publishing.instance_file import instance_json
from certify.publishing.timetable import periods_of
from certify.readers.key_file import extended, people_in
from certify.readers.lotteries.slips import is_shortened, is_slip
from certify.readers.names import Names, folded, listing
from exact.model.errors import BadInput, quoted

# Without vowels, a code is no word and no number such as 1E5. Signs that are easily confused are left out too.
_SIGNS = "BCDFGHJKMNPQRSTVWXZ23456789"
_MOST_PAIRS = 100_000  # of a newcomer and a leaver, whose names are compared
_MOST_WORDS = 6  # of a name that is looked for in the names of items
_NEW_KEY = "the key is new; keep it, and keep it private"


class Coded(NamedTuple):
    """An instance with codes for names, the bytes of its private key, and lines for the operator to read."""

    document: dict[str, Any]
    key: bytes
    notes: tuple[str, ...]


def with_codes(instance: Mapping[str, Any], key: bytes | None = None) -> Coded:
    """Return the instance with a code for each person. Whoever is in `key` keeps her code, and the others are added."""
    document, key = json.loads(instance_json(instance)), b"" if key is None else key
    agents, known = document["agents"], people_in(key)
    has_periods = all(person_and_period(name)[0] for name in agents) and bool(periods_of(Instance(document)))
    parts = {name: person_and_period(name) if has_periods else (name, None) for name in agents}
    people = dict.fromkeys(person for person, _ in parts.values())
    for person in people.keys() & known.keys():
        raise BadInput("key", f"{quoted(person)} is a code already; start from the file that has the names")
    codes = _kept_codes(people, known)
    fresh = _new_codes({*known, *people})
    added = {next(fresh): person for person in people if person not in codes}
    codes |= {person: code for code, person in added.items()}

    periods = {period: k for k, period in enumerate(dict.fromkeys(period for _, period in parts.values()))}
    coded = _in_fixed_order({field: value for field, value in document.items() if field != "agents"})
    coded["agents"] = {
        codes[person] if period is None else agent_in_period(codes[person], period): _in_fixed_order(agents[name])
        for name, (person, period) in sorted(parts.items(), key=lambda part: (codes[part[1][0]], periods[part[1][1]]))
    }
    in_use = set(codes.values())
    leavers = [person for code, person in known.items() if code not in in_use]
    notes = [_summary(len(people), leavers, added.values()) if known else _NEW_KEY]
    notes += [*_misspellings(leavers, added.values()), *_names_in_items(people, document["items"])]
    return Coded(coded, extended(key, added), tuple(notes))


def _kept_codes(people: Collection[str], known: Mapping[str, str]) -> dict[str, str]:
    """Return the code of each person who has one, though her name be typed in another case or spacing."""
    code_of = {person: code for code, person in known.items()}
    kept = {person: code_of.pop(person) for person in people if person in code_of}
    absent, present = Names(code_of), Names(person for person in people if person not in kept)
    for person in present:
        if (before := absent.get(person)) and present.get(before) == person:
            kept[person] = code_of[before]
    return kept


def _new_codes(taken: set[str]) -> Iterator[str]:
    while True:
        code = "-".join("".join(choice(_SIGNS) for _ in range(5)) for _ in range(2))
        if code not in taken and code[0].isalpha():
            taken.add(code)
            yield code


def _in_fixed_order(value: Any, field: str = "") -> Any:
    """Return this part of an instance with everything sorted whose order has no meaning.

    A table's items are in the order of their first mention, which would give away the ranking on its first row.
    """
    if field == "ranking":
        return [_in_fixed_order(tier) for tier in value]
    if field == "edges":  # vertices may be named after people
        numbers: dict[str, str] = {}
        return {item: [numbers.setdefault(end, f"v{len(numbers)}") for end in value[item]] for item in sorted(value)}
    if isinstance(value, dict) and field:  # its keys are items
        return dict(sorted(value.items()))
    if isinstance(value, dict):
        return {name: _in_fixed_order(part, name) for name, part in sorted(value.items(), reverse=True)}
    if isinstance(value, list):
        return sorted(map(_in_fixed_order, value), key=str)
    return value


def _summary(people: int, leavers: Collection[str], newcomers: Collection[str]) -> str:
    absent, added = (listing(names) or "no one" for names in (leavers, newcomers))
    return f"codes kept: {people - len(newcomers):,}; in the key but not here: {absent}; added to the key: {added}"


def _misspellings(leavers: Collection[str], newcomers: Collection[str]) -> Iterator[str]:
    """Yield a warning for each newcomer who may be a leaver misspelt. Behind the codes, no one could notice later."""
    for new, old in islice(product(newcomers, leavers), _MOST_PAIRS):
        if is_slip(new, old) or is_shortened(new, old):
            yield (
                f"Warning: {quoted(new)} has a new code and holds nothing from an earlier round. "
                f"If that is {quoted(old)}, spell it so and convert again."
            )


def _names_in_items(people: Collection[str], items: Collection[str]) -> list[str]:
    """Return a warning if some item is named after a person. It may be a coincidence, so it is no error."""
    names = {tuple(re.findall(r"\w+", folded(person))) for person in people if not person.isdigit()}

    def has_name(item: str) -> bool:
        words = tuple(re.findall(r"\w+", folded(item)))
        return any(words[k : k + n] in names for k in range(len(words)) for n in range(1, _MOST_WORDS + 1))

    named = list(filter(has_name, items))
    return [f"Warning: items are not coded, and these hold a person's name: {listing(named)}"] if named else []
