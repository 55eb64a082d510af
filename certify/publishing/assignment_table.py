"""Who gets what, as a file for a spreadsheet: a row for each person and item."""

import csv
import io
from collections.abc import Iterator, Mapping, Sequence

from certify.plain_text import as_written, csv_cell

Assignment = Mapping[str, Sequence[str]]


def as_csv(assignment: Assignment) -> bytes:
    """Return the table as CSV in UTF-8, with names that look like formulas marked as text."""
    text = io.StringIO()
    csv.writer(text).writerows([*map(csv_cell, row), ""][:2] for row in _rows(assignment))
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel reads a legacy code page


def as_workbook(assignment: Assignment) -> bytes:
    """Return the table as xlsx. Every cell is marked as text, which CSV cannot do, so 007 and 1/2 stay as they are."""
    from openpyxl import Workbook

    book = Workbook()
    sheet = book.worksheets[0]
    for r, row in enumerate(_rows(assignment), 1):
        for c, name in enumerate(row, 1):
            cell = sheet.cell(r, c, as_written(name))
            cell.data_type, cell.number_format = "s", "@"
    for column in "AB":
        sheet.column_dimensions[column].width = 30
    book.save(file := io.BytesIO())
    return file.getvalue()


def _rows(assignment: Assignment) -> Iterator[tuple[str, ...]]:
    yield "person", "item"
    for who, items in assignment.items():
        yield from ((who, item) for item in items) if items else [(who,)]
