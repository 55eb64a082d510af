"""Whose each row is, and which row counts when a person has several."""

from certify.readers.assembly.draft import check_size
from certify.readers.names import counted, folded, listing
from certify.readers.options import flag
from certify.readers.reading import Reading
from certify.readers.roles.cells import SPREADSHEET_ERRORS
from certify.readers.roles.column_roles import Roles
from certify.readers.sheets.table import Row

PersonRows = list[tuple[str, Row]]


def named_rows(roles: Roles, given: list[Row], reading: Reading) -> PersonRows:
    table, naming = roles.table, roles.columns("person")
    if not naming:
        reading.notes.append("people are numbered from 1")
        return [(str(number), row) for number, row in enumerate(given, 1)]
    rows = []
    for row in given:
        name = row.joined(naming)
        if not name and not any(row.cells[column] for column in roles.of):
            continue  # a form that was opened and abandoned
        if not name or name in SPREADSHEET_ERRORS:
            cure = f"{flag(roles.option)} person=COLUMN"
            cause = f"this row has no name; fill it in, or name the people by another column with {cure}"
            raise table.error(row, naming[0], cause)
        rows.append((reading.renamed(name) or name, row))
    if skipped := len(given) - len(rows):
        reading.notes.append(f"skipped {counted(skipped, 'row')} with neither a name nor an answer")
    return rows


def one_row_each(rows: PersonRows, roles: Roles, reading: Reading) -> PersonRows:
    """For each person and period, the row that --duplicates says."""
    check_size("", people=len(rows))
    keep, periods = reading.options.duplicates, roles.columns("period")
    spellings: dict[str, str] = {}
    kept: dict[tuple[str, ...], Row] = {}
    repeated = {}
    for name, row in rows:
        person = spellings.setdefault(folded(name), name)
        key = (person, *(folded(row.cells[column]) for column in periods))
        if key in kept and not keep:  # only --rename can have led here
            ways = {f"the {which} row counts": [("duplicates", which)] for which in ("last", "first")}
            raise roles.table.question(
                row, roles.columns("person")[0], f"this person is also on row {kept[key].number}", ways
            )
        if key in kept:
            repeated[person] = True
        if key not in kept or keep != "first":
            kept[key] = row
    if repeated:
        reading.notes.append(
            f"kept the {keep} row of {counted(len(repeated), 'person')} listed more than once, and dropped "
            f"{len(rows) - len(kept):,} of {len(rows):,} rows: {listing(repeated)}"
        )
    return [(key[0], row) for key, row in kept.items()]
