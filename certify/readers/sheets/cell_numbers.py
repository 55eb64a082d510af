"""Exact numbers from cells, with decimal commas and thousands separators as spreadsheets write them."""

import re
from collections.abc import Iterable
from fractions import Fraction

from certify.readers.exact_numbers import ExactNumbers, Number
from certify.readers.names import FULL_WIDTH, NOTHING, folded
from certify.readers.options import MAX_COUNT_DIGITS
from certify.readers.questions import Question
from certify.readers.sheets.table import Row, Table
from exact.model.errors import BadInput, quoted

_PLAIN = re.compile(r"[+-]?([0-9]++ ?/ ?[0-9]++|(?=[.,]?[0-9])[0-9]*+([.,][0-9]*+)?([eE][+-]?[0-9]++)?)")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([,. '’])[0-9]{3}(?:\1[0-9]{3})*+(?:(?!\1)([.,])[0-9]*+)?")
_EITHER = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_DECORATION = re.compile(r"^'|[$€£¥₪₹] ?| ?[$€£¥₪₹%]$")
_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}|[0-9]{1,2}[-. ]+[A-Z][a-zä]{2}|[A-Z][a-zä]{2}[- ][0-9]{2}")
_OTHER_MARK = {".": ",", ",": "."}


def _bare(text: str) -> str:
    return _DECORATION.sub("", text if text.isascii() else text.translate(FULL_WIDTH).replace("−", "-"))


def is_number(text: str) -> bool:
    bare = _bare(text)
    return bool(_PLAIN.fullmatch(bare) or _GROUPED.fullmatch(bare))


def spreadsheet_slip(text: str) -> str:
    """What a spreadsheet did to the number that belongs here, if the text shows it, as the end of a message."""
    if text.startswith("="):
        return "; this formula was never computed, so recalculate the file in a spreadsheet program and save it"
    if _DATE.fullmatch(text):
        return "; a spreadsheet turns a fraction such as 1/3 into a date, so format the cells as text and retype them"
    return ""


def _mark_shown(bare: str) -> str | None:
    """The decimal mark that this number reveals. 1,250 reveals none."""
    if _EITHER.fullmatch(bare):
        return None
    if grouped := _GROUPED.fullmatch(bare):
        return grouped[2] or _OTHER_MARK.get(grouped[1])
    plain = _PLAIN.fullmatch(bare)
    return plain[2][0] if plain and plain[2] else None


class CellNumbers:
    """The numbers in some columns of a table. With `small`, none can have a thousands separator."""

    def __init__(self, table: Table, columns: Iterable[int], decimal: str | None, small: bool = False) -> None:
        self._table = table
        self._small = small
        self._exact = ExactNumbers()
        self._known: dict[str, Number] = {}
        self._marks = {{"point": ".", "comma": ","}[decimal]} if decimal else self._marks_in(columns)

    def _marks_in(self, columns: Iterable[int]) -> set[str]:
        texts = {text for column in columns for text in self._table.texts(column)}
        return {mark for text in texts - self._table.sheet.floats if (mark := _mark_shown(_bare(text)))}

    def parse(self, text: str) -> Number:
        if text not in self._known:
            if not is_number(text):
                raise BadInput("", f"expected a number, found {quoted(text)}{spreadsheet_slip(text)}")
            number = self._exact.read(self._standard(_bare(text)))
            self._known[text] = Fraction(number, 100) if text.endswith(("%", "％")) else number
        return self._known[text]

    def _standard(self, bare: str) -> str:
        if either := _EITHER.fullmatch(bare):
            return bare.replace(either[1], "." if self._is_decimal_mark(either[1], bare) else "")
        if grouped := _GROUPED.fullmatch(bare):
            bare = bare.replace(grouped[1], "")
        return bare.replace(",", ".")

    def _is_decimal_mark(self, mark: str, bare: str) -> bool:
        if self._small or bare in self._table.sheet.floats:
            return True
        if len(self._marks) == 1:
            return mark in self._marks
        if mark == "." and self._table.sheet.delimiter == "," and not self._marks:
            return True
        point, comma = [("decimal", "point")], [("decimal", "comma")]
        ways = {"a point marks decimals": point, "a comma does": comma}
        raise Question("", f"is {quoted(bare)} {bare.replace(mark, '')}, or about {bare.partition(mark)[0]}?", ways, 0)

    def at(self, row: Row, column: int) -> Number:
        try:
            return self.parse(row.cells[column])
        except BadInput as error:
            raise error.within(self._table.place(row, column)) from None

    def amount(self, row: Row, column: int | None) -> Number | None:
        """A number that is 0 or more, or None where the cell is empty."""
        if column is None or not row.cells[column]:
            return None
        if (number := self.at(row, column)) < 0:
            raise self._table.error(row, column, f"expected 0 or more, found {quoted(row.cells[column])}")
        return number

    def minimum(self, row: Row, column: int | None) -> int | None:
        """A dash or "none" plainly means no minimum, whereas under the seats it could mean 0 or any number."""
        return None if column is None or folded(row.cells[column]) in NOTHING else self.count(row, column)

    def count(self, row: Row, column: int | None) -> int | None:
        if column is None or (number := self.amount(row, column)) is None:
            return None
        if number.denominator != 1 or number >= 10**MAX_COUNT_DIGITS:
            text = row.cells[column]
            cure = "; --decimal names the decimal mark" if _EITHER.fullmatch(text) else ""
            cause = f"expected a whole number of at most {MAX_COUNT_DIGITS} digits, found {quoted(text)}{cure}"
            raise self._table.error(row, column, cause)
        return int(number)
