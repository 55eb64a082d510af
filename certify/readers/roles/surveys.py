"""Qualtrics and SurveyMonkey spread their headings over several rows. Here those become one row."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import takewhile, zip_longest

from certify.readers.names import counted, folded
from certify.readers.reading import Reading
from certify.readers.roles.exports import Export
from certify.readers.roles.headings import words
from certify.readers.sheets.table import Row, Sheet

_SEARCHED_ROWS = 10
_IMPORT_ID = re.compile(r"""\{["']ImportId["']""")
_QUALTRICS_FIELDS = {"startdate", "enddate", "responseid", "recordeddate", "ipaddress", "finished", "userlanguage"}
# Text typed beside an answer, the order in which answers were shown, timings, and a ranking's list of members.
_QUALTRICS_EXTRA = re.compile(
    r".*_[0-9]+_(TEXT|GROUP)|.*_DO(_.*)?|Q_[A-Z].*|.*_((First|Last) Click|Page Submit|Click Count)"
)
_NO_RESPONSE = 1 | 2 | 8  # the bits of a status code that mark a preview, a test and spam
_NO_SUBJECT = {"", "response", "open ended response"}


def with_one_header(sheet: Sheet, reading: Reading) -> tuple[Sheet, Export] | None:
    """A survey's sheet from its single row of headings on, or None for any other sheet."""
    for start, row in enumerate(sheet.rows[:_SEARCHED_ROWS]):
        top = sheet.rows[start : start + 3]
        if reading.options.header_row not in (None, *(other.number for other in top)) or len(top) < 2:
            continue
        fields = {words(text).replace(" ", "") for text in row.cells}
        if {"respondentid", "collectorid"} & fields and not any(
            top[1].cells[: [*map(bool, row.cells)].index(True) + 1]
        ):
            return _surveymonkey(sheet, start)
        repeated = fields & _QUALTRICS_FIELDS & {words(text).replace(" ", "") for text in top[1].cells}
        is_legacy = row.cells[0] == "V1" and folded(top[1].cells[0]) == "responseid"
        has_ids = len(top) == 3 and _holds_import_ids(top[2]) and len(row.cells) == len(top[2].cells)
        if (repeated and top[1].cells != row.cells) or is_legacy or has_ids:
            return _qualtrics(sheet, start, reading)
        if _holds_import_ids(top[1]):  # one of the two rows of headings was deleted
            return replace(sheet, rows=[row, *sheet.rows[start + 2 :]]), Export("Qualtrics")
    return None


def _holds_import_ids(row: Row) -> bool:
    return any(map(_IMPORT_ID.match, row.cells))


def _qualtrics(sheet: Sheet, start: int, reading: Reading) -> tuple[Sheet, Export]:
    above, header, *rows = sheet.rows[start:]
    pairs = list(zip_longest(above.cells, header.cells, fillvalue=""))
    rows = [row for row in rows if not _holds_import_ids(row)]

    def field(row: Row, name: str) -> str:
        return folded(dict(zip(above.cells, row.cells, strict=False)).get(name, ""))

    real = [row for row in rows if _is_response(field(row, "Status"))]
    if real and len(real) < len(rows):
        reading.notes.append(f"skipped {counted(len(rows) - len(real), 'row')} marked as a preview, test or spam")
        rows = real
    unfinished = frozenset(row.number for row in rows if field(row, "Finished") in ("0", "false"))
    grids: dict[str, dict[int, str]] = {}
    extras = set()
    has_ranks = any(code.endswith("_RANK") for code, _ in pairs)
    for column, (code, text) in enumerate(pairs):
        if (extra := _QUALTRICS_EXTRA.fullmatch(code)) and (extra[1] != "GROUP" or has_ranks):
            extras.add(column)
        elif match := re.fullmatch("(.+)_[0-9]+(_RANK)?", code):
            grids.setdefault(match[1], {})[column] = text.removesuffix(" - Rank").removesuffix("-Rank")
    parts = {column: part for texts in grids.values() for column, part in _split_headings(texts)}
    header = Row(header.number, [text.removesuffix(" - Selected Choice") or code for code, text in pairs])
    aliases = {column: tuple(pair) for column, pair in enumerate(pairs)}
    export = Export("Qualtrics", parts, frozenset(extras), unfinished=unfinished)
    return replace(sheet, rows=[header, *rows], aliases=aliases), export


def _is_response(status: str) -> bool:
    is_code = re.fullmatch("[0-9]{1,4}", status)
    return not (int(status) & _NO_RESPONSE if is_code else {"preview", "test", "spam"} & set(status.split()))


def _split_headings(texts: dict[int, str]) -> Iterator[tuple[int, tuple[str, str]]]:
    """The question ends at the first dash that all share, since items may start alike: "Lab - A", "Lab - B"."""
    places = zip(*(text.replace("–", "-") for text in texts.values()), strict=False)
    shared = "".join(signs[0] for signs in takewhile(lambda signs: len(set(signs)) == 1, places))
    ends = (r"(.* - (?:Ranks - .+?|Selected Choice)) - ", r"(.+?[.?:)]) - ", "(.+?) - ", "(.+)-")
    if question := next(filter(None, (re.match(end, shared) for end in ends)), None):
        for column, text in texts.items():
            yield column, (question[1], text[question.end() :].strip() or text)


def _surveymonkey(sheet: Sheet, start: int) -> tuple[Sheet, Export]:
    """A question stands above the first of its columns only."""
    header, below, *rows = sheet.rows[start:]
    question = ""
    headings, parts, aliases, extras = [], {}, {}, set()
    for column, (above, subject) in enumerate(zip_longest(header.cells, below.cells, fillvalue="")):
        question = above or question
        if words(subject) in _NO_SUBJECT:
            headings.append(above)
            continue
        if folded(subject) == "other (please specify)":
            extras.add(column)
        headings.append(f"{question} - {subject}")
        parts[column], aliases[column] = (question, subject), (subject, question)
    rows = [Row(header.number, headings), *rows]
    return replace(sheet, rows=rows, aliases=aliases), Export("SurveyMonkey", parts, frozenset(extras))
