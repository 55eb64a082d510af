"""Finds the row of headings on a sheet, and the table below it."""

from collections import Counter
from collections.abc import Callable

from certify.readers.reading import Reading
from certify.readers.sheets.table import MAX_CELLS, TOO_MANY_CELLS, Row, Sheet, Table
from exact.model.errors import BadInput, quoted

Recogniser = Callable[[list[str]], bool]

_HEADER_SEARCH = 100


def header_of(sheet: Sheet, recognised: Recogniser) -> Row:
    """The first row whose headings are recognised, or else the first that spans most of the table."""
    if not sheet.rows:
        raise BadInput(f"sheet {quoted(sheet.name)}" if sheet.name else "", "the table is empty")
    rows = sheet.rows[:_HEADER_SEARCH]
    margin = min(next(k for k, cell in enumerate(row.cells) if cell) for row in rows)
    # The corner of a grid is often empty, and counts as filled.
    widths = [1 + sum(map(bool, row.cells[margin + 1 :])) for row in rows]
    full, occurrences = max(widths), Counter(cell for row in rows for cell in row.cells)
    known, widest = [], 0
    for row, width in zip(rows, widths, strict=True):
        if width > widest:
            is_header = recognised(row.cells)
        else:  # below a title that is as wide, and unlike data, whose cells recur or are numbers
            unique = all(occurrences[cell] == 1 and not cell.isdigit() for cell in filter(None, row.cells))
            below = [len(other.cells) for other in rows if other.number > row.number]
            is_header = unique and bool(below) and max(below) <= len(row.cells) and recognised(row.cells)
        if is_header and (width > 1 or full == 1):
            known.append((2 * width <= full, row))
        widest = max(widest, width)
    return min(known)[1] if known else next(row for row, width in zip(rows, widths, strict=True) if 2 * width > full)


def table_on(sheet: Sheet, recognised: Recogniser, reading: Reading, header_row: int | None = None) -> Table:
    header = header_of(sheet, recognised)
    if header_row is not None:
        header = next((row for row in sheet.rows if row.number == header_row), Row(0, []))
        if header.number != header_row:
            raise BadInput(f"row {header_row}", "--header-row names an empty row")
    body = [row for row in sheet.rows if row.number > header.number and row.cells != header.cells]
    if (above := sheet.rows[0]).number < header.number:
        title = quoted(next(filter(None, above.cells)))
        reading.notes.append(f"the headings are on row {header.number}; skipped what is above: {title}")
    width = max(len(row.cells) for row in (header, *body))
    if width * len(body) > MAX_CELLS:
        raise BadInput("", TOO_MANY_CELLS)
    header, *body = (Row(row.number, row.cells + [""] * (width - len(row.cells))) for row in (header, *body))
    used = [k for k in range(width) if header.cells[k] or any(row.cells[k] for row in body)]
    table = Table(sheet, header, body, used)
    ignored = {wanted: found for wanted in reading.options.ignore_column if (found := table.find(wanted))}
    reading.used.update(ignored)
    if left_out := {column for found in ignored.values() for column in found}:
        reading.notes.append(f"--ignore-column leaves out {table.labels(sorted(left_out))}")
        used = [column for column in used if column not in left_out]
    if not used:
        raise BadInput("", "--ignore-column leaves no column to read")
    return Table(sheet, header, body, used)
