"""Groups of items with a joint capacity, such as the supervisors' projects in PrefLib's .dat files."""

import re
from itertools import filterfalse

from certify.readers.assembly.draft import Draft
from certify.readers.names import Names
from certify.readers.reading import Reading
from certify.readers.roles.headings import any_says, columns_saying, says, words
from certify.readers.sheets.cell_numbers import CellNumbers
from certify.readers.sheets.table import Table
from certify.readers.tables.items import numbered
from exact.model.errors import quoted

_CAPACITY = ("seats", "size", "pool-max", "limit")


def _lists_items(heading: str) -> bool:
    return words(heading) == "members" or (says(heading, "item") and " " not in words(heading))


def is_pool_header(headings: list[str]) -> bool:
    filled = list(filter(None, headings))
    return any_says(filled, *_CAPACITY) and (any(map(_lists_items, filled[1:])) or any_says(filled, "pool"))


def read_pools(table: Table, draft: Draft, reading: Reading) -> None:
    """Each row lists a pool's items, or names a pool of the items table."""
    capacities = columns_saying(table, "seats") or columns_saying(table, *_CAPACITY)
    listing = [column for column in table.columns if _lists_items(table.heading(column))]
    if len(capacities) > 1 or len(listing) > 1:
        several = capacities if len(capacities) > 1 else listing
        cause = f"{table.labels(several)} could each be meant; leave one out with --ignore-column"
        raise table.error(table.header, several[1], cause)
    named = Names(pool for item in draft.items.values() for pool in item.pools)
    if not capacities or not (listing or (any(named) and len(table.columns) > 1)):
        cause = "a table of pools needs a 'capacity' column, and one of 'items' unless the items table names the pools"
        raise table.error(table.header, table.columns[0], cause)
    numbers = CellNumbers(table, capacities, reading.options.decimal)
    others = [column for column in table.columns if column not in capacities]
    column = (listing or [max(others, key=lambda k: sum(bool(named.get(text)) for text in table.counts(k)))])[0]
    items = Names(draft.items, numbered(draft.items))  # a .dat file calls "Project 7" just 7
    for row in table.rows:
        if (most := numbers.count(row, capacities[0])) is None:
            raise table.error(row, capacities[0], "this pool has no capacity")
        cell = row.cells[column]
        texts = (cell.split() if re.fullmatch("[0-9 ]*", cell) else items.split(cell)) if listing else []
        for text in filterfalse(items.get, texts):
            raise table.error(row, column, f"there is no item {quoted(text)}{items.hint(text)}")
        if texts:
            draft.pools.append((list(dict.fromkeys(filter(None, map(items.get, texts)))), most))
        elif listing or not (pool := named.get(cell)):
            reading.notes.append(f"the pool on row {row.number} has no items, and limits nothing{named.hint(cell)}")
        elif draft.pool_limits.setdefault(pool, most) != most:
            raise table.error(row, column, f"{quoted(pool)} was given another capacity before")
