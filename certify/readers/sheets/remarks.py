"""Rows that are not data: comments between the rows of a table, and totals below it."""

import re
from dataclasses import replace

from certify.readers.names import counted, folded, listing
from certify.readers.reading import Reading
from certify.readers.sheets.table import Row, Table
from exact.model.errors import quoted

_TOTAL = re.compile("((grand )?totals?|sum|summe|average|count):?")
_REMARK = re.compile(
    r"# .*|(exported|generated|printed|source:|note:) .*|page [0-9]+ of [0-9]+|[0-9]+ (rows|responses)"
)
# A comment may hold the separator and so fill more cells, but "#12" and "#N/A" are data.
_COMMENT = re.compile(r"(#+ |##+|//)(?! ?[0-9]+$).*")
_LONE_COMMENT = re.compile(r"#(?![0-9]+$|[A-Z/0]+[!?]?$).*|[-=*_~]{2,}.*|\[.*\]|\(.*\)|.*:|(?i:(note|nb|todo): .*)")
_NO_PERSON = re.compile(
    r"( [a-z]{2,}){3}\b"  # a name has no three small words in a row
    r"|^[%*!>;]|(?i:\b(entries|responses|submissions|students|added|withdrawn|withdrew|waiting list|waitlist)\b)"
)
_SECTION = re.compile("(year|grade|class|form|group|section) [0-9]{1,2}[a-z]?", re.I)
_STRUCK_OUT = re.compile(r"#(?![A-Z/0]+[!?]?$)[^\W\d].*|(?i:e\.g\.|example:).*")


def without_comments(table: Table, reading: Reading, of_people: bool = False) -> Table:
    is_list = len(table.columns) == 1  # where every row is a lone cell
    marked = _marked_rows(table) if of_people else set()

    def is_comment(row: Row) -> bool:
        first, *others = filter(None, row.cells)
        is_lone = not others and (_LONE_COMMENT.fullmatch(first) or (of_people and _NO_PERSON.search(first)))
        is_remark = not is_list and (is_lone or {first, *others} == {"-"})
        return bool(row.number in marked or _COMMENT.fullmatch(first) or is_remark)

    comments = {row.number: next(filter(None, row.cells)) for row in table.rows if is_comment(row)}
    if comments:
        reading.notes.append(f"skipped {counted(len(comments), 'comment row')}: {listing(comments.values(), 3)}")
    return replace(table, rows=[row for row in table.rows if row.number not in comments])


def _marked_rows(table: Table) -> set[int]:
    """Rows that are struck out or that head a section, unless that is how the people of this table are named."""
    starts = [(row, next(filter(None, row.cells))) for row in table.rows]
    struck = {row.number for row, first in starts if _STRUCK_OUT.fullmatch(first)}
    sections = {row.number: sum(map(bool, row.cells)) == 1 for row, first in starts if _SECTION.fullmatch(first)}
    are_sections = len(table.columns) > 1 and all(sections.values())
    return {*(struck if 2 * len(struck) <= len(starts) else ()), *(sections if are_sections else ())}


def without_footer(table: Table, naming: int, reading: Reading) -> Table:
    """Drop the totals and remarks below a table, which would otherwise pass for a person or an item."""
    end = len(table.rows)
    while end > 1:
        row = table.rows[end - 1]
        first, *others = filter(None, row.cells)
        is_total = _TOTAL.fullmatch(folded(first)) and row.cells[naming] in ("", first)
        if not (is_total or (not others and _REMARK.fullmatch(folded(first)))):
            break
        end -= 1
    if footer := table.rows[end:]:
        start = quoted(next(filter(None, footer[0].cells)))
        reading.notes.append(f"skipped the footer from row {footer[0].number}: {start}")
    return replace(table, rows=table.rows[:end])
