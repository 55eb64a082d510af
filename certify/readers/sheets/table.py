"""A sheet of text cells, and the table on it: its headings, its rows, and the name of each cell."""

import re
from collections import Counter
from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import NamedTuple

from certify.readers.names import Names, folded, listing
from certify.readers.questions import Question, Ways
from exact.model.errors import BadInput, quoted

MAX_CELLS = 5_000_000
MAX_COLUMNS = 16_384
TOO_MANY_CELLS = f"a table may span at most {MAX_CELLS:,} cells, empty ones included"

_RULE = re.compile("```[a-z]*|:?---+:?|===+")


class Row(NamedTuple):
    number: int
    cells: list[str]

    def joined(self, columns: Iterable[int]) -> str:
        """Return the name that these columns make together."""
        return " ".join(filter(None, (self.cells[column] for column in columns)))


@dataclass(frozen=True)
class Sheet:
    """The rows that are not empty, without their empty ends."""

    rows: list[Row]
    name: str = ""
    delimiter: str = ""  # none in a workbook
    floats: frozenset[str] = frozenset()  # the cells that a workbook holds as numbers, always with a point
    aliases: Mapping[int, tuple[str, ...]] = field(default_factory=dict)  # from further rows of headings


def filled_rows(rows: Iterable[list[str]]) -> list[Row]:
    kept = []
    for number, cells in enumerate(rows, 1):
        while cells and not cells[-1]:
            cells.pop()
        if len(cells) > MAX_COLUMNS:
            raise BadInput(f"row {number}", f"a table may have at most {MAX_COLUMNS:,} columns")
        if cells and not (_RULE.fullmatch(cells[-1]) and all(map(_RULE.fullmatch, filter(None, cells)))):
            kept.append(Row(number, cells))
    return kept


def column_letters(column: int) -> str:
    before, last = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


@dataclass(frozen=True)
class Table:
    """Every row is as wide as the header. `columns` are those in use."""

    sheet: Sheet
    header: Row
    rows: list[Row]
    columns: list[int]
    _counts: dict[int, Counter[str]] = field(default_factory=dict, init=False, compare=False)
    _keys: dict[tuple[int, ...], list[str]] = field(default_factory=dict, init=False, compare=False)

    def heading(self, column: int) -> str:
        return self.header.cells[column]

    def texts(self, column: int) -> list[str]:
        return [row.cells[column] for row in self.rows if row.cells[column]]

    def counts(self, column: int) -> Counter[str]:
        """How often each text occurs. Guessing looks at a column many times, so this is kept."""
        if column not in self._counts:
            self._counts[column] = Counter(self.texts(column))
        return self._counts[column]

    def keys(self, columns: Sequence[int]) -> list[str]:
        """For each row, a text that is equal wherever these columns name the same."""
        if (wanted := tuple(columns)) not in self._keys:
            key = cache(lambda *texts: folded(" ".join(texts)))
            cells = ([row.cells[column] for row in self.rows] for column in columns)
            self._keys[wanted] = list(map(key, *cells)) if columns else [""] * len(self.rows)
        return self._keys[wanted]

    def place(self, row: Row, column: int) -> str:
        sheet = f"sheet {quoted(self.sheet.name)}, " if self.sheet.name else ""
        under = f", column {quoted(self.heading(column))}" if row != self.header and self.heading(column) else ""
        if not row.number:
            return f"{sheet}column {column_letters(column)}"
        return f"{sheet}cell {column_letters(column)}{row.number} (row {row.number}{under})"

    def error(self, row: Row, column: int, cause: str) -> BadInput:
        return BadInput(self.place(row, column), cause)

    def question(self, row: Row, column: int, cause: str, ways: Ways | None = None, likely: int = 1) -> Question:
        return Question(self.place(row, column), cause, ways, likely)

    def label(self, column: int) -> str:
        """What a message calls this column."""
        return self.heading(column) or column_letters(column)

    def labels(self, columns: Iterable[int], most: int = 6) -> str:
        return listing(map(self.label, columns), most)

    @cached_property
    def _by_heading(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for column in self.columns:
            for key in {folded(text) for text in (self.heading(column), *self.sheet.aliases.get(column, ()))}:
                found.setdefault(key, []).append(column)
        return found

    def headed(self, wanted: str) -> list[int]:
        return [column for column in self._by_heading.get(folded(wanted), ()) if wanted]

    def find(self, wanted: str) -> list[int]:
        """The columns with this heading, or else the one with these letters."""
        return self.headed(wanted) or [column for column in self.columns if column_letters(column) == wanted]

    def hint(self, wanted: str) -> str:
        return Names(map(self.label, self.columns)).hint(wanted)


def refuse_overflow(table: Table, named: Container[int] = ()) -> None:
    """A cell beyond the last heading means that its row has slipped, usually at an unquoted comma."""
    last = max((column for column, text in enumerate(table.header.cells) if text), default=MAX_COLUMNS)
    for column in table.columns:
        for row in table.rows if column > last and column not in named else ():
            if row.cells[column]:
                cause = f"{quoted(row.cells[column])} has no heading above it. Put a name that holds the separator in "
                ways = {"the column is not needed": [("ignore_column", column_letters(column))]}
                raise table.question(row, column, f"{cause}double quotes, or give the column a role", ways, likely=0)
