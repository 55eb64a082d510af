"""CSV and TSV text as a sheet, with the delimiter found from the text itself."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from itertools import islice
from typing import Any

from certify.readers.names import tidy
from certify.readers.sheets.table import MAX_CELLS, TOO_MANY_CELLS, Row, Sheet, Table, filled_rows
from certify.readers.strict_json import check_exponents
from exact.model.errors import BadInput

# In order of preference when two fit equally well: a comma is the likeliest to occur inside a cell.
DELIMITERS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ","}

# The csv module allows spaces before an opening quote, but not after a closing one.
_SPACE_AFTER_QUOTE = r'" ++(?=[,;|\t\r\n]|\Z)'
_SAMPLE_ROWS = 200
_SAMPLE_CHARACTERS = 500_000


def delimited_sheet(text: str, delimiter_name: str | None = None) -> Sheet:
    declared = re.match(r'"?sep=([,;|\t])"?[,;\t ]*(?=[\r\n])', text, re.IGNORECASE)
    if declared:
        text = text[declared.end() :]
    text = re.sub(_SPACE_AFTER_QUOTE, '"', text)
    stated = DELIMITERS[delimiter_name] if delimiter_name else declared and declared[1]
    delimiter = stated or max(DELIMITERS.values(), key=lambda sign: _fit(text[:_SAMPLE_CHARACTERS], sign))
    if text.count(delimiter) + max(text.count("\n"), text.count("\r")) > MAX_CELLS:
        raise BadInput("", TOO_MANY_CELLS)
    check_exponents(text)
    return Sheet(filled_rows(_records(text, delimiter)), delimiter=delimiter)


def rows_below(table: Table, text: str) -> Iterator[Row]:
    """Yield the rows below the headings of a text of any length, given the table that was found in its start."""
    header, width = table.header, len(table.header.cells)
    for number, cells in enumerate(_records(re.sub(_SPACE_AFTER_QUOTE, '"', text), table.sheet.delimiter), 1):
        if len(cells) != width:
            if any(cells[width:]):
                raise BadInput(f"row {number}", "it has more cells than the rows at the start of the table")
            cells = (cells + [""] * width)[:width]
        if number > header.number and any(cells) and cells != header.cells:
            yield Row(number, cells)


def _reader(text: str, delimiter: str) -> Any:
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True)


def _fit(sample: str, delimiter: str) -> int:
    """High when the delimiter splits many rows, and splits them alike."""
    widths: Counter[int] = Counter()
    with suppress(csv.Error):
        for cells in islice(filter(any, _reader(sample, delimiter)), _SAMPLE_ROWS):
            if len(cells) > 1 and not cells[0].startswith("#"):
                widths[len(cells)] += 1
    if not widths:
        return 0 if delimiter == "," else -1
    return 2 * widths.total() + max(widths.values())


def _records(text: str, delimiter: str) -> Iterator[list[str]]:
    reader = _reader(text, delimiter)
    line = 0
    tidied = cache(tidy)  # names recur, and are then held only once
    try:
        for cells in reader:
            line = reader.line_num
            yield list(map(tidied, cells))
    except csv.Error as error:
        cause = 'a double quote is not closed, or is not doubled ("") inside a quoted cell'
        if "field limit" in str(error):
            cause = f"a cell has more than {csv.field_size_limit():,} characters, or {cause}"
        raise BadInput(f"line {line + 1}", cause) from None
