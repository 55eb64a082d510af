"""Reads a column of priorities, whose numbers may run either way, into levels of which the largest is first."""

import re
from collections.abc import Mapping

from certify.readers.assembly.draft import Draft
from certify.readers.exact_numbers import Number
from certify.readers.names import NOTHING, folded, listing, unpadded
from certify.readers.options import MAX_COUNT_DIGITS
from certify.readers.questions import Question
from certify.readers.reading import Reading
from certify.readers.roles.cells import NO, YES
from certify.readers.sheets.cell_numbers import CellNumbers, is_number
from certify.readers.sheets.table import Row, Table
from certify.readers.tables.person_rows import PersonRows
from exact.model.errors import quoted

_FIRST = r" ?(?:numbers? |values? )?(?:=|is |are |goes |go |means |for |:)? ?(?:the |served )?"
_FIRST += r"(?:first|best|top|highest|higher|better|most (?:senior|important|urgent|priority)|earlie(?:r|st))"
_FIRST += r"(?: (?:priority|served|pick|choice|in line|to pick|to choose))?(?! ?[^\W\d_])"  # unlike "1 = first year"
_LOW_FIRST = re.compile(rf"\b([01]|low|lower|lowest|small|smaller|smallest){_FIRST}|\b1 ?(=|is) ?high\b")
_HIGH_FIRST = re.compile(
    rf"\b(high(er|est)?|large(r|st)?|bigger|[2-9]|10){_FIRST}|\b1 ?(=|is) ?(the )?(low|last|worst)"
)
_AMOUNT = re.compile(r"\b(seniority|years?|grade|age|semesters?|credits|points|score|gpa)\b")
_DATE = re.compile("[0-9]{4}-[0-9]{2}-[0-9]{2}( [0-9]{2}:[0-9]{2}:[0-9]{2})?")
_DIRECTIONS = {"high-first": 1, "low-first": -1}
_WORDS = ("very high", "high", "medium", "normal", "low", "very low")


def read_priorities(table: Table, column: int, option: str, rows: PersonRows, draft: Draft, reading: Reading) -> None:
    """Fill in the draft's priorities. `option` is the one that names this table's columns."""
    if draft.priorities:
        ways = {"those count": [("people_column", "priority=none")]}
        raise table.question(table.header, column, "the preferences give priorities too", ways, likely=0)
    cells = {row.cells[column]: row for _, row in reversed(rows) if folded(row.cells[column]) not in {"", *NOTHING}}
    stated: dict[str, str] = {}
    for person, row in rows:
        if (text := row.cells[column]) in cells and unpadded(stated.setdefault(person, text)) != unpadded(text):
            cause = f"{quoted(person)} has two priorities, but priorities that differ by item are not supported"
            raise table.question(row, column, cause, {"the lottery may do without": [(option, "priority=none")]}, 0)
    has_empty = len(stated) < len(draft.rankings)
    order = reading.options.priority_order or _stated_order(table.heading(column), set(map(folded, cells)), has_empty)
    if order is None and len(cells) + has_empty > 1:
        raise _which_way(table, column, cells, option)
    values = _values(table, column, cells, order, reading) if order else dict.fromkeys(cells, 1)
    # Numbers that already are priorities stay as they are, so that the instance can be compared with the table.
    are_counts = all(value.denominator == 1 and 0 <= value < 10**MAX_COUNT_DIGITS for value in values.values())
    is_whole = order == "high-first" and are_counts
    # An empty cell is served last, and so keeps 0 to itself, unless it stands among yes and no.
    if "" in values:
        stated = dict.fromkeys(draft.rankings, "") | stated
    has_empty = has_empty and "" not in values and not set(map(folded, cells)) & (NO - {"0"})
    levels = {value: level for level, value in enumerate(sorted(set(values.values())), has_empty)}
    draft.priorities = {who: int(values[text]) if is_whole else levels[values[text]] for who, text in stated.items()}


def _which_way(table: Table, column: int, cells: dict[str, Row], option: str) -> Question:
    are_dates, words = all(map(_DATE.fullmatch, cells)), ",".join(cells)
    if is_ordered := len(cells) > 1 and (are_dates or all(map(is_number, cells))):
        low, high = ("earliest date", "latest date") if are_dates else ("lowest number", "highest number")
        orders = [(f"it is the {low}", "low-first"), (f"it is the {high}", "high-first")]
        orders = orders[::-1] if not are_dates and _AMOUNT.search(folded(table.heading(column))) else orders
    else:
        orders = [("it is this order", words), ("empty cells come before these", f",{words}")]
    ways = {label: [("priority_order", order)] for label, order in orders}
    cause = f"who is served first, among {listing(cells)}?" + " List the words from first to last" * (not is_ordered)
    ways["no one is"] = [(option, "priority=none")]
    return table.question(min(cells.values()), column, cause, ways, is_ordered)


def _values(table: Table, column: int, cells: dict[str, Row], order: str, reading: Reading) -> Mapping[str, Number]:
    """For each text a number, which is larger for those who are served earlier."""
    if order in _DIRECTIONS and all(map(_DATE.fullmatch, cells)):
        return {text: place * _DIRECTIONS[order] for place, text in enumerate(sorted(cells), 1)}
    if order in _DIRECTIONS:
        numbers = CellNumbers(table, [column], reading.options.decimal)
        return {text: numbers.at(row, column) * _DIRECTIONS[order] for text, row in cells.items()}
    places = {folded(word): -k for k, tie in enumerate(order.split(",")) for word in (tie, *tie.split("="))}
    for text, row in cells.items():
        if folded(text) not in places:
            cause = f"--priority-order must be high-first, low-first, or a list that has {quoted(text)}"
            raise table.error(row, column, cause)
    return {text: places[folded(text)] for text in (*cells, "") if folded(text) in places}  # "" is an empty cell


def _stated_order(heading: str, texts: set[str], has_empty: bool) -> str | None:
    """What the heading says, as in "Priority (1 = first)", or what the words themselves do."""
    if not any(map(is_number, texts)):
        if texts <= YES | NO and len(texts & YES) <= 1 and len(texts & NO) <= 1:
            return ",".join([*texts & YES, *texts & NO])
        # An empty cell is surely below "high", but may be above "low".
        is_clear = texts <= set(_WORDS[:3] if has_empty else _WORDS) and texts != {"medium"}
        return ",".join(_WORDS) if is_clear else None
    is_low, is_high = (bool(pattern.search(folded(heading))) for pattern in (_LOW_FIRST, _HIGH_FIRST))
    if not (is_low or is_high or "(" in heading):
        is_low, is_high = (folded(heading).endswith(ends) for ends in (("rank", "order"), ("points", "score")))
    if is_low == is_high:
        return "high-first" if texts in ({"0"}, {"1"}) else None
    return "low-first" if is_low else "high-first"
