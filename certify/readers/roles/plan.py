"""From the roles of a preference table to a plan for reading it."""

from dataclasses import dataclass, field

from certify.readers.names import folded
from certify.readers.options import PREFERENCE_ROLES, Options, flag
from certify.readers.roles.cells import NO, YES
from certify.readers.roles.choices import choice_periods
from certify.readers.roles.column_roles import Roles
from certify.readers.roles.evidence import Evidence
from certify.readers.roles.exports import Export
from certify.readers.roles.grid_items import grid_items, kind_of_column, kind_of_grid
from certify.readers.roles.grids import GRADE_OPTIONS
from certify.readers.roles.headings import numbered_stem
from certify.readers.sheets.table import Row
from exact.model.errors import BadInput

LAYOUTS = {"choice": "choices", "ticks": "choices", "grid": "grid", "item": "long", "rank": "long", "score": "long"}


@dataclass
class Plan:
    """All that reading needs to know of a preference table, so that it guesses nothing."""

    roles: Roles
    layout: str
    rows: list[Row]  # those that count; oldest first under --duplicates latest
    export: Export = field(default_factory=Export)  # if its conventions apply to the grades
    kind: str | None = None  # "ranks" or "scores", if that is known
    items: dict[int, str] = field(default_factory=dict)  # of the columns that are each about one item
    periods: dict[int, str] = field(default_factory=dict)  # of the columns that belong to one
    lists: set[int] = field(default_factory=set)  # the choice columns whose cells hold lists

    def notes(self, options: Options) -> list[str]:
        is_graded = self.kind and self.layout == "grid" and not (options.values or options.scale)
        return self.roles.notes([("values", self.kind or "")] if is_graded else ())


def plan_of(evidence: Evidence, roles: Roles, rows: list[Row]) -> Plan:
    """Checks that the roles make one layout, and adds what that layout must know of its headings."""
    table, options = evidence.table, evidence.options
    grades = roles.columns("rank", "score")
    stated = {roles.of[column] + "s" for column in grades if roles.of[column] in roles.named}
    if len(stated | ({options.values.partition("-")[0]} if stated and options.values else set())) > 1:
        raise BadInput("--column", "the grades cannot be both ranks and scores")
    if roles.column("item") is None:
        roles.give("grid", grades)  # a range of ranks or scores is a grid
    elif len(grades) > 1:
        raise BadInput("--column", f"only one column can grade the item, not {table.labels(grades)}")
    layouts = {LAYOUTS[roles.of[column]] for column in roles.columns(*PREFERENCE_ROLES)}
    if not layouts:
        cause = (
            "found no preferences: expected columns such as 'First choice', a column for each item, or the columns "
            "'person', 'item' and 'rank'; --column names them, and --delimiter and --header-row help if it was misread"
        )
        raise table.error(table.header, table.columns[0], cause)
    if len(layouts := layouts | set(filter(None, [options.layout]))) > 1:
        raise BadInput("--column", f"a table has one layout, but the options give {' and '.join(sorted(layouts))}")
    plan = Plan(roles, layouts.pop(), rows)
    is_overruled = evidence.export.values and "ranks" in stated
    if set(roles.columns(*PREFERENCE_ROLES)) <= evidence.export.roles.keys() and not is_overruled:
        plan.export = evidence.export
    if plan.layout == "grid":
        plan.items, plan.periods = grid_items(evidence, roles, roles.columns("grid"))
        plan.kind = next(iter(stated), None) or kind_of_grid(evidence, roles.columns("grid"))
    elif plan.layout == "choices":
        _complete_choices(evidence, plan)
    elif not roles.columns("person"):
        raise table.error(table.header, table.columns[0], "these rows need a person; use --column person=COLUMN")
    elif options.grids:
        raise BadInput("", "--grids does not apply to long rows; leave it out")
    elif grades:
        plan.kind = next(iter(stated), None) or kind_of_column(table.heading(grades[0]))
        is_scored = (plan.export.grading(options).values or plan.kind) == "scores" or options.min_score
        roles.give("score" if is_scored else "rank", () if stated else grades)
    return plan


def _complete_choices(evidence: Evidence, plan: Plan) -> None:
    roles, table = plan.roles, evidence.table
    for name in (*GRADE_OPTIONS, "last"):
        if any(getattr(evidence.options, name) or ()):
            raise BadInput("", f"{flag(name)} does not apply to choice columns; leave it out, or give --layout")
    ticks, columns = roles.columns("ticks"), roles.columns("choice")
    boxes = [k for k in ticks if set(map(folded, table.counts(k))) <= YES | NO | {folded(evidence.parts(k)[1])}]
    if any(map(table.counts, boxes)):
        plan.items, plan.periods = grid_items(evidence, roles, boxes)
    elif evidence.options.grids == "periods":
        plan.periods = {column: table.label(column) for column in ticks}
    plan.periods |= choice_periods(evidence, roles)
    if evidence.options.grids and not (plan.items or plan.periods):
        raise BadInput("", "--grids does not apply to choice columns, except as --grids periods")
    for column in columns:
        is_numbered = evidence.choice_number(column) is not None
        is_alone = len(columns) == 1 and not is_numbered
        is_unnumbered = table.heading(column) and not (is_numbered or numbered_stem(table.heading(column)))
        has_lists = evidence.holds_lists(column) or evidence.share(column, lambda text: ";" in text or " > " in text)
        is_named_list = "choice" in roles.named and is_unnumbered and has_lists
        if is_alone or is_named_list:
            plan.lists.add(column)
