"""Reads the layout whose cells name items: one to a cell, in lists, or by a tick below the item's name."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, pairwise

from certify.readers.assembly.draft import Draft
from certify.readers.names import NOTHING, Names, folded, listing
from certify.readers.reading import Reading
from certify.readers.roles.cells import NO, SEPARATORS
from certify.readers.roles.plan import Plan
from certify.readers.sheets.table import MAX_CELLS, Row
from certify.readers.tables.items import Catalogue
from certify.readers.tables.levels import Levels
from certify.readers.tables.mentions import Mention, items_mentioned
from certify.readers.tables.person_rows import PersonRows
from exact.model.errors import BadInput, quoted

_NO_CHOICE = NOTHING | {"no choice", "no preference"}


def read_choices(plan: Plan, rows: PersonRows, known: Catalogue | None, draft: Draft, reading: Reading) -> Levels:
    table, cells = plan.roles.table, _Cells(plan, known, reading)
    listed = [list(cells.tiers(row)) for _, row in rows]
    boxes = [Mention(name, table.header, column) for column, name in plan.items.items()]
    mentions = [*boxes, *(mention for tiers in listed for tier in tiers for mention in tier)]
    items = items_mentioned(table, mentions, known, draft, reading)
    levels = Levels(plan)
    first_columns = {plan.periods.get(column): column for column in cells.columns}.values()
    repeats = []
    for (person, row), tiers in zip(rows, listed, strict=True):
        for column in first_columns:
            levels.at(person, row, column)  # she takes part even if she lists nothing
        for place, tier in enumerate(tiers):
            for text, _, column in tier:
                if text in items and levels.at(person, row, column).setdefault(items[text], place) != place:
                    repeats.append((person, items[text], row, column))
    if repeats and not reading.options.repeats:
        person, item, row, column = repeats[0]
        cause = f"{quoted(person)} lists {quoted(item)} twice; such repeats are {len(repeats):,} of the choices"
        ways = {"an item's best place counts": [("repeats", "best")]}
        raise table.question(row, column, cause, ways, 4 * len(repeats) <= len(mentions) + 4)
    if cells.ties:
        reading.notes.append(f"read as ties: {listing(cells.ties, 3)}")
    if cells.skipped:
        reading.notes.append(f"read as no choice: {listing(cells.skipped)}")
    return levels


class _Cells:
    def __init__(self, plan: Plan, known: Names | None, reading: Reading) -> None:
        self._plan = plan
        self._table = table = plan.roles.table
        self._known = known
        self.columns = plan.roles.columns("choice", "ticks")
        self._given = set(map(folded, reading.options.unacceptable))
        self._whole = Names(text for column in self.columns for text in table.counts(column))
        self._separators = {
            column: next((sign for sign in SEPARATORS if any(sign in text for text in table.counts(column))), ";")
            for column in self.columns
            if column in plan.lists or plan.roles.of[column] == "ticks"
        }
        named = sum(len(texts) + sum(map("".join(texts).count, ">;|,=+")) for texts in map(table.texts, self.columns))
        if named > MAX_CELLS:
            raise BadInput("", f"the choices of a table may name at most {MAX_CELLS:,} items in all")
        self._joined = known or self._names_with_commas(reading.options.commas)
        self._parts: dict[tuple[str, bool], list[str]] = {}
        self.ties: dict[str, None] = {}
        self.skipped: dict[str, None] = {}

    def _names_with_commas(self, commas: str | None) -> Names:
        """Return the names that a comma would cut, such as "Moss, Tilda". Their parts only ever occur together."""
        columns = [column for column, sign in self._separators.items() if sign == "," and commas != "lists"]
        cells = [[*map(str.strip, text.split(","))] for text in {t: 0 for k in columns for t in self._table.counts(k)}]
        parts = Counter(part for own in cells for part in own)
        pairs = Counter(pair for own in cells for pair in pairwise(own))
        joined = [pair for pair, count in pairs.items() if count == parts[pair[0]] == parts[pair[1]] and all(pair)]
        # In a few short lists parts go together by chance, unless the comma is plainly inside a name.
        is_all = {part for own in cells if own[1:] for part in own} == {*chain(*joined)}
        is_sure = is_all and len(self._table.rows) > 2 and 2 * len(joined) == len({*chain(*joined)}) > 2
        joined = [pair for pair in joined if is_sure or commas or (pair[0][0].isupper() and pair[1][0].islower())]
        if joined and not commas:
            ways = {"it is one name": [("commas", "names")], "it is a list": [("commas", "lists")]}
            cause = f"is {quoted(', '.join(joined[0]))} one item or two? Its parts only ever occur together"
            raise self._plan.roles.ask(columns[0], cause, ways)
        return Names(sign.join(pair) for pair in joined for sign in (", ", ","))

    def tiers(self, row: Row) -> Iterator[list[Mention]]:
        boxes = self._plan.items
        for column in self.columns:
            if column in boxes:
                if column == next(iter(boxes)):  # all the boxes together are one tie
                    yield [Mention(name, row, k) for k, name in boxes.items() if folded(row.cells[k]) not in {"", *NO}]
                continue
            places = [self._mentions(text, row, column) for text in self._places(row.cells[column], column)]
            if self._plan.roles.of[column] == "ticks":
                yield [mention for place in places for mention in place]
            else:
                yield from places

    def _places(self, cell: str, column: int) -> list[str]:
        """A single cell may hold a whole list: "Algebra; Music; Drawing"."""
        if column not in self._separators or (self._known and self._known.get(cell)):
            return [cell] if cell else []
        return self._joined.parts(cell, self._separators[column])

    def _mentions(self, text: str, row: Row, column: int) -> list[Mention]:
        if (key := (text, column in self._separators)) not in self._parts:
            self._parts[key] = list(filter(self._counts, self._tie(text, row, column)))
            if len(self._parts[key]) > 1:
                self.ties[text] = None
        return [Mention(part, row, column) for part in self._parts[key]]

    def _tie(self, text: str, row: Row, column: int) -> list[str]:
        is_in_list = column in self._separators
        if self._known and (self._known.get(text) or not is_in_list):
            parts = self._known.split(text, at_spaces=False)
            return parts if any(map(self._known.get, parts)) else [text]
        if " = " in text:
            return [part.strip() for part in text.split(" = ")]
        parts = [part.strip() for part in re.split("[;,|]", text)]
        if len(parts) > 1 and not (self._known or self._joined.get(text)) and any(map(self._whole.get, parts)):
            is_open = not self._plan.roles.named & {"choice", "ticks"}
            ways = {"such cells list equally good items": self._plan.roles.answer("ticks", self.columns) * is_open}
            cause = f"is {quoted(text)} one item or several? Write a tie as 'A = B', or list all the items for --items"
            raise self._table.question(row, column, cause, ways)
        return [text]

    def _counts(self, text: str) -> bool:
        key = folded(text)
        if key in self._given or (key in _NO_CHOICE and not (self._known and self._known.get(text))):
            self.skipped[text] = None
            return False
        return bool(text)
