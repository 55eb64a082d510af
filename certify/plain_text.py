"""Names as text that a terminal, a browser or a spreadsheet shows and does not act on."""

import re

# Controls, line breaks, overrides of the writing direction, and what is not a character. Joiners and wide
# spaces stay: Persian, Indic and Japanese names are spelt with them.
_ACTIVE = re.compile("[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
# Where the list separator is a semicolon, a spreadsheet starts a new cell after one, even inside our quotes.
_FORMULA = re.compile(r'(^|;)(?=[\s"]*+[-=+@＝＋－＠])')


def legible(name: str) -> str:
    return _ACTIVE.sub(lambda match: ascii(match[0])[1:-1], name) or "''"


def csv_cell(name: str) -> str:
    """An apostrophe goes before whatever a spreadsheet would take for a formula."""
    return _FORMULA.sub(r"\1'", legible(name))
