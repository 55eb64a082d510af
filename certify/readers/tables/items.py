"""Reads the table of items: their seats, minimums, categories, costs, pools and meeting times."""

from collections.abc import Iterable

from certify.period_names import item_in_period
from certify.readers.assembly.draft import Draft, Item, check_size
from certify.readers.names import NOTHING, Names, folded, misspelling_notes, usual_spellings
from certify.readers.reading import Reading
from certify.readers.roles.column_roles import Roles
from certify.readers.roles.headings import columns_saying
from certify.readers.sheets.cell_numbers import CellNumbers
from certify.readers.sheets.table import Row
from certify.readers.tables.meetings import clashes
from certify.readers.tables.timetable import meetings_of
from exact.model.errors import BadInput, quoted


class Catalogue(Names):
    """The names and codes by which preferences may refer to the items of a table."""

    def __init__(self, names: Iterable[str], aliases: Iterable[tuple[str, str]], roles: Roles) -> None:
        super().__init__(names, aliases)
        self._roles = roles
        self.by_period = roles.column("period") is not None

    def column_holding(self, texts: list[str]) -> list[tuple[str, str]]:
        """The option that would make these texts codes, if an unused column has them all."""
        table = self._roles.table
        for column in self._roles.free():
            if len(table.counts(column)) == len(table.texts(column)) and all(
                map(Names(table.texts(column)).get, texts)
            ):
                return self._roles.answer("code", [*self._roles.columns("code"), column])
        return []


def read_items(roles: Roles, draft: Draft, reading: Reading) -> Catalogue:
    """Fill in the draft's items. If it has items already, the table may only describe those."""
    table, (naming,) = roles.table, roles.columns("name")
    rows = _rows_by_item(roles, Names(draft.items) if draft.items else None)
    numbers = CellNumbers(
        table, roles.columns("seats", "min", "category-limit", "cost", "pool-max"), reading.options.decimal
    )
    categories = _groups(roles, rows, numbers, ("category", "category-limit"), draft.common.categories, reading)
    pools = _groups(roles, rows, numbers, ("pool", "pool-max"), draft.pool_limits, reading)
    for name, row in rows.items():
        seats, floor = numbers.count(row, roles.column("seats")), numbers.minimum(row, roles.column("min"))
        draft.items[name] = Item(seats, categories[name], numbers.amount(row, roles.column("cost")), floor, pools[name])
    meetings = meetings_of(roles, rows)
    draft.clashes |= clashes(meetings)
    if any(not meeting.span for own in meetings.values() for meeting in own):
        reading.notes.append("the meeting times have no start and end, so only equal ones clash")
    reading.notes += roles.notes()
    if unused := columns_saying(table, "pool", among=roles.free()):
        reading.notes.append(f"{table.labels(unused[:1])} limits nothing; --pool-max K limits the seats of each in all")
    is_by_period = roles.column("period") is not None
    called = {name: row.cells[naming] if is_by_period else name for name, row in rows.items()}
    codes = [(row.cells[column], called[name]) for name, row in rows.items() for column in roles.columns("code")]
    return Catalogue(called.values() if is_by_period else draft.items, codes, roles)


def _rows_by_item(roles: Roles, known: Names | None) -> dict[str, Row]:
    table, (column,), period = roles.table, roles.columns("name"), roles.column("period")
    check_size("", items=len(table.rows))
    rows: dict[str, Row] = {}
    seen: dict[str, Row] = {}
    for row in table.rows:
        if not (text := row.cells[column]):
            raise table.error(row, column, "this row has no item name")
        text = text if period is None else item_in_period(text, row.cells[period])
        if known and not known.get(text):
            raise table.error(row, column, f"the preferences have no item {quoted(text)}{known.hint(text)}")
        if (first := seen.setdefault(folded(text), row)) is not row:
            cure = "keep one row, or name the items by another column with --item-column name=COLUMN"
            raise table.error(row, column, f"{quoted(text)} is also on row {first.number}; {cure}")
        rows[(known and known.get(text)) or text] = row
    if not rows:
        raise BadInput("", "the items table has no items below its headings")
    return rows


def _groups(
    roles: Roles,
    rows: dict[str, Row],
    numbers: CellNumbers,
    pair: tuple[str, str],
    limits: dict[str, int],
    reading: Reading,
) -> dict[str, tuple[str, ...]]:
    """The categories or pools of each item. `pair` is that role and the role of their `limits`, which are filled in."""
    table, noun = roles.table, pair[0]
    column, limit = map(roles.column, pair)
    cells = {name: "" if column is None else row.cells[column] for name, row in rows.items()}
    listed = {
        name: [text for text in map(str.strip, cell.split(";")) if text and folded(text) not in NOTHING]
        for name, cell in cells.items()
    }
    usual = usual_spellings(text for texts in listed.values() for text in texts)
    groups = {name: tuple(dict.fromkeys(usual[text] for text in texts)) for name, texts in listed.items()}
    reading.notes += misspelling_notes((group for own in groups.values() for group in own), noun)
    for name, row in rows.items():
        if limit is not None and (most := numbers.count(row, limit)) is not None:
            if not groups[name]:
                cure = f"; --item-column {noun}=COLUMN names that column" if column is None else ""
                raise table.error(row, limit, f"{quoted(name)} has a {noun} limit but no {noun}{cure}")
            if any(limits.setdefault(group, most) != most for group in groups[name]):
                raise table.error(row, limit, f"an earlier row gives this {noun} another limit")
    return groups
