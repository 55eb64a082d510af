"""Reads the table of items: their seats, minimums, categories, costs, pools and meeting times."""

from collections import Counter
from collections.abc import Iterable

from certify.period_names import item_in_period
from certify.readers.assembly.draft import Draft, Item, check_size
from certify.readers.names import NOTHING, Names, folded, likely_misspellings, listing, usual_spellings
from certify.readers.questions import Settings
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

    def __init__(
        self, names: Iterable[str], aliases: Iterable[tuple[str, str]], roles: Roles, is_partial: bool
    ) -> None:
        super().__init__(names, aliases)
        self._roles = roles
        self.by_period = roles.column("period") is not None
        self.is_partial = is_partial  # whether the options expect items beyond the table's

    def items_for(self, spellings: dict[str, str]) -> dict[str, str]:
        """Return the item for each key whose spelling is known. If none is, 7 may stand for "Project 7"."""
        for names in (self, Names(self, numbered(self))):
            if items := {text: item for text, name in spellings.items() if (item := names.get(name))}:
                return items if names is self or not self.column_holding(list(spellings.values())) else {}
        return {}

    def column_holding(self, texts: list[str]) -> Settings:
        """The option that would make these texts codes, if an unused column has them all."""
        table = self._roles.table
        for column in self._roles.free():
            if len(table.counts(column)) == len(own := table.texts(column)) and all(map(Names(own).get, texts)):
                return self._roles.answer("code", [*self._roles.columns("code"), column])
        return []


def numbered(items: Iterable[str]) -> list[tuple[str, str]]:
    """Return the number at the end of each name that has one, with that name."""
    return [(name.rpartition(" ")[2], name) for name in items if name[-1].isdigit()]


def read_items(roles: Roles, draft: Draft, reading: Reading) -> Catalogue:
    """Fill in the draft's items. If it has items already, the table may only describe those."""
    table, options = roles.table, reading.options
    all_rows = _rows_by_item(roles, Names(draft.items) if draft.items else None, options.item_rows)
    rows = {name: own[0] for name, own in all_rows.items()}
    numbers = CellNumbers(table, roles.columns("seats", "min", "category-limit", "cost", "pool-max"), options.decimal)
    categories = _groups(roles, rows, numbers, "category", draft.common.categories, reading)
    pools = _groups(roles, rows, numbers, "pool", draft.pool_limits, reading)
    for name, own in all_rows.items():
        each = [numbers.count(row, roles.column("seats")) for row in own]
        floors = [least for row in own if (least := numbers.minimum(row, roles.column("min"))) is not None]
        default = 1 if options.supply is None else options.supply
        seats = sum(default if k is None else k for k in each) if len(own) > 1 else each[0]
        cost = numbers.amount(own[0], roles.column("cost"))
        draft.items[name] = Item(seats, categories[name], cost, sum(floors) if floors else None, pools[name])
    meetings = meetings_of(roles, rows, bool(options.clock))
    draft.clashes |= clashes(meetings)
    if any(not meeting.span for own in meetings.values() for meeting in own):
        reading.notes.append("the meeting times have no start and end, so only equal ones clash")
    reading.notes += roles.notes()
    if unused := columns_saying(table, "pool", among=roles.free()):
        reading.notes.append(f"{table.labels(unused[:1])} limits nothing; --pool-max K limits the seats of each in all")
    is_by_period = roles.column("period") is not None
    called = {name: row.joined(roles.columns("name")) if is_by_period else name for name, row in rows.items()}
    codes = [(row.cells[column], called[name]) for name, row in rows.items() for column in roles.columns("code")]
    return Catalogue(called.values() if is_by_period else draft.items, codes, roles, options.supply is not None)


def _rows_by_item(roles: Roles, known: Names | None, repeated: str | None) -> dict[str, list[Row]]:
    """Return the rows that count for each item. `repeated` is the value of --item-rows."""
    table, naming, period = roles.table, roles.columns("name"), roles.column("period")
    check_size("", items=len(table.rows))
    rows: dict[str, list[Row]] = {}
    spellings: dict[str, str] = {}
    for row in table.rows:
        if not (text := row.joined(naming)):
            raise table.error(row, naming[0], "this row has no item name")
        text = text if period is None else item_in_period(text, row.cells[period])
        if known and not known.get(text):
            raise table.error(row, naming[0], f"the preferences have no item {quoted(text)}{known.hint(text)}")
        own = rows.setdefault(spellings.setdefault(folded(text), (known and known.get(text)) or text), [])
        rules = roles.columns("category", "cost", "pool", "time", "day", "start", "end")
        differing = [k for k in rules if own and row.cells[k] != own[0].cells[k]]
        if own and (not repeated or (differing and repeated == "add")):
            apart = [k for k in table.columns if len(set(table.keys([*naming, k]))) == len(table.rows)]
            ways = {"its seats add up": [("item_rows", "add")] * (not differing)}
            ways |= {f"{table.labels([k])} is part of the name": roles.answer("name", [*naming, k]) for k in apart[:3]}
            ways["the first row counts"] = [("item_rows", "first")]
            cause = f"{quoted(text)} is also on row {own[0].number}"
            cause += f", with another {table.labels(differing)}" if differing else ""
            raise table.question(row, naming[0], cause, ways, (not differing) + bool(apart))
        own += [row] if not own or repeated == "add" else []
    if not rows:
        raise BadInput("", "the items table has no items below its headings")
    return rows


def _groups(
    roles: Roles, rows: dict[str, Row], numbers: CellNumbers, noun: str, limits: dict[str, int], reading: Reading
) -> dict[str, tuple[str, ...]]:
    """Return the groups of each item, where `noun` is "category" or "pool", and fill in the groups' `limits`."""
    table, column = roles.table, roles.column(noun)
    limit = roles.column("pool-max" if noun == "pool" else "category-limit")
    cells = {name: [] if column is None else row.cells[column].split(";") for name, row in rows.items()}
    listed = {name: [text.strip() for text in own if folded(text) not in {"", *NOTHING}] for name, own in cells.items()}
    usual = usual_spellings(text for texts in listed.values() for text in texts)
    groups = {name: tuple(dict.fromkeys(usual[text] for text in texts)) for name, texts in listed.items()}
    slips = likely_misspellings(Counter(group for own in groups.values() for group in own))
    reading.notes += [f"is one misspelt? {listing(pair)} are each a {noun}" for pair in list(slips.items())[:1]]
    for name, row in rows.items():
        if limit is not None and (most := numbers.count(row, limit)) is not None:
            if not groups[name]:
                cure = f"; --item-column {noun}=COLUMN names that column" if column is None else ""
                raise table.error(row, limit, f"{quoted(name)} has a {noun} limit but no {noun}{cure}")
            if any(limits.setdefault(group, most) != most for group in groups[name]):
                raise table.error(row, limit, f"an earlier row gives this {noun} another limit")
    return groups
