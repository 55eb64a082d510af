"""Guesses which columns name the people, and asks where the guess may have taken a heading or an item for one."""

import re

from certify.readers.names import folded
from certify.readers.options import PREFERENCE_ROLES
from certify.readers.roles.cells import is_address, is_grade
from certify.readers.roles.column_roles import Roles
from certify.readers.roles.evidence import Evidence
from certify.readers.roles.headings import PERSON_ROLES, words
from certify.readers.sheets.cell_numbers import is_number
from certify.readers.sheets.table import Table
from exact.model.errors import quoted


def likely_names(evidence: Evidence, roles: Roles) -> list[int]:
    """One column, two for a given and a family name, or none if the people go by number."""
    if not roles.is_open("person"):
        return roles.columns("person")
    # An anonymous form has the columns for a name and an address, but nothing in them.
    filled = [k for k in roles.free() if evidence.share(k, lambda text: folded(text) != "anonymous")]
    return _headed_names(evidence, filled) or _first_usable(evidence, roles, filled)


def guess_people(evidence: Evidence, roles: Roles, notes: list[str]) -> None:
    table, naming = evidence.table, likely_names(evidence, roles)
    if naming and roles.is_open("person") and (identity := _identity(evidence, roles, naming)) is not None:
        notes.append(f"{table.labels(naming)} has namesakes, so people are named by {table.labels([identity])}")
        naming = [identity]
    roles.give("person", naming if roles.is_open("person") else [])


def _headed_names(evidence: Evidence, filled: list[int]) -> list[int]:
    first = {evidence.person_kind(column): column for column in reversed(filled)}
    if "given name" in first and (family := first.get("family name", first.get("name"))) is not None:
        return [first["given name"], family]
    kinds = [*PERSON_ROLES, "asked name", "asked id", "response id"]
    if "id" in first and is_serial(evidence, first["id"]) and first.keys() & {"asked name", "asked id"}:
        kinds.remove("id")
    return [first[kind] for kind in kinds if kind in first][:1]


def is_serial(evidence: Evidence, column: int) -> bool:
    """A form numbers its responses, and so gives one person who answers twice two numbers."""
    is_bare = words(evidence.table.heading(column)) in ("id", "respondent id", "response id", "responseid", "")
    return is_bare and evidence.is_form


def _first_usable(evidence: Evidence, roles: Roles, filled: list[int]) -> list[int]:
    table = evidence.table
    usable = [
        column
        for column in filled
        if not (evidence.is_aside(column) or evidence.is_item(column))
        and not (evidence.parts(column)[0] and evidence.is_graded(column))
        and evidence.choice_number(column) is None  # an essay about a choice
        and not (evidence.holds_items(column) and not evidence.is_numeric(column))
    ]
    for column in () if table.header.number else usable:
        if evidence.share(column, is_address) == 1 and len(table.counts(column)) < len(table.rows):
            return [column]  # long rows that begin with the item
    if len(usable) == 1 and evidence.holds_lists(usable[0]) and not roles.columns(*PREFERENCE_ROLES):
        return []
    if len(usable) > 1 and evidence.is_index(usable[0]) and table.texts(usable[0])[0] == "0":
        # The index of a data frame. The next column names the people, unless it grades or numbers something.
        heading, first = table.heading(usable[1]), table.texts(usable[1])[0]
        if heading and not re.search("[0-9]", heading) and not is_number(first):
            return usable[1:2]
    return usable[:1]


def tells_apart(table: Table, naming: list[int], *columns: int) -> bool:
    """Whether each value of the columns has one name, while some name has several values."""
    pairs = {pair for pair in zip(table.keys(naming), table.keys(columns), strict=True) if pair[0]}
    names, values = {name for name, _ in pairs}, {value for _, value in pairs}
    return "" not in values and len(names) < len(pairs) == len(values)


