"""Reads a table of results as a lottery in which each run is equally likely."""

from collections.abc import Iterable
from fractions import Fraction
from operator import itemgetter
from typing import Any

from certify.readers.lotteries.known import Known
from certify.readers.lotteries.result_layouts import Layout, Link
from certify.readers.lotteries.sample import ReadLottery
from certify.readers.names import counted, folded
from certify.readers.sheets.table import Row, Table
from exact.model.errors import quoted, several_quoted

Assignment = dict[str, list[str]]

_RUN_ADVICE = "if the table holds several runs, number them in a column 'run', or head their columns 'Run 1', 'Run 2'"


def results_in(table: Table, rows: Iterable[Row], layout: Layout, known: Known) -> ReadLottery:
    """Return the runs in these rows, of which the table holds at least the first. An empty label continues a run."""
    _refuse_merged_items(table, layout)
    runs: dict[object, Assignment] = {}
    # Millions of rows repeat a few thousand pairs of cells, so each pair is looked up only once.
    readers = [(link, itemgetter(*_columns(link, layout)), dict[Any, Assignment]()) for link in layout.links]
    label, run = "", object()
    for row in rows:
        if layout.is_row_per_run:
            run = row.number
        elif layout.run is not None and row.cells[layout.run] not in ("", label):
            run = folded(label := row.cells[layout.run])
        for link, cells_of, seen in readers:
            if (given := seen.get(cells := cells_of(row.cells))) is None:
                given = seen[cells] = _given(table, row, link, layout, known)
            if not given and link.item is not None:
                continue  # a row that names no one, such as a second row of headings, starts no run
            if layout.run is not None and not label:
                raise table.error(row, layout.run, "the first run has no name or number")
            assignment = runs.setdefault((run, link.run), {})
            for agent, items in given.items():
                if (held := assignment.get(agent)) is None:
                    assignment[agent] = items
                elif twice := set(held).intersection(items):
                    cause = f"{quoted(agent)} gets {quoted(min(twice))} twice; {_RUN_ADVICE}"
                    raise table.error(row, _columns(link, layout)[0], cause)
                else:
                    assignment[agent] = held + items
    if not runs:
        raise table.error(table.header, table.columns[0], "no row below this one names a person")
    share = Fraction(1, len(runs))
    lottery = ReadLottery(lottery=[{"probability": share, "assignment": assignment} for assignment in runs.values()])
    lottery.runs, lottery.notes = len(runs), _notes(table, layout, known, list(runs.values()))
    return lottery


def _columns(link: Link, layout: Layout) -> list[int]:
    return [column for column in (*link.person, link.item, layout.period) if column is not None]


def _given(table: Table, row: Row, link: Link, layout: Layout, known: Known) -> Assignment:
    """Return what the cells of one link give to whom."""
    period = link.period if layout.period is None else row.cells[layout.period]
    column = _columns(link, layout)[0]
    who = (row, column) if link.person else (table.header, column)
    what = (table.header, column) if link.item is None else (row, link.item)
    people = known.texts_in("person", row.joined(link.person) if link.person else table.heading(column), period)
    items = [known.name("item", text, table, *what) for text in known.texts_in("item", what[0].cells[what[1]], period)]
    if items and not people and link.item is not None and column < link.item:
        raise table.error(*who, f"no one is named beside {quoted(items[0])}; write the name on each row")
    for texts, place in ((people, who), (items, what)):
        if len(set(texts)) < len(texts):
            raise table.error(*place, "this cell has a name twice")
    return {known.name("person", text, table, *who): items for text in people if items or not known.is_away(text)}


def _refuse_merged_items(table: Table, layout: Layout) -> None:
    """Refuse a roster that may name each item only beside its first person, for the others would seem unplaced."""
    person, item = layout.links[0][:2]
    if person and item is not None and item < person[0] and max(table.counts(item).values(), default=0) == 1:
        for row in (row for row in table.rows if not row.cells[item] and row.cells[person[0]]):
            cause = "is this person unplaced, or in the item above? Write the item on each row, or '-' for none"
            raise table.error(row, item, cause)


def _notes(table: Table, layout: Layout, known: Known, runs: list[Assignment]) -> tuple[str, ...]:
    notes = [f"Read as {counted(len(runs), 'run')}, each equally likely." if len(runs) > 1 else "Read as one result."]
    used = {layout.run, *(column for link in layout.links for column in _columns(link, layout))}
    if unused := [column for column in table.columns if column not in used]:
        notes.append(f"These columns were not read: {table.labels(unused)}.")
    if layout.period is not None and not any(map(known.is_period, table.counts(layout.period))):
        notes.append(f"The verdicts are about who gets what: {table.labels([layout.period])} is not checked.")
    if (fewest := min(map(len, runs))) < (most := max(map(len, runs))):
        notes.append(f"The runs name from {fewest:,} to {most:,} people; the others get nothing there.")
    named = set[str]().union(*runs)
    if not known.is_open and (absent := [agent for agent in known.agents if agent not in named]):
        notes.append(f"Not in the file, and so taken to get nothing: {several_quoted(absent)}.")
    return tuple(notes)
