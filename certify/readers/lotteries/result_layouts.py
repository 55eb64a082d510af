"""Finds the layout of a table of results, which says who got what in one run or in several, with no probabilities."""

import re
from typing import NamedTuple

from certify.readers.lotteries.known import UNPLACED, Known
from certify.readers.names import folded
from certify.readers.roles.headings import PERSON_ROLES, choice_number, columns_saying, numbered_stem, says, words
from certify.readers.sheets.cell_numbers import is_number
from certify.readers.sheets.table import Table

_RUN = re.compile("(run|trial|iteration|sim(ulation)?|seed|sample|rep(licate|etition)?|draw)( (id|no|nr|number))?")


class Link(NamedTuple):
    """Where a row says that some people got some items. A side without columns is named by the other's heading."""

    person: tuple[int, ...]  # several are joined, as a given and a family name are
    item: int | None
    period: str = ""  # if the heading of the item's column may name one
    run: str = ""  # if that heading names a run


class Layout(NamedTuple):
    links: list[Link]
    run: int | None = None  # the column that names each row's run
    period: int | None = None  # the column that names each row's period or slot
    is_row_per_run: bool = False


def names_a_run(heading: str) -> bool:
    return bool(_RUN.fullmatch(words(heading)))


def layout_of(table: Table, known: Known) -> Layout | None:
    """Return the layout, or None if the table holds numbers or nothing that is recognised."""
    for across, inside in (("person", "item"), ("item", "person")):
        named = [column for column in table.columns if known.has(across, table.heading(column))]
        if named and (layout := _wide(table, known, named, inside)):
            return layout
    is_matrix = any(known.has(kind, heading) for kind in known.names for heading in table.header.cells)
    return None if is_matrix and not columns_saying(table, "item") else _long(table, known)


def _wide(table: Table, known: Known, named: list[int], inside: str) -> Layout | None:
    """Return the layout in which the headings are people and the cells items, or the other way round."""
    others = [column for column in table.columns if column not in named]
    run = next((k for k in others if names_a_run(table.heading(k)) or says(table.heading(k), "outcome")), None)
    cells = {text for column in named for text in table.counts(column)}
    fitting = [text for text in cells if known.is_listed_in(inside, text)]
    is_labelled = bool(others) and not (run is not None and names_a_run(table.heading(run)))
    if not fitting or (is_labelled and all(map(is_number, fitting))):
        return None
    # Any other column is read too, so that a misspelt heading is reported.
    asides = {run, *columns_saying(table, "aside", among=others), *(k for k in others if table.heading(k) in ("", "#"))}
    columns = [column for column in table.columns if column not in asides]
    links = [Link((), column) if inside == "item" else Link((column,), None) for column in columns]
    return Layout(links, run, is_row_per_run=inside == "item" and run is None)


def _long(table: Table, known: Known) -> Layout | None:
    """Return the layout in which each row has both people and items."""
    free = [column for column in table.columns if not choice_number(table.heading(column))]
    run = next((column for column in free if _holds_runs(table, known, column)), None)
    free = [column for column in free if column != run]
    people = _holding("person", table, known, free, columns_saying(table, *PERSON_ROLES, among=free))
    parts = tuple(column for role in ("given name", "family name") for column in columns_saying(table, role))
    is_joined = len(parts) == 2 and any(known.has("person", row.joined(parts)) for row in table.rows)
    free = [column for column in free if column not in (parts if is_joined else people)]
    items = _holding("item", table, known, free, columns_saying(table, "item", among=free))
    if not (items and (people or is_joined)):
        return None
    period = next(iter(columns_saying(table, "period", among=(k for k in free if k not in items))), None)
    empty = [column for column in free if column not in (*items, period) and not table.counts(column)]
    if is_joined or len(items) > 1 or people[0] < items[0]:
        person = parts if is_joined else (people[0],)
        return Layout([_link(person, column, table.heading(column)) for column in (*items, *empty)], run, period)
    return Layout([Link((column,), items[0]) for column in (*people, *empty)], run, period)  # a roster


def _link(person: tuple[int, ...], column: int, heading: str) -> Link:
    stem = numbered_stem(heading)
    return Link(person, column, run=heading) if stem and names_a_run(stem[0]) else Link(person, column, heading)


def _holds_runs(table: Table, known: Known, column: int) -> bool:
    """Return whether the column names runs. One headed "Assignment" may hold items, and one headed "Round" periods."""
    heading, texts = table.heading(column), table.counts(column)
    if words(heading) == "round":
        return not any(map(known.is_period, texts))
    has_items = any(known.is_listed_in("item", text) and not is_number(text) for text in texts)
    is_vague = says(heading, "outcome") and words(heading) not in ("id", "index", "k")
    return not has_items and (names_a_run(heading) or (is_vague and len(table.columns) > 2))


def _holding(kind: str, table: Table, known: Known, among: list[int], headed: list[int]) -> list[int]:
    """Return the columns that hold names of this kind. A number passes for a name only where nothing else does."""
    found = {k: [text for text in table.counts(k) if known.is_listed_in(kind, text)] for k in among}
    plain = [k for k in among if found[k] and (k in headed or not all(map(is_number, found[k])))]
    numbers = [k for k in among if found[k]]
    unplaced = [k for k in among if table.counts(k) and all(folded(text) in UNPLACED for text in table.counts(k))]
    return plain or (numbers[:1] if kind == "person" else numbers) or headed[:1] or unplaced * (kind == "item")
