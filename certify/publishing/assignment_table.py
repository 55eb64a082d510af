"""Who gets what, as a file for a spreadsheet."""

import csv
import io
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from certify.plain_text import csv_cell

if TYPE_CHECKING:
    from certify.publishing.draw import Draw

Rows = Sequence[Sequence[str]]


def as_csv(rows: Rows) -> bytes:
    """Return the table as CSV in UTF-8, with names that look like formulas marked as text."""
    text = io.StringIO()
    csv.writer(text).writerows([text and csv_cell(text) for text in row] for row in rows)
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel reads a legacy code page


def as_workbook(rows: Rows) -> bytes:
    """Return the table as xlsx. Every cell is marked as text, which CSV cannot do, so 007 and 1/2 stay as they are."""
    from certify.publishing.workbook import Sheet, workbook

    return workbook([Sheet("Sheet", rows)])


def rows_of(drawn: "Draw") -> Iterator[tuple[str, ...]]:
    """Yield the headings, and then a row for each person and item, or for each person if periods are separate."""
    if drawn.slots:
        yield "person", "item", "slot"
        for who, own in drawn.timetable.items():
            yield from [(who, item, slot) for slot, item in own.items()] or [(who, "", "")]
    elif drawn.periods:
        yield "person", *drawn.periods
        for who, own in drawn.timetable.items():
            yield who, *(own.get(period, "") for period in drawn.periods)
    else:
        yield "person", "item"
        for who, items in drawn.assignment.items():
            yield from [(who, item) for item in items] or [(who, "")]
