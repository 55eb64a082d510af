"""Gives every column of an items table its role."""

from dataclasses import replace

from certify.readers.options import Options
from certify.readers.reading import Reading
from certify.readers.roles.column_roles import Roles, named_roles, names_a_heading, role_and_column
from certify.readers.roles.headings import any_says, columns_saying, says, words
from certify.readers.roles.rules import refuse_unread_minimum
from certify.readers.sheets.cell_numbers import is_number
from certify.readers.sheets.table import Row, Table

# The roles that a heading suggests, in the order of trying: "Supervisor limit" must come before "limit".
_FACTS = ("pool-max", "category-limit", "min", "seats", "category", "cost", "day", "start", "end")
_KINDS = {role: role for role in (*_FACTS, "time", "size")} | {"category-limit": "category limit", "min": "floor"}


def is_item_header(options: Options, headings: list[str]) -> bool:
    has_facts = any_says(headings, "item", "title") and any_says(headings, "seats", "size", "cost", "category", "time")
    return names_a_heading("item_column", options.item_column, headings) or has_facts


def item_roles(table: Table, reading: Reading) -> Roles:
    options = reading.options
    roles = named_roles(_with_first_row(table, options), "item_column", options.item_column, reading)
    table = roles.table
    naming = _naming_columns(roles)
    roles.guess("name", naming[:1])
    if roles.column("name") is None:
        raise table.error(table.header, table.columns[0], "the items need names; use --item-column name=COLUMN")
    _guess_period(roles)
    for role in _FACTS:
        found = columns_saying(table, _KINDS[role], among=roles.free())
        has_pools = roles.columns("pool") or columns_saying(table, "pool", among=roles.free())
        if role == "min" or role == "pool-max":
            found = [k for k in found if any(map(is_number, table.counts(k))) and (role == "min" or has_pools)]
        roles.guess(role, _likeliest_seats(roles, found) if role == "seats" else found)
    if roles.is_open("time"):
        roles.give("time", columns_saying(table, "time", among=roles.free()))
    if roles.column("pool-max") is not None or options.pool_max is not None or options.pools:
        pools = columns_saying(table, "pool", among=roles.free())
        roles.guess("pool", pools[:1] if options.pools else pools)
    if roles.is_open("code"):
        roles.give("code", [column for column in roles.free() if column in naming or _is_leading_code(roles, column)])
    refuse_unread_minimum(roles, roles.free(), "the fewest seats that must be filled")
    counts = [column for column in roles.free() if table.heading(column) and _holds_counts(table, column)]
    if found := columns_saying(table, "reserved", among=counts):
        cause = "reserved seats are not supported: all the seats of an item are open to everyone who lists it"
        raise roles.ask(found[0], cause, {"the lottery may ignore them": roles.ignoring(found)}, likely=0)
    if counts and roles.is_open("seats") and options.supply is None and options.item_rows != "add":
        ways = {f"{table.labels([column])} does": roles.answer("seats", [column]) for column in counts[:6]}
        repeats = len(set(table.keys(roles.columns("name")))) < len(table.rows)
        rows = {"each row is a seat": [("item_rows", "add")]} if repeats else {}
        ways = {**rows, **ways, "each item has one": roles.answer("seats", [])}
        cause = "does a column give the seats? Name it, or rename it 'seats'"
        raise roles.ask(counts[0], cause, ways, bool(rows) or len(counts) == 1)
    return roles


def _likeliest_seats(roles: Roles, plain: list[int]) -> list[int]:
    """A plain heading wins over one such as "Enrol Capacity", but "Enrolment" alone may be last year's."""
    table = roles.table
    worded = [k for k in columns_saying(table, "size", among=roles.free()) if _holds_counts(table, k)]
    return [k for k in plain if not words(table.heading(k)).startswith("enrol")] or worded or plain


def _holds_counts(table: Table, column: int) -> bool:
    return bool(table.counts(column)) and all(map(str.isdigit, table.counts(column)))


def _naming_columns(roles: Roles) -> list[int]:
    """The column of names first. Preferences may also go by the others, such as a course's code."""
    table, free = roles.table, roles.free()

    def unfitness(column: int) -> tuple[bool, bool]:
        texts = table.texts(column)
        return not texts or len(set(texts)) < len(texts), all(map(str.isdigit, texts))

    headed = dict.fromkeys(columns_saying(table, "item", among=free) + columns_saying(table, "title", among=free))
    if headed or not roles.is_open("name"):
        return sorted(headed, key=unfitness)
    return [column for column in free if table.heading(column)][:1] or free[:1]


def _is_leading_code(roles: Roles, column: int) -> bool:
    """A data frame's index is no code: it starts at 0, where choices would count from 1."""
    table, heading = roles.table, roles.table.heading(column)
    counts_rows = table.texts(column) == [str(number) for number in range(1, len(table.rows) + 1)]
    if roles.is_open("seats") and _holds_counts(table, column) and not counts_rows:
        return False  # it may give the seats
    is_index = not heading or words(heading).startswith(("unnamed", "index", "row"))
    is_distinct = len(table.counts(column)) == len(table.texts(column)) > 0
    return column == table.columns[0] and is_distinct and not is_index and not says(heading, "pool")


def _guess_period(roles: Roles) -> None:
    """An item may have a row for each period in which it is offered."""
    table, name = roles.table, roles.columns("name")
    if len(set(table.keys(name))) < len(table.rows):
        found = columns_saying(table, "period", among=roles.free())
        roles.guess("period", [k for k in found if len(set(table.keys([*name, k]))) == len(table.rows)])


def _with_first_row(table: Table, options: Options) -> Table:
    """A bare list of names has no headings, and nor may a table whose columns are named by their letters."""
    named = [role_and_column("item_column", text)[1] for text in options.item_column]
    if any_says(table.header.cells, "item", "title", *_KINDS.values()):
        return table
    if any(len(text) > 1 and table.headed(text) for text in named):
        return table
    has_numbers = any(map(is_number, table.header.cells))
    bare = replace(table, header=Row(0, [""] * len(table.header.cells)), rows=[table.header, *table.rows])
    if len(table.columns) == 1 or (has_numbers and named):
        return bare
    if has_numbers:
        name = next((k for k in table.columns if not is_number(table.heading(k))), table.columns[0])
        counts = [column for column in table.columns if column != name and _holds_counts(table, column)]
        letters = Roles(bare, "item_column")
        ways = {"it has none": [*letters.answer("name", [name]), *letters.answer("seats", counts[:1])]}
        cause = "the items table needs headings, such as 'item' and 'seats'"
        raise table.question(table.header, name, cause, ways, len(counts) == 1)
    return table
