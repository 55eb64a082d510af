"""Meeting times as timetables write them, and the pairs of items that clash."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from certify.readers.names import NOTHING, folded
from certify.readers.questions import Question
from exact.model.errors import BadInput, quoted

MAX_CLASHES = 1_000_000

_LONGEST = 500
_NOON = 12 * 60
_NO_TIME = NOTHING | {"", "tba", "tbd", "online", "async", "asynchronous", "by arrangement"}
_DAY_NAMES = (
    "mondays?|mon|montag|mo|m",
    "tuesdays?|tues|tue|dienstag|tu|di|t",
    "wednesdays?|weds|wed|mittwoch|we|mi|w",
    "thursdays?|thurs|thur|thu|donnerstag|th|do|r",
    "fridays?|fri|freitag|fr|f",
    "saturdays?|sat|samstag|sa",
    "sundays?|sun|sonntag|su",
)
_DAY = "|".join(_DAY_NAMES)
_RUN_OF_DAYS = re.compile("(mo?)?(tu?)??(we?)?(th|r)?(fr?)?(sa)?(su)?")
_SPAN_OF_DAYS = re.compile(rf"({_DAY})\.? ?(?:-|to) ?({_DAY})(?![^\W\d])")
_DATE = "[0-9]{4}-[0-9]{2}-[0-9]{2}"
_WORD = re.compile(rf"{_DATE}|[^\W\d_]+")
_GAP = re.compile(r"(?:[ ,/&+.:_-]|(?:and|at|from)\b)*")
_CLOCK = r"([0-9]{1,2})(?:[:.h]?([0-9]{2})(?::00)?)? ?(?:([ap])\.?m?\b\.?|h\b|uhr\b)?"
_RANGE = re.compile(rf"(?<![0-9:.-]){_CLOCK} ?(?:-|to|bis) ?{_CLOCK}(?![0-9-])")
_START = re.compile(_CLOCK)
# Two numbers with no comma between them, or two dates: to compare that as a mere label would miss overlaps.
_NOT_A_SLOT = re.compile(r"[0-9](?:/|[^0-9,/&+]{2,}|[^0-9,&+:.h])[0-9]|[0-9]\.[0-9]+\.|#-#")
_ADVICE = "write it as 'Mon/Wed 14:00-15:30' or 'Mon 2pm-3:30pm'"


class Meeting(NamedTuple):
    """A span of minutes, or else a label such as "am". A day with neither is the whole day."""

    day: str  # empty if none is given
    span: tuple[int, int] | None
    label: str = ""


def meetings_in(text: str, past_noon: bool = False) -> list[Meeting]:
    """Return the meetings that the text lists. With `past_noon`, a time such as 1:10 is in the afternoon."""
    if len(text) > _LONGEST:
        raise BadInput("", f"a meeting time may have at most {_LONGEST} characters")
    meetings: list[Meeting] = []
    for part in map(str.strip, folded(text).split(";")):
        if part not in _NO_TIME:
            meetings += _ranges(part, past_noon) if _RANGE.search(part) else _slots(part)
    return meetings


def _ranges(text: str, past_noon: bool) -> Iterator[Meeting]:
    days, position = [""], 0
    for match in _RANGE.finditer(text):
        named, rest = _days(text[position : match.start()])
        if rest:
            raise BadInput("", f"{quoted(rest)} is not a day; {_ADVICE}")
        days, position = named or days, match.end()
        yield from (Meeting(day, _span(match, past_noon)) for day in days)
    if rest := text[position:].strip(" .,"):
        raise BadInput("", f"{quoted(rest)} follows the time and is not understood; {_ADVICE}")


def _slots(text: str) -> Iterator[Meeting]:
    if _NOT_A_SLOT.search(re.sub(_DATE, "#", text)):
        raise BadInput("", f"{quoted(text)} is not understood; {_ADVICE}, and a date as 2026-09-30")
    days = [""]
    while text:
        named, rest = _days(text)
        label, text = [*re.split("[,/&+]| and ", rest, maxsplit=1), ""][:2]
        days, label = named or days, label.strip()
        if (clock := _START.fullmatch(label)) and (clock[2] or clock[3]):
            label = f"at {_minutes(clock[1], clock[2], clock[3])}"
        yield from (Meeting(day, None, label) for day in days if day or label)


def _days(text: str) -> tuple[list[str], str]:
    """The days or dates with which the text begins, and the rest."""
    days: list[str] = []
    while True:
        text = _GAP.sub("", text, count=1)
        if span := _SPAN_OF_DAYS.match(text):
            first, last = _weekday(span[1]), _weekday(span[2])
            days += [str((first + k) % 7) for k in range((last - first) % 7 + 1)]
            text = text[span.end() :]
        elif (word := _WORD.match(text)) and (named := _named_days(word[0])):
            days += named
            text = text[word.end() :]
        else:
            return list(dict.fromkeys(days)), text


def _weekday(name: str) -> int:
    return next(day for day, names in enumerate(_DAY_NAMES) if re.fullmatch(names, name))


def _named_days(word: str) -> list[str]:
    if word[0].isdigit():
        return [word]
    if re.fullmatch(_DAY, word):
        return [str(_weekday(word))]
    run = _RUN_OF_DAYS.fullmatch(word)
    return [str(day) for day, letters in enumerate(run.groups()) if letters] if run else []


def _minutes(hour: str, minute: str | None, half: str | None) -> int:
    hours, minutes = int(hour), int(minute or 0)
    if minutes > 59 or hours > (12 if half else 24):
        raise BadInput("", f"{hour}:{minute or '00'} is not a time of day; {_ADVICE}")
    return 60 * (hours % 12 + 12 * (half == "p") if half else hours) + minutes


def _span(match: re.Match[str], past_noon: bool) -> tuple[int, int]:
    hour, minute, half, end_hour, end_minute, end_half = match.groups()
    end = _minutes(end_hour, end_minute, end_half)
    start = _minutes(hour, minute, half or end_half)
    if start >= end > 0 and end_half and not half:  # 11-1pm
        start = _minutes(hour, minute, "a")
    if start >= end > 0 and half and not end_half:  # 1pm-3
        end = _minutes(end_hour, end_minute, "p")
    if start > end == 0 and (half == "p" or not end_half):  # until midnight; "10-12am" may well mean noon
        end = 24 * 60
    is_bare = not (half or end_half) and max(start, end) < 13 * 60
    is_early = is_bare and hour in ("1", "2", "3", "4", "5", "6")
    if is_bare and past_noon:
        start += _NOON * is_early
        end += _NOON * (end <= start)
    if start >= end or (is_early and not past_noon):
        fault = "does not end after it starts" if start >= end else "could be before or after noon"
        ways = {"times run past noon, and those from 1 to 6 are pm": [("clock", "12")] * is_bare}
        raise Question("", f"{quoted(match[0].strip())} {fault}; {_ADVICE}", ways)
    return start, end


def style(meeting: Meeting) -> tuple[bool, ...]:
    """Meetings can be compared only when they are written in one style."""
    return (bool(meeting.day), len(meeting.day) > 1) if meeting.span else ()


def clashes(meetings: Mapping[str, list[Meeting]]) -> set[tuple[str, str]]:
    """A meeting that ends when another starts does not clash with it."""
    labels = {label: k for k, label in enumerate({m.label for own in meetings.values() for m in own})}
    by_day: dict[str, set[tuple[int, int, str]]] = {}
    for item, own in meetings.items():
        for meeting in own:
            slot = labels[meeting.label]
            start, end = meeting.span or ((slot, slot + 1) if meeting.label else (0, len(labels)))
            by_day.setdefault(meeting.day, set()).add((start, end, item))
    pairs, met = set(), 0
    for spans in by_day.values():
        running: list[tuple[int, str]] = []
        for start, end, item in sorted(spans):
            running = [(until, other) for until, other in running if until > start]
            if (met := met + len(running)) > MAX_CLASHES:
                raise BadInput("", f"at most {MAX_CLASHES:,} pairs of meetings may overlap")
            pairs |= {(min(item, other), max(item, other)) for _, other in running if other != item}
            running.append((end, item))
    return pairs
