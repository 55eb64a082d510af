"""Reads people's own limits, minimums, priorities and places, from beside their preferences or from --people."""

from certify.period_names import item_in_period
from certify.readers.assembly.draft import Draft, Item, Limits
from certify.readers.exact_numbers import Number
from certify.readers.names import Names, folded
from certify.readers.questions import Question
from certify.readers.reading import Reading
from certify.readers.roles.cells import NO, YES
from certify.readers.roles.column_roles import Roles
from certify.readers.roles.headings import limited_thing, words
from certify.readers.sheets.cell_numbers import CellNumbers
from certify.readers.tables.person_rows import PersonRows, named_rows
from certify.readers.tables.priorities import read_priorities
from exact.model.errors import BadInput, nearest, quoted

_UNPLACED = NO | {"tba", "tbc", "tbd", "?", "pending", "not yet", "unassigned", "unplaced", "not placed"}


def read_people(roles: Roles, known: Names | None, draft: Draft, reading: Reading) -> None:
    table, people = roles.table, Names(draft.rankings)
    rows = []
    for text, row in named_rows(roles, table.rows, reading):
        if not (person := people.get(text)):
            # Someone who has a place already had no reason to send preferences.
            is_placed = any(folded(row.cells[column]) not in {"", *NO} for column in roles.columns("placed"))
            if not is_placed or (people.hint(text) and not reading.renamed(text)):
                cure = " If that is another person, say so with --rename NAME=NAME" if is_placed else ""
                cause = f"the preferences have no person {quoted(text)}{people.hint(text)}{cure}"
                raise table.error(row, roles.columns("person")[0], cause)
            draft.rankings.setdefault(person := text, [])
            reading.notes.append(
                f"warning: added {quoted(text)}, who sent no preferences but has a place here. If that person has "
                "left, delete the row; `solve --baseline` on an old result drops leavers by itself"
            )
        rows.append((person, row))
    read_rules(roles, rows, known, draft, reading)
    reading.notes += roles.notes()


def read_rules(roles: Roles, rows: PersonRows, known: Names | None, draft: Draft, reading: Reading) -> None:
    table = roles.table
    counts = ("limit", "budget", "category-limit", "min")
    numbers = CellNumbers(table, roles.columns(*counts), reading.options.decimal)
    for column, role in (pair for pair in (*roles.of.items(), *roles.also) if pair[1] in counts):
        if role == "budget" and all(item.cost is None for item in draft.items.values()):
            cause = "a budget needs costs; give an items table with a 'cost' column, or use --ignore-column"
            raise table.error(table.header, column, cause)
        category = _category(roles, column, draft) if role == "category-limit" else ""
        read = numbers.amount if role == "budget" else numbers.minimum if role == "min" else numbers.count
        for person, row in rows:
            try:
                number = read(row, column)
                if number is not None and _stated_before(role, category, person, number, draft) not in (None, number):
                    noun = "minimum" if role == "min" else "limit"
                    raise table.error(row, column, f"{quoted(person)} was given another {noun} before")
            except BadInput as error:
                if role in roles.named or isinstance(error, Question):
                    raise
                raise Question(error.place, error.cause, {f"this is no {role}": roles.ignoring([column])}, 0) from None
    if (priority := roles.column("priority")) is not None:
        read_priorities(table, priority, roles.option, rows, draft, reading)
    _read_placements(roles, rows, known, draft, reading)


def _category(roles: Roles, column: int, draft: Draft) -> str:
    table, categories = roles.table, {words(name): name for name in draft.categories()}
    thing = limited_thing(table.heading(column)) or words(table.heading(column))
    if thing not in categories:
        raise table.error(table.header, column, f"there is no category {quoted(thing)}{nearest(thing, categories)}")
    return categories[thing]


def _stated_before(role: str, category: str, person: str, number: Number, draft: Draft) -> Number | None:
    """Records the number. A rule may be stated more than once, but only ever the same."""
    if role == "min":
        return draft.minimums.setdefault(person, int(number))
    limits = draft.personal.setdefault(person, Limits())
    if role == "category-limit":
        return limits.categories.setdefault(category, int(number))
    if role == "budget":
        earlier, limits.budget = limits.budget, number
        return earlier
    earlier, limits.items = limits.items, int(number)
    return earlier


def _read_placements(roles: Roles, rows: PersonRows, known: Names | None, draft: Draft, reading: Reading) -> None:
    """A cell names the items. A plain yes means the row's item, or else what the person listed first."""
    table, naming = roles.table, roles.columns("item")
    for column in roles.columns("placed"):
        names = Names(draft.items, known.aliases if known else ())
        is_flag = all(folded(text) in YES | _UNPLACED for text in table.counts(column))
        if is_flag and "1" in table.counts(column) and names.get("1"):
            is_flag = "0" in table.counts(column) and not names.get("0")
        for person, row in rows:
            text = row.cells[column]
            if not text or (folded(text) in _UNPLACED and (is_flag or not names.get(text))):
                continue
            period, own = row.joined(roles.columns("period")), draft.placed.setdefault(person, [])
            lists = (tiers for name, tiers in draft.periods.get(person, {}).items() if folded(name) == folded(period))
            first = next(lists, None) or [[]]
            if is_flag:
                text = row.joined(naming) or (first[0][0] if len(first[0]) == 1 else "")
            for part in names.split(text, at_spaces=False):
                part = reading.renamed(part) or part
                item = names.get(item_in_period(part, period)) or names.get(part)
                # Without an items table, nobody else need have listed the item.
                if not item and (known or names.hint(part) or folded(part) in YES):
                    cure = "A place names items, as the preferences or --items do, or says yes on every such row"
                    raise table.error(row, column, f"there is no item {quoted(part)}{names.hint(part) or '.'} {cure}")
                draft.items.setdefault(item := item or Names(draft.items).get(part) or part, Item())
                own += [item] if item not in own else []
