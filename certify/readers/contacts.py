"""People's details for the results, such as email and class, from the form or from any table that names them."""

import re
from collections.abc import Collection, Sequence
from itertools import permutations
from pathlib import Path
from typing import NamedTuple

from certify.readers.names import Names, counted, listing, unpadded
from certify.readers.reading import Reading
from certify.readers.roles.headings import PERSON_ROLES, any_says, choice_number, question_and_subject, says, words
from certify.readers.sheets.header import table_on
from certify.readers.sheets.opening import sheets_at
from certify.readers.sheets.table import Row, Table
from exact.model.errors import BadInput, quoted

_NAMING = (*PERSON_ROLES, "asked name", "asked id")
_FOR_LISTS = re.compile(r"\b(e ?mail|class|form|group|year|grade|homeroom|house|klasse|classe)\b")
_WHEN = re.compile("time|date|submitted|zeit")
_ENCODING_OPTION = re.compile("(, or give|;) --encoding.*")  # advice that `draw` cannot follow
_MOST_TRIED, _MOST_JOINED = 5, 3  # columns that may hold a part of the names, and parts of one name


class Contacts(NamedTuple):
    headings: tuple[str, ...]
    details: dict[str, tuple[str, ...]]  # of each person who has a row, in the order of the headings
    on_lists: tuple[int, ...]  # the places of the details that belong on a roster too: email and class
    notes: tuple[str, ...]


class _Match(NamedTuple):
    """The rows of each person, if these columns, joined by spaces, are taken as the names."""

    table: Table
    columns: tuple[int, ...]
    rows: dict[str, list[Row]]


def read_contacts(path: Path, people: Collection[str], items: Collection[str]) -> Contacts:
    """Return the details of these people. The columns that name them are found by the names in their cells."""
    reading = Reading()
    with reading.of(path):
        try:
            sheets = sheets_at(path, reading)
        except BadInput as error:
            raise BadInput(error.place, _ENCODING_OPTION.sub("", error.cause)) from None
        tables = [table_on(sheet, _has_names, reading) for sheet in [s for s in sheets if s.rows] or sheets]
        table, naming, rows = _best([match for table in tables for match in _matches(table, people)], people)
        _refuse_slipped(table, rows)
        known, own = Names(items), [row for several in rows.values() for row in several]
        columns = [k for k in table.columns if _is_detail(table, k, own, known, naming)]
        values = {
            person: [list(dict.fromkeys(filter(None, (row.cells[k] for row in several)))) for k in columns]
            for person, several in rows.items()
        }
        reading.notes.append(f"names from {table.labels(naming)}; details: {table.labels(columns, 12) or 'none'}")
        if missing := [person for person in people if person not in rows]:
            reading.notes.append(f"no row for {counted(len(missing), 'person')}: {listing(missing)}")
        if differing := [person for person, cells in values.items() if any(len(cell) > 1 for cell in cells)]:
            reading.notes.append(f"several rows differ, and all their values are kept, for {listing(differing)}")
    return Contacts(
        tuple(map(table.label, columns)),
        {person: tuple("; ".join(cell) for cell in cells) for person, cells in values.items()},
        tuple(place for place, k in enumerate(columns) if _FOR_LISTS.search(words(table.heading(k)))),
        tuple(_ENCODING_OPTION.sub("", note) for note in reading.notes),
    )


def _has_names(headings: Sequence[str]) -> bool:
    return any_says(headings, *_NAMING)


def _matches(table: Table, people: Collection[str]) -> list[_Match]:
    """Return each way to name some of the people by one column, or by a few such as a given and a family name."""
    names, parts = Names(people), {unpadded(word) for person in people for word in person.split()}
    hits = {k: sum(parts.issuperset(map(unpadded, text.split())) for text in table.counts(k)) for k in table.columns}
    likely = sorted(filter(hits.get, table.columns), key=lambda k: -hits[k])[:_MOST_TRIED]
    matches = []
    for columns in (order for size in range(1, _MOST_JOINED + 1) for order in permutations(sorted(likely), size)):
        rows: dict[str, list[Row]] = {}
        for row in table.rows:
            if person := names.get(row.joined(columns)):
                rows.setdefault(person, []).append(row)
        matches += [_Match(table, columns, rows)] if rows else []
    return matches


def _best(matches: list[_Match], people: Collection[str]) -> _Match:
    """Return the match that finds most people, but prefer a heading such as Name: a column of friends has names too."""
    if not matches:
        cause = f"no column has the people of this lottery, such as {listing(people, 2)}"
        raise BadInput("", f"{cause}; if those are codes, give their key with --codes")
    most = max(len(match.rows) for match in matches)

    def merit(match: _Match) -> tuple[bool, int]:
        is_headed = says(match.table.heading(match.columns[0]), *_NAMING)
        return is_headed and 2 * len(match.rows) > most, len(match.rows)

    return max(matches, key=merit)


def _refuse_slipped(table: Table, rows: dict[str, list[Row]]) -> None:
    """Refuse a cell beyond the last heading: the details before it may be in the wrong columns."""
    last = max(k for k, heading in enumerate(table.header.cells) if heading)
    for row in (row for several in rows.values() for row in several):
        for k in (k for k in table.columns if k > last and row.cells[k]):
            cause = f"{quoted(row.cells[k])} has no heading above it; add one, or quote a cell that holds the separator"
            raise table.error(row, k, cause)


def _is_detail(table: Table, column: int, rows: list[Row], items: Names, naming: Sequence[int]) -> bool:
    """Return whether the column is about the person, and is not her whole name, her choices or when she answered."""
    heading, texts = table.heading(column), {row.cells[column] for row in rows} - {""}
    if not texts or tuple(naming) == (column,) or items.get(heading) or items.get(question_and_subject(heading)[1]):
        return False
    if choice_number(heading) is not None or says(heading, "rank", "score"):
        return False
    if says(heading, "aside"):
        return not _WHEN.search(words(heading))
    lists_items = all(items.get(part) for text in texts for part in items.split(text))
    return not lists_items or says(heading, *_NAMING, "trait", "worded trait")
