"""The key that says whose each code is: a CSV file in UTF-8 with the columns `code` and `person`.

Unlike the tables that people type, it is read letter for letter, so that every name comes back as it was.
"""

import csv
import io
import re
from collections.abc import Mapping

from exact.model.errors import BadInput, quoted

_HEADINGS = re.compile(r'\s*"?code"? *([,;\t]) *"?person\b', re.IGNORECASE)
# An apostrophe keeps a spreadsheet from running a name as a formula. A name that has one there already gets a second.
_BEFORE_FORMULA = r"""(?='*+[\s"]*+[-=+@＝＋－＠])"""
_UNMARKED, _MARKED = re.compile(f"(^|;){_BEFORE_FORMULA}"), re.compile(f"(^|;)'{_BEFORE_FORMULA}")
_CODE = re.compile(r"[0-9A-Z]+(-[0-9A-Z]+)*")


def people_in(key: bytes) -> dict[str, str]:
    """Return the person of each code. An empty file is a key with no one in it."""
    text, separator = _opened(key)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True)
    try:
        rows = [(f"key: line {reader.line_num}", cells) for cells in reader if "".join(cells).strip()]
    except csv.Error:
        raise BadInput(f"key: line {reader.line_num}", "a double quote is misplaced or not closed") from None
    people: dict[str, str] = {}
    seen = set()
    for place, cells in rows[1:]:
        if len(cells) < 2 or not _CODE.fullmatch(cells[0].strip()) or any(cells[len(rows[0][1]) :]):
            raise BadInput(place, f"expected a code and a name, found {quoted(separator.join(cells))}")
        code, person = cells[0].strip(), _MARKED.sub(r"\1", cells[1])
        if code in people or person in seen:
            raise BadInput(place, f"{quoted(code if code in people else person)} is in the key twice")
        people[code] = person
        seen.add(person)
    return people


def extended(key: bytes, people: Mapping[str, str]) -> bytes:
    """Return the key with a line added for each of these codes. Every byte that it had stays in its place."""
    text, separator = _opened(key)
    lines = io.StringIO()
    if not key:
        lines.write("\ufeffcode,person\r\n")  # without the mark, Excel reads a legacy code page
    elif people and not text.endswith(("\n", "\r")):
        lines.write("\r\n")
    for code, person in people.items():
        needs_quotes = person.startswith(" ")  # the reader skips a bare space after the separator
        writer = csv.writer(lines, delimiter=separator, quoting=csv.QUOTE_ALL if needs_quotes else csv.QUOTE_MINIMAL)
        writer.writerow((code, _UNMARKED.sub(r"\1'", person)))
    return key + lines.getvalue().encode(errors="surrogatepass")


def _opened(key: bytes) -> tuple[str, str]:
    """Return the text of the key, and the separator of its cells."""
    if not isinstance(key, bytes):
        raise BadInput("key", f"expected the bytes of the file, found {type(key).__name__}")
    try:
        text = key.decode("utf-8-sig", errors="surrogatepass")
    except UnicodeDecodeError:
        raise BadInput("key", 'this is not text in UTF-8; if it is a key, save it as "CSV UTF-8"') from None
    headings = _HEADINGS.match(text)
    if key and not headings:
        raise BadInput("key", "expected the headings code,person on the first line, as `convert --codes` writes them")
    return text, headings[1] if headings else ","
