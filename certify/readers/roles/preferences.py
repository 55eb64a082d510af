"""Gives every column of a preference table its role: from the options, a known export, the headings, the cells."""

from collections.abc import Iterable

from certify.readers.names import folded
from certify.readers.options import PREFERENCE_ROLES, RULE_ROLES, Options
from certify.readers.reading import Reading
from certify.readers.roles import lists, long_rows, outcome
from certify.readers.roles.choices import numbered_choices, unnumbered_choices
from certify.readers.roles.column_roles import Roles, named_roles, names_a_heading, referred_to, role_and_column
from certify.readers.roles.evidence import Evidence
from certify.readers.roles.grids import guess_grid
from certify.readers.roles.headings import PERSON_ROLES, any_says, choice_number, numbered_stem
from certify.readers.roles.people import check_first_row, check_names, guess_people
from certify.readers.roles.plan import LAYOUTS, Plan, plan_of
from certify.readers.roles.repeated_people import guess_period, refuse_repeated_people, rows_that_count
from certify.readers.roles.rules import guess_limits, guess_priority
from certify.readers.sheets.table import refuse_overflow


def is_preference_header(options: Options, headings: list[str]) -> bool:
    is_named = names_a_heading("column", options.column, headings)
    return is_named or any_says(headings, *PERSON_ROLES) or any(choice_number(text) == 1 for text in headings)


def left_for_people(evidence: Evidence) -> list[str]:
    """The values of --column that name a column of the --people table instead."""
    table, options = evidence.table, evidence.options
    pairs = {text: role_and_column("column", text) for text in options.column if options.people}
    return [text for text, (role, name) in pairs.items() if role in RULE_ROLES and not referred_to(table, name)]


def plan_preferences(evidence: Evidence, categories: Iterable[str], reading: Reading) -> Plan:
    roles = _named(evidence, reading)
    refuse_overflow(evidence.table, roles.of)
    is_named = bool(roles.columns(*PREFERENCE_ROLES))
    if not is_named and evidence.options.layout in (None, *map(LAYOUTS.get, evidence.export.roles.values())):
        roles.of = {**evidence.export.roles, **roles.of}
    guess_limits(roles, [k for k in _candidates(evidence, roles) if not evidence.parts(k)[0]], categories)
    is_headed = _by_headings(evidence, roles)
    guess_priority(roles, _candidates(evidence, roles))
    guess_people(evidence, roles, reading.notes)
    if is_named or not is_headed:
        check_first_row(evidence, roles)
    is_long = not is_headed and evidence.options.layout in (None, "long") and long_rows.guess_by_cells(evidence, roles)
    guess_period(evidence, roles)
    if evidence.options.separate_periods and not (evidence.options.grids or roles.columns("period", "item")):
        evidence.options = evidence.options._replace(grids="periods")
    if not (is_headed or is_long):
        _by_cells(evidence, roles)
    check_names(evidence, roles)
    outcome.refuse_numbers_beside_names(evidence, roles)
    plan = plan_of(evidence, roles, rows_that_count(evidence, roles))
    _guess_conflicts(evidence, plan)
    if plan.layout != "long":
        if not is_named:
            outcome.refuse_unread_items(evidence, plan)
        outcome.refuse_people_left_out(evidence, plan)
        refuse_repeated_people(evidence, roles, plan.rows)
    reading.notes += [*plan.notes(evidence.options), *outcome.notes_on_unused(evidence, plan)]
    return plan


def _named(evidence: Evidence, reading: Reading) -> Roles:
    roles, elsewhere = named_roles(evidence.table, "column", (), reading), left_for_people(evidence)
    for text in evidence.options.person_column:
        roles.name("person", text, "person_column")
    for text in evidence.options.column:
        role, column = role_and_column("column", text)
        if text not in elsewhere or folded(column) == "none":  # which holds for both tables
            roles.name(role, column)
    return roles


def _candidates(evidence: Evidence, roles: Roles) -> list[int]:
    return [k for k in roles.free() if not evidence.is_item(k) and k not in evidence.export.metadata]


def _by_headings(evidence: Evidence, roles: Roles) -> bool:
    """Whether the columns of preferences are settled by the options, an export or the headings."""
    layout, free = evidence.options.layout, _candidates(evidence, roles)
    may_choose = layout in (None, "choices") and roles.is_open("choice")
    if may_choose and not roles.columns(*PREFERENCE_ROLES):
        roles.give("choice", numbered_choices(evidence, roles, free))
    grades = roles.columns("rank", "score")
    is_open = layout in (None, "long") and roles.is_open("item")
    may_be_long = len(grades) == 1 and layout != "grid" if grades else is_open or roles.columns("item")
    if not roles.columns("choice", "ticks", "grid") and may_be_long:
        long_rows.guess_by_headings(evidence, roles, free)
    if may_choose and not roles.columns(*PREFERENCE_ROLES) and (found := lists.headed_lists(evidence, free)):
        lists.give_list_role(evidence, roles, found)
    return bool(roles.columns(*PREFERENCE_ROLES))


def _by_cells(evidence: Evidence, roles: Roles) -> None:
    layout, table = evidence.options.layout, evidence.table
    columns = unnumbered_choices(evidence, roles) if layout != "grid" else []
    if not columns and layout is None and (found := lists.unheaded_lists(evidence, roles)):
        lists.give_list_role(evidence, roles, found)
    elif len(columns) == 1 and not numbered_stem(table.heading(columns[0])):
        lists.give_list_role(evidence, roles, columns)
    elif columns:
        roles.give("choice", columns)
    elif layout is None and not table.header.number and roles.free():
        labels = {"choices": "they name items", "grid": "they grade items", "long": "each row grades one item"}
        ways = {label: [("layout", name)] for name, label in labels.items()}
        raise roles.ask(roles.free()[0], "what do the cells hold?", ways, likely=0)
    elif layout != "choices":
        guess_grid(evidence, roles)


def _guess_conflicts(evidence: Evidence, plan: Plan) -> None:
    """Beside a row's item, any mark is a conflict. Elsewhere the column must list items."""
    roles = plan.roles
    found = evidence.saying(roles.free(), "conflict") if roles.is_open("conflict") else []
    if plan.layout != "long":
        names = set(map(folded, plan.items.values())) | evidence.names_in(roles.columns("choice", "ticks"))
        found = [k for k in found if evidence.holds_items(k) or names & evidence.vocabulary(k).keys()]
    roles.give("conflict", found)