def _identity(evidence: Evidence, roles: Roles, naming: list[int]) -> int | None:
    """The column that surely tells namesakes apart. Where it might not, the repeated name becomes a question."""
    table = evidence.table
    kinds = {evidence.person_kind(column) for column in naming}
    if not kinds <= {"name", "person", "given name", "family name", "asked name"}:
        return None
    is_partial = len(naming) == 1 and kinds <= {"given name", "family name"}
    for column in roles.free():
        kind = "email" if evidence.share(column, is_address) == 1 else evidence.person_kind(column)
        if kind == "asked id" or (kind is None and is_partial and evidence.is_code(column)):
            kind = "id"
        if kind not in ("id", "email", "person") or column in naming or is_serial(evidence, column):
            continue
        if is_long := roles.column("item") is not None:
            is_sure = len(table.counts(column)) < len(table.rows)  # or it would number the rows
        else:
            is_issued = evidence.export.roles or (kind == "id" and words(table.heading(column)) != "id")
            is_sure = is_partial or bool(is_issued and not evidence.is_form and not evidence.options.duplicates)
        if is_sure and tells_apart(table, naming, column):
            return column
        # One number may also have its name in two spellings. Siblings share an address, so that will not do.
        is_number_of_person = kind != "email" and evidence.is_numeric(column) and words(table.heading(column)) != "id"
        if is_long and is_sure and is_number_of_person and tells_apart(table, [column], *naming):
            return column
    return None


def check_first_row(evidence: Evidence, roles: Roles) -> None:
    """Before any guess by the cells: the row taken for the headings may be somebody's preferences."""
    table, naming = evidence.table, roles.column("person")
    if naming is None or evidence.options.header_row is not None or evidence.export.name or roles.has_named_heading:
        return
    if not (corner := table.heading(naming)) or evidence.person_kind(naming):
        return
    columns = roles.columns(*PREFERENCE_ROLES) or evidence.open_to(roles.free())
    headings = [table.heading(column) for column in columns]
    if sum(evidence.is_numeric(k) and not is_grade(table.heading(k) or "0") for k in columns) > 1:
        return  # words above numbers
    cells = {folded(text) for column in columns for text in table.counts(column)}
    is_tick = any(evidence.share(k, table.heading(k).__eq__) == 1 for k in columns) and len(table.rows) > 1
    are_numbers = bool(headings) and all(is_number(text) or not text for text in headings)
    recurs = corner in table.counts(naming) or (not is_tick and any(folded(text) in cells for text in headings))
    if are_numbers or recurs or (evidence.options.layout == "long" and any(map(is_number, headings))):
        ways = {"it is the headings": [("header_row", str(table.header.number))], "it is not": [("header_row", "0")]}
        is_data = corner in table.counts(naming) or not are_numbers or is_number(corner)
        cause = f"is this row the headings, or the preferences of {quoted(corner)}?"
        raise roles.ask(naming, cause, ways, reverse=is_data)


def check_names(evidence: Evidence, roles: Roles) -> None:
    """The first column was taken for the people only because it is first."""
    table, naming = evidence.table, roles.column("person")
    if naming is None or "person" in roles.named or evidence.person_kind(naming):
        return
    ways = {"it does": roles.answer("person", [naming]), "no column does": [("person_column", "none")]}
    cause = f"does {table.labels([naming])} name the people?"
    grid = roles.columns("grid") if table.heading(naming) else []
    if grid and evidence.says(naming, "item"):
        raise roles.ask(naming, f"a grid needs a row for each person, so transpose it; or {cause}", ways, likely=0)
    if grid and evidence.share(naming, lambda text: is_number(text) and len(text) < 4) == 1:
        is_item = len(table.counts(naming)) < len(table.rows) or evidence.is_ranking([naming, *grid])
        raise roles.ask(naming, f"{cause} It may be an item", ways, reverse=is_item)
    chosen = evidence.names_in(roles.columns("choice"))
    if evidence.share(naming, lambda text: not text.isdigit() and folded(text) in chosen) > 0.5:
        raise roles.ask(naming, f"{cause} It holds the same names as the choices", ways, likely=0)
