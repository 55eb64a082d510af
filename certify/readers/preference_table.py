"""Works out the layout of a table of preferences, and what each of its columns is for."""

import re

from certify.readers.cell_numbers import is_number
from certify.readers.choice_layout import numbered_choices, read_choices, refuse_stray_choices
from certify.readers.draft import Draft
from certify.readers.graded_layouts import read_grid, read_long
from certify.readers.headings import (
    PERSON_ROLES,
    any_says,
    choice_number,
    columns_saying,
    question_and_subject,
    says,
    words,
)
from certify.readers.names import Names, folded
from certify.readers.options import flag
from certify.readers.people import is_about_person, named_rows, naming_columns, one_row_each
from certify.readers.personal_limits import LimitColumns
from certify.readers.reading import Reading
from certify.readers.table import Table, refuse_overflow
from exact.errors import BadInput, quoted

_GRADES = ("rank", "score", "grade")
_GRADE_OPTIONS = ("values", "scale", "last", "min_score")
_GRADE_WORDS = {"yes", "no", "maybe", "x", "y", "n", "true", "false", "high", "medium", "low"}


def is_preference_header(headings: list[str]) -> bool:
    return any_says(headings, *PERSON_ROLES) or any(choice_number(text) is not None for text in headings)


def read_preferences(table: Table, known: Names | None, draft: Draft, reading: Reading) -> None:
    """Fill in the draft's rankings and personal limits, and its items unless they are `known`."""
    refuse_overflow(table)
    if not table.rows:
        cause = "there are no rows below these headings"
        raise table.error(table.header, table.columns[0], cause)
    # A column headed by an item's name is that item's, even if the item is called "Notes" or "Budget".
    of_items = {k for k in table.columns if known and known.get(question_and_subject(table.heading(k))[1])}
    limits = LimitColumns(table, [k for k in table.columns if k not in of_items], draft, reading)
    free = [column for column in table.columns if column not in limits.columns]
    layout, columns = _headed_layout(table, [k for k in free if k not in of_items], reading)
    free = [column for column in free if column not in columns]
    naming = naming_columns(table, [k for k in free if k not in of_items], reading.options.person_column)
    free = [column for column in free if column not in naming]
    if not columns:
        columns = [column for column in free if column in of_items or not is_about_person(table, column)]
        layout = reading.options.layout or _layout_by_cells(table, columns, of_items, reading)
        _check_header(table, layout, columns, naming, reading)
        if layout == "choices" and (numbers := _trailing_numbers(table, columns)):
            columns.sort(key=numbers.__getitem__)
    unread = [column for column in free if column not in columns]
    if layout == "long":
        rows = read_long(table, (columns[0], columns[1]), named_rows(table, naming, reading), known, draft, reading)
    else:
        each = one_row_each(table, naming, reading)
        rows = list(each.items())
        if layout == "grid":
            read_grid(table, columns, each, known, draft, reading)
        else:
            _refuse_grade_options(reading)
            read_choices(table, columns, each, known, draft, reading)
            refuse_stray_choices(table, unread, draft)
    limits.read(rows, draft)
    reading.notes.append(f"people are named by {table.labels(naming)}" if naming else "people are numbered from 1")
    if unread:
        reading.notes.append(f"columns not used: {table.labels(unread)}")


def _headed_layout(table: Table, free: list[int], reading: Reading) -> tuple[str, list[int]]:
    """The layout and its columns of preferences, where the headings tell them."""
    wanted = reading.options.layout
    if wanted in (None, "choices") and (choices := numbered_choices(table, free)):
        return "choices", choices
    if wanted in (None, "long"):
        items, grades = columns_saying(table, "item", among=free), columns_saying(table, *_GRADES, among=free)
        if len(items) > 1 and not grades:
            items = []  # "Item", "Project" and the like may be the items of a grid
        if items and grades and len(free) > 2:
            grade = table.single(grades, "rank or score")
            return "long", [table.single(items, "item") or items[0], grade or grades[0]]
    if wanted == "long":
        plain = [column for column in free if not says(table.heading(column), "aside")]
        if len(plain) != 3:
            cause = "--layout long needs the headings 'person', 'item' and 'rank' or 'score', or just three columns"
            raise table.error(table.header, table.columns[0], cause)
        return "long", plain[1:]
    lists = [k for k in columns_saying(table, "list", among=free) if not table.heading(k).endswith("]")]
    if wanted != "grid" and len(lists) == 1 and not all(map(is_number, table.texts(lists[0]))):
        return "choices", lists
    return "", []


def _trailing_numbers(table: Table, columns: list[int]) -> dict[int, int]:
    """The number of each column, if they are headed like "Project 1", "Project 2"."""
    matches = {k: re.fullmatch("(.*?)([0-9]{1,3})", words(table.heading(k))) for k in columns}
    if len({match and match[1] for match in matches.values()}) > 1:
        return {}
    return {column: int(match[2]) for column, match in matches.items() if match}


def _layout_by_cells(table: Table, columns: list[int], of_items: set[int], reading: Reading) -> str:
    if of_items or any(getattr(reading.options, name) for name in _GRADE_OPTIONS):
        return "grid"
    texts = {text for column in columns for text in table.texts(column)}
    grades = any(is_number(t) or folded(t) in _GRADE_WORDS or choice_number(t) is not None for t in texts)
    return "choices" if _trailing_numbers(table, columns) and not grades else "grid"


def _check_header(table: Table, layout: str, columns: list[int], naming: list[int], reading: Reading) -> None:
    """Where no heading was understood, rule out the misreadings that would pass unnoticed."""
    options, first = reading.options, (naming or table.columns)[0]
    if not columns:
        cause = (
            "found no preferences: expected columns such as 'First choice', a column for each item, or the "
            "columns 'person', 'item' and 'rank'; --delimiter and --header-row help if the file was misread"
        )
        raise table.error(table.header, first, cause)
    corner = table.heading(first)
    if not naming or not corner or says(corner, *PERSON_ROLES):
        return
    if options.header_row is None and _looks_like_data(table, layout, columns):
        cause = (
            f"is this row the headings, or the preferences of {quoted(corner)}? Use --header-row "
            f"{table.header.number} if it is the headings, or --layout choices --header-row 0 if there are none"
        )
        raise table.error(table.header, first, cause)
    if options.person_column is None and layout == "grid":
        if says(corner, "item"):
            cause = (
                f"a grid needs a row for each person; transpose it, or confirm with --person-column {quoted(corner)}"
            )
            raise table.error(table.header, first, cause)
        if all(is_number(text) and len(text) < 4 for text in table.texts(first)):
            cause = (
                f"does {quoted(corner)} name the people, or is it an item? Use --person-column {quoted(corner)}, "
                "or --person-column none to number the people"
            )
            raise table.error(table.header, first, cause)


def _looks_like_data(table: Table, layout: str, columns: list[int]) -> bool:
    headings = [table.heading(column) for column in columns]
    if layout == "grid" and all(is_number(text) or not text for text in headings):
        return True
    cells = {folded(text) for column in columns for text in table.texts(column)}
    return any(folded(text) in cells for text in headings)


def _refuse_grade_options(reading: Reading) -> None:
    for name in _GRADE_OPTIONS:
        if getattr(reading.options, name):
            raise BadInput("", f"{flag(name)} does not apply to choice columns; leave it out, or give --layout")
