"""Names as text: unchanged in a table of results, and with invisible characters escaped where a person reads them."""

import json
import re

from certify.checker.showing import escaped

# Where the list separator is a semicolon, a spreadsheet starts a new cell after one, even inside our quotes.
_FORMULA = re.compile(r'(^|;)(?=[\s"]*+[-=+@＝＋－＠])')
_BEYOND_ASCII = re.compile(r"[^\0-~]")
# Control characters, marks that reorder the text around them, and what UTF-8 or XML cannot hold.
_NOT_TEXT = re.compile("[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def as_written(name: str) -> str:
    """Return the name unchanged, so that it matches a roster, but for escapes in the place of control characters."""
    return _NOT_TEXT.sub(escaped, name) or "''"


def csv_cell(name: str) -> str:
    """Return the name as written, with an apostrophe before whatever a spreadsheet would take for a formula."""
    return _FORMULA.sub(r"\1'", as_written(name))


def on_page(name: str) -> str:
    """Return the name for the report: its spaces stay, and other invisible characters are escaped."""
    return _BEYOND_ASCII.sub(lambda match: match[0] if match[0].isspace() else escaped(match), as_written(name))


def unhidden(text: str) -> str:
    """Return the text with each invisible character beyond ASCII escaped. Line breaks and spaces stay."""
    return _BEYOND_ASCII.sub(escaped, text)


def readable_json(value: object, indent: int | None = None) -> str:
    """Return JSON in which letters of any script stay as they are, and only invisible characters are escaped."""
    text = json.dumps(value, ensure_ascii=False, indent=indent)
    return _BEYOND_ASCII.sub(lambda match: match[0] if escaped(match) == match[0] else json.dumps(match[0])[1:-1], text)
