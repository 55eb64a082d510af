"""Reads a table of preferences into a draft, by the plan for its columns."""

from math import inf

from certify.readers.assembly.draft import Draft, check_size
from certify.readers.names import Names, folded, listing, usual_spellings
from certify.readers.reading import Reading
from certify.readers.roles.cells import NO
from certify.readers.roles.plan import Plan
from certify.readers.tables.choices import read_choices
from certify.readers.tables.graded import read_grid, read_long
from certify.readers.tables.items import Catalogue
from certify.readers.tables.levels import fill_rankings
from certify.readers.tables.person_rows import PersonRows, named_rows, one_row_each, refuse_misspelt_people
from certify.readers.tables.personal_rules import read_rules
from exact.model.errors import quoted

_READERS = {"choices": read_choices, "grid": read_grid, "long": read_long}


def read_preferences(plan: Plan, known: Catalogue | None, draft: Draft, reading: Reading) -> None:
    """Fill in the draft's rankings and personal rules, and its items unless they are `known`."""
    rows = named_rows(plan.roles, plan.rows, reading)
    if plan.layout == "long":
        people = usual_spellings(person for person, _ in rows)
        check_size("", people=len(people))
        rows = [(people[person], row) for person, row in rows]
        refuse_misspelt_people(rows, plan, reading)
    else:
        rows = one_row_each(rows, plan.roles, reading)
    levels = _READERS[plan.layout](plan, rows, known, draft, reading)
    if plan.layout != "long":
        levels.rule_out(_conflicts(plan, rows, known, draft, reading))
    if plan.export.empty_is_zero and levels.neutral is not None:
        levels.accept_the_rest(draft, levels.neutral)
        reading.notes.append("an item for which a person has no row is neutral")
    elif "" in reading.options.last and _leaves_out_by_omission(plan):
        levels.accept_the_rest(draft, inf)
        reading.notes.append("an item that a person did not list is acceptable, but worst")
    elif plan.layout == "long":
        reading.notes.append("an item for which a person has no row is unacceptable")
    fill_rankings(levels, known, draft, reading)
    read_rules(plan.roles, rows, known, draft, reading)


def _leaves_out_by_omission(plan: Plan) -> bool:
    """Where long rows have empty grades, those are what was left out, and a missing row says more."""
    table, grading = plan.roles.table, plan.roles.column("rank", "score")
    if plan.layout != "long" or grading is None:
        return plan.layout != "grid"
    return bool(plan.export.name) or all(row.cells[grading] for row in table.rows)


def _conflicts(
    plan: Plan, rows: PersonRows, known: Catalogue | None, draft: Draft, reading: Reading
) -> dict[str, list[str]]:
    """Beside choices or a grid, a column of conflicts lists items."""
    table = plan.roles.table
    names = known if known and known.by_period else Names(draft.items, known.aliases if known else ())
    conflicts: dict[str, list[str]] = {}
    unknown: dict[str, None] = {}
    for column in plan.roles.columns("conflict"):
        for person, row in rows:
            for text in names.split(row.cells[column]):
                if item := names.get(reading.renamed(text) or text):
                    conflicts.setdefault(person, []).append(item)
                elif folded(text) not in NO and known:
                    raise table.error(row, column, f"the items table has no {quoted(text)}{names.hint(text)}")
                elif folded(text) not in NO:
                    unknown[text] = None
    if unknown:
        reading.notes.append(f"these conflicts name no item, and rule nothing out: {listing(unknown)}")
    return conflicts
