"""Why a person has several rows: one for each period or item, a namesake, or a second response."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from itertools import product

from certify.readers.options import PREFERENCE_ROLES
from certify.readers.questions import Settings
from certify.readers.roles.column_roles import Roles
from certify.readers.roles.evidence import Evidence
from certify.readers.roles.headings import words
from certify.readers.roles.people import is_serial, tells_apart
from certify.readers.sheets.table import Row
from exact.model.errors import BadInput, quoted


def repeat_often(names: list[str]) -> bool:
    """More than second responses would explain."""
    return 2 * len(names) >= 3 * len(set(names))


def guess_period(evidence: Evidence, roles: Roles) -> None:
    table, naming = evidence.table, roles.columns("person")
    if not (naming and roles.is_open("period")):
        return
    names, is_sure, found = table.keys(naming), evidence.options.separate_periods, []
    for column in evidence.saying(roles.free(), "period"):
        periods = table.keys([column])
        attended = [name for name, _ in set(zip(names, periods, strict=True))]
        if all(periods) and (is_sure or (repeat_often(attended) and _starts_anew(evidence, roles, column))):
            found.append(column)
    roles.give("period", found)


def _starts_anew(evidence: Evidence, roles: Roles, column: int) -> bool:
    """In long rows a day may just describe the item. It is a period if items or first ranks recur across days."""
    table, naming = evidence.table, roles.columns("person")
    if (item := roles.column("item")) is None:
        return not evidence.is_graded(column) or len(set(table.keys([*naming, column]))) == len(table.rows)
    if len(set(table.keys([*naming, item]))) < len(set(table.keys([*naming, item, column]))):
        return True
    rank, keys = roles.column("rank"), table.keys([*naming, column])
    firsts = {key for key, row in zip(keys, table.rows, strict=True) if rank is not None and row.cells[rank] == "1"}
    return firsts == set(keys)


def rows_that_count(evidence: Evidence, roles: Roles) -> list[Row]:
    """Return the rows but those that someone left unfinished before or after she finished one."""
    table, unfinished = evidence.table, evidence.export.unfinished
    named = list(zip(table.keys(roles.columns("person", "period")), table.rows, strict=True))
    finished = {name for name, row in named if name and row.number not in unfinished} if unfinished else set()
    rows = [row for name, row in named if not (row.number in unfinished and name in finished)]
    if evidence.options.duplicates != "latest":
        return rows
    if (by_date := _by_date(evidence, rows)) is None:
        raise BadInput("--duplicates", "no column gives every row a date and time; use first or last")
    return by_date


def _by_date(evidence: Evidence, rows: list[Row]) -> list[Row] | None:
    """Return the rows from oldest to newest. 01/05 is January or May, whichever leaves them in order."""
    orders = []
    for column, layout in product(evidence.times[:1], ("%Y %m %d", "%m %d %Y", "%d %m %Y", "%m %d %y", "%d %m %y")):
        with suppress(ValueError, IndexError):
            moments = {row.number: _moment(row.cells[column], layout) for row in rows}
            orders.append(sorted(rows, key=lambda row: moments[row.number]))
    return next((order for order in orders if order in (rows, rows[::-1])), orders[0] if orders else None)


def _moment(text: str, layout: str) -> tuple[datetime, int, list[int]]:
    numbers, half = re.findall("[0-9]{1,9}", text), re.search(r"(?i)\b([ap])\.?m\b", text)
    hour = int(numbers[3]) % 12 + 12 * (half[1] in "pP") if half else int(numbers[3])
    return datetime.strptime(" ".join(numbers[:3]), layout), hour, list(map(int, numbers[4:6]))


def refuse_repeated_people(evidence: Evidence, roles: Roles, rows: list[Row]) -> None:
    """For the layouts with one row for each person, or for each person and period."""
    table, naming = replace(evidence.table, rows=rows), roles.columns("person")
    first: dict[tuple[str, str], Row] = {}
    keys = zip(table.keys(naming), table.keys(roles.columns("period")), strict=True)
    rows_by_key = [(key, row) for key, row in zip(keys, rows, strict=True) if key[0]]
    repeats = [(row, first[key]) for key, row in rows_by_key if first.setdefault(key, row) is not row]
    if not repeats or evidence.options.duplicates:
        return
    (row, earlier), ways = repeats[0], _lossless_cures(evidence, roles, 2 * len(repeats) > len(rows))
    are_copies = all(one.cells == other.cells for one, other in repeats)
    are_few = are_copies or (2 if evidence.is_form else 3) * len(repeats) <= len(rows)
    is_blank = any(not one.joined(roles.columns(*PREFERENCE_ROLES)) for one, _ in repeats)
    likely = len(ways) or (are_few and not is_blank)
    newest = "last" if _by_date(evidence, rows) in (None, rows) else "latest"
    ways |= {"the newest answer counts": [("duplicates", newest)], "the top row counts": [("duplicates", "first")]}
    cause = (
        f"{quoted(row.joined(naming))} is also on row {earlier.number}, "
        f"and one row each drops {len(repeats):,} of {len(rows):,} rows. Other columns can name the people, with "
        "--person-column COLUMN; rows that each grade one item need --column item=COLUMN"
    )
    raise table.question(row, naming[0], cause, ways, likely)


def _lossless_cures(evidence: Evidence, roles: Roles, is_usual: bool) -> dict[str, Settings]:
    table, naming, ways = evidence.table, roles.columns("person"), {}
    is_unsure = "person" not in roles.named and not evidence.person_kind(naming[0])
    is_trait = is_unsure and evidence.says(naming[0], "trait", "worded trait")
    for column in roles.free():
        is_day, label = evidence.says(column, "day") and not evidence.is_time(column), table.labels([column])
        if (evidence.is_aside(column) and not is_day) or is_serial(evidence, column) or "" in table.keys([column]):
            continue
        seems_name = evidence.is_code(column) or "name" in words(table.heading(column)).split()
        is_name = not is_day and (evidence.is_about_person(column) or seems_name)
        may_be_name = is_name or (is_unsure and not is_day)
        if may_be_name and tells_apart(table, naming, column) and not evidence.is_prose(column):
            ways[f"{label} tells people apart"] = roles.answer("person", [column] if is_trait else [*naming, column])
        elif len(set(table.keys([*roles.columns("person", "period"), column]))) == len(table.rows) and not is_name:
            recurs = min(Counter(table.keys([column])).values()) > 1
            if evidence.says(column, "period") or (recurs and (is_usual or repeat_often(table.keys(naming)))):
                ways[f"a person gets one item for each {label}"] = roles.answer("period", [column])
    numbered = {"no column names the people": roles.answer("person", [])} if is_trait else {}
    return dict(list(ways.items())[:3]) | numbered
