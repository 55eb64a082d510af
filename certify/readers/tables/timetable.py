"""The meetings of each item, from the columns of an items table that give times, days, starts and ends."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, timedelta

from certify.readers.roles.column_roles import Roles
from certify.readers.sheets.table import Row
from certify.readers.tables.meetings import Meeting, meetings_in, style
from exact.model.errors import BadInput, quoted

MAX_MEETINGS = 100_000

_MOMENT = "([0-9]{4}-[0-9]{2}-[0-9]{2}(?:[ T][0-9:]{5,8})?)"
_DATED_SPAN = re.compile(f"{_MOMENT}-{_MOMENT}")
_MINUTE = timedelta(minutes=1)


def meetings_of(roles: Roles, rows: dict[str, Row], past_noon: bool) -> dict[str, list[Meeting]]:
    table = roles.table
    meetings: dict[str, list[Meeting]] = {name: [] for name in rows}
    styles: dict[tuple[bool, ...], str] = {}
    total = 0
    for name, column, text in _time_texts(roles, rows):
        try:
            found = meetings_in(text, past_noon)
        except BadInput as error:
            raise error.within(table.place(rows[name], column)) from None
        meetings[name] += found
        if (total := total + len(found)) > MAX_MEETINGS:
            raise table.error(rows[name], column, f"a table may give at most {MAX_MEETINGS:,} meetings")
        for meeting in found:
            styles.setdefault(style(meeting), text)
        if len(styles) > 1:
            cause = (
                f"cannot tell whether {quoted(text)} overlaps {quoted(next(iter(styles.values())))}; give every "
                "meeting a day, a start and an end, or give every meeting the name of a slot"
            )
            raise table.error(rows[name], column, cause)
    return meetings


def _time_texts(roles: Roles, rows: dict[str, Row]) -> Iterator[tuple[str, int, str]]:
    """Each meeting time as one text, though it may be spread over columns for the day, start and end."""
    times = roles.columns("time")
    day, start, end = map(roles.column, ("day", "start", "end"))
    for name, row in rows.items():
        on = "" if day is None else row.cells[day]
        span = "-".join(row.cells[k] for k in (start, end) if k is not None and row.cells[k])
        span = _on_one_date(span)
        found = [(k, row.cells[k]) for k in times if row.cells[k]]
        if span:
            found.append((start or end or 0, span))
        for column, text in found or [(k, "") for k in roles.columns("day")]:
            yield name, column, f"{on} {text}".strip()


def _on_one_date(span: str) -> str:
    """Both ends may carry the date and seconds. Midnight then shows as a bare date, and at the end as the next."""
    if (dated := _DATED_SPAN.fullmatch(span)) and ":" in span:
        with suppress(ValueError):
            day = datetime.fromisoformat(dated[1][:10])
            start, end = (round((datetime.fromisoformat(text) - day) / _MINUTE) for text in dated.groups())
            if 0 <= end <= 24 * 60:
                return f"{day.date()} {start // 60:02}:{start % 60:02}-{end // 60:02}:{end % 60:02}"
    return re.sub(r"^([0-9-]{10} )([0-9:]+-)\1", r"\1\2", span)
