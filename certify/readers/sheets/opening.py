"""The sheets of a table file, whether it is a workbook or text, and the choice among them."""

from pathlib import Path

from certify.files import read_bytes
from certify.readers.decoding import content_of
from certify.readers.names import Names, listing
from certify.readers.reading import Reading
from certify.readers.sheets.delimited import delimited_sheet
from certify.readers.sheets.header import Recogniser, header_of, table_on
from certify.readers.sheets.remarks import without_comments
from certify.readers.sheets.table import Sheet, Table, refuse_overflow
from exact.model.errors import BadInput, quoted

MAX_TEXT_BYTES = 64 * 2**20


def sheets_in(content: bytes | str, notes: list[str], delimiter: str | None = None) -> list[Sheet]:
    """`content` is the bytes of a workbook, or decoded text."""
    if isinstance(content, bytes):
        from certify.readers.sheets.workbook import workbook_sheets

        return workbook_sheets(content, notes)
    if len(content) > MAX_TEXT_BYTES:
        raise BadInput("", f"a table may have at most {MAX_TEXT_BYTES:,} characters")
    return [delimited_sheet(content, delimiter)]


def fitting(sheets: list[Sheet], recognised: Recogniser) -> list[Sheet]:
    return [sheet for sheet in sheets if recognised(header_of(sheet, recognised).cells)]


def only_sheet(sheets: list[Sheet], recognised: Recogniser, cure: str) -> Sheet:
    candidates = sheets if len(sheets) == 1 else fitting(sheets, recognised) or sheets
    if len(candidates) > 1:
        names = listing(sheet.name for sheet in candidates)
        raise BadInput("", f"any of the sheets {names} could be meant; {cure}")
    return candidates[0]


def side_table(sheet: Sheet, recognised: Recogniser, reading: Reading) -> Table:
    """A table of items, people or pools."""
    table = without_comments(table_on(sheet, recognised, reading), reading)
    refuse_overflow(table)
    return table


def sheets_at(path: Path, reading: Reading, content: bytes | str | None = None) -> list[Sheet]:
    """Return the sheets that are not ignored. `content` is that of the instance file, which --delimiter is about."""
    options = reading.options
    if (key := (path, options.encoding)) not in reading.opened:
        notes: list[str] = []
        delimiter = None if content is None else options.delimiter
        try:
            data = read_bytes(path) if content is None else b""
        except BadInput as error:
            raise BadInput("", error.cause) from None  # the caller adds the path
        content = content_of(data, options.encoding, notes) if content is None else content
        reading.opened[key] = sheets_in(content, notes, delimiter), notes
    sheets, notes = reading.opened[key]
    reading.notes += notes
    return [sheet for sheet in sheets if not Names(options.ignore_sheet).get(sheet.name)] or sheets


def table_at(path: Path, recognised: Recogniser, reading: Reading) -> Table:
    """Return the table in a file that an option names. In a workbook, the headings tell which sheet is meant."""
    sheets = sheets_at(path, reading)
    unread = fitting([sheet for sheet in sheets if (path, sheet.name) not in reading.taken], recognised)
    sheet = only_sheet(unread or sheets, recognised, "leave out the others with --ignore-sheet")
    reading.taken.add((path, sheet.name))
    if len(sheets) > 1:
        reading.notes.append(f"read the sheet {quoted(sheet.name)}")
    return side_table(sheet, recognised, reading)
