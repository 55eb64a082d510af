"""Names as text that a spreadsheet shows and does not act on."""

import re

from certify.checker.reading import show

# Where the list separator is a semicolon, a spreadsheet starts a new cell after one, even inside our quotes.
_FORMULA = re.compile(r'(^|;)(?=[\s"]*+[-=+@＝＋－＠])')


def csv_cell(name: str) -> str:
    """An apostrophe goes before whatever a spreadsheet would take for a formula."""
    return _FORMULA.sub(r"\1'", show(name))
