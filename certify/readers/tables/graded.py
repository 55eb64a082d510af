"""Reads the two layouts whose cells grade items: a person by item grid, and long rows of person, item and grade."""

from collections.abc import Iterable
from itertools import product

from certify.readers.assembly.draft import Draft, tightest
from certify.readers.names import folded
from certify.readers.reading import Reading
from certify.readers.roles.cells import NO
from certify.readers.roles.headings import says
from certify.readers.roles.plan import Plan
from certify.readers.sheets.table import Row
from certify.readers.tables.grades import Grades
from certify.readers.tables.items import Catalogue
from certify.readers.tables.levels import Level, Levels
from certify.readers.tables.mentions import Mention, items_mentioned
from certify.readers.tables.person_rows import PersonRows
from exact.model.errors import quoted

Grade = tuple[str, Row, int, str, Level | None]  # a person, the cell, its item and its level


def read_grid(plan: Plan, rows: PersonRows, known: Catalogue | None, draft: Draft, reading: Reading) -> Levels:
    table = plan.roles.table
    if rows and says(rows[-1][0], "seats"):
        cause = f"{quoted(rows[-1][0])} is not a person; move the seats to a table of their own for --items"
        raise table.error(rows[-1][1], table.columns[0], cause)
    grades = Grades(plan, list(plan.items), [row for _, row in rows], len(list(known or plan.items)), reading).levels()
    headings = [Mention(name, table.header, column) for column, name in plan.items.items()]
    items = items_mentioned(table, headings, known, draft, reading)
    levels, columns = Levels(plan), {column: items[name] for column, name in plan.items.items() if name in items}
    given = ((p, row, k, item, grades[row.cells[k]]) for p, row in rows for k, item in columns.items() if row.cells[k])
    _record(given, levels, plan, reading)
    for (person, row), (column, item) in product(rows, columns.items()):
        if not row.cells[column]:  # only now, because another grid may have graded the item
            levels.at(person, row, column).setdefault(item, grades[""])
    order = {person: position for position, (person, _) in enumerate(rows)}
    levels.of = dict(sorted(levels.of.items(), key=lambda entry: order[entry[0][0]]))
    return levels


def read_long(plan: Plan, rows: PersonRows, known: Catalogue | None, draft: Draft, reading: Reading) -> Levels:
    roles, table = plan.roles, plan.roles.table
    names, grading, conflicts = roles.columns("item"), roles.column("rank", "score"), roles.columns("conflict")
    naming = names[0]

    def is_conflict(row: Row) -> bool:
        return any(row.cells[column] and folded(row.cells[column]) not in NO for column in conflicts)

    levels = Levels(plan)
    for person, row in rows:
        levels.at(person, row, naming)
        if not row.joined(names) and grading is not None and row.cells[grading]:
            raise table.error(row, naming, "this row has no item")
    mentions = [Mention(row.joined(names), row, naming) for _, row in rows if row.joined(names)]
    counting = [row for _, row, _ in mentions if not is_conflict(row)]
    grades: dict[str, Level | None] = {}
    if grading is None:
        reading.notes.append("no column ranks the items, so all that a person lists tie")
    else:
        grades = Grades(plan, [grading], counting, len(list(known or set(table.keys(names)))), reading).levels()
        levels.neutral = grades[""]
    items = items_mentioned(table, mentions, known, draft, reading)
    place, given = naming if grading is None else grading, [(p, row, items.get(row.joined(names))) for p, row in rows]
    graded = ((p, row, item) for p, row, item in given if item and not is_conflict(row))
    _record(((p, row, place, item, grades.get(row.cells[place], 0)) for p, row, item in graded), levels, plan, reading)
    for person, row, item in given:
        if item and is_conflict(row):
            levels.at(person, row, naming)[item] = None
    if ruled_out := len(mentions) - len(counting):
        reading.notes.append(f"the item is unacceptable in the rows marked as a conflict: {ruled_out:,}")
    return levels


def _record(given: Iterable[Grade], levels: Levels, plan: Plan, reading: Reading) -> None:
    options, table = reading.options, plan.roles.table
    keep = options.duplicates if plan.layout == "long" else None
    repeats = []
    own, last_row = dict[str, Level | None](), None
    for person, row, column, item, level in given:
        if row is not last_row or plan.periods:
            own, last_row = levels.at(person, row, column), row
        if (earlier := own.setdefault(item, level)) != level:
            repeats.append((person, item, row, column))
            own[item] = tightest((earlier, level)) if options.repeats else earlier if keep in (None, "first") else level
    if repeats and not (keep or options.repeats):
        person, item, row, column = repeats[0]
        ways = {"the better grade counts": [("repeats", "best")]}
        if plan.layout == "long":
            ways |= {f"the {which} row counts": [("duplicates", which)] for which in ("last", "first")}
        else:
            ways |= {"the grids are periods": [("grids", "periods")]}
        cause = (
            f"{quoted(person)} has graded {quoted(item)} differently before, and one grade each drops "
            f"{len(repeats):,} of them. Rows for different periods need --column period=COLUMN"
        )
        raise table.question(row, column, cause, ways, 4 * len(repeats) <= len(table.rows) + 4)
    if repeats:
        reading.notes.append(f"dropped {len(repeats):,} of the grades, for items that a person graded twice")
