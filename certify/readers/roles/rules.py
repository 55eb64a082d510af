"""Guesses the columns that state a person's own rules, beside her preferences or in the --people table."""

from collections.abc import Iterable

from certify.readers.assembly.draft import Draft
from certify.readers.names import Names
from certify.readers.options import RULE_ROLES, Options
from certify.readers.reading import Reading
from certify.readers.roles.column_roles import Roles, named_roles, names_a_heading
from certify.readers.roles.evidence import Evidence
from certify.readers.roles.exports import Export
from certify.readers.roles.headings import PERSON_ROLES, any_says, columns_saying, limited_thing, says, words
from certify.readers.roles.people import likely_names
from certify.readers.sheets.cell_numbers import is_number
from certify.readers.sheets.table import Table
from exact.model.errors import nearest, quoted


def guess_limits(roles: Roles, among: list[int], categories: Iterable[str]) -> None:
    table = roles.table
    for role in ("limit", "budget", "placed"):
        roles.guess(role, columns_saying(table, role, among=among))
    roles.guess("min", [k for k in columns_saying(table, "min", among=among) if any(map(is_number, table.counts(k)))])
    counting = columns_saying(table, "count of items", among=among)
    refuse_unread_minimum(roles, counting, "the fewest items that a person gets")
    known = {words(name) for name in categories}
    for column in among if roles.is_open("category-limit") else ():
        if column in roles.of or (thing := limited_thing(heading := table.heading(column))) is None:
            continue
        is_name = heading.isalpha() or says(heading, "limit", "budget")  # such as "MaxEnt"
        if thing in known:
            roles.give("category-limit", [column])
        elif (known or words(heading).startswith("max")) and not is_name:
            cause = f"this looks like a limit, but there is no category {quoted(thing)}{nearest(thing, known)}"
            ways = {"it limits nothing": roles.answer("category-limit", [])}
            ways["it limits all items"] = roles.answer("limit", [column])
            raise roles.ask(column, cause, ways, likely=0)


def refuse_unread_minimum(roles: Roles, among: list[int], meaning: str) -> None:
    """A lottery that ignored a minimum would still be proved fair."""
    table = roles.table
    for column in columns_saying(table, "some minimum", among=among) if roles.is_open("min") else ():
        if column not in roles.of and any(map(str.isdigit, table.counts(column))):
            ways = {"it is": roles.answer("min", [column]), "it is not": roles.answer("min", [])}
            raise roles.ask(column, f"is this {meaning}?", ways)


def guess_priority(roles: Roles, among: list[int]) -> None:
    """Apart from the limits, because in long rows "priority" may head the ranks."""
    filled = [column for column in among if column not in roles.of and roles.table.counts(column)]
    roles.guess("priority", columns_saying(roles.table, "priority", among=filled))


def is_people_header(options: Options, headings: list[str]) -> bool:
    is_named = names_a_heading("people_column", options.people_column, headings)
    has_rule = any_says(headings, "limit", "budget", "min", "priority", "placed") or any(map(limited_thing, headings))
    return (has_rule or is_named) and any_says(headings, *PERSON_ROLES)


def people_roles(table: Table, draft: Draft, named: Iterable[str], reading: Reading) -> Roles:
    roles, people = named_roles(table, "people_column", named, reading), Names(draft.rankings)
    guess_limits(roles, roles.free(), draft.categories())
    guess_priority(roles, roles.free())
    if roles.is_open("person"):
        # The table may have a name and a number for each person, of which the preferences use either.
        guessed = likely_names(Evidence(table, Export(), None, reading.options), roles)
        candidates = [guessed, *([column] for column in roles.free())]
        roles.give("person", max(candidates, key=lambda some: len({*map(people.get, table.keys(some))} - {None})))
    if not (roles.columns(*RULE_ROLES) and roles.columns("person")):
        cause = (
            "a table of people needs a column of names, and one called 'limit', 'budget', 'max CATEGORY', 'min', "
            "'priority' or 'placed'; --people-column ROLE=COLUMN names them"
        )
        raise table.error(table.header, table.columns[0], cause)
    return roles
