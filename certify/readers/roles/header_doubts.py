"""Where no heading was understood, rules out the misreadings that would pass unnoticed."""

from certify.readers.names import folded
from certify.readers.options import PREFERENCE_ROLES
from certify.readers.roles.cells import is_grade
from certify.readers.roles.column_roles import Roles
from certify.readers.roles.evidence import Evidence
from certify.readers.sheets.cell_numbers import is_number
from exact.model.errors import quoted


def check_first_row(evidence: Evidence, roles: Roles) -> None:
    """Before any guess by the cells: the row taken for the headings may be somebody's preferences."""
    table, naming = evidence.table, roles.column("person")
    if naming is None or evidence.options.header_row is not None or evidence.export.name or roles.has_named_heading:
        return
    if not (corner := table.heading(naming)) or evidence.person_kind(naming):
        return
    columns = roles.columns(*PREFERENCE_ROLES) or evidence.open_to(roles.free())
    headings = [table.heading(column) for column in columns]
    if sum(evidence.is_numeric(k) and not is_grade(table.heading(k) or "0") for k in columns) > 1:
        return  # words above numbers
    cells = {folded(text) for column in columns for text in table.counts(column)}
    is_tick = any(evidence.share(k, table.heading(k).__eq__) == 1 for k in columns) and len(table.rows) > 1
    are_numbers = bool(headings) and all(is_number(text) or not text for text in headings)
    recurs = corner in table.counts(naming) or (not is_tick and any(folded(text) in cells for text in headings))
    if are_numbers or recurs or (evidence.options.layout == "long" and any(map(is_number, headings))):
        ways = [
            ("there are no headings", [("header_row", "0")]),
            ("it is the headings", [("header_row", str(table.header.number))]),
        ]
        is_data = corner in table.counts(naming) or not are_numbers or is_number(corner)
        cause = f"is this row the headings, or the preferences of {quoted(corner)}?"
        raise roles.ask(naming, cause, dict(ways if is_data else ways[::-1]))


def check_names(evidence: Evidence, roles: Roles) -> None:
    """The first column was taken for the people only because it is first."""
    table, naming = evidence.table, roles.column("person")
    if naming is None or "person" in roles.named or evidence.person_kind(naming):
        return
    ways = [("it does", roles.answer("person", [naming])), ("no column does", [("person_column", "none")])]
    cause, grid = (
        f"does {table.labels([naming])} name the people?",
        roles.columns("grid") if table.heading(naming) else [],
    )
    if grid and evidence.says(naming, "item"):
        raise roles.ask(naming, f"a grid needs a row for each person, so transpose it; or {cause}", dict(ways), 0)
    if grid and evidence.share(naming, lambda text: is_number(text) and len(text) < 4) == 1:
        is_item = len(table.counts(naming)) < len(table.rows) or evidence.is_ranking([naming, *grid])
        raise roles.ask(naming, f"{cause} It may be an item", dict(ways[::-1] if is_item else ways))
    chosen = evidence.names_in(roles.columns("choice"))
    if evidence.share(naming, lambda text: not text.isdigit() and folded(text) in chosen) > 0.5:
        raise roles.ask(naming, f"{cause} It holds the same names as the choices", dict(ways), likely=0)
